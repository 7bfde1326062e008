//! The shapes as lines on the pictures, and how well the match follows them.

use std::hash::Hasher;
use std::sync::Arc;

use glam::Vec2;

use super::{Key, Stages};
use crate::error::Result;
use crate::guide::edges::EdgeMap;
use crate::guide::mattes::Coarse;
use crate::guide::{self, Guide, GuidePair, Guides, Outline, Shape, Side};
use crate::picture::DomainPoint;
use crate::prepare::PathGrids;
use crate::progress::Progress;
use crate::settings::{Course, Layer, Stage, Table, Warp};
use crate::solve;

/// A guide counts as met within this share of the frame, which is two pixels at 512.
const MET: f32 = 2.0 / 512.0;

/// A hash of all that these shapes' lines depend on, but for the pictures.
pub(super) fn key<'a>(shapes: impl Iterator<Item = &'a Shape<DomainPoint>>) -> Key {
    Key::of_fed(|hasher| {
        for shape in shapes {
            shape.style.hash_stage(Stage::Solve, hasher);
            for side in Side::BOTH {
                hasher.write_usize(shape.places[side].len());
                shape.places[side].iter().for_each(|place| hasher.write(bytemuck::bytes_of(&place.0)));
            }
        }
    })
}

/// What a render has learnt of the drawing.
#[derive(Clone, Default)]
pub struct Survey {
    /// The shapes that follow edges, with their lines.
    pub traced: Vec<(Shape<DomainPoint>, Outline)>,
    pub edges: GuidePair<Option<Arc<EdgeMap>>>,
    /// Of each layer that has been solved, from the back.
    pub matches: Vec<(Layer, Arc<PathGrids>)>,
    mattes: GuidePair<Option<Arc<Coarse>>>,
    pub unmet: Vec<Guide>,
    /// Left for a host whose buttons get no pictures.
    pub suggested: Option<Vec<(Guide, Layer)>>,
}

impl Survey {
    /// Both ends of what shows at `place` in the frame at `shape`, and its layer.
    pub fn feature_at(&self, place: DomainPoint, shape: f32) -> Option<(Guide, Layer)> {
        let side = if shape > 0.5 { Side::To } else { Side::From };
        let covers = |(ends, layer): &(Guide, Layer)| match (layer.channel(), &self.mattes[side]) {
            (Some(channel), Some(mattes)) => mattes.at(ends[side].0)[channel] > 0.1,
            (channel, _) => channel.is_none(),
        };
        self.matches.iter().rev().map(|(layer, paths)| (paths.ends(place, shape), *layer)).find(covers)
    }
}

impl Stages<'_> {
    fn edges(&self, shape: &Shape<DomainPoint>, side: Side) -> Result<Option<Arc<EdgeMap>>> {
        let style = &shape.style;
        let is_needed = style.follows_edges() && (style.course == Course::Scissors || side.is_among(style.snap));
        let make = || EdgeMap::new(&self.engine.gpu, &*self.plate(side)?, self.morph.canvas);
        (is_needed && !shape.places[side].is_empty())
            .then(|| self.cached(("edges", self.plate_keys[side as usize]), EdgeMap::bytes, make))
            .transpose()
    }

    /// Finds the lines that follow edges ahead of their use, since long scissors take a while and should be stoppable.
    pub(super) fn follow_edges(&self, progress: Progress) -> Result<()> {
        let mut following = self.shapes.iter().filter(|shape| shape.style.follows_edges());
        following.try_for_each(|shape| self.traced(shape, progress.part(0.0..0.0)).map(drop))
    }

    pub(super) fn outline(&self, shape: &Shape<DomainPoint>) -> Result<Outline> {
        self.traced(shape, Progress::none())
    }

    fn traced(&self, shape: &Shape<DomainPoint>, progress: Progress) -> Result<Outline> {
        let line = |side: Side| {
            let controls: Vec<Vec2> = shape.places[side].iter().map(|place| place.0).collect();
            let trace = || guide::trace(&shape.style, side, &controls, self.edges(shape, side)?.as_deref(), progress);
            if !shape.style.follows_edges() {
                return trace();
            }
            let places: &[u8] = bytemuck::cast_slice(&controls);
            let inputs =
                ("line", self.plate_keys[side as usize], side, Key::of_stage(&shape.style, Stage::Solve), places);
            Ok(self.cached(inputs, |line: &Vec<Vec2>| size_of_val(&line[..]), trace)?.to_vec())
        };
        Ok(Outline { style: shape.style.clone(), places: GuidePair::try_from_fn(line)? })
    }

    pub(super) fn guide_shapes(&self) -> impl Iterator<Item = &Shape<DomainPoint>> {
        self.shapes
            .iter()
            .filter(|shape| !shape.style.kind.is_region() && shape.style.guides && shape.style.layer == self.layer)
    }

    pub(super) fn guides(&self) -> Result<Guides> {
        let mut guides = Guides::default();
        self.guide_shapes().try_for_each(|shape| self.outline(shape).map(|outline| guides.add(&outline)))?;
        Ok(guides)
    }

    /// Every pair that the field is held to.
    pub(in crate::morph) fn guides_and_pins(&self) -> Result<Vec<Guide>> {
        let pins = solve::pins(self.morph.settings.pin, self.morph.canvas.extent(), 16);
        let held = pins.into_iter().map(|pin| GuidePair::from_fn(|_| DomainPoint(pin.place)));
        Ok(self.guides()?.samples.into_iter().chain(held).collect())
    }

    /// It solves nothing: a layer that has not been solved is left out.
    pub fn survey(&self) -> Result<Survey> {
        let mut survey = Survey::default();
        for shape in self.shapes.iter().filter(|shape| shape.style.follows_edges()) {
            survey.traced.push((shape.clone(), self.outline(shape)?));
            for side in Side::BOTH {
                survey.edges[side] = self.edges(shape, side)?.or(survey.edges[side].take());
            }
        }
        if self.has_layers() {
            survey.mattes = GuidePair::try_from_fn(|side| self.coarse_mattes(side).map(Some))?;
        }
        let absent = Layer::MATTED.into_iter().filter(|layer| !self.stack.contains(layer));
        for stages in self.stack.iter().copied().chain(absent).map(|layer| self.of_layer(layer)) {
            let grids = stages.cached_paths().map(|paths| Arc::clone(&paths.grids));
            let is_unmet = |Guide { from, to }: &Guide| match &grids {
                Some(grids) => {
                    let v = grids.v.continued_at(from.0.midpoint(to.0), grids.similarities[0]);
                    (2.0 * v).distance(to.0 - from.0) > MET
                }
                None => !self.stack.contains(&stages.layer),
            };
            if self.morph.settings.warp != Warp::None {
                survey.unmet.extend(stages.guides()?.samples.into_iter().filter(is_unmet));
            }
            survey.matches.extend(grids.map(|grids| (stages.layer, grids)));
        }
        Ok(survey)
    }
}
