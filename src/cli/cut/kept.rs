//! The frames that `--remove` leaves.

use std::ops::RangeInclusive;

use clap::ArgMatches;

use crate::cli::movie::Movie;
use crate::cli::output::{Cue, Edit};
use crate::error::{Error, Result};

/// The clip's numbers, rising. The result's frames count on from the clip's first.
pub struct Kept {
    first: i64,
    numbers: Vec<i64>,
}

impl Kept {
    /// A range that the files do not have counts from 1.
    pub fn new(matches: &ArgMatches, clip: &RangeInclusive<i64>) -> Result<Self> {
        let ((first, last), mut numbers) = (clip.clone().into_inner(), clip.clone().collect::<Vec<i64>>());
        for stated in matches.get_many::<RangeInclusive<i64>>("remove").into_iter().flatten() {
            let (start, end) = stated.clone().into_inner();
            let readings = [0, first - 1].map(|offset| start + offset..=end + offset);
            let is_within = |own: &RangeInclusive<i64>| !own.is_empty() && first <= *own.start() && *own.end() <= last;
            let fault = || format!("--remove {start}-{end} is not a rising range within frames {first} to {last}");
            let removed = readings.into_iter().find(is_within).ok_or_else(|| Error::Invalid(fault()))?;
            numbers.retain(|number| !removed.contains(number));
        }
        if numbers.is_empty() {
            return Err(Error::Invalid("--remove leaves no frame".to_owned()));
        }
        Ok(Self { first, numbers })
    }

    pub fn frames(&self) -> RangeInclusive<i64> {
        self.first..=self.first + self.numbers.len() as i64 - 1
    }

    /// The clip's frame that one of the result shows.
    pub fn source(&self, frame: i64) -> i64 {
        self.numbers[(frame - self.first) as usize]
    }

    /// The result's first frame that shows this one of the clip, or a later one.
    pub fn result(&self, number: i64) -> i64 {
        self.first + self.numbers.partition_point(|own| *own < number) as i64
    }

    /// The result's first frame after each gap.
    pub fn joins(&self) -> impl Iterator<Item = i64> {
        self.frames().skip(1).filter(|frame| self.source(*frame) > self.source(frame - 1) + 1)
    }

    /// Of the clip, if it is this movie.
    pub fn edit<'a>(&'a self, movie: &'a Movie) -> Edit<'a> {
        let starts: Vec<i64> = [self.first].into_iter().chain(self.joins()).chain([self.frames().end() + 1]).collect();
        let cue = |&[start, next]: &[i64; 2]| Cue {
            movie,
            frames: start..=next - 1,
            time: Box::new(move |frame| movie.clock.time((self.source(start) + frame - start - 1) as usize)),
            share: Box::new(|_| 1.0),
        };
        let shown = Box::new(|frame| self.source(frame) as usize - 1);
        Edit { lead: Some((movie, shown)), cues: starts.array_windows().map(cue).collect(), muted: Vec::new() }
    }
}
