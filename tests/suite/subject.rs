//! Subjects in the command: finding and mending them, saving them, and taking them elsewhere.

use std::collections::BTreeMap;

use glam::{DVec2, Vec4Swizzles};

use crate::command::Desk;
use crate::common::process::{model_file, output_of, validated_output_of};
use crate::common::{Raster, animals, disc, texture};
use crate::model_file::bare;

const SIDE: usize = 256;
const MATTES: &str = "--layers-from cat.png --layers-to fox.png --meaning off";

fn garden(name: &str) -> Desk {
    let desk = Desk::new(name);
    for (which, names) in [["from.png", "cat.png"], ["to.png", "fox.png"]].into_iter().enumerate() {
        desk.save(names[0], &Raster::new(SIDE, SIDE, animals::in_garden(which, SIDE as f64)), |own| {
            own.into_rgb8().into()
        });
        desk.save(names[1], &Raster::new(SIDE, SIDE, animals::matte(which, SIDE as f64)), |own| own.into_rgb8().into());
    }
    desk
}

fn overlap(first: &Raster, second: &Raster) -> f32 {
    let sum = |pick: fn(f32, f32) -> f32| {
        first.pixels.iter().zip(&second.pixels).map(|(own, other)| pick(own.x, other.x)).sum::<f32>()
    };
    sum(f32::min) / sum(f32::max)
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn the_demos_animals_are_found_unasked_and_a_saved_field_needs_no_model() {
    let desk = garden("found");
    let said = output_of(&mut desk.command("solve from.png to.png -o found.hwf"));
    assert!(said.lines().count() == 1 && said.starts_with("halfway: subject: found"), "{said}");
    let offline = |more: &str| output_of(&mut bare(&desk, &format!("render from.png to.png --field found.hwf {more}")));
    for (alpha, truth) in ["cat.png", "fox.png"].into_iter().enumerate() {
        offline(&format!("--view subject --alpha {alpha} -o matte.png"));
        assert!(overlap(&desk.raster("matte.png"), &desk.raster(truth)) > 0.93, "{truth}");
    }
    assert!(offline("-o middle.png").contains("as in the saved field"));
    let (middle, from) = (desk.raster("middle.png"), desk.raster("from.png"));
    let eye = animals::features(0, SIDE as f64)[0].midpoint(animals::features(1, SIDE as f64)[0]);
    assert!(
        middle.at(eye.x as usize + 1, eye.y as usize + 1).y < 0.2
            && (0..SIDE).all(|y| middle.at(SIDE - 3, y) == from.at(SIDE - 3, y))
    );
    assert!(
        desk.refusal(&mut desk.command("render from.png to.png --field found.hwf --subject off -o no.png"))
            .contains("subject")
    );
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn a_click_takes_a_part_away_and_another_adds_one() {
    let desk = garden("clicks");
    let (ear, picket) = ([22, 112], [230, 230]);
    let shapes = format!(r#"[{{"kind": "exclude", "from": [{ear:?}]}}, {{"kind": "include", "from": [{picket:?}]}}]"#);
    desk.write("clicks.json", format!(r#"{{"halfwaySetup": 3, "shapes": {shapes}}}"#));
    desk.run("render from.png to.png --setup clicks.json --view subject --alpha 0 -o matte.png");
    let (matte, cat) = (desk.raster("matte.png"), desk.raster("cat.png"));
    let at = |raster: &Raster| [ear, picket].map(|[x, y]| raster.at(x, y).x > 0.5);
    assert_eq!([at(&cat), at(&matte)], [[true, false], [false, true]]);
    assert!(overlap(&matte, &cat) > 0.5);
}

#[test]
fn auto_says_why_it_leaves_pictures_alone_and_only_on_needs_the_second_model() {
    let desk = garden("left-alone");
    std::fs::copy(model_file(), desk.0.join("model.safetensors")).unwrap();
    for (seed, name) in [(1, "a.png"), (2, "b.png"), (1, "clip.1.png"), (2, "clip.2.png")] {
        desk.save(name, &Raster::new(96, 96, texture(seed, 6.0)), |own| own.into_rgb8().into());
    }
    let render = |arguments: &str| bare(&desk, &format!("render {arguments} --model . -o out.png"));
    let cases = [
        ("a.png b.png", "not cut out"),
        ("a.png b.png --preset paper", "this method"),
        ("a.png b.png --warp tps", "this method"),
        ("clip.#.png b.png", "not cut out"),
    ];
    for (arguments, reason) in cases {
        let said = output_of(&mut render(arguments));
        assert!(said.lines().count() == 1 && said.contains(reason), "{arguments}: {said}");
    }
    let said = output_of(&mut render("from.png to.png"));
    assert!(said.contains("warning: morphing the whole picture") && said.contains("missing or damaged"), "{said}");
    assert!(desk.refusal(&mut render("a.png b.png --subject on")).contains("cutting out subjects"));
    std::fs::remove_dir_all(desk.0).unwrap();
}

#[test]
fn one_exr_holds_the_picture_both_maps_the_vectors_and_the_matte() {
    let (desk, render) = (garden("with-maps"), format!("render from.png to.png {MATTES} --frames 5 --range 3"));
    validated_output_of(&mut desk.command(&format!("{render} --with-maps -o all.#.exr")));
    let file = exr::prelude::read_first_flat_layer_from_file(desk.0.join("all.3.exr")).unwrap();
    let channels = &file.layer_data.channel_data.list;
    let channel = |name: &str| channels.iter().find(|own| own.name == *name).unwrap().sample_data.values_as_f32();
    for (view, name) in
        [("stmap-from", "stmapFrom.u"), ("stmap-to", "stmapTo.u"), ("motion", "forward.u"), ("subject", "mask.a")]
    {
        desk.run(&format!("{render} --view {view} --depth float -o one.#.exr"));
        assert!(channel(name).eq(desk.raster("one.3.exr").pixels.iter().map(|pixel| pixel.x)), "{name}");
    }
    assert!(channel("forward.u").zip(channel("mask.a")).all(|(travel, matte)| matte > 0.4 || travel == 0.0));
    assert!(channel("forward.u").any(|travel| travel > 10.0) && channel("R").count() == SIDE * SIDE);
    assert!(desk.refusal(&mut desk.command(&format!("{render} --with-maps -o all.#.png"))).contains(".exr"));
}

#[test]
fn what_release_0_2_stored_has_no_solid_subject_and_a_flo_holds_the_subjects_field() {
    let (desk, pair) = (garden("stored"), format!("from.png to.png {MATTES}"));
    desk.write("old.json", r#"{"halfwaySetup": 2}"#);
    desk.run(&format!("solve {pair} --subject off -o old.hwf"));
    let cases = [
        "--subject off",
        "--field old.hwf --subject on",
        "",
        "--setup old.json",
        "--subject off --hide-edges=off --straight-lines=off",
    ];
    let [off, old_field, new, old_setup, old_controls] = cases.map(|more| {
        desk.run(&format!("render {pair} {more} -o out.png"));
        desk.read("out.png")
    });
    assert!(desk.read("old.hwf")[8] == 1 && old_field == off && new != off && old_setup == old_controls);
    desk.run(&format!("solve {pair} -o v.flo"));
    let [cat, fox] = [0, 1].map(|which| animals::features(which, SIDE as f64)[2]);
    let (nose, vectors): (_, Vec<f32>) =
        (cat.midpoint(fox).as_usizevec2(), bytemuck::pod_collect_to_vec(&desk.read("v.flo")[12..]));
    let v = DVec2::from([0, 1].map(|axis| f64::from(vectors[2 * (nose.y * SIDE + nose.x) + axis])));
    assert!(v.distance((fox - cat) / 2.0) < 8.0, "{v}");
}

#[test]
fn titles_need_no_model_and_a_halftone_is_morphed_as_a_picture() {
    let desk = Desk::new("titles");
    let dots = |pitch: f64| move |place: DVec2| disc(DVec2::splat(pitch / 2.0), pitch / 3.0)(place % pitch).xxxx();
    for (name, pitch) in [("four.png", 80.0), ("nine.png", 54.0), ("halftone.png", 6.0)] {
        desk.save(name, &Raster::new(160, 160, dots(pitch)), |own| own.into_rgba8().into());
    }
    let run = |arguments: &str| validated_output_of(&mut bare(&desk, arguments));
    let said = run("render four.png nine.png -o middle.png");
    assert!(said.contains("halfway: subject: flat artwork") && !said.contains("warning"), "{said}");
    run("solve four.png nine.png -o saved.hwf");
    run("render four.png nine.png --field saved.hwf -o loaded.png");
    assert!(desk.read("loaded.png") == desk.read("middle.png"));
    run("suggest four.png nine.png -o pairs.txt");
    assert!(!run("render four.png nine.png --points pairs.txt -o guided.png").contains("warning"));
    assert!(desk.raster("guided.png").mean_difference(&desk.raster("middle.png")) < 0.02);
    assert!(run("render four.png halftone.png --meaning off -o picture.png").contains("morphed as a picture"));
}

#[test]
fn a_blend_of_unlike_cut_outs_is_one_opaque_subject_that_does_not_pop_beside_a_picture() {
    let desk = Desk::new("blended-cut-outs");
    for (name, radii) in [("wide.png", [40.0, 18.0]), ("tall.png", [18.0, 40.0]), ("round.png", [26.0, 26.0])] {
        let (fur, radii) = (texture(radii[0] as _, 6.0), DVec2::from(radii));
        // Only the round one has a hole, which no warp can close.
        let hole = |place: DVec2| if name == "round.png" { (place - 48.0).length() - 12.0 } else { 1.0 };
        let cover =
            |place: DVec2| ((1.0 - ((place - 48.0) / radii).length()) * 26.0).min(hole(place)).clamp(0.0, 1.0) as f32;
        desk.save(name, &Raster::new(96, 96, |place| fur(place).with_w(cover(place))), |own| own.into_rgba8().into());
    }
    let blend = |more: &str| {
        let said =
            output_of(&mut desk.command(&format!("blend wide.png tall.png round.png --meaning off {more} -o out.png")));
        (said, desk.raster("out.png"))
    };
    let count = |raster: &Raster, range: std::ops::Range<f32>| {
        raster.pixels.iter().filter(|own| range.contains(&own.w)).count()
    };
    let ((said, solid), (_, ghostly)) = (blend(""), blend("--subject off"));
    assert!(said.contains("cut out by the pictures' alpha"), "{said}");
    assert!(
        count(&solid, 0.1..0.9) < 300 && (0.1..0.9).contains(&ghostly.at(48, 48).w) && count(&solid, 0.9..2.0) > 1900
    );
    assert!(solid.at(48, 48).w == 1.0);
    let (near, wide) = (blend("--weights 1,0.0005,0").1, desk.raster("wide.png"));
    let seen = |own: &glam::Vec4| (own.xyz() * own.w).extend(own.w);
    assert!(near.pixels.iter().zip(&wide.pixels).all(|(own, other)| seen(own).abs_diff_eq(seen(other), 0.1)));
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn a_second_run_takes_what_the_first_found_from_the_disk_and_a_bad_cache_changes_nothing() {
    let desk = garden("disk-cache");
    let blend = |folder: &str, megabytes: &str| {
        let mut command = desk.command("blend from.png to.png --size 128x128 --subject on -o out.png");
        let said = output_of(command.env("HALFWAY_DISK_CACHE", folder).env("HALFWAY_DISK_CACHE_MB", megabytes));
        assert!(said.lines().count() == 1 && said.contains("found and cut out"), "{said}");
        desk.raster("out.png")
    };
    // A result that is made anew comes as a new file.
    let files = || {
        let entries = desk.0.join("kept").read_dir().unwrap().map(|own| own.unwrap());
        entries.map(|own| (own.path(), std::os::unix::fs::DirEntryExt::ino(&own))).collect::<BTreeMap<_, _>>()
    };
    let (first, kept) = (blend("kept", "100"), files());
    assert!(kept.len() > 6 && blend("kept", "100") == first && files() == kept);
    let from = desk.raster("from.png");
    assert!(
        (0..128).all(|y| first.at(126, y).abs_diff_eq(from.at(252, 2 * y).midpoint(from.at(253, 2 * y + 1)), 0.25))
    );
    for path in kept.keys() {
        let bytes = std::fs::read(path).unwrap();
        std::fs::write(path, &bytes[..bytes.len() / 2]).unwrap();
    }
    assert!(blend("kept", "100") == first && files().len() == kept.len() && files() != kept);
    assert!(blend("from.png/under-a-file", "100") == first);
}

#[test]
fn an_end_that_is_scaled_onto_the_frame_is_the_same_once_its_subject_has_been_cut_out() {
    let (desk, render) = (garden("scaled-end"), format!("render from.png to.png {MATTES} --size 100x100"));
    desk.run(&format!("{render} --frames 3 -o all.#.png"));
    desk.run("render from.png to.png --size 100x100 --subject off --warp none --alpha 1 -o end.png");
    assert!(desk.raster("all.3.png").largest_difference(&desk.raster("end.png")) < 1.1 / 255.0);
}
