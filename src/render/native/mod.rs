//! The last pass of a plain morph on the CPU's own threads, for a device that is the CPU anyway.
//!
//! It reads the pass's images in place, and follows `shaders/render/morph.wgsl` step by step. A software driver
//! samples each channel of each pixel apart; here a texel is one vector.

mod duo;
mod filters;
mod locate;
mod prefilter;

use glam::{UVec2, Vec4, Vec4Swizzles};
use rten_simd::{Isa, SimdOp};

use self::filters::{Bicubic, Bilinear, Lanczos, NativeFilter, Nearest};
use self::locate::Locator;
use super::frame::Frame;
use super::warped::MorphParams;
use crate::error::Result;
use crate::gpu::{Image, Texels, shaders};
use crate::parallel;
use crate::picture::{Picture, PixelFormat};
use crate::progress::Progress;

const BAND_ROWS: u32 = 24;
/// Columns that go through a step together.
const RUN: usize = 32;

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
        let is_alike = (plates[0].size, plates[0].pitch) == (plates[1].size, plates[1].pitch);
        is_alike.then_some(Self { params, locator, fill: fill.texels()?, plates, is_bicubic: !has_kernel, is_opaque })
    }

    /// Fills `output` with the part of the frame from `origin`. `drawn` says what the frame's colours mean.
    pub fn draw(
        &self,
        drawn: PixelFormat,
        origin: UVec2,
        output: &mut Picture<&mut [u8]>,
        progress: Progress,
    ) -> Result<()> {
        // Slopes are taken across the same blocks of 2×2 pixels in every part of a frame.
        let columns = origin.x & !1..(origin.x + output.width()).next_multiple_of(2);
        let stations: Vec<_> = columns.map(|x| station(x, self.params.locator.canvas.x, self.fill.size.x)).collect();
        parallel::try_for_each(output.bands_mut(BAND_ROWS), progress, |(top, pixels)| {
            OutputBand { frame: self, stations: &stations, drawn, origin: origin + UVec2::Y * top, pixels }.dispatch();
        })
    }

    /// Interpolates the upper or the lower `half` of the fill along two rows.
    #[inline(always)]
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

    #[inline(always)]
    fn shade<F: NativeFilter>(&self, RowPair { seeds, rests, places, colors }: &mut RowPair) {
        let (mut placed, mut samples) = ([F::placed(Vec4::ZERO); 2 * RUN], [[Vec4::ZERO; 2]; 2 * RUN]);
        for (run, places) in places.chunks(RUN).enumerate() {
            // Each step has a short loop of its own, so that the processor can work on many pixels at once.
            let placed = &mut placed[..2 * places.len()];
            for (placed, places) in placed.iter_mut().zip(places.as_flattened()) {
                *placed = F::placed(*places);
            }
            for (samples, placed) in samples.iter_mut().zip(&*placed) {
                *samples = F::apply([&self.plates[0], &self.plates[1]], placed);
            }
            for (block, samples) in places.as_chunks::<2>().0.iter().zip(samples.as_chunks_mut::<4>().0) {
                if self.params.sampling.prefilter != 0 && prefilter::may_shrink(block) {
                    prefilter::sample::<F>(&self.plates, block, samples);
                }
            }
            for (y, colors) in colors.iter_mut().enumerate() {
                let borders = seeds[run * RUN..].iter().zip(&rests[run * RUN..]);
                for ((color, samples), (seeds, rests)) in
                    colors[run * RUN..].iter_mut().zip(samples.as_chunks::<2>().0).zip(borders)
                {
                    *color = self.blend(samples[y], seeds[y], rests[y]);
                }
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
        if self.params.sampling.straight != 0 && alpha > 1e-4 && alpha != 1.0 { color / alpha } else { color }
            .with_w(alpha)
    }
}

/// Some rows of the output, from `origin` on the canvas.
struct OutputBand<'a> {
    frame: &'a NativeFrame<'a>,
    stations: &'a [(usize, f32)],
    drawn: PixelFormat,
    origin: UVec2,
    pixels: Picture<&'a mut [u8]>,
}

/// All that is inlined here is compiled for each instruction set. Each gives the same pixels.
impl SimdOp for OutputBand<'_> {
    type Output = ();

    #[inline(always)]
    fn eval<I: Isa>(self, _: I) {
        let Self { frame, stations, drawn, origin, mut pixels } = self;
        let [seeds, rests, places] = [(); 3].map(|()| vec![[Vec4::ZERO; 2]; stations.len()]);
        let mut pair = RowPair { seeds, rests, places, colors: [(); 2].map(|()| vec![Vec4::ZERO; stations.len()]) };
        let rows = origin.y..origin.y + pixels.height();
        for upper in (rows.start & !1..rows.end).step_by(2) {
            frame.spread(0, upper, stations, &mut pair.seeds);
            frame.spread(1, upper, stations, &mut pair.rests);
            frame.locator.locate(UVec2::new(origin.x & !1, upper).as_vec2() + 0.5, &pair.seeds, &mut pair.places);
            match frame.params.sampling.lobes {
                _ if frame.is_bicubic => frame.shade::<Bicubic>(&mut pair),
                0 => frame.shade::<Nearest>(&mut pair),
                1 => frame.shade::<Bilinear>(&mut pair),
                _ => frame.shade::<Lanczos>(&mut pair),
            }
            for (y, colors) in (upper..).zip(&pair.colors).filter(|(y, _)| rows.contains(y)) {
                pixels.store_row_from(y - rows.start, &colors[origin.x as usize % 2..], drawn);
            }
        }
    }
}
