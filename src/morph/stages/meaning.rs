//! What a layer's picture shows.

use std::sync::Arc;

use super::layer_picture::LayerPicture;
use crate::error::Result;
use crate::meaning::{Descriptors, Patches};
use crate::morph::stage::{Keyed, Run, Stage};

/// The model is no input: only one file passes its checksum.
impl Stage for Patches {
    type Output = Descriptors;

    fn make(&self, run: Run) -> Result<Descriptors> {
        Descriptors::new(&run.engine.models.dino, self, run.progress)
    }

    fn bytes(descriptors: &Descriptors) -> usize {
        descriptors.bytes()
    }
}

/// It only spares reading the patches back. Pictures that differ but have the same patches share their descriptors.
#[derive(Hash)]
struct Describing<'a>(LayerPicture<'a>);

impl Stage for Describing<'_> {
    type Output = Arc<Descriptors>;

    fn make(&self, run: Run) -> Result<Arc<Descriptors>> {
        Keyed::new(self.0.patches(run)?).get(run)
    }

    fn bytes(descriptors: &Arc<Descriptors>) -> usize {
        descriptors.bytes()
    }
}

impl LayerPicture<'_> {
    pub fn patches(&self, run: Run) -> Result<Patches> {
        let (plate, left_out) = self.to_match(run)?;
        Patches::new(run.gpu(), &plate, left_out.as_ref(), self.canvas())
    }

    pub fn descriptors(&self, run: Run) -> Result<Arc<Descriptors>> {
        Keyed::new(Describing(self.clone())).get(run).map(Arc::unwrap_or_clone)
    }
}
