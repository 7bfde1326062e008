//! A chain from a list.

use glam::DVec2;

use super::QUICK;
use crate::command::Desk;
use crate::common::{Raster, disc, texture};

fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    desk.film((1..=12).map(|number| format!("a.{}.png", 100 + number)));
    desk.film((1..=12).map(|number| format!("my café.{number}.png")));
    desk
}

#[test]
fn a_list_times_each_clip_and_morph_however_it_was_saved() {
    let desk = desk("edit-list");
    let typed = "# clip, in, stay, morph\na.###.png 103 2 2\n\"my café.#.png\" 0.2s 1 0,12s\na.###.png - 00:00:00:02\n";
    let saved = "\u{feff}Clip;Stay;In-point;Morph;Notes;\r\na.###.png;2;3;2,0;the singer;\r\n;;;;;\r\nmy café.#.png;0,04 s;6;3;;\r\na.###.png;2;;;;\r\n";
    let latin: Vec<u8> = saved.chars().skip(1).map(|own| own as u8).collect();
    for (name, list) in [("typed.txt", typed.as_bytes()), ("saved.csv", saved.as_bytes()), ("latin.csv", &latin)] {
        desk.write(name, list);
        // Each end of a morph by itself shows which frames play.
        for (view, expected) in [("from", [3, 4, 5, 6, 8, 9, 10, 11, 4, 5]), ("to", [5, 5, 6, 7, 1, 1, 2, 3, 4, 5])] {
            desk.run(&format!("chain {name} {QUICK} --subject off --view {view} -o out.##.png"));
            let shown: Vec<i64> = (1..=10).map(|frame| desk.shown(&format!("out.{frame:02}.png"))).collect();
            let frames = if view == "from" { 0..8 } else { 2..10 };
            let frames = frames.filter(|own| view == "from" || *own != 4);
            assert!(
                frames.clone().all(|own| shown[own] == expected[own]) && desk.names("out").len() == 10,
                "{name}: {shown:?}"
            );
        }
    }
}

#[test]
fn a_morph_of_a_list_is_the_render_with_its_setup_and_mattes() {
    let desk = Desk::new("edit-setup");
    let point = r#"{"kind": "point", "from": [[30, 30]], "to": [{"1": [70, 20], "5": [70, 40]}]}"#;
    desk.write("mend.json", format!(r#"{{"halfwaySetup": 3, "controls": {{"warp": "tps"}}, "shapes": [{point}]}}"#));
    desk.write(
        "edit.csv",
        "clip,stay,morph,setup,effect-mask\nto.png,3,2\nfrom.png,1,4,mend.json,from.png\nto.png,1\n",
    );
    desk.run("chain edit.csv --meaning off --range 8 -o chain.png");
    desk.run("render from.png to.png --setup mend.json --effect-mask from.png --frames 5 --range 2 -o render.png");
    assert!(desk.read("chain.png") == desk.read("render.png"));
}

#[test]
fn sound_is_cross_faded_and_a_clip_of_another_rate_keeps_its_speed() {
    let desk = desk("edit-sound");
    for (name, rate, pitch) in [("low", 20, 400), ("high", 10, 1000)] {
        let sources =
            format!("-r {rate} -start_number 101 -i a.%d.png -f lavfi -i aevalsrc=sin(2*PI*{pitch}*t)/2:d=1.2");
        desk.tool("ffmpeg", &format!("{sources} -c:v png -c:a pcm_s16le -timecode 01:00:00:00 {name}.mov"));
    }
    desk.write("edit.csv", "Reel 1,,,,\n,,,,\nclip,in,stay,morph,Remarks\nlow.mov,,0.2s,0.4s,\"on the\nbeat\"\nhigh.mov,01:00:00:02,0.4s\n");
    assert_eq!(desk.run(&format!("chain edit.csv {QUICK} -o out.mov")), "");
    let tones = [0.1, 0.4, 0.8].map(|time| [400.0, 1000.0].map(|pitch| desk.tone("out.mov", pitch, time)));
    let expected = [0.5, 0.0, 0.354, 0.354, 0.0, 0.5];
    assert!(tones.as_flattened().iter().zip(expected).all(|(own, other)| (own - other).abs() < 0.02), "{tones:?}");
    assert_eq!(desk.samples("out.mov").len(), 8000);
    desk.run("render out.mov to.png --frame 19 --alpha 0 -o late.png");
    assert_eq!(desk.shown("late.png"), 10);
}

#[test]
fn a_bad_row_is_named_before_anything_renders() {
    let desk = desk("edit-faults");
    std::fs::remove_file(desk.0.join("my café.9.png")).unwrap();
    desk.write("flop.json", r#"{"halfwaySetup": 3, "controls": {"flopTo": true}}"#);
    for (row, cause) in [
        ("gone.png,,2,2", "row 3: gone.png"),
        ("a.###.png,,1.5,2", "row 3: its stay \"1.5\" is not a time"),
        ("a.###.png,13,2,2", "row 3: its in-point is frame 13, and the clip has 12"),
        ("a.###.png,5,5,2", "row 3: the clip lasts 8 frames from its in-point, and its stay and morphs need 9"),
        ("my café.#.png,5,2,2", "row 3: my café.9.png"),
        ("from.png,,2,2,gone.json", "row 3: gone.json"),
        ("from.png,,2,2,flop.json", "row 3: its setup has flop-to"),
        ("from.png,,2,2,,gone.png", "row 3: gone.png"),
        ("from.png,,2,2,,,7", "row 3: \"7\" is in no column"),
        (",,2,2", "row 3: it names no clip"),
        ("\"from.png,,2,2", "row 3: a quotation mark is not closed"),
    ] {
        desk.write("edit.csv", format!("clip,in,stay,morph,setup,layers-from\nto.png,,1,2\n{row}\nto.png,,1\n"));
        let message = desk.refusal_of("chain edit.csv -o out.##.png");
        assert!(message.contains(cause), "{row}: {message}");
    }
    desk.write("edit.csv", "clip,stay,morf\nto.png,1,2\nfrom.png,1\n");
    assert!(desk.refusal_of("chain edit.csv -o out.gif").contains("no column is called \"morf\""));
}

#[test]
fn a_clip_that_has_run_out_keeps_moving_and_its_matte_goes_with_it() {
    let (desk, set) = (Desk::new("chain-drift"), texture(2, 8.0));
    for frame in 1..=6 {
        let shift = DVec2::X * 2.0 * f64::from(frame.min(3));
        let matte = |place: DVec2| disc(DVec2::new(40.0, 32.0), 12.0)(place - shift);
        let picture = Raster::new(96, 64, |place| matte(place).max(set(place - shift) * 0.8).with_w(1.0));
        desk.save(&format!("a.{frame}.png"), &picture, |own| own.into_rgb8().into());
        desk.save(&format!("m.{frame}.png"), &Raster::new(96, 64, matte), |own| own.into_rgb8().into());
    }
    let still = "--preset cut --view from --shape-rate 0.01";
    let [kept, frozen] = ["on", "off"].map(|choice| {
        desk.run(&format!("chain a.#.png a.3.png --frames 7 --range 5 {still} --keep-moving={choice} -o out.png"));
        desk.raster("out.png").bright_spot()
    });
    assert!(kept.0.x > frozen.0.x + 2.0, "{kept:?} against {frozen:?}");
    desk.run(&format!(
        "render a.#.png a.3.png --frame 5 {still} --layers-from m.#.png --layers-to m.3.png --solo 1 -o out.png"
    ));
    let layer = desk.raster("out.png").bright_spot();
    assert!(layer.0.distance(kept.0) < 0.5 && layer.1 > 0.93 * kept.1, "{layer:?} against {kept:?}");
}
