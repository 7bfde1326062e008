//! Editing a rate curve's control points on a graph in the viewer, which needs no parametric parameter.

use glam::DVec2;

use super::scene::{OverlayScene, REACH};
use crate::morph;
use crate::ofx::host::{Region, ViewerPoint};
use crate::ofx::node::{Drawing, Parameters, Session};
use crate::settings::{RateCurve, Style, Table, Value};

/// In the order of [`morph::rate_curves`].
const IDS: [&str; 4] = ["shapeCurve", "colorCurve", "shapeHighCurve", "colorHighCurve"];
/// The graph's unit square, as shares of the frame. The room around it is for rates past the ends.
const CORNER: DVec2 = DVec2::new(0.15, 0.75);
const SIZE: DVec2 = DVec2::new(0.7, -0.5);

pub struct Graph {
    frame: Region,
    /// The curves in force, and which of them is edited.
    pub curves: [RateCurve; 4],
    pub edited: usize,
    /// The index of the shape whose curves they are, unless they are the node's.
    shape: Option<usize>,
}

impl Graph {
    /// None if it is to show the selected shape's curves, and there is no such shape.
    pub fn new(scene: &OverlayScene, session: &Session) -> Option<Self> {
        let choice = scene.node.tools.edited_curve;
        let shape = if choice >= IDS.len() { Some(session.selected_shape(&scene.drawing)?) } else { None };
        let curves = morph::rate_curves(&scene.node.settings, shape.map(|index| &scene.shapes[index].style));
        Some(Self { frame: scene.viewport.frame?, curves, edited: choice % IDS.len(), shape })
    }

    pub fn show(&self, point: DVec2) -> ViewerPoint {
        ViewerPoint(self.frame.at_share(CORNER + point * SIZE).0)
    }

    fn unshow(&self, pen: ViewerPoint) -> DVec2 {
        (self.frame.share(pen.as_canonical()) - CORNER) / SIZE
    }

    /// The control points, without the one under the pen.
    pub fn all_but_held(&self, scene: &OverlayScene, pen: ViewerPoint) -> Vec<DVec2> {
        let mut others = self.curves[self.edited].points().to_vec();
        let held = others.iter().position(|point| scene.viewport.distance(self.show(*point), pen) <= REACH);
        held.into_iter().for_each(|index| _ = others.remove(index));
        others
    }

    /// Makes the curve run through `others` and the pen, within an undo step that is open.
    pub fn bend(&self, parameters: Parameters, drawing: &mut Drawing, others: &[DVec2], pen: ViewerPoint) {
        let point = self.unshow(pen);
        // Whole values are the ones that matter, so they catch the pen.
        let settled = |value: f64| {
            if (value - value.round()).abs() < 0.015 { value.round() + 0.0 } else { (value * 1e3).round() / 1e3 }
        };
        let held = (-0.1..1.1).contains(&point.x).then(|| point.with_x(point.x.clamp(0.0, 1.0)).map(settled));
        let Some(curve) = RateCurve::new(others.iter().copied().chain(held).collect()) else { return };
        let (id, value) = (IDS[self.edited], Value::Curve(curve));
        let Some((index, control)) = self.shape.zip(Style::control(id).ok()) else {
            return parameters.store(id, &value);
        };
        control.set(&mut drawing.shapes[index].style, value);
        parameters.write_drawing(drawing);
        parameters.show_style(&drawing.shapes[index].style, true);
    }
}
