//! Moving footage in the command: steadiness, tracking, holds and blur.

use glam::{DAffine2, DVec2, Vec4};

use crate::command::Desk;
use crate::common::{Raster, animals, disc, texture};

/// A slow pan, turn and zoom, different for each input. It takes a place of the scene to the frame.
pub fn camera(side: usize, frame: f64, size: f64) -> DAffine2 {
    let (time, sign, middle) = (frame - 1.0, 1.0 - 2.0 * side as f64, DVec2::splat(size / 2.0));
    let shift = size / 512.0 * DVec2::new(1.3 * sign * time, 0.7 * time + 3.0 * (0.4 * time).sin());
    DAffine2::from_scale_angle_translation(DVec2::splat(1.0 + 0.002 * sign * time), 0.003 * sign * time, middle + shift)
        * DAffine2::from_translation(-middle)
}

/// Writes a.####.png and b.####.png from 1001: two scenes that are only roughly alike, each under its camera, with grain.
pub fn shoot(desk: &Desk, size: usize, frames: u32) {
    let (shared, mut grain) = (texture(1, size as f64 / 16.0), fastrand::Rng::with_seed(1));
    for (side, name) in ["a", "b"].into_iter().enumerate() {
        let own = texture(2 + side as u64, size as f64 / 40.0);
        // The scene is drawn once, with a margin, since its waves are slow to sum.
        let scene =
            Raster::new(3 * size / 2, 3 * size / 2, |place| shared(place + 6.0 * side as f64).lerp(own(place), 0.4));
        for frame in 1..=frames {
            let back = camera(side, frame.into(), size as f64).inverse();
            let mut picture = Raster::new(size, size, |pixel| {
                let place = back.transform_point2(pixel) + (size / 4) as f64;
                let (x, y, t) = (place.x as usize, place.y as usize, place.fract().as_vec2());
                let row = |y: usize| scene.at(x, y).lerp(scene.at(x + 1, y), t.x);
                (row(y).lerp(row(y + 1), t.y) - 0.5) * Vec4::new(2.5, 2.5, 2.5, 1.0) + 0.5
            });
            picture
                .pixels
                .iter_mut()
                .for_each(|color| *color += Vec4::ONE.with_w(0.0) * (grain.f32() - 0.5) * 10.0 / 255.0);
            desk.save(&format!("{name}.{}.png", 1000 + frame), &picture, |image| image.into_rgb8().into());
        }
    }
}

/// Where a place of the first picture lies in the second, by a .flo file.
fn partner(flo: &[u8], size: usize, place: DVec2) -> DVec2 {
    let values: Vec<glam::Vec2> = bytemuck::pod_collect_to_vec(&flo[12..]);
    let v = |p: DVec2| {
        let (index, t) = (p.y as usize * size + p.x as usize, p.fract().as_vec2());
        let row = |index: usize| values[index].lerp(values[index + 1], t.x);
        row(index).lerp(row(index + size), t.y).as_dvec2()
    };
    let halfway = (0..60).fold(place, |p, _| p.midpoint(place + v(p)));
    halfway + v(halfway)
}

#[test]
fn a_matched_point_wanders_far_less_than_with_independent_solves() {
    let desk = Desk::new("steady");
    shoot(&desk, 512, 11);
    let wander = |flags: &str| {
        desk.run(&format!("solve a.####.png b.####.png {flags} -o v.##.flo"));
        let matches = |frame: u32| {
            let (flo, [from, to]) =
                (desk.read(&format!("v.{frame:02}.flo")), [0, 1].map(|side| camera(side, frame.into(), 512.0)));
            let places = (0..36).map(|index| 130.0 + 50.0 * DVec2::new((index % 6).into(), (index / 6).into()));
            places
                .map(|place| to.inverse().transform_point2(partner(&flo, 512, from.transform_point2(place))))
                .collect()
        };
        let tracks: Vec<Vec<DVec2>> = (1..=11).map(matches).collect();
        let steps =
            tracks.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]).map(|(a, b)| a.distance_squared(*b)));
        (steps.sum::<f64>() / 360.0).sqrt()
    };
    let (carried, independent) = (wander(""), wander("--solve-every 1"));
    println!("wander: {carried} px carried, {independent} px with independent solves");
    assert!(carried < 0.3 && carried < independent / 2.0, "{carried} against {independent}");
}

fn key(setup: &serde_json::Value, shape: usize, side: &str, frame: u32) -> DVec2 {
    let place = &setup["shapes"][shape][side][0][frame.to_string()];
    DVec2::new(place[0].as_f64().unwrap(), place[1].as_f64().unwrap())
}

#[test]
fn tracking_drifts_under_a_pixel_both_ways_and_goes_on_from_a_correction() {
    let desk = Desk::new("track");
    shoot(&desk, 256, 25);
    let start = r#"{"halfwaySetup": 1, "shapes": [{"kind": "point", "from": [[100, 90]], "to": [[150, 120]]},
        {"kind": "ignore", "to": [[70, 70], [180, 80], [120, 170]]}]}"#;
    desk.write("start.json", start);
    let read = |name: &str| serde_json::from_slice::<serde_json::Value>(&desk.read(name)).unwrap();
    let truth = |side: usize, place: [f64; 2], [seen, frame]: [u32; 2]| {
        (camera(side, frame.into(), 256.0) * camera(side, seen.into(), 256.0).inverse()).transform_point2(place.into())
    };
    for (seen, end) in [(1, 25), (25, 1)] {
        desk.run(&format!("track a.####.png b.####.png --setup start.json --frame {seen} -o from{seen}.json"));
        let tracked = read(&format!("from{seen}.json"));
        for (shape, side, name, place) in
            [(0, 0, "from", [100.0, 90.0]), (0, 1, "to", [150.0, 120.0]), (1, 1, "to", [70.0, 70.0])]
        {
            let drift = key(&tracked, shape, name, end).distance(truth(side, place, [seen, end]));
            println!("drift over 24 frames: {drift}");
            assert!(drift < 1.0, "{drift} from frame {seen}");
        }
    }
    let mut corrected = read("from1.json");
    corrected["shapes"][0]["from"][0]["4"] = serde_json::json!([60, 160]);
    desk.write("corrected.json", corrected.to_string());
    desk.run("track a.####.png b.####.png --setup corrected.json --range 1-8 -o corrected.json");
    let again = read("corrected.json");
    assert_eq!(key(&again, 0, "from", 4), DVec2::new(60.0, 160.0));
    assert!(key(&again, 0, "from", 8).distance(truth(0, [60.0, 160.0], [4, 8])) < 0.5);
}

#[test]
fn an_input_is_live_or_held_and_a_short_or_broken_sequence_is_named() {
    let desk = Desk::new("held");
    shoot(&desk, 64, 4);
    desk.run("render a.####.png b.####.png --hold-to 2 -o out.#.exr");
    desk.run("render out.#.exr to.png --frame 4 --alpha 0 -o last.png");
    assert!(desk.raster("last.png") == desk.raster("b.1002.png"));
    desk.run("render a.####.png b.####.png --frame 3 --alpha 0 -o third.png");
    assert!(desk.raster("third.png") == desk.raster("a.1003.png"));

    std::fs::remove_file(desk.0.join("b.1003.png")).unwrap();
    desk.run("render a.####.png b.####.png --frame 2 -o beside-a-gap.png");
    for (arguments, cause) in [
        ("a.####.png to.png --frames 9 -o x.#.png", "a sequence has only 4"),
        ("c.####.png to.png -o x.png", "c.####.png: no file has this name"),
        ("a.####.png b.####.png --frame 3 -o x.png", "b.1003.png"),
        ("a.####.png to.png --hold-from 7 -o x.png", "it has the frames 1 to 4, and frame 7"),
        ("out.#.exr to.png -o out.#.exr", "one of the inputs"),
    ] {
        let message = desk.refusal(&mut desk.command(&format!("render {arguments}")));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_guide_that_is_keyed_between_two_anchors_is_obeyed() {
    let desk = Desk::new("keyed-between");
    shoot(&desk, 128, 9);
    desk.write("s.json", r#"{"halfwaySetup": 1, "shapes": [{"kind": "point", "from": [[64, 64]], "to": [{"4": [58, 58], "5": [64, 54], "6": [58, 58]}]}]}"#);
    desk.run("solve a.####.png b.####.png --setup s.json --frame 5 -o v.flo");
    assert!(partner(&desk.read("v.flo"), 128, DVec2::splat(64.0)).distance(DVec2::new(64.0, 54.0)) < 0.5);
}

#[test]
fn the_shutter_smears_a_disc_along_its_way_and_the_vectors_say_how_far() {
    let desk = Desk::new("blur");
    let flags = "from.png to.png --points points.txt --warp tps --frames 3 --range 2";
    desk.run(&format!("render {flags} --shutter 180 -o blurred.png"));
    // It goes 20 pixels a frame, and 10 while the shutter is open.
    let smear = |place: DVec2| {
        (0..50).map(|step| disc(DVec2::new(45.1 + f64::from(step) / 5.0, 30.0), 14.0)(place)).sum::<Vec4>() / 50.0
    };
    assert!(desk.raster("blurred.png").largest_difference(&Raster::new(101, 63, smear)) < 0.06);
    desk.run(&format!("render {flags} --view motion -o vectors.exr"));
    assert!(desk.raster("vectors.exr").at(50, 30).abs_diff_eq(Vec4::new(20.0, 0.0, 0.0, 1.0), 0.01));
}

#[test]
fn a_shot_keyed_on_a_hosts_frame_numbers_renders_by_them() {
    let desk = Desk::new("numbers");
    shoot(&desk, 64, 5);
    desk.write("s.json", r#"{"halfwaySetup": 1, "controls": {"alpha": {"1002": 1, "1004": 0}}}"#);
    assert_eq!(desk.run("render a.####.png b.####.png --setup s.json --frames 1002-1004 -o out.####.png"), "");
    assert!(
        desk.raster("out.1002.png") == desk.raster("b.1002.png")
            && desk.raster("out.1004.png") == desk.raster("a.1004.png")
    );
    assert!(desk.run("render a.####.png b.####.png --setup s.json -o frozen.#.png").contains("Try --frames 1002-1004"));
}

#[test]
fn masks_and_pins_hold_between_anchors() {
    let desk = Desk::new("masked-motion");
    let (backdrop, logo) = (texture(1, 6.0), texture(2, 6.0));
    for frame in 1..=5 {
        // It swings out and back, so the anchors alone would not show it.
        let middle = DVec2::new(60.0 + [0.0, 3.0, 6.0, 3.0, 1.0][frame - 1], 64.0);
        let picture =
            Raster::new(128, 128, |place| backdrop(place).lerp(logo(place - middle), disc(middle, 20.0)(place).x));
        desk.save(&format!("a.{frame}.png"), &picture, |image| image.into_rgb8().into());
    }
    desk.save("b.png", &Raster::new(128, 128, &backdrop), |image| image.into_rgb8().into());
    desk.save("mask.png", &Raster::new(128, 128, disc(DVec2::splat(64.0), 27.0)), |image| image.into_rgb8().into());
    desk.run("solve a.#.png b.png --mask-from mask.png --frame 3 -o v.flo");
    assert!(partner(&desk.read("v.flo"), 128, DVec2::splat(64.0)).distance(DVec2::splat(64.0)) < 0.5);

    shoot(&desk, 128, 9);
    desk.run("solve a.####.png b.png --pin edges --frame 5 -o pinned.flo");
    let top_row: Vec<f32> = bytemuck::pod_collect_to_vec(&desk.read("pinned.flo")[12..][..128 * 8]);
    assert!(top_row.iter().all(|v| v.abs() < 0.2), "{top_row:?}");
}

#[test]
fn frames_between_anchors_keep_the_match_by_meaning() {
    let desk = Desk::new("meaning-footage");
    for (side, name) in ["a", "b"].into_iter().enumerate() {
        for frame in 1..=5 {
            let (color, back) = (animals::color(side, 256.0), camera(side, frame.into(), 256.0).inverse());
            let picture = Raster::new(256, 256, |pixel| color(back.transform_point2(pixel)));
            desk.save(&format!("{name}.{frame}.png"), &picture, |image| image.into_rgb8().into());
        }
    }
    let worst_feature = |flags: &str| {
        desk.run(&format!("solve a.#.png b.#.png --frame 3 --subject off {flags} -o v.flo"));
        let [cat, fox] = [0, 1]
            .map(|side| animals::features(side, 256.0).map(|place| camera(side, 3.0, 256.0).transform_point2(place)));
        let flo = desk.read("v.flo");
        cat.into_iter().zip(fox).map(|(cat, fox)| partner(&flo, 256, cat).distance(fox)).fold(0.0, f64::max)
    };
    let (with, without) = (worst_feature(""), worst_feature("--meaning off --pin edges"));
    assert!(with < 4.0 && without > 25.0, "{with} against {without}");
}

#[test]
fn a_black_first_frame_or_a_cut_inside_a_clip_does_not_spoil_the_frames_after_it() {
    let (desk, own, other) = (Desk::new("odd-frames"), texture(6, 9.0), texture(7, 14.0));
    let shot = |frame: u32, share: f64| {
        Raster::new(160, 120, |place| own(place - DVec2::new(f64::from(frame) + 10.0 * share, 4.0 * share)))
    };
    let save = |name: String, raster: &Raster| desk.save(&name, raster, |image| image.into_rgb8().into());
    let scene = |shift: f64| Raster::new(160, 120, |place| other(place + shift) * Vec4::new(0.3, 0.6, 1.0, 1.0));
    let black = Raster::new(160, 120, |_| Vec4::W);
    for (odd, until) in [([black, shot(1, 1.0)], 1), ([scene(0.0), scene(8.0)], 3)] {
        for frame in 1..=8 {
            let usual = [0.0, 1.0].map(|share| shot(frame, share));
            let [from, to] = if frame <= until { &odd } else { &usual };
            save(format!("a.{frame}.png"), from);
            save(format!("b.{frame}.png"), to);
        }
        let frame = until + 2;
        desk.run(&format!("render a.#.png b.#.png --meaning off --frame {frame} --alpha 0.5 -o out.png"));
        let error = desk.raster("out.png").mean_difference(&shot(frame, 0.5));
        assert!(error < 0.006, "after {until} odd frames: {error}");
    }
}
