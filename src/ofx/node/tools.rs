//! The parameters that steer editing, and no pixel of a final render.

use super::blend_names::SHOW;
use super::context::Context;
use super::names::{DRAGGING, EDITED_CURVE, TOOL, TRACK_LENGTH, TRACK_SELECTED};
use super::parameters::Parameters;
use crate::settings::{Kind, Settings, ShapeKind, Style, Table, View};

/// What a click in the viewer does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Draw(ShapeKind),
    Move,
    Delete,
    Hidden,
    Graph,
}

pub const TOOLS: [(Tool, &str); 12] = [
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
    (Tool::Draw(ShapeKind::Include), "Adds a part to the subject"),
    (Tool::Draw(ShapeKind::Exclude), "Takes a part from the subject"),
];

/// The first so many work on points, and a blend has no others.
pub const POINT_TOOLS: usize = 4;

/// Those that a match is corrected in.
const VIEWS_BY_KEY: [View; 4] = [View::Morph, View::SideBySide, View::Halfway, View::Mismatch];

impl Tool {
    pub fn label(self) -> &'static str {
        TOOLS.iter().find(|(tool, _)| *tool == self).map_or("", |(_, label)| label)
    }
}

/// The index beside `present` in a round of them. From outside the round it is the first.
fn stepped(round: &[usize], present: usize, is_back: bool) -> usize {
    let step = if is_back { round.len() - 1 } else { 1 };
    round[round.iter().position(|index| *index == present).map_or(0, |place| (place + step) % round.len())]
}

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
    pub fn tool(self, time: f64) -> Tool {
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

    /// It leaves out the tool that hides the overlay, which would hide its own name.
    pub fn step_tool(self, time: f64, is_back: bool) -> Tool {
        let count = if self.context == Context::Blend { POINT_TOOLS } else { TOOLS.len() };
        let round: Vec<usize> = (0..count).filter(|index| TOOLS[*index].0 != Tool::Hidden).collect();
        let (index, _undo_step) = (stepped(&round, self.chosen(TOOL, time), is_back), self.undo_step(c"Change tool"));
        self.unrecorded().params.reset(TOOL.id, &(index as i32));
        TOOLS[index].0
    }

    /// A blend shows itself, and then each of its `sources`.
    pub fn step_view(self, time: f64, is_back: bool, sources: &[usize]) {
        let (id, round): (_, Vec<usize>) = match self.context {
            Context::Blend => (SHOW.id, [0].into_iter().chain(sources.iter().map(|source| source + 1)).collect()),
            _ => ("view", VIEWS_BY_KEY.map(|view| view as usize).into()),
        };
        let (present, _undo_step) =
            (self.params.get::<i32>(id, time).unwrap_or(0) as usize, self.undo_step(c"Change view"));
        self.params.reset(id, &(stepped(&round, present, is_back) as i32));
    }

    pub fn view_label(self, time: f64) -> String {
        match (self.context, Settings::control("view").map(|control| &control.kind)) {
            (Context::Blend, _) if self.chosen(SHOW, time) > 0 => format!("Source{}", self.chosen(SHOW, time)),
            (Context::Blend, _) => "Blend".to_owned(),
            (_, Ok(Kind::Choice(options))) => options[self.chosen_settings(&["view"], time).view as usize].1.to_owned(),
            _ => String::new(),
        }
    }

    pub fn is_dragging(self, time: f64) -> bool {
        self.is_on(DRAGGING.id, time)
    }

    pub fn mark_dragging(self, on: bool) {
        self.unrecorded().params.reset(DRAGGING.id, &on);
    }
}
