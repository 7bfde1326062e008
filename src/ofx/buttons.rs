//! The panel's buttons, which do all that the overlay does, and what follows from a changed parameter.

use glam::DVec2;

use super::actions::Call;
use super::binding::names::*;
use super::binding::{Reply, Severity};
use super::drawing::{Drawing, Drawn};
use super::geometry::CanonicalPoint;
use super::pairs::{self, Slot};
use super::panel::{self, Section};
use super::{attributes, clips, overlay, suggest, tracking, transfer};
use crate::error::{Error, Result};
use crate::panics::lock;
use crate::settings::{Layer, ShapeKind};

pub struct Button {
    names: [&'static str; 3],
    press: fn(Call) -> Result<()>,
}

pub const POINTS: &[Button] = &[
    Button {
        names: [
            "suggestPoints",
            "Suggest Points",
            "Adds about a dozen pairs on features that the automatic match has found, to keep, move or delete.",
        ],
        press: suggest::run,
    },
    Button { names: ["addPair", "Add Pair", "Adds a pair of points in the middle of the frame."], press: add },
    Button {
        names: ["deletePair", "Delete Pair", "Deletes the selected pair, or else the last one."],
        press: |call| delete(call, false),
    },
    Button { names: ["clearShapes", "Delete All", "Deletes every point, curve and region."], press: clear },
];

pub const SHAPES: &[Button] = &[
    Button { names: ["raiseShape", "Bring to Front", "Puts the selected rate region over the others."], press: raise },
    Button { names: ["addMesh", "Add Mesh", "Lays a square mesh of Mesh Columns over the frame."], press: add_mesh },
    Button {
        names: ["deleteShape", "Delete Shape", "Deletes the selected shape, or else the last one."],
        press: |call| delete(call, true),
    },
];

pub const POINTS_FILE: &[Button] = &[
    Button {
        names: ["importPoints", "Import Points", "Replaces the points with those in Points File."],
        press: transfer::import_points,
    },
    Button {
        names: ["exportPoints", "Export Points", "Writes this frame's points to Points File."],
        press: transfer::export_points,
    },
];

pub const LANDMARK_FILES: &[Button] = &[Button {
    names: ["importLandmarks", "Import Marks", "Replaces the points with the landmarks in From Marks and To Marks."],
    press: transfer::import_landmarks,
}];

pub const SETUP_FILE: &[Button] = &[
    Button {
        names: ["importSetup", "Import Setup", "Replaces all controls and shapes with those in Setup File."],
        press: transfer::import_setup,
    },
    Button {
        names: ["exportSetup", "Export Setup", "Writes all controls and shapes to Setup File, with their keyframes."],
        press: transfer::export_setup,
    },
];

pub const TRACKING: &[Button] = &[
    Button {
        names: [
            "trackForward",
            "Track Ahead",
            "Keyframes the points from this frame on. Keyframes that you set or moved hold.",
        ],
        press: |call| tracking::run(call, 1.0),
    },
    Button {
        names: ["trackBackward", "Track Back", "The same, toward the start of the clip."],
        press: |call| tracking::run(call, -1.0),
    },
];

const ALL: [&[Button]; 6] = [TRACKING, POINTS, SHAPES, POINTS_FILE, LANDMARK_FILES, SETUP_FILE];

pub fn define(section: Section, buttons: &[Button]) {
    for button in buttons {
        section.define(kOfxParamTypePushButton, button.names).set(kOfxParamPropEvaluateOnChange, false);
    }
}

/// Flame calls this again from inside each change that it makes, so it holds no lock while it sets a parameter.
pub fn changed(call: Call) -> Reply {
    call.instance.unblock(call.effect);
    let name = call.arguments.text(kOfxPropName).unwrap_or_default();
    if let Some(slot) = Slot::switched_by(&name) {
        slot.refresh(call.effect.params, call.time);
        return Reply::Done;
    }
    let is_because = |reason| call.arguments.is(kOfxPropChangeReason, reason);
    let handled = match ALL.into_iter().flatten().find(|button| button.names[0] == name) {
        _ if is_because(kOfxChangeTime) || is_because(kOfxChangePluginEdited) => Ok(false),
        Some(button) => (button.press)(call).map(|()| true),
        None => attributes::changed(call, &name)
            .map(|handled| handled || overlay::changed(call, &name) || panel::changed(call, &name)),
    };
    // The failure is told, and not posted, since the node still renders.
    let told = handled.map_err(|error| call.effect.tell(Severity::Error, &format!("Halfway: {error}")));
    if told == Ok(false) { Reply::Default } else { Reply::Done }
}

fn at_share(call: Call, share: DVec2) -> CanonicalPoint {
    let frame = clips::region(call).or_else(|| clips::project(call.effect));
    frame.map_or(CanonicalPoint(DVec2::ZERO), |frame| frame.at_share(share))
}

fn add(call: Call) -> Result<()> {
    let (params, mut drawing) = (call.effect.params, Drawing::read(call.effect.params, call.time)?);
    // Each new pair lands a little further on, so that none hides another.
    let index = drawing.free_slots(1)?[0].0 - 1;
    let share = 0.5 + 0.03 * DVec2::new((index % 16) as f64, (index / 16) as f64);
    let (pair, layer) = overlay::matched_pair(call, at_share(call, share), 0.0);
    let _undo_step = params.edit(c"Add pair");
    let slot = drawing.add(
        params,
        call.time,
        Drawn::new(attributes::for_new(call, ShapeKind::Point, layer), None),
        &[pair],
    )?;
    lock(&call.instance.session).select(slot);
    Ok(())
}

fn add_mesh(call: Call) -> Result<()> {
    let (params, mut drawing) = (call.effect.params, Drawing::read(call.effect.params, call.time)?);
    let style = attributes::for_new(call, ShapeKind::Grid, Layer::Background);
    let columns = style.columns();
    drawing.free_slots(columns * columns)?;
    let share = |index: usize| DVec2::new((index % columns) as f64, (index / columns) as f64) / (columns - 1) as f64;
    // Nodes on the frame's edge would often be matched to places outside it.
    let node = |index: usize| overlay::matched_pair(call, at_share(call, 0.1 + 0.8 * share(index)), 0.0).0;
    let nodes: Vec<_> = (0..columns * columns).map(node).collect();
    let _undo_step = params.edit(c"Add mesh");
    let slot = drawing.add(params, call.time, Drawn::new(style, None), &nodes)?;
    lock(&call.instance.session).select(slot);
    Ok(())
}

fn delete(call: Call, whole: bool) -> Result<()> {
    let (params, mut drawing) = (call.effect.params, Drawing::read(call.effect.params, call.time)?);
    let selected = lock(&call.instance.session).take_selection().filter(|slot| drawing.holder(*slot).is_some());
    let last =
        || drawing.shapes.iter().rfind(|drawn| whole || drawn.style.kind == ShapeKind::Point)?.slots.last().copied();
    let slot = selected.or_else(last).ok_or_else(|| Error::Invalid("there is nothing to delete".to_owned()))?;
    let _undo_step = params.edit(c"Delete");
    drawing.delete(params, call.time, slot, whole);
    Ok(())
}

fn raise(call: Call) -> Result<()> {
    let mut drawing = Drawing::read(call.effect.params, call.time)?;
    let selected = lock(&call.instance.session).selected.and_then(|handle| drawing.holder(handle.slot));
    drawing.shapes[selected.ok_or_else(|| Error::Invalid("select a region first".to_owned()))?..].rotate_left(1);
    let _undo_step = call.effect.params.edit(c"Bring to front");
    drawing.write(call.effect.params, call.time);
    Ok(())
}

fn clear(call: Call) -> Result<()> {
    let _undo_step = call.effect.params.edit(c"Delete all");
    Drawing::default().write(call.effect.params, call.time);
    pairs::switch_only(call.effect.params, call.time, |_| false);
    Ok(())
}
