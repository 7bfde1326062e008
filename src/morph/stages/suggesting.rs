//! The match as a few pairs of points, for the artist to take over.

use super::Stages;
use super::artwork::ends_of;
use super::matching::Field;
use crate::error::Result;
use crate::guide::{Guide, GuidePair};
use crate::morph::plan::LayerId;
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
    /// The `layers` share the pairs, and each gets at least `least`.
    fn suggest_on(
        &self,
        layers: &[LayerId],
        [count, least]: [usize; 2],
        progress: Progress,
    ) -> Result<Vec<(Guide, Layer)>> {
        let mut pairs = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            let (field, count) = (self.paths_at(*layer).field.clone(), ((count + index) / layers.len()).max(least));
            let own = Keyed::new(Suggest { field, count }).get(self.run(progress.nth(index, layers.len())))?;
            pairs.extend(own.iter().map(|pair| (*pair, self.name_of(*layer))));
        }
        Ok(pairs)
    }

    /// Up to `count` new pairs for a front whose pairs name no layer: on every solid subject, or else on this layer.
    pub fn suggest_unnamed(&self, count: usize, progress: Progress) -> Result<Vec<Guide>> {
        let is_shared = self.is_solid() && self.morph.settings.solo_layer().is_none();
        let layers = if is_shared { self.stack().split_off(1) } else { vec![self.layer] };
        Ok(self.suggest_on(&layers, [count, 0], progress)?.into_iter().map(|(pair, _)| pair).collect())
    }

    /// On the layers that are on show.
    pub fn suggest_on_layers(&self, progress: Progress) -> Result<Vec<(Guide, Layer)>> {
        self.suggest_on(&self.solved_layers(), [SUGGESTED_PAIRS, 4], progress)
    }
}
