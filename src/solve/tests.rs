//! The other terms of equation 2, against plain versions written from the paper.

use glam::{DVec2, IVec2, Vec2};

use super::checks::{EXTENT, SIDE, SIZE, pictures, v, wavy};
use super::lattice::{Lattice, Problem, Smoothness, StretchLimit};
use super::{HalfwayField, VectorGrid, anchors};
use crate::guide::GuidePair;
use crate::picture::DomainPoint;
use crate::reference::{Plain, gpu};

const NO_LIMIT: StretchLimit = StretchLimit { sides: &[], soft: 0.0, hard: 0.0, stiffness: 0.0 };
const SLACK: Smoothness = Smoothness { bending: 0.0, shear: 0.0, tension: 0.0 };

#[test]
fn bending_is_the_thin_plate_energy_and_refining_changes_nothing() {
    let lattice = wavy(4, 0.03);
    let bending = |lattice: &Lattice| {
        Problem::new(lattice, Smoothness { bending: 1.0, ..SLACK }, Vec::new(), NO_LIMIT).energy(lattice)
    };
    let at = |p: IVec2, x: i32, y: i32| v(&lattice, p + IVec2::new(x, y));
    let thin_plate = |p: IVec2| {
        let mixed = (at(p, 1, 1) - at(p, 1, -1) - at(p, -1, 1) + at(p, -1, -1)) / 4.0;
        let [xx, yy] = [(1, 0), (0, 1)].map(|(x, y)| at(p, x, y) - 2.0 * at(p, 0, 0) + at(p, -x, -y));
        xx.length_squared() + 2.0 * mixed.length_squared() + yy.length_squared()
    };
    let expected: f64 = Plain::cells(SIZE).map(thin_plate).sum();
    assert!((bending(&lattice) / expected - 1.0).abs() < 0.03, "{} is not {expected}", bending(&lattice));
    let refined = lattice.clone().refined_to(16);
    assert!((bending(&refined) / bending(&lattice) - 1.0).abs() < 1e-4);
    assert!(Plain::cells(SIZE).all(|p| v(&refined, p).distance(v(&lattice, p)) < 1e-4));
}

#[test]
fn a_guide_is_the_soft_constraint_of_equation_12() {
    let (lattice, ends) = (wavy(4, 0.03), [DVec2::new(20.3, 30.1), DVec2::new(26.2, 27.7)]);
    let guide = GuidePair::from_fn(|side| DomainPoint(((ends[side as usize] + 0.5) / SIDE).as_vec2()));
    let anchors = anchors::on_pixels(&anchors::of_guides(&[guide], EXTENT, 100.0, f32::MAX), &pictures(1).1);
    let (middle, wanted) = (ends[0].midpoint(ends[1]), (ends[1] - ends[0]) / 2.0);
    let term = |p: IVec2| {
        (1.0 - (p.as_dvec2() - middle).abs()).max(DVec2::ZERO).element_product()
            * v(&lattice, p).distance_squared(wanted)
    };
    let expected = 100.0 * Plain::cells(SIZE).map(term).sum::<f64>() / f64::from(SIZE.element_product());
    assert!((Problem::new(&lattice, SLACK, anchors, NO_LIMIT).energy(&lattice) / expected - 1.0).abs() < 1e-3);
}

#[test]
fn steps_reach_the_minimum_of_a_quadratic_energy() {
    let wanted = |place: Vec2| Vec2::new(0.05, -0.02) + Vec2::new(0.1, 0.2).rotate(place);
    let anchor =
        |place: Vec2| super::lattice::Anchor { place, target: wanted(place), weight: 100.0, patience: f32::MAX };
    let anchors = vec![anchor(Vec2::new(0.2, 0.3)), anchor(Vec2::new(0.8, 0.5))];
    let start = wavy(32, 0.005);
    let found = Problem::new(&start, Smoothness { bending: 0.003, shear: 0.1, tension: 0.0 }, anchors, NO_LIMIT)
        .minimize(start, 6);
    assert!(
        [Vec2::ZERO, EXTENT, Vec2::new(0.5, 0.1)]
            .into_iter()
            .all(|place| found.at(place).distance(wanted(place)) < 2e-4)
    );
}

#[test]
fn a_field_never_holds_a_folded_cell_whatever_it_is_given() {
    let folded = VectorGrid::from_fn(glam::UVec2::splat(33), Vec2::ONE, |place| Vec2::X * 0.1 * (20.0 * place.x).sin());
    let field = HalfwayField::new(gpu(), folded).unwrap();
    let steepest = field.grid.corner_jacobians().flatten().map(|jacobian| jacobian.x_axis.x.abs()).fold(0.0, f32::max);
    assert!((0.5..1.0).contains(&steepest), "{steepest}");
}
