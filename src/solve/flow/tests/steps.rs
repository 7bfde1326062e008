//! The work between levels.

use glam::{UVec2, Vec2, Vec3, Vec4};

use crate::progress::Progress;
use crate::solve::flow::easing;
use crate::solve::flow::overall::{self, ExposureChange};
use crate::solve::{VectorGrid, unfold};

fn is_object(place: Vec2) -> bool {
    place.distance(Vec2::splat(0.5)) < 0.2
}

fn sliding_object(background: impl Fn(Vec2) -> Vec2) -> VectorGrid {
    let value = |place: Vec2| background(place) + Vec2::new(0.05, 0.02) * f32::from(is_object(place));
    VectorGrid::from_fn(UVec2::new(97, 89), Vec2::ONE, value)
}

#[test]
fn a_step_is_eased_on_the_side_that_gives_and_only_near_it() {
    let given = sliding_object(|_| Vec2::ZERO);
    let is_sound =
        |grid: &VectorGrid| grid.corner_jacobians().flatten().all(|corner| unfold::keeps_area(corner, 0.005));
    let nodes = || 0..given.values.len();
    let give: Vec<f32> = nodes().map(|node| f32::from(!is_object(given.place(node)))).collect();
    let mut eased = given.clone();
    easing::ease(&mut eased, &give, Progress::none()).unwrap();
    assert!(!is_sound(&given) && is_sound(&eased));
    let mut moved = nodes().filter(|node| eased.values[*node] != given.values[*node]);
    assert!(moved.all(|node| (0.2..0.35).contains(&given.place(node).distance(Vec2::splat(0.5)))));
}

#[test]
fn the_trend_is_the_cameras_turn_and_zoom_whatever_slides_in_front() {
    let camera = Vec2::new(0.02, -0.03);
    let grid = sliding_object(|place| camera.rotate(place));
    assert!(overall::trend(&grid, &vec![1.0; grid.values.len()]).distance(camera) < 1e-5);
}

#[test]
fn the_exposure_is_found_though_a_fifth_of_the_frame_does_not_match() {
    let (slope, offset) = (Vec3::new(0.1, -0.05, 0.0), Vec3::new(0.02, 0.0, -0.01));
    let means: Vec<Vec4> = (0..1000).map(|index| Vec4::splat(index as f32 / 1000.0 - 0.5)).collect();
    let difference = |(index, mean): (usize, &Vec4)| {
        (slope * mean.truncate() + offset + if index % 5 == 0 { 0.3 } else { 0.0 }).extend(1.0)
    };
    let found =
        ExposureChange::default().refitted(&means, &means.iter().enumerate().map(difference).collect::<Vec<_>>());
    assert!(found.slope.abs_diff_eq(slope, 2e-3) && found.offset.abs_diff_eq(offset, 2e-3), "{found:?}");
}
