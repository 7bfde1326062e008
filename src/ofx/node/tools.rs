//! The parameters that steer editing, and no pixel of a final render.

use super::names::{DRAGGING, EDITED_CURVE, TOOL, TRACK_LENGTH, TRACK_SELECTED};
use super::parameters::Parameters;
use crate::settings::{ShapeKind, Style};

/// What a click in the viewer does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Draw(ShapeKind),
    Move,
    Delete,
    Hidden,
    Graph,
}

pub const TOOLS: [(Tool, &str); 10] = [
    (Tool::Draw(ShapeKind::Point), "Adds and moves points"),
    (Tool::Move, "Only moves"),
    (Tool::Delete, "Deletes"),
    (Tool::Hidden, "Nothing (hide points)"),
    (Tool::Draw(ShapeKind::Curve), "Draws a curve"),
    (Tool::Draw(ShapeKind::Ignore), "Outlines what to ignore"),
    (Tool::Draw(ShapeKind::Matte), "Outlines a layer"),
    (Tool::Draw(ShapeKind::Rate), "Outlines a rate region"),
    (Tool::Graph, "Edits a rate curve"),
    (Tool::Draw(ShapeKind::Barrier), "Draws a barrier"),
];

/// The node's four rate curves, and then the selected shape's.
pub const EDITED_CURVES: [&str; 8] = [
    "Shape",
    "Colour",
    "Shape detail",
    "Colour detail",
    "Selected shape's: shape",
    "Selected shape's: colour",
    "Selected shape's: shape detail",
    "Selected shape's: colour detail",
];

#[derive(Clone)]
pub struct Tools {
    /// `Hidden` in a host without overlays.
    pub tool: Tool,
    /// An index of [`EDITED_CURVES`].
    pub edited_curve: usize,
    /// What the panel shows of the selected shape, and gives to the next.
    pub style: Style,
    pub track_length: u32,
    pub tracks_selected: bool,
}

impl Parameters<'_> {
    pub(super) fn tool(self, time: f64) -> Tool {
        if self.host.has_overlays { TOOLS.get(self.chosen(TOOL, time)).unwrap_or(&TOOLS[0]).0 } else { Tool::Hidden }
    }

    pub fn tools(self, time: f64) -> Tools {
        Tools {
            tool: self.tool(time),
            edited_curve: self.chosen(EDITED_CURVE, time),
            style: self.shown_style(time),
            track_length: self.params.get::<f64>(TRACK_LENGTH.id, time).unwrap_or(24.0).clamp(1.0, 1e5) as u32,
            tracks_selected: self.is_on(TRACK_SELECTED.id, time),
        }
    }

    pub fn is_dragging(self, time: f64) -> bool {
        self.is_on(DRAGGING.id, time)
    }

    pub fn mark_dragging(self, on: bool) {
        self.params.set(DRAGGING.id, 0.0, &on);
    }
}
