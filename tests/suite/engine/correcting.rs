//! Pairs that are loose, weak or only suggested, a flopped To, straight lines, and a warp that leaves the set still.

use glam::{DAffine2, DVec2, Vec4};
use halfway::Matte;

use super::measure::{Scene, difference_where};
use crate::common::{Raster, disc, grey, texture};

const SHIFT: DVec2 = DVec2::new(6.0, 2.0);
const PLACE: DVec2 = DVec2::new(120.0, 100.0);

fn shifted() -> Scene {
    Scene::moved(256, 192, DAffine2::from_translation(SHIFT))
}

fn with_point(scene: Scene, style: &str, from: DVec2, to: DVec2) -> Scene {
    scene.with_shape(style, &[from.into()], &[to.into()])
}

#[test]
fn a_point_that_is_a_little_off_spoils_the_match_only_if_it_is_firm_and_strong() {
    let miss = |style: &str| {
        let scene = with_point(shifted(), style, PLACE, PLACE + SHIFT + 6.0 * DVec2::X);
        scene.carry("meaning=off", &[PLACE])[0].distance(PLACE + SHIFT)
    };
    let misses = ["point", "point firmness=loose", "point strength=0.001"].map(miss);
    assert!(misses[0] > 5.0 && misses[1] < 0.3 && misses[2] < 0.5, "{misses:?}");
}

#[test]
fn a_loose_point_picks_a_far_partner_and_the_match_finds_its_exact_place() {
    let far = DVec2::new(90.0, -40.0);
    let scene = || Scene::moved(256, 192, DAffine2::from_translation(far));
    let miss = |scene: Scene| scene.carry("meaning=off", &[PLACE])[0].distance(PLACE + far);
    let misses = [scene(), with_point(scene(), "point firmness=loose", PLACE, PLACE + far + 4.0)].map(miss);
    assert!(misses[0] > 20.0 && misses[1] < 0.5, "{misses:?}");
}

#[test]
fn suggested_pairs_give_way_to_the_artists_and_firm_ones_do_not() {
    let (near, far, goal) = (PLACE + 8.0 * DVec2::X, DVec2::new(230.0, 20.0), PLACE + SHIFT + 14.0 * DVec2::X);
    let carried = |style: &str| {
        let scene = [near, far].into_iter().fold(shifted(), |scene, own| with_point(scene, style, own, own + SHIFT));
        with_point(scene, "point", PLACE, goal).carry("warp=mffd", &[PLACE, near, far])
    };
    let (yielding, firm) = (carried("point firmness=suggested"), carried("point"));
    assert!(yielding[0].distance(goal) < 0.2 && yielding[2].distance(far + SHIFT) < 0.2, "{yielding:?}");
    assert!(yielding[1].distance(goal + near - PLACE) < 2.0 && firm[1].distance(goal + near - PLACE) > 5.0, "{firm:?}");
}

#[test]
fn a_flopped_to_takes_its_points_and_mattes_along() {
    let (mirror, ends) = (|place: DVec2| place.with_x(255.0 - place.x), [PLACE, PLACE + SHIFT]);
    let directed = |scene: Scene, to: DVec2| {
        let scene =
            scene.with_matte(Matte::LayersFrom, disc(ends[0], 30.0)).with_matte(Matte::LayersTo, disc(to, 30.0));
        with_point(scene, "point layer=1", ends[0], to)
    };
    let plain = directed(shifted(), ends[1]);
    let to = Raster::new(256, 192, |place| plain.to.at(255 - place.x as usize, place.y as usize));
    let flopped = directed(Scene { to, ..shifted() }, mirror(ends[1]));
    for controls in ["alpha=0.4", "solo=1", "alpha=1"].map(|own| format!("meaning=off {own}")) {
        let difference = flopped.render(&format!("{controls} flopTo=on")).largest_difference(&plain.render(&controls));
        assert!(difference < 2e-3, "{controls}: {difference}");
    }
    assert!(flopped.carry("meaning=off flopTo=on solo=1", &[PLACE])[0].distance(mirror(ends[1])) < 0.3);
    assert!(flopped.render("warp=none alpha=1 flopTo=on").largest_difference(&plain.to) < 1e-5);
}

#[test]
fn a_long_straight_edge_stays_straight_while_the_rest_is_matched_as_before() {
    let wave = |place: DVec2| 3.0 * DVec2::Y * (place.x / 22.0).sin();
    let color = |place: DVec2| {
        let wall = (60.0 - place.y + 0.5).clamp(0.0, 1.0) as f32;
        (0.5 * texture(3, 8.0)(place)).lerp(grey(0.95), wall).with_w(1.0)
    };
    let scene = Scene::new(Raster::new(256, 192, color), Raster::new(256, 192, |place| color(place - wave(place))));
    let bow = |controls: &str| {
        let edge: Vec<DVec2> = (3..=22).map(|step| DVec2::new(10.0 * f64::from(step), 60.0)).collect();
        let (carried, far) = (scene.carry(controls, &edge), DVec2::new(100.0, 150.0));
        assert!(scene.carry(controls, &[far])[0].distance(far + wave(far)) < 0.6, "{controls}");
        let along = (carried[19] - carried[0]).normalize();
        carried.iter().map(|own| along.perp_dot(*own - carried[0]).abs()).fold(0.0, f64::max)
    };
    let bows = ["meaning=off", "meaning=off straightLines=on"].map(bow);
    assert!(bows[0] > 3.0 && bows[1] < 1.0, "{bows:?}");
}

#[test]
fn a_slimmed_subject_leaves_the_stripes_behind_it_straight_and_what_it_uncovers_is_filled() {
    let (middle, skin) = (DVec2::new(128.0, 96.0), Vec4::new(0.9, 0.5, 0.1, 1.0));
    let stripes = |place: DVec2| grey(0.5 + 0.3 * (place.y / 2.0 + place.x / 9.0).sin());
    let picture = Raster::new(256, 192, |place| stripes(place).lerp(skin, disc(middle, 50.0)(place).x));
    let scene = Scene::new(picture.clone(), picture).with_matte(Matte::LayersFrom, disc(middle, 50.0));
    let scene = with_point(scene, "point", middle + 50.0 * DVec2::X, middle + 42.0 * DVec2::X);
    let [whole, alone] = ["", "subject=on"].map(|own| scene.render(&format!("warp=local alpha=1 {own}")));
    let set = Raster::new(256, 192, stripes);
    let beside = |frame: &Raster| difference_where([frame, &set], |place| place.distance(middle) > 58.0);
    assert!(beside(&whole) > 0.001 && beside(&alone) < 1e-7);
    let uncovered = difference_where([&alone, &set], |place| place.distance(middle + 48.0 * DVec2::X) < 4.0);
    assert!(uncovered < 0.1 && alone.at(167, 96).abs_diff_eq(skin, 0.01), "{uncovered}");
    assert_eq!(difference_where([&alone, &scene.from], |place| place.x < 110.0), 0.0);
    let map = scene.map("from", "warp=local alpha=1 subject=on");
    assert!(map.find(DVec2::new(190.0, 96.0)).distance(DVec2::new(190.0, 96.0)) < 0.1);
    let matte = scene.render("warp=local alpha=1 view=subject");
    assert!(matte.at(167, 96) == Vec4::ONE && matte.at(174, 96) == Vec4::W);
}
