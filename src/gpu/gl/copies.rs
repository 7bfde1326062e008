//! Copying between a host's textures and main memory, for a context that is too old for the fragment passes.

use std::ffi::{CStr, c_char};
use std::marker::PhantomData;
use std::num::NonZeroU32;

use glam::{IVec2, UVec2, Vec4};
use glow::{Context, HasContext};

use super::library::Finder;
use super::state::{BUFFERS, PIXEL_STORE};
use crate::gpu::error::{GpuError, Result};

fn failure(what: &str) -> GpuError {
    GpuError::Unsupported(format!("render through OpenGL: {what}"))
}

/// Whether the current context is older than version 3.3, as Natron's is on macOS.
pub fn is_too_old_for_passes() -> bool {
    type GetString = unsafe extern "system" fn(u32) -> *const c_char;
    let finder = Finder::new();
    // SAFETY: this is `glGetString`'s signature, and it is called only with a context current. It gives a C string.
    let version = unsafe {
        let get = std::mem::transmute::<*const std::ffi::c_void, Option<GetString>>(finder.address(c"glGetString"));
        let text = get.filter(|_| finder.has_context()).map(|get| get(glow::VERSION)).filter(|text| !text.is_null());
        text.map(|text| CStr::from_ptr(text).to_bytes().to_vec())
    };
    matches!(version.as_deref(), Some(&[major, b'.', minor, ..]) if (major, minor) < (b'3', b'3'))
}

/// The current context. It cannot leave its thread.
pub struct Copies(Context, PhantomData<*const ()>);

impl Copies {
    /// # Safety
    /// Whatever context is current on this thread stays so until the result is dropped.
    pub unsafe fn new() -> Result<Self> {
        let finder = Some(Finder::new()).filter(Finder::has_context).ok_or_else(|| failure("no context is current"))?;
        // SAFETY: a context is current.
        let gl = unsafe { Context::from_loader_function_cstr(|name| finder.address(name)) };
        let is_usable = (gl.version().major, gl.version().minor) >= (2, 1);
        is_usable
            .then_some(Self(gl, PhantomData))
            .ok_or_else(|| failure("the host's context is older than version 2.1"))
    }

    /// The name of the texture that the bound framebuffer draws into.
    pub fn bound_target(&self) -> Option<u32> {
        let gl = &self.0;
        let has_framebuffers =
            gl.version().major > 2 || gl.supported_extensions().contains("GL_ARB_framebuffer_object");
        // SAFETY: the context is current and has these queries, and they are made only of a framebuffer object.
        unsafe {
            let of_target = |what: u32| {
                gl.get_framebuffer_attachment_parameter_i32(glow::DRAW_FRAMEBUFFER, glow::COLOR_ATTACHMENT0, what)
                    as u32
            };
            let is_bound = has_framebuffers && gl.get_parameter_i32(glow::DRAW_FRAMEBUFFER_BINDING) != 0;
            (is_bound && of_target(glow::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == glow::TEXTURE)
                .then(|| of_target(glow::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME))
        }
    }

    /// Runs `copy` with a two-dimensional texture bound and rows packed, if it has this size, and restores the state.
    fn with_texture(&self, name: u32, size: UVec2, copy: impl FnOnce(&Context)) -> Result<()> {
        let (gl, buffers) = (&self.0, &BUFFERS[..2]);
        // SAFETY: the context is current, version 2.1 has all of this state, and what is restored came from it.
        unsafe {
            let bound = |what: u32| NonZeroU32::new(gl.get_parameter_i32(what) as u32);
            let (texture, store) =
                (bound(glow::TEXTURE_BINDING_2D), PIXEL_STORE.map(|(what, _)| (what, gl.get_parameter_i32(what))));
            let kept: Vec<_> = buffers.iter().map(|(target, binding)| (*target, bound(*binding))).collect();
            buffers.iter().for_each(|(target, _)| gl.bind_buffer(*target, None));
            PIXEL_STORE.into_iter().for_each(|(what, value)| gl.pixel_store_i32(what, value));
            gl.bind_texture(glow::TEXTURE_2D, NonZeroU32::new(name).map(glow::NativeTexture));
            let sides = [glow::TEXTURE_WIDTH, glow::TEXTURE_HEIGHT];
            let fits =
                sides.map(|side| gl.get_tex_level_parameter_i32(glow::TEXTURE_2D, 0, side) as u32) == size.to_array();
            let copied = (fits && name != 0).then(|| copy(gl));
            gl.bind_texture(glow::TEXTURE_2D, texture.map(glow::NativeTexture));
            store.into_iter().for_each(|(what, value)| gl.pixel_store_i32(what, value));
            kept.into_iter().for_each(|(target, buffer)| gl.bind_buffer(target, buffer.map(glow::NativeBuffer)));
            copied.ok_or_else(|| failure("the host's texture is not a GL_TEXTURE_2D of the image's size"))
        }
    }

    /// From the bottom row up.
    pub fn read(&self, name: u32, size: UVec2) -> Result<Vec<Vec4>> {
        let mut texels = vec![Vec4::ZERO; size.as_usizevec2().element_product()];
        let pixels = glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut texels)));
        // SAFETY: the bound texture has this size, and its packed rows fill the vector.
        self.with_texture(name, size, |gl| unsafe {
            gl.get_tex_image(glow::TEXTURE_2D, 0, glow::RGBA, glow::FLOAT, pixels)
        })?;
        Ok(texels)
    }

    /// Fills rows of `width` texels, from `corner` up, in a texture of this `size`.
    pub fn write(&self, name: u32, size: UVec2, corner: IVec2, width: u32, texels: &[Vec4]) -> Result<()> {
        let (height, pixels) =
            (texels.len() / width as usize, glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(texels))));
        // SAFETY: rows are packed, and the slice holds all that are read.
        self.with_texture(name, size, |gl| unsafe {
            gl.tex_sub_image_2d(
                glow::TEXTURE_2D,
                0,
                corner.x,
                corner.y,
                width as i32,
                height as i32,
                glow::RGBA,
                glow::FLOAT,
                pixels,
            );
        })
    }
}
