//! The line of a shape, through its control points (section 4.2 of Lee et al. 1996).

use glam::Vec2;

use super::edges::{self, EdgeMap};
use super::{Guide, GuidePair, Side};
use crate::error::Result;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::settings::{Course, ShapeKind, Style};

/// Every segment has as many in both pictures, so the control points carry the correspondence.
pub const SAMPLES_PER_SEGMENT: usize = 20;

/// A shape as the places along its line. A closed line does not repeat its first one.
#[derive(Clone, Debug)]
pub struct Outline {
    pub style: Style,
    pub places: GuidePair<Vec<Vec2>>,
}

impl Outline {
    /// From each picture's [`trace`]. A curve that is not `paired` gets evenly spaced places, as many on each side.
    pub fn new(style: Style, places: GuidePair<Vec<Vec2>>) -> Self {
        let mut outline = Self { style, places };
        let count = outline.places.from.len().max(outline.places.to.len());
        if outline.style.paired || outline.places.from.len().min(outline.places.to.len()) < 2 {
            return outline;
        }
        let (is_closed, GuidePair { from, to }) = (outline.is_closed(), &mut outline.places);
        // Artists draw a loop either way round. Its first point stays the first.
        if is_closed && signed_area(from) * signed_area(to) < 0.0 {
            to[1..].reverse();
        }
        for line in [from, to] {
            line.extend(is_closed.then_some(line[0]));
            let steps = count - usize::from(!is_closed);
            *line = resampled(line, (0..count).map(|index| index as f32 / steps as f32));
        }
        outline
    }

    pub fn pairs(&self) -> impl Iterator<Item = Guide> {
        let ends = self.places.from.iter().zip(&self.places.to);
        ends.map(|(from, to)| GuidePair { from: *from, to: *to }.map(DomainPoint))
    }

    pub fn is_closed(&self) -> bool {
        self.style.closes(self.places.from.len().max(self.places.to.len()).div_ceil(SAMPLES_PER_SEGMENT))
    }
}

/// A cubic from the second place to the third. Its tangents scale with the chords, so uneven points make no loop.
fn spline([before, start, end, after]: [Vec2; 4], t: f32) -> Vec2 {
    let chord = start.distance(end);
    let tangent = |across: Vec2, other: f32| across * chord / (chord + other).max(1e-9);
    let (leaving, arriving) =
        (tangent(end - before, before.distance(start)), tangent(after - start, end.distance(after)));
    let s = 1.0 - t;
    start.lerp(end, t * t * (3.0 - 2.0 * t)) + (leaving * s - arriving * t) * s * t
}

/// Positive if the loop runs from the x axis toward the y axis.
pub fn signed_area(corners: &[Vec2]) -> f32 {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(own, next)| own.perp_dot(*next)).sum::<f32>() / 2.0
}

/// The places at these shares of a line's length.
fn resampled(line: &[Vec2], shares: impl Iterator<Item = f32>) -> Vec<Vec2> {
    let mut lengths = vec![0.0];
    line.windows(2).for_each(|ends| lengths.push(lengths[lengths.len() - 1] + ends[0].distance(ends[1])));
    let at = |share: f32| {
        let length = share * lengths[lengths.len() - 1];
        let next = lengths.partition_point(|reached| *reached <= length).min(line.len() - 1);
        let last = next.saturating_sub(1);
        line[last].lerp(line[next], (length - lengths[last]) / (lengths[next] - lengths[last]).max(1e-12))
    };
    shares.map(at).collect()
}

fn shares() -> impl Iterator<Item = f32> {
    (0..SAMPLES_PER_SEGMENT).map(|sample| sample as f32 / SAMPLES_PER_SEGMENT as f32)
}

/// The places along a shape in one picture. Without `edges`, scissors run straight and nothing snaps.
pub fn trace(
    style: &Style,
    side: Side,
    controls: &[Vec2],
    edges: Option<&EdgeMap>,
    progress: Progress,
) -> Result<Vec<Vec2>> {
    let count = controls.len();
    if !style.is_line() || count < 2 {
        return Ok(controls.to_vec());
    }
    let closed = style.closes(count);
    let control = |index: usize| controls[if closed { (index + count - 1) % count } else { index.clamp(1, count) - 1 }];
    let (mut line, mut clamped) = (Vec::new(), Vec::new());
    for segment in 0..count - usize::from(!closed) {
        let around @ [_, start, end, _] = [0, 1, 2, 3].map(|offset| control(segment + offset));
        clamped.push(line.len());
        match (style.course, edges) {
            (Course::Scissors, Some(edges)) => {
                progress.report(segment as f32 / count as f32)?;
                let cut = edges::scissors(edges, start, end);
                let keeps_detail = style.kind != ShapeKind::Curve && cut.len() > SAMPLES_PER_SEGMENT;
                line.extend(if keeps_detail { cut[..cut.len() - 1].to_vec() } else { resampled(&cut, shares()) });
            }
            (Course::Spline, _) => line.extend(shares().map(|t| spline(around, t))),
            _ => line.extend(shares().map(|t| start.lerp(end, t))),
        }
    }
    if !closed {
        clamped.push(line.len());
        line.push(controls[count - 1]);
    }
    let Some(edges) = edges.filter(|_| side.is_among(style.snap)) else { return Ok(line) };
    let is_clamped = |index: usize| style.clamp && clamped.binary_search(&index).is_ok();
    Ok(edges::snake(edges, &line, &(0..line.len()).map(is_clamped).collect::<Vec<bool>>(), closed))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn traced(words: &str, controls: &[Vec2]) -> Vec<Vec2> {
        trace(&Style::from_words(words.split(' ')).unwrap(), Side::From, controls, None, Progress::none()).unwrap()
    }

    #[test]
    fn every_line_passes_through_its_control_points_at_whole_segments() {
        let controls = [Vec2::ZERO, Vec2::new(0.01, 0.0), Vec2::new(0.5, 0.4), Vec2::new(0.2, 0.9)];
        for (words, length) in
            [("curve", 61), ("curve path=spline", 61), ("curve closed=on path=spline", 80), ("ignore", 80)]
        {
            let line = traced(words, &controls);
            assert_eq!(line.len(), length, "{words}");
            assert!(line.iter().step_by(SAMPLES_PER_SEGMENT).eq(&controls), "{words}");
        }
    }

    #[test]
    fn sides_with_different_points_go_together_by_length_whichever_way_a_loop_was_drawn() {
        let square = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
        let backward = [Vec2::ZERO, 0.1 * Vec2::Y, 0.3 * Vec2::Y, Vec2::Y, Vec2::ONE, Vec2::X];
        let (line, uneven) = ([Vec2::ZERO, Vec2::X], [Vec2::ZERO, 0.1 * Vec2::X, Vec2::X]);
        for (words, from, to) in
            [("curve paired=off closed=on", &square[..], &backward[..]), ("curve paired=off", &line, &uneven)]
        {
            let places = GuidePair { from: traced(words, from), to: traced(words, to) };
            let outline = Outline::new(Style::from_words(words.split(' ')).unwrap(), places);
            assert_eq!(outline.pairs().count(), traced(words, to).len());
            assert!(outline.pairs().all(|pair| pair.from.0.distance(pair.to.0) < 1e-5), "{words}");
        }
    }

    #[test]
    fn a_closed_spline_through_eight_points_of_a_circle_is_round() {
        let controls: Vec<Vec2> =
            (0..8).map(|index| Vec2::from_angle(index as f32 * std::f32::consts::FRAC_PI_4)).collect();
        let flattest = |words: &str| traced(words, &controls).iter().map(|place| place.length()).fold(1.0, f32::min);
        assert!(flattest("curve closed=on path=spline") > 0.99 && flattest("curve closed=on") < 0.93);
    }
}
