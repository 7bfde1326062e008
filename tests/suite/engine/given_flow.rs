//! Starting the match from motion vectors or an ST map.

use glam::{DAffine2, DVec2, Vec4};
use halfway::{Engine, Matte, Progress};

use super::measure::{Scene, about};
use crate::common::{Raster, texture};

const SIZE: DVec2 = DVec2::new(192.0, 160.0);

/// Tiles that have moved by more than one of them, which the pictures alone take for a short move.
fn tiles() -> (Scene, DAffine2) {
    let (tile, motion) = (texture(3, 3.0), DAffine2::from_translation(DVec2::new(27.0, -22.0)));
    let color = |place: DVec2| tile(8.0 * (place * std::f64::consts::TAU / 24.0).map(f64::sin));
    (Scene::new(Raster::new(192, 160, color), Raster::new(192, 160, |place| color(place - motion.translation))), motion)
}

fn vectors(motion: DAffine2, y: f64) -> impl Fn(DVec2) -> Vec4 {
    move |place| ((motion.transform_point2(place) - place) * DVec2::new(1.0, y)).as_vec2().extend(0.0).extend(1.0)
}

fn stmap(motion: DAffine2) -> impl Fn(DVec2) -> Vec4 {
    move |place| {
        let share = ((motion.transform_point2(place) + 0.5) / SIZE).as_vec2();
        Vec4::new(share.x, 1.0 - share.y, 0.0, 1.0)
    }
}

#[test]
fn a_rough_flow_decides_what_the_pictures_cannot_and_they_make_it_exact() {
    let motion = tiles().1;
    let truth = |place: DVec2| motion.transform_point2(place);
    let rough = DAffine2::from_translation(DVec2::new(1.5, 1.0)) * motion;
    for preset in ["meaning=off", "preset=cut"] {
        assert!(tiles().0.worst_miss(preset, truth) > 10.0, "{preset}");
        for (kind, scene) in [
            ("auto", tiles().0.with_matte(Matte::Flow, vectors(motion, -1.0))),
            ("forward", tiles().0.with_matte(Matte::Flow, vectors(rough, -1.0))),
            ("stmap-from", tiles().0.with_matte(Matte::Flow, stmap(rough.inverse()))),
        ] {
            let miss = scene.worst_miss(&format!("{preset} flowKind={kind}"), truth);
            assert!(miss < 0.5, "{preset}, {kind}: {miss} px");
        }
    }
}

#[test]
fn the_kind_the_direction_and_the_way_up_are_found() {
    let motion = DAffine2::from_translation(DVec2::new(14.0, 9.0)) * about(SIZE / 2.0, 1.0, 70.0);
    let scene = || Scene::moved(192, 160, motion);
    let truth = |place: DVec2| motion.transform_point2(place);
    assert!(scene().worst_miss("meaning=off", truth) > 10.0);
    let scenes = [
        scene().with_matte(Matte::Flow, vectors(motion, 1.0)),
        scene().with_matte(Matte::Flow, vectors(motion.inverse(), -1.0)),
        scene().with_matte(Matte::Flow, stmap(motion)),
        scene().with_matte(Matte::Flow, stmap(motion.inverse())),
    ];
    for (index, scene) in scenes.iter().enumerate() {
        let miss = scene.worst_miss("quality=draft", truth);
        assert!(miss < 1.5, "flow {index}: {miss} px");
    }
}

#[test]
fn unknown_vectors_are_passed_over_and_a_flow_of_nothing_else_is_refused() {
    let (scene, motion) = tiles();
    let known = vectors(motion, -1.0);
    let holed = |place: DVec2| [known(place), Vec4::NAN, known(place), Vec4::splat(1e10)][place.x as usize / 12 % 4];
    let miss =
        scene.with_matte(Matte::Flow, holed).worst_miss("flowKind=forward", |place| motion.transform_point2(place));
    assert!(miss < 0.5, "{miss} px");
    let empty = tiles().0.with_matte(Matte::Flow, |_| Vec4::NAN);
    let refusal = Engine::shared().unwrap().correspond(&empty.morph(""), &[], Progress::none()).unwrap_err();
    assert!(refusal.to_string().contains("the flow has no vector"), "{refusal}");
}
