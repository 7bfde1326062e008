//! Morphs of moving footage.

use std::ffi::c_void;
use std::ops::RangeInclusive;

use super::arguments::{self, HalfwayProgress, null, versioned};
use super::clip::{HalfwayClip, Masked};
use super::engine::HalfwayEngine;
use super::feed::{self, Feed};
use super::picture::HalfwayPicture;
use super::setup::HalfwaySetup;
use super::status::{HalfwayStatus, answer};
use crate::error::Result;
use crate::guide::Side;
use crate::morph::{Engine, Footage, Matte, Morph, Need, Playback, Source, Visit};
use crate::picture::{Canvas, Picture};
use crate::progress::Progress;

/// One frame of a morph between two clips. Zero it first.
#[repr(C)]
pub struct HalfwayFootageFrame {
    /// Set it to `sizeof(HalfwayFootageFrame)`.
    pub struct_size: usize,
    /// The clip at alpha 0.
    pub from: *const HalfwayClip,
    /// The clip at alpha 1.
    pub to: *const HalfwayClip,
    /// Both clips are scaled onto its size. No fetch function may use its pixels.
    pub output: *const HalfwayPicture,
    /// May be null.
    pub progress: HalfwayProgress,
    /// Passed to `progress`.
    pub user_data: *mut c_void,
}

struct CallerClips<'a> {
    clips: [&'a HalfwayClip; 2],
    setup: &'a HalfwaySetup,
    canvas: Canvas,
}

impl CallerClips<'_> {
    fn feeds(&self, frame: f64) -> [Feed<'_>; 2] {
        let settings = self.setup.setup.settings_at(frame);
        Side::BOTH.map(|side| Feed::Clip(self.clips[side as usize], settings.held_at(side == Side::To)))
    }

    /// A frame's own mask takes the place of the setup's.
    fn morph<'m>(&'m self, pictures: Vec<Masked<Source<'m>>>, frame: f64) -> Morph<'m> {
        let mut morph = Morph::on_canvas(self.canvas, [0, 1].map(|side| pictures[side].picture.clone()));
        self.setup.direct_at(&mut morph, frame);
        for (side, Masked { mask, .. }) in Side::BOTH.into_iter().zip(pictures) {
            let matte = &mut morph.mattes[Matte::mask(side) as usize];
            *matte = mask.or(matte.take());
        }
        morph
    }

    fn render(&self, engine: &Engine, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let (frame, playback) =
            (self.setup.frame, Playback::new(engine, self, &self.setup.setup.followed_keys(), None));
        feed::with_pixels(&self.feeds(frame), frame, &mut |pictures| {
            let mut morph = self.morph(pictures, frame);
            if morph.unwarped_input().is_none() {
                playback.direct(&mut morph, frame, Need::Picture, progress.part(0.0..0.5))?;
            }
            engine.render(&morph, output, progress.part(0.5..1.0))
        })
    }
}

impl Footage for CallerClips<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        let frame = self.setup.frame;
        feed::shared_frames(&self.feeds(frame)).unwrap_or(frame..=frame)
    }

    fn visit(&self, frame: f64, visit: Visit) -> Result<bool> {
        feed::visit(&self.feeds(frame), frame, &mut |pictures| visit(self.morph(pictures, frame), None))
    }
}

/// Renders the frame that `halfway_setup_set_frame` has chosen. The match is solved once in `solveEvery` frames and
/// carried between, so it does not shimmer, and a frame has the same pixels in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_render_footage(
    engine: Option<&HalfwayEngine>,
    setup: Option<&HalfwaySetup>,
    frame: *const HalfwayFootageFrame,
) -> HalfwayStatus {
    answer(|| {
        let (engine, setup) = (engine.ok_or_else(|| null("engine"))?, setup.ok_or_else(|| null("setup"))?);
        // SAFETY: the header asks for these structs, for live clips, and for the output's pixels as it describes them.
        unsafe {
            let frame = versioned(frame, "frame")?;
            let clips =
                [frame.from.as_ref().ok_or_else(|| null("from"))?, frame.to.as_ref().ok_or_else(|| null("to"))?];
            versioned(frame.output, "output")?.fill(|output| {
                let clips = CallerClips { clips, setup, canvas: Canvas::square_pixels(output.size()) };
                arguments::with_progress(frame.progress, frame.user_data, |progress| {
                    clips.render(&engine.0, output, progress)
                })
            })
        }
    })
}
