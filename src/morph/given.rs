//! Fields that a morph is given and does not solve: carried through footage, or loaded from a file.

use std::hash::{Hash, Hasher};

use super::cache::Key;
use crate::settings::Layer;
use crate::solve::VectorGrid;

pub struct GivenFields {
    grids: Vec<(Layer, VectorGrid)>,
    /// Whether meaning led the match that they come from.
    pub(super) by_meaning: bool,
    fingerprint: Key,
}

impl GivenFields {
    pub(super) fn new(grids: Vec<(Layer, VectorGrid)>, by_meaning: bool) -> Self {
        let content = grids.iter().map(|(layer, VectorGrid { nodes, extent, values })| {
            (layer, nodes, bytemuck::bytes_of(extent), bytemuck::cast_slice::<_, u8>(values))
        });
        Self { fingerprint: Key::new((content.collect::<Vec<_>>(), by_meaning)), grids, by_meaning }
    }

    pub(super) fn of(&self, layer: Layer) -> Option<&VectorGrid> {
        self.grids.iter().find(|(own, _)| *own == layer).map(|(_, grid)| grid)
    }

    pub(super) fn bytes(&self) -> usize {
        self.grids.iter().map(|(_, grid)| size_of_val(&grid.values[..])).sum()
    }
}

impl Hash for GivenFields {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}
