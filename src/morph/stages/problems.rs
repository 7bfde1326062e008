//! The few places where a point would help most, and the view that shows them.

use std::sync::Arc;

use glam::{Vec2, Vec4};

use super::layers::DrawnPlate;
use super::matching::Field;
use super::{Stages, both};
use crate::error::Result;
use crate::guide::{Guide, GuidePair, Side};
use crate::morph::plan::{LayerId, Treatment};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{self, DomainPoint, Raster, is_inside, smoothstep};
use crate::prepare::{Knowledge, MatchFault, Mismatch};
use crate::progress::Progress;
use crate::render::marks::{self, Marks};
use crate::render::{Prepared, Rates};
use crate::settings::{Settings, View};

const MOST_PROBLEMS: usize = 5;
/// In domain units: one point mends this far around it.
const APART: f32 = 0.09;
/// Of the map of heat, along the frame's longer side.
const HEAT_CELLS: u32 = 96;

#[derive(Clone, Copy)]
pub struct MatchProblem {
    /// The two places that the match has put together there.
    pub ends: Guide,
    fault: MatchFault,
}

impl MatchProblem {
    pub fn text(self) -> &'static str {
        if self.fault == MatchFault::Doubled { "a doubled edge" } else { "a part without a partner" }
    }
}

#[derive(Hash)]
struct Judging<'a> {
    plates: [DrawnPlate<'a>; 2],
    field: Keyed<Field<'a>>,
}

impl Stage for Judging<'_> {
    type Output = Mismatch;

    fn make(&self, run: Run) -> Result<Mismatch> {
        let (inputs, field) = (&self.field.solved_from, self.field.get(run)?);
        let [from, to] = both(|side| self.plates[side as usize].get(run))?;
        let judged = |known: Knowledge| Mismatch::new(run.gpu(), [&from, &to], inputs.canvas(), &field, known);
        let ends = |p: Vec2| [-1.0, 1.0].map(|way| p + way * field.at(DomainPoint(p)));
        if let (Treatment::Solid, [Some(from), Some(to)]) =
            (inputs.treatment, inputs.pictures.each_ref().map(|own| &own.matte))
        {
            let mattes = [from.coarse(run)?, to.coarse(run)?];
            return judged(Knowledge::Covers(&|p| [0, 1].map(|side| mattes[side].0.at(ends(p)[side])[mattes[side].1])));
        }
        // A field that was loaded or carried along is not worth describing its pictures for.
        let has_prior = field.by_meaning && self.field.given.is_none();
        let prior = has_prior.then(|| inputs.prior_first(&inputs.guides(run)?, run)).transpose()?.and_then(|own| own.0);
        // A doubled outline lies just beyond what the pictures share.
        let shared = prior.map(|prior| prior.subject.blurred(1.5));
        judged(Knowledge::Shared(&|p| {
            shared.as_ref().map_or(1.0, |own| (1.5 * own.at(p / inputs.canvas().extent())).min(1.0))
        }))
    }

    fn bytes(mismatch: &Mismatch) -> usize {
        mismatch.bytes()
    }
}

impl Stages<'_> {
    /// Of each layer that is judged. The outlines of flat artwork always meet.
    fn mismatches(&self, progress: Progress) -> Result<Vec<(Self, Arc<Mismatch>)>> {
        let solo = self.morph.settings.solo_layer().map(LayerId::from);
        let layers = self.solved_layers().into_iter().filter(|layer| solo.is_none_or(|solo| solo == *layer));
        let judged = |stages: Self| {
            let judging =
                Keyed::new(Judging { plates: stages.drawn_plates(), field: stages.own_paths().field.clone() });
            judging.get(self.run(progress)).map(|mismatch| (stages, mismatch))
        };
        layers.map(|layer| self.of_layer(layer)).filter(|stages| !stages.is_ink()).map(judged).collect()
    }

    /// The worst first.
    pub fn problems(&self, progress: Progress) -> Result<Vec<MatchProblem>> {
        let mut peaks = Vec::new();
        for (stages, mismatch) in self.mismatches(progress)? {
            let field = stages.field(progress)?;
            peaks.extend(mismatch.peaks().into_iter().map(|(p, fault, severity)| {
                let v = field.at(DomainPoint(p));
                (severity, p, MatchProblem { ends: GuidePair { from: p - v, to: p + v }.map(DomainPoint), fault })
            }));
        }
        // No point can be put beyond a picture's edge.
        let extent = self.morph.canvas.extent();
        peaks.retain(|(.., problem)| Side::BOTH.into_iter().all(|side| is_inside(problem.ends[side].0 / extent)));
        peaks.sort_by(|first, second| second.0.total_cmp(&first.0));
        let mut chosen: Vec<(Vec2, MatchProblem)> = Vec::new();
        for (_, p, problem) in peaks {
            if chosen.len() < MOST_PROBLEMS && chosen.iter().all(|(other, _)| other.distance(p) > APART) {
                chosen.push((p, problem));
            }
        }
        Ok(chosen.into_iter().map(|(_, problem)| problem).collect())
    }

    /// The morph in grey, red where it needs a point, and with its problems numbered.
    pub(super) fn mismatch_view(&self, progress: Progress) -> Result<Prepared> {
        const RING: f32 = 18.0;
        let (settings, canvas, gpu) = (&self.morph.settings, self.morph.canvas, &self.engine.gpu);
        let view = self.with_settings(Settings { view: View::Morph, ..settings.clone() }, |own| {
            own.view(progress.part(0.0..0.5))
        })?;
        let (shape, progress) = (Rates::new(settings, None).shape.x.clamp(0.0, 1.0), progress.part(0.5..0.5));
        let mut heat = Raster::from_fn(canvas.size_with_side(HEAT_CELLS), |_| 0.0);
        for (stages, mismatch) in self.mismatches(progress)? {
            let grids = &stages.paths(progress)?.grids;
            let own = |cell| mismatch.at(grids.halfway_point(DomainPoint(heat.middle(cell) * canvas.extent()), shape));
            heat = Raster::from_fn(heat.size, |cell| own(cell).max(heat.of(cell)));
        }
        let mut marks = Marks::new(canvas);
        for (MatchProblem { ends, .. }, number) in self.problems(progress)?.into_iter().zip(1..) {
            let middle = ends.from.0.lerp(ends.to.0, shape);
            // All of a numbered fault shows in full, also where it is fainter.
            let gain = |cell| {
                1.0 + 4.0 * smoothstep((heat.middle(cell) * canvas.extent()).distance(middle), [APART, 0.7 * APART])
            };
            heat = Raster::from_fn(heat.size, |cell| (gain(cell) * heat.of(cell)).min(1.0));
            let place = middle * canvas.pixels_per_unit();
            marks.polygon(marks::WHITE, place, 32, RING);
            marks.number(marks::WHITE, place, 0.7 * RING, number);
        }
        let heat =
            picture::upload_texels(gpu, heat.size, &heat.values.into_iter().map(Vec4::splat).collect::<Vec<Vec4>>())?;
        Ok(Prepared::Marked(view.into(), marks.upload(gpu)?, Some(heat)))
    }
}
