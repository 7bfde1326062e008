//! What the pen and the keys do. Each gesture is one step for the host's undo.

use glam::DVec2;

use super::editor::Editor;
use super::graph::Graph;
use super::scene::OverlayScene;
use super::viewport::Viewport;
use super::{gallery, open_shape};
use crate::error::Result;
use crate::guide::{GuidePair, Side};
use crate::ofx::binding::names::*;
use crate::ofx::host::{CanonicalPoint, ViewerPoint};
use crate::ofx::node::{End, Gesture, Tool, matched_pair, style_for_new};
use crate::settings::{ShapeKind, View};

/// How far the pen must go, in screen pixels, for a click to become a drag.
const SLACK: f64 = 2.0;

fn delete(editor: Editor, scene: &mut OverlayScene, end: End) {
    editor.session().selected = None;
    scene.drawing.delete(end);
    editor.parameters.commit(c"Delete pair", &mut scene.drawing);
}

/// A press on the graph of a rate curve, or in the gallery.
fn press_on_rates(editor: Editor, scene: &mut OverlayScene, pen: ViewerPoint) -> bool {
    let gesture = match scene.node.tools.tool {
        Tool::Graph => Graph::new(scene, &editor.session()).map(|graph| Gesture::Bend(graph.all_but_held(scene, pen))),
        _ => (scene.viewport.view == View::Gallery).then_some(Gesture::Steer(None)),
    };
    let Some(gesture) = gesture else { return false };
    editor.session().gesture = Some(gesture);
    editor.parameters.begin_undo_step(c"Change rates");
    drag(editor, scene, pen)
}

pub fn press(editor: Editor, scene: &mut OverlayScene, pen: ViewerPoint) -> bool {
    let tool = scene.node.tools.tool;
    if !matches!(tool, Tool::Draw(kind) if open_shape::is_drawn_as_line(kind)) {
        open_shape::finish(editor);
    }
    if tool == Tool::Graph || !scene.viewport.shows_shapes() {
        return press_on_rates(editor, scene, pen);
    }
    if open_shape::end_at(editor, scene, pen) {
        return true;
    }
    // A line may pass through other shapes' points while it is drawn.
    let handle = scene.handle_at(pen).filter(|_| open_shape::find(&editor.session(), scene).is_none());
    match (tool, handle) {
        (Tool::Hidden, _) => return false,
        (Tool::Delete, Some((end, _))) => delete(editor, scene, end),
        (_, Some((end, place))) => editor.grab(scene, end, place, pen, false),
        (Tool::Draw(ShapeKind::Point), None) if scene.viewport.view == View::Halfway => {
            editor.session().gesture = Some(Gesture::Link { start: pen, end: pen });
        }
        (Tool::Draw(kind), None) => editor.tell_of(open_shape::click(editor, scene, kind, pen)),
        (_, None) => return editor.session().selected.take().is_some(),
    }
    true
}

/// The pen moves with no button down. Returns whether that changes what is drawn.
pub fn hover(editor: Editor, scene: &OverlayScene, pen: ViewerPoint) -> bool {
    let pointed = scene.handle_at(pen).filter(|_| scene.viewport.view.is_split()).map(|(end, _)| end.slot);
    let session = &mut *editor.session();
    session.hover = session.open_shape.and(Some(pen));
    (std::mem::replace(&mut session.pointed, pointed) != pointed) || session.open_shape.is_some()
}

/// The handle that is held and where it goes, once the pen has gone far enough. The undo step is then open.
pub fn move_handle(editor: Editor, viewport: &Viewport, pen: ViewerPoint) -> Option<(End, ViewerPoint)> {
    let Some(Gesture::Move { end, pressed, grip, editing, moved }) = editor.session().gesture else { return None };
    if !moved && viewport.distance(pressed, pen) < SLACK {
        return None;
    }
    editor.session().gesture = Some(Gesture::Move { end, pressed, grip, editing: true, moved: true });
    if !editing {
        editor.parameters.begin_undo_step(c"Move point");
    }
    if !moved {
        editor.parameters.mark_dragging(true);
    }
    Some((end, ViewerPoint(pen.0 + grip)))
}

pub fn drag(editor: Editor, scene: &mut OverlayScene, pen: ViewerPoint) -> bool {
    let (parameters, Some(gesture)) = (editor.parameters, editor.session().gesture.clone()) else { return false };
    match gesture {
        Gesture::Steer(steering) => {
            let steering = steering.or_else(|| gallery::take_hold(scene, pen));
            editor.session().gesture = Some(Gesture::Steer(steering));
            if let Some((id, value)) = steering.and_then(|steering| gallery::steered(steering, scene, pen)) {
                parameters.take_over(id, scene.node.time, value);
            }
        }
        Gesture::Bend(others) => {
            let graph = Graph::new(scene, &editor.session());
            graph.into_iter().for_each(|graph| graph.bend(parameters, &mut scene.drawing, &others, pen));
        }
        Gesture::Link { start, .. } => editor.session().gesture = Some(Gesture::Link { start, end: pen }),
        Gesture::Move { .. } => {
            if let Some((end, place)) = move_handle(editor, &scene.viewport, pen) {
                scene.drawing.move_end(end, scene.viewport.unshow(end.side, place));
                parameters.write_drawing(&mut scene.drawing);
            }
        }
    }
    true
}

/// Pairs From's ghost of a feature with To's, on the halfway view.
fn link(editor: Editor, scene: &mut OverlayScene, ghosts: [ViewerPoint; 2]) -> Result<()> {
    let matched = editor.current_match(scene);
    let [(from, layer), (to, _)] = ghosts.map(|ghost| matched_pair(matched.as_ref(), ghost.as_canonical(), 0.5));
    let style = style_for_new(&scene.node.tools.style, ShapeKind::Point, layer);
    let slot = scene.drawing.add_still(style, Side::From, &[GuidePair { from: from.from, to: to.to }])?;
    editor.parameters.commit(c"Add pair", &mut scene.drawing);
    editor.session().select(slot);
    Ok(())
}

pub fn release(editor: Editor, scene: &mut OverlayScene, pen: ViewerPoint) {
    drag(editor, scene, pen);
    let gesture = editor.session().gesture.clone();
    if let Some(Gesture::Link { start, end }) = gesture {
        editor.tell_of(link(editor, scene, [start, end]));
    }
}

/// Ends the gesture where it is, and asks for the full solve. Returns whether there was one.
pub fn finish(editor: Editor) -> bool {
    let gesture = editor.session().gesture.take();
    if gesture.is_some() {
        editor.session().problem_steps = 0;
    }
    if let Some(Gesture::Move { moved: true, .. }) = gesture {
        editor.parameters.mark_dragging(false);
    }
    if let Some(Gesture::Move { editing: true, .. } | Gesture::Steer(_) | Gesture::Bend(_)) = gesture {
        editor.parameters.end_undo_step();
    }
    gesture.is_some()
}

/// What a key does to the selected handle.
pub enum Keystroke {
    Nudge(DVec2),
    Delete,
    Deselect,
}

impl Keystroke {
    pub fn of(key: u32) -> Option<Self> {
        let keys = [
            (kOfxKey_Left, Self::Nudge(DVec2::NEG_X)),
            (kOfxKey_Right, Self::Nudge(DVec2::X)),
            (kOfxKey_Up, Self::Nudge(DVec2::Y)),
            (kOfxKey_Down, Self::Nudge(DVec2::NEG_Y)),
            (kOfxKey_Delete, Self::Delete),
            (kOfxKey_BackSpace, Self::Delete),
            (kOfxKey_Escape, Self::Deselect),
        ];
        keys.into_iter().find(|(own, _)| *own == key).map(|(_, keystroke)| keystroke)
    }
}

pub fn key(editor: Editor, scene: &mut OverlayScene, key: u32) -> bool {
    if [kOfxKey_Return, kOfxKey_KP_Enter, kOfxKey_Escape].contains(&key) && open_shape::finish(editor) {
        return true;
    }
    let session = editor.session().clone();
    let is_free = session.gesture.is_none() && ![Tool::Hidden, Tool::Graph].contains(&scene.node.tools.tool);
    if [kOfxKey_n, kOfxKey_N].contains(&key)
        && is_free
        && !session.modifiers.command
        && !scene.node.settings.is_one_picture()
    {
        editor.parameters.step_problem(scene.node.time, scene.last_render.as_ref(), editor.session);
        return true;
    }
    let Some(end) = session.selected.filter(|_| is_free && session.selected_shape(&scene.drawing).is_some()) else {
        return false;
    };
    match Keystroke::of(key) {
        Some(Keystroke::Nudge(step)) => {
            scene.drawing.move_end(end, CanonicalPoint(scene.drawing.place(end).0 + step));
            editor.parameters.commit(c"Nudge point", &mut scene.drawing);
        }
        Some(Keystroke::Delete) => delete(editor, scene, end),
        Some(Keystroke::Deselect) => editor.session().selected = None,
        None => return false,
    }
    true
}
