//! All points, curves, meshes and regions at one frame, and the changes to them that are yet to be written back.
//!
//! Their control points are the ends of the node's pairs.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;

use super::more_pairs::MorePairs;
use super::pairs::{self, End, Slot};
use crate::error::{Error, Result};
use crate::guide::{GuidePair, Shape, Side};
use crate::ofx::host::CanonicalPoint;
use crate::settings::{ShapeKind, Style};
use crate::setup::{Keyframe, Keys};

/// A shape, as the pairs whose ends are its control points.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawnShape {
    pub style: Style,
    pub slots: GuidePair<Vec<Slot>>,
}

impl DrawnShape {
    pub fn ends(&self, side: Side) -> impl Iterator<Item = End> {
        self.slots[side].iter().map(move |slot| slot.end(side))
    }

    pub fn all_ends(&self) -> impl Iterator<Item = End> {
        self.ends(Side::From).chain(self.ends(Side::To))
    }

    pub fn holds(&self, slot: Slot) -> bool {
        self.all_ends().any(|end| end.slot == slot)
    }

    pub fn shape<P>(&self, place: impl Fn(End) -> P) -> Shape<P> {
        Shape { style: self.style.clone(), places: GuidePair::from_fn(|side| self.ends(side).map(&place).collect()) }
    }

    /// With the style that its points allow, as [`Shape::new`] has it.
    pub fn checked(&self) -> Result<Self> {
        Shape::new(self.style.clone(), self.slots.clone()).map(|shape| Self { style: shape.style, slots: shape.places })
    }
}

#[derive(Clone)]
pub(super) enum Change {
    /// Drops whatever the end held, keyframes too.
    Replace(Keys<DVec2>),
    /// Sets a keyframe if the end is animated, and otherwise its one place.
    Move(DVec2),
    Key(Keyframe<DVec2>),
    /// Drops the keyframe at the drawing's frame.
    Unkey,
}

/// Where a render has followed ends to on one frame.
pub struct FollowedEnds {
    pub time: f64,
    /// Each with the place that its keyframes gave it, and the one that it has got to.
    pub ends: Vec<(End, [CanonicalPoint; 2])>,
}

/// Every pair that is in use is in exactly one shape.
#[derive(Clone, Default)]
pub struct Drawing {
    pub shapes: Vec<DrawnShape>,
    pub(super) time: f64,
    /// Whether its points follow the footage. Then each change of a place sets a keyframe.
    pub(super) follows: bool,
    pub(super) places: BTreeMap<End, DVec2>,
    pub(super) more: Arc<MorePairs>,
    /// The shapes as the node has them, if that is known.
    pub(super) stored: Option<Vec<DrawnShape>>,
    pub(super) changes: Vec<(End, Change)>,
}

impl Drawing {
    pub fn place(&self, end: End) -> CanonicalPoint {
        CanonicalPoint(self.places.get(&end).copied().unwrap_or_default())
    }

    /// An end that has been changed since that render stays where it was put.
    pub(super) fn follow(&mut self, followed: &FollowedEnds) {
        let is_followed = |own: &Self, end: End| followed.time == own.time && (own.follows || own.is_click(end));
        for (end, [keyed, reached]) in
            followed.ends.iter().filter(|(end, _)| is_followed(self, *end)).collect::<Vec<_>>()
        {
            self.places
                .get_mut(end)
                .filter(|place| **place == keyed.0)
                .into_iter()
                .for_each(|place| *place = reached.0);
        }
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
        let mut uses = vec![false; pairs::MOST + 1];
        self.shapes.iter().flat_map(DrawnShape::all_ends).for_each(|end| uses[end.slot.0] = true);
        uses
    }

    /// The first `count` pairs that are not in use.
    pub fn free_slots(&self, count: usize) -> Result<Vec<Slot>> {
        let uses = self.uses();
        let free: Vec<Slot> = (1..=pairs::MOST).map(Slot).filter(|slot| !uses[slot.0]).take(count).collect();
        if free.len() < count {
            let (left, all) = (free.len(), pairs::MOST);
            return Err(Error::Invalid(format!(
                "this needs {count} point pairs, and {left} of the node's {all} are free"
            )));
        }
        Ok(free)
    }

    /// Such a place means the thing that it lies on at one frame, so it has a keyframe there.
    fn is_click(&self, end: End) -> bool {
        self.holder(end.slot).is_some_and(|index| self.shapes[index].style.kind.is_click())
    }

    fn replace(&mut self, end: End, mut keys: Keys<DVec2>) {
        if let Keys::Still(value) = keys
            && (self.follows || self.is_click(end))
        {
            keys.insert(Keyframe { frame: self.time, value, tracked: false });
        }
        self.places.insert(end, keys.at(self.time));
        self.changes.push((end, Change::Replace(keys)));
    }

    /// Returns the shape's first pair.
    pub fn add(&mut self, shape: &Shape<Keys<DVec2>>) -> Result<Slot> {
        let free = self.free_slots(shape.control_count())?;
        let slots = GuidePair::from_fn(|side| free[..shape.places[side].len()].to_vec());
        let drawn = DrawnShape { style: shape.style.clone(), slots };
        self.shapes.push(drawn.clone());
        for side in Side::BOTH {
            drawn.ends(side).zip(&shape.places[side]).for_each(|(end, keys)| self.replace(end, keys.clone()));
        }
        Ok(free[0])
    }

    /// Adds a shape that stands still. A region or a barrier takes only the ends on `side`.
    pub fn add_still(&mut self, style: Style, side: Side, pairs: &[GuidePair<CanonicalPoint>]) -> Result<Slot> {
        let places = |own: Side| {
            let used = pairs.iter().filter(|_| own == side || style.kind.has_pairs());
            used.map(|pair| Keys::Still(pair[own].0)).collect()
        };
        let places = GuidePair::from_fn(places);
        self.add(&Shape { style, places })
    }

    /// Adds a control point to a shape, before the one at `position`: on `only` one side, or on each that it has.
    pub fn insert(
        &mut self,
        shape: usize,
        position: usize,
        pair: GuidePair<CanonicalPoint>,
        only: Option<Side>,
    ) -> Result<Slot> {
        let slot = self.free_slots(1)?[0];
        for side in Side::BOTH.into_iter().filter(|side| only.is_none_or(|only| only == *side)) {
            let slots = &mut self.shapes[shape].slots[side];
            if !slots.is_empty() {
                slots.insert(position.min(slots.len()), slot);
                self.replace(slot.end(side), Keys::Still(pair[side].0));
            }
        }
        Ok(slot)
    }

    /// Removes a pair, or one end if its curve is not `paired`. A mesh goes whole, and so does a curve that is left
    /// with one point against several.
    pub fn delete(&mut self, end: End) {
        let Some(index) = self.holder(end.slot) else { return };
        let drawn = &mut self.shapes[index];
        for side in Side::BOTH.into_iter().filter(|side| drawn.style.paired || *side == end.side) {
            drawn.slots[side].retain(|own| *own != end.slot);
        }
        if drawn.style.kind == ShapeKind::Grid || drawn.checked().is_err() {
            self.shapes.remove(index);
        }
    }

    pub fn move_end(&mut self, end: End, place: CanonicalPoint) {
        self.places.insert(end, place.0);
        match self.holder(end.slot).filter(|_| self.follows) {
            // A region is tracked by its inside, which takes all its corners.
            Some(index) => self.shapes[index].clone().ends(end.side).for_each(|end| self.key_here(end)),
            None if self.is_click(end) => self.replace(end, Keys::Still(place.0)),
            None => self.changes.push((end, Change::Move(place.0))),
        }
    }

    pub fn set_key(&mut self, end: End, key: Keyframe<DVec2>) {
        self.changes.push((end, Change::Key(key)));
    }

    /// Keys an end where it is.
    pub fn key_here(&mut self, end: End) {
        self.set_key(end, Keyframe { frame: self.time, value: self.place(end).0, tracked: false });
    }

    pub fn unkey(&mut self, end: End) {
        self.changes.push((end, Change::Unkey));
    }
}
