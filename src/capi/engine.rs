//! Engines.

use std::ffi::c_char;
use std::path::Path;

use super::arguments::{self, hand_over};
use super::status::{HalfwayStatus, answer};
use crate::morph::Engine;

/// A Vulkan device and a cache of solved morphs. Any number of threads may render on one at once.
pub struct HalfwayEngine(pub(super) Engine);

/// Opens a device of Halfway's own. `device` is a number or part of a name from `halfway devices`, or null for the
/// preferred one. The caller owns `*engine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_engine_create(
    device: *const c_char,
    engine: Option<&mut *mut HalfwayEngine>,
) -> HalfwayStatus {
    answer(|| {
        hand_over(engine, || {
            // SAFETY: the header asks for a C string.
            let device = (!device.is_null()).then(|| unsafe { arguments::text(device, "device") }).transpose()?;
            Engine::open(device).map(HalfwayEngine)
        })
    })
}

/// Loads the model for matching by meaning, and fails with the cause if it is missing or damaged. It looks in `folder`,
/// which may be null, then where HALFWAY_MODEL says, beside the library, and in the user's cache. Without this call
/// the first match loads it, and with `meaning` at `auto` does without if that fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_engine_load_model(
    engine: Option<&HalfwayEngine>,
    folder: *const c_char,
) -> HalfwayStatus {
    answer(|| {
        // SAFETY: the header asks for a C string.
        let folder = (!folder.is_null()).then(|| unsafe { arguments::text(folder, "folder") }).transpose()?;
        engine.ok_or_else(|| arguments::null("engine"))?.0.load_model(folder.map(Path::new))
    })
}

/// Frees the engine's cached results.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_engine_purge(engine: Option<&HalfwayEngine>) -> HalfwayStatus {
    answer(|| engine.map(|engine| engine.0.purge()).ok_or_else(|| arguments::null("engine")))
}

/// Frees an engine that no thread is using. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_engine_destroy(engine: *mut HalfwayEngine) {
    // SAFETY: the header asks for an engine that is not used again.
    unsafe { arguments::destroy(engine) };
}
