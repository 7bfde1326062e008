//! Whether two pictures show the same set, and in what light.

use glam::{UVec2, Vec3, Vec4, Vec4Swizzles};

use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::picture::{Canvas, Encoding, Raster, Reduction};

/// Sets are compared and patched on this many cells along the frame's longer side.
const SIDE: u32 = 192;
/// Of the places that have any detail, at least this share must have the same in both.
const LEAST_SHARED: f32 = 0.7;
/// A step between two cells that is no grain.
const DETAIL: f32 = 0.015;
/// Two colours that are nearer than this are the same.
const SAME: f32 = 0.04;

/// Both pictures, small.
pub struct Miniatures {
    pub size: UVec2,
    pub colors: [Vec<Vec4>; 2],
    encoding: Encoding,
}

/// Brings one picture's colours to the other's light.
#[derive(Clone, Copy)]
pub struct Regrade {
    pub gain: Vec4,
    pub offset: Vec4,
}

impl Regrade {
    pub const NONE: Self = Self { gain: Vec4::ONE, offset: Vec4::ZERO };

    pub fn of(self, color: Vec4) -> Vec4 {
        color * self.gain + self.offset
    }

    pub fn inverse(self) -> Self {
        Self { gain: self.gain.recip(), offset: -self.offset / self.gain }
    }
}

impl Miniatures {
    pub fn new(gpu: &Gpu, plates: [&Image; 2], encoding: Encoding, canvas: Canvas) -> Result<Self> {
        let size = canvas.size_with_side(SIDE.min(canvas.side()));
        let [from, to] = plates.map(|plate| -> Result<Vec<Vec4>> {
            let mut recording = gpu.record();
            let reduced = Reduction::AVERAGE.record(&mut recording, plate, size)?;
            Ok(recording.run_and_read(&reduced)?)
        });
        Ok(Self { size, colors: [from?, to?], encoding })
    }

    /// With steps that look about equal.
    pub fn seen(&self, color: Vec4) -> Vec4 {
        let color = color.clamp(Vec4::ZERO, Vec4::splat(4.0));
        if self.encoding == Encoding::Linear { color.map(f32::sqrt) } else { color }
    }

    pub fn seen_picture(&self, side: usize) -> Raster<Vec3> {
        Raster { size: self.size, values: self.colors[side].iter().map(|own| self.seen(*own).xyz()).collect() }
    }

    /// How far two colours are apart, once the second picture's is in the first's light.
    fn difference(&self, index: usize, regrade: Regrade) -> f32 {
        self.seen(self.colors[0][index]).distance(self.seen(regrade.of(self.colors[1][index])))
    }

    /// From the second picture's light to the first's, by the cells that agree best.
    fn regrade(&self, cells: &[usize]) -> Regrade {
        (0..4).fold(Regrade::NONE, |regrade, _| {
            let mut ranked: Vec<(f32, usize)> =
                cells.iter().map(|own| (self.difference(*own, regrade), *own)).collect();
            ranked.sort_by(|first, second| first.0.total_cmp(&second.0));
            let pairs = ranked[..(3 * cells.len()).div_ceil(4)]
                .iter()
                .map(|(_, own)| self.colors.each_ref().map(|all| all[*own]));
            let mean = |value: &dyn Fn([Vec4; 2]) -> Vec4| {
                (pairs.clone().map(|own| value(own).as_dvec4()).sum::<glam::DVec4>() / pairs.len() as f64).as_vec4()
            };
            let means = [0, 1].map(|side| mean(&|own| own[side]));
            let spreads = [0, 1].map(|side| mean(&|own| (own[side] - means[side]).abs()) + 1e-3);
            let gain = (spreads[0] / spreads[1]).clamp(Vec4::splat(0.25), Vec4::splat(4.0)).with_w(1.0);
            Regrade { gain, offset: (means[0] - gain * means[1]).with_w(0.0) }
        })
    }

    /// The steps to the next cell each way in both pictures, at each cell that is `bare` with both of those.
    fn steps(&self, bare: &[bool], regrade: Regrade) -> impl Iterator<Item = [Vec4; 2]> {
        let pairs = [1, self.size.x as usize]
            .into_iter()
            .flat_map(move |step| (step..bare.len()).map(move |own| (own - step, own)));
        pairs.filter(|(first, second)| bare[*first] && bare[*second] && second % self.size.x as usize != 0).map(
            move |(first, second)| {
                let color =
                    |side: usize, index: usize| self.seen([Regrade::NONE, regrade][side].of(self.colors[side][index]));
                [0, 1].map(|side| color(side, second) - color(side, first))
            },
        )
    }

    /// Of the cells that are `bare` in both, the share that have any detail, in the picture with more of them.
    pub fn busyness(&self, bare: &[bool]) -> f32 {
        let counts =
            self.steps(bare, Regrade::NONE).map(|steps| steps.map(|own| f32::from(own.xyz().length() > 2.0 * DETAIL)));
        let (busy, all) =
            counts.fold((glam::Vec2::ZERO, 1.0), |(busy, all), own| (busy + glam::Vec2::from(own), all + 1.0));
        busy.max_element() / all
    }

    /// 1 where both pictures show the same, if they stand before one set that has some detail.
    pub fn sameness(&self) -> Option<Raster> {
        let all = Vec::from_iter(0..self.colors[0].len());
        let same = |regrade| all.iter().map(|own| self.difference(*own, regrade) < SAME).collect::<Vec<bool>>();
        let count = |same: &Vec<bool>| same.iter().filter(|own| **own).count();
        let same = [Regrade::NONE, self.regrade(&all)].map(same).into_iter().max_by_key(count)?;
        let is_shared = count(&same) > all.len() / 4 && self.busyness(&same) > 0.01 && self.shared_set(&same).is_some();
        is_shared.then(|| Raster { size: self.size, values: same.into_iter().map(f32::from).collect() })
    }

    /// From the second picture's light to the first's, if what is `bare` in both is one set with some detail.
    pub fn shared_set(&self, bare: &[bool]) -> Option<Regrade> {
        let cells: Vec<usize> = (0..bare.len()).filter(|own| bare[*own]).collect();
        let regrade = (cells.len() > bare.len() / 50).then(|| self.regrade(&cells))?;
        let detailed = self.steps(bare, regrade).filter(|[own, other]| own.length().max(other.length()) > DETAIL);
        let agrees = |[own, other]: [Vec4; 2]| f32::from(own.distance(other) < 0.25 * (own.length() + other.length()));
        let (shared, all) = detailed.fold((0.0, 0.0), |(shared, all), steps| (shared + agrees(steps), all + 1.0));
        (all > cells.len() as f32 / 100.0 && shared > LEAST_SHARED * all).then_some(regrade)
    }
}
