//! The similarity term (equations 4 to 8) and its derivatives, for several lattices at once.

use bytemuck::{Pod, Zeroable};
use glam::{Mat2, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::lattice::{Lattice, Model, weights};
use super::pyramid::Level;
use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, shaders};

/// SSIM's C2 for values from 0 to 1.
pub const C2: f32 = 58.5 / (255.0 * 255.0);
/// Windows that one invocation slides through.
const RUN: u32 = 32;

/// How windows are compared. Each vector runs over luma, two chromas and alpha.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Comparison {
    pub weights: Vec4,
    /// Structure with less variance than this counts as flat.
    pub stabilizer: Vec4,
    /// What a positive and a negative covariance are multiplied by: 1 and −1 give the paper's absolute value.
    pub signs: [Vec4; 2],
    /// Scales the contrast of each picture.
    pub gains: [Vec4; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LevelParams {
    comparison: Comparison,
    size: UVec2,
    cells: UVec2,
    pixels_per_unit: Vec2,
    candidates: u32,
    run: u32,
}

/// Means over all windows.
#[derive(Clone, Default)]
pub struct Match {
    /// 1 − SIM, weighted over the channels.
    pub energy: f64,
    /// The correlation of luma and each chroma, negative where light and dark are swapped and zero where flat.
    pub agreement: Vec3,
    /// The same without its sign, for alpha too.
    pub evidence: Vec4,
    /// The energy's share in each lattice cell, if the matcher is `local`.
    pub cells: Vec<f32>,
    /// Empty unless derivatives were asked for.
    pub model: Model,
}

/// Measures up to `capacity` lattices of one shape on one level.
pub struct Matcher<'a> {
    gpu: &'a Gpu,
    level: &'a Level,
    pub comparison: Comparison,
    cells: UVec2,
    capacity: usize,
    pub run: u32,
    lattices: Image,
    warped: Image,
    means: Image,
    factors: Image,
    totals: Image,
    spans: Image,
}

impl<'a> Matcher<'a> {
    pub fn new(gpu: &'a Gpu, level: &'a Level, comparison: Comparison, cells: UVec2, wanted: usize) -> Result<Self> {
        let size = level.size();
        // Every device holds images of 4096 rows.
        let capacity = wanted.min(4096 / size.y.max(cells.y + 3) as usize).max(1);
        let mut recording = gpu.record();
        let mut stack = |width: u32, height: u32, format: Format| {
            recording.image(UVec2::new(width, height * capacity as u32), format)
        };
        let matcher = Self {
            gpu,
            level,
            comparison,
            cells,
            capacity,
            run: RUN,
            lattices: stack(cells.x + 3, cells.y + 3, Format::Float)?,
            warped: stack(size.x, size.y, Format::Words)?,
            means: stack(size.x, size.y, Format::Words)?,
            factors: stack(size.x, size.y, Format::Words)?,
            totals: stack(2 * size.x.div_ceil(4), size.y, Format::Float)?,
            spans: stack(3 * cells.x, size.y, Format::Float)?,
        };
        recording.run()?;
        Ok(matcher)
    }

    pub fn measure(&self, lattices: &[&Lattice], derivatives: bool) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        for batch in lattices.chunks(self.capacity) {
            matches.extend(self.measure_batch(batch, derivatives)?);
        }
        Ok(matches)
    }

    fn measure_batch(&self, lattices: &[&Lattice], derivatives: bool) -> Result<Vec<Match>> {
        let size = self.level.size();
        let params = LevelParams {
            comparison: self.comparison,
            size,
            cells: self.cells,
            pixels_per_unit: size.as_vec2() / self.level.extent,
            candidates: lattices.len() as u32,
            run: self.run,
        };
        let rows = |width: u32| UVec2::new(width, size.y * params.candidates);
        let points = lattices.iter().flat_map(|lattice| &lattice.points);
        let texels: Vec<Vec4> = points.map(|point| point.extend(0.0).extend(0.0)).collect();
        let Self { lattices: lattice, warped, means, factors, totals, spans, .. } = self;
        let [from, to] = &self.level.images;

        let mut recording = self.gpu.record();
        recording.write(lattice, &texels)?;
        recording.dispatch(&shaders::SOLVE_WARP, &params, &[lattice, from, to, warped], rows(self.cells.x));
        recording.dispatch(
            &shaders::SOLVE_WINDOWS,
            &params,
            &[warped, means, factors, totals],
            rows(size.x.div_ceil(self.run)),
        );
        recording.read_part(totals, rows(2 * size.x.div_ceil(self.run)))?;
        if derivatives {
            let images = [lattice, warped, means, factors, spans];
            recording.dispatch(&shaders::SOLVE_GRADIENT, &params, &images, rows(self.cells.x));
            recording.read_part(spans, rows(spans.size().x))?;
        }
        let downloads = recording.run()?;

        let share = |download: usize, index: usize| {
            let texels: &[Vec4] = downloads[download].as_slice();
            &texels[index * texels.len() / lattices.len()..(index + 1) * texels.len() / lattices.len()]
        };
        let measured = |index: usize| {
            let mean = |offset: usize| {
                let totals = share(0, index).iter().skip(offset).step_by(2);
                totals.map(|total| total.as_dvec4()).sum::<glam::DVec4>() / f64::from(size.element_product())
            };
            let (energy, agreement, evidence) = (mean(0).w, mean(0).as_vec4().xyz(), mean(1).as_vec4());
            let model =
                if derivatives { self.model(share(1, index), params.pixels_per_unit) } else { Model::default() };
            let mut cells = vec![0.0; self.cells.element_product() as usize];
            let runs = size.x.div_ceil(self.run);
            for (i, t) in share(0, index).iter().step_by(2).enumerate() {
                let cell = UVec2::new((i as u32 % runs * self.run + self.run / 2).min(size.x - 1), i as u32 / runs)
                    * self.cells
                    / size;
                cells[(cell.y * self.cells.x + cell.x) as usize] += t.w / size.element_product() as f32;
            }
            Match { energy, evidence, agreement, model, cells }
        };
        Ok((0..lattices.len()).map(measured).collect())
    }

    /// Sums the spans of each cell, and converts from level pixels to domain units.
    fn model(&self, spans: &[Vec4], pixels_per_unit: Vec2) -> Model {
        let (size, cells) = (self.level.size(), self.cells.as_usizevec2());
        let scale = pixels_per_unit / size.element_product() as f32;
        let columns = cells.x + 3;
        let mut gradient = vec![Vec2::ZERO; columns * (cells.y + 3)];
        let mut curvature = vec![Vec4::ZERO; cells.element_product()];
        let mut line = vec![Vec2::ZERO; columns];
        for (y, row) in spans.chunks_exact(3 * cells.x).enumerate() {
            let place = (y as f32 + 0.5) * (cells.y as f32 / size.y as f32);
            let cell_y = (place as usize).min(cells.y - 1);
            line.fill(Vec2::ZERO);
            for (x, span) in row.chunks_exact(3).enumerate() {
                let parts = [span[0].xy(), span[0].zw(), span[1].xy(), span[1].zw()];
                line[x..].iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
                curvature[cell_y * cells.x + x] += span[2];
            }
            for (sums, weight) in gradient[cell_y * columns..].chunks_mut(columns).zip(weights(place - cell_y as f32)) {
                sums.iter_mut().zip(&line).for_each(|(sum, part)| *sum += *part * scale * weight);
            }
        }
        let block = |c: Vec4| Mat2::from_cols(c.xy() * scale * pixels_per_unit.x, c.yz() * scale * pixels_per_unit.y);
        Model { gradient, curvature: curvature.into_iter().map(block).collect() }
    }
}
