//! One layer's field and paths.

use std::sync::Arc;

use glam::Vec4;

use super::{Key, Stages, both, drawing};
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::Side;
use crate::guide::mattes::{self, Term};
use crate::picture::Plate;
use crate::prepare::{self, MotionPaths};
use crate::progress::Progress;
use crate::settings::{Layer, Stage};
use crate::solve::{self, HalfwayField, Prior, VectorGrid};

impl Stages<'_> {
    /// The layers in front of this one.
    pub(super) fn nearer(&self) -> &[Layer] {
        let place = self.stack.iter().position(|layer| *layer == self.layer);
        place.map_or(&[], |place| &self.stack[place + 1..])
    }

    /// Sums their channels of the mattes.
    pub(super) fn nearer_channels(&self) -> Vec4 {
        self.nearer().iter().filter_map(|layer| layer.channel()).map(|channel| Vec4::AXES[channel]).sum()
    }

    /// Of all that a solve depends on.
    pub(super) fn solve_key(&self) -> Key {
        let (guides, controls) = (drawing::key(self.guide_shapes()), Key::of_stage(&self.morph.settings, Stage::Solve));
        Key::new(("field", self.mattes_key, self.layer, self.nearer(), guides, controls, &self.model))
    }

    fn given(&self) -> Option<(Key, &VectorGrid)> {
        self.morph.given.as_ref().and_then(|given| Some((given.key, given.of(self.layer)?)))
    }

    pub(super) fn field_key(&self) -> Key {
        self.given().map_or_else(|| self.solve_key(), |(given, _)| Key::new((given, self.solve_key())))
    }

    pub(super) fn paths_key(&self) -> Key {
        Key::new(("paths", self.field_key(), Key::of_stage(&self.morph.settings, Stage::Prepare)))
    }

    /// A layer is matched as a cut-out, so that its outline counts and nothing beyond it does.
    pub(super) fn matched_plate(&self, side: Side) -> Result<Plate> {
        let plate = self.plate(side)?;
        let Some(channel) = self.layer.channel() else { return Ok(Plate::clone(&plate)) };
        let image = prepare::cut(&self.engine.gpu, &plate.image, &*self.layer_mattes(side)?, channel, &plate.image)?;
        Ok(Plate { image, ..*plate })
    }

    /// What the artist ignores, and what nearer layers hide even faintly.
    fn left_out(&self, side: Side) -> Result<Option<Image>> {
        let ignored = self.ignored(side)?;
        if self.nearer().is_empty() {
            return Ok(Option::clone(&ignored));
        }
        let layers = self.layer_mattes(side)?;
        let terms =
            [Option::as_ref(&ignored).map(Term::whole), Some(Term::sum(&layers, 16.0 * self.nearer_channels()))];
        mattes::union(&self.engine.gpu, &terms)
    }

    /// One picture as a layer is matched, with what is left out of it, or else all of it.
    pub(in crate::morph) fn followed(&self, side: Side, layer: Option<Layer>) -> Result<(Plate, Option<Image>)> {
        match layer.map(|layer| self.of_layer(layer)) {
            Some(stages) => Ok((stages.matched_plate(side)?, stages.left_out(side)?)),
            None => Ok((Plate::clone(&*self.plate(side)?), None)),
        }
    }

    pub(super) fn with_input<T>(
        &self,
        prior: Option<&Prior>,
        work: impl FnOnce(solve::Input) -> Result<T>,
    ) -> Result<T> {
        let (canvas, settings) = (self.morph.canvas, &self.morph.settings);
        let (plates, ignored) = (both(|side| self.matched_plate(side))?, both(|side| self.left_out(side))?);
        let framing = match self.layer.channel() {
            Some(channel) => {
                let [from, to] = both(|side| self.coarse_mattes(side))?;
                from.framing_onto(&to, channel)
            }
            None => Vec::new(),
        };
        let (plates, ignored, guides) = (plates.each_ref(), ignored.each_ref().map(Option::as_ref), &self.guides()?);
        work(solve::Input { plates, ignored, canvas, guides, framing: &framing, prior, settings })
    }

    pub(in crate::morph) fn solve(&self, progress: Progress) -> Result<HalfwayField> {
        self.follow_edges(progress)?;
        let (prior, progress) = self.prior_first(progress)?;
        self.with_input(prior.as_ref(), |input| solve::solve(&self.engine.gpu, input, progress))
    }

    pub fn field(&self, progress: Progress) -> Result<Arc<HalfwayField>> {
        let make = || {
            self.given()
                .map_or_else(|| self.solve(progress), |(_, grid)| HalfwayField::new(&self.engine.gpu, grid.clone()))
        };
        self.engine.cache.get_or_make(self.field_key(), HalfwayField::bytes, make)
    }

    /// The paths, if they can be had without a solve.
    pub(super) fn cached_paths(&self) -> Option<Arc<MotionPaths>> {
        self.engine.cache.get(self.paths_key())
    }

    /// Whether the current view can be had without a solve.
    pub fn is_solved(&self) -> bool {
        self.shown_layers().iter().all(|layer| self.of_layer(*layer).cached_paths().is_some())
    }

    /// Solves every layer that the current view needs.
    pub fn solve_layers(&self, progress: Progress) -> Result<()> {
        self.follow_edges(progress)?;
        let layers = self.shown_layers();
        let solve =
            |(index, layer): (usize, &Layer)| self.of_layer(*layer).paths(progress.nth(index, layers.len())).map(drop);
        layers.iter().enumerate().try_for_each(solve)
    }

    pub fn paths(&self, progress: Progress) -> Result<Arc<MotionPaths>> {
        let key = self.paths_key();
        self.engine.cache.wait_for(key, progress)?;
        self.engine.cache.get_or_make(key, MotionPaths::bytes, || {
            let field = self.field(progress.part(0.0..0.95))?;
            MotionPaths::new(&self.engine.gpu, &field, self.morph.settings.paths_in_use(), progress.part(0.95..1.0))
        })
    }
}
