//! Drawing an overlay's lines, through DrawSuite where the host has it and else through its OpenGL context.

use std::ffi::c_void;

use glam::DVec2;

use super::names::{self, *};
use super::props::Props;
use super::suites::Suites;
use crate::gpu::gl;

pub struct Stroke {
    pub color: [f32; 4],
    /// In screen pixels.
    pub width: f32,
    /// Both ends of each line, in canonical coordinates.
    pub lines: Vec<[DVec2; 2]>,
}

fn draw_context<'a>(suites: &'a Suites, arguments: Props) -> Option<(&'a OfxDrawSuiteV1, *mut c_void)> {
    suites.drawing.and_then(|suite| Some((suite, arguments.pointer(kOfxInteractPropDrawContext)?)))
}

/// The viewer's bottom left, in canonical coordinates. Only OpenGL tells it. `arguments` are those of the draw action.
pub fn viewer_corner(suites: &Suites, arguments: Props) -> Option<DVec2> {
    // SAFETY: a host that gives no draw context has its OpenGL context current during the draw action.
    draw_context(suites, arguments).is_none().then(|| unsafe { gl::viewer_corner() })?
}

/// `arguments` are those of the draw action.
pub fn draw(suites: &Suites, arguments: Props, strokes: &[Stroke]) {
    let strokes = strokes.iter().filter(|stroke| !stroke.lines.is_empty());
    let Some((suite, context)) = draw_context(suites, arguments) else {
        // SAFETY: a host that gives no draw context has its OpenGL context current during the draw action.
        return unsafe {
            gl::draw_lines(strokes.map(|stroke| (stroke.color, stroke.width, stroke.lines.as_flattened())))
        };
    };
    for Stroke { color: [r, g, b, a], width, lines } in strokes {
        let points: Vec<OfxPointD> = lines.as_flattened().iter().map(|end| OfxPointD { x: end.x, y: end.y }).collect();
        // SAFETY: the context is this action's, and the colour and the points outlive the calls.
        unsafe {
            call!(suite, setColour(context.cast(), &OfxRGBAColourF { r: *r, g: *g, b: *b, a: *a }));
            call!(suite, setLineWidth(context.cast(), *width));
            call!(suite, draw(context.cast(), kOfxDrawPrimitiveLines, points.as_ptr(), points.len() as i32));
        }
    }
}
