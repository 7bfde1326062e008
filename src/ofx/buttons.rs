//! The panel's buttons, which do all that the overlay does, and what follows from a changed parameter.

use glam::DVec2;

use super::actions::Call;
use super::binding::names::*;
use super::binding::{Reply, Severity};
use super::clips::{self, Origin};
use super::geometry::{CanonicalPoint, Region};
use super::pairs::{self, Slot};
use super::panel::{self, Section};
use crate::error::{Error, Result};
use crate::gpu::lock;
use crate::guide::{GuidePair, Side, points_file};
use crate::morph::{self, Engine};
use crate::picture::{Canvas, PixelPoint};

const POINTS_FILE: &str = "pointsFile";

struct Button {
    names: [&'static str; 3],
    press: fn(Call) -> Result<()>,
}

const EDITING: [Button; 3] = [
    Button { names: ["addPair", "Add Pair", "Adds a pair of points in the middle of the frame."], press: add },
    Button { names: ["deletePair", "Delete Pair", "Deletes the selected pair, or else the last one."], press: delete },
    Button { names: ["clearPairs", "Delete All", "Deletes every pair."], press: clear },
];

const FILES: [Button; 2] = [
    Button { names: ["importPoints", "Import Points", "Replaces the pairs with those in Points File."], press: import },
    Button { names: ["exportPoints", "Export Points", "Writes this frame's pairs to Points File."], press: export },
];

fn define_buttons(section: Section, buttons: &[Button]) {
    for button in buttons {
        section.define(kOfxParamTypePushButton, button.names).set(kOfxParamPropEvaluateOnChange, false);
    }
}

pub fn define(section: Section) {
    define_buttons(section, &EDITING);
}

pub fn define_files(section: Section) {
    let hint = "A text file with one pair a line: from_x from_y to_x to_y, in pixels from each picture's top left.";
    section.file([POINTS_FILE, "Points File", hint], false).set(kOfxParamPropEvaluateOnChange, false);
    define_buttons(section, &FILES);
}

/// Flame calls this again from inside each change that it makes, so it holds no lock while it sets a parameter.
pub fn changed(call: Call) -> Reply {
    call.instance.unblock(call.effect);
    let name = call.arguments.text(kOfxPropName).unwrap_or_default();
    if let Some(slot) = Slot::switched_by(&name) {
        slot.refresh(call.effect.params, call.time);
        return Reply::Done;
    }
    let pressed = !call.arguments.is(kOfxPropChangeReason, kOfxChangeTime);
    let Some(button) = EDITING.iter().chain(&FILES).find(|button| pressed && button.names[0] == name) else {
        return Reply::Default;
    };
    // The failure is told, and not posted, since the node still renders.
    (button.press)(call).map_or_else(|error| call.effect.tell(Severity::Error, &format!("Halfway: {error}")), drop);
    Reply::Done
}

fn add(call: Call) -> Result<()> {
    let (params, slot) = (call.effect.params, pairs::first_free(call.effect.params, call.time)?);
    // Each new pair lands a little further on, so that none hides another.
    let share = DVec2::new(0.5 + 0.03 * ((slot.0 - 1) % 8) as f64, 0.5 + 0.03 * ((slot.0 - 1) / 8) as f64);
    let frame = clips::region(call).or_else(|| clips::project(call.effect));
    let place = frame.map_or(CanonicalPoint(DVec2::ZERO), |frame| frame.at_share(share));
    let pair = super::overlay::matched_pair(call, place, 0.0);
    let _undo_step = params.edit(c"Add pair");
    slot.fill(params, pair);
    lock(&call.instance.session).select(slot);
    Ok(())
}

fn delete(call: Call) -> Result<()> {
    let params = call.effect.params;
    let selected = lock(&call.instance.session).take_selection().filter(|slot| slot.get(params, call.time).is_some());
    if let Some(slot) = selected.or_else(|| pairs::read(params, call.time).pop().map(|(slot, _)| slot)) {
        let _undo_step = params.edit(c"Delete pair");
        slot.switch_to(params, false);
    }
    Ok(())
}

fn clear(call: Call) -> Result<()> {
    let _undo_step = call.effect.params.edit(c"Delete all pairs");
    pairs::replace_all(call.effect.params, call.time, &[]);
    Ok(())
}

/// A picture's place in canonical coordinates, and its size in its own pixels.
#[derive(Clone, Copy)]
struct Footing {
    region: Region,
    pixels: DVec2,
}

impl Footing {
    fn of_both(call: Call) -> Result<GuidePair<Self>> {
        let origins = clips::origins(call);
        let of_clip = |origin: &Origin| {
            let shot = origin.shot().ok_or_else(|| Error::Invalid("choose To File first".to_owned()))?;
            let region = shot.region(call.effect).ok_or_else(|| shot.missing())?;
            let aspect = DVec2::new(clips::pixel_aspect(shot.connected(call.effect)?), 1.0);
            Ok::<_, Error>(Self { region, pixels: region.size() / aspect })
        };
        let from = of_clip(&origins.from)?;
        let Origin::File(path) = &origins.to else { return Ok(GuidePair { from, to: of_clip(&origins.to)? }) };
        let size = Engine::shared()?.picture_file(path)?.size();
        let canvas = Canvas::square_pixels(from.region.size().round().as_uvec2().max(glam::UVec2::ONE));
        let fitted = morph::fitted(size, canvas, panel::settings(call).fit).scale * size.as_dvec2();
        let low = from.region.low + (from.region.size() - fitted) / 2.0;
        Ok(GuidePair { from, to: Self { region: Region { low, high: low + fitted }, pixels: size.as_dvec2() } })
    }

    fn to_canonical(self, point: PixelPoint) -> CanonicalPoint {
        self.region.at_share((point.0 + 0.5) / self.pixels)
    }

    fn to_pixels(self, point: CanonicalPoint) -> PixelPoint {
        PixelPoint(self.region.share(point) * self.pixels - 0.5)
    }
}

fn chosen_file(call: Call) -> Result<std::path::PathBuf> {
    clips::path(call, POINTS_FILE).ok_or_else(|| Error::Invalid("choose a Points File first".to_owned()))
}

fn import(call: Call) -> Result<()> {
    let (path, footings) = (chosen_file(call)?, Footing::of_both(call)?);
    let placed = |pair: GuidePair<PixelPoint>| GuidePair::from_fn(|side: Side| footings[side].to_canonical(pair[side]));
    let imported: Vec<_> = points_file::read(&path)?.into_iter().map(placed).collect();
    if imported.len() > pairs::COUNT {
        return Err(Error::file(
            &path,
            format!("it has {} pairs, and the node holds {}", imported.len(), pairs::COUNT),
        ));
    }
    let _undo_step = call.effect.params.edit(c"Import points");
    pairs::replace_all(call.effect.params, call.time, &imported);
    Ok(())
}

fn export(call: Call) -> Result<()> {
    let (path, footings) = (chosen_file(call)?, Footing::of_both(call)?);
    let own =
        |(_, pair): (Slot, GuidePair<CanonicalPoint>)| GuidePair::from_fn(|side| footings[side].to_pixels(pair[side]));
    points_file::write(&path, &pairs::read(call.effect.params, call.time).into_iter().map(own).collect::<Vec<_>>())
}
