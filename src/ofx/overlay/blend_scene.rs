//! A blend's points as the viewer shows them: those of the picture on show, or on the blend those of all.

use std::sync::Arc;

use glam::DVec2;

use super::scene::REACH;
use super::sketch::{Ink, RADIUS, Sketch};
use super::viewport::Viewport;
use crate::guide::Side;
use crate::morph::blend::Feature;
use crate::ofx::host::{HostFraming, ViewerPoint};
use crate::ofx::node::blend_points::Mark;
use crate::ofx::node::{BlendNode, BlendNotes, Session, Tool};
use crate::settings::ShapeKind;

pub struct BlendScene {
    pub node: BlendNode,
    /// The indices of the inputs that have a picture.
    pub sources: Vec<usize>,
    pub notes: Option<Arc<BlendNotes>>,
    pub viewport: Viewport,
}

pub fn selected(session: &Session) -> Option<Mark> {
    session.selected.map(|end| Mark { number: end.slot.0, source: session.selected_source })
}

impl BlendScene {
    /// `pixel` is the size of a screen pixel, if the host says.
    pub fn new((node, sources): (BlendNode, Vec<usize>), notes: Option<Arc<BlendNotes>>, pixel: Option<DVec2>) -> Self {
        Self { viewport: Viewport::new(&node.settings, None, HostFraming::default(), pixel), node, sources, notes }
    }

    /// A point that the picture on show lacks waits where another has it, to be dragged into place.
    pub fn handles(&self) -> Vec<(Mark, ViewerPoint)> {
        let placed = self.node.points.iter().filter(|(mark, _)| self.sources.contains(&mark.source));
        let mut handles: Vec<(Mark, ViewerPoint)> = placed.map(|(mark, place)| (*mark, ViewerPoint(place.0))).collect();
        if let Some(source) = self.node.shown {
            handles.sort_by_key(|(mark, _)| (mark.number, mark.source != source));
            handles.dedup_by_key(|(mark, _)| mark.number);
            handles.iter_mut().for_each(|(mark, _)| mark.source = source);
        }
        handles
    }

    pub fn handle_at(&self, pen: ViewerPoint) -> Option<(Mark, ViewerPoint)> {
        let distance = |(_, place): &(Mark, ViewerPoint)| self.viewport.distance(*place, pen);
        let near = self.handles().into_iter().filter(|handle| distance(handle) <= REACH);
        near.min_by(|first, second| distance(first).total_cmp(&distance(second)))
    }

    /// Those of the picture on show.
    fn landmarks(&self) -> impl Iterator<Item = ViewerPoint> {
        let notes = self.notes.iter().filter(|notes| notes.time == self.node.time);
        let pictures = notes.flat_map(|notes| notes.sources.iter().zip(&notes.reached));
        let points = pictures.filter(|(source, _)| self.node.shown == Some(**source)).flat_map(|(_, points)| points);
        points.filter(|(feature, _)| matches!(feature, Feature::Landmark(_))).map(|(_, place)| ViewerPoint(place.0))
    }

    pub fn sketch(&self, session: &Session) -> Sketch {
        let mut sketch = Sketch::new(self.viewport.pixel);
        if self.node.tool == Tool::Hidden {
            return sketch;
        }
        self.landmarks().for_each(|place| sketch.cross(Ink::To, place, 0.4 * RADIUS));
        for own in self.handles().chunk_by(|first, second| first.0.number == second.0.number) {
            let middle = ViewerPoint(own.iter().map(|(_, place)| place.0).sum::<DVec2>() / own.len() as f64);
            for &(mark, place) in own {
                if !self.node.points.contains_key(&mark) {
                    sketch.cross(Ink::Link, place, RADIUS);
                    sketch.number(Ink::Link, Side::From, place, mark.number);
                    continue;
                }
                sketch.handle(ShapeKind::Point, Side::From, place, selected(session) == Some(mark));
                if self.node.shown.is_some() {
                    sketch.number(Ink::From, Side::From, place, mark.number);
                } else {
                    sketch.line(Ink::Link, [middle, place]);
                    sketch.number(Ink::From, Side::From, place, format!("{}-{}", mark.number, mark.source + 1));
                }
            }
        }
        sketch
    }
}
