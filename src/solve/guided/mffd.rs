//! Multilevel free-form deformation (section 5 of Lee, Wolberg, Chwa and Shin 1996, whose equations these are).
//!
//! Both pictures are deformed, each by half of the way, so that swapping them negates the field. The lattices come
//! from the guides on the CPU, and shaders carry the field's nodes through them.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::nodes::Nodes;
use super::targets::GuideTarget;
use crate::error::Result;
use crate::gpu::{Format, Gpu, shaders};
use crate::progress::Progress;
use crate::solve::VectorGrid;
use crate::solve::lattice::{Footprint, Lattice};

/// A deformation is one-to-one if no control point moves further than this share of the spacing (theorem 1).
const BOUND: f32 = 0.48;
/// The paper's α: a lattice is used again while it takes this share of (0.48 h)² off a squared miss.
const WORTHWHILE: f32 = 0.5;
/// A guide that needs more deformations on one lattice is drawing the picture out into a thread.
const MOST_REPEATS: usize = 6;
/// Equation 5 is applied this often for one deformation, each time to what is left. That is far cheaper than as many
/// deformations, each of which moves every node.
const PASSES: usize = 4;
/// Guides further than this outside the frame would only make the lattices larger.
const MARGIN: f32 = 0.25;

/// A point on its way, from the lattice's corner.
#[derive(Clone, Copy)]
pub struct LatticeMover {
    pub place: Vec2,
    pub goal: Vec2,
}

/// The control points' displacements that bring the movers toward their goals (section 5.3).
fn manipulate(mut lattice: Lattice, movers: &[LatticeMover], passes: usize) -> Lattice {
    let bound = BOUND * lattice.spacing();
    let footprints: Vec<Footprint> = movers.iter().map(|mover| Footprint::new(&lattice, mover.place)).collect();
    for _ in 0..passes {
        let miss = |(mover, footprint): (&LatticeMover, &Footprint)| {
            mover.goal - mover.place - footprint.value(&lattice.points)
        };
        let misses: Vec<Vec2> = movers.iter().zip(&footprints).map(miss).collect();
        lattice.approach(footprints.iter().zip(misses));
        lattice.points.iter_mut().for_each(|point| *point = point.clamp(-bound, bound));
    }
    lattice
}

/// The deformations of each picture, in order, on lattices over `size` with each of these spacings (section 5.4).
pub fn deformations(
    mut sides: [Vec<LatticeMover>; 2],
    size: Vec2,
    spacings: &[f32],
    tolerance: f32,
    progress: Progress,
) -> Result<Vec<[Lattice; 2]>> {
    let mut steps = Vec::new();
    for (level, spacing) in spacings.iter().enumerate() {
        let cells = (size / spacing).ceil().as_uvec2().max(UVec2::ONE);
        let points = vec![Vec2::ZERO; (cells + 3).element_product() as usize];
        let rest = Lattice { cells, extent: cells.as_vec2() * spacing, points };
        for _ in 0..MOST_REPEATS {
            progress.report(level as f32 / spacings.len() as f32)?;
            if sides.iter().flatten().all(|mover| mover.place.distance(mover.goal) <= tolerance) {
                return Ok(steps);
            }
            let mut gain: f32 = 0.0;
            steps.push(sides.each_mut().map(|movers| {
                let lattice = manipulate(rest.clone(), movers, PASSES);
                for mover in movers {
                    let before = mover.place.distance_squared(mover.goal);
                    mover.place += lattice.at(mover.place);
                    gain = gain.max(before - mover.place.distance_squared(mover.goal));
                }
                lattice
            }));
            if gain < WORTHWHILE * (BOUND * spacing).powi(2) {
                break;
            }
        }
    }
    Ok(steps)
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FfdParams {
    spacing: Vec2,
    corner: Vec2,
    density: Vec2,
    unused: Vec2,
}

/// The field whose two ends are those of `start`, moved by the deformations, whose lattices begin at `corner`.
pub fn deformed(
    gpu: &Gpu,
    start: &VectorGrid,
    corner: Vec2,
    steps: &[[Lattice; 2]],
    progress: Progress,
) -> Result<VectorGrid> {
    let nodes = Nodes { count: start.nodes, extent: start.extent };
    let ends: Vec<[Vec2; 2]> = start.values.iter().map(|v| [-*v, *v]).collect();
    let mut recording = gpu.record();
    let (mut before, mut after) =
        (recording.image_of(nodes.count, &ends)?, recording.image(nodes.count, Format::Float)?);
    for (index, [from, to]) in steps.iter().enumerate() {
        progress.report(index as f32 / (steps.len() + 1) as f32)?;
        let points: Vec<[Vec2; 2]> = from.points.iter().zip(&to.points).map(|(from, to)| [*from, *to]).collect();
        let lattice = recording.image_of(from.cells + 3, &points)?;
        let params =
            FfdParams { spacing: nodes.spacing(), corner, density: from.spacing().recip(), unused: Vec2::ZERO };
        recording.dispatch(&shaders::SOLVE_FFD, &params, &[&lattice, &before, &after], nodes.count);
        std::mem::replace(&mut recording, gpu.record()).run()?;
        std::mem::swap(&mut before, &mut after);
    }
    recording.run()?;
    nodes.tabulate(gpu, &shaders::SOLVE_RECENTER, |band| band, &[&before], 1, progress.part(1.0..1.0))
}

/// Deforms `start` toward the targets, on lattices from `coarsest` cells a unit down to two of the grid's cells.
pub fn finish(
    gpu: &Gpu,
    start: VectorGrid,
    targets: &[GuideTarget],
    coarsest: u32,
    tolerance: f32,
    progress: Progress,
) -> Result<VectorGrid> {
    let overall = start.similarity();
    let near = |target: &&GuideTarget| target.place.distance(target.place.clamp(Vec2::ZERO, start.extent)) <= MARGIN;
    let mut sides = [-1.0, 1.0].map(|side: f32| {
        let mover = |GuideTarget { place, v }: &GuideTarget| LatticeMover {
            place: place + side * start.continued_at(*place, overall),
            goal: place + side * v,
        };
        targets.iter().filter(near).map(mover).collect::<Vec<LatticeMover>>()
    });
    // Past a lattice its displacement stays as on its edge, so the lattices cover all that the frame shows.
    let shown = start.values.iter().enumerate().flat_map(|(index, v)| [start.place(index) - v, start.place(index) + v]);
    let reach = shown.chain(sides.iter().flatten().flat_map(|mover| [mover.place, mover.goal]));
    let (low, high) = reach.fold((Vec2::ZERO, start.extent), |(low, high), place| (low.min(place), high.max(place)));
    let (corner, far) = (low.max(Vec2::splat(-1.0)), high.min(start.extent + 1.0));
    sides
        .iter_mut()
        .flatten()
        .for_each(|mover| *mover = LatticeMover { place: mover.place - corner, goal: mover.goal - corner });

    let finest = (start.nodes.max_element() - 1) / 2;
    let levels = std::iter::successors(Some(coarsest), |cells| Some(2 * cells)).take_while(|cells| *cells <= finest);
    let spacings: Vec<f32> = levels.map(|cells| 1.0 / cells as f32).collect();
    let steps = deformations(sides, far - corner, &spacings, tolerance, progress.part(0.0..0.3))?;
    if steps.is_empty() { Ok(start) } else { deformed(gpu, &start, corner, &steps, progress.part(0.3..1.0)) }
}

#[cfg(test)]
mod tests {
    use glam::{DMat2, DVec2};

    use super::*;
    use crate::solve::guided::checks::{composed, moved_by};

    fn area(map: impl Fn(DVec2) -> DVec2, place: DVec2) -> f64 {
        let slope = |axis: DVec2| (map(place + 1e-6 * axis) - map(place - 1e-6 * axis)) / 2e-6;
        DMat2::from_cols(slope(DVec2::X), slope(DVec2::Y)).determinant()
    }

    fn least_area(map: impl Fn(DVec2) -> DVec2, samples: u32) -> f64 {
        let place = |index: u32| (UVec2::new(index % samples, index / samples).as_dvec2() + 0.5) / f64::from(samples);
        (0..samples * samples).map(|index| area(&map, place(index))).fold(f64::MAX, f64::min)
    }

    fn patch(point: impl FnMut(usize) -> Vec2) -> Lattice {
        Lattice { cells: UVec2::ONE, extent: Vec2::ONE, points: (0..16).map(point).collect() }
    }

    /// The patch of the paper's figure 9.
    fn counter_example(size: f32) -> Lattice {
        patch(|index| Vec2::new(size, -size) * if index % 4 <= index / 4 { 1.0 } else { -1.0 })
    }

    #[test]
    fn the_papers_counter_example_folds_at_049_and_not_at_the_bound() {
        let (over, within) = (counter_example(0.49), counter_example(BOUND));
        assert!(area(|place| moved_by(&over, place), DVec2::new(0.75519, 0.24483)) < 0.0);
        assert!(least_area(|place| moved_by(&within, place), 200) > 0.0);
    }

    #[test]
    fn no_patch_within_the_bound_folds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let lattice = patch(|_| BOUND * Vec2::new(random.f32() - 0.5, random.f32() - 0.5).signum());
            assert!(least_area(|place| moved_by(&lattice, place), 12) > 0.0);
        }
    }

    #[test]
    fn one_manipulation_meets_a_near_goal_and_is_cut_short_of_a_far_one() {
        let place = Vec2::new(0.3, 0.6);
        let moved = |way: Vec2| manipulate(patch(|_| Vec2::ZERO), &[LatticeMover { place, goal: place + way }], 1);
        assert!(moved(Vec2::new(0.1, -0.05)).at(place).distance(Vec2::new(0.1, -0.05)) < 1e-6);
        let far = moved(Vec2::new(3.0, -2.0));
        assert_eq!(far.points.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max), 0.48);
    }

    #[test]
    fn two_points_that_swap_places_leave_the_deformation_one_to_one() {
        let (left, right) = (Vec2::new(0.35, 0.48), Vec2::new(0.65, 0.52));
        let movers = vec![LatticeMover { place: left, goal: right }, LatticeMover { place: right, goal: left }];
        let spacings = [0.5, 0.25, 0.125, 0.0625, 0.03125];
        let steps = deformations([movers, Vec::new()], Vec2::ONE, &spacings, 1e-4, Progress::none()).unwrap();
        let map = |place: DVec2| composed(&steps, 0, place);
        assert!(map(left.as_dvec2()).distance(left.as_dvec2()) > 0.05);
        assert!(least_area(map, 150) > 0.0);
    }
}
