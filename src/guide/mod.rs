//! What the artist draws to steer the match.

pub mod edges;
mod guides;
pub mod matte_file;
pub mod mattes;
mod outline;
pub mod points_file;
mod shape;
mod shares;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod yielding;

use std::ops::{Index, IndexMut};

pub use guides::{GuideGrid, Guides, Pull};
pub use outline::{Outline, signed_area, trace};
pub use shape::{MOST_POINTS, Shape, check_count};

use crate::picture::DomainPoint;
use crate::settings::Sides;

/// One of the two pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    From,
    To,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::From, Self::To];

    /// The α at which the morph is this picture.
    pub fn alpha(self) -> f32 {
        self as u8 as f32
    }

    pub fn other(self) -> Self {
        if self == Self::From { Self::To } else { Self::From }
    }

    pub fn is_among(self, sides: Sides) -> bool {
        sides == Sides::Both || sides == [Sides::From, Sides::To][self as usize]
    }
}

/// Something in each picture, most often one feature's place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub struct GuidePair<P> {
    pub from: P,
    pub to: P,
}

/// One feature's place in both pictures.
pub type Guide = GuidePair<DomainPoint>;

impl<P> GuidePair<P> {
    pub fn from_fn(mut make: impl FnMut(Side) -> P) -> Self {
        Self { from: make(Side::From), to: make(Side::To) }
    }

    pub fn try_from_fn<E>(mut make: impl FnMut(Side) -> Result<P, E>) -> Result<Self, E> {
        Ok(Self { from: make(Side::From)?, to: make(Side::To)? })
    }

    pub fn map<Q>(self, convert: impl Fn(P) -> Q) -> GuidePair<Q> {
        GuidePair { from: convert(self.from), to: convert(self.to) }
    }
}

impl<P> Index<Side> for GuidePair<P> {
    type Output = P;

    fn index(&self, side: Side) -> &P {
        if side == Side::From { &self.from } else { &self.to }
    }
}

impl<P> IndexMut<Side> for GuidePair<P> {
    fn index_mut(&mut self, side: Side) -> &mut P {
        if side == Side::From { &mut self.from } else { &mut self.to }
    }
}
