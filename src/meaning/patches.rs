//! A plate as a network expects it: display colours of ordinary contrast, cut into patches.

use std::hash::{Hash, Hasher};

use glam::{UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use image::imageops::{self, FilterType};
use image::{Rgb32FImage, Rgba32FImage};

use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::network::dino::{PATCH, PATCH_VALUES};
use crate::network::{DEVIATION, MEAN};
use crate::picture::{Canvas, Encoding, Plate, Reduction, srgb_from_linear};

/// A picture has about the square of this many patches, unless it would have to be enlarged more than twice.
const MOST_SIDE: f32 = 32.0;
/// Plates are read back at no more than this size, which leaves a layer of half the frame all its patches.
const READ_SIDE: u32 = 1024;
const LUMA: Vec3 = Vec3::new(0.299, 0.587, 0.114);
/// More would raise the grain of a flat picture into structure.
const MOST_GAIN: f32 = 3.0;

/// The patches of a grid over the part of a picture that shows. Those that are left out of the match are missing.
#[derive(Clone)]
pub struct PatchGrid {
    /// The top left corner and a patch's size, in domain units.
    pub origin: Vec2,
    pub spacing: Vec2,
    pub size: UVec2,
    pub cells: Vec<UVec2>,
}

impl PatchGrid {
    pub fn place(&self, patch: usize) -> Vec2 {
        self.origin + (self.cells[patch].as_vec2() + 0.5) * self.spacing
    }
}

/// All that a picture's descriptors depend on.
pub struct Patches {
    pub grid: PatchGrid,
    pub values: Vec<f32>,
}

impl Hash for Patches {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let PatchGrid { origin, spacing, size, cells } = &self.grid;
        (bytemuck::bytes_of(&[*origin, *spacing]), size, cells, bytemuck::cast_slice::<f32, u8>(&self.values))
            .hash(state);
    }
}

fn read(gpu: &Gpu, image: &Image, size: UVec2) -> Result<Vec<Vec4>> {
    let mut recording = gpu.record();
    let reduced = Reduction::AVERAGE.record(&mut recording, image, size)?;
    Ok(recording.run_and_read(&reduced)?)
}

/// Straight colours, as `perceptual` in the shaders gives them, and alpha.
fn perceptual(texel: Vec4, encoding: Encoding) -> Vec4 {
    let alpha = texel.w.clamp(0.0, 1.0);
    let straight = texel.xyz() / if alpha > 1e-3 { alpha } else { 1.0 };
    let curve = |value: f32| if value > 1.0 { 1.0 + 0.44 * value.ln() } else { srgb_from_linear(value) };
    let seen = if encoding == Encoding::Linear { straight.map(curve) } else { straight };
    seen.clamp(Vec3::ZERO, Vec3::splat(4.0)).extend(alpha)
}

/// The black point and the gain that bring a dark, log or overbright picture to the usual range.
fn levels(texels: impl Iterator<Item = Vec4>) -> (f32, f32) {
    let mut lumas: Vec<f32> = texels.filter(|texel| texel.w > 0.5).map(|texel| texel.xyz().dot(LUMA)).collect();
    let Some(last) = lumas.len().checked_sub(1) else { return (0.0, 1.0) };
    let [low, high] = [last / 200, last - last / 200].map(|rank| *lumas.select_nth_unstable_by(rank, f32::total_cmp).1);
    // An ordinary photograph spans this much, and is left as it is.
    let gain = (0.8 / (high - low).max(1e-3)).clamp(1.0, MOST_GAIN).min(1.0 / (high - low).max(1e-3));
    let darkest = (low.min(1.0) * (1.0 - gain * (high - low)) / (1.0 - (high - low)).max(1e-3)).clamp(0.0, 0.5);
    (low - darkest / gain, gain)
}

/// The corner and the size of the pixels that are not transparent, with a margin for their outline.
fn bounds(texels: &[Vec4], size: UVec2) -> (UVec2, UVec2) {
    let pixels = (0..).map(|index: u32| UVec2::new(index % size.x, index / size.x));
    let shown = pixels.zip(texels).filter(|(_, texel)| texel.w > 0.01).map(|(pixel, _)| (pixel, pixel + 1));
    let (low, high) =
        shown.reduce(|own, other| (own.0.min(other.0), own.1.max(other.1))).unwrap_or((UVec2::ZERO, size));
    let margin = UVec2::splat((high - low).max_element() / 16);
    let low = low.saturating_sub(margin);
    (low, (high + margin).min(size) - low)
}

/// A rectangle of a plate, given by its corner and its size in domain units, stretched to a square of such colours.
pub fn square_of(gpu: &Gpu, plate: &Plate, canvas: Canvas, [corner, size]: [Vec2; 2], side: u32) -> Result<Vec<Vec3>> {
    let read_side = ((side as f32 / size.min_element()) as u32).min(2 * READ_SIDE);
    let whole = canvas.size_with_side(canvas.side().min(read_side));
    let mut texels = read(gpu, &plate.image, whole)?;
    texels.iter_mut().for_each(|texel| *texel = perceptual(*texel, plate.encoding));
    let (black, gain) = levels(texels.iter().copied());
    let [low, high] = [corner, corner + size].map(|own| (own / canvas.extent() * whole.as_vec2()).round().as_uvec2());
    let (low, high) = (low.min(whole - 1), high.min(whole));
    let shown = high.max(low + 1) - low;
    let cropped = Rgb32FImage::from_fn(shown.x, shown.y, |x, y| {
        let texel = texels[((low.y + y) * whole.x + low.x + x) as usize];
        MEAN.lerp(((texel.xyz() - black) * gain).clamp(Vec3::ZERO, Vec3::ONE), texel.w).to_array().into()
    });
    Ok(imageops::resize(&cropped, side, side, FilterType::Triangle).pixels().map(|pixel| pixel.0.into()).collect())
}

impl Patches {
    /// `ignored` is red where the picture stays out of the match. Nothing of those pixels reaches the network.
    pub fn new(gpu: &Gpu, plate: &Plate, ignored: Option<&Image>, canvas: Canvas) -> Result<Self> {
        let size = canvas.size_with_side(canvas.side().min(READ_SIDE));
        let mut texels = read(gpu, &plate.image, size)?;
        texels.iter_mut().for_each(|texel| *texel = perceptual(*texel, plate.encoding));
        let kept: Vec<bool> = match ignored {
            Some(ignored) => read(gpu, ignored, size)?.iter().map(|texel| texel.x < 1.0 / 64.0).collect(),
            None => vec![true; texels.len()],
        };
        texels.iter_mut().zip(&kept).filter(|(_, kept)| !**kept).for_each(|(texel, _)| *texel = Vec4::ZERO);
        let ((black, gain), (corner, shown)) = (levels(texels.iter().copied()), bounds(&texels, size));
        let cropped = Rgba32FImage::from_fn(shown.x, shown.y, |x, y| {
            let index = ((corner.y + y) * size.x + corner.x + x) as usize;
            let color = ((texels[index].xyz() - black) * gain).clamp(Vec3::ZERO, Vec3::ONE);
            MEAN.lerp(color, texels[index].w).extend(f32::from(kept[index])).to_array().into()
        });

        let per_pixel = (MOST_SIDE / shown.as_vec2().element_product().sqrt()).min(2.0 / PATCH as f32);
        let grid = (shown.as_vec2() * per_pixel).round().as_uvec2().max(UVec2::ONE);
        let pixels = grid * PATCH as u32;
        let resized = imageops::resize(&cropped, pixels.x, pixels.y, FilterType::CatmullRom);
        let (mut cells, mut values) = (Vec::new(), Vec::new());
        for cell in (0..grid.element_product()).map(|index| UVec2::new(index % grid.x, index / grid.x)) {
            let pixel = |index: usize| {
                let place = cell * PATCH as u32 + UVec2::new((index % PATCH) as u32, (index / PATCH % PATCH) as u32);
                resized.get_pixel(place.x, place.y).0
            };
            if (0..PATCH * PATCH).map(|index| pixel(index)[3]).sum::<f32>() > 0.7 * (PATCH * PATCH) as f32 {
                cells.push(cell);
                values.extend((0..PATCH_VALUES).map(|index| {
                    let channel = index / (PATCH * PATCH);
                    (pixel(index)[channel] - MEAN[channel]) / DEVIATION[channel]
                }));
            }
        }
        let pixel = canvas.extent() / size.as_vec2();
        let (origin, spacing) = (corner.as_vec2() * pixel, shown.as_vec2() * pixel / grid.as_vec2());
        Ok(Self { grid: PatchGrid { origin, spacing, size: grid, cells }, values })
    }

    /// Of the picture mirrored within its grid. Each patch keeps its index.
    pub fn mirrored(mut self) -> Self {
        self.values.chunks_exact_mut(PATCH).for_each(<[f32]>::reverse);
        self.grid.cells.iter_mut().for_each(|cell| cell.x = self.grid.size.x - 1 - cell.x);
        self
    }

    /// The deviation of each patch's colours, in which that of a whole ordinary photograph is 1.
    pub fn contrasts(&self) -> Vec<f32> {
        let variance = |channel: &[f32]| {
            let mean = channel.iter().sum::<f32>() / channel.len() as f32;
            channel.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / PATCH_VALUES as f32
        };
        let deviation = |patch: &[f32]| patch.chunks_exact(PATCH * PATCH).map(variance).sum::<f32>().sqrt();
        self.values.chunks_exact(PATCH_VALUES).map(deviation).collect()
    }
}
