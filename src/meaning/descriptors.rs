//! What each patch of one picture shows.

use super::patches::{PatchGrid, Patches};
use crate::error::Result;
use crate::network::Model;
use crate::network::algebra::{self, Factor};
use crate::network::dino::{Described, Dino, WIDTH};
use crate::progress::Progress;

pub struct Descriptors {
    pub grid: PatchGrid,
    /// See [`Patches::contrasts`].
    pub contrasts: Vec<f32>,
    /// See [`Described::attention`].
    pub attention: Vec<f32>,
    /// A row for each patch.
    pub values: Vec<f32>,
}

impl Descriptors {
    pub fn new(model: &Model<Dino>, patches: &Patches, progress: Progress) -> Result<Self> {
        let grid = patches.grid.clone();
        let Described { descriptors: values, attention } = if grid.cells.is_empty() {
            Described { descriptors: Vec::new(), attention: Vec::new() }
        } else {
            model.describe(&patches.values, &grid.cells, grid.size, progress)?
        };
        Ok(Self { grid, contrasts: patches.contrasts(), attention, values })
    }

    pub fn count(&self) -> usize {
        self.grid.cells.len()
    }

    pub fn of(&self, patch: usize) -> &[f32] {
        &self.values[patch * WIDTH..][..WIDTH]
    }

    /// Of these patches alone.
    pub fn part(&self, patches: &[usize]) -> Self {
        let [contrasts, attention] =
            [&self.contrasts, &self.attention].map(|all| patches.iter().map(|own| all[*own]).collect());
        let grid = PatchGrid { cells: patches.iter().map(|own| self.grid.cells[*own]).collect(), ..self.grid };
        Self { grid, contrasts, attention, values: patches.iter().flat_map(|own| self.of(*own)).copied().collect() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }

    /// The cosine between each patch and each of the other picture's, with a row for each of this one's.
    pub fn likeness_to(&self, other: &Self) -> Vec<f32> {
        let mut cosines = vec![0.0; self.count() * other.count()];
        let columns = Factor::new(algebra::rows(&other.values, WIDTH).transposed());
        columns.multiply(algebra::rows(&self.values, WIDTH), &mut cosines);
        cosines
    }
}
