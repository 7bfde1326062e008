//! Which frames of which clips one frame of a node is made from.

use std::ffi::CStr;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::clips::{self, ClipFrame};
use super::context::Context;
use super::names::{TO_FILE, TO_FRAME, TO_USES_FRAME};
use super::parameters::Parameters;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Side};
use crate::morph::Matte;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Clip, Clips};
use crate::ofx::host::Region;
use crate::settings::{Settings, Table, Value};

#[derive(Clone, PartialEq)]
pub enum SecondPicture {
    Clip,
    File(PathBuf),
    /// The artist has yet to choose one for a filter.
    Unchosen,
}

#[derive(Clone)]
pub struct Wiring {
    /// In their order. A picture from a file is not among them.
    pub pictures: Vec<ClipFrame>,
    pub second: SecondPicture,
    /// Those that are switched on.
    pub mattes: Vec<(Matte, ClipFrame)>,
    /// The pictures' clips that are not held, if the host lends their other frames.
    live: Vec<&'static CStr>,
}

impl Parameters<'_> {
    fn held_at(self, side: Side, time: f64) -> Option<f64> {
        let control = Settings::control(["holdFrom", "holdTo"][side as usize]).ok()?;
        match self.value(control.id, control, time).filter(|_| self.host.has_other_frames)? {
            Ok(Value::Number(frame)) => Some(frame.round()),
            _ => None,
        }
    }

    pub fn wiring(self, time: f64) -> Wiring {
        let (names, second) = (self.context.picture_clips(), SecondPicture::Clip);
        let mut pictures: Vec<ClipFrame> = names.iter().map(|clip| ClipFrame { clip, time }).collect();
        if self.context == Context::Blend {
            return Wiring { pictures, second, mattes: Vec::new(), live: Vec::new() };
        }
        let (held, mut live) = (GuidePair::from_fn(|side| self.held_at(side, time)), Vec::new());
        for (picture, side) in pictures.iter_mut().zip(Side::BOTH) {
            picture.time = held[side].unwrap_or(time);
            live.extend(Some(picture.clip).filter(|_| held[side].is_none() && self.host.has_other_frames));
        }
        let second = if self.context != Context::Filter {
            second
        } else if self.host.has_other_frames && self.is_on(TO_USES_FRAME.id, time) {
            pictures
                .push(ClipFrame { clip: names[0], time: self.params.get(TO_FRAME.id, time).map_or(time, f64::round) });
            second
        } else {
            self.path(TO_FILE, time).map_or(SecondPicture::Unchosen, SecondPicture::File)
        };
        let mattes = self.context.matte_clips().iter().filter(|clip| self.is_on(clip.switch, time));
        let mattes = mattes
            .map(|clip| (clip.matte, ClipFrame { clip: clip.name, time: held[clip.matte.side()].unwrap_or(time) }));
        Wiring { pictures, second, mattes: mattes.collect(), live }
    }
}

impl Wiring {
    pub fn check_chosen(&self) -> Result<()> {
        (self.second != SecondPicture::Unchosen)
            .then_some(())
            .ok_or_else(|| Error::Invalid("choose To File first".to_owned()))
    }

    /// The pictures' and then the mattes'.
    pub fn clip_frames(&self) -> impl Iterator<Item = ClipFrame> {
        self.pictures.iter().copied().chain(self.mattes.iter().map(|(_, frame)| *frame))
    }

    /// What the pictures cover. Without any it is the project, so that the host goes on to render, and shows why.
    pub fn region(&self, clips: Clips) -> Option<Region> {
        let covered = self.pictures.iter().filter_map(|frame| frame.region(clips)).reduce(Region::union);
        covered.or_else(|| clips::project(clips))
    }

    /// The frames that every clip has which may change from frame to frame. None if none may.
    pub fn moving_frames(&self, clips: Clips) -> Option<RangeInclusive<f64>> {
        let range = |clip: Clip| {
            // A host that does not know a clip's length gives none, or a single frame for a still.
            let [first, last] = clip.props.numbers(kOfxImageEffectPropFrameRange).unwrap_or([-1e7, 1e7]);
            (first < last && clip.props.flag(kOfxImageEffectFrameVarying) != Some(false)).then_some(first..=last)
        };
        let ranges = self.live.iter().filter_map(|name| clips.get(name)).filter_map(range);
        ranges.reduce(|own, other| own.start().max(*other.start())..=own.end().min(*other.end()))
    }
}
