//! Middlebury flow files, which are only read: u in red and v in green, as they are stored.

use glam::UVec2;

use super::samples::{SampleModel, Samples};
use super::{Decoded, Origin, Still};
use crate::picture::format::Depth;
use crate::picture::pixels::{check_size, zeroed};
use crate::picture::profile::Profile;

pub fn read(bytes: Vec<u8>) -> Decoded<Still> {
    let [_, width, height, vectors @ ..] = bytes.as_chunks::<4>().0 else { return Err("it is cut short".into()) };
    let size = UVec2::from([width, height].map(|side| u32::from_le_bytes(*side)));
    check_size(size.x, size.y)?;
    let vectors = vectors.get(..2 * size.element_product() as usize).ok_or("it is cut short")?;
    let mut pixels = zeroed(6 * vectors.len())?;
    for (pixel, vector) in pixels.as_chunks_mut::<4>().0.chunks_exact_mut(3).zip(vectors.chunks_exact(2)) {
        pixel.iter_mut().zip(vector).for_each(|(value, own)| *value = u32::from_le_bytes(*own).to_ne_bytes());
    }
    let mut still = Samples::new(pixels, size, Depth::F32, SampleModel::Rgb, 3).into_still(Profile::Standard)?;
    still.tags.origin = Origin::Flow;
    Ok(still)
}
