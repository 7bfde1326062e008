//! The blend's points: a parameter for each number in each input. A picture lacks one that is at its default, 0, 0.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use glam::DVec2;

use super::parameters::Parameters;
use crate::error::{Error, Result};
use crate::morph::blend::MOST_PICTURES;
use crate::ofx::host::CanonicalPoint;

/// VEGAS allows a thousand parameters, and each number takes eight.
pub const NUMBERS: RangeInclusive<usize> = 1..=99;

/// One point in one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    pub number: usize,
    /// The input's index, from 0.
    pub source: usize,
}

pub type BlendPoints = BTreeMap<Mark, CanonicalPoint>;

impl Mark {
    pub fn all_of(number: usize) -> impl Iterator<Item = Self> {
        (0..MOST_PICTURES).map(move |source| Self { number, source })
    }

    pub fn id(self) -> String {
        format!("point{}Source{}", self.number, self.source + 1)
    }

    pub fn named_by(id: &str) -> Option<Self> {
        let (number, source) = id.strip_prefix("point")?.split_once("Source")?;
        Some(Self { number: number.parse().ok()?, source: source.parse::<usize>().ok()?.checked_sub(1)? })
    }
}

pub fn free_number(points: &BlendPoints) -> Result<usize> {
    NUMBERS.into_iter().find(|number| !points.keys().any(|mark| mark.number == *number)).ok_or_else(|| {
        Error::Invalid(format!("all of the node's {} points are in use: give more in landmark files", NUMBERS.end()))
    })
}

/// The caller has opened an undo step for whatever sets a point.
impl Parameters<'_> {
    pub(super) fn point(self, mark: Mark, time: f64) -> Option<CanonicalPoint> {
        self.params.get(&mark.id(), time).filter(|place| *place != DVec2::ZERO).map(CanonicalPoint)
    }

    pub(super) fn blend_points(self, time: f64) -> BlendPoints {
        NUMBERS.flat_map(Mark::all_of).filter_map(|mark| Some((mark, self.point(mark, time)?))).collect()
    }

    /// The frames at which it has keyframes, rising.
    pub fn point_keys(self, mark: Mark) -> Vec<f64> {
        self.params.key_times(&mark.id())
    }

    /// It sets a keyframe if the point is animated, or `follows` the footage.
    pub fn put_point(self, mark: Mark, CanonicalPoint(place): CanonicalPoint, time: f64, follows: bool) {
        let place = if place == DVec2::ZERO { DVec2::splat(1e-3) } else { place };
        if follows {
            self.params.set_key(&mark.id(), time, &place);
        } else {
            self.params.set(&mark.id(), time, &place);
        }
    }

    /// From one source, or else from all.
    pub fn delete_point(self, points: &BlendPoints, number: usize, source: Option<usize>) {
        let marks = points.keys().filter(|mark| mark.number == number && source.is_none_or(|own| own == mark.source));
        marks.for_each(|mark| self.params.reset(&mark.id(), &DVec2::ZERO));
    }
}
