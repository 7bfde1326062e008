//! Distances, overhangs and limbs against shapes whose answers are known.

use glam::{IVec2, UVec2, Vec2, Vec4};

use super::distances;
use super::limbs::{Limb, Passage, limbs};
use super::overhang::Overhang;
use super::pieces::pieces;
use crate::picture::{Canvas, Raster, upload_texels};
use crate::reference::gpu;
use crate::solve::VectorGrid;

const CELLS: UVec2 = UVec2::new(100, 80);

fn map(value: impl Fn(Vec2) -> f32) -> Raster {
    Raster::from_fn(CELLS, |cell| value(cell.as_vec2() + 0.5))
}

#[test]
fn distances_are_right_to_a_fraction_of_a_cell_and_the_frames_edge_is_no_outline() {
    let truths = [map(|place| 25.0 - place.distance(Vec2::new(40.3, 35.6))), map(|place| place.y - 50.2)];
    let [disc, ground] = truths.each_ref().map(|truth| {
        let texels: Vec<Vec4> =
            truth.values.iter().map(|depth| Vec4::splat((depth / 2.0 + 0.5).clamp(0.0, 1.0))).collect();
        upload_texels(gpu(), CELLS, &texels).unwrap()
    });
    let found = distances::of_mattes(gpu(), [&disc, &ground], 0.5, Canvas::square_pixels(CELLS)).unwrap();
    for (found, truth) in distances::read(gpu().record(), &found, CELLS).unwrap().iter().zip(&truths) {
        let worst =
            found.values.iter().zip(&truth.values).map(|(own, truth)| (100.0 * own - truth).abs()).fold(0.0, f32::max);
        assert!(worst < 0.3, "{worst}");
    }
}

#[test]
fn a_lone_limb_gets_shorter_at_its_own_width_and_leaves_no_scrap_where_its_tip_meets_another() {
    let body = |place: Vec2| 18.0 - place.distance(Vec2::new(22.0, 40.0));
    let limb = |place: Vec2| 4.0 - place.distance(Vec2::new(place.x.clamp(22.0, 90.0), 40.0));
    let own = map(|place| body(place).max(limb(place)) / 100.0);
    let other = map(|place| body(place).max(4.0 - place.distance(Vec2::new(88.0, 40.0))) / 100.0);
    let Overhang { length, slack } = Overhang::new(&own, &other, 0.01);
    let halfway = Raster::from_fn(CELLS, |cell| own.of(cell) - (0.5 * length.of(cell) - slack.of(cell)).max(0.0));
    let width = |x: i32| (0..80).filter(|y| halfway.of(IVec2::new(x, *y)) > 0.0).count();
    assert_eq!([50, 60, 72, 88].map(width), [8, 8, 0, 0]);
    assert_eq!(pieces(&halfway, |index| halfway.values[index] > 0.0).len(), 1);
}

/// A trunk on upright legs, each with its middle, half its width and its lower end.
fn standing(legs: &[[f32; 3]]) -> Raster {
    let trunk = |place: Vec2| 14.0 - place.distance(Vec2::new(place.x.clamp(20.0, 80.0), 18.0));
    let leg = |place: Vec2, [x, half, end]: [f32; 3]| half - place.distance(Vec2::new(x, place.y.clamp(18.0, end)));
    map(|place| legs.iter().map(|own| leg(place, *own)).fold(trunk(place), f32::max) / 100.0)
}

#[test]
fn two_legs_that_part_have_a_gap_and_no_web_between_them() {
    let (own, other) = (standing(&[[50.0, 15.0, 62.0]]), standing(&[[38.0, 3.0, 70.0], [62.0, 3.0, 70.0]]));
    let Overhang { length, slack } = Overhang::new(&own, &other, 0.01);
    let gap = |gone: f32| {
        let is_open = |cell: &IVec2| own.of(*cell) - (gone * length.of(*cell) - slack.of(*cell)).max(0.0) < 0.0;
        (41..59).map(|x| IVec2::new(x, 52)).filter(is_open).count()
    };
    let gaps = [0.0, 0.5, 1.0].map(gap);
    assert!(gaps[0] == 0 && (6..=10).contains(&gaps[1]) && gaps[2] >= 16, "{gaps:?}");
}

#[test]
fn a_lone_leg_ends_behind_one_that_stands_far_off_or_is_shorter() {
    let passages = Passage::of_both(&VectorGrid::at_rest(Vec2::new(1.0, 0.8)));
    let showing = |lone: [f32; 3], hiding: [f32; 3]| {
        let depths = [standing(&[lone, hiding]), standing(&[hiding])];
        let [Limb { swing, cells, .. }] = &limbs(&depths, &passages, Vec2::ZERO, 0.01)[..] else { panic!("not one") };
        let ends = cells.iter().map(|own| swing.turned((depths[0].cell(*own).as_vec2() + 0.5) / 100.0, 1.0)[1]);
        ends.filter(|end| depths[1].at(*end / Vec2::new(1.0, 0.8)) < -0.01).count() as f32 / cells.len() as f32
    };
    let shares = [showing([44.0, 2.5, 70.0], [58.0, 4.0, 70.0]), showing([50.0, 2.5, 76.0], [59.0, 4.0, 58.0])];
    assert!(shares.iter().all(|own| *own < 0.03), "{shares:?}");
}

#[test]
fn two_lone_legs_whose_feet_touch_are_parted_where_they_touch() {
    let half_width = |x: f32| (0.8 + 0.4 * (x - 44.5).abs()).min(2.0);
    let feet = map(|place| (half_width(place.x) - place.distance(Vec2::new(place.x.clamp(25.0, 75.0), 62.0))) / 100.0);
    let (hiding, lone) = ([[15.0, 4.0, 72.0], [85.0, 4.0, 72.0]], [[25.0, 2.0, 62.0], [75.0, 2.0, 62.0]]);
    let legs = standing(&[hiding, lone].concat());
    let depths = [Raster::from_fn(CELLS, |cell| legs.of(cell).max(feet.of(cell))), standing(&hiding)];
    let passages = Passage::of_both(&VectorGrid::at_rest(Vec2::new(1.0, 0.8)));
    let rightmost = |limb: &Limb| limb.cells.iter().map(|own| depths[0].cell(*own).x).max().unwrap();
    let ends: Vec<i32> = limbs(&depths, &passages, Vec2::ZERO, 0.01).iter().map(rightmost).collect();
    assert!(ends.len() == 2 && ends.iter().any(|own| (43..=45).contains(own)), "{ends:?}");
}

#[test]
fn a_leg_swings_and_the_same_shape_does_not_if_it_stands_up_as_a_horn() {
    let hanging = [standing(&[[46.0, 2.5, 70.0], [58.0, 4.0, 70.0]]), standing(&[[58.0, 4.0, 70.0]])];
    let raised = hanging.each_ref().map(|own| Raster::from_fn(CELLS, |cell| own.of(cell.with_y(79 - cell.y))));
    let passages = Passage::of_both(&VectorGrid::at_rest(Vec2::new(1.0, 0.8)));
    assert_eq!([hanging, raised].map(|depths| limbs(&depths, &passages, Vec2::ZERO, 0.01).len()), [1, 0]);
}

#[test]
fn ragged_outlines_give_limbs_that_all_have_cells() {
    let passages = Passage::of_both(&VectorGrid::at_rest(Vec2::new(1.0, 0.8)));
    let ragged = |seed: f32| {
        let wave = |place: Vec2, turn: f32| (0.25 * place.dot(Vec2::from_angle(seed * turn)) + seed).sin();
        map(|place| 0.02 * (wave(place, 1.0) + wave(place, 2.3) + wave(place, 3.9) + 0.3))
    };
    let pairs = (1..40).map(|seed| [ragged(seed as f32), ragged(seed as f32 + 0.37)]);
    let all: Vec<Limb> = pairs.flat_map(|depths| limbs(&depths, &passages, Vec2::ZERO, 0.01)).collect();
    assert!(
        !all.is_empty()
            && all.iter().all(|own| !own.cells.is_empty() && own.sweep.iter().all(|place| place.is_finite()))
    );
}
