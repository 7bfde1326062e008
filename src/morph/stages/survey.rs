//! How well the match follows the shapes, and what an overlay needs of it.

use std::sync::Arc;

use glam::Vec4;

use super::lines::Lines;
use super::{MatchProblem, Stages, both};
use crate::error::Result;
use crate::guide::edges::EdgeMap;
use crate::guide::mattes::CoarseMattes;
use crate::guide::{Guide, GuidePair, Guides, Outline, Shape, Side};
use crate::morph::plan::{LayerId, Verdict};
use crate::picture::{Channels, Depth, DomainPoint, Picture, PixelFormat, Reduction};
use crate::prepare::PathGrids;
use crate::progress::Progress;
use crate::settings::{Layer, Warp};
use crate::solve::local::Deformation;

/// A guide counts as met within this share of the frame, which is two pixels at 512.
const MET: f32 = 2.0 / 512.0;
const PORTRAIT_SIDE: u32 = 1280;

/// One layer's match.
#[derive(Clone)]
pub struct Surveyed {
    /// What a new guide on it is to name.
    layer: Layer,
    paths: Arc<PathGrids>,
    /// In each picture, with the channel that holds it. The background has none.
    mattes: [Option<(Arc<CoarseMattes>, usize)>; 2],
}

/// What a render has learnt of the drawing.
#[derive(Clone, Default)]
pub struct Survey {
    /// The shapes that follow edges, with their lines.
    pub traced: Vec<(Shape<DomainPoint>, Outline)>,
    pub edges: GuidePair<Option<Arc<EdgeMap>>>,
    /// Of each layer that has been solved, from the back.
    pub matches: Vec<Surveyed>,
    /// Of one picture, in their place.
    deformation: Option<Arc<Deformation>>,
    pub unmet: Vec<Guide>,
    /// The suggested pairs that have given way.
    pub yielded: Vec<Guide>,
    /// Only a front that shows them asks for these.
    pub problems: Option<Vec<MatchProblem>>,
    pub are_opposite: Option<bool>,
    /// Whether meaning led the match of any layer. None if none has been solved.
    pub by_meaning: Option<bool>,
    /// None if no subject has been looked for.
    pub subject: Option<Verdict>,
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
        self.matches.iter().rev().find_map(|Surveyed { layer, paths, mattes }| {
            let (ends, matte) = (paths.ends(place, shape), mattes[side as usize].as_ref());
            matte.is_none_or(|(matte, channel)| matte.at(ends[side].0)[*channel] > 0.1).then_some((ends, *layer))
        })
    }
}

impl Stages<'_> {
    /// A guide on a subject that is not drawn names no layer. So it still steers the match if the subject is turned off.
    pub(super) fn name_of(&self, layer: LayerId) -> Layer {
        let is_drawn = !self.is_solid() || self.plan.verdict == Verdict::Layers;
        Layer::ALL.get(layer.0 as usize).copied().filter(|_| is_drawn).unwrap_or(Layer::Background)
    }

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
            return Ok(Survey { deformation, unmet: unmet.unwrap_or_default(), subject: self.verdict(), ..survey });
        }
        survey.subject = self.verdict();
        for (layer, paths) in &self.paths {
            let grids = paths.cached(self.engine).map(|paths| Arc::clone(&paths.grids));
            let is_unmet = |Guide { from, to }: &Guide| match &grids {
                Some(grids) => {
                    let v = grids.v.continued_at(from.0.midpoint(to.0), grids.similarities[0]);
                    (2.0 * v).distance(to.0 - from.0) > MET
                }
                None => !self.stack().contains(layer),
            };
            // The guides of flat artwork choose its partners, and its one field only follows those roughly.
            if self.morph.settings.warp != Warp::None && !self.of_layer(*layer).is_ink() {
                let Guides { pulls, yielded, .. } = paths.solved_from().guides(run)?;
                // A guide that was made weak or loose is not meant to be met.
                let firm = pulls.into_iter().filter(|own| !own.is_loose && own.strength >= 1.0);
                survey.unmet.extend(firm.map(|own| own.pair).filter(is_unmet));
                survey.yielded.extend(yielded);
            }
            survey.by_meaning = survey.by_meaning.max(paths.field.cached(self.engine).map(|field| field.by_meaning));
            if let Some(paths) = grids {
                let mattes =
                    both(|side| self.picture(side, Some(*layer)).matte.map(|own| own.coarse(run)).transpose())?;
                survey.matches.push(Surveyed { layer: self.name_of(*layer), paths, mattes });
            }
        }
        Ok(survey)
    }
}
