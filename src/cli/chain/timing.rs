//! What a chain shows at each of its frames, which count from 1.

use std::ops::RangeInclusive;

use crate::cli::arguments::MAX_FRAMES;
use crate::cli::clip::Clip;
use crate::cli::list::ListedPicture;
use crate::cli::output::Cue;
use crate::cli::scene::FrameOf;
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::Matte;
use crate::picture::Ratio;
use crate::setup::Setup;

/// A picture or a clip in its turn.
pub struct Turn {
    pub member: ListedPicture,
    /// The chain's frame at which it first shows, and its own frame there.
    pub entry: i64,
    pub in_point: i64,
    /// The chain's rate, if a movie keeps its own speed. Otherwise it goes a frame for a frame.
    pub rate: Option<Ratio>,
}

/// The morph from one turn into the next.
pub struct Link {
    /// From the frame at which α is 0 to the one at which it is 1. That one is the next morph's.
    pub frames: RangeInclusive<i64>,
    /// Its frames count from 1 at the morph's start.
    pub setup: Setup,
    pub mattes: Vec<(Matte, Clip)>,
}

pub struct Schedule {
    pub turns: Vec<Turn>,
    /// A loop has as many as there are turns.
    pub links: Vec<Link>,
    pub count: i64,
}

impl Turn {
    /// On a movie's clock, so many frames after its entry.
    fn time(&self, elapsed: i64) -> Option<f64> {
        let clock = &self.member.length().and(self.member.clip.movie())?.clock;
        Some(clock.time(self.in_point as usize - 1) + elapsed as f64 / self.rate.unwrap_or(clock.rate).value())
    }

    /// Its own frame, which it may not have.
    pub fn frame_after(&self, elapsed: i64) -> i64 {
        let movie = self.member.clip.movie().zip(self.time(elapsed));
        movie.map_or(self.in_point + elapsed, |(movie, time)| movie.clock.frame_at(time) + 1)
    }

    /// For how many frames it plays, up to the most that a chain has. None if it stands still.
    pub fn lasts(&self) -> Option<i64> {
        let length = self.member.length()?;
        Some((0..i64::from(MAX_FRAMES)).take_while(|elapsed| self.frame_after(*elapsed) <= length).count() as i64)
    }
}

impl Link {
    pub fn alpha(&self, frame: f64) -> f64 {
        let (start, end) = self.frames.clone().into_inner();
        ((frame - start as f64) / (end - start).max(1) as f64).clamp(0.0, 1.0)
    }
}

impl Schedule {
    pub fn new(turns: Vec<Turn>, links: Vec<Link>, count: i64) -> Result<Self> {
        if count > MAX_FRAMES.into() {
            return Err(Error::Invalid(format!("the chain has {count} frames, and may have {MAX_FRAMES}")));
        }
        Ok(Self { turns, links, count })
    }

    /// The morph that a frame belongs to, or waits for.
    pub fn link_at(&self, frame: i64) -> usize {
        self.links.partition_point(|link| *link.frames.end() <= frame).min(self.links.len() - 1)
    }

    /// One side of a morph. Beyond its ends a clip stands still. A loop comes back to the first clip's in-point.
    pub fn shown(&self, link: usize, side: Side, frame: f64) -> FrameOf<'_> {
        let (turn, entry) =
            self.turns.get(link + side as usize).map_or((&self.turns[0], self.count + 1), |own| (own, own.entry));
        let elapsed = (frame.round() as i64 - entry).min(if entry > self.count { 0 } else { i64::MAX });
        turn.member.at(turn.frame_after(elapsed) as f64)
    }

    /// Each movie is heard for as long as it plays and shows.
    pub fn cues(&self) -> Vec<Cue<'_>> {
        let returning =
            (self.links.len() == self.turns.len()).then(|| (self.turns.len(), &self.turns[0], self.count + 1));
        let turns = self.turns.iter().enumerate().map(|(index, own)| (index, own, own.entry)).chain(returning);
        turns
            .filter_map(|(index, turn, entry)| {
                let [coming, going] = [index.checked_sub(1), Some(index)].map(|own| self.links.get(own?));
                let first = coming.map_or(1, |own| *own.frames.start());
                let first = (first..=entry).find(|frame| turn.frame_after(frame - entry) >= 1)?;
                let last = going.map_or(self.count, |own| own.frames.end() - 1).min(entry + turn.lasts()? - 1);
                let alpha = |link: &Link, frame: i64| link.alpha(frame as f64);
                let share = move |frame: i64| {
                    coming.map_or(1.0, |own| alpha(own, frame)) * (1.0 - going.map_or(0.0, |own| alpha(own, frame)))
                };
                let time = Box::new(move |frame: i64| turn.time(frame - entry).unwrap_or_default());
                Some(Cue { movie: turn.member.clip.movie()?, frames: first..=last, time, share: Box::new(share) })
            })
            .collect()
    }
}
