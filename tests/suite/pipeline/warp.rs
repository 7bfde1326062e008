//! `halfway warp`, and a flow file as the start of a match.

use glam::{DVec2, Vec4};

use crate::command::Desk;
use crate::common::{Raster, disc, texture};

/// A disc at `x`, 32 before a texture that has moved as far.
fn shoot(desk: &Desk, name: &str, x: f64) {
    let (set, shape) = (texture(2, 6.0), disc(DVec2::new(x, 32.0), 2.5));
    let color = |place: DVec2| shape(place).max(set(place - DVec2::X * x) * Vec4::new(0.4, 0.4, 0.4, 1.0));
    desk.save(name, &Raster::new(160, 64, color), |image| image.into_rgb8().into());
}

#[track_caller]
fn check_disc(desk: &Desk, name: &str, expected: [f64; 2]) {
    let found = desk.raster(name).bright_spot().0;
    assert!(found.distance(expected.into()) < 1.0, "{name}: {found}");
}

fn is_same_from(desk: &Desk, name: &str, left: usize) -> bool {
    let [own, plate] = [name, "a.png"].map(|name| desk.raster(name));
    (0..64).all(|y| (left..160).all(|x| own.at(x, y) == plate.at(x, y)))
}

#[test]
fn one_picture_goes_all_the_way_unless_told_otherwise_and_the_rest_is_untouched() {
    let desk = Desk::new("warp-points");
    shoot(&desk, "a.png", 30.0);
    desk.write("points.txt", "30 32 38 32");
    for (flags, x) in [("", 38.0), ("--alpha -0.5", 26.0), ("--frames 3 --range 2", 34.0)] {
        assert_eq!(desk.run(&format!("warp a.png --points points.txt {flags} -o out.png")), "");
        check_disc(&desk, "out.png", [x, 32.0]);
        assert!(is_same_from(&desk, "out.png", 80), "{flags}");
    }
    let shapes = r#"[{"kind": "point", "from": [[30, 32]], "to": [[34, 32]]}, {"kind": "barrier", "from": [[48, -40], [48, 100]]}]"#;
    for (controls, x) in [("", 34.0), (r#""alpha": 0.5"#, 32.0), (r#""alpha": 0.5, "warp": "halfway""#, 34.0)] {
        desk.write("s.json", format!(r#"{{"halfwaySetup": 2, "controls": {{{controls}}}, "shapes": {shapes}}}"#));
        desk.run("warp a.png --setup s.json -o out.png");
        check_disc(&desk, "out.png", [x, 32.0]);
        assert!(is_same_from(&desk, "out.png", 52) && !is_same_from(&desk, "out.png", 40));
    }
    assert!(desk.run("warp a.png --points points.txt --warp tps -o out.png").contains("--warp is left out"));
    assert!(desk.refusal_of("warp a.png -o none.png").contains("nothing to warp"));
}

#[test]
fn every_frame_of_a_clip_gets_the_same_amount_and_the_points_follow_it() {
    let desk = Desk::new("warp-footage");
    (1..=4).for_each(|frame| shoot(&desk, &format!("a.{frame}.png"), f64::from(27 + 3 * frame)));
    desk.write("points.txt", "30 32 30 26");
    desk.run("warp a.%d.png --points points.txt --follow-footage -o out.%d.png");
    (1..=4).for_each(|frame| check_disc(&desk, &format!("out.{frame}.png"), [f64::from(27 + 3 * frame), 26.0]));
}

#[test]
fn a_middlebury_file_starts_the_match_with_its_y_downward() {
    let desk = Desk::new("flow-file");
    for (name, y) in [("a.png", 14.0), ("b.png", 82.0)] {
        desk.save(name, &Raster::new(64, 96, disc(DVec2::new(32.0, y), 6.0)), |image| image.into_rgb8().into());
    }
    let vectors = [0.0_f32, 68.0].map(f32::to_le_bytes).concat().repeat(64 * 96);
    desk.write("v.flo", [&b"PIEH\x40\0\0\0\x60\0\0\0"[..], &vectors].concat());
    desk.run("render a.png b.png --flow v.flo --flow-kind forward --meaning off --quality draft -o out.png");
    check_disc(&desk, "out.png", [32.0, 48.0]);
}
