//! What the pen and the keys do. Each gesture is one step for the host's undo.
//!
//! Setting a parameter can call back into the plug-in, so the session is never locked while one is set.

use glam::DVec2;

use super::viewport::{ViewerPoint, Viewport};
use super::{Tool, mark_dragging, matched_pair, tool};
use crate::gpu::lock;
use crate::guide::{GuidePair, Side};
use crate::ofx::actions::Call;
use crate::ofx::binding::Severity;
use crate::ofx::binding::names::*;
use crate::ofx::geometry::CanonicalPoint;
use crate::ofx::pairs::{self, Slot};
use crate::settings::View;

/// In screen pixels: how near a handle a click must be, and how far the pen must go for a click to become a drag.
const REACH: f64 = 10.0;
const SLACK: f64 = 2.0;

/// One end of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle {
    pub slot: Slot,
    pub side: Side,
}

#[derive(Clone, Copy)]
pub enum Gesture {
    Move {
        handle: Handle,
        pressed: ViewerPoint,
        /// From the pen to the handle, so that it does not jump.
        grip: DVec2,
        /// Whether the undo step is open, and whether the handle has left its place.
        editing: bool,
        moved: bool,
    },
    /// On the halfway view, from one ghost of a feature to the other.
    Link { start: ViewerPoint, end: ViewerPoint },
}

#[derive(Clone, Copy, Default)]
pub struct Session {
    pub selected: Option<Handle>,
    pub gesture: Option<Gesture>,
}

impl Session {
    pub fn select(&mut self, slot: Slot) {
        self.selected = Some(Handle { slot, side: Side::From });
    }

    pub fn take_selection(&mut self) -> Option<Slot> {
        self.selected.take().map(|handle| handle.slot)
    }

    pub fn is_moving(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Move { moved: true, .. }))
    }
}

fn pen(call: Call) -> Option<ViewerPoint> {
    call.arguments.numbers(kOfxInteractPropPenPosition).map(|place| ViewerPoint(place.into()))
}

/// The nearest handle within reach. Of two ends in one place, it is the one that the view does not show, since the
/// artist has just put the shown one where it belongs.
fn handle_at(call: Call, viewport: &Viewport, pen: ViewerPoint) -> Option<(Handle, ViewerPoint)> {
    let shown = viewport.picture_at(pen).0;
    let ends = pairs::read(call.effect.params, call.time)
        .into_iter()
        .flat_map(|(slot, pair)| Side::BOTH.map(|side| (Handle { slot, side }, viewport.show(side, pair[side]))));
    let rank = |(handle, place): &(Handle, ViewerPoint)| {
        viewport.distance(*place, pen) + f64::from(handle.side == shown) / 10.0
    };
    ends.filter(|end| rank(end) <= REACH).min_by(|first, second| rank(first).total_cmp(&rank(second)))
}

fn free_slot(call: Call) -> Option<Slot> {
    let slot = pairs::first_free(call.effect.params, call.time);
    slot.map_err(|error| call.effect.tell(Severity::Warning, &format!("Halfway: {error}"))).ok()
}

fn delete(call: Call, slot: Slot) {
    lock(&call.instance.session).selected = None;
    let _undo_step = call.effect.params.edit(c"Delete pair");
    slot.switch_to(call.effect.params, false);
}

fn begin_move(call: Call, handle: Handle, place: ViewerPoint, pen: ViewerPoint, editing: bool) {
    let gesture = Gesture::Move { handle, pressed: pen, grip: place.0 - pen.0, editing, moved: false };
    *lock(&call.instance.session) = Session { selected: Some(handle), gesture: Some(gesture) };
}

pub fn press(call: Call) -> bool {
    abandon(call);
    let (viewport, Some(pen)) = (Viewport::new(call), pen(call)) else { return false };
    match (tool(call), handle_at(call, &viewport, pen)) {
        (Tool::Hidden, _) => return false,
        (Tool::Delete, Some((handle, _))) => delete(call, handle.slot),
        (_, Some((handle, place))) => begin_move(call, handle, place, pen, false),
        (Tool::Add, None) if viewport.view == View::Halfway => {
            lock(&call.instance.session).gesture = Some(Gesture::Link { start: pen, end: pen });
        }
        (Tool::Add, None) => {
            let Some(slot) = free_slot(call) else { return true };
            let (side, shape) = viewport.picture_at(pen);
            let pair = matched_pair(call, viewport.unshow(side, pen), shape);
            call.effect.params.begin_edit(c"Add pair");
            slot.fill(call.effect.params, pair);
            begin_move(call, Handle { slot, side }, viewport.show(side, pair[side]), pen, true);
        }
        (_, None) => return lock(&call.instance.session).selected.take().is_some(),
    }
    true
}

pub fn drag(call: Call) -> bool {
    let gesture = lock(&call.instance.session).gesture;
    let (Some(gesture), Some(pen)) = (gesture, pen(call)) else { return false };
    let viewport = Viewport::new(call);
    match gesture {
        Gesture::Link { start, .. } => lock(&call.instance.session).gesture = Some(Gesture::Link { start, end: pen }),
        Gesture::Move { pressed, moved: false, .. } if viewport.distance(pressed, pen) < SLACK => {}
        Gesture::Move { handle, pressed, grip, editing, moved } => {
            lock(&call.instance.session).gesture =
                Some(Gesture::Move { handle, pressed, grip, editing: true, moved: true });
            if !editing {
                call.effect.params.begin_edit(c"Move point");
            }
            if !moved {
                mark_dragging(call.effect, true);
            }
            let place = viewport.unshow(handle.side, ViewerPoint(pen.0 + grip));
            handle.slot.move_end(call.effect.params, call.time, handle.side, place);
        }
    }
    true
}

pub fn release(call: Call) -> bool {
    drag(call);
    let gesture = lock(&call.instance.session).gesture;
    if let Some(Gesture::Link { start, end }) = gesture
        && let Some(slot) = free_slot(call)
    {
        let [from, to] = [start, end].map(|ghost| matched_pair(call, CanonicalPoint(ghost.0), 0.5));
        let _undo_step = call.effect.params.edit(c"Add pair");
        slot.fill(call.effect.params, GuidePair { from: from.from, to: to.to });
        lock(&call.instance.session).select(slot);
    }
    abandon(call)
}

/// Ends the gesture where it is, and asks for the full solve.
pub fn abandon(call: Call) -> bool {
    let gesture = lock(&call.instance.session).gesture.take();
    if let Some(Gesture::Move { editing: true, moved, .. }) = gesture {
        if moved {
            mark_dragging(call.effect, false);
        }
        call.effect.params.end_edit();
    }
    gesture.is_some()
}

pub fn key(call: Call) -> bool {
    let (params, session) = (call.effect.params, *lock(&call.instance.session));
    let selected = session.selected.filter(|_| session.gesture.is_none() && tool(call) != Tool::Hidden);
    let Some((Handle { slot, side }, pair)) =
        selected.and_then(|handle| Some((handle, handle.slot.get(params, call.time)?)))
    else {
        return false;
    };
    let key = call.arguments.int(kOfxPropKeySym).unwrap_or(0) as u32;
    let arrows =
        [(kOfxKey_Left, DVec2::NEG_X), (kOfxKey_Right, DVec2::X), (kOfxKey_Up, DVec2::Y), (kOfxKey_Down, DVec2::NEG_Y)];
    if let Some((_, step)) = arrows.into_iter().find(|(arrow, _)| *arrow == key) {
        let _undo_step = params.edit(c"Nudge point");
        slot.move_end(params, call.time, side, CanonicalPoint(pair[side].0 + step));
    } else if [kOfxKey_Delete, kOfxKey_BackSpace].contains(&key) {
        delete(call, slot);
    } else if key == kOfxKey_Escape {
        lock(&call.instance.session).selected = None;
    } else {
        return false;
    }
    true
}
