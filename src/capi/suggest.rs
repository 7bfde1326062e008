//! The automatic match as pairs of points.

use super::arguments::{self, null, versioned};
use super::engine::HalfwayEngine;
use super::memory::HalfwayFrame;
use super::setup::HalfwaySetup;
use super::status::{HalfwayStatus, answer};
use crate::guide::Side;
use crate::morph::Morph;

/// Finds up to `capacity` features that the match is sure of and the setup has no pair on, the best first. A dozen are
/// enough to take a face over. It writes from_x, from_y, to_x and to_y of each to `pairs`, as `halfway_setup_add_pair`
/// takes them, and how many it found to `*count`. The frame's `output` gives only the size to match at, and may be
/// null for that of `from`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_suggest_pairs(
    engine: Option<&HalfwayEngine>,
    setup: Option<&HalfwaySetup>,
    frame: *const HalfwayFrame,
    pairs: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> HalfwayStatus {
    answer(|| {
        let count = count.ok_or_else(|| null("count"))?;
        *count = 0;
        let (engine, setup) = (&engine.ok_or_else(|| null("engine"))?.0, setup.ok_or_else(|| null("setup"))?);
        let pairs = (!pairs.is_null()).then_some(pairs.cast::<[[f64; 2]; 2]>()).ok_or_else(|| null("pairs"))?;
        // SAFETY: the header asks for these structs, for pixels as they describe them, and for room for `capacity`
        // pairs, which is as many as are found at most.
        unsafe {
            let frame = versioned(frame, "frame")?;
            let mut morph = Morph::new(versioned(frame.from, "from")?.view()?, versioned(frame.to, "to")?.view()?);
            if let Some(output) = (!frame.output.is_null()).then(|| versioned(frame.output, "output")).transpose()? {
                morph.set_size(output.width, output.height)?;
            }
            setup.direct(&mut morph);
            let found = arguments::with_progress(frame.progress, frame.user_data, |progress| {
                engine.with_match(&morph, progress, |stages, progress| stages.suggest_unnamed(capacity, progress))
            })?;
            for (index, guide) in found.iter().enumerate() {
                let place = |side: Side| morph.placement(side).to_pixels(morph.canvas.to_canvas(guide[side])).0.into();
                pairs.add(index).write(Side::BOTH.map(place));
            }
            *count = found.len();
        }
        Ok(())
    })
}
