//! The similarity's kernels, against a plain version written from the paper.

use glam::{DVec2, DVec4, IVec2, Vec2, Vec3};

use super::lattice::Lattice;
use super::pyramid::Level;
use super::similarity::{C2, Comparison, Matcher};
use crate::reference::{Plain, gpu};

pub(super) const SIZE: IVec2 = IVec2::new(70, 53);
pub(super) const SIDE: f64 = 70.0;
pub(super) const EXTENT: Vec2 = Vec2::new(1.0, 53.0 / 70.0);
const WEIGHTS: DVec4 = DVec4::new(1.0, 0.5, 0.25, 0.0);

pub(super) fn wavy(cells: u32, amount: f32) -> Lattice {
    let mut lattice = Lattice::zero(EXTENT, cells);
    for (point, index) in lattice.points.iter_mut().zip(0..) {
        *point = amount * Vec2::new((1.3 * index as f32).sin(), (2.1 * index as f32).cos());
    }
    lattice
}

/// v at a pixel's centre, in pixels, from the textbook B-spline.
pub(super) fn v(lattice: &Lattice, pixel: IVec2) -> DVec2 {
    let basis = |t: f64| ((2.0 - t).max(0.0).powi(3) - 4.0 * (1.0 - t).max(0.0).powi(3)) / 6.0;
    let place = (pixel.as_dvec2() + 0.5) / SIZE.as_dvec2() * lattice.cells.as_dvec2() + 1.0;
    let first = (place.as_ivec2() - 1).clamp(IVec2::ZERO, lattice.cells.as_ivec2() - 1);
    let term = |node: IVec2| {
        let point = lattice.points[node.y as usize * lattice.columns() + node.x as usize];
        point.as_dvec2() * (place - node.as_dvec2()).abs().map(basis).element_product()
    };
    Plain::cells(IVec2::splat(4)).map(|offset| term(first + offset)).sum::<DVec2>() * SIDE
}

/// One minus equations 6 to 8, on values from 0 to 255.
fn dissimilarity([from, to]: &[Plain; 2], lattice: &Lattice, stride: u32) -> f64 {
    let warp = |picture: &Plain, sign: f64| {
        Plain::new(SIZE, |p| 255.0 * picture.bilinear(p.as_dvec2() + 0.5 + sign * v(lattice, p)))
    };
    let (a, b) = (warp(from, -1.0), warp(to, 1.0));
    let similarity = |p: IVec2| {
        let window: Vec<IVec2> =
            Plain::cells(IVec2::splat(5)).map(|offset| p + offset - 2).filter(|q| a.holds(*q)).collect();
        let mean =
            |value: &dyn Fn(IVec2) -> DVec4| window.iter().map(|q| value(*q)).sum::<DVec4>() / window.len() as f64;
        let (mean_a, mean_b) = (mean(&|q| a.at(q)), mean(&|q| b.at(q)));
        let sigma_a = mean(&|q| (a.at(q) - mean_a) * (a.at(q) - mean_a)).map(f64::sqrt);
        let sigma_b = mean(&|q| (b.at(q) - mean_b) * (b.at(q) - mean_b)).map(f64::sqrt);
        let covariance = mean(&|q| (a.at(q) - mean_a) * (b.at(q) - mean_b));
        let contrast = (2.0 * sigma_a * sigma_b + 58.5) / (sigma_a * sigma_a + sigma_b * sigma_b + 58.5);
        contrast * (covariance.abs() + 29.25) / (sigma_a * sigma_b + 29.25)
    };
    let centers: Vec<IVec2> = Plain::cells(SIZE).filter(|p| p.y % stride as i32 == 0).collect();
    centers.iter().map(|p| WEIGHTS.dot(1.0 - similarity(*p))).sum::<f64>() / centers.len() as f64
}

pub(super) fn pictures(stride: u32) -> ([Plain; 2], Level, Comparison) {
    let pictures = [0.0, 0.4].map(|phase| Plain::waves(SIZE, 34.0, phase));
    let level = Level { images: pictures.each_ref().map(Plain::upload), extent: EXTENT, masked: false };
    let signs = [Vec3::ONE, Vec3::NEG_ONE];
    (
        pictures,
        level,
        Comparison {
            weights: WEIGHTS.as_vec4().truncate(),
            stride,
            counts_outside: true,
            stabilizer: Vec3::splat(C2),
            signs,
            gains: [Vec3::ONE; 2],
        },
    )
}

checks! {
fn the_similarity_kernels_give_the_papers_energy_for_each_of_a_batch() {
    for (cells, stride) in [(4, 1), (32, 1), (4, 2)] {
        let (pictures, level, comparison) = pictures(stride);
        let lattices = [wavy(cells, 0.0), wavy(cells, 0.1 / cells as f32), wavy(cells, 0.01).shifted(Vec2::splat(0.1))];
        let mut matcher = Matcher::new(gpu(), &level, comparison, lattices[0].cells, 2).unwrap();
        matcher.locates_energy = cells == 4;
        for (lattice, matched) in lattices.iter().zip(matcher.measure(&lattices.each_ref(), false).unwrap()) {
            let expected = dissimilarity(&pictures, lattice, stride);
            assert!(
                expected > 0.05 && (matched.energy - expected).abs() < 3e-4,
                "{} is not {expected}",
                matched.energy
            );
            assert!(cells != 4 || (f64::from(matched.cell_energies.iter().sum::<f32>()) - expected).abs() < 3e-4);
        }
    }
}

fn the_gradient_kernel_agrees_with_finite_differences() {
    for stride in [1, 2] {
        let (pictures, level, comparison) = pictures(stride);
        let lattice = wavy(4, 0.04);
        let matcher = Matcher::new(gpu(), &level, comparison, lattice.cells, 2).unwrap();
        let gradient = &matcher.measure(&[&wavy(4, 0.0), &lattice], true).unwrap()[1].model.gradient;
        let (mut error, mut size) = (0.0, 0.0);
        for (index, axis) in (0..gradient.len()).step_by(3).flat_map(|index| [(index, 0), (index, 1)]) {
            let nudged = |amount: f32| {
                let mut lattice = lattice.clone();
                lattice.points[index][axis] += amount;
                dissimilarity(&pictures, &lattice, stride)
            };
            let expected = (nudged(2e-3) - nudged(-2e-3)) / 4e-3;
            error += (f64::from(gradient[index][axis]) - expected).powi(2);
            size += expected * expected;
        }
        assert!((error / size).sqrt() < 0.04, "the relative error is {}", (error / size).sqrt());
    }
}
}
