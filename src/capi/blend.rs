//! Blends of many pictures.

use std::ffi::c_void;
use std::ops::RangeInclusive;

use glam::UVec2;

use super::arguments::{self, HalfwayProgress, null, versioned};
use super::blend_input::{HalfwayBlendInput, InputExtras};
use super::clip::Masked;
use super::engine::HalfwayEngine;
use super::feed::{self, Feed};
use super::picture::HalfwayPicture;
use super::setup::HalfwaySetup;
use super::status::{HalfwayStatus, answer};
use crate::error::{Error, Result};
use crate::morph::blend::{self, Blend, BlendFootage, BlendPlayback, MOST_PICTURES, VisitBlend};
use crate::morph::{Engine, Matte, Source};
use crate::picture::{Canvas, Picture};
use crate::progress::Progress;
use crate::settings::Settings;

/// One frame of a blend. Zero it first.
#[repr(C)]
pub struct HalfwayBlendFrame {
    /// Set it to `sizeof(HalfwayBlendFrame)`.
    pub struct_size: usize,
    /// A pointer to each input.
    pub inputs: *const *const HalfwayBlendInput,
    /// From 1 to 8.
    pub input_count: usize,
    /// All inputs are scaled onto its size. It may not overlap them.
    pub output: *const HalfwayPicture,
    /// May be null.
    pub progress: HalfwayProgress,
    /// Passed to `progress`.
    pub user_data: *mut c_void,
}

struct CallerInputs<'a> {
    feeds: Vec<Feed<'a>>,
    parts: Vec<InputExtras<'a>>,
    setup: &'a HalfwaySetup,
    canvas: Canvas,
}

impl CallerInputs<'_> {
    fn blend<'b>(&self, pictures: Vec<Masked<Source<'b>>>, frame: f64) -> Blend<'b> {
        let (all, mut settings) = (self.setup.setup.settings_at(frame), Settings::default());
        blend::controls().for_each(|control| control.set(&mut settings, control.get(&all)));
        let inputs = self.parts.iter().zip(pictures).map(|(part, picture)| part.input_at(frame, picture));
        Blend::new(self.canvas, inputs.collect(), settings)
    }

    fn render(&self, engine: &Engine, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let (frame, moves) = (self.setup.frame, feed::shared_frames(&self.feeds).is_some());
        let split = if moves { 0.5 } else { 0.0 };
        feed::with_pixels(&self.feeds, frame, &mut |pictures| {
            let mut blend = self.blend(pictures, frame);
            blend.mask = self.setup.matte(Matte::Effect).map(|mask| Source::new(mask.view(), None));
            let playback = BlendPlayback::new(engine, self, self.parts.iter().map(InputExtras::keys).collect(), None);
            playback.direct(&mut blend, frame, progress.part(0.0..split))?;
            blend.render(engine, UVec2::ZERO, output, progress.part(split..1.0))
        })
    }
}

impl BlendFootage for CallerInputs<'_> {
    fn frames(&self) -> RangeInclusive<f64> {
        feed::shared_frames(&self.feeds).unwrap_or(self.setup.frame..=self.setup.frame)
    }

    fn visit(&self, frame: f64, visit: VisitBlend) -> Result<bool> {
        feed::visit(&self.feeds, frame, &mut |pictures| visit(self.blend(pictures, frame)))
    }
}

/// Blends pictures by weights for shape and for colour. Changing those never matches again. Of the setup it takes the
/// controls that docs/reference/blend.md lists, the "effectMask", and the frame for any clips, whose match is carried as in
/// `halfway_render_footage`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_render_blend(
    engine: Option<&HalfwayEngine>,
    setup: Option<&HalfwaySetup>,
    frame: *const HalfwayBlendFrame,
) -> HalfwayStatus {
    answer(|| {
        let (engine, setup) = (engine.ok_or_else(|| null("engine"))?, setup.ok_or_else(|| null("setup"))?);
        if !setup.setup.shapes.is_empty() {
            return Err(Error::Invalid(
                "the setup has shapes, but a blend takes its points from its inputs".to_owned(),
            ));
        }
        // SAFETY: the header asks for these structs, and for what they point at to stay unchanged during the call. The
        // output is borrowed for writing only once it is known not to overlap an input.
        unsafe {
            let frame = versioned(frame, "frame")?;
            let (output, count) = (versioned(frame.output, "output")?, frame.input_count);
            if !(1..=MOST_PICTURES).contains(&count) {
                return Err(Error::Invalid(format!("a blend takes 1 to {MOST_PICTURES} inputs, not {count}")));
            }
            let pointers = (!frame.inputs.is_null()).then(|| std::slice::from_raw_parts(frame.inputs, count));
            let read = |(input, number): (&*const HalfwayBlendInput, usize)| {
                let input = versioned(*input, "it").and_then(|input| input.read(&output));
                input.map_err(|error| Error::Invalid(format!("input {number}: {error}")))
            };
            output.bytes()?;
            let (feeds, parts) =
                pointers.ok_or_else(|| null("inputs"))?.iter().zip(1..).map(read).collect::<Result<_>>()?;
            output.fill(|output| {
                let inputs = CallerInputs { feeds, parts, setup, canvas: Canvas::square_pixels(output.size()) };
                arguments::with_progress(frame.progress, frame.user_data, |progress| {
                    inputs.render(&engine.0, output, progress)
                })
            })
        }
    })
}
