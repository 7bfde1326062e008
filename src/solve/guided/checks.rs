//! The guide-only warps' kernels against plain versions.

use glam::{DVec2, Vec2};
use spade::FloatTriangulation;

use super::lines::{self, Weighting};
use super::mesh::{self, point, triangulate};
use super::mffd::{LatticeMover, deformations, deformed};
use super::nodes::Nodes;
use super::radial::{self, Interpolant, centers};
use super::targets::GuideTarget;
use crate::guide::Guide;
use crate::picture::DomainPoint;
use crate::progress::Progress;
use crate::reference::gpu;
use crate::settings::Pin;
use crate::solve::lattice::Lattice;

const EXTENT: Vec2 = Vec2::new(1.0, 0.75);

/// Targets all over a frame of `extent`, on a gentle wave.
pub(super) fn scattered(count: usize, extent: Vec2) -> Vec<GuideTarget> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    let target = |place: Vec2| GuideTarget { place, v: 0.02 * Vec2::new((7.0 * place.y).sin(), (5.0 * place.x).cos()) };
    (0..count).map(|_| target(Vec2::new(random.f32(), random.f32()) * extent)).collect()
}

pub(super) fn interpolated(Interpolant { terms, affine }: &Interpolant, width: Option<f64>, place: Vec2) -> Vec2 {
    let term = |[center, coefficient]: &[Vec2; 2]| {
        let r = center.as_dvec2().distance(place.as_dvec2()).max(1e-30);
        coefficient.as_dvec2() * width.map_or(r * r * r.ln(), |width| (-r * r / (2.0 * width * width)).exp())
    };
    affine[0] + affine[1] * place.x + affine[2] * place.y + terms.iter().map(term).sum::<DVec2>().as_vec2()
}

fn pair(from: [f32; 4], to: [f32; 4]) -> [Guide; 2] {
    [0, 2].map(|at| Guide {
        from: DomainPoint(Vec2::from_slice(&from[at..])),
        to: DomainPoint(Vec2::from_slice(&to[at..])),
    })
}

/// Where Beier and Neely's equations 1 to 3 take a place of the first picture.
fn transformed([start, end]: &[Guide; 2], x: DVec2) -> DVec2 {
    let [p, q, p_to, q_to] = [start.from, end.from, start.to, end.to].map(|point| point.0.as_dvec2());
    let u = (x - p).dot(q - p) / (q - p).length_squared();
    let v = (x - p).dot((q - p).perp()) / (q - p).length();
    p_to + u * (q_to - p_to) + v * (q_to - p_to).perp() / (q_to - p_to).length()
}

/// Equation 1.
pub(super) fn moved_by(lattice: &Lattice, place: DVec2) -> DVec2 {
    let basis = |t: f64| {
        [
            (1.0 - t).powi(3),
            3.0 * t.powi(3) - 6.0 * t * t + 4.0,
            -3.0 * t.powi(3) + 3.0 * t * t + 3.0 * t + 1.0,
            t.powi(3),
        ]
    };
    let on_lattice = (place / lattice.spacing().as_dvec2()).clamp(DVec2::ZERO, lattice.cells.as_dvec2() - 1e-9);
    let (cell, x, y) = (on_lattice.as_usizevec2(), basis(on_lattice.x.fract()), basis(on_lattice.y.fract()));
    let point = |k: usize, l: usize| lattice.points[(cell.y + l) * lattice.columns() + cell.x + k].as_dvec2();
    place + (0..16).map(|i| x[i % 4] * y[i / 4] / 36.0 * point(i % 4, i / 4)).sum::<DVec2>()
}

pub(super) fn composed(steps: &[[Lattice; 2]], side: usize, place: DVec2) -> DVec2 {
    steps.iter().fold(place, |place, step| moved_by(&step[side], place))
}

checks! {
        fn a_radial_warp_sums_functions_that_pass_through_the_targets() {
        let (nodes, targets) = (Nodes::across(256, Vec2::new(1.0, 0.6)), scattered(30, Vec2::new(1.0, 0.6)));
        for width in [None, Some(0.1)] {
            let interpolant = Interpolant::through(&centers(&targets, 1.0 / 256.0), width);
            assert!(targets.iter().all(|target| interpolated(&interpolant, width, target.place).distance(target.v) < 1e-4));
            let grid = radial::tabulate(gpu(), nodes, &targets, width, Progress::none()).unwrap();
            let expected = nodes.grid(|place| interpolated(&interpolant, width, place));
            let worst =
                grid.values.iter().zip(expected.values).map(|(own, plain)| own.distance(plain)).fold(0.0, f32::max);
            assert!(worst < 5e-6, "{worst} with a width of {width:?}");
        }
    }

        fn a_single_pair_gives_beier_and_neelys_transform() {
        let line = pair([0.3, 0.2, 0.6, 0.3], [0.4, 0.1, 0.55, 0.6]);
        let weighting = Weighting { a: 0.002, b: 2.0, p: 0.5 };
        let grid =
            lines::tabulate(gpu(), Nodes::across(32, EXTENT), &[line], &[], Pin::Free, weighting, Progress::none()).unwrap();
        for (index, v) in grid.values.iter().enumerate() {
            let [from, to] = [grid.place(index) - v, grid.place(index) + v].map(Vec2::as_dvec2);
            assert!(transformed(&line, from).distance(to) < 1e-5, "at {from}");
        }
    }

        fn pairs_are_weighted_by_length_and_distance_as_a_b_and_p_say() {
        let pairs = [
            pair([0.1, 0.1, 0.8, 0.2], [0.15, 0.1, 0.8, 0.1]),
            pair([0.3, 0.5, 0.35, 0.6], [0.3, 0.45, 0.4, 0.6]),
            pair([0.9, 0.7, 0.7, 0.4], [0.85, 0.7, 0.7, 0.45]),
        ];
        let plain = |place: DVec2, Weighting { a, b, p }: Weighting| {
            let weighted = |pair: &[Guide; 2]| {
                // The pair's own v, by iterating on the equations as they stand.
                let v = (0..40).fold(DVec2::ZERO, |v, _| (transformed(pair, place - v) - place + v) / 2.0);
                let [start, end] = pair.map(|guide| guide.from.0.midpoint(guide.to.0).as_dvec2());
                let u = ((place - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0);
                v.extend(1.0) * (start.distance(end).powf(p) / (a + place.distance(start.lerp(end, u)))).powf(b)
            };
            let sum: glam::DVec3 = pairs.iter().map(weighted).sum();
            (sum.truncate() / sum.z).as_vec2()
        };
        for (a, b, p) in [(0.002, 2.0, 0.5), (0.3, 1.0, 0.0), (1e-5, 8.0, 2.0), (1.0, 0.0, 1.0)] {
            let weighting = Weighting { a, b, p };
            let grid = lines::tabulate(gpu(), Nodes::across(32, EXTENT), &pairs, &[], Pin::Free, weighting, Progress::none())
                .unwrap();
            for (index, v) in grid.values.iter().enumerate() {
                assert!(plain(grid.place(index).as_dvec2(), weighting).distance(*v) < 1e-5, "a {a}, b {b}, p {p}");
            }
        }
    }

        fn a_mesh_interpolates_within_each_nodes_own_triangle() {
        let nodes = Nodes::across(128, Vec2::new(1.0, 0.6));
        let on_nodes = Nodes::across(16, nodes.extent).grid(|place| place).values;
        let on_nodes = on_nodes.iter().map(|place| GuideTarget { place: *place, v: 0.01 * (40.0 * place).map(f32::sin) });
        for targets in [scattered(5, nodes.extent), scattered(3000, nodes.extent), on_nodes.collect()] {
            let mesh = triangulate(&targets, nodes.extent).unwrap();
            let grid = mesh::tabulate(gpu(), nodes, &targets, Progress::none()).unwrap();
            for (index, v) in grid.values.iter().enumerate() {
                let plain = |axis: usize| {
                    mesh.barycentric()
                        .interpolate(|corner| corner.data().v[axis].into(), point(grid.place(index)))
                        .unwrap()
                };
                assert!(v.as_dvec2().distance([0, 1].map(plain).into()) < 1e-6, "at {}", grid.place(index));
            }
        }
    }

        fn a_free_form_warp_joins_the_same_places_as_the_composed_deformations() {
        let nodes = Nodes::across(128, Vec2::new(1.0, 0.75));
        let (corner, start) = (Vec2::splat(-0.1), nodes.grid(|place| 0.03 * place.perp()));
        let sides = [-1.0, 0.6].map(|side: f32| {
            let mover = |t: &GuideTarget| LatticeMover { place: t.place - corner, goal: t.place - corner + side * t.v };
            scattered(12, nodes.extent).iter().map(mover).collect()
        });
        let steps = deformations(sides, nodes.extent + 0.2, &[0.5, 0.25, 0.125], 0.0, Progress::none()).unwrap();
        let grid = deformed(gpu(), &start, corner, &steps, Progress::none()).unwrap();
        for GuideTarget { place, .. } in scattered(300, nodes.extent - 0.1) {
            let (place, v) = (place + 0.05, start.at(place + 0.05));
            let [from, to] = [(0, place - v), (1, place + v)]
                .map(|(side, end)| composed(&steps, side, (end - corner).as_dvec2()).as_vec2() + corner);
            let miss = grid.at(from.midpoint(to)).distance((to - from) / 2.0);
            assert!(miss < 5e-5, "{miss} at {place}");
        }
    }
}
