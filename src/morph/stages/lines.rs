//! The shapes as lines on the pictures.

use std::sync::Arc;

use glam::Vec2;

use super::plates::Placed;
use crate::error::Result;
use crate::guide::edges::EdgeMap;
use crate::guide::{self, Guide, GuidePair, Guides, Outline, Shape, Side};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::DomainPoint;
use crate::settings::{self, Course, StageControls, Style};

#[derive(Hash)]
struct Edges<'a>(Keyed<Placed<'a>>);

impl Stage for Edges<'_> {
    type Output = EdgeMap;

    fn make(&self, run: Run) -> Result<EdgeMap> {
        EdgeMap::new(run.gpu(), &*self.0.get(run)?, self.0.conform.canvas)
    }

    fn bytes(edges: &EdgeMap) -> usize {
        edges.bytes()
    }
}

/// A shape in one picture.
#[derive(Clone, Hash)]
pub struct Line<'a> {
    pub style: StageControls<Style>,
    side: Side,
    pub controls: Vec<DomainPoint>,
    edges: Option<Keyed<Edges<'a>>>,
}

impl<'a> Line<'a> {
    pub fn new(shape: &Shape<DomainPoint>, side: Side, plate: &Keyed<Placed<'a>>) -> Self {
        let (style, controls) =
            (StageControls::new(&shape.style, settings::FirstStage::Solve), shape.places[side].clone());
        let needs_edges = style.follows_edges() && (style.course == Course::Scissors || side.is_among(style.snap));
        let edges = (needs_edges && !controls.is_empty()).then(|| Keyed::new(Edges(plate.clone())));
        Self { style, side, controls, edges }
    }

    pub fn edges(&self, run: Run) -> Result<Option<Arc<EdgeMap>>> {
        self.edges.as_ref().map(|edges| edges.get(run)).transpose()
    }

    /// Only a line that follows edges is slow enough to cache.
    pub fn places(&self, run: Run) -> Result<Vec<Vec2>> {
        if self.edges.is_some() { Ok(Keyed::new(self.clone()).get(run.aside())?.to_vec()) } else { self.make(run) }
    }
}

impl Stage for Line<'_> {
    type Output = Vec<Vec2>;

    fn make(&self, run: Run) -> Result<Vec<Vec2>> {
        let controls: Vec<Vec2> = self.controls.iter().map(|place| place.0).collect();
        guide::trace(&self.style, self.side, &controls, self.edges(run)?.as_deref(), run.progress)
    }

    fn bytes(line: &Vec<Vec2>) -> usize {
        size_of_val(&line[..])
    }
}

/// A shape in both pictures.
#[derive(Clone, Hash)]
pub struct Lines<'a>(pub GuidePair<Line<'a>>);

impl<'a> Lines<'a> {
    pub fn new(shape: &Shape<DomainPoint>, plates: &[Keyed<Placed<'a>>; 2]) -> Self {
        Self(GuidePair::from_fn(|side| Line::new(shape, side, &plates[side as usize])))
    }

    pub fn style(&self) -> &Style {
        &self.0.from.style
    }

    /// Every control point of a guide. A side that has fewer repeats its last.
    pub fn control_pairs(&self) -> impl Iterator<Item = Guide> {
        let at = |Line { controls, .. }: &Line, index: usize| controls[index.min(controls.len() - 1)];
        let count = self.0.from.controls.len().max(self.0.to.controls.len());
        (0..count).map(move |index| GuidePair::from_fn(|side| at(&self.0[side], index)))
    }

    /// See [`Guides::new`].
    pub fn as_guides(all: &[Self], refines: bool, run: Run) -> Result<Guides> {
        Ok(Guides::new(&all.iter().map(|lines| lines.outline(run)).collect::<Result<Vec<Outline>>>()?, refines))
    }

    pub fn outline(&self, run: Run) -> Result<Outline> {
        Ok(Outline::new(self.style().clone(), GuidePair::try_from_fn(|side| self.0[side].places(run))?))
    }
}
