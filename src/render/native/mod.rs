//! The last pass of a plain morph on the CPU's own threads, for a device that is the CPU anyway.
//!
//! It reads the pass's images in place, and follows `shaders/render/morph.wgsl` step by step. A software driver
//! samples each channel of each pixel apart; here a texel is one vector.

mod filters;
mod locate;
mod prefilter;

use glam::{UVec2, Vec2, Vec4, Vec4Swizzles};

use self::filters::{Bicubic, Bilinear, Filter, Lanczos, Nearest};
use self::locate::Locator;
use super::frame::Frame;
use super::warped::MorphParams;
use crate::error::Result;
use crate::gpu::{Image, Texels, shaders};
use crate::parallel;
use crate::picture::{Picture, PixelFormat};
use crate::progress::Progress;

const BAND_ROWS: u32 = 24;

pub struct NativeFrame<'a> {
    params: MorphParams,
    locator: Locator<'a>,
    fill: Texels<'a>,
    plates: [Texels<'a>; 2],
    is_bicubic: bool,
    is_opaque: bool,
}

/// Two rows of the canvas, in columns of two pixels.
struct RowPair {
    /// The seed's displacement, and the borders' shares of both pictures.
    seeds: Vec<[Vec4; 2]>,
    /// What the borders add beside those.
    rests: Vec<[Vec4; 2]>,
    /// Where each pixel lies in both pictures.
    places: Vec<[Vec4; 2]>,
    colors: [Vec<Vec4>; 2],
}

/// The node before a pixel's centre, and how far that is on the way to the next.
fn station(pixel: u32, pixels: f32, nodes: u32) -> (usize, f32) {
    let place = ((pixel as f32 + 0.5) / pixels).min(1.0) * (nodes - 1) as f32;
    let node = (place as u32).min(nodes - 2);
    (node as usize, place - node as f32)
}

#[inline(always)]
fn lerp(first: Vec4, second: Vec4, share: Vec4) -> Vec4 {
    first + (second - first) * share
}

impl<'a> NativeFrame<'a> {
    /// None for any other view, and on a GPU.
    pub fn new(frame: &'a Frame<Image>) -> Option<Self> {
        let [has_alpha, is_opaque, has_kernel] =
            [&shaders::RENDER_FRAME, &shaders::RENDER_FRAME_OPAQUE, &shaders::RENDER_FRAME_KERNEL]
                .map(|shader| std::ptr::eq(shader, frame.shader));
        let [motion, fill, from, to] = &frame.images[..] else { return None };
        let params: MorphParams =
            bytemuck::try_pod_read_unaligned(&frame.params).ok().filter(|_| has_alpha || is_opaque || has_kernel)?;
        let (locator, plates) = (Locator::new(params.locator, motion.texels()?), [from.texels()?, to.texels()?]);
        Some(Self { params, locator, fill: fill.texels()?, plates, is_bicubic: !has_kernel, is_opaque })
    }

    /// Fills `output` with the part of the frame from `origin`. `drawn` says what the frame's colours mean.
    pub fn draw(
        &self,
        drawn: PixelFormat,
        origin: UVec2,
        output: &mut Picture<&mut [u8]>,
        progress: Progress,
    ) -> Result<()> {
        let shade = match self.params.sampling.lobes {
            _ if self.is_bicubic => Self::shade::<Bicubic>,
            0 => Self::shade::<Nearest>,
            1 => Self::shade::<Bilinear>,
            _ => Self::shade::<Lanczos>,
        };
        // Slopes are taken across the same blocks of 2×2 pixels in every part of a frame.
        let columns = origin.x & !1..(origin.x + output.width()).next_multiple_of(2);
        let stations: Vec<_> =
            columns.clone().map(|x| station(x, self.params.locator.canvas.x, self.fill.size.x)).collect();
        parallel::try_for_each(output.bands_mut(BAND_ROWS), progress, |(top, mut band)| {
            let [seeds, rests, places] = [(); 3].map(|()| vec![[Vec4::ZERO; 2]; stations.len()]);
            let mut pair = RowPair { seeds, rests, places, colors: [(); 2].map(|()| vec![Vec4::ZERO; stations.len()]) };
            let rows = origin.y + top..origin.y + top + band.height();
            for upper in (rows.start & !1..rows.end).step_by(2) {
                self.spread(0, upper, &stations, &mut pair.seeds);
                self.spread(1, upper, &stations, &mut pair.rests);
                self.locator.locate(Vec2::new(columns.start as f32, upper as f32) + 0.5, &pair.seeds, &mut pair.places);
                shade(self, &mut pair);
                for (y, colors) in (upper..).zip(&pair.colors).filter(|(y, _)| rows.contains(y)) {
                    band.store_row_from(y - rows.start, &colors[origin.x as usize % 2..], drawn);
                }
            }
        })
    }

    /// Interpolates the upper or the lower `half` of the fill along two rows.
    fn spread(&self, half: usize, upper: u32, stations: &[(usize, f32)], columns: &mut [[Vec4; 2]]) {
        let (Texels { values, pitch, size }, height) = (self.fill, self.params.locator.canvas.y);
        let rows = [upper, upper + 1].map(|y| {
            let (node, share) = station(y, height, size.y / 2);
            (&values[(half * size.y as usize / 2 + node) * pitch..], Vec4::splat(share))
        });
        let at = |x: usize| rows.map(|(row, share)| lerp(row[x], row[x + pitch], share));
        let (mut held, mut left, mut step) = (usize::MAX, [Vec4::ZERO; 2], [Vec4::ZERO; 2]);
        for (&(node, share), column) in stations.iter().zip(columns) {
            if node != held {
                let right = at(node + 1);
                (held, left) = (node, at(node));
                step = [right[0] - left[0], right[1] - left[1]];
            }
            *column = [left[0] + step[0] * share, left[1] + step[1] * share];
        }
    }

    fn shade<F: Filter>(&self, RowPair { seeds, rests, places, colors }: &mut RowPair) {
        let prefilters = self.params.sampling.prefilter != 0;
        let blocks = places.as_chunks::<2>().0.iter().zip(seeds.as_chunks::<2>().0).zip(rests.as_chunks::<2>().0);
        for (index, ((block, seeds), rests)) in blocks.enumerate() {
            let may_shrink = prefilters && prefilter::may_shrink(block);
            for (x, y) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                let samples = match may_shrink {
                    true => prefilter::sample::<F>(
                        &self.plates,
                        block[x][y],
                        [block[1][y] - block[0][y], block[x][1] - block[x][0]],
                    ),
                    false => F::both(&self.plates, block[x][y]),
                };
                colors[y][2 * index + x] = self.blend(samples, seeds[x][y], rests[x][y]);
            }
        }
    }

    #[inline(always)]
    fn blend(&self, [first, second]: [Vec4; 2], seed: Vec4, rest: Vec4) -> Vec4 {
        let plain = first * (1.0 - self.params.color) + second * self.params.color;
        let color = (plain + first * seed.zzzz() + second * seed.wwww() + rest).max(plain.min(Vec4::ZERO));
        if self.is_opaque {
            return color.with_w(1.0);
        }
        let alpha = if color.w > 0.99999 { plain.w.max(1.0) } else { color.w };
        if self.params.sampling.straight != 0 && alpha > 0.0 && alpha != 1.0 { color / alpha } else { color }
            .with_w(alpha)
    }
}
