//! The similarity term (equations 4 to 8), the outline term, and their derivatives, for several lattices at once.

use std::borrow::Cow;
use std::cell::Cell;

use bytemuck::{Pod, Zeroable};
use glam::{Mat2, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::lattice::{DataTerm, Lattice, weights};
use super::pyramid::Level;
use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Recording, Staging, shaders};

/// SSIM's C2 for values from 0 to 1.
pub const C2: f32 = 58.5 / (255.0 * 255.0);
const LEAVING_COST: f64 = 0.02;
/// Windows that one invocation slides through: usually, and to locate the energy.
const RUN: u32 = 32;
const SHORT_RUN: u32 = 8;

/// How windows are compared. Each vector runs over luma and two chromas.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub weights: Vec3,
    /// Structure with less variance than this counts as flat.
    pub stabilizer: Vec3,
    /// What a positive and a negative covariance are multiplied by: 1 and −1 give the paper's absolute value.
    pub signs: [Vec3; 2],
    /// Scales the contrast of each picture, by no more than 3.
    pub gains: [Vec3; 2],
    /// Windows are centred on every row, or with 2 on every other. They overlap so much that it changes little.
    pub stride: u32,
    /// Whether windows outside a picture count, against its smeared edge, as in the paper.
    pub counts_outside: bool,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LevelParams {
    comparison: [Vec4; 6],
    size: UVec2,
    cells: UVec2,
    pixels_per_unit: Vec2,
    candidates: u32,
    run: u32,
    stride: u32,
    least_presence: f32,
    masked: u32,
    outline_weight: f32,
}

/// Means over all windows.
#[derive(Clone, Default)]
pub struct Agreement {
    /// 1 − SIM, weighted over the channels, and the outline term.
    pub energy: f64,
    /// The outline term alone.
    apart: f64,
    /// The correlation of luma and each chroma, negative where light and dark are swapped and zero where flat.
    pub agreement: Vec3,
    /// The same without its sign.
    pub evidence: Vec3,
    /// The energy's share in each lattice cell, if the matcher locates it.
    pub cell_energies: Vec<f32>,
    /// Empty unless derivatives were asked for.
    pub model: DataTerm,
}

impl Agreement {
    /// From 0 to 1: the share of the pictures' detail that they have in common. Flat parts count for neither side.
    pub fn explained(&self) -> f32 {
        self.agreement.x.abs() / (self.agreement.x.abs() + (self.energy - self.apart) as f32).max(1e-6)
    }
}

/// The term that brings two outlines together.
struct OutlineTerm<'a> {
    distances: &'a Image,
    weight: f32,
    spans: Image,
}

/// Measures up to `capacity` lattices of one shape on one level.
pub struct Matcher<'a> {
    gpu: &'a Gpu,
    level: &'a Level,
    comparison: Comparison,
    pub cells: UVec2,
    capacity: usize,
    /// Whether matches say where their energy lies, which costs some speed.
    pub locates_energy: bool,
    /// Whether no recording has used the images yet.
    is_new: Cell<bool>,
    lattices: Image,
    warped: Image,
    means: Image,
    factors: Image,
    totals: Image,
    spans: Image,
    outlines: Option<OutlineTerm<'a>>,
}

impl<'a> Matcher<'a> {
    pub fn new(gpu: &'a Gpu, level: &'a Level, comparison: Comparison, cells: UVec2, wanted: usize) -> Result<Self> {
        let size = level.size();
        // Every device holds images of 4096 rows.
        let capacity = wanted.min(4096 / size.y.max(cells.y + 3) as usize).max(1);
        let stack = |width: u32, height: u32, format: Format| {
            Image::new(gpu, UVec2::new(width, height * capacity as u32), format)
        };
        Ok(Self {
            is_new: Cell::new(true),
            gpu,
            level,
            comparison,
            cells,
            capacity,
            locates_energy: false,
            outlines: None,
            lattices: stack(cells.x + 3, cells.y + 3, Format::Float)?,
            warped: stack(size.x, size.y, Format::Words)?,
            means: stack(size.x, size.y, Format::Words)?,
            factors: stack(size.x, size.y, Format::Words)?,
            totals: stack(2 * size.x.div_ceil(SHORT_RUN), size.y, Format::Float)?,
            spans: stack(3 * cells.x, size.y, Format::Float)?,
        })
    }

    /// `distances` has the signed distance to From's outline in red, and to To's in green.
    pub fn with_outlines(self, distances: &'a Image, weight: f32) -> Result<Self> {
        let spans = Image::new(self.gpu, self.spans.size(), Format::Float)?;
        Ok(Self { outlines: Some(OutlineTerm { distances, weight, spans }), ..self })
    }

    pub fn side(&self) -> u32 {
        self.level.side()
    }

    pub fn measure(&self, lattices: &[&Lattice], derivatives: bool) -> Result<Vec<Agreement>> {
        Self::measure_together(&[(self, lattices.to_vec())], derivatives)
    }

    /// Each matcher's lattices in turn, with one wait for the device.
    pub fn measure_together(jobs: &[(&Self, Vec<&Lattice>)], derivatives: bool) -> Result<Vec<Agreement>> {
        let batches = || {
            jobs.iter()
                .flat_map(|(matcher, lattices)| lattices.chunks(matcher.capacity).map(move |batch| (matcher, batch)))
        };
        let Some((first, _)) = batches().next() else { return Ok(Vec::new()) };
        let mut recording = first.gpu.record();
        batches().try_for_each(|(matcher, batch)| matcher.record(&mut recording, batch, derivatives))?;
        let downloads = recording.run()?;
        let mut rest = &downloads[..];
        let read = |(matcher, batch): (&&Self, &[&Lattice])| {
            let count = 1 + usize::from(derivatives) + usize::from(matcher.outlines.is_some());
            matcher.matches(rest.split_off(..count).expect("each batch has its downloads"), batch.len(), derivatives)
        };
        Ok(batches().flat_map(read).collect())
    }

    fn record(&self, recording: &mut Recording, lattices: &[&Lattice], derivatives: bool) -> Result<()> {
        let size = self.level.size();
        let Comparison { weights, stabilizer, signs, gains, stride, counts_outside } = self.comparison;
        let params = LevelParams {
            comparison: [weights, stabilizer, signs[0], signs[1], gains[0], gains[1]].map(|vector| vector.extend(0.0)),
            stride,
            least_presence: counts_outside.into(),
            masked: self.level.masked.into(),
            // The sums are divided by the number of windows, which lie on fewer rows.
            outline_weight: self.outlines.as_ref().map_or(0.0, |own| own.weight / stride as f32),
            size,
            cells: self.cells,
            pixels_per_unit: size.as_vec2() / self.level.extent,
            candidates: lattices.len() as u32,
            run: if self.locates_energy { SHORT_RUN } else { RUN },
        };
        let rows = |width: u32| UVec2::new(width, size.y * params.candidates);
        let runs = UVec2::new(size.x.div_ceil(params.run), self.windows().y * params.candidates);
        let points = lattices.iter().flat_map(|lattice| &lattice.points);
        let texels: Vec<Vec4> = points.map(|point| point.extend(0.0).extend(0.0)).collect();
        let Self { lattices: lattice, warped, means, factors, totals, spans, .. } = self;
        let [from, to] = &self.level.images;

        if self.is_new.replace(false) {
            [lattice, warped, means, factors, totals, spans].into_iter().for_each(|image| recording.reset(image));
            self.outlines.iter().for_each(|own| recording.reset(&own.spans));
        }
        recording.write(lattice, &texels)?;
        recording.dispatch(&shaders::SOLVE_WARP, &params, &[lattice, from, to, warped], rows(self.cells.x));
        recording.dispatch(&shaders::SOLVE_WINDOWS, &params, &[warped, means, factors, totals], runs);
        recording.read_part(totals, runs * UVec2::new(2, 1))?;
        if derivatives {
            let images = [lattice, warped, means, factors, spans];
            recording.dispatch(
                &shaders::SOLVE_GRADIENT,
                &params,
                &images,
                UVec2::new(self.cells.x, size.y.div_ceil(2) * params.candidates),
            );
            recording.read_part(spans, rows(spans.size().x))?;
        }
        if let Some(OutlineTerm { distances, spans, .. }) = &self.outlines {
            recording.dispatch(&shaders::SOLVE_OUTLINE, &params, &[lattice, distances, spans], rows(self.cells.x));
            recording.read_part(spans, rows(spans.size().x))?;
        }
        Ok(())
    }

    fn matches(&self, downloads: &[Staging], count: usize, derivatives: bool) -> Vec<Agreement> {
        let (weights, pixels_per_unit) = (self.comparison.weights, self.level.size().as_vec2() / self.level.extent);
        let share = |download: usize, index: usize| {
            let texels: &[Vec4] = downloads[download].as_slice();
            &texels[index * texels.len() / count..(index + 1) * texels.len() / count]
        };
        let measured = |index: usize| {
            let mean = |offset: usize| {
                let totals = share(0, index).iter().skip(offset).step_by(2);
                totals.map(|total| total.as_dvec4()).sum::<glam::DVec4>() / f64::from(self.windows().element_product())
            };
            let (signed, unsigned) = (mean(0), mean(1));
            // Windows that are left out count as a little worse than the mean of the rest, so that there is nothing to
            // gain from pushing a picture out of the frame. With nothing to match, there is nothing to lose either.
            let left_out = signed.w / unsigned.w.max(1e-3) + LEAVING_COST * f64::from(weights.max_element().min(1.0));
            let energy = signed.w + (1.0 - unsigned.w) * left_out;
            let (agreement, evidence) = (signed.as_vec4().xyz(), unsigned.as_vec4().xyz());
            let outlines = if self.outlines.is_some() { share(downloads.len() - 1, index) } else { &[] };
            let mut model = DataTerm::default();
            if derivatives {
                let mut spans = Cow::from(share(1, index));
                outlines.iter().enumerate().for_each(|(index, own)| spans.to_mut()[index] += *own);
                model = self.model(&spans, pixels_per_unit);
            }
            let mut cell_energies =
                if self.locates_energy { self.cell_energies(share(0, index), left_out as f32) } else { Vec::new() };
            let apart = self.outline_energy(outlines, &mut cell_energies);
            Agreement { energy: energy + apart, apart, evidence, agreement, model, cell_energies }
        };
        (0..count).map(measured).collect()
    }

    /// How many windows there are each way.
    fn windows(&self) -> UVec2 {
        UVec2::new(self.level.size().x, self.level.size().y.div_ceil(self.comparison.stride))
    }

    fn cell_energies(&self, totals: &[Vec4], left_out: f32) -> Vec<f32> {
        let size = self.windows();
        let runs = size.x.div_ceil(SHORT_RUN);
        let mut energies = vec![0.0; self.cells.element_product() as usize];
        for (total, run) in totals.chunks_exact(2).zip(0..) {
            let cell = UVec2::new(run % runs * SHORT_RUN, run / runs) * self.cells / size;
            let missing = SHORT_RUN.min(size.x - run % runs * SHORT_RUN) as f32 - total[1].w;
            energies[(cell.y * self.cells.x + cell.x) as usize] +=
                (total[0].w + missing * left_out) / size.element_product() as f32;
        }
        energies
    }

    /// Also adds each span's part to its cell, if there are `cell_energies`.
    fn outline_energy(&self, spans: &[Vec4], cell_energies: &mut [f32]) -> f64 {
        let (cells, rows, mut total) = (self.cells, self.level.size().y, 0.0);
        for (span, index) in spans.chunks_exact(3).zip(0..) {
            let energy = span[2].w / self.windows().element_product() as f32;
            let cell = index / cells.x * cells.y / rows * cells.x + index % cells.x;
            cell_energies.get_mut(cell as usize).into_iter().for_each(|sum| *sum += energy);
            total += f64::from(energy);
        }
        total
    }

    /// Sums the spans of each cell, and converts from level pixels to domain units.
    fn model(&self, spans: &[Vec4], pixels_per_unit: Vec2) -> DataTerm {
        let (size, cells) = (self.level.size(), self.cells.as_usizevec2());
        let scale = pixels_per_unit / self.windows().element_product() as f32;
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
        DataTerm { gradient, curvature: curvature.into_iter().map(block).collect() }
    }
}
