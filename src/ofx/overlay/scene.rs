//! The drawing as the viewer shows it: each shape's control points and lines.

use glam::DVec2;

use super::viewport::Viewport;
use crate::guide::{self, Guide, GuidePair, Shape, Side};
use crate::morph::Survey;
use crate::ofx::host::{CanonicalPoint, Region, ViewerPoint};
use crate::ofx::node::{Drawing, End, LastRender, Node, Session, Tool, shows_problems};
use crate::picture::DomainPoint;
use crate::progress::Progress;

/// In screen pixels: how near a handle or a line a click must be.
pub const REACH: f64 = 10.0;

pub struct OverlayScene {
    pub node: Node,
    /// A copy of the node's, to change and write back.
    pub drawing: Drawing,
    /// One for each of the node's.
    pub shapes: Vec<Shape<CanonicalPoint>>,
    pub viewport: Viewport,
    pub last_render: Option<LastRender>,
}

impl OverlayScene {
    /// `pixel` is the size of a screen pixel, if the host says.
    pub fn new(
        node: Node,
        last_render: Option<LastRender>,
        frame: Option<Region>,
        pixel: Option<DVec2>,
    ) -> Option<Self> {
        let framing = last_render.as_ref().map(|last| last.layout.framing).unwrap_or_default();
        let (drawing, viewport) = (node.drawing().ok()?.clone(), Viewport::new(&node.settings, frame, framing, pixel));
        Some(Self { node, shapes: drawing.placed_shapes(), drawing, viewport, last_render })
    }

    pub fn handles(&self, index: usize, side: Side) -> impl Iterator<Item = (End, ViewerPoint)> {
        self.drawing.shapes[index].ends(side).map(move |end| (end, self.viewport.show(side, self.drawing.place(end))))
    }

    pub fn each_side(&self) -> impl Iterator<Item = (usize, Side)> {
        self.shapes.iter().enumerate().flat_map(|(index, shape)| shape.sides().map(move |side| (index, side)))
    }

    /// The nearest handle within reach. Of two ends in one place, it is the one that the view does not show, since the
    /// artist has just put the shown one where it belongs. With one picture it is the goal.
    pub fn handle_at(&self, pen: ViewerPoint) -> Option<(End, ViewerPoint)> {
        let shown = if self.viewport.is_one_picture { Side::From } else { self.viewport.picture_at(pen).0 };
        let rank = |(end, place): &(End, ViewerPoint)| {
            self.viewport.distance(*place, pen) + f64::from(end.side == shown) / 10.0
        };
        let ends = self.each_side().flat_map(|(index, side)| self.handles(index, side));
        ends.filter(|end| rank(end) <= REACH).min_by(|first, second| rank(first).total_cmp(&rank(second)))
    }

    /// The line that the last render found along the edges, if the shape has not changed since.
    fn fitted(&self, shape: &Shape<CanonicalPoint>, side: Side) -> Option<Vec<CanonicalPoint>> {
        let LastRender { layout, survey, .. } = self.last_render.as_ref()?;
        let is_same = |(traced, _): &&(Shape<DomainPoint>, _)| {
            let (own, then) = (&shape.places[side], &traced.places[side]);
            let unmoved =
                own.iter().zip(then).all(|(own, then)| layout.own_to_domain(side, *own).0.distance(then.0) < 1e-5);
            traced.style == shape.style && own.len() == then.len() && unmoved
        };
        let (_, outline) = survey.traced.iter().find(is_same)?;
        Some(outline.places[side].iter().map(|place| layout.domain_to_own(side, DomainPoint(*place))).collect())
    }

    /// A closed line ends where it starts.
    pub fn line(&self, index: usize, side: Side) -> Vec<ViewerPoint> {
        let shape = &self.shapes[index];
        let mut line = self.fitted(shape, side).unwrap_or_else(|| {
            let controls: Vec<_> = shape.places[side].iter().map(|place| place.0.as_vec2()).collect();
            guide::trace(&shape.style, side, &controls, None, Progress::none())
                .unwrap_or(controls)
                .iter()
                .map(|place| CanonicalPoint(place.as_dvec2()))
                .collect()
        });
        line.extend(line.first().copied().filter(|_| shape.style.closes(shape.places[side].len())));
        line.into_iter().map(|place| self.viewport.show(side, place)).collect()
    }

    /// Where the scissors would go between two places of a picture.
    pub fn live_wire(&self, side: Side, ends: [CanonicalPoint; 2]) -> Option<Vec<ViewerPoint>> {
        let LastRender { layout, survey, .. } = self.last_render.as_ref()?;
        let [start, end] = ends.map(|end| layout.own_to_domain(side, end).0);
        let wire = guide::edges::scissors(survey.edges[side].as_ref()?, start, end);
        Some(
            wire.into_iter()
                .map(|place| self.viewport.show(side, layout.domain_to_own(side, DomainPoint(place))))
                .collect(),
        )
    }

    /// Of this frame's render.
    pub fn surveyed(&self, pick: impl Fn(&Survey) -> Vec<Guide>) -> Vec<GuidePair<ViewerPoint>> {
        let Some(render) = self.last_render.as_ref().filter(|render| render.time == Some(self.node.time)) else {
            return Vec::new();
        };
        let shown = |side: Side, place: DomainPoint| self.viewport.show(side, render.layout.domain_to_own(side, place));
        pick(&render.survey).into_iter().map(|guide| GuidePair::from_fn(|side| shown(side, guide[side]))).collect()
    }

    pub fn problem_caption(&self, session: &Session) -> Option<String> {
        let is_shown = shows_problems(self.viewport.view) && self.node.tools.tool != Tool::Hidden;
        let problems = self.last_render.as_ref().filter(|_| is_shown)?.problems_at(self.node.time)?;
        Some(match (session.problem(problems.len()), problems.len()) {
            (Some(index), count) => format!("Problem (N): {} of {count}, {}", index + 1, problems[index].text()),
            (None, 0) => "Problems (N): none found".to_owned(),
            (None, count) => format!("Problems (N): {count}"),
        })
    }
}
