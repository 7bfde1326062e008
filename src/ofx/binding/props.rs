//! Property sets. Hosts lack different properties, so every read is optional and every write may be refused.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;

use super::suites::Suites;
use super::{c_text, names};
use names::{OfxPropertySetHandle, OfxPropertySuiteV1, OfxStatus, kOfxStatOK};

#[derive(Clone, Copy)]
pub struct Props<'a> {
    suites: &'a Suites,
    /// May be null, as for an action without arguments.
    pub(super) handle: OfxPropertySetHandle,
}

/// A value that can be written to a property.
pub trait Setting: Copy {
    fn write(self, props: Props, name: &CStr, index: i32) -> OfxStatus;
}

macro_rules! settings {
    ($($type:ty => $function:ident($value:ident => $raw:expr);)+) => {$(
        impl Setting for $type {
            fn write(self, props: Props, name: &CStr, index: i32) -> OfxStatus {
                let $value = self;
                // SAFETY: the handle is live, and the host copies the value before it returns.
                unsafe { call!(props.suite(), $function(props.handle, name.as_ptr(), index, $raw)) }
            }
        }
    )+};
}

settings! {
    i32 => propSetInt(value => value);
    bool => propSetInt(value => value.into());
    f64 => propSetDouble(value => value);
    &CStr => propSetString(value => value.as_ptr());
    &str => propSetString(value => c_text(value).as_ptr());
    *mut c_void => propSetPointer(value => value);
}

impl<'a> Props<'a> {
    pub(super) fn new(suites: &'a Suites, handle: OfxPropertySetHandle) -> Self {
        Self { suites, handle }
    }

    /// The host's own.
    pub fn of_host(suites: &'a Suites) -> Self {
        Self::new(suites, suites.handle)
    }

    /// Has nothing and takes nothing.
    pub fn none(suites: &'a Suites) -> Self {
        Self::new(suites, null_mut())
    }

    fn suite(self) -> &'static OfxPropertySuiteV1 {
        self.suites.properties
    }

    fn read<T>(self, mut value: T, get: impl FnOnce(&mut T) -> OfxStatus) -> Option<T> {
        (!self.handle.is_null() && get(&mut value) == kOfxStatOK).then_some(value)
    }

    pub fn ints<const N: usize>(self, name: &CStr) -> Option<[i32; N]> {
        let mut values = [0; N];
        for (value, index) in values.iter_mut().zip(0..) {
            // SAFETY: the handle is live, and the host writes one int.
            *value =
                self.read(0, |out| unsafe { call!(self.suite(), propGetInt(self.handle, name.as_ptr(), index, out)) })?;
        }
        Some(values)
    }

    /// None also if any is not finite.
    pub fn numbers<const N: usize>(self, name: &CStr) -> Option<[f64; N]> {
        let mut values = [0.0; N];
        for (value, index) in values.iter_mut().zip(0..) {
            // SAFETY: the handle is live, and the host writes one double.
            let get =
                |out: &mut f64| unsafe { call!(self.suite(), propGetDouble(self.handle, name.as_ptr(), index, out)) };
            *value = self.read(0.0, get).filter(|number| number.is_finite())?;
        }
        Some(values)
    }

    pub fn int(self, name: &CStr) -> Option<i32> {
        self.ints(name).map(|[value]| value)
    }

    pub fn flag(self, name: &CStr) -> Option<bool> {
        self.int(name).map(|value| value != 0)
    }

    pub fn number(self, name: &CStr) -> Option<f64> {
        self.numbers(name).map(|[value]| value)
    }

    pub fn text(self, name: &CStr) -> Option<String> {
        // SAFETY: the handle is live, and the host writes one pointer.
        let get =
            |out: &mut *mut c_char| unsafe { call!(self.suite(), propGetString(self.handle, name.as_ptr(), 0, out)) };
        let text = self.read(null_mut(), get).filter(|text| !text.is_null())?;
        // SAFETY: it is a C string that lives until the next call to the host, and is copied at once.
        Some(unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
    }

    /// Whether a string property has this value.
    pub fn is(self, name: &CStr, value: &CStr) -> bool {
        self.text(name).is_some_and(|text| text.as_bytes() == value.to_bytes())
    }

    /// None also for a null pointer.
    pub fn pointer(self, name: &CStr) -> Option<*mut c_void> {
        // SAFETY: the handle is live, and the host writes one pointer.
        let get =
            |out: &mut *mut c_void| unsafe { call!(self.suite(), propGetPointer(self.handle, name.as_ptr(), 0, out)) };
        self.read(null_mut(), get).filter(|pointer| !pointer.is_null())
    }

    /// Returns whether the host took every value.
    pub fn set_all<T: Setting>(self, name: &CStr, values: impl IntoIterator<Item = T>) -> bool {
        !self.handle.is_null()
            && values.into_iter().zip(0..).all(|(value, index)| value.write(self, name, index) == kOfxStatOK)
    }

    pub fn set(self, name: &CStr, value: impl Setting) -> bool {
        self.set_all(name, [value])
    }
}
