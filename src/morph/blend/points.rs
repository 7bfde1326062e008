//! The pictures' points and landmarks.

use std::collections::BTreeMap;
use std::fmt;

use glam::Vec2;

use crate::guide::Guide;
use crate::picture::{DomainPoint, PixelPoint};
use crate::prepare::Map;

/// Each kind is numbered on its own, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feature {
    /// From a file.
    Landmark(usize),
    /// Placed by the artist.
    Point(usize),
    /// A place on the frame's border that is held.
    Pin(usize),
}

impl fmt::Display for Feature {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Landmark(number) => write!(formatter, "landmark {number}"),
            Self::Point(number) => write!(formatter, "point {number}"),
            Self::Pin(number) => write!(formatter, "pin {number}"),
        }
    }
}

/// Where one picture has each feature, unless it lacks that.
pub type Points<P = PixelPoint> = BTreeMap<Feature, P>;

/// The rising key frames of those of a picture's points that may follow its footage.
pub type PointKeys = Points<Vec<f64>>;

/// The points that both pictures have.
pub fn shared(first: &Points<DomainPoint>, second: &Points<DomainPoint>) -> Vec<Guide> {
    first.iter().filter_map(|(feature, from)| Some(Guide { from: *from, to: *second.get(feature)? })).collect()
}

fn median(mut values: Vec<f32>) -> f32 {
    values.sort_by(f32::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// Where each point that two pictures or more have lies in the mean shape. A picture whose map is wrong there is
/// outvoted.
pub fn in_mean(pictures: &[&Points<DomainPoint>], maps: &[Map]) -> Points<DomainPoint> {
    let mut votes: Points<Vec<Vec2>> = Points::new();
    for (points, map) in pictures.iter().zip(maps).filter(|(points, _)| !points.is_empty()) {
        let back = map.inverse();
        points.iter().for_each(|(feature, place)| votes.entry(*feature).or_default().push(back.carry(place.0)));
    }
    let along = |places: &[Vec2], axis: usize| median(places.iter().map(|place| place[axis]).collect());
    let agreed = votes.into_iter().filter(|(_, places)| places.len() > 1);
    agreed.map(|(feature, places)| (feature, DomainPoint(Vec2::new(along(&places, 0), along(&places, 1))))).collect()
}
