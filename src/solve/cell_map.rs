//! One number for each cell of a lattice.

use glam::{IVec2, UVec2, Vec2};

/// From 0 at `low` to 1 at `high`, level at both.
pub fn smoothstep(value: f32, [low, high]: [f32; 2]) -> f32 {
    let t = ((value - low) / (high - low)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

#[derive(Clone, Debug)]
pub struct CellMap {
    pub cells: UVec2,
    /// Row by row.
    pub values: Vec<f32>,
}

impl CellMap {
    pub fn from_fn(cells: UVec2, value: impl Fn(IVec2) -> f32) -> Self {
        let columns = cells.x as i32;
        let values = (0..cells.element_product() as i32).map(|i| value(IVec2::new(i % columns, i / columns))).collect();
        Self { cells, values }
    }

    pub fn cell(&self, index: usize) -> IVec2 {
        IVec2::new(index as i32 % self.cells.x as i32, index as i32 / self.cells.x as i32)
    }

    /// The middle of a cell, from 0 to 1 each way.
    pub fn middle(&self, cell: IVec2) -> Vec2 {
        (cell.as_vec2() + 0.5) / self.cells.as_vec2()
    }

    pub fn mean(&self) -> f32 {
        self.values.iter().sum::<f32>() / self.values.len() as f32
    }

    pub fn index(&self, cell: IVec2) -> usize {
        let cell = cell.clamp(IVec2::ZERO, self.cells.as_ivec2() - 1);
        (cell.y * self.cells.x as i32 + cell.x) as usize
    }

    /// A cell outside counts as the nearest one on the edge.
    pub fn of(&self, cell: IVec2) -> f32 {
        self.values[self.index(cell)]
    }

    /// The four cells around a place that runs from 0 to 1 each way, with their bilinear weights.
    fn around(&self, place: Vec2) -> [(usize, f32); 4] {
        let place = place * self.cells.as_vec2() - 0.5;
        [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|offset| {
            let cell = place.floor() + offset;
            (self.index(cell.as_ivec2()), (1.0 - (cell - place).abs()).element_product())
        })
    }

    /// The place runs from 0 to 1 each way.
    pub fn at(&self, place: Vec2) -> f32 {
        self.around(place).into_iter().map(|(index, weight)| weight * self.values[index]).sum()
    }

    pub fn add(&mut self, place: Vec2, amount: f32) {
        self.around(place).into_iter().for_each(|(index, weight)| self.values[index] += weight * amount);
    }

    /// Every hollow raised to the level at which it would drain over the map's edge.
    pub fn filled(&self) -> Self {
        let last = self.cells.as_ivec2() - 1;
        let is_edge = |cell: IVec2| cell.min(last - cell).min_element() == 0;
        let mut level = Self::from_fn(self.cells, |cell| if is_edge(cell) { self.of(cell) } else { f32::INFINITY });
        loop {
            let lowest = |cell: IVec2| {
                let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
                around.into_iter().map(|step| level.of(cell + step)).fold(f32::INFINITY, f32::min)
            };
            let drained = Self::from_fn(self.cells, |cell| lowest(cell).max(self.of(cell)));
            if drained.values == level.values {
                return level;
            }
            level = drained;
        }
    }

    /// `sigma` is in cells.
    pub fn blurred(self, sigma: f32) -> Self {
        let radius = (2.5 * sigma) as i32;
        let taps: Vec<(i32, f32)> =
            (-radius..=radius).map(|d| (d, (-0.5 * (d as f32 / sigma).powi(2)).exp())).collect();
        let total: f32 = taps.iter().map(|tap| tap.1).sum();
        [IVec2::X, IVec2::Y].into_iter().fold(self, |map, axis| {
            let sum = |cell: IVec2| taps.iter().map(|(d, weight)| weight * map.of(cell + axis * d)).sum::<f32>();
            Self::from_fn(map.cells, |cell| sum(cell) / total)
        })
    }
}
