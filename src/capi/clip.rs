//! Moving footage that the caller hands over a frame at a time.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::arguments::{self, hand_over, null};
use super::picture::HalfwayPicture;
use super::status::{HALFWAY_OK, HalfwayStatus, answer};
use crate::error::{Error, Result};
use crate::morph::{ENDLESS, Source};
use crate::panics::lock;
use crate::picture::Picture;

const MOST_REMEMBERED: usize = 4096;

/// Describes one frame in `*picture`, and in `*mask` any mask that is white where it stays out of the match. Both come
/// zeroed but for their `struct_size`. A frame that is missing leaves `*picture` so. The pixels are copied as soon as
/// it returns, so one buffer can serve all frames. It runs on the rendering thread, must not call Halfway, and returns
/// `HALFWAY_OK`, or anything else to fail the render.
pub type HalfwayFetch = Option<
    unsafe extern "C" fn(
        user_data: *mut c_void,
        frame: i32,
        picture: *mut HalfwayPicture,
        mask: *mut HalfwayPicture,
    ) -> HalfwayStatus,
>;

/// One input's frames. It remembers what each hashed to, so that playback need not fetch them all again. Any number of
/// threads may render from one at once, if its fetch function allows that.
pub struct HalfwayClip {
    first: i32,
    last: i32,
    fetch: HalfwayFetch,
    user_data: *mut c_void,
    /// None for a frame that is missing.
    seen: Mutex<BTreeMap<i32, Option<Masked<Source<'static>>>>>,
}

/// A picture, and what of it stays out of the match.
#[derive(Clone, PartialEq)]
pub(super) struct Masked<P> {
    pub picture: P,
    pub mask: Option<P>,
}

impl<P> Masked<P> {
    pub fn map<'a, Q>(&'a self, convert: impl Fn(&'a P) -> Q) -> Masked<Q> {
        Masked { picture: convert(&self.picture), mask: self.mask.as_ref().map(convert) }
    }
}

impl HalfwayClip {
    /// None for a still.
    pub(super) fn frames(&self) -> Option<RangeInclusive<f64>> {
        (self.first < self.last).then(|| self.first.into()..=self.last.into())
    }

    /// None if the clip does not reach that far.
    fn number(&self, frame: f64) -> Option<i32> {
        self.frames().map_or(Some(self.first), |frames| frames.contains(&frame.round()).then_some(frame.round() as i32))
    }

    /// Without its pixels. None if it is new, and Some(None) if it is missing.
    pub(super) fn recall(&self, frame: f64) -> Option<Option<Masked<Source<'static>>>> {
        self.number(frame).map_or(Some(None), |number| lock(&self.seen).get(&number).cloned())
    }

    /// None if it is missing.
    pub(super) fn fetch(&self, frame: f64) -> Result<Option<Masked<Picture>>> {
        let Some((number, fetch)) = self.number(frame).zip(self.fetch) else { return Ok(None) };
        let [mut picture, mut mask] = [(); 2].map(|()| HalfwayPicture::zeroed());
        // SAFETY: the header asks for a function that takes this user data, and describes pixels that are there.
        let [picture, mask] = unsafe {
            match fetch(self.user_data, number, &mut picture, &mut mask) {
                HALFWAY_OK => [picture, mask].map(|own| own.is_filled_in().then(|| own.copy()).transpose()),
                status => return Err(Error::Invalid(format!("fetching frame {number} failed with status {status}"))),
            }
        };
        let named = |error: Error| Error::Invalid(format!("frame {number}: {error}"));
        let (picture, mask) = (picture.map_err(named)?, mask.map_err(named)?);
        Ok(picture.map(|picture| Masked { picture, mask }))
    }

    /// What was made from a frame is kept under its hash, so it may not turn out otherwise later.
    pub(super) fn note(&self, frame: f64, fetched: Option<&Masked<Source>>) -> Result<()> {
        let Some(number) = self.number(frame) else { return Ok(()) };
        let (now, seen) = (fetched.map(|own| own.map(Source::without_pixels)), &mut *lock(&self.seen));
        if seen.len() >= MOST_REMEMBERED {
            seen.clear();
        }
        let is_same = *seen.entry(number).or_insert_with(|| now.clone()) == now;
        is_same.then_some(()).ok_or_else(|| {
            Error::Invalid(format!("frame {number} is not what it was: make a new clip for footage that has changed"))
        })
    }
}

/// Makes a clip of the frames from `first` to `last`, which must stay the same while it lives. One with a single frame is
/// a still, which shows at any time. The caller owns `*clip`.
#[unsafe(no_mangle)]
pub extern "C" fn halfway_clip_create(
    first: i32,
    last: i32,
    fetch: HalfwayFetch,
    user_data: *mut c_void,
    clip: Option<&mut *mut HalfwayClip>,
) -> HalfwayStatus {
    let make = || {
        fetch.ok_or_else(|| null("fetch"))?;
        if first > last || f64::from(first.unsigned_abs().max(last.unsigned_abs())) >= ENDLESS {
            return Err(Error::Invalid(format!("{first} to {last} is not a rising range of frames within ±{ENDLESS}")));
        }
        Ok(HalfwayClip { first, last, fetch, user_data, seen: Mutex::default() })
    };
    answer(|| hand_over(clip, make))
}

/// Frees a clip that no thread is using. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn halfway_clip_destroy(clip: *mut HalfwayClip) {
    // SAFETY: the header asks for a clip that is not used again.
    unsafe { arguments::destroy(clip) };
}
