//! Controls and guides.

use std::ffi::c_char;

use glam::DVec2;

use super::arguments::{self, hand_over, null};
use super::status::{HalfwayStatus, answer};
use crate::guide::GuidePair;
use crate::morph::Morph;
use crate::picture::PixelPoint;
use crate::settings::Settings;

/// The controls and guides of a morph. Several renders may read one at once, but not while it is changed.
#[derive(Default)]
pub struct HalfwaySetup {
    settings: Settings,
    pairs: Vec<GuidePair<PixelPoint>>,
}

impl HalfwaySetup {
    pub(super) fn direct(&self, morph: &mut Morph) {
        morph.settings = self.settings.clone();
        morph.pairs.clone_from(&self.pairs);
    }
}

/// Makes a setup with default controls and no guides. The caller owns `*setup`.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_setup_create(setup: Option<&mut *mut HalfwaySetup>) -> HalfwayStatus {
    answer(|| hand_over(setup, || Ok(HalfwaySetup::default())))
}

/// Frees a setup. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_destroy(setup: *mut HalfwaySetup) {
    // SAFETY: the header asks for a setup that is not used again.
    unsafe { arguments::destroy(setup) };
}

/// Sets a control by its id, from text: ("paths", "linear"), ("holdFraming", "on"). docs/controls.md lists them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_set(
    setup: Option<&mut HalfwaySetup>,
    id: *const c_char,
    value: *const c_char,
) -> HalfwayStatus {
    answer(|| {
        // SAFETY: the header asks for C strings.
        let (id, value) = unsafe { (arguments::text(id, "id")?, arguments::text(value, "value")?) };
        setup.ok_or_else(|| null("setup"))?.settings.set(id, value)
    })
}

/// Sets a control that is a number, such as "alpha".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_set_number(
    setup: Option<&mut HalfwaySetup>,
    id: *const c_char,
    value: f64,
) -> HalfwayStatus {
    answer(|| {
        // SAFETY: the header asks for a C string.
        let id = unsafe { arguments::text(id, "id") }?;
        setup.ok_or_else(|| null("setup"))?.settings.set(id, &value.to_string())
    })
}

/// Pairs a place in each picture, in its own pixels from the top left, with pixel centres on whole numbers.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_setup_add_pair(
    setup: Option<&mut HalfwaySetup>,
    from_x: f64,
    from_y: f64,
    to_x: f64,
    to_y: f64,
) -> HalfwayStatus {
    let pair = GuidePair { from: DVec2::new(from_x, from_y), to: DVec2::new(to_x, to_y) }.map(PixelPoint);
    answer(|| setup.map(|setup| setup.pairs.push(pair)).ok_or_else(|| null("setup")))
}

/// Removes every guide, and keeps the controls.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_setup_clear_guides(setup: Option<&mut HalfwaySetup>) -> HalfwayStatus {
    answer(|| setup.map(|setup| setup.pairs.clear()).ok_or_else(|| null("setup")))
}
