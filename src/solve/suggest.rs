//! A handful of pairs that sum up a match: on corners that both pictures have, and well apart.

use glam::{IVec2, Vec2, Vec3, Vec4};

use super::pyramid::{self, Level};
use super::{HalfwayField, Input};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::guide::{Guide, GuidePair, Side};
use crate::picture::{DomainPoint, Raster};

/// At this size an eye or a wheel's hub is one corner, and fur and grain are gone.
const SIDE: u32 = 160;
/// In those pixels.
const WINDOW: f32 = 1.5;
/// Chroma has far less contrast than luma.
const CHANNEL_WEIGHTS: Vec3 = Vec3::new(1.0, 2.0, 2.0);
/// Less than this slope, in its weaker direction, is no corner.
const LEAST_SLOPE: f32 = 0.004;
/// Without meaning to vouch for it, a corner counts only if it looks this much alike in both pictures.
const ALIKE: f32 = 0.75;
/// A pair nearer to another than the first share of the frame is useless, and past the second as good as any.
const APART: [f32; 2] = [0.04, 0.16];
/// Of the best place's worth.
const LEAST_WORTH: f32 = 0.03;

/// One picture on the halfway domain. None where it is out of the frame or out of the match.
struct Aligned {
    size: IVec2,
    colors: Vec<Option<Vec3>>,
}

fn center(pixel: IVec2, level: &Level) -> Vec2 {
    (pixel.as_vec2() + 0.5) / level.size().as_vec2() * level.extent
}

fn ends(field: &HalfwayField, place: Vec2) -> Guide {
    let v = field.at(DomainPoint(place));
    GuidePair { from: place - v, to: place + v }.map(DomainPoint)
}

impl Aligned {
    fn new(gpu: &Gpu, level: &Level, field: &HalfwayField, side: Side) -> Result<Self> {
        let texels: Vec<Vec4> = gpu.record().run_and_read(&level.images[side as usize])?;
        let size = level.size().as_ivec2();
        let channels = [0, 1, 2, 3]
            .map(|channel| Raster { size: level.size(), values: texels.iter().map(|own| own[channel]).collect() });
        let color = |index: i32| {
            let place = ends(field, center(IVec2::new(index % size.x, index / size.x), level))[side].0 / level.extent;
            let texel = Vec4::from_array(channels.each_ref().map(|channel| channel.at(place)));
            (place == place.saturate() && (!level.masked || texel.w > 0.99)).then(|| texel.truncate() * CHANNEL_WEIGHTS)
        };
        Ok(Self { size, colors: (0..size.element_product()).map(color).collect() })
    }

    fn at(&self, pixel: IVec2) -> Option<Vec3> {
        let is_inside = pixel.cmpge(IVec2::ZERO).all() && pixel.cmplt(self.size).all();
        is_inside.then(|| self.colors[(pixel.y * self.size.x + pixel.x) as usize])?
    }

    fn slopes(&self, pixel: IVec2) -> [Vec3; 2] {
        let slope = |axis: IVec2| Some((self.at(pixel + axis)? - self.at(pixel - axis)?) / 2.0);
        [IVec2::X, IVec2::Y].map(|axis| slope(axis).unwrap_or_default())
    }

    /// The mean product of this picture's slope along one axis and another's along another.
    fn products(&self, other: &Self, [own_axis, other_axis]: [usize; 2]) -> Raster {
        let product = |pixel: IVec2| self.slopes(pixel)[own_axis].dot(other.slopes(pixel)[other_axis]);
        Raster::from_fn(self.size.as_uvec2(), product).blurred(WINDOW)
    }
}

/// How much of a feature both pictures have at each pixel of the halfway domain.
fn worth(input: Input, level: &Level, [from, to]: &[Aligned; 2]) -> Raster {
    let tensors = [from, to].map(|own| [[0, 0], [1, 1], [0, 1]].map(|axes| own.products(own, axes)));
    let shared = [[0, 0], [1, 1]].map(|axes| from.products(to, axes));
    Raster::from_fn(level.size(), |pixel| {
        // Shi and Tomasi's measure, and the whole contrast.
        let [first, second] = tensors.each_ref().map(|tensor| {
            let [xx, yy, xy] = tensor.each_ref().map(|map| map.of(pixel));
            ((xx.midpoint(yy) - ((xx - yy) / 2.0).hypot(xy)).max(0.0).sqrt(), xx + yy)
        });
        let alike = (shared[0].of(pixel) + shared[1].of(pixel)).abs() / (first.1 * second.1).sqrt().max(1e-9);
        let sureness = match input.prior {
            Some(prior) => {
                let place = center(pixel, level) / level.extent;
                prior.subject.gathered(place) * prior.distinct.gathered(place).sqrt() * (0.25 + alike * alike)
            }
            None => (alike - ALIKE).max(0.0),
        };
        let is_shown = from.at(pixel).is_some() && to.at(pixel).is_some();
        f32::from(is_shown) * sureness * (first.0.min(second.0) - LEAST_SLOPE).max(0.0).sqrt()
    })
}

/// Up to `count` pairs that `field` already meets, the best first, away from the guides that are there.
pub fn suggest(gpu: &Gpu, input: Input, field: &HalfwayField, count: usize) -> Result<Vec<Guide>> {
    let sides = [SIDE.min(input.canvas.side())];
    let level = &pyramid::build(gpu, input.plates, input.ignored, input.canvas, &sides, [1.5; 2])?[0];
    let pictures = [Aligned::new(gpu, level, field, Side::From)?, Aligned::new(gpu, level, field, Side::To)?];
    let (worth, columns) = (worth(input, level, &pictures), level.size().x as i32);
    let floor = LEAST_WORTH * worth.values.iter().copied().fold(0.0, f32::max);
    let is_peak = |pixel: &IVec2| (0..9).all(|i| worth.of(*pixel + IVec2::new(i % 3, i / 3) - 1) <= worth.of(*pixel));
    let pixels = (0..worth.values.len() as i32).map(|index| IVec2::new(index % columns, index / columns));
    let peaks: Vec<(Vec2, f32)> = (pixels.filter(|pixel| worth.of(*pixel) > floor).filter(is_peak))
        .map(|pixel| (center(pixel, level), worth.of(pixel)))
        .collect();

    let mut taken: Vec<Vec2> = input.guides.pulls.iter().map(|own| own.pair.from.0.midpoint(own.pair.to.0)).collect();
    let next = || {
        let spread = |&(place, worth): &(Vec2, f32)| {
            let nearest = taken.iter().map(|other| other.distance(place)).fold(f32::INFINITY, f32::min);
            (place, worth * ((nearest - APART[0]) / (APART[1] - APART[0])).clamp(0.0, 1.0))
        };
        let (place, _) = peaks.iter().map(spread).filter(|peak| peak.1 > floor).max_by(|a, b| a.1.total_cmp(&b.1))?;
        taken.push(place);
        Some(ends(field, place))
    };
    Ok(std::iter::from_fn(next).take(count).collect())
}
