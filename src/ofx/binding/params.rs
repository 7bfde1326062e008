//! Parameters: defining them, and their values over time.

use std::ffi::{CStr, c_char};
use std::ptr::{null, null_mut};

use glam::DVec2;

use super::names::{self, *};
use super::suites::Suites;
use super::{c_text, props::Props};

#[derive(Clone, Copy)]
pub struct Params<'a> {
    pub(super) suites: &'a Suites,
    pub(super) handle: OfxParamSetHandle,
}

#[derive(Clone, Copy)]
pub struct Param<'a> {
    suite: &'static OfxParameterSuiteV1,
    handle: OfxParamHandle,
    pub props: Props<'a>,
}

/// A Rust type for the value of some kinds of parameter. The suite's functions are variadic, so the types must agree.
pub trait ParamType: Sized {
    const KINDS: &[&CStr];

    /// Without a time it is the value in the panel, which only an action of the artist's may ask for.
    ///
    /// # Safety
    /// The parameter is of one of `KINDS`.
    unsafe fn read(param: Param, time: Option<f64>) -> Option<Self>;

    /// Sets the value, or with a time, a keyframe.
    ///
    /// # Safety
    /// The parameter is of one of `KINDS`.
    unsafe fn write(&self, param: Param, time: Option<f64>) -> OfxStatus;
}

macro_rules! param_types {
    ($($type:ty: $kinds:expr, ($($part:ident = $zero:expr),+) => $whole:expr, $value:ident => ($($raw:expr),+);)+) => {$(
        impl ParamType for $type {
            const KINDS: &[&CStr] = &$kinds;

            unsafe fn read(param: Param, time: Option<f64>) -> Option<Self> {
                $(let mut $part = $zero;)+
                // SAFETY: by the caller's promise the host writes exactly these values. A string lives until the next
                // call to the host, and is copied at once.
                unsafe {
                    let status = match time {
                        Some(time) => call!(param.suite, paramGetValueAtTime(param.handle, time, $(&raw mut $part),+)),
                        None => call!(param.suite, paramGetValue(param.handle, $(&raw mut $part),+)),
                    };
                    if status == kOfxStatOK { $whole } else { None }
                }
            }

            unsafe fn write(&self, param: Param, time: Option<f64>) -> OfxStatus {
                let $value = self;
                // SAFETY: by the caller's promise the host reads exactly these values, and it copies them.
                unsafe {
                    match time {
                        Some(time) => call!(param.suite, paramSetValueAtTime(param.handle, time, $($raw),+)),
                        None => call!(param.suite, paramSetValue(param.handle, $($raw),+)),
                    }
                }
            }
        }
    )+};
}

param_types! {
    f64: [kOfxParamTypeDouble], (number = 0_f64) => Some(number), value => (*value);
    i32: [kOfxParamTypeInteger, kOfxParamTypeChoice], (number = 0_i32) => Some(number), value => (*value);
    bool: [kOfxParamTypeBoolean], (on = 0_i32) => Some(on != 0), value => (i32::from(*value));
    DVec2: [kOfxParamTypeDouble2D], (x = 0_f64, y = 0_f64) => Some(DVec2::new(x, y)), value => (value.x, value.y);
    String: [kOfxParamTypeString],
        (text = null_mut::<c_char>()) => (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned()),
        value => (c_text(value).as_ptr());
}

impl<'a> Params<'a> {
    /// If the host refuses, as it may for a kind that it lacks, the properties are empty.
    pub fn define(self, kind: &CStr, name: &str) -> Props<'a> {
        let mut props = null_mut();
        // SAFETY: the set is live, the host copies the names, and it writes one handle.
        let status = unsafe {
            call!(self.suites.parameters, paramDefine(self.handle, kind.as_ptr(), c_text(name).as_ptr(), &mut props))
        };
        if status == kOfxStatOK { Props::new(self.suites, props) } else { Props::none(self.suites) }
    }

    pub fn find(self, name: &str) -> Option<Param<'a>> {
        let (suite, mut handle, mut props) = (self.suites.parameters, null_mut(), null_mut());
        // SAFETY: the set is live, and the host writes two handles.
        let status =
            unsafe { call!(suite, paramGetHandle(self.handle, c_text(name).as_ptr(), &mut handle, &mut props)) };
        (status == kOfxStatOK && !handle.is_null()).then(|| Param {
            suite,
            handle,
            props: Props::new(self.suites, props),
        })
    }

    /// The parameter, unless the host says that it is of another kind than `T` is for.
    fn find_typed<T: ParamType>(self, name: &str) -> Option<Param<'a>> {
        let agrees = |kind: String| T::KINDS.iter().any(|known| known.to_bytes() == kind.as_bytes());
        self.find(name)
            .filter(|param| param.props.text(kOfxParamPropType).filter(|kind| !kind.is_empty()).is_none_or(agrees))
    }

    pub fn get<T: ParamType>(self, name: &str, time: f64) -> Option<T> {
        // SAFETY: the plug-in reads each name as the kind that it defined, and `find_typed` checks that where it can.
        unsafe { T::read(self.find_typed::<T>(name)?, Some(time)) }
    }

    /// For an action of the artist's. Natron holds a new value back from `get` until its renders end.
    pub fn get_latest<T: ParamType>(self, name: &str, time: f64) -> Option<T> {
        let param = self.find_typed::<T>(name)?;
        // A file's name may have the frame's number in it.
        let is_constant = param.props.flag(kOfxParamPropAnimates) == Some(false)
            && !param.props.is(kOfxParamPropStringMode, kOfxParamStringIsFilePath);
        // SAFETY: as in `get`.
        unsafe { T::read(param, (!is_constant).then_some(time)) }
    }

    /// Sets a keyframe at `time` if the parameter is animated, and otherwise its one value.
    pub fn set<T: ParamType>(self, name: &str, time: f64, value: &T) -> bool {
        let Some(param) = self.find_typed::<T>(name) else { return false };
        // SAFETY: as in `get`.
        unsafe { value.write(param, param.key_time(0).ok().and(Some(time))) == kOfxStatOK }
    }

    pub fn set_key<T: ParamType>(self, name: &str, time: f64, value: &T) {
        if let Some(param) = self.find_typed::<T>(name) {
            // SAFETY: as in `get`.
            unsafe { value.write(param, Some(time)) };
        }
    }

    pub fn delete_key(self, name: &str, time: f64) {
        if let Some(param) = self.find(name) {
            // SAFETY: the handle is live.
            unsafe { call!(param.suite, paramDeleteKey(param.handle, time)) };
        }
    }

    /// Rising, and empty unless the parameter is animated. They are asked for until there are no more, since only the
    /// change action may count them.
    pub fn key_times(self, name: &str) -> Vec<f64> {
        let (Some(param), mut times) = (self.find(name), Vec::new()) else { return Vec::new() };
        while let Some(time) =
            param.key_time(times.len()).ok().filter(|time| times.last().is_none_or(|last| time > last))
        {
            times.push(time);
        }
        times
    }

    /// Whether the parameter is animated, and the host will not say on which frames.
    pub fn hides_keys(self, name: &str) -> bool {
        self.find(name).is_some_and(|param| {
            param.key_time(0).is_err_and(|status| status != kOfxStatErrBadIndex)
                && param.props.flag(kOfxParamPropIsAnimating) != Some(false)
        })
    }

    /// Sets a value and drops any animation: key by key, since an overlay may not drop them all at once.
    pub fn reset<T: ParamType>(self, name: &str, value: &T) -> bool {
        self.key_times(name).into_iter().rev().for_each(|time| self.delete_key(name, time));
        self.set(name, 0.0, value)
    }

    /// With the shape of its curve, which no other call can read. Only for the change action.
    pub fn copy(self, from: &str, to: &str) {
        if let Some((from, to)) = self.find(from).zip(self.find(to)) {
            // SAFETY: both handles are live, and the range may be null.
            unsafe { call!(to.suite, paramCopy(to.handle, from.handle, 0.0, null())) };
        }
    }

    /// A host may lay out its panel again for each change, so a flag that is so already is left alone.
    fn set_flag(self, name: &str, flag: &CStr, value: bool) {
        if let Some(param) = self.find(name).filter(|param| param.props.flag(flag) != Some(value)) {
            param.props.set(flag, value);
        }
    }

    pub fn show(self, name: &str, shown: bool) {
        self.set_flag(name, kOfxParamPropSecret, !shown);
    }

    /// Runs `change` while a change of this parameter asks for no render.
    pub fn without_render(self, name: &str, change: impl FnOnce()) {
        let evaluates = self.find(name).and_then(|param| param.props.flag(kOfxParamPropEvaluateOnChange));
        self.set_flag(name, kOfxParamPropEvaluateOnChange, false);
        change();
        self.set_flag(name, kOfxParamPropEvaluateOnChange, evaluates != Some(false));
    }

    pub fn enable(self, name: &str, enabled: bool) {
        self.set_flag(name, kOfxParamPropEnabled, enabled);
    }

    /// Changes from here to `end_edit` are one step for the host's undo.
    pub fn begin_edit(self, label: &CStr) {
        // SAFETY: the set is live, and the host copies the label.
        unsafe { call!(self.suites.parameters, paramEditBegin(self.handle, label.as_ptr())) };
    }

    pub fn end_edit(self) {
        // SAFETY: the set is live.
        unsafe { call!(self.suites.parameters, paramEditEnd(self.handle)) };
    }
}

impl Param<'_> {
    fn key_time(self, index: usize) -> Result<f64, OfxStatus> {
        let mut time = f64::NAN;
        // SAFETY: the handle is live, and the host writes one double, or answers that there is no such key.
        let status = unsafe { call!(self.suite, paramGetKeyTime(self.handle, index as u32, &mut time)) };
        if status == kOfxStatOK && time.is_finite() { Ok(time) } else { Err(status) }
    }
}
