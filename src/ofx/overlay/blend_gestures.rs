//! What the pen and the keys do to a blend's points. Each gesture is one step for the host's undo.

use super::blend_scene::{BlendScene, selected};
use super::editor::Editor;
use super::gestures::{Keystroke, move_handle};
use crate::error::Result;
use crate::guide::Side;
use crate::ofx::host::{CanonicalPoint, ViewerPoint};
use crate::ofx::node::blend_points::Mark;
use crate::ofx::node::{Slot, Tool};

fn hold(editor: Editor, (mark, place): (Mark, ViewerPoint), pen: ViewerPoint, editing: bool) {
    editor.session().selected_source = mark.source;
    editor.hold(Slot(mark.number).end(Side::From), place, pen, editing);
}

fn put(editor: Editor, BlendScene { node, .. }: &BlendScene, mark: Mark, place: CanonicalPoint) {
    editor.parameters.put_point(mark, place, node.time, node.settings.follow_footage);
}

fn delete(editor: Editor, scene: &BlendScene, mark: Mark) {
    editor.session().selected = None;
    let _undo_step = editor.parameters.undo_step(c"Delete point");
    editor.parameters.delete_point(&scene.node.points, mark.number, scene.node.shown);
}

/// The undo step stays open for the drag that may follow.
fn add(editor: Editor, scene: &BlendScene, pen: ViewerPoint) -> Result<()> {
    editor.parameters.begin_undo_step(c"Add point");
    let added = editor.parameters.add_point((&scene.node, &scene.sources), scene.notes.as_deref(), pen.as_canonical());
    let (mark, place) = added.inspect_err(|_| editor.parameters.end_undo_step())?;
    hold(editor, (mark, ViewerPoint(place.0)), pen, true);
    Ok(())
}

pub fn press(editor: Editor, scene: &BlendScene, pen: ViewerPoint) -> bool {
    match (scene.node.tool, scene.handle_at(pen)) {
        (Tool::Hidden, _) => return false,
        (Tool::Delete, Some((mark, _))) => delete(editor, scene, mark),
        (_, Some(handle)) => hold(editor, handle, pen, false),
        (Tool::Draw(_), None) => editor.tell_of(add(editor, scene, pen)),
        (_, None) => return editor.session().selected.take().is_some(),
    }
    true
}

pub fn drag(editor: Editor, scene: &BlendScene, pen: ViewerPoint) {
    let mark = selected(&editor.session());
    if let Some((mark, (_, place))) = mark.zip(move_handle(editor, &scene.viewport, pen)) {
        put(editor, scene, mark, place.as_canonical());
    }
}

pub fn key(editor: Editor, scene: &BlendScene, key: u32) -> bool {
    let session = editor.session().clone();
    let held = selected(&session).filter(|_| session.gesture.is_none() && scene.node.tool != Tool::Hidden);
    let Some((mark, place)) = scene.handles().into_iter().find(|(mark, _)| Some(*mark) == held) else { return false };
    match Keystroke::of(key) {
        Some(Keystroke::Nudge(step)) => {
            let _undo_step = editor.parameters.undo_step(c"Nudge point");
            put(editor, scene, mark, CanonicalPoint(place.0 + step));
        }
        Some(Keystroke::Delete) => delete(editor, scene, mark),
        Some(Keystroke::Deselect) => editor.session().selected = None,
        None => return false,
    }
    true
}
