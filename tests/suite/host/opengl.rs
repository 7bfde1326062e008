//! A real OpenGL context without a window, and the suite that lends textures in it.

use std::cell::RefCell;
use std::ffi::{c_char, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use glam::Vec4;
use glow::HasContext;
use libloading::Library;

use super::images::{self, Image};
use super::{object, sys::*};
use crate::common::Raster;

type Handle = *mut c_void;

pub struct OpenGl {
    pub gl: Rc<glow::Context>,
    egl: Library,
    display: Handle,
    context: Handle,
}

thread_local! {
    static RENDERING: RefCell<Option<Rc<glow::Context>>> = const { RefCell::new(None) };
}

pub fn is_rendering() -> bool {
    RENDERING.with_borrow(Option::is_some)
}

/// # Safety
/// The context is current.
unsafe fn texture(gl: &glow::Context, raster: &Raster) -> glow::NativeTexture {
    let upward: Vec<Vec4> = raster.pixels.rchunks(raster.width).flatten().copied().collect();
    let (width, height, pixels) = (raster.width as i32, raster.height as i32, bytemuck::cast_slice(&upward));
    // SAFETY: by the caller's promise, and the pixels fill the texture.
    unsafe {
        let (before, texture) = (gl.get_parameter_texture(glow::TEXTURE_BINDING_2D), gl.create_texture().unwrap());
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        let (format, pixels) = (glow::RGBA32F as i32, glow::PixelUnpackData::Slice(Some(pixels)));
        gl.tex_image_2d(glow::TEXTURE_2D, 0, format, width, height, 0, glow::RGBA, glow::FLOAT, pixels);
        gl.bind_texture(glow::TEXTURE_2D, before);
        texture
    }
}

impl OpenGl {
    /// Makes a compatibility context current on this thread.
    pub fn new() -> Self {
        const SURFACELESS: u32 = 0x31dd;
        const OPENGL_API: u32 = 0x30a2;
        // A Vulkan driver from outside the system brings newer X libraries, which must load before OpenGL's own.
        let _driver = halfway::Engine::open(None).unwrap();
        // SAFETY: these are EGL's signatures.
        unsafe {
            let egl = Library::new("libEGL.so.1").expect("`make test` installs EGL");
            let display = egl.get::<extern "C" fn(u32, Handle, Handle) -> Handle>("eglGetPlatformDisplay").unwrap()(
                SURFACELESS,
                null_mut(),
                null_mut(),
            );
            assert_eq!(
                egl.get::<extern "C" fn(Handle, Handle, Handle) -> u32>("eglInitialize").unwrap()(
                    display,
                    null_mut(),
                    null_mut()
                ),
                1
            );
            egl.get::<extern "C" fn(u32) -> u32>("eglBindAPI").unwrap()(OPENGL_API);
            let create =
                egl.get::<extern "C" fn(Handle, Handle, Handle, Handle) -> Handle>("eglCreateContext").unwrap();
            let context = create(display, null_mut(), null_mut(), null_mut());
            let make_current =
                egl.get::<extern "C" fn(Handle, Handle, Handle, Handle) -> u32>("eglMakeCurrent").unwrap();
            assert_eq!(make_current(display, null_mut(), null_mut(), context), 1);
            let find = egl.get::<extern "C" fn(*const c_char) -> *const c_void>("eglGetProcAddress").unwrap();
            let gl = Rc::new(glow::Context::from_loader_function_cstr(|name| find(name.as_ptr())));
            Self { gl, egl, display, context }
        }
    }

    /// Calls a fixed-function command of up to six doubles.
    pub fn legacy(&self, name: &std::ffi::CStr, [a, b, c, d, e, f]: [f64; 6]) {
        type Command = extern "C" fn(f64, f64, f64, f64, f64, f64);
        // SAFETY: doubles travel in registers, so a command that takes fewer ignores the rest.
        unsafe {
            self.egl.get::<extern "C" fn(*const c_char) -> Command>("eglGetProcAddress").unwrap()(name.as_ptr())(
                a, b, c, d, e, f,
            )
        };
    }

    fn state(&self) -> Vec<[i32; 4]> {
        use glow::*;
        let query = |what: u32| {
            let mut values = [0; 4];
            // SAFETY: the context is current, and none of these has more than four values.
            unsafe { self.gl.get_parameter_i32_slice(what, &mut values) };
            values
        };
        let all = [
            VIEWPORT,
            SCISSOR_BOX,
            SCISSOR_TEST,
            BLEND,
            BLEND_SRC,
            DEPTH_TEST,
            LINE_WIDTH,
            LINE_SMOOTH,
            CURRENT_PROGRAM,
            ACTIVE_TEXTURE,
            TEXTURE_BINDING_2D,
            SAMPLER_BINDING,
            DRAW_FRAMEBUFFER_BINDING,
            READ_FRAMEBUFFER_BINDING,
            VERTEX_ARRAY_BINDING,
            UNIFORM_BUFFER_BINDING,
            PACK_ROW_LENGTH,
            COLOR_WRITEMASK,
            DITHER,
            CLAMP_READ_COLOR,
        ];
        all.map(query).to_vec()
    }

    /// Runs `work` with a transparent target bound and awkward state set, and checks that the state survives.
    pub fn draw(&self, width: usize, height: usize, work: impl FnOnce()) -> Raster {
        self.draw_with(width, height, true, |_| work())
    }

    /// The same, but `work` gets the name of the target's texture, which need not be bound.
    pub fn draw_with(&self, width: usize, height: usize, is_bound: bool, work: impl FnOnce(i32)) -> Raster {
        let (gl, mut raster) = (&self.gl, Raster::new(width, height, |_| Vec4::ZERO));
        // SAFETY: the context is current, and the raster holds the whole target.
        unsafe {
            let (target, framebuffer) = (texture(gl, &raster), gl.create_framebuffer().unwrap());
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::TEXTURE_2D, Some(target), 0);
            gl.viewport(0, 0, width as i32, height as i32);
            gl.active_texture(glow::TEXTURE2);
            gl.bind_texture(glow::TEXTURE_2D, Some(target));
            let find =
                self.egl.get::<extern "C" fn(*const c_char) -> extern "C" fn(u32, u32)>("eglGetProcAddress").unwrap();
            let clamp_reads = |on: bool| find(c"glClampColor".as_ptr())(glow::CLAMP_READ_COLOR, on.into());
            clamp_reads(true);
            gl.polygon_mode(glow::FRONT_AND_BACK, glow::LINE);
            gl.enable(glow::BLEND);
            gl.blend_func(glow::ZERO, glow::ONE);
            gl.pixel_store_i32(glow::PACK_ROW_LENGTH, 7);
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer).filter(|_| is_bound));
            let before = self.state();
            work(target.0.get() as i32);
            assert_eq!((self.state(), gl.get_error()), (before, glow::NO_ERROR), "OpenGL's state changed");
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            gl.pixel_store_i32(glow::PACK_ROW_LENGTH, 0);
            clamp_reads(false);
            let pixels = glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut raster.pixels)));
            gl.read_pixels(0, 0, width as i32, height as i32, glow::RGBA, glow::FLOAT, pixels);
            gl.delete_framebuffer(framebuffer);
            gl.delete_texture(target);
        }
        Raster { pixels: raster.pixels.rchunks(width).flatten().copied().collect(), ..raster }
    }

    pub fn lending_textures(&self, work: impl FnOnce()) {
        RENDERING.set(Some(Rc::clone(&self.gl)));
        work();
        RENDERING.set(None);
    }

    pub fn live_objects(&self) -> usize {
        let names = (1..4096).filter_map(std::num::NonZeroU32::new);
        // SAFETY: the context is current, and any name may be asked about.
        names
            .filter(|name| unsafe {
                self.gl.is_texture(glow::NativeTexture(*name)) || self.gl.is_program(glow::NativeProgram(*name))
            })
            .count()
    }
}

impl Drop for OpenGl {
    fn drop(&mut self) {
        // SAFETY: these are EGL's signatures, and the context is ours.
        unsafe {
            let make_current =
                self.egl.get::<extern "C" fn(Handle, Handle, Handle, Handle) -> u32>("eglMakeCurrent").unwrap();
            make_current(self.display, null_mut(), null_mut(), null_mut());
            self.egl.get::<extern "C" fn(Handle, Handle) -> u32>("eglDestroyContext").unwrap()(
                self.display,
                self.context,
            );
            self.egl.get::<extern "C" fn(Handle) -> u32>("eglTerminate").unwrap()(self.display);
        }
    }
}

extern "C" fn load(
    clip: OfxImageClipHandle,
    time: f64,
    _format: *const c_char,
    _region: *const OfxRectD,
    out: *mut OfxPropertySetHandle,
) -> OfxStatus {
    images::lend(clip, time, out, |image, raster| {
        // SAFETY: textures are only asked for during an OpenGL render, on its thread.
        let name = RENDERING.with_borrow(|gl| unsafe { texture(gl.as_ref().unwrap(), raster) });
        image
            .props
            .put("OfxImageEffectPropOpenGLTextureIndex", name.0.get() as i32)
            .put("OfxImagePropData", std::ptr::null::<()>());
        image.props.put("OfxImageEffectPropOpenGLTextureTarget", glow::TEXTURE_2D as i32);
    })
}

extern "C" fn free(handle: OfxPropertySetHandle) -> OfxStatus {
    let names = object::<Image, _>(handle).props.numbers("OfxImageEffectPropOpenGLTextureIndex");
    for name in names.into_iter().filter(|_| handle != images::JOB.with_borrow(|job| job.output)) {
        // SAFETY: as in `load`, which made this texture.
        RENDERING.with_borrow(|gl| unsafe {
            gl.as_ref().unwrap().delete_texture(glow::NativeTexture((name as u32).try_into().unwrap()))
        });
    }
    images::release(handle)
}

pub fn suite() -> OfxImageEffectOpenGLRenderSuiteV1 {
    OfxImageEffectOpenGLRenderSuiteV1 { clipLoadTexture: Some(load), clipFreeTexture: Some(free), flushResources: None }
}
