//! Results of stages that are small and slow to make, kept on disk beside those of the networks.

use std::hash::Hash;

use glam::Vec2;

use super::stage::Run;
use crate::error::Result;
use crate::network::{Arrays, DiskKey, Stamp};
use crate::picture::Raster;
use crate::solve::VectorGrid;
use crate::subject::{Crop, Silhouette};

pub trait Packed: Sized {
    fn packed(&self) -> Arrays;

    fn unpacked(arrays: &[Vec<f32>]) -> Option<Self>;
}

/// The place of one result. Nothing is kept where the code's own file cannot be found.
pub struct Shelf<'a>(Option<DiskKey>, Run<'a>);

impl<'a> Shelf<'a> {
    pub fn new(inputs: impl Hash, run: Run<'a>) -> Self {
        // A stage's hash holds only within one build, and another device rounds otherwise.
        Self(Stamp::of_own_code().map(|code| DiskKey::new((inputs, code, &run.engine.device().name))), run)
    }

    pub fn get<T: Packed>(&self) -> Option<T> {
        T::unpacked(&self.1.engine.models.disk().get(self.0?)?)
    }

    pub fn put(&self, value: &impl Packed) {
        self.0.into_iter().for_each(|key| self.1.engine.models.disk().put(key, &value.packed()));
    }

    pub fn get_or_make<T: Packed>(&self, make: impl FnOnce() -> Result<T>) -> Result<T> {
        self.get().map_or_else(|| make().inspect(|value| self.put(value)), Ok)
    }
}

impl Packed for bool {
    fn packed(&self) -> Arrays {
        vec![vec![f32::from(*self)]]
    }

    fn unpacked(arrays: &[Vec<f32>]) -> Option<Self> {
        Some(*arrays.first()?.first()? > 0.0)
    }
}

impl Packed for VectorGrid {
    fn packed(&self) -> Arrays {
        [&[self.nodes.as_vec2(), self.extent][..], &self.values].map(|own| bytemuck::cast_slice(own).to_vec()).into()
    }

    fn unpacked(arrays: &[Vec<f32>]) -> Option<Self> {
        let [head, values] = arrays else { return None };
        let [nodes, extent]: [Vec2; 2] = bytemuck::try_cast_slice(head).ok()?.try_into().ok()?;
        Some(Self { nodes: nodes.as_uvec2(), extent, values: bytemuck::try_cast_slice(values).ok()?.to_vec() })
    }
}

impl Packed for [Silhouette; 2] {
    fn packed(&self) -> Arrays {
        let arrays = |Silhouette { crop, logits }: &Silhouette| {
            [bytemuck::cast_slice(&[crop.corner, crop.size, logits.size.as_vec2()]).to_vec(), logits.values.clone()]
        };
        self.iter().flat_map(arrays).collect()
    }

    fn unpacked(arrays: &[Vec<f32>]) -> Option<Self> {
        let one = |own: &[Vec<f32>]| {
            let [corner, size, cells]: [Vec2; 3] = bytemuck::try_cast_slice(&own[0]).ok()?.try_into().ok()?;
            Some(Silhouette {
                crop: Crop { corner, size },
                logits: Raster { size: cells.as_uvec2(), values: own[1].clone() },
            })
        };
        arrays.chunks_exact(2).map(one).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}
