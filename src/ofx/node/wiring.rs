//! Which frames of which clips one frame of a node is made from.

use std::ffi::CStr;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::clips::{self, BLEND_MASKS, ClipFrame};
use super::context::Context;
use super::names::{FIT_TO, TO_FILE, TO_FRAME, TO_USES_FRAME};
use super::parameters::Parameters;
use crate::guide::{GuidePair, Side};
use crate::morph::{ENDLESS, Matte};
use crate::ofx::binding::names::*;
use crate::ofx::binding::{HostClip, HostClips};
use crate::ofx::host::{HostFraming, Region};
use crate::picture::MAX_SIDE;
use crate::settings::{Fit, Set, Settings, Subject, Table, Value};

const HOLDS: [&str; 2] = ["holdFrom", "holdTo"];

#[derive(Clone, PartialEq)]
pub enum SecondPicture {
    Clip,
    File(PathBuf),
    /// The first is deformed by its guides.
    Absent,
}

#[derive(Clone)]
pub struct Wiring {
    /// In their order. A picture from a file is not among them.
    pub pictures: Vec<ClipFrame>,
    pub second: SecondPicture,
    /// Those that are switched on. A blend has a mask for each picture, in their order, connected or not.
    pub mattes: Vec<(Matte, ClipFrame)>,
    /// The effect mask's, connected or not.
    pub mask: Option<ClipFrame>,
    /// The pictures' clips that are not held, if the host lends their other frames.
    live: Vec<&'static CStr>,
    /// Whether a clip that has ended, or has yet to start, stands in with its nearest frame.
    pub bridges_gaps: bool,
    pub time: f64,
    /// How To's clip is scaled onto From, if it is.
    fit: Option<Fit>,
    pub flops_to: bool,
    /// Whether the output may have another size than the inputs.
    may_widen: bool,
}

impl Parameters<'_> {
    fn held_at(self, side: Side, time: f64) -> Option<f64> {
        let control = Settings::control(HOLDS[side as usize]).ok()?;
        match self.value(control.id, control, time).filter(|_| self.host.has_other_frames)? {
            Ok(Value::Number(frame)) => Some(frame.round()),
            _ => None,
        }
    }

    /// These controls as the artist has set them, and the rest at their defaults.
    pub(super) fn chosen_settings(self, ids: &[&str], time: f64) -> Settings {
        let mut settings = Settings::default();
        for control in ids.iter().filter_map(|id| Settings::control(id).ok()) {
            self.value(control.id, control, time)
                .into_iter()
                .flatten()
                .for_each(|value| control.set(&mut settings, value));
        }
        settings
    }

    pub(super) fn uses_frame_as_to(self, time: f64) -> bool {
        self.context == Context::Filter && self.host.has_other_frames && self.is_on(TO_USES_FRAME.id, time)
    }

    pub(super) fn second_picture(self, time: f64) -> SecondPicture {
        match self.context {
            Context::Blend => SecondPicture::Clip,
            _ if self.lacks_to_clip || self.chosen_settings(&["warp"], time).is_one_picture() => SecondPicture::Absent,
            Context::Filter if !self.uses_frame_as_to(time) => {
                self.path(TO_FILE, time).map_or(SecondPicture::Absent, SecondPicture::File)
            }
            _ => SecondPicture::Clip,
        }
    }

    /// Holds a side at this frame. A filter's To becomes that frame of its clip.
    pub fn hold_here(self, side: Side, time: f64) {
        let _undo_step = self.undo_step(c"Use current frame");
        if side == Side::To && self.context == Context::Filter {
            self.params.reset(TO_FRAME.id, &time.round());
            self.params.reset(TO_USES_FRAME.id, &true);
        } else {
            self.store(HOLDS[side as usize], &Value::Number(time.round()));
        }
    }

    /// Whether a file that the node reads or writes differs from frame to frame. A host may put the frame's number in a
    /// name by itself, so no `####` may be left to see.
    pub fn files_vary(self, time: f64) -> bool {
        let files =
            |time: f64| (self.wiring(time).second, self.saved_match(time).file_in_use(time), self.landmark_files(time));
        files(time) != files(time + 1.0)
    }

    /// The output's frame, if the view shows both pictures beside each other at full size.
    pub fn spread(self, wiring: &Wiring, clips: HostClips) -> Option<Region> {
        self.chosen_settings(&["view"], wiring.time).view.is_split().then(|| wiring.framing(clips).spread())?
    }

    pub fn wiring(self, time: f64) -> Wiring {
        let (names, second) = (self.context.picture_clips(), self.second_picture(time));
        let mut pictures: Vec<ClipFrame> = names.iter().map(|clip| ClipFrame { clip, time }).collect();
        let mask_at = |time: f64| self.context.mask_clip().map(|clip| ClipFrame { clip, time });
        if self.context == Context::Blend {
            return Wiring {
                pictures,
                second,
                mattes: BLEND_MASKS.map(|clip| (Matte::MaskFrom, ClipFrame { clip, time })).into(),
                mask: mask_at(time),
                live: names.iter().copied().filter(|_| self.host.has_other_frames).collect(),
                bridges_gaps: false,
                time,
                fit: None,
                flops_to: false,
                may_widen: false,
            };
        }
        pictures.truncate(if second == SecondPicture::Absent { 1 } else { 2 });
        let (held, mut live) = (GuidePair::from_fn(|side| self.held_at(side, time)), Vec::new());
        for (picture, side) in pictures.iter_mut().zip(Side::BOTH) {
            picture.time = held[side].unwrap_or(time);
            live.extend(Some(picture.clip).filter(|_| held[side].is_none() && self.host.has_other_frames));
        }
        if second == SecondPicture::Clip && self.uses_frame_as_to(time) {
            let time = self.params.get(TO_FRAME.id, time).map_or(time, f64::round);
            pictures.push(ClipFrame { clip: names[0], time });
        }
        let cuts_out = || self.chosen_settings(&["subject"], time).subject == Subject::On;
        let is_read = |matte: Matte| second != SecondPicture::Absent || (matte == Matte::LayersFrom && cuts_out());
        let mattes =
            self.context.matte_clips().iter().filter(|clip| is_read(clip.matte) && self.is_on(clip.switch, time));
        let mattes = mattes
            .map(|clip| (clip.matte, ClipFrame { clip: clip.name, time: held[clip.matte.side()].unwrap_or(time) }));
        let has_plate = second != SecondPicture::Absent && self.chosen_settings(&["set"], time).set == Set::Plate;
        let plate =
            self.context.plate_clip().filter(|_| has_plate).map(|clip| (Matte::CleanPlate, ClipFrame { clip, time }));
        Wiring {
            pictures,
            mattes: mattes.chain(plate).collect(),
            mask: mask_at(held.from.unwrap_or(time)),
            bridges_gaps: !live.is_empty()
                && second != SecondPicture::Absent
                && self.chosen_settings(&["preset", "warp", "keepMoving"], time).keeps_moving(),
            flops_to: second != SecondPicture::Absent && self.is_on("flopTo", time),
            second,
            live,
            time,
            fit: self.is_on(FIT_TO.id, time).then(|| self.chosen_settings(&["fit"], time).fit),
            may_widen: self.context == Context::General,
        }
    }
}

impl Wiring {
    /// What the match of a blend's inputs with these indices is made from.
    pub fn of_sources(&self, sources: &[usize]) -> Self {
        let (pictures, mattes): (Vec<ClipFrame>, _) =
            sources.iter().map(|source| (self.pictures[*source], self.mattes[*source])).unzip();
        let live = pictures.iter().map(|frame| frame.clip).filter(|clip| self.live.contains(clip)).collect();
        Self { pictures, mattes, live, mask: None, ..self.clone() }
    }

    pub fn has_mask(&self, clips: HostClips) -> bool {
        self.mask.is_some_and(|mask| mask.connected(clips).is_ok())
    }

    /// The pictures', the mattes' and the mask's.
    pub fn clip_frames(&self) -> impl Iterator<Item = ClipFrame> {
        self.pictures.iter().copied().chain(self.mattes.iter().map(|(_, frame)| *frame)).chain(self.mask)
    }

    pub fn framing(&self, clips: HostClips) -> HostFraming {
        let frame = |side: Side| self.pictures.get(side as usize)?.frame(clips);
        let fitting = |fit: Fit| Some(HostFraming::fitting(frame(Side::To)?, frame(Side::From)?, fit));
        let mut framing = self.fit.and_then(fitting).unwrap_or_default();
        framing.flop_axis = frame(Side::From).filter(|_| self.flops_to).map(|own| own.low.x.midpoint(own.high.x));
        // Only a host that tells formats can be given a wider one. Another would crop the second picture away.
        let formats = self.covering(framing).filter(|_| self.may_widen).filter_map(|frame| frame.format(clips));
        framing.cell = formats.reduce(Region::union).filter(|cell| 2.0 * cell.size().x <= MAX_SIDE.into());
        framing
    }

    /// The pictures that make up the canvas.
    fn covering(&self, framing: HostFraming) -> impl Iterator<Item = &ClipFrame> {
        self.pictures.iter().filter(move |frame| !framing.moves(frame.side()))
    }

    /// What the pictures cover. Without any it is the project, so that the host goes on to render, and shows why.
    pub fn region(&self, clips: HostClips) -> Option<Region> {
        let covered = self.covering(self.framing(clips)).filter_map(|frame| frame.region(clips)).reduce(Region::union);
        covered.or_else(|| clips::project(clips))
    }

    /// The frames that every clip has which may change from frame to frame. None if none may.
    pub fn moving_frames(&self, clips: HostClips) -> Option<RangeInclusive<f64>> {
        let range = |clip: HostClip| match clip.props.numbers(kOfxImageEffectPropFrameRange) {
            Some([first, last]) if first < last && (first..=last).contains(&self.time) => first..=last,
            // A still keeps its one frame below an animated effect. And a range that does not hold the frame in hand
            // says nothing of those around it.
            _ => -ENDLESS..=ENDLESS,
        };
        let ranges = self.live.iter().filter_map(|name| clips.get(name)).map(range);
        ranges.reduce(|own, other| own.start().max(*other.start())..=own.end().min(*other.end()))
    }
}
