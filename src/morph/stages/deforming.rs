//! One picture, deformed by its guides, in place of a morph.

use std::sync::Arc;

use glam::Vec2;

use super::Stages;
use super::layer_picture::LayerMatte;
use super::lines::{Line, Lines};
use super::solid::Rimmed;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::mattes::{self, Term};
use crate::guide::{Guide, Outline, Shape, Side};
use crate::morph::plan::MatteSource;
use crate::morph::stage::{Keyed, Number, Run, Stage};
use crate::picture::{self, Canvas};
use crate::prepare;
use crate::progress::Progress;
use crate::render::{Deformed, Prepared, Rates};
use crate::settings::{Pin, Settings, ShapeKind, View};
use crate::solve::VectorGrid;
use crate::solve::local::{self, Deformation, Directions, MoverChain};

/// Unless it is set, the reach is this share of the frame, or so many times the longest move, or so many times the
/// longest side of a mesh's cells, whichever is most.
const USUAL_REACH: f32 = 0.2;
const REACH_A_MOVE: f32 = 3.0;
const REACH_A_CELL: f32 = 2.5;
const FURTHEST_REACH: f32 = 2.0;

#[derive(Hash)]
struct Deform<'a> {
    canvas: Canvas,
    /// Each with how much of its way it goes.
    guides: Vec<(Lines<'a>, Number)>,
    barriers: Vec<Line<'a>>,
    reach: Option<Number>,
    pin: Pin,
}

fn reach_needed_by(outline: &Outline) -> f32 {
    let (places, columns) = (&outline.places.from, outline.style.columns());
    let moves = outline.pairs().map(|Guide { from, to }| REACH_A_MOVE * from.0.distance(to.0));
    let along_rows = places.chunks(columns).flat_map(|row| row.iter().zip(&row[1..]));
    let sides = along_rows.chain(places.iter().zip(places.iter().skip(columns)));
    let sides = sides.filter(|_| outline.style.kind == ShapeKind::Grid);
    moves.chain(sides.map(|(start, end)| REACH_A_CELL * start.distance(*end))).fold(USUAL_REACH, f32::max)
}

fn strand(outline: &Outline, amount: f32) -> MoverChain {
    let ends = outline.pairs().map(|Guide { from, to }| [from.0, from.0 + amount * (to.0 - from.0)]);
    match outline.style.kind {
        ShapeKind::Curve => MoverChain::of_line(around(ends.collect(), outline.is_closed()).into_iter()),
        _ => MoverChain::of_points(ends),
    }
}

/// A closed line with its first place again at its end.
fn around<T: Copy>(mut line: Vec<T>, is_closed: bool) -> Vec<T> {
    line.extend(line.first().copied().filter(|_| is_closed));
    line
}

impl Stage for Deform<'_> {
    type Output = Deformation;

    fn make(&self, run: Run) -> Result<Deformation> {
        let (mut strands, mut reach) = (Vec::new(), USUAL_REACH);
        for (lines, amount) in &self.guides {
            let outline = lines.outline(run.aside())?;
            reach = reach.max(reach_needed_by(&outline)).min(FURTHEST_REACH);
            strands.push(strand(&outline, amount.0));
        }
        let barrier = |line: &Line| Ok(around(line.places(run.aside())?, line.style.closes(line.controls.len())));
        let barriers = self.barriers.iter().map(barrier).collect::<Result<Vec<Vec<Vec2>>>>()?;
        let reach = self.reach.map_or(reach, |set| set.0);
        local::deform(self.canvas, Directions { strands, barriers, reach, pin: self.pin }, run.progress)
    }

    fn bytes(deformation: &Deformation) -> usize {
        deformation.bytes()
    }
}

/// One picture's subject, cut from its set so that it gives the picture back when laid over that.
#[derive(Hash)]
struct Lifted<'a>(Keyed<Rimmed<'a>>);

impl Stage for Lifted<'_> {
    type Output = Image;

    fn make(&self, run: Run) -> Result<Image> {
        let sets = &self.0.0;
        let (plate, matte) = (sets.plates[0].get(run)?, LayerMatte::grey(&sets.subjects[0], run)?);
        prepare::cut(run.gpu(), &plate.image, &matte, 0, &*self.0.get(run)?)
    }

    fn bytes(image: &Image) -> usize {
        image.bytes()
    }
}

impl<'a> Stages<'a> {
    fn deform(&self, settings: &Settings) -> Keyed<Deform<'a>> {
        let general = Rates::new(settings, None).shape.x;
        let guides = self.shapes.iter().filter(|shape| shape.style.is_guide()).map(|shape @ Shape { style, .. }| {
            let amount = if style.is_timed() { Rates::new(settings, Some(style)).shape.x } else { general };
            (Lines::new(shape, &self.plates), Number(amount))
        });
        let barriers = self.shapes.iter().filter(|shape| shape.style.kind == ShapeKind::Barrier);
        let barriers = barriers.flat_map(|shape| shape.sides().map(|side| Line::new(shape, side, &self.plates[0])));
        Keyed::new(Deform {
            canvas: self.morph.canvas,
            guides: guides.collect(),
            barriers: barriers.collect(),
            reach: settings.reach.map(|reach| Number(reach as f32)),
            pin: settings.pin,
        })
    }

    pub fn deformation(&self, settings: &Settings, progress: Progress) -> Result<Arc<Deformation>> {
        self.deform(settings).get(self.run(progress))
    }

    /// The frame's deformation if it has been made, and the guides that it does not take where they should go.
    pub(super) fn surveyed_deformation(&self, tolerance: f32) -> Result<Option<(Arc<Deformation>, Vec<Guide>)>> {
        let (deform, mut unmet) = (self.deform(&self.morph.settings), Vec::new());
        let Some(deformation) = deform.cached(self.engine) else { return Ok(None) };
        for (lines, Number(amount)) in &deform.guides {
            unmet.extend(lines.outline(self.run(Progress::none()))?.pairs().filter(|Guide { from, to }| {
                let goal = from.0.lerp(to.0, *amount);
                let shows = goal.clamp(Vec2::ZERO, deformation.back.extent) == goal;
                shows && deformation.source_of(goal).distance(from.0) > tolerance
            }));
        }
        Ok(Some((deformation, unmet)))
    }

    /// The mattes of what is warped alone. None if it is the whole picture.
    pub(super) fn lone_subject(&self, progress: Progress) -> Result<Option<Vec<LayerMatte<'a>>>> {
        let Some(planning) = &self.lone_planning else { return Ok(None) };
        let plan = planning.get(self.run(progress))?;
        // A picture that is cut out already has no set.
        let is_shown = self.morph.settings.view == View::Subject;
        let layers = plan.layers.iter().filter(|layer| is_shown || !matches!(layer.matte, MatteSource::Alpha));
        Ok(Some(layers.filter_map(|layer| planning.matte(&layer.matte, Side::From)).collect())
            .filter(|all: &Vec<_>| !all.is_empty()))
    }

    pub(super) fn deformed(&self, progress: Progress) -> Result<Prepared> {
        let split = if self.awaits_subject() { 0.8 } else { 0.0 };
        let (subject, progress) = (self.lone_subject(progress.part(0.0..split))?, progress.part(split..1.0));
        let (morph, settings) = (self.morph, &self.morph.settings);
        let (own, mut travel) = (self.deformation(settings, progress)?, None);
        if settings.view == View::Motion {
            let mut moments = morph.exposure.moments(settings);
            let mut next = || self.deformation(moments.next().as_ref().unwrap_or(settings), progress.part(1.0..1.0));
            travel = Some(own.travel([&*next()?, &*next()?]));
        }
        let grid = travel.as_ref().unwrap_or(&own.back);
        let deformed = |grid: &VectorGrid, view: View| {
            Deformed::new(morph.canvas, grid, morph.frame_rectangle(Side::From), &Settings { view, ..settings.clone() })
        };
        let (whole, run) = (deformed(grid, settings.view), self.run(progress.part(1.0..1.0)));
        let Some(subject) = subject.filter(|_| settings.view != View::Grid) else {
            return Ok(Prepared::Deformed(whole));
        };
        let matte = || -> Result<Prepared> {
            // As floats, which are all that OpenGL takes over.
            let grey = LayerMatte::grey(&subject, run)?;
            let matte = mattes::union(run.gpu(), &[Some(Term::whole(&grey))])?.expect("there is a term");
            Ok(Prepared::OfOthers([matte.clone(), matte], Prepared::Deformed(deformed(&own.back, View::Morph)).into()))
        };
        if settings.view == View::Subject {
            let black = picture::upload_texels(run.gpu(), glam::UVec2::ONE, &[glam::Vec4::W])?;
            let black = Prepared::OfOthers([black.clone(), black], Prepared::SideBySide(None).into());
            return Ok(Prepared::Stack(morph.canvas, vec![black, matte()?]));
        }
        if settings.view.is_data() {
            let still = deformed(&VectorGrid::at_rest(morph.canvas.extent()), settings.view);
            return Ok(Prepared::Frontmost(
                morph.canvas,
                Prepared::Deformed(still).into(),
                vec![[Prepared::Deformed(whole), matte()?]],
            ));
        }
        let sets = self.sets_behind([subject.clone(), subject.clone()]);
        let rimmed = Keyed::new(Rimmed(sets.clone(), Side::From));
        let [lifted, rimmed] =
            [Keyed::new(Lifted(rimmed.clone())).get(run)?, rimmed.get(run)?].map(Arc::unwrap_or_clone);
        Ok(Prepared::DeformedSubject(whole, [lifted, rimmed, sets.get(run)?[0].clone()]))
    }
}
