//! The match as a few pairs of points, for the artist to take over.

use super::Stages;
use crate::error::Result;
use crate::guide::Guide;
use crate::progress::Progress;
use crate::settings::Layer;
use crate::solve;

pub const SUGGESTED_PAIRS: usize = 12;
pub const NOTHING_TO_SUGGEST: &str = "the match is sure of no feature that has no pair yet: place pairs by hand";

impl Stages<'_> {
    /// Up to `count` new pairs on this layer.
    pub fn suggest(&self, count: usize, progress: Progress) -> Result<Vec<Guide>> {
        let field = self.field(progress)?;
        let make = || {
            // A field that was loaded or carried along is not worth describing its pictures for.
            let prior = if self.morph.given.is_some() { None } else { self.prior_first(progress.part(1.0..1.0))?.0 };
            self.with_input(prior.as_ref(), |input| solve::suggest(&self.engine.gpu, input, &field, count))
        };
        let bytes = |pairs: &Vec<Guide>| size_of_val(&pairs[..]);
        Ok(self.cached(("suggested", self.field_key(), count), bytes, make)?.to_vec())
    }

    /// The layers that are on show share the pairs.
    pub fn suggest_on_layers(&self, progress: Progress) -> Result<Vec<(Guide, Layer)>> {
        let (layers, mut pairs) = (self.shown_layers(), Vec::new());
        for (index, layer) in layers.iter().enumerate() {
            let count = (SUGGESTED_PAIRS / layers.len()).max(4);
            let own = self.of_layer(*layer).suggest(count, progress.nth(index, layers.len()))?;
            pairs.extend(own.into_iter().map(|pair| (pair, *layer)));
        }
        Ok(pairs)
    }
}
