//! One picture, deformed by its guides.

use glam::{DAffine2, DVec2};

use super::measure::{Map, Scene, difference_where};

const WIDTH: usize = 256;

fn scene(pairs: &[[f64; 4]]) -> Scene {
    let pairs = pairs.iter().map(|pair| [DVec2::from_slice(pair), DVec2::from_slice(&pair[2..])]).collect();
    Scene { pairs, ..Scene::unrelated(WIDTH, 192, 1) }
}

fn map(scene: &Scene, controls: &str) -> Map {
    scene.map("from", &format!("warp=local alpha=1 {controls}"))
}

fn worst_miss(scene: &Scene, alpha: f64) -> f64 {
    let map = map(scene, &format!("alpha={alpha}"));
    assert_eq!(map.folded_pixels(), 0, "at {alpha}");
    scene.pairs.iter().map(|[from, to]| map.find(*from).distance(from.lerp(*to, alpha))).fold(0.0, f64::max)
}

/// The largest difference from the picture, over the pixels that `count`.
fn change_where(scene: &Scene, controls: &str, count: impl Fn(DVec2) -> bool) -> f32 {
    difference_where([&scene.render(&format!("warp=local alpha=1 {controls}")), &scene.from], count)
}

#[test]
fn each_place_goes_its_share_of_the_way_and_past_both_ends() {
    let scene = scene(&[[100., 90., 118., 84.], [140., 110., 140., 110.], [60., 50., 55., 58.]]);
    for alpha in [-2.0, -0.5, 0.4, 1.0, 3.0] {
        let miss = worst_miss(&scene, alpha);
        assert!(miss < 0.1, "{miss} px at {alpha}");
    }
    let carried = scene.carry("warp=local", &[scene.pairs[0][0]]);
    assert!(carried[0].distance(scene.pairs[0][1]) < 0.1);
}

#[test]
fn the_picture_goes_with_its_guide_and_the_second_takes_no_part() {
    let scene = scene(&[[100., 90., 112., 85.]]);
    let frame = scene.render("warp=local alpha=1");
    assert!(frame.at(112, 85).abs_diff_eq(scene.from.at(100, 90), 0.005));
    assert!(frame == Scene { to: scene.from.clone(), ..scene }.render("warp=local alpha=1"));
}

#[test]
fn pixels_out_of_reach_are_untouched_with_every_filter() {
    let (scene, start) = (scene(&[[100., 90., 108., 90.]]), DVec2::new(100.0, 90.0));
    for (controls, reach) in [("", 52.0), ("filter=lanczos alpha=-1", 52.0), ("reach=0.1", 26.0)] {
        assert_eq!(change_where(&scene, controls, |place| place.distance(start) > reach + 10.0), 0.0, "{controls}");
        assert!(change_where(&scene, controls, |place| place.distance(start) < reach / 2.0) > 0.01, "{controls}");
    }
    assert_eq!(change_where(&scene, "alpha=0", |_| true), 0.0);
    assert_eq!(change_where(&Scene { pairs: vec![[start; 2]], ..scene }, "", |_| true), 0.0);
}

#[test]
fn guides_that_lie_close_together_are_met() {
    let passing = [[110., 90., 130., 90.], [130., 98., 110., 98.]];
    let beside_a_pin = [[120., 90., 120., 90.], [124., 90., 124., 100.]];
    let parting = [[120., 90., 114., 90.], [124., 90., 130., 90.]];
    for close in [passing, beside_a_pin, parting] {
        let miss = worst_miss(&scene(&close), 1.0);
        assert!(miss < 0.3, "{close:?} is missed by {miss} px");
    }
}

#[test]
fn nothing_folds_whatever_the_guides() {
    let mut random = fastrand::Rng::with_seed(5);
    let wild: Vec<[f64; 4]> = (0..12).map(|_| [0; 4].map(|_| 40.0 + 120.0 * random.f64())).collect();
    let swapped = [[100., 90., 140., 90.], [140., 90., 100., 90.]];
    let forked = [[120., 90., 100., 95.], [120., 90., 140., 95.]];
    let outside = [[-30., 90., 40., 90.], [250., 20., 400., -60.]];
    for pairs in [&wild[..], &swapped, &forked, &outside] {
        assert_eq!(map(&scene(pairs), "").folded_pixels(), 0, "{pairs:?}");
    }
}

#[test]
fn the_amount_moves_the_picture_without_a_jump() {
    let scene = scene(&[[100., 90., 130., 90.], [120., 104., 120., 104.]]);
    let maps: Vec<Map> = (0..=20).map(|step| map(&scene, &format!("alpha={}", f64::from(step) / 10.0))).collect();
    for pair in maps.windows(2) {
        let places = [[90., 90.], [112., 96.], [130., 85.], [150., 100.]].map(DVec2::from);
        assert!(places.iter().all(|place| pair[0].find(*place).distance(pair[1].find(*place)) < 4.5));
    }
}

#[test]
fn a_curve_is_followed_all_along() {
    let (from, to) = ([[40., 100.], [128., 100.], [216., 100.]], [[40., 100.], [128., 112.], [216., 100.]]);
    let held = [[40., 92.], [216., 92.]];
    let map = map(&scene(&[]).with_shape("curve", &from, &to).with_shape("curve", &held, &held), "");
    for x in (44..212).step_by(3).map(f64::from) {
        let sag = 12.0 * (1.0 - (x - 128.0).abs() / 88.0);
        assert!(map.find(DVec2::new(x, 100.0)).distance(DVec2::new(x, 100.0 + sag)) < 0.25, "at {x}");
        assert!(map.find(DVec2::new(x, 92.0)).distance(DVec2::new(x, 92.0)) < 0.25, "at {x}");
    }
}

#[test]
fn no_warp_crosses_a_barrier() {
    let wall = scene(&[[110., 90., 120., 95.]]).with_shape("barrier", &[[130., -5.], [130., 200.]], &[]);
    assert!(worst_miss(&wall, 1.0) < 0.2);
    for alpha in ["alpha=1", "alpha=4", "alpha=-3"] {
        assert_eq!(change_where(&wall, alpha, |place| place.x >= 130.0), 0.0, "{alpha}");
        assert_eq!(map(&wall, alpha).folded_pixels(), 0, "{alpha}");
    }
    let (center, radius) = (DVec2::new(128.0, 96.0), 30.0);
    let ring: Vec<[f64; 2]> =
        (0..12).map(|step| (center + radius * DVec2::from_angle(f64::from(30 * step).to_radians())).into()).collect();
    let ringed = |pair: [f64; 4]| scene(&[pair]).with_shape("barrier closed=on path=spline", &ring, &[]);
    assert_eq!(change_where(&ringed([128., 96., 138., 92.]), "", |place| place.distance(center) > radius), 0.0);
    assert_eq!(change_where(&ringed([170., 96., 180., 92.]), "", |place| place.distance(center) < radius), 0.0);
}

#[test]
fn pinned_edges_stay_and_a_barrier_holds_its_line_in_a_morph() {
    let near_the_edge = scene(&[[14., 90., 24., 90.]]);
    assert!(change_where(&near_the_edge, "", |place| place.x == 0.0) > 0.0);
    assert_eq!(change_where(&near_the_edge, "pin=edges", |place| place.x == 0.0), 0.0);
    let morph = Scene { pairs: near_the_edge.pairs, ..Scene::moved(WIDTH, 192, DAffine2::IDENTITY) };
    let morph = morph.with_shape("barrier", &[[100., 20.], [100., 170.]], &[]);
    assert!(morph.carry("warp=mffd", &[DVec2::new(100.0, 95.0)])[0].distance(DVec2::new(100.0, 95.0)) < 0.1);
}

#[test]
fn a_single_pixel_and_a_sliver_are_warped_like_any_picture() {
    let pair = |from: f64, to: f64| vec![[DVec2::new(from, 0.0), DVec2::new(to, 0.0)]];
    let dot = Scene { pairs: pair(0.0, 0.4), ..Scene::unrelated(1, 1, 1) };
    assert!(dot.render("warp=local alpha=1").largest_difference(&dot.from) < 1e-4);
    let sliver = Scene { pairs: pair(4000.0, 4100.0), ..Scene::unrelated(8000, 1, 1) };
    assert!((map(&sliver, "").places[4100].x - 4000.0).abs() < 0.5);
}
