//! Reading what a C caller passed.

use std::ffi::{CStr, c_char, c_void};

use crate::error::{Error, Result};
use crate::picture::{Encoding, PixelFormat};
use crate::progress::Progress;

/// Colour is already multiplied by alpha.
pub const HALFWAY_PREMULTIPLIED: u64 = 1;
/// Values are proportional to light, and not display-encoded.
pub const HALFWAY_LINEAR: u64 = 2;

/// Hears the share done, from 0 to 1, on the rendering thread. Returns 0 to stop the render. It must not call Halfway.
pub type HalfwayProgress = Option<unsafe extern "C" fn(user_data: *mut c_void, done: f32) -> i32>;

pub(super) fn null(name: &str) -> Error {
    Error::Invalid(format!("{name} is null"))
}

/// # Safety
/// `text` is null or a C string that outlives the result.
pub(super) unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: by the caller's promise.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }).ok_or_else(|| null(name))?;
    text.to_str().map_err(|_| Error::Invalid(format!("{name} is not UTF-8")))
}

/// Copies a struct that opens with its size. A caller built on a later header may have more fields, which must be zero.
///
/// # Safety
/// `pointer` is null, or points at as many bytes as the `size_t` there says. `T` opens with that `size_t`.
pub(super) unsafe fn versioned<T>(pointer: *const T, name: &str) -> Result<T> {
    // SAFETY: by the caller's promise, and the whole struct is read only once its size is known to suffice.
    unsafe {
        let size = *pointer.cast::<usize>().as_ref().ok_or_else(|| null(name))?;
        if !(size_of::<T>()..=4096).contains(&size) {
            return Err(Error::Invalid(format!("{name} has struct_size {size}: set it to the struct's sizeof")));
        }
        if std::slice::from_raw_parts(pointer.add(1).cast::<u8>(), size - size_of::<T>()).iter().any(|byte| *byte != 0)
        {
            return Err(Error::Invalid(format!("{name} uses fields that this version of Halfway does not have")));
        }
        Ok(pointer.read())
    }
}

pub(super) fn flagged(format: PixelFormat, flags: u64) -> Result<PixelFormat> {
    if flags & !(HALFWAY_PREMULTIPLIED | HALFWAY_LINEAR) != 0 {
        return Err(Error::Invalid(format!("the flags {flags:#x} are not known")));
    }
    let encoding = if flags & HALFWAY_LINEAR != 0 { Encoding::Linear } else { Encoding::Display };
    Ok(PixelFormat { premultiplied: flags & HALFWAY_PREMULTIPLIED != 0, encoding, ..format })
}

/// # Safety
/// `listener` may be called with `user_data`.
pub(super) unsafe fn with_progress<T>(
    listener: HalfwayProgress,
    user_data: *mut c_void,
    work: impl FnOnce(Progress) -> T,
) -> T {
    // SAFETY: by the caller's promise.
    work(Progress::new(&|done| listener.is_none_or(|listener| unsafe { listener(user_data, done) } != 0)))
}

/// Gives the caller a new object, or null if it could not be made.
pub(super) fn hand_over<T>(out: Option<&mut *mut T>, make: impl FnOnce() -> Result<T>) -> Result<()> {
    let out = out.ok_or_else(|| null("the place for the result"))?;
    *out = std::ptr::null_mut();
    *out = Box::into_raw(Box::new(make()?));
    Ok(())
}

/// # Safety
/// `object` is null, or came from [`hand_over`] and is not used again.
pub(super) unsafe fn destroy<T>(object: *mut T) {
    // SAFETY: by the caller's promise.
    let _ = crate::panics::contain(|| drop((!object.is_null()).then(|| unsafe { Box::from_raw(object) })));
}
