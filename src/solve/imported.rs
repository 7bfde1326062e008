//! Motion vectors or an ST map that another program has made, as the start of the match.

use glam::{UVec2, Vec2};

use super::lattice::{Anchor, Lattice, Problem, Smoothness, StretchLimit};
use super::{Input, Prior, anchors, pyramid};
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::guide::{GuidePair, Side};
use crate::picture::{Depth, Picture, Raster, is_inside};
use crate::progress::Progress;
use crate::settings::FlowKind;

/// The map is sampled, and the pictures are compared, at this many places along the longer side.
const SIDE: u32 = 128;
/// In frames. Programs mark an unknown vector with a huge one.
const FURTHEST: f32 = 2.0;
/// An ST map's red and green both spread over more than this, and stay within that of 0 to 1.
const LEAST_SPREAD: f32 = 0.1;
const ST_MARGIN: f32 = 1.0;
/// Another reading than the usual must make the pictures correlate better by this much.
const CLEARLY_BETTER: f32 = 0.02;
/// Cells across, and how far a sample may be missed before it counts as another surface's.
const LEVELS: [(u32, f32); 4] = [(8, f32::MAX), (16, 0.01), (32, 0.005), (64, 0.003)];
/// The dense solve starts on this many.
const PRIOR_CELLS: u32 = 16;
const SMOOTHNESS: Smoothness = Smoothness { bending: 2e-8, shear: 1e-5, tension: 1e-7 };
const LIMIT: StretchLimit = StretchLimit { sides: &[-1.0, 1.0], soft: 0.3, hard: 0.2, stiffness: 0.3 };

/// A corner and a size, in domain units.
pub type Rectangle = [Vec2; 2];

pub struct GivenMap<'a> {
    pub picture: &'a Picture<&'a [u8]>,
    /// Where it lies if it belongs to each picture, and where those lie.
    pub over: GuidePair<Rectangle>,
    pub pictures: GuidePair<Rectangle>,
}

/// One way to take the numbers.
#[derive(Clone, Copy)]
struct MapReading {
    is_stmap: bool,
    /// The picture whose pixels they are given at. None for half vectors on the halfway picture.
    lies_on: Option<Side>,
    is_upward: bool,
}

impl GivenMap<'_> {
    /// Red and green at evenly spread pixels, each with its centre as a share of the map.
    fn samples(&self) -> (UVec2, Vec<[Vec2; 2]>) {
        let size = self.picture.size();
        let count = (size.as_vec2() * (SIDE as f32 / size.max_element() as f32).min(1.0)).ceil().as_uvec2();
        let row = |y: u32| {
            let y = (2 * y + 1) * size.y / (2 * count.y);
            let (colors, columns) =
                (self.picture.load_row(y), (0..count.x).map(|x| (2 * x + 1) * size.x / (2 * count.x)));
            columns.map(move |x| {
                [(UVec2::new(x, y).as_vec2() + 0.5) / size.as_vec2(), colors[x as usize].truncate().truncate()]
            })
        };
        (count, (0..count.y).flat_map(row).collect())
    }

    /// Both ends of a sample, unless it is unknown.
    fn ends(&self, reading: MapReading, [share, value]: [Vec2; 2]) -> Option<GuidePair<Vec2>> {
        let (side, flip) = (reading.lies_on.unwrap_or(Side::From), if reading.is_upward { -1.0 } else { 1.0 });
        let ([corner, size], [other_corner, other_size]) = (self.over[side], self.pictures[side.other()]);
        let (place, value) = (corner + share * size, value * Vec2::new(1.0, flip));
        let way = match reading.is_stmap {
            true => other_corner + (value + Vec2::Y * f32::from(reading.is_upward)) * other_size - place,
            false => value / self.picture.size().as_vec2() * size,
        };
        let start = if reading.lies_on.is_some() { place } else { place - way };
        (way.length() < FURTHEST).then(|| GuidePair::from_fn(|end| if end == side { start } else { place + way }))
    }
}

fn looks_like_stmap(samples: &[[Vec2; 2]]) -> bool {
    let known = || samples.iter().filter(|[_, value]| value.is_finite());
    let (low, high) =
        known().fold((Vec2::MAX, Vec2::MIN), |(low, high), [_, value]| (low.min(*value), high.max(*value)));
    // Red rises from left to right, as small vectors seldom do.
    let rise = |axis: usize| known().map(|[share, value]| (share[axis] - 0.5) * value[axis]).sum::<f32>() * 12.0;
    let rises = rise(0).min(rise(1).abs()) > LEAST_SPREAD * known().count() as f32;
    let mean = known().map(|[_, value]| value).sum::<Vec2>() / known().count() as f32;
    let is_in_range = low.min_element() > -ST_MARGIN && high.max_element() < 1.0 + ST_MARGIN;
    is_in_range && (rises || mean.abs_diff_eq(Vec2::splat(0.5), 0.25) && (high - low).min_element() > 0.5)
}

/// The usual one first.
fn readings(kind: FlowKind, is_stmap: bool) -> Vec<MapReading> {
    let (is_stmap, sides) = match kind {
        FlowKind::Auto if is_stmap => (true, vec![Some(Side::To), Some(Side::From)]),
        FlowKind::Auto => (false, vec![Some(Side::From), Some(Side::To), None]),
        FlowKind::Forward => (false, vec![Some(Side::From)]),
        FlowKind::Backward => (false, vec![Some(Side::To)]),
        FlowKind::StmapFrom => (true, vec![Some(Side::To)]),
        FlowKind::StmapTo => (true, vec![Some(Side::From)]),
    };
    let ways_up = if kind == FlowKind::Auto { &[true, false][..] } else { &[true] };
    let both = |is_upward: &bool| {
        sides.iter().map(|&lies_on| MapReading { is_stmap, lies_on, is_upward: *is_upward }).collect::<Vec<_>>()
    };
    ways_up.iter().flat_map(both).collect()
}

/// The mean correlation of the pictures' shapes, where these ends are both in the frame.
fn agreement(lumas: &[Raster<f32>; 2], extent: Vec2, size: UVec2, ends: &[Option<GuidePair<Vec2>>]) -> f32 {
    let shares = |index: usize| ends[index].map(|ends| ends.map(|end| end / extent));
    let seen = |index: usize| shares(index).map(|ends| Vec2::new(lumas[0].at(ends.from), lumas[1].at(ends.to)));
    let correlation = Raster::new(size, |index, _| seen(index).unwrap_or_default()).correlation();
    let inside =
        (0..ends.len()).filter(|index| shares(*index).is_some_and(|ends| is_inside(ends.from) && is_inside(ends.to)));
    let values: Vec<f32> = inside.map(|index| correlation.values[index]).collect();
    values.iter().sum::<f32>() / values.len().max(ends.len() / 4) as f32
}

/// The pairs of the reading that suits the pictures.
fn pairs(gpu: &Gpu, input: Input, map: &GivenMap) -> Result<Vec<GuidePair<Vec2>>> {
    let (size, samples) = map.samples();
    let readings = readings(input.settings.flow_kind, looks_like_stmap(&samples));
    if !readings[0].is_stmap && matches!(map.picture.format().depth, Depth::U8 | Depth::U16) {
        let cause = "the flow is no ST map, and vectors need a float picture, such as an EXR or a .flo file";
        return Err(Error::Invalid(cause.to_owned()));
    }
    let side = SIDE.min(input.canvas.side());
    let level = pyramid::build(gpu, input.plates, [None; 2], input.canvas, &[side], [1.0; 2])?.remove(0);
    let lumas = level.read(gpu)?.map(|values| Raster { size: level.size(), values }.map(|features| features.x));
    let mut best = (f32::MIN, Vec::new());
    for (index, reading) in readings.into_iter().enumerate() {
        let ends: Vec<_> = samples.iter().map(|sample| map.ends(reading, *sample)).collect();
        let score = agreement(&lumas, level.extent, size, &ends) + if index == 0 { CLEARLY_BETTER } else { 0.0 };
        if score > best.0 {
            best = (score, ends.into_iter().flatten().collect());
        }
    }
    let unusable = || Error::Invalid("the flow has no vector that is a number, and shorter than two frames".to_owned());
    Some(best.1).filter(|pairs| !pairs.is_empty()).ok_or_else(unusable)
}

pub fn prior(gpu: &Gpu, input: Input, map: &GivenMap, progress: Progress) -> Result<Prior> {
    let (extent, mut pairs) = (input.canvas.extent(), pairs(gpu, input, map)?);
    let guides = anchors::of_guides(
        &input.guides.samples,
        extent,
        1.0 / (input.guides.samples.len() as f32 / 8.0).max(1.0),
        0.05,
    );
    let unguided = Prior::away_from(&guides, extent, input.canvas.size_with_side(SIDE / 2));
    pairs.retain(|ends| is_inside(ends.from.midpoint(ends.to) / extent));
    let (mut fitted, mut shape) = (Lattice::zero(extent, LEVELS[0].0), None);
    let finest = if input.settings.is_cut() { u32::MAX } else { PRIOR_CELLS };
    for (index, (cells, patience)) in LEVELS.into_iter().take_while(|(cells, _)| *cells <= finest).enumerate() {
        progress.report(index as f32 / LEVELS.len() as f32)?;
        let anchor = |GuidePair { from, to }: &GuidePair<Vec2>| {
            let place = from.midpoint(*to);
            Anchor {
                place,
                target: (to - from) / 2.0,
                weight: unguided.gathered(place / extent) / pairs.len() as f32,
                patience,
            }
        };
        let held =
            anchors::of_pins(input.settings.pin, extent, cells).into_iter().map(|pin| Anchor { weight: 1.0, ..pin });
        let all = pairs.iter().map(anchor).chain(guides.iter().copied()).chain(held).collect();
        fitted = fitted.refined_to(cells);
        fitted = Problem::new(&fitted, SMOOTHNESS, all, LIMIT).minimize(fitted, 3);
        shape = (cells == PRIOR_CELLS).then(|| fitted.clone()).or(shape);
    }
    let everywhere = Raster::from_fn(UVec2::ONE, |_| 1.0);
    let given = Some(fitted.to_grid(2));
    Ok(Prior { shape: shape.unwrap_or(fitted), subject: everywhere.clone(), distinct: everywhere, unguided, given })
}
