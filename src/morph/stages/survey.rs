//! How well the match follows the shapes, and what an overlay needs of it.

use std::sync::Arc;

use glam::Vec4;

use super::lines::Lines;
use super::{Stages, mattes};
use crate::error::Result;
use crate::guide::edges::EdgeMap;
use crate::guide::mattes::Coarse;
use crate::guide::{Guide, GuidePair, Outline, Shape, Side};
use crate::picture::{Channels, Depth, DomainPoint, Picture, PixelFormat, Reduction};
use crate::prepare::PathGrids;
use crate::progress::Progress;
use crate::settings::{Layer, Warp};
use crate::solve::local::Deformation;

/// A guide counts as met within this share of the frame, which is two pixels at 512.
const MET: f32 = 2.0 / 512.0;
const PORTRAIT_SIDE: u32 = 1280;

/// What a render has learnt of the drawing.
#[derive(Clone, Default)]
pub struct Survey {
    /// The shapes that follow edges, with their lines.
    pub traced: Vec<(Shape<DomainPoint>, Outline)>,
    pub edges: GuidePair<Option<Arc<EdgeMap>>>,
    /// Of each layer that has been solved, from the back.
    pub matches: Vec<(Layer, Arc<PathGrids>)>,
    mattes: GuidePair<Option<Arc<Coarse>>>,
    /// Of one picture, in their place.
    deformation: Option<Arc<Deformation>>,
    pub unmet: Vec<Guide>,
    /// Whether meaning led the match of any layer. None if none has been solved.
    pub by_meaning: Option<bool>,
    /// Left for a host whose buttons get no pictures.
    pub suggested: Option<Vec<(Guide, Layer)>>,
    /// Likewise, with its frame.
    pub portrait: Option<(f64, Picture)>,
}

impl Survey {
    pub fn is_of_one_picture(&self) -> bool {
        self.deformation.is_some()
    }

    /// Both ends of what shows at `place` in the frame at `shape`, and its layer.
    pub fn feature_at(&self, place: DomainPoint, shape: f32) -> Option<(Guide, Layer)> {
        if let Some(deformation) = self.deformation.as_ref().filter(|_| shape.abs() > 0.01) {
            let from = deformation.source_of(place.0);
            return Some((GuidePair { from, to: from + (place.0 - from) / shape }.map(DomainPoint), Layer::Background));
        }
        let side = if shape > 0.5 { Side::To } else { Side::From };
        let covers = |(ends, layer): &(Guide, Layer)| match (layer.channel(), &self.mattes[side]) {
            (Some(channel), Some(mattes)) => mattes.at(ends[side].0)[channel] > 0.1,
            (channel, _) => channel.is_none(),
        };
        self.matches.iter().rev().map(|(layer, paths)| (paths.ends(place, shape), *layer)).find(covers)
    }
}

impl Stages<'_> {
    /// The first picture over the whole canvas, in square pixels, and no larger than a match can use.
    pub fn portrait(&self) -> Result<Picture> {
        let (plate, canvas, mut recording) = (self.plate(Side::From)?, self.morph.canvas, self.engine.gpu.record());
        let size = canvas.size_with_side(canvas.side().min(PORTRAIT_SIDE));
        let reduced = Reduction::AVERAGE.record(&mut recording, &plate.image, size)?;
        let format = PixelFormat {
            encoding: plate.encoding,
            premultiplied: true,
            ..PixelFormat::new(Depth::F32, Channels::Rgba)
        };
        let (texels, mut picture) =
            (recording.run_and_read::<Vec4>(&reduced)?, Picture::blank(size.x, size.y, format)?);
        (0..).zip(texels.chunks(size.x as usize)).for_each(|(y, row)| picture.store_row(y, row));
        Ok(picture)
    }

    /// It solves nothing: a layer that has not been solved is left out.
    pub fn survey(&self) -> Result<Survey> {
        let (mut survey, run) = (Survey::default(), self.run(Progress::none()));
        for shape in self.shapes.iter().filter(|shape| shape.style.follows_edges()) {
            let lines = Lines::new(shape, &self.plates);
            survey.traced.push((shape.clone(), lines.outline(run)?));
            for side in Side::BOTH {
                survey.edges[side] = lines.0[side].edges(run)?.or(survey.edges[side].take());
            }
        }
        if self.morph.settings.is_one_picture() {
            let (deformation, unmet) = self.surveyed_deformation(MET)?.unzip();
            return Ok(Survey { deformation, unmet: unmet.unwrap_or_default(), ..survey });
        }
        if self.stack.len() > 1 {
            survey.mattes = GuidePair::try_from_fn(|side| mattes::coarse(&self.layer_mattes[side], run).map(Some))?;
        }
        let absent = Layer::MATTED.into_iter().filter(|layer| !self.stack.contains(layer));
        for layer in self.stack.iter().copied().chain(absent) {
            let paths = &self.paths[layer as usize];
            let grids = paths.cached(self.engine).map(|paths| Arc::clone(&paths.grids));
            let is_unmet = |Guide { from, to }: &Guide| match &grids {
                Some(grids) => {
                    let v = grids.v.continued_at(from.0.midpoint(to.0), grids.similarities[0]);
                    (2.0 * v).distance(to.0 - from.0) > MET
                }
                None => !self.stack.contains(&layer),
            };
            if self.morph.settings.warp != Warp::None {
                survey.unmet.extend(paths.solved_from().guides(run)?.samples.into_iter().filter(is_unmet));
            }
            survey.by_meaning = survey.by_meaning.max(paths.field.cached(self.engine).map(|field| field.by_meaning));
            survey.matches.extend(grids.map(|grids| (layer, grids)));
        }
        Ok(survey)
    }
}
