//! A blend's match, for placing points by.

use std::sync::Arc;

use super::maps::Matched;
use crate::picture::DomainPoint;
use crate::prepare::Map;

#[derive(Clone)]
pub struct Correspondence {
    matched: Arc<Matched>,
    /// The index of each input's map.
    of_input: Vec<usize>,
}

impl Correspondence {
    pub(super) fn new(matched: Arc<Matched>, of_input: Vec<usize>) -> Self {
        Self { matched, of_input }
    }

    /// Whether meaning led the match.
    pub fn by_meaning(&self) -> bool {
        self.matched.by_meaning
    }

    /// Where each input has the feature that is at `place` in the shape with these shares of the inputs'.
    pub fn places(&self, shares: &[f32], place: DomainPoint) -> Vec<DomainPoint> {
        let maps = || self.of_input.iter().map(|index| &self.matched.maps[*index]);
        let shape = Map::sum(maps().zip(shares).map(|(map, share)| (&map.grid, *share)));
        let in_mean = shape.unfolded().inverse().carry(place.0);
        maps().map(|map| DomainPoint(map.carry(in_mean))).collect()
    }
}
