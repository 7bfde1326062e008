//! Lines in the fixed-function OpenGL that hosts give their overlays.

use std::ffi::{CStr, c_void};

use glam::{DMat4, DVec2, DVec3};

use super::library::Finder;

const ALL_ATTRIB_BITS: u32 = 0x000f_ffff;
const LINE_STIPPLE: u32 = 0x0b24;
const PROJECTION_MATRIX: u32 = 0x0ba7;
const MODELVIEW_MATRIX: u32 = 0x0ba6;

/// The place that the host's matrices put at the bottom left of its viewport.
///
/// # Safety
/// Any context that is current is a compatibility context.
pub unsafe fn viewer_corner() -> Option<DVec2> {
    type GetDoubles = unsafe extern "system" fn(u32, *mut f64);
    let finder = Some(Finder::new()).filter(Finder::has_context)?;
    // SAFETY: this is the function's signature in the OpenGL specification.
    let get = unsafe { std::mem::transmute::<*const c_void, Option<GetDoubles>>(finder.address(c"glGetDoublev")) }?;
    let [projection, modelview] = [PROJECTION_MATRIX, MODELVIEW_MATRIX].map(|name| {
        let mut values = [0.0; 16];
        // SAFETY: a context is current, and a matrix has sixteen values.
        unsafe { get(name, values.as_mut_ptr()) };
        DMat4::from_cols_array(&values)
    });
    Some((projection * modelview).inverse().project_point3(DVec3::new(-1.0, -1.0, 0.0)).truncate())
        .filter(|corner| corner.is_finite())
}

/// Draws strokes of colour, width and line ends under the host's own matrices, and leaves its state as it was.
///
/// # Safety
/// A compatibility context is current.
pub unsafe fn draw_lines<'a>(strokes: impl Iterator<Item = ([f32; 4], f32, &'a [DVec2])>) {
    let finder = Finder::new();
    let find = |name: &CStr| Some(finder.address(name)).filter(|address| !address.is_null());
    macro_rules! functions {
        ($($function:ident = $name:literal($($argument:ty),*);)+) => {$(
            let Some(address) = find($name) else { return };
            // SAFETY: this is the function's signature in the OpenGL specification.
            let $function = unsafe { std::mem::transmute::<*const c_void, unsafe extern "system" fn($($argument),*)>(address) };
        )+};
    }
    functions! {
        push_attrib = c"glPushAttrib"(u32);
        pop_attrib = c"glPopAttrib"();
        enable = c"glEnable"(u32);
        disable = c"glDisable"(u32);
        blend_func = c"glBlendFunc"(u32, u32);
        line_width = c"glLineWidth"(f32);
        color = c"glColor4f"(f32, f32, f32, f32);
        begin = c"glBegin"(u32);
        vertex = c"glVertex2d"(f64, f64);
        end = c"glEnd"();
    }
    // SAFETY: a context is current, and the calls take no pointers.
    unsafe {
        push_attrib(ALL_ATTRIB_BITS);
        [glow::BLEND, glow::LINE_SMOOTH].into_iter().for_each(|feature| enable(feature));
        [glow::TEXTURE_2D, LINE_STIPPLE].into_iter().for_each(|feature| disable(feature));
        blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
        for ([red, green, blue, alpha], width, ends) in strokes {
            color(red, green, blue, alpha);
            line_width(width);
            begin(glow::LINES);
            ends.iter().for_each(|point| vertex(point.x, point.y));
            end();
        }
        pop_attrib();
    }
}
