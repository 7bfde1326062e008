//! Which frames a command makes, and α in each.

use std::ops::RangeInclusive;

use clap::ArgMatches;

use super::arguments::MAX_FRAMES;
use super::clip::Numbering;
use crate::error::{Error, Result};

fn asked(matches: &ArgMatches) -> Option<RangeInclusive<i64>> {
    matches.try_get_one("frames").ok().flatten().cloned()
}

/// The number of the shot's first frame, if `--frames` says it.
pub fn first_frame(matches: &ArgMatches) -> Option<i64> {
    asked(matches).map(|frames| *frames.start())
}

/// The frames that `--range` picks.
#[derive(Clone)]
pub struct Picked {
    pub frames: RangeInclusive<i64>,
    /// From a frame to the number in its result's name. A range in the files' own numbers names results by those.
    pub offset: i64,
}

impl Picked {
    /// From `all`, or from the one frame of a still. A number that is none of those may be a clip's own.
    pub fn new(matches: &ArgMatches, all: Option<RangeInclusive<i64>>, clips: &[Numbering]) -> Result<Self> {
        let all = all.unwrap_or(1..=1);
        let (start, end) =
            matches.try_get_one::<RangeInclusive<i64>>("range").ok().flatten().unwrap_or(&all).clone().into_inner();
        let by_shot = Numbering { numbers: all.clone(), offset: 0 };
        let numberings = || [&by_shot].into_iter().chain(clips);
        let frame = |own: &Numbering, number: i64| own.frame_of(number).filter(|frame| all.contains(frame));
        let alike = numberings()
            .find_map(|own| Some(Self { frames: frame(own, start)?..=frame(own, end)?, offset: own.offset }));
        let [first, last] = [start, end].map(|number| numberings().find_map(|own| frame(own, number)));
        let picked = alike.or(first.zip(last).map(|(first, last)| Self { frames: first..=last, offset: 0 }));
        picked.filter(|own| !own.frames.is_empty()).ok_or_else(|| {
            let (first, last) = (all.start(), all.end());
            Error::Invalid(format!("--range {start}-{end} is not a rising range within frames {first} to {last}"))
        })
    }
}

pub struct Timeline {
    /// The frames of the animation. None for a still.
    pub frames: Option<RangeInclusive<i64>>,
    /// The frames that all live clips have. None if there is none.
    pub footage: Option<RangeInclusive<i64>>,
    /// A still's frame, or the first.
    pub frame: f64,
    /// Of every clip, the live ones first.
    pub clips: Vec<Numbering>,
    /// False if --alpha holds it still.
    pub runs_alpha: bool,
    overshoot: f64,
    looped: bool,
}

impl Timeline {
    /// The shot starts at `first`, and its live clips have `length` frames from there. If they are written to frames or
    /// a movie, they run for as long as they last, unless --frames says less.
    pub fn new(
        matches: &ArgMatches,
        first: i64,
        length: Option<i64>,
        clips: Vec<Numbering>,
        is_animation: bool,
    ) -> Result<Self> {
        if let Some(length) = length.filter(|length| *length > MAX_FRAMES.into() && asked(matches).is_none()) {
            let fault = format!("the numbers of a sequence span {length} frames, and the limit is {MAX_FRAMES}");
            return Err(Error::Invalid(format!("{fault}: move any stray file away, or give --frames")));
        }
        let footage = length.map(|length| first..=first + length - 1);
        // A number that only a file has means that file.
        let named = |number: i64| {
            let footage = footage.as_ref().filter(|own| !own.contains(&number))?;
            clips.iter().filter_map(|own| own.frame_of(number)).find(|frame| footage.contains(frame))
        };
        let last = asked(matches).map(|frames| named(*frames.end()).unwrap_or(*frames.end()));
        let count = last.map_or(0, |last| last - first + 1);
        if let Some(length) = length.filter(|length| count > *length) {
            let advice = "ask for fewer, or hold it with --hold-from or --hold-to";
            return Err(Error::Invalid(format!("--frames needs {count}, but a sequence has only {length}: {advice}")));
        }
        let frame = matches.try_get_one("frame").ok().flatten().copied().unwrap_or(first as f64);
        Ok(Self {
            frames: last.map(|last| first..=last).or(footage.clone().filter(|_| is_animation)),
            frame: named(frame.round() as i64).map_or(frame, |whole| whole as f64 + (frame - frame.round())),
            footage,
            clips,
            runs_alpha: !matches.contains_id("alpha"),
            overshoot: matches.try_get_one("overshoot").ok().flatten().copied().unwrap_or(0.0),
            looped: matches.try_get_one("loop").ok().flatten() == Some(&true),
        })
    }

    pub fn picked(&self, matches: &ArgMatches) -> Result<Picked> {
        Picked::new(matches, self.frames.clone(), &self.clips)
    }

    /// The frame that an output with this number shows.
    pub fn frame_of(&self, number: i64) -> f64 {
        self.frames.as_ref().map_or(self.frame, |_| number as f64)
    }

    pub fn alpha(&self, frame: f64) -> Option<f64> {
        let (first, last) = self.frames.clone().filter(|_| self.runs_alpha)?.into_inner();
        let (index, count) = (frame - first as f64, (last - first + 1) as f64);
        // A loop eases into each turn, where an even pace would jerk.
        let looped = 0.5 - 0.5 * (std::f64::consts::TAU * index / count).cos();
        let share = if self.looped {
            looped
        } else {
            (index / (count - 1.0).max(1.0)).clamp(0.0, if count > 1.0 { 1.0 } else { 0.0 })
        };
        Some(share * (1.0 + 2.0 * self.overshoot) - self.overshoot)
    }
}
