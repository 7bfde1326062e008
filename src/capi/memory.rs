//! Rendering pictures in main memory.

use std::ffi::c_void;

use super::arguments::{self, HalfwayProgress, null, versioned};
use super::engine::HalfwayEngine;
use super::picture::HalfwayPicture;
use super::setup::HalfwaySetup;
use super::status::{HalfwayStatus, answer};
use crate::morph::Morph;

/// One frame to render in main memory. Zero it first.
#[repr(C)]
pub struct HalfwayFrame {
    /// Set it to `sizeof(HalfwayFrame)`.
    pub struct_size: usize,
    /// The picture at alpha 0.
    pub from: *const HalfwayPicture,
    /// The picture at alpha 1.
    pub to: *const HalfwayPicture,
    /// Both inputs are scaled onto its size. It may not overlap them.
    pub output: *const HalfwayPicture,
    /// May be null.
    pub progress: HalfwayProgress,
    /// Passed to `progress`.
    pub user_data: *mut c_void,
}

/// Renders one frame, and returns when it is done. The match is cached by the pictures' content, so a call that
/// changes only alpha does not solve again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_render(
    engine: Option<&HalfwayEngine>,
    setup: Option<&HalfwaySetup>,
    frame: *const HalfwayFrame,
) -> HalfwayStatus {
    answer(|| {
        let (engine, setup) = (engine.ok_or_else(|| null("engine"))?, setup.ok_or_else(|| null("setup"))?);
        // SAFETY: the header asks for these structs, and for pixels as they describe them, unchanged during the call.
        // The output is borrowed for writing only once it is known not to overlap an input.
        unsafe {
            let frame = versioned(frame, "frame")?;
            let [from, to, output] =
                [versioned(frame.from, "from")?, versioned(frame.to, "to")?, versioned(frame.output, "output")?];
            let mut morph = Morph::new(from.beside(&output)?, to.beside(&output)?);
            morph.set_size(output.width, output.height)?;
            setup.direct(&mut morph);
            arguments::with_progress(frame.progress, frame.user_data, |progress| {
                output.fill(|output| engine.0.render(&morph, output, progress))
            })
        }
    })
}
