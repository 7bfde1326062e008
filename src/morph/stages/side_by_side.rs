//! The view of both inputs beside each other.

use glam::Vec2;

use super::Stages;
use super::lines::Lines;
use crate::error::Result;
use crate::progress::Progress;
use crate::render::Prepared;
use crate::render::marks::{self, Marks};
use crate::settings::ShapeKind;

/// With more points than this, numbers would hide the pictures.
const CROWD: usize = 40;

impl Stages<'_> {
    /// For a front without an overlay, the shapes are drawn into it, with the numbers that a node would give them.
    pub(super) fn side_by_side(&self) -> Result<Prepared> {
        let (view, canvas) = (Prepared::SideBySide(self.morph.spread), self.morph.canvas);
        if !self.morph.draws_guides || self.shapes.is_empty() {
            return Ok(view);
        }
        let (shapes, mut marks, mut first) = (self.morph.placed_shapes(), Marks::new(canvas), 1);
        let points = shapes.iter().filter(|shape| shape.style.kind == ShapeKind::Point);
        let is_crowded = points.map(|shape| shape.control_count()).sum::<usize>() > CROWD;
        for shape in &shapes {
            let (outline, is_point) = (
                Lines::new(shape, &self.plates).outline(self.run(Progress::none()))?,
                shape.style.kind == ShapeKind::Point,
            );
            for side in shape.sides() {
                let corner = canvas.size.as_vec2() * Vec2::new(side.alpha() / 2.0, 0.25);
                let shown = |place: Vec2| corner + place * canvas.pixels_per_unit() / 2.0;
                let line = if shape.style.is_line() { &outline.places[side][..] } else { &[] };
                let nexts = line.iter().skip(1).chain(line.first().filter(|_| outline.is_closed()));
                marks.lines(
                    marks::SIDES[side as usize],
                    line.iter().zip(nexts).map(|(own, next)| [*own, *next].map(shown)),
                );
                for (order, place) in shape.places[side].iter().enumerate() {
                    marks.handle(side, shown(place.0), if is_point && !is_crowded { 5.0 } else { 2.5 });
                    let is_numbered = if is_point { !is_crowded } else { order == 0 && shape.style.kind.has_pairs() };
                    if is_numbered {
                        marks.number(marks::SIDES[side as usize], shown(place.0), 6.0, first + order);
                    }
                }
            }
            first += shape.control_count();
        }
        Ok(Prepared::Marked(view.into(), marks.upload(&self.engine.gpu)?, None))
    }
}
