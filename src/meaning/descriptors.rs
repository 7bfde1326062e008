//! What each patch of one picture shows.

use super::algebra::{self, Factor};
use super::network::{Network, WIDTH};
use super::patches::{PatchGrid, Patches};
use crate::error::Result;
use crate::progress::Progress;

pub struct Descriptors {
    pub grid: PatchGrid,
    /// See [`Patches::contrasts`].
    pub contrasts: Vec<f32>,
    pub(super) values: Vec<f32>,
}

impl Descriptors {
    pub fn new(network: &Network, patches: &Patches, progress: Progress) -> Result<Self> {
        let (grid, threads) = (patches.grid.clone(), algebra::thread_count());
        let values = if grid.cells.is_empty() {
            Vec::new()
        } else {
            network.describe(&patches.values, &grid.cells, grid.size, threads, progress)?
        };
        Ok(Self { grid, contrasts: patches.contrasts(), values })
    }

    pub fn count(&self) -> usize {
        self.grid.cells.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }

    /// The cosine between each patch and each of the other picture's, with a row for each of this one's.
    pub(super) fn likeness_to(&self, other: &Self) -> Vec<f32> {
        let mut cosines = vec![0.0; self.count() * other.count()];
        let columns = Factor::new(algebra::rows(&other.values, WIDTH).transposed());
        columns.multiply(algebra::rows(&self.values, WIDTH), &mut cosines);
        cosines
    }
}
