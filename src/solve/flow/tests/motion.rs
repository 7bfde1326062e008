//! The motion between consecutive frames.

use glam::{DAffine2, DVec2, DVec4, IVec2, UVec2, Vec2};

use crate::picture::{Canvas, Encoding, Plate};
use crate::progress::Progress;
use crate::reference::{Plain, gpu};
use crate::solve::{VectorGrid, motion, reduced_for_motion, unfold};

const SIDE: i32 = 512;
const CENTER: DVec2 = DVec2::splat(256.0);

/// Waves from 6 to 250 pixels long, about zero.
fn detail(seed: u64) -> impl Fn(DVec2) -> f64 {
    let mut random = fastrand::Rng::with_seed(seed);
    let wave = |index: i32| DVec2::from_angle(7.0 * random.f64()) / 1.28_f64.powi(index);
    let waves: Vec<DVec2> = (0..16).map(wave).collect();
    move |place| waves.iter().map(|wave| 0.025 * f64::from((wave.dot(place + 99.0) as f32).sin())).sum()
}

/// With grain of ±5/255.
fn frame(size: IVec2, seed: u64, brightness: impl Fn(DVec2) -> f64) -> Plate {
    let mut random = fastrand::Rng::with_seed(seed);
    let color = |pixel: IVec2| {
        let grain = DVec4::from([(); 4].map(|()| (random.f64() - 0.5) * 10.0 / 255.0));
        (0.5 + brightness(pixel.as_dvec2() + 0.5) + grain).with_w(1.0)
    };
    Plate { image: Plain::new(size, color).upload(), encoding: Encoding::Display }
}

fn between(plates: [&Plate; 2]) -> VectorGrid {
    let canvas = Canvas::square_pixels(plates[0].image.size());
    let frames = plates.map(|plate| reduced_for_motion(gpu(), plate, None, canvas).unwrap());
    let grid = motion(gpu(), frames.each_ref(), canvas, Progress::none()).unwrap();
    assert!(grid.nodes.max_element() <= 257 && (grid.nodes - 1) % 8 == UVec2::ZERO);
    assert!(grid.corner_jacobians().flatten().all(|corner| unfold::keeps_area(corner, 0.004)));
    grid
}

/// Where a place of the first frame is in the second, in pixels.
fn carried(grid: &VectorGrid, place: DVec2) -> DVec2 {
    let v = |place: DVec2| grid.at(place.as_vec2() / SIDE as f32).as_dvec2() * f64::from(SIDE);
    place + 2.0 * v((0..20).fold(place, |p, _| place + v(p)))
}

fn camera(scale: f64, degrees: f64, pan: DVec2) -> DAffine2 {
    DAffine2::from_scale_angle_translation(DVec2::splat(scale), degrees.to_radians(), CENTER + pan)
        * DAffine2::from_translation(-CENTER)
}

fn places(first: f64, last: f64) -> impl Iterator<Item = DVec2> {
    Plain::cells(IVec2::splat(9)).map(move |step| first + step.as_dvec2() * (last - first) / 8.0)
}

#[test]
fn points_chained_through_grainy_frames_do_not_drift_even_in_a_flat_area() {
    let detail = detail(1);
    let scene = |place: DVec2| detail(place) * ((place.distance(CENTER) - 60.0) / 20.0).clamp(0.05, 1.0);
    let step = camera(1.002, 0.12, DVec2::new(0.7, -0.4));
    let (mut truth, mut previous) = (DAffine2::IDENTITY, frame(IVec2::splat(SIDE), 0, scene));
    let mut points: Vec<DVec2> = places(80.0, 432.0).collect();
    for index in 1..=24 {
        truth = step * truth;
        let back = truth.inverse();
        let next = frame(IVec2::splat(SIDE), index, |place| scene(back.transform_point2(place)));
        let grid = between([&previous, &next]);
        for point in &mut points {
            let miss = carried(&grid, *point).distance(step.transform_point2(*point));
            assert!(miss < 0.15, "{miss} px at {point} in frame {index}");
            *point = carried(&grid, *point);
        }
        previous = next;
    }
    let drifts = places(80.0, 432.0).zip(points).map(|(start, end)| end.distance(truth.transform_point2(start)));
    let drift = drifts.fold(0.0, f64::max);
    assert!(drift < 0.5, "{drift} px");
}

#[test]
fn a_fast_camera_is_followed_also_where_the_scene_leaves_the_frame() {
    let (scene, moved) = (detail(2), camera(1.02, 1.5, DVec2::new(36.0, -20.0)));
    let first = frame(IVec2::splat(SIDE), 0, &scene);
    let second = frame(IVec2::splat(SIDE), 1, |place| scene(moved.inverse().transform_point2(place)));
    let grid = between([&first, &second]);
    for p in places(0.0, 512.0) {
        let v = grid.at(p.as_vec2() / 512.0).as_dvec2() * 512.0;
        let miss = moved.transform_point2(p - v).distance(p + v);
        assert!(miss < 0.5, "{miss} px at {p}");
    }
}

#[test]
fn an_object_is_followed_apart_from_its_background() {
    let (background, object) = (detail(3), detail(4));
    let (pan, travel) = (DVec2::new(-3.0, 1.0), DVec2::new(32.0, 22.0));
    let [first, second] = [0.0, 1.0].map(|time: f64| {
        frame(IVec2::splat(SIDE), time as u64, |place| {
            let on_object = place - time * travel;
            if on_object.distance(CENTER) < 80.0 { 0.1 + object(on_object) } else { background(place - time * pan) }
        })
    });
    let grid = between([&first, &second]);
    let behind = places(30.0, 482.0).filter(|place| place.distance(CENTER) > 160.0).map(|place| (place, pan));
    for (place, way) in places(216.0, 296.0).map(|place| (place, travel)).chain(behind) {
        let miss = carried(&grid, place).distance(place + way);
        assert!(miss < 0.5, "{miss} px at {place}");
    }
}

#[test]
fn identical_frames_of_any_size_give_exactly_zero() {
    for size in [(1, 1), (2, 700), (37, 23), (600, 338)] {
        let plate = frame(size.into(), 0, detail(5));
        assert!(between([&plate, &plate]).values.iter().all(|v| *v == Vec2::ZERO), "{size:?}");
    }
}
