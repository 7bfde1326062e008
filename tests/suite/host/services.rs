//! The small suites: messages, progress, interacts and drawing.

use std::ffi::{c_char, c_int, c_void};

use glam::DVec2;

use super::node::Node;
use super::rules::{Call, allows};
use super::{OK, answer, complain, native, object, sys::*, text};

pub extern "C" fn message(
    effect: *mut c_void,
    kind: *const c_char,
    message: *const c_char,
    persistent: c_int,
) -> OfxStatus {
    let node: &Node = object(effect);
    if persistent != 0 && node.personality.like_resolve {
        return complain("the second message suite is broken here".to_owned());
    }
    let mut log = node.log.lock().unwrap();
    log.posted |= persistent != 0;
    if text(kind) == "OfxMessageLog" { &mut log.logged } else { &mut log.messages }.push(text(message));
    OK
}

extern "C" fn clear_message(effect: *mut c_void) -> OfxStatus {
    object::<Node, _>(effect).log.lock().unwrap().posted = false;
    OK
}

pub fn messages() -> OfxMessageSuiteV2 {
    OfxMessageSuiteV2 {
        message: native::variadic("message"),
        setPersistentMessage: native::variadic("post"),
        clearPersistentMessage: Some(clear_message),
    }
}

extern "C" fn start_progress(effect: *mut c_void, _label: *const c_char) -> OfxStatus {
    allows(Call::Progress);
    let mut log = object::<Node, _>(effect).log.lock().unwrap();
    log.open_progress += 1;
    log.solves += 1;
    OK
}

extern "C" fn update_progress(effect: *mut c_void, done: f64) -> OfxStatus {
    let mut log = object::<Node, _>(effect).log.lock().unwrap();
    log.progress.push(done);
    match log.open_progress {
        0 => complain("progress was reported before it began".to_owned()),
        _ if done > log.cancel_after.unwrap_or(1.0) => kOfxStatReplyNo,
        _ => OK,
    }
}

extern "C" fn end_progress(effect: *mut c_void) -> OfxStatus {
    object::<Node, _>(effect).log.lock().unwrap().open_progress -= 1;
    OK
}

pub fn progress() -> OfxProgressSuiteV1 {
    OfxProgressSuiteV1 {
        progressStart: Some(start_progress),
        progressUpdate: Some(update_progress),
        progressEnd: Some(end_progress),
    }
}

extern "C" fn interact_props(interact: OfxInteractHandle, out: *mut OfxPropertySetHandle) -> OfxStatus {
    answer(out, interact.cast())
}

extern "C" fn redraw(_interact: OfxInteractHandle) -> OfxStatus {
    OK
}

/// An interact's handle is its property set.
pub fn interacts() -> OfxInteractSuiteV1 {
    OfxInteractSuiteV1 {
        interactSwapBuffers: None,
        interactRedraw: Some(redraw),
        interactGetPropertySet: Some(interact_props),
    }
}

#[derive(Clone, Debug)]
pub struct Drawn {
    pub color: [f32; 4],
    pub ends: Vec<DVec2>,
}

extern "C" fn set_color(context: OfxDrawContextHandle, color: *const OfxRGBAColourF) -> OfxStatus {
    let drawn = Drawn { color: *object(color), ends: Vec::new() };
    object::<Node, _>(context).log.lock().unwrap().drawn.push(drawn);
    OK
}

extern "C" fn set_width(_context: OfxDrawContextHandle, _width: f32) -> OfxStatus {
    OK
}

extern "C" fn draw(
    context: OfxDrawContextHandle,
    primitive: OfxDrawPrimitive,
    points: *const OfxPointD,
    count: c_int,
) -> OfxStatus {
    if primitive != kOfxDrawPrimitiveLines || count < 2 || count % 2 != 0 {
        return complain(format!("{count} points of primitive {primitive} are not lines"));
    }
    let ends = (0..count as usize).map(|index| DVec2::from_array(*object(points.wrapping_add(index))));
    object::<Node, _>(context).log.lock().unwrap().drawn.last_mut().unwrap().ends.extend(ends);
    OK
}

/// The draw context is the node.
pub fn drawing() -> OfxDrawSuiteV1 {
    OfxDrawSuiteV1 {
        setColour: Some(set_color),
        setLineWidth: Some(set_width),
        draw: Some(draw),
        ..super::empty_suite()
    }
}
