//! Solid subjects, from given mattes of unlike shapes.

use glam::{DVec2, Vec4, Vec4Swizzles};
use halfway::{Engine, Matte, Picture, Progress};

use super::measure::Scene;
use crate::common::{Raster, float_format, grey, texture};

const SOLID: &str = "subject=on meaning=off";
const CENTERS: [DVec2; 2] = [DVec2::new(60.0, 66.0), DVec2::new(96.0, 60.0)];

/// In pixels, positive inside: a disc with one thin limb, and a rounded star.
fn depth(side: usize, place: DVec2) -> f64 {
    let way = place - CENTERS[side];
    let limb = 4.0 - way.distance(DVec2::new(0.0, way.y.clamp(-56.0, 0.0)));
    [(26.0 - way.length()).max(limb), 28.0 + 7.0 * (3.0 * way.to_angle()).cos() - way.length()][side]
}

/// The set alone has any blue, so a frame shows how opaque its subject is.
fn set(place: DVec2) -> Vec4 {
    texture(2, 5.0)(place).with_z(1.0)
}

fn opacity(frame: &Raster) -> impl Iterator<Item = f32> {
    frame.pixels.iter().map(|pixel| 1.0 - pixel.z)
}

fn scene_with_edge(width: f64) -> Scene {
    let matte = move |side: usize, place: DVec2| (depth(side, place) / width + 0.5).clamp(0.0, 1.0);
    let [from, to] = [0, 1].map(|side| {
        let skin = texture(3 + side as u64, 3.0);
        Raster::new(160, 128, |place| set(place).lerp(skin(place).with_z(0.0), matte(side, place) as f32))
    });
    let scene = Scene::new(from, to).with_matte(Matte::LayersFrom, |place| grey(matte(0, place)));
    scene.with_matte(Matte::LayersTo, |place| grey(matte(1, place)))
}

fn scene() -> Scene {
    scene_with_edge(1.0)
}

fn solid(scene: &Scene, more: &str) -> Raster {
    scene.render(&format!("{SOLID} {more}"))
}

/// The pixels in the middle of a patch that is half transparent.
fn ghosts(frame: &Raster) -> usize {
    let is_faint: Vec<bool> = opacity(frame).map(|own| (0.2..0.8).contains(&own)).collect();
    let around = |index: usize| [0, 1, 2].into_iter().flat_map(move |y| [0, 1, 2].map(|x| index + y * frame.width + x));
    (0..is_faint.len()).filter(|index| around(*index).all(|own| is_faint.get(own) == Some(&true))).count()
}

/// The pixels further than this from both subjects.
fn bare(margin: f64) -> impl Iterator<Item = (usize, DVec2)> {
    let places = (0..160 * 128).map(|index| (index, DVec2::new((index % 160) as f64, (index / 160) as f64)));
    places.filter(move |(_, place)| {
        (0..=8).all(|step| {
            let shift = (CENTERS[1] - CENTERS[0]) * f64::from(step) / 8.0;
            depth(0, *place - shift).max(depth(1, *place + CENTERS[1] - CENTERS[0] - shift)) < -margin
        })
    })
}

#[test]
fn unlike_shapes_have_one_opaque_outline_before_a_set_that_is_exact() {
    let scene = scene();
    assert!(ghosts(&scene.render("meaning=off")) > 30);
    let areas = [&scene.from, &scene.to].map(|end| opacity(end).sum::<f32>());
    for alpha in [0.25, 0.5, 0.75] {
        let frame = solid(&scene, &format!("alpha={alpha}"));
        let size = opacity(&frame).sum::<f32>() / (areas[0] + alpha * (areas[1] - areas[0]));
        assert!(ghosts(&frame) == 0 && (0.9..1.1).contains(&size), "{alpha}: {} {size}", ghosts(&frame));
        assert!(bare(14.0).all(|(index, _)| frame.pixels[index] == scene.from.pixels[index]));
    }
}

#[test]
fn the_ends_are_exact_and_nothing_pops_beside_them() {
    let scene = scene();
    let frames: Vec<Raster> =
        (0..=50).map(|step| solid(&scene, &format!("alpha={}", f64::from(step) / 50.0))).collect();
    assert!(frames[0] == scene.from && frames[50] == scene.to);
    let mut steps: Vec<f32> = frames.windows(2).map(|pair| pair[0].mean_difference(&pair[1])).collect();
    steps.sort_by(f32::total_cmp);
    assert!(steps[49] < 2.0 * steps[25], "{steps:?}");
}

#[test]
fn a_part_with_no_partner_shrinks_and_the_matte_view_shows_it() {
    let scene = scene();
    let length = |alpha: f64| {
        let [frame, matte] =
            ["morph", "subject"].map(|view| solid(&scene, &format!("warp=none alpha={alpha} view={view}")));
        assert!(
            ghosts(&frame) == 0 && opacity(&frame).zip(&matte.pixels).all(|(own, matte)| (own - matte.x).abs() < 0.3)
        );
        (0..40).filter(|y| matte.at(60, *y).x > 0.9).count()
    };
    let lengths = [0.0, 0.15, 0.3, 1.0].map(length);
    assert!(lengths[0] > 30 && lengths.is_sorted_by(|longer, shorter| longer > shorter), "{lengths:?}");
}

#[test]
fn what_one_hides_comes_from_the_other_and_what_both_hide_has_texture() {
    let empty = solid(&scene(), "solo=background");
    let places = (0..128).flat_map(|y| (0..160).map(move |x| DVec2::new(x.into(), y.into())));
    let at = |place: DVec2| empty.at(place.x as usize, place.y as usize);
    let (both, one): (Vec<DVec2>, Vec<DVec2>) =
        places.filter(|place| depth(0, *place) > 0.0).partition(|place| depth(1, *place) > -4.0);
    assert!(one.iter().all(|place| at(*place).abs_diff_eq(set(*place), 0.004)));
    let detail = |color: &dyn Fn(DVec2) -> Vec4| {
        both.iter().map(|own| (color(*own).x - color(*own + DVec2::X).x).abs()).sum::<f32>()
    };
    assert!(both.iter().all(|place| at(*place).z > 0.999) && detail(&at) > 0.7 * detail(&set));
}

#[test]
fn a_soft_edge_stays_soft_and_takes_none_of_the_old_set_along() {
    let frame = solid(&scene_with_edge(5.0), "set=transparent");
    let soft: Vec<&Vec4> = frame.pixels.iter().filter(|pixel| (0.2..0.8).contains(&pixel.w)).collect();
    let fringe = soft.iter().map(|pixel| pixel.z / pixel.w).sum::<f32>() / soft.len() as f32;
    assert!(soft.len() > 400 && fringe < 0.12, "{} {fringe}", soft.len());
}

#[test]
fn the_set_is_either_pictures_a_clean_plate_nothing_or_matched() {
    let mut scene = scene().with_matte(Matte::CleanPlate, |_| grey(0.25));
    scene.to.pixels.iter_mut().for_each(|pixel| pixel.x += 0.5);
    let (from, to) = (scene.from.at(4, 120), scene.to.at(4, 120));
    let cases =
        [("dissolve", 0.5, from.midpoint(to)), ("from", 1.0, from), ("to", 0.0, to), ("plate", 0.0, grey(0.25))];
    for (set, alpha, color) in
        cases.into_iter().chain([("transparent", 1.0, Vec4::ZERO), ("matched", 0.5, from.midpoint(to))])
    {
        let frame = solid(&scene, &format!("set={set} alpha={alpha}"));
        let center = CENTERS[0].lerp(CENTERS[1], alpha);
        assert!(
            frame.at(4, 120).abs_diff_eq(color, 0.02)
                && frame.at(center.x as usize, 63).zw().abs_diff_eq([0.0, 1.0].into(), 0.01),
            "{set}"
        );
    }
    let mut frame = Picture::blank(160, 128, float_format()).unwrap();
    let refusal = Engine::shared().unwrap().render(
        &self::scene().morph("subject=on meaning=off set=plate"),
        &mut frame.view_mut(),
        Progress::none(),
    );
    assert!(refusal.unwrap_err().to_string().contains("clean plate"));
}

#[test]
fn rates_wipes_bands_and_caricatures_keep_it_solid_and_leave_the_set_alone() {
    let (scene, plain) = (scene(), solid(&scene(), ""));
    for controls in
        ["shapeRate=0.2", "wipe=linear", "colorHigh=1 colorLow=0", "shapeHigh=1", "alpha=1.2", "filter=lanczos"]
    {
        let frame = solid(&scene, controls);
        assert!(ghosts(&frame) < 3 && frame.largest_difference(&plain) > 0.01, "{controls}: {}", ghosts(&frame));
        assert!(bare(24.0).all(|(index, _)| frame.pixels[index].abs_diff_eq(plain.pixels[index], 0.01)), "{controls}");
    }
}

#[test]
fn maps_follow_what_is_in_front_and_points_steer_what_they_lie_on() {
    let (middle, corner) = (63 * 160 + 78, 120 * 160 + 6);
    for (controls, follows) in [(SOLID, true), ("meaning=off layeredMaps=on", true), ("meaning=off", false)] {
        let map = scene().map("from", controls);
        let travels = [middle, corner].map(|index| map.places[index].distance(map.pixel(index)));
        assert!((travels[0] > 10.0) == follows && travels[1] < 1.0, "{controls}: {travels:?}");
    }
    let ends = [CENTERS[0], CENTERS[1] + DVec2::new(-4.0, 9.0)];
    let steered = Scene { pairs: vec![ends], ..scene() };
    assert!(
        steered.carry(SOLID, &ends[..1])[0].distance(ends[1]) < 1.0
            && scene().carry(SOLID, &ends[..1])[0].distance(ends[1]) > 3.0
    );
    assert!(steered.map("from", SOLID).places[corner].distance(DVec2::new(6.0, 120.0)) < 0.01);
    let on_set = Scene { pairs: vec![[DVec2::new(4.0, 120.0), DVec2::new(8.0, 120.0)]], ..scene() };
    assert!(on_set.map("from", SOLID).places[corner].distance(DVec2::new(4.0, 120.0)) < 0.7);
}

#[test]
fn a_cut_outs_own_alpha_is_its_matte() {
    let skin = |place: DVec2| texture(3, 3.0)(place).with_x(0.8).with_z(0.0);
    let color = |side: usize, place: DVec2| skin(place) * (depth(side, place) + 0.5).clamp(0.0, 1.0) as f32;
    let [from, to] = [0, 1].map(|side| Raster::new(160, 128, |place| color(side, place)));
    let mut frame = Scene::new(from, to).render("subject=auto meaning=off");
    assert!(frame.pixels.iter().all(|pixel| (pixel.x - 0.8 * pixel.w).abs() < 0.03) && frame.at(78, 63).w == 1.0);
    frame.pixels.iter_mut().for_each(|pixel| pixel.z = 1.0 - pixel.w);
    assert_eq!(ghosts(&frame), 0);
}

#[test]
fn a_dark_line_around_one_picture_does_not_cross_the_frame() {
    let (color, shift) = (texture(4, 9.0), DVec2::new(24.0, 16.0));
    let is_edge = |place: DVec2| place.min(DVec2::new(159.0, 127.0) - place).min_element() < 0.5;
    let to = Raster::new(160, 128, |place| if is_edge(place) { grey(0.0) } else { color(place + shift) });
    let pairs =
        [[40.0, 40.0], [120.0, 40.0], [80.0, 100.0]].map(|own| [DVec2::from(own), DVec2::from(own) - shift]).into();
    let (scene, truth) = (
        Scene { pairs, ..Scene::new(Raster::new(160, 128, &color), to) },
        Raster::new(160, 128, |own| color(own + shift / 2.0)),
    );
    let [shown, hidden] = ["off", "on"].map(|hides| {
        let frame = scene.render(&format!("warp=tps hideEdges={hides}"));
        (0..30)
            .map(|x| (20..100).map(|y| (frame.at(x, y).x - truth.at(x, y).x).abs()).sum::<f32>() / 80.0)
            .fold(0.0, f32::max)
    });
    assert!(shown > 0.1 && hidden < 0.02, "{shown} {hidden}");
}

#[test]
fn two_legs_that_are_one_in_the_other_picture_close_like_scissors_at_their_own_length() {
    let hip = DVec2::new(80.0, 44.0);
    let cover = |angles: [f64; 2], place: DVec2| {
        let (way, legs) = (place - hip, angles.map(|angle| DVec2::from_angle(angle).rotate(DVec2::Y)));
        let depths = legs.map(|leg| 4.0 - way.distance(leg * way.dot(leg).clamp(0.0, 70.0)));
        let body = 18.0 - way.distance(DVec2::new(way.x.clamp(-30.0, 30.0), -14.0));
        (body.max(depths[0]).max(depths[1]) + 0.5).clamp(0.0, 1.0) as f32
    };
    let skin = |place: DVec2| texture(3, 3.0)(place).with_w(1.0);
    let [from, to] = [[0.0, 0.75], [0.0; 2]].map(|legs| Raster::new(160, 128, |own| skin(own) * cover(legs, own)));
    let scene = Scene::new(from, to);
    let swung = |alpha: f64| {
        let frame = solid(&scene, &format!("warp=none alpha={alpha}"));
        let is_covered = |degrees: &u32| {
            let place = hip + 62.0 * DVec2::from_angle(f64::from(*degrees).to_radians()).rotate(DVec2::Y);
            frame.at(place.x.round() as usize, place.y.round() as usize).w > 0.9
        };
        (0..60).filter(is_covered).max().unwrap()
    };
    let angles = [0.02, 0.33, 0.66, 0.98].map(swung);
    assert!(angles.iter().zip([45, 30, 14, 4]).all(|(own, wanted)| own.abs_diff(wanted) < 6), "{angles:?}");
    // A solve squeezes the leg that has no partner, which must not show.
    for alpha in [0.15, 0.3] {
        let frame = solid(&scene, &format!("alpha={alpha}"));
        let around = (0..120).map(|step| hip + 50.0 * DVec2::from_angle(f64::from(step - 30) / 100.0).rotate(DVec2::Y));
        let widths: f32 =
            around.map(|place| frame.at(place.x.round() as usize, place.y.round() as usize).w / 2.0).sum();
        assert!((14.0..19.0).contains(&widths), "{alpha}: {widths}");
    }
}

#[test]
fn long_hair_that_only_one_has_takes_after_the_others_hair_and_not_after_its_cheek() {
    let head = |has_long_hair: bool, hair: f32| {
        Raster::new(160, 128, move |DVec2 { x, y }| {
            let is_there = (20.0..110.0).contains(&y) && (30.0..if has_long_hair { 140.0 } else { 90.0 }).contains(&x);
            let level = if y < 50.0 || x >= 90.0 { hair } else { 0.8 };
            (level + 0.2 * (texture(3, 3.0)(DVec2::new(x, y)) - 0.5)).with_w(1.0) * f32::from(is_there)
        })
    };
    let frame = solid(&Scene::new(head(true, 0.1), head(false, 0.3)), "warp=none alpha=0.4");
    let mean =
        (80..100).flat_map(|y| (108..114).map(move |x| (x, y))).map(|(x, y)| frame.at(x, y)).sum::<Vec4>() / 120.0;
    assert!(mean.w > 0.99 && (mean.x - 0.18).abs() < 0.05, "{mean}");
}
