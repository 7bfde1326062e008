//! The inputs of one render at any frame, whether they are stills or clips.

use std::ops::RangeInclusive;

use super::clip::{HalfwayClip, Masked};
use crate::error::{Error, Result};
use crate::morph::Source;

pub(super) enum Feed<'a> {
    Still(Box<Masked<Source<'a>>>),
    /// With the frame at which it is held, if it is.
    Clip(&'a HalfwayClip, Option<f64>),
}

/// Takes each input's picture.
type VisitAll<'v> = &'v mut dyn FnMut(Vec<Masked<Source>>) -> Result<()>;

/// The frames that all moving inputs have. None if none moves.
pub(super) fn shared_frames(feeds: &[Feed]) -> Option<RangeInclusive<f64>> {
    let ranges = feeds.iter().filter_map(|feed| if let Feed::Clip(clip, None) = feed { clip.frames() } else { None });
    ranges.reduce(|own, other| own.start().max(*other.start())..=own.end().min(*other.end()))
}

/// Returns the index of the first input that lacks the frame, if one does, and then makes no visit.
fn fetch(feeds: &[Feed], frame: f64, visit: VisitAll) -> Result<Option<usize>> {
    let pixels =
        |feed: &Feed| if let Feed::Clip(clip, held) = feed { clip.fetch(held.unwrap_or(frame)) } else { Ok(None) };
    let (pixels, mut sources) = (feeds.iter().map(pixels).collect::<Result<Vec<_>>>()?, Vec::new());
    for (feed, pixels) in feeds.iter().zip(&pixels) {
        let fetched = pixels.as_ref().map(|own| own.map(|picture| Source::new(picture.view(), None)));
        sources.push(match feed {
            Feed::Still(still) => Some(Masked::clone(still)),
            Feed::Clip(clip, held) => clip.note(held.unwrap_or(frame), fetched.as_ref()).map(|()| fetched)?,
        });
    }
    match sources.iter().position(Option::is_none) {
        None => visit(sources.into_iter().flatten().collect()).map(|()| None),
        lacking => Ok(lacking),
    }
}

/// For the frame that is rendered, which needs its pixels.
pub(super) fn with_pixels(feeds: &[Feed], frame: f64, visit: VisitAll) -> Result<()> {
    let fault =
        |index: usize| Error::Invalid(format!("input {} has no picture at the setup's frame, {frame}", index + 1));
    fetch(feeds, frame, visit)?.map(fault).map_or(Ok(()), Err)
}

/// For any other. It is fetched only if it is new, or if a stage wants its pixels. Returns whether it could be had.
pub(super) fn visit(feeds: &[Feed], frame: f64, visit: VisitAll) -> Result<bool> {
    let recalled = feeds.iter().map(|feed| match feed {
        Feed::Still(still) => Some(Some(Masked::clone(still))),
        Feed::Clip(clip, held) => clip.recall(held.unwrap_or(frame)),
    });
    let recalled: Option<Vec<Option<Masked<Source>>>> = recalled.collect();
    match recalled.map(|all| all.into_iter().collect::<Option<Vec<_>>>().map(&mut *visit)) {
        Some(None) => Ok(false),
        None | Some(Some(Err(Error::Invalid(_)))) => fetch(feeds, frame, visit).map(|lacking| lacking.is_none()),
        Some(Some(visited)) => visited.map(|()| true),
    }
}
