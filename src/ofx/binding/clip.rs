//! Clips, and the images that they lend.

use std::ffi::CStr;
use std::ptr::{null, null_mut};

use super::names::{self, *};
use super::props::Props;
use super::suites::Suites;
use crate::error::{Error, Result};
use crate::gpu::GpuError;
use crate::picture::{Picture, PixelFormat};

/// An effect's clips.
#[derive(Clone, Copy)]
pub struct HostClips<'a> {
    pub(super) suites: &'a Suites,
    pub(super) handle: OfxImageEffectHandle,
    /// They tell the size of the project that the clips lie in.
    pub project: Props<'a>,
}

impl<'a> HostClips<'a> {
    pub fn define(self, name: &CStr) -> Option<Props<'a>> {
        let mut props = null_mut();
        // SAFETY: the handle is live, and the host writes one handle.
        let status = unsafe { call!(self.suites.effects, clipDefine(self.handle, name.as_ptr(), &mut props)) };
        (status == kOfxStatOK).then(|| Props::new(self.suites, props))
    }

    /// MLT answers OK with a null handle for a clip that it does not know.
    pub fn get(self, name: &CStr) -> Option<HostClip<'a>> {
        let (mut handle, mut props) = (null_mut(), null_mut());
        // SAFETY: the handle is live, and the host writes two handles.
        let status =
            unsafe { call!(self.suites.effects, clipGetHandle(self.handle, name.as_ptr(), &mut handle, &mut props)) };
        (status == kOfxStatOK && !handle.is_null()).then(|| HostClip {
            suites: self.suites,
            handle,
            props: Props::new(self.suites, props),
        })
    }
}

#[derive(Clone, Copy)]
pub struct HostClip<'a> {
    pub(super) suites: &'a Suites,
    pub(super) handle: OfxImageClipHandle,
    pub props: Props<'a>,
}

/// An image in memory or an OpenGL texture, handed back on drop.
pub struct HostImage<'a> {
    pub clip: HostClip<'a>,
    pub props: Props<'a>,
    is_texture: bool,
}

impl<'a> HostClip<'a> {
    /// A clip that claims to be connected may still have no image.
    pub fn is_connected(self) -> bool {
        self.props.flag(kOfxImageClipPropConnected) != Some(false)
    }

    /// Left, bottom, right and top, in canonical coordinates.
    pub fn region(self, time: f64) -> Option<[f64; 4]> {
        let mut region = OfxRectD { x1: 0.0, y1: 0.0, x2: 0.0, y2: 0.0 };
        // SAFETY: the handle is live, and the host writes one rectangle.
        let status = unsafe { call!(self.suites.effects, clipGetRegionOfDefinition(self.handle, time, &mut region)) };
        (status == kOfxStatOK).then_some([region.x1, region.y1, region.x2, region.y2])
    }

    fn lent(self, status: OfxStatus, handle: OfxPropertySetHandle, is_texture: bool) -> Result<Option<HostImage<'a>>> {
        match status {
            names::kOfxStatErrMemory if is_texture => Err(GpuError::OutOfMemory.into()),
            names::kOfxStatErrMemory => Err(Error::Invalid("the host is out of memory".to_owned())),
            _ if status != kOfxStatOK || handle.is_null() => Ok(None),
            _ => Ok(Some(HostImage { clip: self, props: Props::new(self.suites, handle), is_texture })),
        }
    }

    pub fn image(self, time: f64) -> Result<Option<HostImage<'a>>> {
        let mut handle = null_mut();
        // SAFETY: the clip is live, the region may be null, and the host writes one handle.
        let status = unsafe { call!(self.suites.effects, clipGetImage(self.handle, time, null(), &mut handle)) };
        self.lent(status, handle, false)
    }

    pub fn texture(self, time: f64) -> Result<Option<HostImage<'a>>> {
        let Some(textures) = self.suites.textures else { return Ok(None) };
        let mut handle = null_mut();
        // SAFETY: the clip is live, format and region may be null, and the host writes one handle.
        let status = unsafe { call!(textures, clipLoadTexture(self.handle, time, null(), null(), &mut handle)) };
        self.lent(status, handle, true)
    }
}

/// Where an image's rows lie in memory.
struct Rows {
    start: *mut u8,
    span: usize,
    width: u32,
    height: u32,
    /// From one row to the one below it.
    stride: isize,
}

impl HostImage<'_> {
    /// Left, bottom, right and top, in pixels. None if it is empty.
    pub fn bounds(&self) -> Option<[i32; 4]> {
        self.props.ints(kOfxImagePropBounds).filter(|[left, bottom, right, top]| left < right && bottom < top)
    }

    /// None unless it is a plain two-dimensional OpenGL texture.
    pub fn texture_name(&self) -> Option<u32> {
        let is_plain = self.props.int(kOfxImageEffectPropOpenGLTextureTarget) == Some(glow::TEXTURE_2D as i32);
        self.props
            .int(kOfxImageEffectPropOpenGLTextureIndex)
            .filter(|name| is_plain && *name != 0)
            .map(|name| name as u32)
    }

    /// The rows of `window`, which lies within the bounds.
    fn rows(&self, window: [i32; 4], format: PixelFormat) -> Result<Rows> {
        let unusable = || Error::Invalid("the host gave an image without pixels".to_owned());
        let [left, bottom, right, top] = self.bounds().ok_or_else(unusable)?;
        let [x1, y1, x2, y2] = window;
        assert!(left <= x1 && x1 < x2 && x2 <= right && bottom <= y1 && y1 < y2 && y2 <= top, "a window lies inside");
        let data = self.props.pointer(kOfxImagePropData).ok_or_else(unusable)?.cast::<u8>();
        let upward = self.props.int(kOfxImagePropRowBytes).ok_or_else(unusable)? as isize;
        let (width, height) = (x2.abs_diff(x1), y2.abs_diff(y1));
        let span = Picture::<&[u8]>::span(width, height, upward, format)?;
        let first_in_memory = if upward < 0 { y2 - 1 } else { y1 };
        let offset =
            first_in_memory.abs_diff(bottom) as isize * upward + x1.abs_diff(left) as isize * format.bytes() as isize;
        Ok(Rows { start: data.wrapping_offset(offset), span, width, height, stride: -upward })
    }

    /// `format` is the image's own.
    pub fn pixels(&self, window: [i32; 4], format: PixelFormat) -> Result<Picture<&[u8]>> {
        let Rows { start, span, width, height, stride } = self.rows(window, format)?;
        // SAFETY: the host's bounds, depth and row bytes describe its memory, which it leaves alone until the release.
        Picture::from_rows(unsafe { std::slice::from_raw_parts(start, span) }, width, height, stride, format)
    }

    /// For the output clip's image alone.
    pub fn pixels_mut(&mut self, window: [i32; 4], format: PixelFormat) -> Result<Picture<&mut [u8]>> {
        let Rows { start, span, width, height, stride } = self.rows(window, format)?;
        // SAFETY: as above. The host gives this window to one render, and only the window's pixels are touched.
        Picture::from_rows(unsafe { std::slice::from_raw_parts_mut(start, span) }, width, height, stride, format)
    }

    /// Whether both are the same memory, as when a host renders in place.
    pub fn shares_memory_with(&self, other: &Self) -> bool {
        let data = |image: &Self| image.props.pointer(kOfxImagePropData);
        !self.is_texture && data(self).is_some() && data(self) == data(other)
    }
}

impl Drop for HostImage<'_> {
    fn drop(&mut self) {
        let suites = self.clip.suites;
        // SAFETY: the handle is returned once, to the suite that lent it.
        unsafe {
            match suites.textures.filter(|_| self.is_texture) {
                Some(textures) => call!(textures, clipFreeTexture(self.props.handle)),
                None => call!(suites.effects, clipReleaseImage(self.props.handle)),
            };
        }
    }
}
