//! The host's OpenGL state: set aside for a render, and put back after it.

use std::num::NonZeroU32;

use glow::{Context, HasContext};

/// Texture units that a pass may use.
pub const UNITS: u32 = 12;
/// Only the compatibility profile has these two.
const ALPHA_TEST: u32 = 0x0bc0;
const CLAMP_FRAGMENT_COLOR: u32 = 0x891b;
const POLYGON_MODE: u32 = 0x0b40;
const SWITCHES: [u32; 8] = [
    glow::BLEND,
    glow::COLOR_LOGIC_OP,
    glow::CULL_FACE,
    glow::DEPTH_TEST,
    glow::DITHER,
    glow::RASTERIZER_DISCARD,
    glow::SCISSOR_TEST,
    glow::STENCIL_TEST,
];
/// Each with the value that packed rows of floats need.
pub const PIXEL_STORE: [(u32, i32); 10] = [
    (glow::PACK_ALIGNMENT, 4),
    (glow::PACK_ROW_LENGTH, 0),
    (glow::PACK_SKIP_PIXELS, 0),
    (glow::PACK_SKIP_ROWS, 0),
    (glow::PACK_SWAP_BYTES, 0),
    (glow::UNPACK_ALIGNMENT, 4),
    (glow::UNPACK_ROW_LENGTH, 0),
    (glow::UNPACK_SKIP_PIXELS, 0),
    (glow::UNPACK_SKIP_ROWS, 0),
    (glow::UNPACK_SWAP_BYTES, 0),
];
/// The two for pixels come first.
pub const BUFFERS: [(u32, u32); 3] = [
    (glow::PIXEL_PACK_BUFFER, glow::PIXEL_PACK_BUFFER_BINDING),
    (glow::PIXEL_UNPACK_BUFFER, glow::PIXEL_UNPACK_BUFFER_BINDING),
    (glow::UNIFORM_BUFFER, glow::UNIFORM_BUFFER_BINDING),
];

/// `glClampColor`, which glow lacks.
pub type ClampColor = unsafe extern "system" fn(u32, u32);
type GlName = Option<NonZeroU32>;

pub struct HostState {
    pub draw_framebuffer: GlName,
    read_framebuffer: GlName,
    program: GlName,
    vertex_array: GlName,
    buffers: [GlName; BUFFERS.len()],
    /// The buffer, start and size at uniform binding 0.
    uniform_range: [i32; 3],
    active_texture: u32,
    /// The texture and the sampler of each unit.
    units: Vec<[GlName; 2]>,
    viewport: [i32; 4],
    scissor: [i32; 4],
    color_mask: [i32; 4],
    switches: Vec<(u32, bool)>,
    pixel_store: [i32; PIXEL_STORE.len()],
    polygon_mode: u32,
    clamps: Vec<(u32, u32)>,
    clamp_color: ClampColor,
}

impl HostState {
    /// Notes the state, and clears whatever of it would disturb a pass.
    ///
    /// # Safety
    /// `gl`, of version 3.3 or later, is current.
    pub unsafe fn set_aside(gl: &Context, clamp_color: ClampColor) -> Self {
        // SAFETY: the context is current and has all of this state, and each query's room fits its answer.
        unsafe {
            let name = |what: u32| NonZeroU32::new(gl.get_parameter_i32(what) as u32);
            let four = |what: u32| {
                let mut values = [0; 4];
                gl.get_parameter_i32_slice(what, &mut values);
                values
            };
            let is_core = gl.get_parameter_i32(glow::CONTEXT_PROFILE_MASK) as u32 & glow::CONTEXT_CORE_PROFILE_BIT != 0;
            let switches = SWITCHES
                .into_iter()
                .chain((0..8).map(|plane| glow::CLIP_DISTANCE0 + plane))
                .chain((!is_core).then_some(ALPHA_TEST));
            let range = [glow::UNIFORM_BUFFER_BINDING, glow::UNIFORM_BUFFER_START, glow::UNIFORM_BUFFER_SIZE];
            let active_texture = gl.get_parameter_i32(glow::ACTIVE_TEXTURE) as u32;
            let unit = |unit: u32| {
                gl.active_texture(glow::TEXTURE0 + unit);
                [name(glow::TEXTURE_BINDING_2D), name(glow::SAMPLER_BINDING)]
            };
            let clamps = [glow::CLAMP_READ_COLOR].into_iter().chain((!is_core).then_some(CLAMP_FRAGMENT_COLOR));
            let state = Self {
                polygon_mode: four(POLYGON_MODE)[0] as u32,
                clamps: clamps.map(|what| (what, gl.get_parameter_i32(what) as u32)).collect(),
                clamp_color,
                draw_framebuffer: name(glow::DRAW_FRAMEBUFFER_BINDING),
                read_framebuffer: name(glow::READ_FRAMEBUFFER_BINDING),
                program: name(glow::CURRENT_PROGRAM),
                vertex_array: name(glow::VERTEX_ARRAY_BINDING),
                buffers: BUFFERS.map(|(_, binding)| name(binding)),
                uniform_range: range.map(|what| gl.get_parameter_indexed_i32(what, 0)),
                active_texture,
                units: (0..UNITS).map(unit).collect(),
                viewport: four(glow::VIEWPORT),
                scissor: four(glow::SCISSOR_BOX),
                color_mask: four(glow::COLOR_WRITEMASK),
                switches: switches.map(|switch| (switch, gl.is_enabled(switch))).collect(),
                pixel_store: PIXEL_STORE.map(|(what, _)| gl.get_parameter_i32(what)),
            };
            state.switches.iter().for_each(|(switch, _)| gl.disable(*switch));
            PIXEL_STORE.into_iter().for_each(|(what, value)| gl.pixel_store_i32(what, value));
            BUFFERS.into_iter().for_each(|(target, _)| gl.bind_buffer(target, None));
            gl.color_mask(true, true, true, true);
            gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            state.clamps.iter().for_each(|(what, _)| clamp_color(*what, glow::FIXED_ONLY));
            state
        }
    }

    /// # Safety
    /// The context that the state came from is current.
    pub unsafe fn restore(&self, gl: &Context) {
        // SAFETY: every value is one that this context reported.
        unsafe {
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, self.draw_framebuffer.map(glow::NativeFramebuffer));
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, self.read_framebuffer.map(glow::NativeFramebuffer));
            gl.use_program(self.program.map(glow::NativeProgram));
            gl.bind_vertex_array(self.vertex_array.map(glow::NativeVertexArray));
            let [buffer, start, size] = self.uniform_range;
            let buffer = NonZeroU32::new(buffer as u32).map(glow::NativeBuffer);
            if size > 0 && buffer.is_some() {
                gl.bind_buffer_range(glow::UNIFORM_BUFFER, 0, buffer, start, size);
            } else {
                gl.bind_buffer_base(glow::UNIFORM_BUFFER, 0, buffer);
            }
            for ((target, _), buffer) in BUFFERS.into_iter().zip(self.buffers) {
                gl.bind_buffer(target, buffer.map(glow::NativeBuffer));
            }
            for (unit, [texture, sampler]) in (0..).zip(&self.units) {
                gl.active_texture(glow::TEXTURE0 + unit);
                gl.bind_texture(glow::TEXTURE_2D, texture.map(glow::NativeTexture));
                gl.bind_sampler(unit, sampler.map(glow::NativeSampler));
            }
            gl.active_texture(self.active_texture);
            gl.polygon_mode(glow::FRONT_AND_BACK, self.polygon_mode);
            self.clamps.iter().for_each(|(what, value)| (self.clamp_color)(*what, *value));
            let ([x, y, width, height], [left, bottom, across, up]) = (self.viewport, self.scissor);
            gl.viewport(x, y, width, height);
            gl.scissor(left, bottom, across, up);
            let [red, green, blue, alpha] = self.color_mask.map(|on| on != 0);
            gl.color_mask(red, green, blue, alpha);
            self.switches.iter().for_each(|&(switch, on)| if on { gl.enable(switch) } else { gl.disable(switch) });
            PIXEL_STORE
                .into_iter()
                .zip(self.pixel_store)
                .for_each(|((what, _), value)| gl.pixel_store_i32(what, value));
        }
    }
}
