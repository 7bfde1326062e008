//! The long straight edges of both pictures, as regions of one gradient direction (von Gioi et al. 2012).

use glam::{IVec2, Vec2, Vec4};

use super::lattice::StraightEdge;
use super::{Input, pyramid};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::guide::Side;
use crate::parallel;
use crate::picture::{Raster, smoothstep};

const SIDE: u32 = 448;
/// Below this slope of luma, grain decides its direction.
const LEAST_SLOPE: f32 = 0.016;
/// How far a pixel's gradient may turn from its region's, in radians. Where that makes a curve, the next is tried.
const TOLERANCES: [f32; 3] = [0.39, 0.22, 0.12];
/// In pixels: the most that an edge bulges, and the most that its region spreads to each side.
const MOST_BULGE: f32 = 2.5;
const MOST_SPREAD: f32 = 2.5;
/// In domain units. Faces and fur have straight stretches too, but short ones. An edge counts in full from the second.
const LENGTHS: [f32; 2] = [0.055, 0.09];
/// Nearly as firm as the pictures' own hold on an edge. More would cost portraits accuracy.
const WEIGHT: f32 = 400.0;
/// A subject's outline pulls harder than that.
const ON_SUBJECT: f32 = 32_000.0;
/// Its field goes on over the set, and other programs apply it there too.
const AROUND_SUBJECT: f32 = 4800.0;
const MOST_EDGES: usize = 120;
/// An edge that passes this near so many guides is the artist's to bend.
const NEAR_GUIDE: f32 = 0.02;
const BENDING_GUIDES: usize = 3;

struct Gradients {
    strengths: Raster,
    directions: Vec<Vec2>,
}

impl Gradients {
    /// Each lies at the corner between four pixels. With `is_masked`, the fourth channel is the share that counts.
    fn new(size: glam::UVec2, texels: &[Vec4], is_masked: bool) -> Self {
        let [luma, kept] =
            [0, 3].map(|channel| Raster { size, values: texels.iter().map(|own| own[channel]).collect() });
        let gradient = |index: usize| {
            let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| luma.cell(index) + step);
            let [a, b, c, d] = around.map(|cell| luma.of(cell));
            let counts = !is_masked || around.iter().all(|cell| kept.of(*cell) > 0.99);
            if counts { Vec2::new(b + d - a - c, c + d - a - b) / 2.0 } else { Vec2::ZERO }
        };
        let (directions, values) = (0..texels.len()).map(|index| gradient(index).normalize_and_length()).unzip();
        Self { strengths: Raster { size, values }, directions }
    }

    /// Takes the free pixels around a seed that have about its direction.
    fn grow(&self, seed: usize, tolerance: f32, is_free: &mut [bool]) -> Vec<usize> {
        let (mut region, mut sum, mut next, least) = (vec![seed], self.directions[seed], 0, tolerance.cos());
        is_free[seed] = false;
        while let Some(cell) = region.get(next).map(|index| self.strengths.cell(*index)) {
            for index in (0..9).map(|tap| self.strengths.index(cell + IVec2::new(tap % 3, tap / 3) - 1)) {
                if is_free[index] && self.directions[index].dot(sum) > least * sum.length() {
                    (is_free[index], sum) = (false, sum + self.directions[index]);
                    region.push(index);
                }
            }
            next += 1;
        }
        region
    }

    /// The ends of a region in pixels, and whether it is straight.
    fn fit(&self, region: &[usize]) -> ([Vec2; 2], bool) {
        let weighed = region.iter().map(|own| (self.strengths.cell(*own).as_vec2() + 1.0, self.strengths.values[*own]));
        let total: f32 = weighed.clone().map(|own| own.1).sum();
        let middle = weighed.clone().map(|(place, weight)| weight * place).sum::<Vec2>() / total;
        let doubled: Vec2 =
            weighed.clone().map(|(place, weight)| weight * (place - middle).rotate(place - middle)).sum();
        let along = Vec2::from_angle(doubled.to_angle() / 2.0);
        let local =
            weighed.map(|(place, weight)| (along.dot(place - middle), along.perp_dot(place - middle), weight / total));
        let [low, high] = local.clone().fold([0.0_f32; 2], |[low, high], own| [low.min(own.0), high.max(own.0)]);
        let mean =
            |value: &dyn Fn(f32, f32) -> f32| local.clone().map(|(x, y, weight)| weight * value(x, y)).sum::<f32>();
        let square = mean(&|x, _| x * x);
        let bend = mean(&|x, y| (x * x - square) * y) / mean(&|x, _| (x * x - square).powi(2)).max(1e-6);
        let is_straight =
            bend.abs() * (high - low).powi(2) / 4.0 < MOST_BULGE && mean(&|_, y| y * y) < MOST_SPREAD.powi(2);
        ([middle + low * along, middle + high * along], is_straight)
    }

    /// Those of at least this many pixels.
    fn segments(&self, shortest: f32) -> Vec<[Vec2; 2]> {
        let strengths = &self.strengths.values;
        let mut is_free: Vec<bool> = strengths.iter().map(|own| *own > LEAST_SLOPE).collect();
        let (mut seeds, mut segments): (Vec<usize>, _) =
            ((0..strengths.len()).filter(|own| is_free[*own]).collect(), Vec::new());
        seeds.sort_by(|first, second| strengths[*second].total_cmp(&strengths[*first]));
        for seed in seeds {
            for tolerance in TOLERANCES.into_iter().take(if is_free[seed] { TOLERANCES.len() } else { 0 }) {
                let region = self.grow(seed, tolerance, &mut is_free);
                let fitted = (region.len() as f32 >= shortest).then(|| self.fit(&region));
                let Some((ends, is_straight)) = fitted.filter(|([start, end], _)| start.distance(*end) >= shortest)
                else {
                    break;
                };
                if is_straight {
                    segments.push(ends);
                    break;
                }
                region[1..].iter().for_each(|own| is_free[*own] = true);
            }
        }
        segments
    }
}

pub fn straight_edges(gpu: &Gpu, input: Input) -> Result<Vec<StraightEdge>> {
    let Some(outlines) = input.outlines else { return weighed_edges(gpu, input, WEIGHT) };
    if let Some(known) = outlines.straight.get() {
        return Ok(known.clone());
    }
    let around = weighed_edges(gpu, Input { plates: outlines.whole, ..input }, AROUND_SUBJECT)?;
    let edges = [weighed_edges(gpu, input, ON_SUBJECT)?, around].concat();
    Ok(outlines.straight.get_or_init(|| edges).clone())
}

fn weighed_edges(gpu: &Gpu, input: Input, weight: f32) -> Result<Vec<StraightEdge>> {
    /// With fewer pixels than this along it, any outline is straight.
    const FEWEST_PIXELS: f32 = 16.0;
    let side = SIDE.min(input.canvas.side() * 4 / 5).max(1);
    let level = &pyramid::build(gpu, input.plates, input.ignored, input.canvas, &[side], [1.5; 2])?[0];
    let (pixel, mut edges) = (level.extent / level.size().as_vec2(), Vec::new());
    let (size, is_masked, shortest) = (level.size(), level.masked, (LENGTHS[0] * side as f32).max(FEWEST_PIXELS));
    let found =
        parallel::map(level.read(gpu)?.into(), |texels| Gradients::new(size, &texels, is_masked).segments(shortest));
    for (own, segments) in Side::BOTH.into_iter().zip(found) {
        let is_unguided = |[start, end]: &[Vec2; 2]| {
            let distance = |place: Vec2| {
                place.distance(
                    start.lerp(*end, ((place - start).dot(end - start) / start.distance_squared(*end)).clamp(0.0, 1.0)),
                )
            };
            input.guides.samples.iter().filter(|guide| distance(guide[own].0) < NEAR_GUIDE).count() < BENDING_GUIDES
        };
        edges.extend(segments.into_iter().map(|ends| ends.map(|end| end * pixel)).filter(is_unguided).map(|ends| {
            StraightEdge {
                ends,
                side: 2.0 * own.alpha() - 1.0,
                weight: weight * smoothstep(ends[0].distance(ends[1]), LENGTHS),
            }
        }));
    }
    let length = |edge: &StraightEdge| edge.ends[0].distance(edge.ends[1]);
    edges.sort_by(|first, second| length(second).total_cmp(&length(first)));
    edges.truncate(MOST_EDGES);
    Ok(edges)
}
