//! Flat artwork, whose outlines flow.

use glam::{DVec2, Vec4};

use super::measure::Scene;
use crate::common::{Raster, grey, texture};

const AUTO: &str = "subject=auto meaning=off";
const RED: Vec4 = Vec4::new(0.9, 0.1, 0.1, 1.0);
const BLUE: Vec4 = Vec4::new(0.1, 0.2, 0.9, 1.0);

/// In pixels, positive inside a letter of this `weight` that is 20 wide and 36 high about the origin.
fn letter(name: char, weight: f64, place: DVec2) -> f64 {
    let strokes: &[[f64; 4]] = match name {
        'L' => &[[-10.0, -18.0, -10.0, 18.0], [-10.0, 18.0, 10.0, 18.0]],
        'T' => &[[-10.0, -18.0, 10.0, -18.0], [0.0, -18.0, 0.0, 18.0]],
        'V' => &[[-10.0, -18.0, 0.0, 18.0], [0.0, 18.0, 10.0, -18.0]],
        'O' => return weight / 2.0 - (place.length() - 12.0).abs(),
        _ => &[],
    };
    let distance = |[x, y, end_x, end_y]: &[f64; 4]| {
        let (way, own) = (DVec2::new(end_x - x, end_y - y), place - DVec2::new(*x, *y));
        own.distance(way * (own.dot(way) / way.length_squared()).clamp(0.0, 1.0))
    };
    weight / 2.0 - strokes.iter().map(distance).fold(f64::MAX, f64::min)
}

/// Its letters stand at 24, 64, 104 and so on.
fn word(text: &'static str, weight: f64) -> impl Fn(DVec2) -> f64 {
    move |place| {
        let depth = |(name, index)| letter(name, weight, place - DVec2::new(24.0 + 40.0 * f64::from(index), 40.3));
        text.chars().zip(0..9).map(depth).fold(f64::MIN, f64::max)
    }
}

fn drawn(depth: impl Fn(DVec2) -> f64, ink: impl Fn(DVec2) -> Vec4, behind: impl Fn(DVec2) -> Vec4) -> Raster {
    Raster::new(176, 80, |place| {
        let taps = (0..16).map(|tap| place + DVec2::new(f64::from(tap % 4), f64::from(tap / 4)) / 4.0 - 0.375);
        behind(place).lerp(ink(place), taps.filter(|tap| depth(*tap) > 0.0).count() as f32 / 16.0)
    })
}

fn title(depth: impl Fn(DVec2) -> f64, color: Vec4) -> Raster {
    drawn(depth, |_| color, |_| Vec4::ZERO)
}

fn words(from: &'static str, to: &'static str) -> Scene {
    Scene::new(title(word(from, 6.0), RED), title(word(to, 6.0), BLUE))
}

fn frame(scene: &Scene, more: &str) -> Raster {
    scene.render(&format!("{AUTO} {more}"))
}

fn area(frame: &Raster) -> f32 {
    frame.pixels.iter().map(|pixel| pixel.w).sum()
}

/// How far the opacity of two frames differs within these columns, over the second's area there.
fn unlikeness(frames: [&Raster; 2], columns: std::ops::Range<usize>) -> f32 {
    let pixels = || (0..80).flat_map(|y| columns.clone().map(move |x| frames.map(|own| own.at(x, y).w)));
    pixels().map(|[own, other]| (own - other).abs()).sum::<f32>() / pixels().map(|own| own[1]).sum::<f32>()
}

fn piece_count(frame: &Raster, least: f32) -> usize {
    let mut is_left: Vec<bool> = frame.pixels.iter().map(|pixel| pixel.w > least).collect();
    let starts_piece = |start: &usize| {
        let (is_new, mut front) = (is_left[*start], vec![*start]);
        while let Some(index) = front.pop() {
            if is_left.get_mut(index).is_some_and(std::mem::take) {
                front.extend((0..9).map(|tap| (index + tap / 3 * frame.width + tap % 3).wrapping_sub(frame.width + 1)));
            }
        }
        is_new
    };
    (0..frame.pixels.len()).filter(starts_piece).count()
}

#[test]
fn unlike_words_are_solid_ink_in_every_frame_whether_they_split_or_merge() {
    for (from, to) in [("LOVT", "TVOL"), (" O", "LTV"), ("VOLT", "  T")] {
        let scene = words(from, to);
        for alpha in [0.02, 0.25, 0.5, 0.75, 0.98] {
            let own = frame(&scene, &format!("alpha={alpha}"));
            let wanted = area(&scene.from) + alpha * (area(&scene.to) - area(&scene.from));
            let solid = own.pixels.iter().filter(|pixel| pixel.w > 0.75).count() as f32 / wanted;
            assert!((0.75..1.1).contains(&solid) && area(&own) < 1.15 * wanted, "{from} into {to} at {alpha}: {solid}");
            assert!(own.pixels.iter().all(|pixel| pixel.abs_diff_eq(RED.lerp(BLUE, alpha) * pixel.w, 0.02)));
            let end = if alpha < 0.5 { &scene.from } else { &scene.to };
            assert!((0.1..0.9).contains(&alpha) || unlikeness([&own, end], 0..176) < 0.45, "{from} at {alpha}");
        }
    }
}

#[test]
fn a_letter_that_both_words_have_stays_and_a_weight_goes_through_those_between() {
    let scene = words("LOVT", "LOVL");
    let middle = frame(&scene, "");
    assert!(unlikeness([&middle, &scene.from], 0..124) < 0.03 && unlikeness([&middle, &scene.from], 124..176) > 0.3);
    let [light, regular, bold] = [2.0, 6.0, 10.0].map(|weight| title(word("LOVT", weight), RED));
    let miss = unlikeness([&frame(&Scene::new(light, bold), ""), &regular], 0..176);
    assert!(miss < 0.15, "{miss}");
}

#[test]
fn hairlines_stay_whole_and_corners_sharp() {
    let scene = Scene::new(title(word("LVO", 0.6), RED), title(word("LVO", 5.0), RED));
    assert_eq!(["alpha=0.1", "alpha=0.5"].map(|own| piece_count(&frame(&scene, own), 0.1)), [3, 3]);
    let block = |middle: DVec2, half: DVec2| move |place: DVec2| (half - (place - middle).abs()).min_element();
    let blocks = [(30.25, 10.0, 20.0), (80.0, 20.0, 15.0), (129.75, 30.0, 10.0)];
    let [from, middle, to] =
        blocks.map(|(x, wide, high)| title(block(DVec2::new(x, 39.5), DVec2::new(wide, high)), RED));
    let miss = frame(&Scene::new(from, to), "").largest_difference(&middle);
    assert!(miss < 0.15, "{miss}");
}

#[test]
fn a_hole_opens_in_a_body_and_what_has_no_partner_shrinks_away() {
    let disc = title(|place| 15.0 - place.distance(DVec2::new(24.0, 40.3)), RED);
    let middle = frame(&Scene::new(disc, title(word("O", 6.0), RED)), "");
    assert!(middle.at(24, 40).w == 0.0 && middle.at(31, 40).w == 1.0 && piece_count(&middle, 0.5) == 1);
    let scene = words("LOVT", "");
    let middle = frame(&scene, "");
    assert!((area(&middle) / area(&scene.from) - 0.25).abs() < 0.02);
    assert!(middle.at(70, 40).abs_diff_eq(RED, 0.01), "{}", middle.at(70, 40));
}

#[test]
fn a_point_overrules_the_pairing_and_the_maps_follow_each_letter() {
    let (scene, stem) = (words("LT", "  VL"), DVec2::new(14.0, 40.0));
    let reached = |scene: &Scene| scene.map("to", &format!("{AUTO} alpha=0")).places[40 * 176 + 14];
    assert!((90.0..118.0).contains(&reached(&scene).x), "{}", reached(&scene));
    let guided = Scene { pairs: vec![[stem, stem + DVec2::new(120.0, 0.0)]], ..scene };
    assert!(reached(&guided).distance(guided.pairs[0][1]) < 0.1, "{}", reached(&guided));
    assert!(frame(&guided, "alpha=0.25").at(44, 30).w == 1.0);
}

#[test]
fn type_on_a_plain_card_is_keyed_and_takes_any_set() {
    let [from, to] =
        [("LOVT", 1.0), ("TVOL", 0.8)].map(|(text, card)| drawn(word(text, 6.0), |_| grey(0.0), |_| grey(card)));
    let (scene, cut_out) = (Scene::new(from, to), frame(&words("LOVT", "TVOL"), ""));
    let [keyed, alone, matte] = ["", "set=transparent", "view=subject"].map(|more| frame(&scene, more));
    assert!(unlikeness([&alone, &cut_out], 0..176) < 0.1);
    for ((keyed, alone), matte) in keyed.pixels.iter().zip(&alone.pixels).zip(&matte.pixels) {
        assert!(keyed.abs_diff_eq(grey(0.9).lerp(grey(0.0), alone.w), 0.03) && (matte.x - alone.w).abs() < 1e-3);
    }
    assert!(frame(&scene, "set=from").at(2, 2).abs_diff_eq(grey(1.0), 1e-4));
}

#[test]
fn a_gradient_goes_with_the_ink_and_a_glow_stays_translucent() {
    let glowing = |x: f64, half: f64| {
        let depth = move |place: DVec2| (DVec2::new(half, 10.0) - (place - DVec2::new(x, 40.0)).abs()).min_element();
        let ink = |place: DVec2| RED.lerp(BLUE, (0.5 + (place.x - x) / (2.0 * half)) as f32);
        drawn(depth, ink, |place| Vec4::splat((0.4 * (depth(place) / 8.0).exp()).min(0.4) as f32))
    };
    let (middle, truth) = (frame(&Scene::new(glowing(40.0, 12.0), glowing(130.0, 20.0)), ""), glowing(85.0, 16.0));
    for (x, y) in [(74, 40), (85, 40), (96, 40), (85, 24), (85, 56), (40, 40)] {
        assert!(middle.at(x, y).abs_diff_eq(truth.at(x, y), 0.06), "{x}, {y}: {}", middle.at(x, y));
    }
}

#[test]
fn a_wipe_takes_one_letter_after_another() {
    let scene = words("LOVT", "TVOL");
    let middle = frame(&scene, "wipe=linear wipeSoftness=0.1");
    assert!(unlikeness([&middle, &scene.to], 0..84) < 0.05 && unlikeness([&middle, &scene.from], 84..176) < 0.05);
}

#[test]
fn a_badge_slides_across_its_card_as_one_thing_in_any_direction_and_in_a_cut() {
    let badge = |middle: DVec2| {
        let skin = texture(5, 4.0);
        drawn(|place| 13.0 - place.distance(middle), |place| skin(place - middle + 50.0), |_| grey(0.95))
    };
    let middle = DVec2::new(88.0, 40.0);
    for (way, preset) in
        [([66.0, 0.0], "cut"), ([-60.0, 22.0], "cut"), ([0.0, -22.0], "default"), ([66.0, 22.0], "default")]
    {
        let scene = Scene::new(badge(middle - DVec2::from(way)), badge(middle + DVec2::from(way)));
        let miss = frame(&scene, &format!("preset={preset} hideEdges=on")).largest_difference(&badge(middle));
        assert!(miss < 0.1, "{way:?} with {preset}: {miss}");
    }
}
