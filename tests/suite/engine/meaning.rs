//! The match by meaning.

use glam::{DVec2, Vec4};
use halfway::Matte;

use super::measure::Scene;
use crate::common::{Raster, animals, disc, grey};

const SIDE: f64 = 256.0;

fn square(color: impl Fn(DVec2) -> Vec4) -> Raster {
    Raster::new(SIDE as usize, SIDE as usize, color)
}

fn cat_and_fox() -> Scene {
    Scene::new(square(animals::color(0, SIDE)), square(animals::color(1, SIDE)))
}

fn worst_feature(scene: &Scene, controls: &str) -> f64 {
    let found = scene.carry(controls, &animals::features(0, SIDE));
    found
        .iter()
        .zip(animals::features(1, SIDE))
        .map(|(found, true_place)| found.distance(true_place))
        .fold(0.0, f64::max)
}

fn noise(seed: u64) -> Raster {
    let random = std::cell::RefCell::new(fastrand::Rng::with_seed(seed));
    square(|_| grey(random.borrow_mut().f64()))
}

#[test]
fn eyes_and_nose_meet_across_poses_that_looks_alone_lose() {
    let scene = cat_and_fox();
    for controls in ["", "meaning=on", "quality=draft", "pin=corners"] {
        assert!(worst_feature(&scene, controls) < 4.0, "{controls}: {}", worst_feature(&scene, controls));
    }
    assert!(worst_feature(&scene, "meaning=off") > 25.0);
    assert_eq!(scene.map("from", "").folded_pixels() + scene.map("to", "").folded_pixels(), 0);
}

#[test]
fn dark_and_scene_linear_pictures_are_recognised_too() {
    let mut scene = cat_and_fox();
    for color in scene.from.pixels.iter_mut().chain(&mut scene.to.pixels) {
        *color = (0.15 * color.powf(2.2)).with_w(1.0);
    }
    assert!(worst_feature(&scene, "inputEncoding=linear") < 4.0);
}

#[test]
fn the_other_presets_do_not_use_it() {
    let scene = cat_and_fox();
    for preset in ["preset=paper quality=draft", "preset=cut"] {
        assert!(scene.render(&format!("{preset} meaning=on")) == scene.render(&format!("{preset} meaning=off")));
    }
}

#[test]
fn with_noise_or_flat_colour_it_changes_nothing() {
    let cat = || square(animals::color(0, SIDE));
    for (from, to) in [(noise(1), noise(2)), (cat(), noise(3)), (square(|_| grey(0.4)), cat())] {
        let scene = Scene::new(from, to);
        assert!(scene.render("meaning=on") == scene.render("meaning=off"));
    }
}

#[test]
fn a_guide_wins_over_it_and_leaves_the_rest_matched() {
    let ([cat_eye, ..], [fox_eye, other_eye, _]) = (animals::features(0, SIDE), animals::features(1, SIDE));
    let brow = fox_eye + DVec2::new(-12.0, -25.0);
    let scene = Scene { pairs: vec![[cat_eye, brow]], ..cat_and_fox() };
    let found = scene.carry("meaning=on", &animals::features(0, SIDE));
    assert!(found[0].distance(brow) < 2.0 && found[1].distance(other_eye) < 6.0, "{found:?}");
}

#[test]
fn what_a_mask_hides_has_no_say() {
    let spot = DVec2::new(205.0, 50.0);
    let with_patch = |inside: &dyn Fn(DVec2) -> Vec4| {
        let cat = animals::color(0, SIDE);
        let from = square(|place| if place.distance(spot) < 36.0 { inside(place) } else { cat(place) });
        Scene { from, ..cat_and_fox() }.with_matte(Matte::MaskFrom, disc(spot, 48.0))
    };
    let fox = animals::color(1, SIDE / 2.0);
    let (decoyed, blank) =
        (with_patch(&|place| fox(place - spot + DVec2::new(74.0, 64.0))), with_patch(&|_| grey(0.0)));
    let places = decoyed.inner_places();
    let moves = decoyed.carry("", &places).into_iter().zip(blank.carry("", &places)).map(|(a, b)| a.distance(b));
    assert!(moves.fold(0.0, f64::max) < 0.5 && worst_feature(&decoyed, "") < 4.0);
}

#[test]
fn a_layer_is_matched_by_its_own_meaning() {
    let [from, to] = [0, 1].map(|which| animals::features(which, SIDE)[2]);
    let scene = cat_and_fox().with_matte(Matte::LayersFrom, disc(from, 75.0));
    let scene = scene.with_matte(Matte::LayersTo, disc(to - DVec2::new(25.0, 10.0), 105.0));
    assert!(worst_feature(&scene, "solo=1") < 4.0, "{}", worst_feature(&scene, "solo=1"));
}

#[test]
fn lines_get_no_kinks_in_backgrounds_that_have_nothing_in_common() {
    let behind = |which: usize, wall: fn(DVec2) -> f64| {
        let animal = animals::color(which, SIDE);
        // The sky is the only part with more blue than red.
        square(|place| Some(animal(place)).filter(|color| color.x > color.z).unwrap_or(grey(wall(place))))
    };
    let scene = Scene::new(
        behind(0, |place| 0.5 + 0.2 * (place.y / 2.3).sin() * (place.x / 7.0).cos()),
        behind(1, |place| 0.5 + 0.2 * ((place.x + 0.4 * place.y) / 3.1).sin()),
    );
    let line: Vec<DVec2> = (0..12).map(|step| DVec2::new(20.0 + 10.0 * f64::from(step), 40.0)).collect();
    let [calm, swirling] = ["", "meaning=off"].map(|controls| {
        let carried = scene.carry(controls, &line);
        carried.windows(3).map(|three| three[1].distance(three[0].midpoint(three[2]))).fold(0.0, f64::max)
    });
    assert!(calm < 0.2 && calm < swirling / 2.0 && worst_feature(&scene, "") < 4.0, "{calm} against {swirling}");
}
