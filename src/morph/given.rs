//! Fields that a morph is given and does not solve: carried through footage, or loaded from a file.

use std::hash::{Hash, Hasher};

use super::cache::Key;
use super::plan::{LayerId, Silhouettes};
use crate::solve::VectorGrid;

/// What a file of fields says of the subject.
#[derive(Clone, Hash)]
pub enum SavedSubject {
    None,
    /// The layers are solid. These are the ones that were found, from the back.
    Solid(Vec<(LayerId, Silhouettes)>),
}

pub struct GivenFields {
    grids: Vec<(LayerId, VectorGrid)>,
    /// Whether meaning led the match that they come from.
    pub(super) by_meaning: bool,
    /// Only from a file.
    pub(super) subject: Option<SavedSubject>,
    fingerprint: Key,
}

impl GivenFields {
    pub(super) fn new(grids: Vec<(LayerId, VectorGrid)>, by_meaning: bool, subject: Option<SavedSubject>) -> Self {
        let content = grids.iter().map(|(layer, VectorGrid { nodes, extent, values })| {
            (layer, nodes, bytemuck::bytes_of(extent), bytemuck::cast_slice::<_, u8>(values))
        });
        Self { fingerprint: Key::new((content.collect::<Vec<_>>(), by_meaning, &subject)), grids, by_meaning, subject }
    }

    pub(super) fn of(&self, layer: LayerId) -> Option<&VectorGrid> {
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
