//! Running the networks, unless the disk has the result. Their weights are read only if one must run.

use glam::{UVec2, Vec3};

use super::algebra::thread_count;
use super::dino::{Described, Dino};
use super::disk_cache::DiskKey;
use super::model::Model;
use super::sam::{Encoded, Prompt, Sam, SamMask};
use crate::error::Result;
use crate::progress::Progress;

/// What SAM's encoder makes of one picture.
pub struct Features {
    name: DiskKey,
    encoded: Encoded,
}

impl Features {
    pub fn bytes(&self) -> usize {
        self.encoded.bytes()
    }
}

impl Model<Dino> {
    pub fn describe(&self, patches: &[f32], cells: &[UVec2], grid: UVec2, progress: Progress) -> Result<Described> {
        let name = self.name_of((bytemuck::cast_slice::<f32, u8>(patches), cells, grid));
        let arrays = self.disk.get_or_make(name, || {
            let described = self.network()?.describe(patches, cells, grid, thread_count(), progress)?;
            Ok(vec![described.descriptors, described.attention])
        })?;
        let [descriptors, attention] = arrays.try_into().unwrap_or_default();
        Ok(Described { descriptors, attention })
    }
}

impl Model<Sam> {
    pub fn encode(&self, pixels: &[Vec3], progress: Progress) -> Result<Features> {
        let name = self.name_of(bytemuck::cast_slice::<Vec3, u8>(pixels));
        let arrays = self.disk.get_or_make(name, || {
            let Encoded { side, coarse, middle, fine } =
                self.network()?.encoder.encode(pixels, thread_count(), progress)?;
            Ok(vec![vec![side as f32], coarse, middle, fine])
        })?;
        let [side, coarse, middle, fine] = arrays.try_into().unwrap_or_default();
        Ok(Features { name, encoded: Encoded { side: side[0] as usize, coarse, middle, fine } })
    }

    /// Four masks for each list of prompts. The first is for prompts that leave no doubt.
    pub fn decode(&self, features: &Features, prompts: &[Vec<Prompt>]) -> Result<Vec<SamMask>> {
        // Debug prints each float with all the digits that tell it from the next.
        let arrays = self.disk.get_or_make(self.name_of((features.name, format!("{prompts:?}"))), || {
            let masks = self.network()?.decoder.decode(&features.encoded, prompts, thread_count())?;
            Ok(masks.into_iter().flat_map(|mask| [mask.logits, vec![mask.sureness]]).collect())
        })?;
        Ok(arrays.chunks_exact(2).map(|own| SamMask { logits: own[0].clone(), sureness: own[1][0] }).collect())
    }
}
