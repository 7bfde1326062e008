//! Controls and guides.

use std::ffi::c_char;
use std::path::Path;

use super::arguments::{self, hand_over, null, versioned};
use super::picture::HalfwayPicture;
use super::status::{HalfwayStatus, answer};
use crate::error::{Error, Result};
use crate::guide::GuidePair;
use crate::morph::{Matte, Morph};
use crate::picture::Picture;
use crate::settings::{Settings, Table};
use crate::setup::{Setup, described_shape};

/// The controls, shapes and mattes of a morph. Several renders may read one at once, but not while it is changed.
#[derive(Default)]
pub struct HalfwaySetup {
    pub(super) setup: Setup,
    pub(super) frame: f64,
    mattes: Vec<(Matte, Picture)>,
}

impl HalfwaySetup {
    pub(super) fn direct<'a>(&'a self, morph: &mut Morph<'a>) {
        self.direct_at(morph, self.frame);
    }

    pub(super) fn matte(&self, wanted: Matte) -> Option<&Picture> {
        self.mattes.iter().find(|(matte, _)| *matte == wanted).map(|(_, picture)| picture)
    }

    pub(super) fn direct_at<'a>(&'a self, morph: &mut Morph<'a>, frame: f64) {
        morph.apply(&self.setup, frame);
        self.mattes.iter().for_each(|(matte, picture)| morph.set_matte(*matte, picture.view()));
    }

    fn set(&mut self, id: &str, text: &str) -> Result<()> {
        self.setup.settings.set(id, text)?;
        let control = Settings::control(id)?;
        self.setup.set(control, control.get(&self.setup.settings));
        Ok(())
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

/// Sets a control by its id, from text: ("paths", "linear"), ("holdFraming", "on"). docs/reference/controls.md lists them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_set(
    setup: Option<&mut HalfwaySetup>,
    id: *const c_char,
    value: *const c_char,
) -> HalfwayStatus {
    answer(|| {
        // SAFETY: the header asks for C strings.
        let (id, value) = unsafe { (arguments::text(id, "id")?, arguments::text(value, "value")?) };
        setup.ok_or_else(|| null("setup"))?.set(id, value)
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
        setup.ok_or_else(|| null("setup"))?.set(id, &value.to_string())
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
    answer(|| {
        let point = described_shape("point", GuidePair { from: &[[from_x, from_y]], to: &[[to_x, to_y]] })?;
        setup.map(|setup| setup.setup.add(&point)).ok_or_else(|| null("setup"))
    })
}

/// Removes every point, curve and region, and keeps the controls and mattes.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_setup_clear_shapes(setup: Option<&mut HalfwaySetup>) -> HalfwayStatus {
    answer(|| setup.map(|setup| setup.setup.shapes.clear()).ok_or_else(|| null("setup")))
}

/// Adds a curve, mesh or region. `style` is its kind and then any attributes: "curve path=spline snap=both".
/// `from` and `to` each hold x and y of `count` control points. A region lies on one picture, and the other is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_add_shape(
    setup: Option<&mut HalfwaySetup>,
    style: *const c_char,
    from: *const f64,
    to: *const f64,
    count: usize,
) -> HalfwayStatus {
    answer(|| {
        if count > isize::MAX as usize / size_of::<[f64; 2]>() {
            return Err(Error::Invalid(format!("{count} is not a count of points")));
        }
        let places = |first: *const f64| {
            // SAFETY: the header asks for `count` places behind each pointer that is not null.
            if first.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(first.cast(), count) } }
        };
        // SAFETY: the header asks for a C string.
        let shape = described_shape(unsafe { arguments::text(style, "style") }?, GuidePair { from, to }.map(places))?;
        setup.map(|setup| setup.setup.add(&shape)).ok_or_else(|| null("setup"))
    })
}

/// Keeps a copy of a picture as "maskFrom", "maskTo", "layersFrom", "layersTo", "rateMatte", "effectMask", "flow" or
/// "cleanPlate". Null removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_set_matte(
    setup: Option<&mut HalfwaySetup>,
    name: *const c_char,
    picture: *const HalfwayPicture,
) -> HalfwayStatus {
    answer(|| {
        // SAFETY: the header asks for a C string, and for a picture with pixels as it describes them.
        let (name, copy) = unsafe {
            let copy = (!picture.is_null()).then(|| versioned(picture, "picture")?.copy()).transpose()?;
            (arguments::text(name, "name")?, copy)
        };
        let matte = Matte::ALL.into_iter().find(|matte| matte.id_and_hint().0 == name);
        let matte = matte.ok_or_else(|| Error::Invalid(format!("there is no matte named \"{name}\"")))?;
        let mattes = &mut setup.ok_or_else(|| null("setup"))?.mattes;
        mattes.retain(|(kept, _)| *kept != matte);
        mattes.extend(copy.map(|copy| (matte, copy)));
        Ok(())
    })
}

/// Replaces the controls and shapes with those of a setup file, whose path is in UTF-8. A failure changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_read(setup: Option<&mut HalfwaySetup>, path: *const c_char) -> HalfwayStatus {
    answer(|| {
        // SAFETY: the header asks for a C string.
        let path = Path::new(unsafe { arguments::text(path, "path") }?);
        setup.ok_or_else(|| null("setup"))?.setup = Setup::read(path)?;
        Ok(())
    })
}

/// Writes the controls and shapes as a setup file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_setup_write(setup: Option<&HalfwaySetup>, path: *const c_char) -> HalfwayStatus {
    // SAFETY: the header asks for a C string.
    answer(|| setup.ok_or_else(|| null("setup"))?.setup.write(Path::new(unsafe { arguments::text(path, "path") }?)))
}

/// Chooses the frame at which clips and the keyframes of a setup file are read. It starts at 0.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_setup_set_frame(setup: Option<&mut HalfwaySetup>, frame: f64) -> HalfwayStatus {
    answer(|| {
        let frame = Some(frame).filter(|frame| frame.is_finite());
        setup.ok_or_else(|| null("setup"))?.frame =
            frame.ok_or_else(|| Error::Invalid("the frame is not a number".to_owned()))?;
        Ok(())
    })
}
