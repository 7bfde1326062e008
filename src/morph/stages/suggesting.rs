//! The match as a few pairs of points, for the artist to take over.

use super::Stages;
use super::artwork::ends_of;
use super::matching::Field;
use crate::error::Result;
use crate::guide::{Guide, GuidePair};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::Layer;
use crate::solve;

pub const SUGGESTED_PAIRS: usize = 12;
pub const NOTHING_TO_SUGGEST: &str = "the match is sure of no feature that has no pair yet: place pairs by hand";

#[derive(Hash)]
struct Suggest<'a> {
    field: Keyed<Field<'a>>,
    count: usize,
}

impl Stage for Suggest<'_> {
    type Output = Vec<Guide>;

    fn make(&self, run: Run) -> Result<Vec<Guide>> {
        let (field, inputs, run) = (self.field.get(run)?, &self.field.solved_from, run.part(1.0..1.0));
        let guides = inputs.guides(run)?;
        if let Some(flowing) = inputs.flowing() {
            let pairs = flowing.get(run)?.landmarks(&ends_of(&guides), self.count);
            return Ok(pairs.into_iter().map(|[from, to]| GuidePair { from, to }.map(DomainPoint)).collect());
        }
        // A field that was loaded or carried along is not worth describing its pictures for.
        let prior = if self.field.given.is_some() { None } else { inputs.prior_first(&guides, run)?.0 };
        inputs.with_input(&guides, prior.as_ref(), run, |input| solve::suggest(run.gpu(), input, &field, self.count))
    }

    fn bytes(pairs: &Vec<Guide>) -> usize {
        size_of_val(&pairs[..])
    }
}

impl Stages<'_> {
    /// Up to `count` new pairs on this layer.
    pub fn suggest(&self, count: usize, progress: Progress) -> Result<Vec<Guide>> {
        Ok(Keyed::new(Suggest { field: self.own_paths().field.clone(), count }).get(self.run(progress))?.to_vec())
    }

    /// The layers that are on show share the pairs.
    pub fn suggest_on_layers(&self, progress: Progress) -> Result<Vec<(Guide, Layer)>> {
        let (mut layers, mut pairs) = (self.shown_layers(), Vec::new());
        layers.retain(|layer| !self.paths_at(*layer).solved_from().is_held);
        for (index, layer) in layers.iter().enumerate() {
            let count = (SUGGESTED_PAIRS / layers.len()).max(4);
            let own = self.of_layer(*layer).suggest(count, progress.nth(index, layers.len()))?;
            pairs.extend(own.into_iter().map(|pair| (pair, self.name_of(*layer))));
        }
        Ok(pairs)
    }
}
