//! The parameters that only the blend has. Projects store their ids, so those never change.

use super::names::{self, Name};

pub const SHOW: Name = Name {
    id: "show",
    label: "Show",
    hint: "The blend, or one picture as it came, to put its points in their places.",
};
pub const TOOL: Name = Name {
    hint: "What a click in the viewer does. A new point appears in every picture, where the match puts it. Arrow keys \
           nudge the selected one. Delete removes it from the picture on show, or on the blend from all.",
    ..names::TOOL
};
pub const ADD_POINT: Name =
    Name { id: "addPoint", label: "Add Point", hint: "Adds a point to every picture, near the middle of the frame." };
pub const DELETE_POINT: Name = Name {
    id: "deletePoint",
    label: "Delete Point",
    hint: "Deletes the selected point, or else the last one: from the picture on show, or on the blend from all.",
};
pub const DELETE_ALL: Name = Name { hint: "Deletes every point from every picture.", ..names::DELETE_ALL };

/// Of the shape and the colour of the input with this index.
pub fn weight_ids(source: usize) -> [String; 2] {
    ["shape", "color"].map(|kind| format!("{kind}Weight{}", source + 1))
}

pub fn landmarks_id(source: usize) -> String {
    format!("landmarks{}", source + 1)
}
