//! The overlay as coloured lines: the one description that both DrawSuite and OpenGL draw.

use glam::DVec2;

use super::gestures::{Gesture, Handle};
use super::viewport::{ViewerPoint, Viewport};
use super::{Tool, digits, tool};
use crate::gpu::lock;
use crate::guide::Side;
use crate::ofx::actions::Call;
use crate::ofx::binding::Stroke;
use crate::ofx::pairs;

/// A handle's radius in screen pixels.
const RADIUS: f64 = 5.0;

#[derive(Clone, Copy)]
enum Ink {
    Link,
    From,
    To,
    Selected,
}

/// In the order of [`Ink`]. Orange and blue stay apart for colour-blind eyes, and so do the shapes.
const COLORS: [[f32; 4]; 4] =
    [[0.85, 0.85, 0.85, 1.0], [1.0, 0.6, 0.1, 1.0], [0.25, 0.75, 1.0, 1.0], [1.0, 1.0, 0.3, 1.0]];

struct Sketch {
    pixel: DVec2,
    lines: [Vec<[DVec2; 2]>; COLORS.len()],
}

impl Sketch {
    fn line(&mut self, ink: Ink, ends: [ViewerPoint; 2]) {
        self.lines[ink as usize].push(ends.map(|end| end.0));
    }

    /// Lines in screen pixels from `place`, so that they keep their size at any zoom and pixel aspect.
    fn mark(&mut self, ink: Ink, place: ViewerPoint, lines: impl IntoIterator<Item = [DVec2; 2]>) {
        let pixel = self.pixel;
        self.lines[ink as usize].extend(lines.into_iter().map(|ends| ends.map(|end| place.0 + end * pixel)));
    }

    fn handle(&mut self, side: Side, place: ViewerPoint, selected: bool) {
        let (ink, corners, radius) =
            if side == Side::From { (Ink::From, 4, RADIUS * 1.3) } else { (Ink::To, 16, RADIUS * 1.5) };
        let corner = |index: u32| {
            radius * DVec2::from_angle((f64::from(index) + 0.5) * std::f64::consts::TAU / f64::from(corners))
        };
        self.mark(
            if selected { Ink::Selected } else { ink },
            place,
            (0..corners).map(|index| [corner(index), corner(index + 1)]),
        );
    }

    fn number(&mut self, side: Side, place: ViewerPoint, number: usize) {
        // One above and one below, so that both can be read when the ends meet.
        let (ink, offset) =
            if side == Side::From { (Ink::From, DVec2::new(10.0, 5.0)) } else { (Ink::To, DVec2::new(10.0, -17.0)) };
        self.mark(ink, place, digits::lines(number).into_iter().map(|ends| ends.map(|end| end + offset)));
    }

    /// A dark outline goes under everything, to show it on any picture.
    fn strokes(self) -> Vec<Stroke> {
        let outline = Stroke { color: [0.0, 0.0, 0.0, 0.55], width: 3.5, lines: self.lines.concat() };
        let inked = COLORS.into_iter().zip(self.lines).map(|(color, lines)| Stroke { color, width: 1.5, lines });
        std::iter::once(outline).chain(inked).collect()
    }
}

pub fn describe(call: Call) -> Vec<Stroke> {
    if tool(call) == Tool::Hidden {
        return Vec::new();
    }
    let (viewport, session) = (Viewport::new(call), *lock(&call.instance.session));
    let mut sketch = Sketch { pixel: viewport.pixel, lines: Default::default() };
    for (slot, pair) in pairs::read(call.effect.params, call.time) {
        let ends = Side::BOTH.map(|side| viewport.show(side, pair[side]));
        let is_selected = session.selected.is_some_and(|handle| handle.slot == slot);
        sketch.line(if is_selected { Ink::Selected } else { Ink::Link }, ends);
        for (side, place) in Side::BOTH.into_iter().zip(ends) {
            sketch.handle(side, place, session.selected == Some(Handle { slot, side }));
            sketch.number(side, place, slot.0);
        }
    }
    if let Some(Gesture::Link { start, end }) = session.gesture {
        sketch.line(Ink::Selected, [start, end]);
        sketch.handle(Side::From, start, false);
        sketch.handle(Side::To, end, false);
    }
    sketch.strokes()
}
