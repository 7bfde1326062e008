//! Hidden copies of points' curves, so that an undo gives back the artist's own interpolation and tangents.

use std::collections::VecDeque;

use glam::DVec2;

use crate::setup::Keys;

/// Older curves come back from their keys and their values on each frame.
const COUNT: usize = 64;

fn id(index: usize) -> String {
    format!("spareCurve{index}")
}

pub fn spare_curve_ids() -> impl Iterator<Item = String> {
    (0..COUNT).map(id)
}

/// Which parameter each copy was made of, with which keys, and its index. The oldest comes first.
#[derive(Default)]
pub struct SpareCurves(VecDeque<(String, Keys<DVec2>, usize)>);

impl SpareCurves {
    fn position(&self, point: &str, keys: &Keys<DVec2>) -> Option<usize> {
        self.0.iter().position(|(own, own_keys, _)| own == point && own_keys == keys)
    }

    /// The parameter that holds a copy of this curve.
    pub fn holder(&self, point: &str, keys: &Keys<DVec2>) -> Option<String> {
        self.position(point, keys).map(|position| id(self.0[position].2))
    }

    /// The parameter to copy this curve into.
    pub fn reserve(&mut self, point: &str, keys: &Keys<DVec2>) -> String {
        let given_up = self.position(point, keys).or((self.0.len() == COUNT).then_some(0));
        let index = given_up.and_then(|position| self.0.remove(position)).map_or(self.0.len(), |spare| spare.2);
        self.0.push_back((point.to_owned(), keys.clone(), index));
        id(index)
    }
}
