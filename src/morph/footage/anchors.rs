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
    /// Its subject is cut out, and mattes are not carried from frame to frame.
    Subject,
    /// The frames beside it cannot be had.
    NoNeighbours,
    /// They have another size or other layers.
    UnlikeNeighbours,
    /// It is a flash, or stands between two cuts.
    Break,
}

/// The anchors before and after a frame.
pub fn anchors_around(frame: f64, frames: &RangeInclusive<f64>, settings: &Settings) -> Result<[f64; 2], Alone> {
    let spacing = settings.solve_every.round();
    let before = ((frame - 1.0) / spacing).floor() * spacing + 1.0;
    let anchors = [before.max(*frames.start()), (before + spacing).min(*frames.end())];
    if settings.warp != Warp::Halfway || settings.is_cut() || !settings.needs_match() {
        Err(Alone::Method)
    } else if settings.insists_on_subject() {
        Err(Alone::Subject)
    } else if anchors[0] < frame && frame < anchors[1] {
        Ok(anchors)
    } else {
        Err(if spacing == 1.0 { Alone::EveryFrame } else { Alone::Anchor })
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
