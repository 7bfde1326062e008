//! Jump cuts: two frames of one scene.

use glam::{DAffine2, DVec2, Vec4};
use halfway::Matte;

use super::measure::{Scene, about, difference_where};
use crate::command::Desk;
use crate::common::process::validated_output_of;
use crate::common::{Raster, grey, texture};

const CUT: &str = "preset=cut";
const HEAD: DVec2 = DVec2::new(160.0, 110.0);
const TRAVEL: DVec2 = DVec2::new(30.0, 8.0);

/// A head that moves by a tenth of the frame and drops its chin, while the light rises. `time` runs from 0 to 1.
fn interview(time: f64) -> Raster {
    let (wall, face) = (texture(1, 6.0), texture(2, 6.0));
    Raster::new(320, 240, |place| {
        let on_head = place - HEAD - (time - 0.5) * TRAVEL;
        let chin = DVec2::Y * 6.0 * (time - 0.5) * (-on_head.distance_squared(DVec2::Y * 25.0) / 500.0).exp();
        let color = if on_head.length() < 55.0 { face(on_head - chin) + Vec4::X * 0.2 } else { wall(place) };
        (color * (0.95 + 0.1 * time as f32)).with_w(1.0)
    })
}

fn flat() -> Scene {
    let [from, to] = [0.3, 0.6].map(|value| Raster::new(160, 128, |_| grey(value)));
    Scene::new(from, to)
}

#[test]
fn a_head_moves_across_a_wall_that_stays_in_place() {
    let (scene, truth) = (Scene::new(interview(0.0), interview(1.0)), interview(0.5));
    for controls in [CUT, "preset=cut quality=draft"] {
        let frame = scene.render(controls);
        let head = difference_where([&frame, &truth], |place| place.distance(HEAD) < 48.0);
        let wall = difference_where([&frame, &truth], |place| place.distance(HEAD) > 85.0);
        assert!(head < 0.004 && wall < 0.001, "{controls}: head {head}, wall {wall}");
    }
    assert!(scene.render(CUT) == scene.render("preset=cut paths=linear"));
}

#[test]
fn a_caption_stays_still_while_the_scene_pans_behind_it() {
    let is_letter = |place: DVec2| {
        let within = place.as_ivec2() % 12;
        let is_stroke = within.x < 2 || within.x < 8 && within.y % 6 < 2;
        (96.0..216.0).contains(&place.x) && (204.0..218.0).contains(&place.y) && is_stroke
    };
    let pan = DVec2::new(15.0, 4.0);
    let mut scene = Scene::moved(320, 240, DAffine2::from_translation(pan));
    for frame in [&mut scene.from, &mut scene.to] {
        let shot = frame.clone();
        let color =
            |place: DVec2| if is_letter(place) { grey(1.0) } else { shot.at(place.x as usize, place.y as usize) };
        *frame = Raster::new(320, 240, color);
    }
    let letters = difference_where([&scene.render("preset=cut alpha=0.4"), &scene.from], is_letter);
    let miss = scene.worst_miss(CUT, |place| place + pan);
    assert!(letters < 1e-3 && miss < 0.3, "the letters change by {letters}, and the scene is missed by {miss} px");
}

#[test]
fn guides_start_a_match_that_is_out_of_reach_and_pull_against_the_frames() {
    let far = about(DVec2::new(80.0, 64.0), 1.0, 70.0);
    let miss = |scene: Scene| scene.worst_miss(CUT, |place| far.transform_point2(place));
    assert!(miss(Scene::moved(160, 128, far)) > 5.0);
    assert!(miss(Scene::moved(160, 128, far).guided(far, &[[50.0, 50.0], [110.0, 80.0]])) < 0.5);

    let (place, way) = (DVec2::new(80.0, 60.0), DVec2::new(6.0, 0.0));
    let mut scene = Scene::moved(160, 128, DAffine2::IDENTITY);
    scene.pairs.push([place, place + way]);
    let miss = |controls: &str| scene.carry(&format!("{CUT} {controls}"), &[place])[0].distance(place + way);
    let misses = ["", "exactGuides=true", "guideStrength=0.001"].map(miss);
    assert!(misses[0] < 0.5 && misses[1] < 0.1 && misses[2] > 5.0, "{misses:?}");
}

#[test]
fn pins_hold_the_corners_or_the_whole_edge() {
    let scene = Scene::moved(160, 128, DAffine2::from_translation(DVec2::new(6.0, 4.0)));
    let places = [DVec2::splat(-0.5), DVec2::new(159.5, 127.5), DVec2::new(70.0, -0.5), DVec2::new(80.0, 60.0)];
    let moved = |pin: &str| -> Vec<bool> {
        let found = scene.carry(&format!("{CUT} pin={pin}"), &places);
        places.iter().zip(found).map(|(place, found)| place.distance(found) > 0.05).collect()
    };
    assert_eq!(moved("free"), [true, true, true, true]);
    assert_eq!(moved("corners"), [false, false, true, true]);
    assert_eq!(moved("edges"), [false, false, false, true]);
}

#[test]
fn an_ignored_part_goes_with_its_surroundings() {
    let (pan, logo) = (DVec2::new(6.0, 4.0), texture(9, 4.0));
    let is_logo = |place: DVec2| place.distance(DVec2::new(80.0, 64.0)) < 20.0;
    let shot = texture(1, 7.0);
    let [from, to] = [DVec2::ZERO, pan]
        .map(|pan| Raster::new(160, 128, |place| if is_logo(place) { logo(place) } else { shot(place - pan) }));
    let scene = Scene::new(from, to);
    assert!(scene.worst_miss(CUT, |place| place + pan) > 5.0);
    let mask = |place: DVec2| grey(is_logo(place).into());
    let masked = scene.with_matte(Matte::MaskFrom, mask).with_matte(Matte::MaskTo, mask);
    let miss = masked.worst_miss(CUT, |place| place + pan);
    assert!(miss < 0.3, "{miss} px");
}

#[test]
fn stiffness_smooths_the_field() {
    let ripple = |place: DVec2| place + DVec2::X * 2.0 * (place.y / 8.0).sin();
    let color = texture(3, 6.0);
    let scene = Scene::new(Raster::new(160, 128, |place| color(ripple(place))), Raster::new(160, 128, &color));
    let misses = ["preset=cut", "preset=cut stiffness=100"].map(|controls| scene.worst_miss(controls, ripple));
    assert!(misses[0] < 0.4 && misses[1] > 1.0, "{misses:?}");
}

#[test]
fn equal_or_blank_frames_do_not_move() {
    let same = Scene::moved(160, 128, DAffine2::IDENTITY);
    assert!(same.render("preset=cut alpha=0.37").largest_difference(&same.from) < 1e-4);
    for scene in [flat(), Scene { to: same.to, ..flat() }] {
        let miss = scene.worst_miss(CUT, |place| place);
        assert!(miss < 0.1, "{miss} px");
    }
}

#[test]
fn unrelated_frames_of_any_size_give_a_frame_that_does_not_fold() {
    for (width, height) in [(1, 1), (3, 2), (1, 300), (4100, 9)] {
        let frame = Scene::unrelated(width, height, 1).render("preset=cut pin=corners");
        assert!(frame.pixels.iter().all(|color| color.is_finite()), "{width}×{height}");
    }
    let mut scene = Scene::unrelated(200, 150, 2);
    scene.pairs = vec![[DVec2::splat(40.0), DVec2::splat(120.0)], [DVec2::new(120.0, 90.0), DVec2::new(-9.0, 50.0)]];
    for controls in ["preset=cut stiffness=0.01", "preset=cut pin=edges"] {
        assert_eq!(["from", "to"].map(|picture| scene.map(picture, controls).folded_pixels()), [0, 0], "{controls}");
    }
}

#[test]
fn every_pass_is_valid_vulkan_and_another_process_finds_the_same_field() {
    let desk = Desk::new("cut");
    validated_output_of(&mut desk.command("solve from.png to.png --preset cut -o first.flo"));
    desk.run("solve from.png to.png --preset cut -o second.flo");
    assert_eq!(desk.read("first.flo"), desk.read("second.flo"));
}
