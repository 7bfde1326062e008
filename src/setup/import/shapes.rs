//! Figures, in their pictures' pixels, as Halfway's shapes.

use glam::DVec2;

use super::figure::ImportedFigure;
use super::fit::LineFit;
use super::notes::Remarks;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, Side, check_count};
use crate::settings::{ShapeKind, Style};
use crate::setup::Keys;

/// In pixels, how far a line may stray: the first that keeps to the limit on control points.
const TOLERANCES: [f64; 4] = [0.5, 1.0, 2.0, 4.0];
const MOST_FRAMES: f64 = 100_000.0;
/// Control points and transforms, times the frames that they move through.
const MOST_SAMPLES: f64 = 5e6;

/// One shape to be made.
pub struct PlannedShape {
    kind: ShapeKind,
    figures: GuidePair<Option<ImportedFigure>>,
}

impl PlannedShape {
    fn guide_kind(figure: &ImportedFigure) -> ShapeKind {
        if figure.is_point() { ShapeKind::Point } else { ShapeKind::Curve }
    }

    /// Whether it becomes a shape that lies on one picture.
    pub fn lies_alone(figure: &ImportedFigure, closed: ShapeKind) -> bool {
        if closed == ShapeKind::Barrier { !figure.is_point() } else { figure.is_closed && closed.is_region() }
    }

    pub fn pair(pair: GuidePair<ImportedFigure>) -> Self {
        Self { kind: Self::guide_kind(&pair.from), figures: GuidePair { from: Some(pair.from), to: Some(pair.to) } }
    }

    /// A closed figure becomes the kind `closed`, and so does any line if that is a barrier.
    pub fn lone(side: Side, figure: ImportedFigure, closed: ShapeKind) -> Self {
        let kind = if Self::lies_alone(&figure, closed) { closed } else { Self::guide_kind(&figure) };
        let mut plan = Self { kind, figures: GuidePair::default() };
        plan.figures[side] = Some(figure);
        plan
    }

    fn figures(&self) -> Vec<&ImportedFigure> {
        self.figures.from.iter().chain(&self.figures.to).collect()
    }

    fn is_even(&self) -> bool {
        self.figures().windows(2).all(|pair| pair[0].vertices() == pair[1].vertices())
    }

    /// One for both figures, or one for each where their vertices cannot go together in order.
    fn fits(&self, tolerance: f64) -> Vec<LineFit> {
        let figures = self.figures();
        let both = if self.is_even() { &figures[..] } else { &figures[..1] };
        let first = LineFit::new(both, None, tolerance);
        let second = (!self.is_even()).then(|| LineFit::new(&figures[1..], Some(first.course), tolerance));
        [first].into_iter().chain(second).collect()
    }

    /// A stand-in with as many control points.
    fn counted(&self, points: impl Iterator<Item = usize>) -> Shape<()> {
        let from = vec![(); points.max().unwrap_or_default()];
        Shape { style: Style::of(self.kind), places: GuidePair { from, to: Vec::new() } }
    }

    /// None if a place is not a number, or is far from any picture.
    fn shape(&self, fits: &[LineFit], across: impl Fn(Side, DVec2) -> DVec2) -> Option<Shape<Keys<DVec2>>> {
        let own = |side: Side| match &self.figures[side] {
            Some(figure) => fits[(side as usize).min(fits.len() - 1)].places(figure).ok_or(()),
            None => Ok(Vec::new()),
        };
        let mut places = GuidePair::try_from_fn(own).ok()?;
        for side in Side::BOTH.into_iter().filter(|side| self.figures[*side].is_none() && self.kind.has_pairs()) {
            let start = |keys: &Keys<DVec2>| Keys::Still(across(side, keys.at(f64::NEG_INFINITY)));
            places[side] = places[side.other()].iter().map(start).collect();
        }
        let closed = !self.kind.is_region() && self.figures()[0].is_closed;
        Shape::new(Style { course: fits[0].course, closed, paired: self.is_even(), ..Style::of(self.kind) }, places)
            .ok()
    }
}

/// Refuses more animation than can be worked out in reasonable time. `points` gives a plan's control points.
fn check_length(plans: &[PlannedShape], points: &[Shape<()>]) -> Result<()> {
    let mut samples = 0.0;
    for (plan, points) in plans.iter().zip(points) {
        for figure in plan.figures() {
            let frames = figure.key_frames();
            let span = frames.last().zip(frames.first()).map_or(0.0, |(last, first)| last - first);
            samples += span.max(frames.len() as f64) * (points.control_count() + figure.transforms.len()) as f64;
            let fault = match () {
                () if span > MOST_FRAMES || frames.iter().any(|frame| frame.abs() > 1e7) => {
                    format!("the keys of {:.80} pass the limit of {MOST_FRAMES} frames", figure.label())
                }
                () if samples > MOST_SAMPLES => format!("the animation passes the limit of {MOST_SAMPLES} keyframes"),
                () => continue,
            };
            return Err(Error::Invalid(fault));
        }
    }
    Ok(())
}

/// `across` takes a place to a side from the other picture.
pub fn shapes(
    plans: &[PlannedShape],
    across: impl Fn(Side, DVec2) -> DVec2,
    notes: &mut Remarks,
) -> Result<Vec<Shape<Keys<DVec2>>>> {
    let mut counts: Vec<Shape<()>> =
        plans.iter().map(|plan| plan.counted(plan.figures().into_iter().map(ImportedFigure::vertices))).collect();
    check_count(&counts).and_then(|()| check_length(plans, &counts))?;
    let mut fits = Vec::new();
    for tolerance in TOLERANCES {
        fits = plans.iter().map(|plan| plan.fits(tolerance)).collect();
        let counted =
            |(plan, fits): (&PlannedShape, &Vec<LineFit>)| plan.counted(fits.iter().map(|fit| fit.stops.len()));
        counts = plans.iter().zip(&fits).map(counted).collect();
        if check_count(&counts).is_ok() {
            if tolerance > TOLERANCES[0] {
                notes.add("to keep to the limit on control points, lines may stray by", &format!("{tolerance} pixels"));
            }
            break;
        }
    }
    check_count(&counts).and_then(|()| check_length(plans, &counts))?;
    let shape = |(plan, fits): (&PlannedShape, &Vec<LineFit>)| {
        let (shape, figures) = (plan.shape(fits, &across), plan.figures());
        for figure in figures.iter().filter(|figure| figure.channels().any(|channel| channel.is_driven)) {
            notes.add("expressions are not followed, and their saved values are used", &figure.label());
        }
        let remark = match () {
            () if shape.is_none() => "left out, since their places lie far outside any picture",
            () if !plan.is_even() => "paired by length, since their numbers of points differ",
            () if figures.len() > 1 || !plan.kind.has_pairs() => return shape,
            () => "still in the other picture, where they have yet to be placed",
        };
        notes.add(remark, &figures[0].label());
        shape
    };
    Ok(plans.iter().zip(&fits).filter_map(shape).collect())
}
