//! The pictures and the mattes that the arguments name, and which frame of each the shot shows.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use clap::ArgMatches;

use super::arguments::{self, path};
use super::clip::{Clip, Numbering};
use super::output;
use super::scene::FrameOf;
use super::timeline::{self, Timeline};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::{Engine, Matte};
use crate::picture::file::Still;
use crate::setup::Setup;

pub struct Clips {
    from: Clip,
    /// None in a command that takes one picture.
    to: Option<Clip>,
    pub mattes: Vec<(Matte, Clip)>,
}

impl Clips {
    pub fn open(matches: &ArgMatches, first: i64) -> Result<Self> {
        let matte =
            |matte: Matte| Some(Clip::open(path(matches, matte.id_and_hint().0)?, first).map(|clip| (matte, clip)));
        Ok(Self {
            from: Clip::open(arguments::required::<PathBuf>(matches, "FROM"), first)?,
            to: path(matches, "TO").map(|to| Clip::open(to, first)).transpose()?,
            mattes: Matte::ALL.into_iter().filter_map(matte).collect::<Result<_>>()?,
        })
    }

    pub fn is_one_picture(&self) -> bool {
        self.to.is_none()
    }

    /// With the side that it is held with. A lone picture stands for both.
    pub fn picture(&self, side: Side) -> (&Clip, Side) {
        self.to.as_ref().filter(|_| side == Side::To).map_or((&self.from, Side::From), |to| (to, side))
    }

    /// Each with the side that it is held with.
    pub fn all(&self) -> impl Iterator<Item = (&Clip, Side)> {
        let mattes = self.mattes.iter().map(|(matte, clip)| (clip, matte.side()));
        Side::BOTH.map(|side| self.picture(side)).into_iter().chain(mattes)
    }

    pub fn timeline(&self, matches: &ArgMatches, setup: &Setup, first: i64) -> Result<Timeline> {
        let is_held = |side: Side| setup.settings_at(1.0).held_at(side == Side::To).is_some();
        let live = Side::BOTH.map(|side| self.picture(side)).into_iter().filter(|(_, side)| !is_held(*side));
        let mut clips: Vec<(&Clip, Side)> = self.all().collect();
        clips.sort_by_key(|(_, side)| is_held(*side));
        let numberings = clips.into_iter().filter_map(|(clip, _)| clip.numbering.clone()).collect();
        let is_animation = path(matches, "output").is_some_and(|own| output::is_animation(own));
        Timeline::new(matches, first, live.filter_map(|(clip, _)| clip.length(first)).min(), numberings, is_animation)
    }

    /// Where a flag and the setup's keyframes both go by a clip's own numbers, the whole shot does.
    pub fn renumbered(&mut self, matches: &ArgMatches, setup: &Setup, timeline: Timeline) -> Result<Timeline> {
        let range = matches.try_get_one::<RangeInclusive<i64>>("range").ok().flatten().map(|own| *own.end());
        let stated = range.or(matches.get_one::<f64>("frame").map(|own| own.round() as i64));
        let meets = |[first, last]: [f64; 2], own: &RangeInclusive<i64>| {
            first <= *own.end() as f64 && *own.start() as f64 <= last
        };
        let (Some(number), Some(keys), Some(footage)) = (stated, setup.keyed_span(), &timeline.footage) else {
            return Ok(timeline);
        };
        let is_counted = timeline::first_frame(matches).is_some() || footage.contains(&number) || meets(keys, footage);
        let is_meant = |own: &&Numbering| !is_counted && own.numbers.contains(&number) && meets(keys, &own.numbers);
        let Some(first) = timeline.clips.iter().find(is_meant).map(|own| *own.numbers.start()) else {
            return Ok(timeline);
        };
        let mattes = self.mattes.iter_mut().map(|(_, clip)| clip);
        mattes.chain([&mut self.from]).chain(&mut self.to).for_each(|clip| clip.start_at(first));
        self.timeline(matches, setup, first)
    }

    /// The frame that a clip shows, which is another if its side is held.
    pub fn shown<'a>(&self, (clip, side): (&'a Clip, Side), setup: &Setup, frame: f64) -> FrameOf<'a> {
        let named =
            |held: f64| [self.picture(side).0, clip].into_iter().find_map(|own| own.frame_named(held)).unwrap_or(held);
        (clip, setup.settings_at(frame).held_at(side == Side::To).map_or(frame, named))
    }

    pub fn still(&self, engine: &Engine, side: Side, setup: &Setup, frame: f64) -> Result<(PathBuf, Arc<Still>)> {
        let (clip, frame) = self.shown(self.picture(side), setup, frame);
        Ok((clip.path(frame)?, clip.still(Some(engine), frame)?))
    }
}
