//! Steering the four bands by pressing toward a neighbour in the gallery (section 7 of Liao et al. 2016).

use glam::DVec2;

use super::scene::OverlayScene;
use crate::morph::gallery::{AXES, current};
use crate::ofx::host::{Region, ViewerPoint};
use crate::ofx::node::Steering;
use crate::settings::{Settings, Table};

/// A press nearer the middle than this many tiles goes nowhere.
const DEAD_ZONE: f64 = 0.15;

/// In tiles from the middle, with y down.
fn offset(frame: Region, pen: ViewerPoint) -> DVec2 {
    3.0 * (frame.share(pen.as_canonical()) - 0.5)
}

pub fn take_hold(scene: &OverlayScene, pen: ViewerPoint) -> Option<Steering> {
    let offset = Some(offset(scene.viewport.frame?, pen)).filter(|offset| offset.length() > DEAD_ZONE)?;
    let alignment = |axis: &usize| AXES[*axis].1.as_dvec2().normalize().dot(offset).abs();
    let axis = (0..AXES.len()).max_by(|first, second| alignment(first).total_cmp(&alignment(second)))?;
    Some(Steering { axis, start: current(&scene.node.settings, axis) })
}

/// The control's id and its new value. With the pen on a neighbour's middle, the result is what that neighbour showed.
pub fn steered(
    Steering { axis, start }: Steering,
    scene: &OverlayScene,
    pen: ViewerPoint,
) -> Option<(&'static str, f64)> {
    let (id, way) = AXES[axis];
    let steps = offset(scene.viewport.frame?, pen).dot(way.as_dvec2()) / way.as_dvec2().length_squared();
    let value = ((start + steps * scene.node.settings.gallery_step) * 100.0).round() / 100.0;
    Some((id, value.clamp(-10.0, 10.0)))
}

/// The top left of each neighbour, and the control that it raises or lowers, by its name in the panel.
pub fn labels(frame: Region) -> impl Iterator<Item = (ViewerPoint, String)> {
    AXES.into_iter().flat_map(move |(id, way)| {
        let name = Settings::control(id).map_or(id, |control| control.label);
        [(way, "More"), (-way, "Less")].map(|(way, amount)| {
            (ViewerPoint(frame.at_share((way + 1).as_dvec2() / 3.0).0), format!("{amount} {name}"))
        })
    })
}
