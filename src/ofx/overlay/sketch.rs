//! The overlay as coloured lines: the one description that both DrawSuite and OpenGL draw.

use glam::DVec2;

use super::graph::Graph;
use super::scene::OverlayScene;
use super::{gallery, open_shape};
use crate::guide::{Shape, Side};
use crate::morph::{letters, marks};
use crate::ofx::binding::Stroke;
use crate::ofx::host::ViewerPoint;
use crate::ofx::node::{End, Gesture, Session, Tool, shows_problems};
use crate::settings::{Course, Firmness, ShapeKind, View};

/// A handle's radius in screen pixels.
pub const RADIUS: f64 = 5.0;
/// More points than this would hide the picture, so they are drawn small, and only the selected one has its number.
const CROWD: usize = 40;
/// Around a text, in screen pixels.
const MARGIN: f64 = 4.0;

#[derive(Clone, Copy)]
pub enum Ink {
    Link,
    From,
    To,
    Ignore,
    Region,
    Rate,
    Selected,
    Unmet,
}

/// In the order of [`Ink`].
const COLORS: [[f32; 4]; 8] = [
    [0.85, 0.85, 0.85, 1.0],
    marks::SIDES[0],
    marks::SIDES[1],
    [1.0, 0.45, 0.8, 1.0],
    [0.3, 1.0, 0.45, 1.0],
    [0.7, 0.55, 1.0, 1.0],
    [1.0, 1.0, 0.3, 1.0],
    [1.0, 0.1, 0.1, 1.0],
];

impl Ink {
    fn of(kind: ShapeKind, side: Side) -> Self {
        match kind {
            ShapeKind::Ignore | ShapeKind::Exclude => Self::Ignore,
            ShapeKind::Rate => Self::Rate,
            _ if !kind.has_pairs() => Self::Region,
            _ => [Self::From, Self::To][side as usize],
        }
    }
}

pub struct Sketch {
    pixel: DVec2,
    is_crowded: bool,
    lines: [Vec<[DVec2; 2]>; COLORS.len()],
    /// The black behind texts, as a line for each row of pixels, since not every host draws wide ones.
    plates: Vec<[DVec2; 2]>,
}

impl Sketch {
    /// `pixel` is the size of a screen pixel.
    pub fn new(pixel: DVec2) -> Self {
        Self { pixel, is_crowded: false, lines: Default::default(), plates: Vec::new() }
    }

    pub fn line(&mut self, ink: Ink, ends: [ViewerPoint; 2]) {
        self.lines[ink as usize].push(ends.map(|end| end.0));
    }

    /// Lines in screen pixels from `place`, so that they keep their size at any zoom and pixel aspect.
    fn mark(&mut self, ink: Ink, place: ViewerPoint, lines: impl IntoIterator<Item = [DVec2; 2]>) {
        let pixel = self.pixel;
        self.lines[ink as usize].extend(lines.into_iter().map(|ends| ends.map(|end| place.0 + end * pixel)));
    }

    fn polyline(&mut self, ink: Ink, places: &[ViewerPoint]) {
        places.windows(2).for_each(|ends| self.line(ink, [ends[0], ends[1]]));
    }

    pub fn handle(&mut self, kind: ShapeKind, side: Side, place: ViewerPoint, selected: bool) {
        let ink = Ink::of(kind, side);
        let size = match kind {
            ShapeKind::Point if self.is_crowded && !selected => 0.3 * RADIUS,
            ShapeKind::Point | ShapeKind::Include | ShapeKind::Exclude => RADIUS,
            _ => 0.7 * RADIUS,
        };
        // A plus or a minus.
        let strokes = [(DVec2::X, kind.is_click()), (DVec2::Y, kind == ShapeKind::Include)];
        self.mark(
            ink,
            place,
            strokes.into_iter().filter(|own| own.1).map(|(way, _)| [0.6 * size * way, -0.6 * size * way]),
        );
        let (corners, radius) = if side == Side::From { (4, size * 1.3) } else { (16, size * 1.5) };
        let corner = |index: u32| {
            radius * DVec2::from_angle((f64::from(index) + 0.5) * std::f64::consts::TAU / f64::from(corners))
        };
        self.mark(
            if selected { Ink::Selected } else { ink },
            place,
            (0..corners).map(|index| [corner(index), corner(index + 1)]),
        );
    }

    /// Only every second one of its `pieces` is drawn.
    fn dashed_ring(&mut self, ink: Ink, place: ViewerPoint, radius: f64, pieces: u32) {
        let corner =
            |index: u32| radius * DVec2::from_angle(f64::from(index) * std::f64::consts::TAU / f64::from(pieces));
        self.mark(ink, place, (0..pieces).step_by(2).map(|index| [corner(index), corner(index + 1)]));
    }

    /// On each picture, or else where it lies in the frame.
    fn problems(&mut self, scene: &OverlayScene, session: &Session) {
        const RING: f64 = 26.0;
        let problems = scene.surveyed(|survey| survey.problems.iter().flatten().map(|own| own.ends).collect());
        for (index, ends) in problems.iter().enumerate() {
            let is_current = session.problem(problems.len()) == Some(index);
            let ink = if is_current { Ink::Selected } else { Ink::Unmet };
            let between = ViewerPoint(ends.from.0.lerp(ends.to.0, scene.viewport.shape.into()));
            for place in if scene.viewport.view.is_split() { vec![ends.from, ends.to] } else { vec![between] } {
                (0..=u32::from(is_current))
                    .for_each(|ring| self.dashed_ring(ink, place, RING + 4.0 * f64::from(ring), 24));
                self.text(ink, place, DVec2::new(-RING - 16.0, -RING), &format!("!{}", index + 1));
            }
        }
    }

    pub fn cross(&mut self, ink: Ink, place: ViewerPoint, size: f64) {
        self.mark(ink, place, [DVec2::ONE, DVec2::new(1.0, -1.0)].map(|way| [way * size, -way * size]));
    }

    /// It stands on black, so that it can be read on any picture. `offset` is in screen pixels.
    fn text(&mut self, ink: Ink, place: ViewerPoint, offset: DVec2, text: &str) {
        let lines = letters::lines(text);
        let right = lines.as_flattened().iter().fold(0.0, |right, end| end.x.max(right)) + MARGIN;
        let rows = (0..=(letters::HEIGHT + 2.0 * MARGIN) as u32).map(|row| f64::from(row) - MARGIN);
        let at = |x: f64, y: f64| place.0 + (offset + DVec2::new(x, y)) * self.pixel;
        self.plates.extend(rows.map(|y| [at(-MARGIN / 2.0, y), at(right, y)]));
        self.mark(ink, place, lines.into_iter().map(|ends| ends.map(|end| end + offset)));
    }

    pub fn number(&mut self, ink: Ink, side: Side, place: ViewerPoint, number: impl ToString) {
        // One above and one below, so that both can be read when the ends meet.
        let rise = if side == Side::From { 2.0 * MARGIN } else { -2.0 * MARGIN - letters::HEIGHT };
        self.text(ink, place, DVec2::new(10.0, rise), &number.to_string());
    }

    /// Its last line stands on the bottom left `corner`.
    pub fn caption(&mut self, corner: ViewerPoint, lines: &[String]) {
        for (line, row) in lines.iter().rev().zip(0..) {
            let rise = f64::from(row) * (letters::HEIGHT + 2.0 * MARGIN);
            self.text(Ink::Link, corner, DVec2::new(0.0, rise) + 3.0 * MARGIN, line);
        }
    }

    fn shape(&mut self, scene: &OverlayScene, index: usize, side: Side, selected: Option<End>) {
        let (style, handles) = (&scene.shapes[index].style, scene.handles(index, side).collect::<Vec<_>>());
        let ink = Ink::of(style.kind, side);
        if style.is_line() {
            self.polyline(ink, &scene.line(index, side));
        }
        for (order, &(handle, place)) in handles.iter().enumerate() {
            self.handle(style.kind, side, place, selected == Some(handle));
            match style.firmness {
                Firmness::Loose if !self.is_crowded => self.dashed_ring(ink, place, 2.6 * RADIUS, 16),
                Firmness::Suggested => self.cross(ink, place, 0.2 * RADIUS),
                _ => {}
            }
            let is_numbered = match style.kind {
                ShapeKind::Point => !self.is_crowded || selected.is_some_and(|end| end.slot == handle.slot),
                kind => order == 0 && kind.has_pairs(),
            };
            if style.kind == ShapeKind::Matte && order == 0 {
                self.number(ink, side, place, style.layer as usize);
            } else if is_numbered {
                self.number(ink, side, place, handle.slot.0);
            }
            if style.kind == ShapeKind::Grid {
                let right = handles.get(order + 1).filter(|_| (order + 1) % style.columns() > 0);
                right
                    .into_iter()
                    .chain(handles.get(order + style.columns()))
                    .for_each(|next| self.line(ink, [place, next.1]));
            }
        }
    }

    /// Links between the ends of the selected pair, and of every point. Side by side they would cross the pictures, so
    /// there it is only the pair under the pointer.
    fn links(&mut self, scene: &OverlayScene, Session { selected, pointed, .. }: &Session) {
        let is_split = scene.viewport.view.is_split();
        for (index, shape) in scene.shapes.iter().enumerate().filter(|(_, shape)| shape.style.paired) {
            for ((handle, from), (_, to)) in scene.handles(index, Side::From).zip(scene.handles(index, Side::To)) {
                let is_linked =
                    if is_split { *pointed == Some(handle.slot) } else { shape.style.kind == ShapeKind::Point };
                if selected.is_some_and(|selected| selected.slot == handle.slot) {
                    self.line(Ink::Selected, [from, to]);
                } else if is_linked {
                    self.line(Ink::Link, [from, to]);
                }
            }
        }
    }

    /// The way from the open shape's last point to the pen.
    fn rubber_band(&mut self, scene: &OverlayScene, index: usize, side: Side, pen: ViewerPoint) {
        let shape = &scene.shapes[index];
        let Some(&last) = shape.places[side].last() else { return };
        let ends = [last, scene.viewport.unshow(side, pen)];
        let wire = (shape.style.course == Course::Scissors).then(|| scene.live_wire(side, ends)).flatten();
        self.polyline(Ink::Selected, &wire.unwrap_or_else(|| vec![scene.viewport.show(side, last), pen]));
    }

    /// The unit square, every curve faintly, and the edited one with its control points.
    fn graph(&mut self, graph: &Graph) {
        self.polyline(
            Ink::Link,
            &[DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO].map(|corner| graph.show(corner)),
        );
        for (index, curve) in graph.curves.iter().enumerate() {
            let on_curve = |step: u32| graph.show(DVec2::new(f64::from(step) / 64.0, curve.at(f64::from(step) / 64.0)));
            let ink = if index == graph.edited { Ink::Selected } else { Ink::Link };
            self.polyline(ink, &(0..=64).map(on_curve).collect::<Vec<ViewerPoint>>());
        }
        for point in graph.curves[graph.edited].points() {
            self.handle(ShapeKind::Point, Side::From, graph.show(*point), true);
        }
    }

    /// A dark outline goes under everything, to show it on any picture.
    pub fn strokes(self) -> Vec<Stroke> {
        let outline = Stroke { color: [0.0, 0.0, 0.0, 0.55], width: 3.5, lines: self.lines.concat() };
        let inked = COLORS.into_iter().zip(self.lines).map(|(color, lines)| Stroke { color, width: 1.5, lines });
        [outline, Stroke { color: [0.0, 0.0, 0.0, 1.0], width: 2.0, lines: self.plates }]
            .into_iter()
            .chain(inked)
            .collect()
    }
}

pub fn describe(scene: &OverlayScene, session: &Session) -> Sketch {
    let tool = scene.node.tools.tool;
    let mut sketch = Sketch::new(scene.viewport.pixel);
    for (corner, label) in
        scene.viewport.frame.filter(|_| scene.viewport.view == View::Gallery).into_iter().flat_map(gallery::labels)
    {
        sketch.text(Ink::Link, corner, DVec2::new(2.0 * MARGIN, -2.0 * MARGIN - letters::HEIGHT), &label);
    }
    Graph::new(scene, session).filter(|_| tool == Tool::Graph).into_iter().for_each(|graph| sketch.graph(&graph));
    if [Tool::Hidden, Tool::Graph].contains(&tool) || !scene.viewport.shows_shapes() {
        return sketch;
    }
    let points = scene.shapes.iter().filter(|shape| shape.style.kind == ShapeKind::Point);
    sketch.is_crowded = points.map(Shape::control_count).sum::<usize>() > CROWD;
    sketch.links(scene, session);
    scene.each_side().for_each(|(index, side)| sketch.shape(scene, index, side, session.selected));
    let (unmet, yielded) =
        (scene.surveyed(|survey| survey.unmet.clone()), scene.surveyed(|survey| survey.yielded.clone()));
    for (ink, guides) in [(Ink::Unmet, unmet), (Ink::Link, yielded)] {
        guides.into_iter().flat_map(|guide| [guide.from, guide.to]).for_each(|place| sketch.cross(ink, place, RADIUS));
    }
    if shows_problems(scene.viewport.view) {
        sketch.problems(scene, session);
    }
    if let Some(((index, side), pen)) = open_shape::find(session, scene).zip(session.hover) {
        sketch.rubber_band(scene, index, side, pen);
    }
    if let Some(Gesture::Link { start, end }) = session.gesture {
        sketch.line(Ink::Selected, [start, end]);
        sketch.handle(ShapeKind::Point, Side::From, start, false);
        sketch.handle(ShapeKind::Point, Side::To, end, false);
    }
    sketch
}
