//! The frames at which footage is matched.

use std::ops::RangeInclusive;

use crate::settings::{Settings, Warp};

/// Stands for the end of footage whose length is not known.
pub const ENDLESS: f64 = 1e7;

/// Why a frame is matched on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alone {
    /// Neither input changes.
    Still,
    /// Its match is carried to the frames around it.
    Anchor,
    /// The controls make each frame an anchor.
    EveryFrame,
    /// The other warps are as steady as their guides, and a cut's flow has more detail than carrying would keep.
    Method,
    /// Flat artwork is paired by its outlines, and has no field to carry.
    Ink,
    /// The frames beside it cannot be had.
    NoNeighbours,
    /// They have another size or other layers.
    UnlikeNeighbours,
    /// It is a flash, or stands between two cuts.
    Break,
}

/// The nearest anchors before and after a frame, which may be one itself. At an end of the footage, that end.
pub fn anchors_beside(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> [f64; 2] {
    let (spacing, count) = (settings.solve_every.round(), (frame - 1.0) / settings.solve_every.round());
    let [before, after] = [count.ceil() - 1.0, count.floor() + 1.0].map(|count| count * spacing + 1.0);
    [before.max(*frames.start()), after.min(*frames.end())]
}

pub fn is_anchor(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> bool {
    (frame - 1.0) % settings.solve_every.round() == 0.0 || frame <= *frames.start() || frame >= *frames.end()
}

/// The first and the last frame that a solid subject may need: each anchor's set borrows from the next.
pub fn reach_of_subject(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> [f64; 2] {
    let near = anchors_beside(frame, frames, settings);
    if is_anchor(frame, frames, settings) {
        near
    } else {
        [0, 1].map(|end| anchors_beside(near[end], frames, settings)[end])
    }
}

/// The anchors before and after a frame whose match is carried.
pub fn anchors_around(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> Result<[f64; 2], Alone> {
    if settings.warp != Warp::Halfway || settings.is_cut() || !settings.needs_match() {
        Err(Alone::Method)
    } else if !is_anchor(frame, frames, settings) {
        Ok(anchors_beside(frame, frames, settings))
    } else {
        Err(if settings.solve_every.round() == 1.0 { Alone::EveryFrame } else { Alone::Anchor })
    }
}

/// The first and the last frame, if they are known.
pub fn ends_of(frames: &RangeInclusive<f64>) -> Option<[f64; 2]> {
    Some([*frames.start(), *frames.end()]).filter(|ends| ends.iter().all(|end| end.abs() < ENDLESS))
}

/// The frames from one to another: the whole ones between, and both ends.
pub fn way(start: f64, end: f64) -> Vec<f64> {
    let (low, high) = (start.min(end), start.max(end));
    let between = (low.floor() as i64 + 1..high.ceil() as i64).map(|frame| frame as f64);
    let mut frames: Vec<f64> = [low].into_iter().chain(between).chain([high]).collect();
    frames.sort_by(|first, second| (first - start).abs().total_cmp(&(second - start).abs()));
    frames
}
