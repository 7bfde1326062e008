//! Adding, deleting, ordering and restyling shapes from the panel.

use glam::DVec2;

use crate::error::{Error, Result};
use crate::guide::Side;
use crate::ofx::host::{CanonicalPoint, Region};
use crate::ofx::node::{Drawing, End, LastRender, Node, Parameters, Slot, matched_pair, restyled, style_for_new};
use crate::settings::{Control, Layer, ShapeKind, Style, Value};

fn at_share(frame: Option<Region>, share: DVec2) -> CanonicalPoint {
    frame.map_or(CanonicalPoint(DVec2::ZERO), |frame| frame.at_share(share))
}

pub fn add_pair(
    parameters: Parameters,
    node: &Node,
    frame: Option<Region>,
    matched: Option<&LastRender>,
) -> Result<Slot> {
    let mut drawing = node.drawing()?.clone();
    // Each new pair lands a little further on, so that none hides another.
    let index = drawing.free_slots(1)?[0].0 - 1;
    let share = 0.5 + 0.03 * DVec2::new((index % 16) as f64, (index / 16 % 16) as f64);
    let (pair, layer) = matched_pair(matched, at_share(frame, share), 0.0);
    let slot = drawing.add_still(style_for_new(&node.tools.style, ShapeKind::Point, layer), Side::From, &[pair])?;
    parameters.commit(c"Add pair", &mut drawing);
    Ok(slot)
}

pub fn add_mesh(
    parameters: Parameters,
    node: &Node,
    frame: Option<Region>,
    matched: Option<&LastRender>,
) -> Result<Slot> {
    let (mut drawing, style) =
        (node.drawing()?.clone(), style_for_new(&node.tools.style, ShapeKind::Grid, Layer::Background));
    let columns = style.columns();
    drawing.free_slots(columns * columns)?;
    let share = |index: usize| DVec2::new((index % columns) as f64, (index / columns) as f64) / (columns - 1) as f64;
    // Nodes on the frame's edge would often be matched to places outside it.
    let pair = |index: usize| matched_pair(matched, at_share(frame, 0.1 + 0.8 * share(index)), 0.0).0;
    let slot = drawing.add_still(style, Side::From, &(0..columns * columns).map(pair).collect::<Vec<_>>())?;
    parameters.commit(c"Add mesh", &mut drawing);
    Ok(slot)
}

/// Deletes the selected pair or else the last point; with `whole`, the selected shape or else the last one.
pub fn delete(parameters: Parameters, drawing: &Drawing, selected: Option<End>, whole: bool) -> Result<()> {
    let last = || drawing.shapes.iter().rfind(|drawn| whole || drawn.style.kind == ShapeKind::Point)?.all_ends().last();
    let end = selected.filter(|end| drawing.holder(end.slot).is_some()).or_else(last);
    let (end, mut drawing) =
        (end.ok_or_else(|| Error::Invalid("there is nothing to delete".to_owned()))?, drawing.clone());
    if whole {
        drawing.shapes.retain(|drawn| !drawn.holds(end.slot))
    } else {
        drawing.delete(end)
    }
    parameters.commit(c"Delete", &mut drawing);
    Ok(())
}

pub fn delete_all(parameters: Parameters) {
    parameters.commit(c"Delete all", &mut Drawing::default());
}

/// Sets or removes this frame's keyframes, on the selected shape or else on all.
pub fn set_keys(parameters: Parameters, before: &Drawing, selected: Option<End>, are_set: bool) {
    let (index, mut drawing) = (selected.and_then(|end| before.holder(end.slot)), before.clone());
    let shapes = index.map_or(&before.shapes[..], |index| &before.shapes[index..=index]);
    let change = if are_set { Drawing::key_here } else { Drawing::unkey };
    shapes.iter().flat_map(|drawn| drawn.all_ends()).for_each(|end| change(&mut drawing, end));
    parameters.commit(if are_set { c"Set key" } else { c"Remove key" }, &mut drawing);
}

pub fn raise(parameters: Parameters, drawing: &Drawing, selected: Option<End>) -> Result<()> {
    let (index, mut drawing) = (selected.and_then(|end| drawing.holder(end.slot)), drawing.clone());
    drawing.shapes[index.ok_or_else(|| Error::Invalid("select a region first".to_owned()))?..].rotate_left(1);
    parameters.commit(c"Bring to front", &mut drawing);
    Ok(())
}

/// Gives the selected shape an attribute that the artist has changed.
pub fn restyle(
    parameters: Parameters,
    before: &Drawing,
    selected: Option<End>,
    control: &Control<Style>,
    value: Value,
) -> Result<()> {
    let Some(index) = selected.and_then(|end| before.holder(end.slot)) else { return Ok(()) };
    let mut drawing = before.clone();
    drawing.shapes[index].style = restyled(before.shapes[index].style.clone(), control, value);
    if drawing.shapes[index].checked()? != drawing.shapes[index] {
        parameters.show_style(&before.shapes[index].style, false);
        return Err(Error::Invalid("give both sides of the curve the same number of points first".to_owned()));
    }
    if drawing.shapes != before.shapes {
        parameters.commit(c"Change shape", &mut drawing);
    }
    Ok(())
}
