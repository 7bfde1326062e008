//! What the artist has selected, and is in the middle of.

use glam::DVec2;

use super::drawing::Drawing;
use super::pairs::{End, Slot};
use super::tools::Tool;
use crate::guide::Side;
use crate::ofx::host::ViewerPoint;

/// The gallery's axis that a press has taken hold of, and its control's value before.
#[derive(Clone, Copy)]
pub struct Steering {
    pub axis: usize,
    pub start: f64,
}

#[derive(Clone)]
pub enum Gesture {
    Move {
        end: End,
        pressed: ViewerPoint,
        /// From the pen to the handle, so that it does not jump.
        grip: DVec2,
        /// Whether the undo step is open, and whether the handle has left its place.
        editing: bool,
        moved: bool,
    },
    /// On the halfway view, from one ghost of a feature to the other.
    Link { start: ViewerPoint, end: ViewerPoint },
    /// In the gallery. It takes hold of a control once the pen is off the middle.
    Steer(Option<Steering>),
    /// On a rate curve, with the control points that the pen does not hold.
    Bend(Vec<DVec2>),
}

/// The keys that are held down.
#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    pub shift: bool,
    /// Any that makes a letter one of the host's own shortcuts.
    pub command: bool,
}

#[derive(Clone, Default)]
pub struct Session {
    pub selected: Option<End>,
    /// In a blend, the selected end's slot is a point's number, and this is the index of the input that it is in.
    pub selected_source: usize,
    /// The pair under the pointer.
    pub pointed: Option<Slot>,
    /// How often the artist has stepped to the next problem, since the last change to the pairs.
    pub problem_steps: usize,
    pub gesture: Option<Gesture>,
    pub modifiers: Modifiers,
    /// The first point of the shape that is being drawn, and where the pen last hovered meanwhile.
    pub open_shape: Option<End>,
    pub hover: Option<ViewerPoint>,
    /// Where its first and its last point were clicked. Between the ends of the morph, their handles lie elsewhere.
    pub clicks: [Option<ViewerPoint>; 2],
    /// As they were last reported. Natron reports a change again when the render under way has ended.
    pub tool: Option<Tool>,
    pub follows: Option<bool>,
}

impl Session {
    pub fn select(&mut self, slot: Slot) {
        self.selected = Some(slot.end(Side::From));
    }

    /// Another tool ends the open shape, and a drawing tool lets go of it, so that the panel styles the next.
    pub fn take_up(&mut self, tool: Tool) {
        if self.tool.replace(tool) != Some(tool) {
            (self.open_shape, self.selected) = (None, self.selected.filter(|_| !matches!(tool, Tool::Draw(_))));
        }
    }

    /// Its index among the drawing's.
    pub fn selected_shape(&self, drawing: &Drawing) -> Option<usize> {
        drawing.holder(self.selected?.slot)
    }
}
