//! All points, curves, meshes and regions at one frame, and the changes to them that are yet to be written back.
//!
//! Their control points are the ends of the node's pairs, so every host can keyframe them.

use std::collections::BTreeMap;

use glam::DVec2;

use super::pairs::{self, End, Slot};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, Side};
use crate::ofx::host::CanonicalPoint;
use crate::settings::{ShapeKind, Style};
use crate::setup::{Keyframe, Keys};

/// A shape, as the pairs whose ends are its control points.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawn {
    pub style: Style,
    pub slots: GuidePair<Vec<Slot>>,
}

impl Drawn {
    pub fn ends(&self, side: Side) -> impl Iterator<Item = End> {
        self.slots[side].iter().map(move |slot| slot.end(side))
    }

    pub fn all_ends(&self) -> impl Iterator<Item = End> {
        self.ends(Side::From).chain(self.ends(Side::To))
    }

    pub fn holds(&self, slot: Slot) -> bool {
        self.all_ends().any(|end| end.slot == slot)
    }

    pub fn is_empty(&self) -> bool {
        self.all_ends().next().is_none()
    }

    pub fn shape<P>(&self, place: impl Fn(End) -> P) -> Shape<P> {
        Shape { style: self.style.clone(), places: GuidePair::from_fn(|side| self.ends(side).map(&place).collect()) }
    }

    pub fn check(&self) -> Result<()> {
        Shape::new(self.style.clone(), self.slots.clone()).map(drop)
    }
}

#[derive(Clone)]
pub(super) enum Change {
    /// Drops whatever the end held, keyframes too.
    Replace(Keys<DVec2>),
    /// Sets a keyframe if the end is animated, and otherwise its one place.
    Move(DVec2),
    Key(Keyframe<DVec2>),
}

/// Every pair that is in use is in exactly one shape.
#[derive(Clone, Default)]
pub struct Drawing {
    pub shapes: Vec<Drawn>,
    pub(super) time: f64,
    pub(super) places: BTreeMap<End, DVec2>,
    /// The shapes as the node has them, if that is known.
    pub(super) stored: Option<Vec<Drawn>>,
    pub(super) changes: Vec<(End, Change)>,
}

impl Drawing {
    pub fn place(&self, end: End) -> CanonicalPoint {
        CanonicalPoint(self.places.get(&end).copied().unwrap_or_default())
    }

    pub fn placed_shapes(&self) -> Vec<Shape<CanonicalPoint>> {
        self.shapes.iter().map(|drawn| drawn.shape(|end| self.place(end))).collect()
    }

    /// The index of the shape that a pair is in.
    pub fn holder(&self, slot: Slot) -> Option<usize> {
        self.shapes.iter().position(|drawn| drawn.holds(slot))
    }

    /// Whether each pair is in use, by its number.
    pub(super) fn uses(&self) -> Vec<bool> {
        let mut uses = vec![false; pairs::COUNT + 1];
        self.shapes.iter().flat_map(Drawn::all_ends).for_each(|end| uses[end.slot.0] = true);
        uses
    }

    /// The first `count` pairs that are not in use.
    pub fn free_slots(&self, count: usize) -> Result<Vec<Slot>> {
        let uses = self.uses();
        let free: Vec<Slot> = pairs::slots().filter(|slot| !uses[slot.0]).take(count).collect();
        if free.len() < count {
            let (left, all) = (free.len(), pairs::COUNT);
            return Err(Error::Invalid(format!(
                "this needs {count} point pairs, and {left} of the node's {all} are free"
            )));
        }
        Ok(free)
    }

    fn replace(&mut self, end: End, keys: Keys<DVec2>) {
        self.places.insert(end, keys.at(self.time));
        self.changes.push((end, Change::Replace(keys)));
    }

    /// Returns the shape's first pair.
    pub fn add(&mut self, shape: &Shape<Keys<DVec2>>) -> Result<Slot> {
        let free = self.free_slots(shape.control_count())?;
        let slots = GuidePair::from_fn(|side| free[..shape.places[side].len()].to_vec());
        let drawn = Drawn { style: shape.style.clone(), slots };
        for side in Side::BOTH {
            drawn.ends(side).zip(&shape.places[side]).for_each(|(end, keys)| self.replace(end, keys.clone()));
        }
        self.shapes.push(drawn);
        Ok(free[0])
    }

    /// Adds a shape that stands still. A region takes only the ends on `side`.
    pub fn add_still(&mut self, style: Style, side: Side, pairs: &[GuidePair<CanonicalPoint>]) -> Result<Slot> {
        let places = |own: Side| {
            let used = pairs.iter().filter(|_| own == side || !style.kind.is_region());
            used.map(|pair| Keys::Still(pair[own].0)).collect()
        };
        let places = GuidePair::from_fn(places);
        self.add(&Shape { style, places })
    }

    /// Adds a control point to a shape, before the one at `position`.
    pub fn insert(&mut self, shape: usize, position: usize, pair: GuidePair<CanonicalPoint>) -> Result<Slot> {
        let slot = self.free_slots(1)?[0];
        for side in Side::BOTH {
            if !self.shapes[shape].slots[side].is_empty() {
                self.shapes[shape].slots[side].insert(position, slot);
                self.replace(slot.end(side), Keys::Still(pair[side].0));
            }
        }
        Ok(slot)
    }

    /// Removes a pair. A mesh goes whole.
    pub fn delete(&mut self, slot: Slot) {
        let Some(index) = self.holder(slot) else { return };
        let drawn = &mut self.shapes[index];
        Side::BOTH.into_iter().for_each(|side| drawn.slots[side].retain(|own| *own != slot));
        if drawn.style.kind == ShapeKind::Grid || drawn.is_empty() {
            self.shapes.remove(index);
        }
    }

    pub fn move_end(&mut self, end: End, place: CanonicalPoint) {
        self.places.insert(end, place.0);
        self.changes.push((end, Change::Move(place.0)));
    }

    pub fn set_key(&mut self, end: End, key: Keyframe<DVec2>) {
        self.changes.push((end, Change::Key(key)));
    }
}
