//! Control points and keyframes that follow a figure.

use glam::{DVec2, Vec2};

use super::figure::{FigurePose, ImportedFigure};
use crate::guide::{Side, trace};
use crate::progress::Progress;
use crate::settings::{Course, ShapeKind, Style};
use crate::setup::{Keyframe, Keys};

/// In pixels. Between the artist's keys, a frame gets one if the place would otherwise be this far off.
const KEY_TOLERANCE: f64 = 0.1;
/// Of a figure's keyframes, the line is fitted at so many.
const MOST_POSES: usize = 12;
/// A stretch is compared at so many places, since a sharp turn can be short.
const STEPS: i32 = 24;
const MOST_HALVINGS: usize = 8;
/// In pixels, from the picture's corner.
const FARTHEST: f64 = 1e6;

/// Where a line's control points lie, in segments along the figures that it follows, and how it runs between them.
pub struct LineFit {
    pub course: Course,
    pub stops: Vec<f64>,
}

pub fn distance_to_line(place: Vec2, line: impl Iterator<Item = [Vec2; 2]>) -> f32 {
    let distance = |[start, end]: [Vec2; 2]| {
        let share = (place - start).dot(end - start) / start.distance_squared(end).max(1e-12);
        place.distance(start.lerp(end, share.clamp(0.0, 1.0)))
    };
    line.map(distance).fold(f32::INFINITY, f32::min)
}

impl LineFit {
    /// Halves each stretch that strays from any of the poses, until none does or there are `most` stops.
    fn refined(course: Course, figure: &ImportedFigure, poses: &[FigurePose], tolerance: f64, most: usize) -> Self {
        let style = Style { course, closed: figure.is_closed, ..Style::of(ShapeKind::Curve) };
        // Two points would not close.
        let parts = if figure.is_closed && figure.vertices() < 3 { 2 } else { 1 };
        let mut stops: Vec<f64> = (0..=figure.segments() * parts).map(|stop| stop as f64 / parts as f64).collect();
        let own = |stops: &[f64]| stops.len() - usize::from(figure.is_closed);
        for _ in 0..MOST_HALVINGS {
            let mut strays = vec![false; stops.len() - 1];
            for pose in poses {
                let controls: Vec<Vec2> = stops[..own(&stops)].iter().map(|stop| pose.at(*stop).as_vec2()).collect();
                let line = trace(&style, Side::From, &controls, None, Progress::none()).unwrap_or_default();
                let samples = line.len() / strays.len();
                for (index, strays) in strays.iter_mut().enumerate().filter(|(_, strays)| !**strays) {
                    let pieces =
                        (index * samples..(index + 1) * samples).map(|at| [line[at], line[(at + 1) % line.len()]]);
                    let between = |step: i32| {
                        stops[index] + (stops[index + 1] - stops[index]) * f64::from(step) / f64::from(STEPS)
                    };
                    let miss = |step| distance_to_line(pose.at(between(step)).as_vec2(), pieces.clone());
                    *strays = (1..STEPS).any(|step| f64::from(miss(step)) > 0.9 * tolerance);
                }
            }
            let middles = stops.windows(2).zip(strays).filter(|(_, strays)| *strays);
            let middles: Vec<f64> = middles.map(|(ends, _)| ends[0].midpoint(ends[1])).collect();
            if middles.is_empty() || stops.len() > most {
                break;
            }
            stops.extend(middles);
            stops.sort_by(f64::total_cmp);
        }
        stops.truncate(own(&stops));
        Self { course, stops }
    }

    /// One for figures that have as many vertices. It keeps each of theirs, and stays within `tolerance` pixels.
    pub fn new(figures: &[&ImportedFigure], course: Option<Course>, tolerance: f64) -> Self {
        if figures[0].is_point() {
            return Self { course: Course::Straight, stops: vec![0.0] };
        }
        let poses_of = |figure: &&ImportedFigure| {
            let frames = figure.key_frames();
            let count = frames.len().clamp(1, MOST_POSES);
            let frame = |index: usize| frames.get(index * frames.len().saturating_sub(1) / (count - 1).max(1));
            (0..count).map(|index| figure.pose(frame(index).copied().unwrap_or_default())).collect::<Vec<FigurePose>>()
        };
        let poses: Vec<FigurePose> = figures.iter().flat_map(poses_of).collect();
        let refined = |course, most| Self::refined(course, figures[0], &poses, tolerance, most);
        let first = refined(course.unwrap_or(Course::Spline), crate::guide::MOST_POINTS);
        let straight = course.is_none().then(|| refined(Course::Straight, first.stops.len() + 1));
        straight.filter(|straight| straight.stops.len() <= first.stops.len()).unwrap_or(first)
    }

    /// Each control point's keys. None if one of them is not a place.
    pub fn places(&self, figure: &ImportedFigure) -> Option<Vec<Keys<DVec2>>> {
        let own = figure.key_frames();
        let [first, last] = [own.first(), own.last()].map(|frame| frame.copied().unwrap_or_default());
        let mut frames: Vec<f64> = (first.ceil() as i64..=last.floor() as i64).map(|frame| frame as f64).collect();
        frames.extend(&own);
        frames.sort_by(f64::total_cmp);
        frames.dedup();
        let mut paths = vec![Vec::with_capacity(frames.len()); self.stops.len()];
        for frame in frames {
            let pose = figure.pose(frame);
            for (path, stop) in paths.iter_mut().zip(&self.stops) {
                let place = Some(pose.at(*stop)).filter(|place| place.abs().cmplt(DVec2::splat(FARTHEST)).all())?;
                path.push(Keyframe { frame, value: (place * 1e3).round() / 1e3, tracked: false });
            }
        }
        Some(paths.iter().map(|path| thinned(path, &own)).collect())
    }
}

/// The keys at the `own` frames, and those between them that a straight run would miss.
fn thinned(path: &[Keyframe<DVec2>], own: &[f64]) -> Keys<DVec2> {
    if path.iter().all(|key| key.value == path[0].value) {
        return Keys::Still(path[0].value);
    }
    let is_own = |index: &usize| own.binary_search_by(|frame| frame.total_cmp(&path[*index].frame)).is_ok();
    let mut kept: Vec<usize> = (0..path.len()).filter(is_own).collect();
    let mut runs: Vec<[usize; 2]> = kept.windows(2).map(|ends| [ends[0], ends[1]]).collect();
    while let Some([first, last]) = runs.pop() {
        let straight = Keys::Moving(vec![path[first], path[last]]);
        let misses = (first + 1..last).map(|index| (index, straight.at(path[index].frame).distance(path[index].value)));
        let worst = misses.max_by(|own, other| own.1.total_cmp(&other.1));
        if let Some((index, _)) = worst.filter(|(_, miss)| *miss > KEY_TOLERANCE) {
            kept.push(index);
            runs.extend([[first, index], [index, last]]);
        }
    }
    kept.sort_unstable();
    Keys::Moving(kept.into_iter().map(|index| path[index]).collect())
}
