//! Drawing a curve or a region, a click for each control point.

use super::editor::Editor;
use super::scene::{OverlayScene, REACH};
use crate::error::Result;
use crate::guide::{GuidePair, Side};
use crate::ofx::host::{CanonicalPoint, ViewerPoint};
use crate::ofx::node::{End, Session, matched_pair, style_for_new};
use crate::settings::{Layer, ShapeKind, Style};

/// Whether each click goes on with the same shape.
pub fn is_drawn_as_line(kind: ShapeKind) -> bool {
    Style::of(kind).is_line()
}

/// The shape that the next click adds to, and the picture that it is being drawn on.
pub fn find(session: &Session, scene: &OverlayScene) -> Option<(usize, Side)> {
    session.open_shape.and_then(|first| Some((scene.drawing.holder(first.slot)?, first.side)))
}

/// Returns whether a shape was being drawn.
pub fn finish(editor: Editor) -> bool {
    editor.session().open_shape.take().is_some()
}

/// The control point for a click. That of a region or a barrier is exactly where the pen is on its own picture.
fn clicked(
    editor: Editor,
    scene: &OverlayScene,
    kind: ShapeKind,
    side: Side,
    pen: ViewerPoint,
) -> (GuidePair<CanonicalPoint>, Layer) {
    let place = scene.viewport.unshow(side, pen);
    if !kind.has_pairs() {
        return (GuidePair { from: place, to: place }, Layer::Background);
    }
    let (under, shape) = scene.viewport.picture_at(pen);
    let (matched, place) = (editor.current_match(scene), scene.viewport.on_frame(side, pen));
    matched_pair(matched.as_ref(), place, if under == side { shape } else { side.alpha() })
}

/// The shape of this kind whose line is under the pen, its picture, and where a control point there belongs.
fn segment_at(scene: &OverlayScene, kind: ShapeKind, pen: ViewerPoint) -> Option<(usize, Side, usize)> {
    scene.each_side().filter(|(index, _)| scene.shapes[*index].style.kind == kind && is_drawn_as_line(kind)).find_map(
        |(index, side)| {
            let line = scene.line(index, side);
            let nearest = |place: ViewerPoint| {
                let distances = line.windows(2).map(|ends| scene.viewport.distance_to_line([ends[0], ends[1]], place));
                distances.enumerate().min_by(|first, second| first.1.total_cmp(&second.1))
            };
            let (piece, _) = nearest(pen).filter(|(_, distance)| *distance < REACH / 2.0)?;
            let is_before = |(_, place): &(End, ViewerPoint)| nearest(*place).is_some_and(|(own, _)| own < piece);
            Some((index, side, 1 + scene.handles(index, side).skip(1).filter(is_before).count()))
        },
    )
}

/// A click on the first point closes the open shape, and one on the last ends it. Returns whether it was either.
pub fn end_at(editor: Editor, scene: &mut OverlayScene, pen: ViewerPoint) -> bool {
    let session = editor.session().clone();
    let Some((index, side)) = find(&session, scene) else { return false };
    let (handles, [first, last]) = (scene.handles(index, side).collect::<Vec<_>>(), session.clicks);
    let is_hit = |handle: Option<&(End, ViewerPoint)>, click: Option<ViewerPoint>| {
        handle.map(|handle| handle.1).into_iter().chain(click).any(|place| scene.viewport.distance(place, pen) <= REACH)
    };
    let (closes, ends) = (handles.len() > 2 && is_hit(handles.first(), first), is_hit(handles.last(), last));
    if closes && scene.drawing.shapes[index].style.can_be_open() {
        scene.drawing.shapes[index].style.closed = true;
        let _undo_step = editor.parameters.undo_step(c"Close curve");
        editor.parameters.write_drawing(&mut scene.drawing);
        editor.parameters.show_style(&scene.drawing.shapes[index].style, true);
    }
    (closes || ends) && finish(editor)
}

/// Adds a control point: to the open shape, into a line under the pen, or as the start of a new shape.
pub fn click(editor: Editor, scene: &mut OverlayScene, kind: ShapeKind, pen: ViewerPoint) -> Result<()> {
    let open = find(&editor.session(), scene)
        .map(|(index, side)| (index, side, scene.drawing.shapes[index].slots[side].len()));
    let target = open.or_else(|| segment_at(scene, kind, pen));
    let shown =
        if scene.viewport.is_one_picture && !kind.has_pairs() { Side::From } else { scene.viewport.picture_at(pen).0 };
    let side = target.map_or(shown, |target| target.1);
    let (pair, layer) = clicked(editor, scene, kind, side, pen);
    let slot = match target {
        Some((index, _, position)) => {
            let only = (open.is_none() && !scene.shapes[index].style.paired).then_some(side);
            scene.drawing.insert(index, position, pair, only)?
        }
        None => scene.drawing.add_still(style_for_new(&scene.node.tools.style, kind, layer), side, &[pair])?,
    };
    editor.parameters.begin_undo_step(c"Add point");
    editor.parameters.write_drawing(&mut scene.drawing);
    editor.grab(scene, slot.end(side), scene.viewport.show(side, pair[side]), pen, true);
    let session = &mut *editor.session();
    if target.is_none() && is_drawn_as_line(kind) {
        (session.open_shape, session.clicks[0]) = (Some(slot.end(side)), Some(pen));
    }
    session.clicks[1] = Some(pen);
    Ok(())
}
