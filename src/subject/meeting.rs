//! Two cut-outs in the halfway domain: all that their frames need and that does not depend on α.

use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{IVec2, UVec2, Vec2, Vec4};

use super::cutout::Cutout;
use super::distances;
use super::limbs::{self, MOST_LIMBS, Passage, Swing};
use super::overhang::Overhang;
use crate::error::Result;
use crate::gpu::{Gpu, Image, Passes, Recording, shaders};
use crate::guide::Side;
use crate::parallel;
use crate::picture::{Canvas, DomainPoint, Raster, blurred};
use crate::prepare::MotionPaths;

/// The area reaches this far beyond both subjects, in domain units, and no further than this beyond the domain.
const MARGIN: f32 = 0.05;
const FURTHEST: f32 = 0.3;

/// `Area` of `shaders/subject/area.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Area {
    corner: Vec2,
    extent: Vec2,
    outside: Vec2,
    pub cell: f32,
    padding: f32,
}

/// How the two outlines lie to each other.
pub struct Meeting {
    pub(super) area: Area,
    /// As `shaders/render/solidity.wgsl` has them.
    pub depths: Image,
    pub overhangs: Image,
    pub limbs: Image,
    pub swings: [Swing; MOST_LIMBS],
    /// As `shaders/render/limbs.wgsl` has them. None if no limb swings.
    pub ways_back: Option<Image>,
    /// Halfway points that the limbs pass.
    pub sweep: Vec<Vec2>,
    /// Halfway points around all that either subject covers.
    pub surround: Vec<Vec2>,
}

/// Places in and around what either subject covers. Where that reaches the area's edge, it goes on beyond it.
fn covered(area: Area, [from, to]: &[Raster; 2]) -> impl Iterator<Item = Vec2> {
    const STEP: i32 = 6;
    let last = from.size.as_ivec2() - 1;
    let rows = (0..last.y + STEP).step_by(STEP as usize);
    let cells =
        rows.flat_map(move |y| (0..last.x + STEP).step_by(STEP as usize).map(move |x| IVec2::new(x, y).min(last)));
    let depth = |cell: IVec2| from.of(cell).max(to.of(cell));
    cells.filter_map(move |cell| {
        let outward = Vec2::from(cell.cmpeq(last)) - Vec2::from(cell.cmpeq(IVec2::ZERO));
        let is_around = depth(cell).abs() < STEP as f32 * area.cell || (depth(cell) > 0.0 && outward != Vec2::ZERO);
        is_around.then(|| area.corner + (cell.as_vec2() + 0.5) * area.cell + FURTHEST * outward)
    })
}

impl Meeting {
    /// `distances` are those of both mattes, each in its own picture. Unless it `swings_limbs`, they grow and shrink.
    pub fn new(
        gpu: &Gpu,
        cutouts: [&Cutout; 2],
        distances: &Image,
        paths: &MotionPaths,
        canvas: Canvas,
        swings_limbs: bool,
    ) -> Result<Self> {
        let halfway = |side: Side| {
            let places = cutouts[side as usize].surround.iter();
            places.map(move |place| paths.grids.halfway_point(DomainPoint(*place), side.alpha()))
        };
        let (mut surround, extent): (Vec<Vec2>, _) =
            (Side::BOTH.into_iter().flat_map(halfway).collect(), canvas.extent());
        let [low, high] =
            surround.iter().fold([extent, Vec2::ZERO], |[low, high], own| [low.min(*own), high.max(*own)]);
        let (corner, end) = ((low - MARGIN).max(Vec2::splat(-FURTHEST)), (high + MARGIN).min(extent + FURTHEST));
        let cell = (distances::size_on(canvas).max_element() as f32).recip();
        let area = Area { corner, extent, outside: paths.grids.similarities[0].linear, cell, padding: 0.0 };
        let (size, mut recording) = (((end - corner) / cell).ceil().as_uvec2().max(UVec2::splat(2)), gpu.record());
        // The warp stretches the distances, so they are measured anew.
        let pulled = recording.paint(&shaders::SUBJECT_MEET, bytes_of(&area), &[&paths.image, distances], size)?;
        let measure = |mut recording: Recording, signed: &Image| -> Result<(Image, [Raster; 2])> {
            let measured = distances::record(&mut recording, [signed; 2], 0.0, cell, f32::MAX)?;
            let depths = blurred(&mut recording, &measured, 0.6)?;
            distances::read(recording, &depths, size).map(|maps| (depths, maps))
        };
        let (mut depths, mut maps) = measure(recording, &pulled)?;
        surround.extend(covered(area, &maps));
        let passages = swings_limbs.then(|| Passage::of_both(&paths.grids.v));
        let limbs = passages.as_ref().map(|own| limbs::limbs(&maps, own, corner, cell)).unwrap_or_default();
        let mut ways_back = None;
        if let Some([from, to]) = passages.filter(|_| !limbs.is_empty()).map(|both| both.map(|own| own.back.grid)) {
            let mut recording = gpu.record();
            let texels: Vec<[Vec2; 2]> = from.values.into_iter().zip(to.values).map(Into::into).collect();
            ways_back = Some(recording.image_of(from.nodes, &texels)?);
            let bodies = recording.image_of(size, &limbs::without(&limbs, &maps, cell))?;
            (depths, maps) = measure(recording, &bodies)?;
        }
        let both = parallel::map(vec![0, 1], |side| Overhang::new(&maps[side], &maps[1 - side], cell));
        let channels = [&both[0].length, &both[1].length, &both[0].slack, &both[1].slack];
        let texels: Vec<Vec4> =
            (0..maps[0].values.len()).map(|own| channels.map(|map| map.values[own]).into()).collect();
        let mut recording = gpu.record();
        let overhangs = recording.image_of(size, &texels)?;
        let mask = |index: usize| std::array::from_fn(|limb| limbs.get(limb).map_or(0.0, |own| own.mask.values[index]));
        let masks: Vec<[f32; MOST_LIMBS]> = (0..texels.len()).map(mask).collect();
        let masks = recording.image_of(size, &masks)?;
        recording.run()?;
        let sweep: Vec<Vec2> = limbs.iter().flat_map(|own| &own.sweep).copied().collect();
        surround.extend(&sweep);
        let swings = std::array::from_fn(|limb| limbs.get(limb).map_or_else(Swing::default, |own| own.swing));
        Ok(Self { area, depths, overhangs, limbs: masks, swings, ways_back, sweep, surround })
    }

    /// The corner and the size of what its images cover.
    pub fn rectangle(&self) -> [Vec2; 2] {
        [self.area.corner, self.depths.size().as_vec2() * self.area.cell]
    }

    pub fn bytes(&self) -> usize {
        3 * self.depths.bytes()
    }
}
