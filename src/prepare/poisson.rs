//! Multigrid for the screened Poisson systems of `shaders/prepare/poisson.wgsl`.

use glam::{UVec2, Vec4};

use crate::error::Result;
use crate::gpu::{Format, Gpu, Image, Recording, shaders};
use crate::progress::Progress;

/// Far more than any system has needed; it only bounds the time on a faulty device.
const MAX_CYCLES: usize = 60;
const SWEEPS: u32 = 2;
/// A cycle that leaves more than this share of the last one's change has overshot.
const STALLED: f32 = 0.8;

pub struct PoissonSystem {
    pub links: Image,
    pub right: Image,
    /// Holds the first guess, and after the solve the answer.
    pub solution: Image,
}

impl PoissonSystem {
    /// Images for a shader to fill.
    pub fn new(recording: &mut Recording, size: UVec2) -> Result<Self> {
        let mut image = || recording.image(size, Format::Float);
        Ok(Self { links: image()?, right: image()?, solution: image()? })
    }

    fn size(&self) -> UVec2 {
        self.links.size()
    }

    fn relax(&self, recording: &mut Recording) {
        let half = UVec2::new(self.size().x.div_ceil(2), self.size().y);
        for pass in 0..2 * SWEEPS {
            let images = [&self.links, &self.right, &self.solution];
            recording.dispatch(&shaders::PREPARE_POISSON_RELAX, &(pass % 2), &images, half);
        }
    }

    /// Each level takes this `share` of the coarser one's correction.
    fn cycle(&self, recording: &mut Recording, coarser: &[Self], share: f32) {
        if let [coarse, rest @ ..] = coarser {
            let images = [&self.links, &self.right, &self.solution, &coarse.links, &coarse.right, &coarse.solution];
            recording.dispatch(&shaders::PREPARE_POISSON_RESTRICT, &(), &images, coarse.size());
            if !rest.is_empty() {
                coarse.relax(recording);
            }
            coarse.cycle(recording, rest, share);
            recording.dispatch(
                &shaders::PREPARE_POISSON_PROLONG,
                &share,
                &[&coarse.solution, &self.solution],
                self.size(),
            );
        }
        self.relax(recording);
    }

    /// Cycles until one changes no value by more than `tolerance` times the largest, or times 1 if that is more.
    pub fn solve(&self, gpu: &Gpu, tolerance: f32, progress: Progress) -> Result<Vec<Vec4>> {
        let mut recording = gpu.record();
        let mut coarser: Vec<Self> = Vec::new();
        while let Some(size) = Some(coarser.last().unwrap_or(self).size()).filter(|size| size.max_element() > 1) {
            coarser.push(Self::new(&mut recording, (size + 1) / 2)?);
        }
        self.relax(&mut recording);
        let mut values: Vec<Vec4> = recording.run_and_read(&self.solution)?;
        let (mut share, mut last_change) = (1.0_f32, f32::INFINITY);
        for cycle in 0..MAX_CYCLES {
            progress.report(1.0 - 0.7_f32.powi(cycle as i32))?;
            let mut recording = gpu.record();
            self.cycle(&mut recording, &coarser, share);
            let previous = std::mem::replace(&mut values, recording.run_and_read(&self.solution)?);
            let largest = values.iter().fold(Vec4::ONE, |largest, value| largest.max(value.abs()));
            let change = values.iter().zip(previous).fold(Vec4::ZERO, |most, (new, old)| most.max((*new - old).abs()));
            if change.cmple(tolerance * largest).all() {
                break;
            }
            // A coarse cell that holds only a sliver of unknowns asks for too much. Half of it never is.
            if change.max_element() > STALLED * last_change {
                share = (0.85 * share).max(0.5);
            }
            last_change = change.max_element();
        }
        Ok(values)
    }
}
