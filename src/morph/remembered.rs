//! Pictures that are slow to come by, kept under a key that is quick to take.

use std::hash::Hash;
use std::sync::Arc;

use super::cache::Key;
use super::engine::Engine;
use super::source::Source;
use crate::error::Result;
use crate::picture::{Picture, Placement};

pub struct Remembered {
    picture: Picture,
    fingerprint: u128,
    has_void_alpha: bool,
}

impl Remembered {
    pub fn new(picture: Picture) -> Self {
        Self { fingerprint: picture.view().fingerprint(), has_void_alpha: picture.view().has_void_alpha(), picture }
    }

    /// Only a picture that `has_colors` can lack an alpha. A matte's channels are taken as they are.
    pub fn source(&self, placement: Option<Placement>, has_colors: bool) -> Source<'_> {
        Source::with_fingerprint(self.fingerprint, self.picture.view(), placement)
            .with_void_alpha(has_colors && self.has_void_alpha)
    }
}

impl Engine {
    pub(crate) fn remembered(
        &self,
        key: impl Hash,
        fetch: impl FnOnce() -> Result<Picture>,
    ) -> Result<Arc<Remembered>> {
        let bytes = |own: &Remembered| own.picture.packed_bytes().len();
        self.cache.get_or_make(Key::new(("remembered", key)), bytes, || fetch().map(Remembered::new))
    }
}
