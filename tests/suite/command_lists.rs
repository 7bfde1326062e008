//! `halfway blend` and `halfway chain`.

use glam::{DVec2, Vec4};

use crate::command::Desk;
use crate::common::process::validated_output_of;
use crate::common::{Raster, disc, texture};

/// Adds a.png, b.png and c.png: one scene, with its disc at x = 44, 50 and 59.
fn desk(name: &str) -> Desk {
    let (desk, backdrop) = (Desk::new(name), texture(3, 10.0));
    for (name, x) in [("a.png", 44.0), ("b.png", 50.0), ("c.png", 59.0)] {
        let center = DVec2::new(x, 30.0);
        let color = |place| disc(center, 14.0)(place).max(backdrop(place - center) * Vec4::new(0.9, 0.6, 0.3, 1.0));
        desk.save(name, &Raster::new(101, 63, color), |image| image.into_rgb8().into());
    }
    desk
}

/// Of every numbered frame, from the first.
fn disc_places(desk: &Desk, name: &str) -> Vec<f64> {
    let names = (1..).map(|frame| format!("{name}{frame}.png")).take_while(|name| desk.0.join(name).exists());
    names.map(|name| desk.raster(&name).bright_spot().0.x.round()).collect()
}

#[test]
fn a_blend_is_the_average_unless_weighted_and_runs_through_its_sets_of_weights() {
    let desk = desk("blend");
    validated_output_of(&mut desk.command("blend a.png b.png c.png -o mean1.png"));
    assert_eq!(disc_places(&desk, "mean"), [51.0]);
    desk.run("blend a.png b.png c.png --weights 1,0,0:0,5,0:0,-1,2 --frames 5 --filter lanczos -o run#.png");
    assert_eq!(disc_places(&desk, "run"), [44.0, 47.0, 50.0, 59.0, 68.0]);
    assert!(desk.raster("run1.png") == desk.raster("a.png") && desk.raster("run3.png") == desk.raster("b.png"));
}

#[test]
fn the_order_of_a_blends_pictures_does_not_show_even_if_their_formats_differ() {
    let desk = desk("blend-order");
    desk.save("b.exr", &desk.raster("b.png"), |image| image);
    desk.run("blend a.png b.exr c.png --shape-weights -0.3,0.7,0.9 --color-weights 0.1,0.2,0.3 -o one.tif");
    desk.run("blend b.exr c.png a.png --shape-weights 0.7,0.9,-0.3 --weights 0.2,0.3,0.1 -o two.tif");
    assert!(desk.read("one.tif") == desk.read("two.tif"));
}

/// Adds far.png, whose disc is too far from the others' to be found, and landmarks for it and for a.png and b.png.
fn with_landmarks(name: &str) -> Desk {
    let (desk, backdrop) = (desk(name), texture(5, 10.0));
    let color = |place| disc(DVec2::new(83.0, 30.0), 14.0)(place).max(backdrop(place) * Vec4::new(0.9, 0.6, 0.3, 1.0));
    desk.save("far.png", &Raster::new(101, 63, color), |image| image.into_rgb8().into());
    desk.write("a.txt", "left 30 30\nright 58 30\ntop 44 16\nfoot 44 44");
    desk.write("b.txt", "foot 50 44\nleft 36 30\nright 64 30");
    desk.write("far.txt", "top 83 16\nright 97 30\nleft 69 30");
    desk
}

#[test]
fn landmarks_are_matched_by_name_and_a_picture_may_lack_any() {
    let desk = with_landmarks("blend-landmarks");
    let disc_after = |more: &str| {
        desk.run(&format!("blend a.png b.png far.png --meaning off --quality draft -o out.png {more}"));
        desk.raster("out.png").bright_spot()
    };
    let (whole, (middle, area)) = (desk.raster("a.png").bright_spot().1, disc_after("--landmarks a.txt b.txt far.txt"));
    assert!(middle.distance(DVec2::new(59.0, 30.0)) < 1.0 && area > 0.9 * whole, "{middle}, {area}");
    let mask = Raster::new(50, 31, disc(DVec2::new(41.0, 15.0), 14.0));
    desk.save("mask.png", &mask, |image| image.into_luma8().into());
    let (_, masked) = disc_after("--masks - - mask.png");
    assert!(masked < 0.5 * whole, "{masked}");
}

#[test]
fn a_blend_of_clips_is_carried_and_a_chunk_has_the_whole_runs_pixels() {
    let (desk, backdrop) = (desk("blend-clips"), texture(3, 10.0));
    for frame in 1..=4 {
        let center = DVec2::new(34.0 + 2.0 * f64::from(frame), 30.0);
        let color = |place| disc(center, 14.0)(place).max(backdrop(place - center) * Vec4::new(0.9, 0.6, 0.3, 1.0));
        desk.save(&format!("m.10{frame}.png"), &Raster::new(101, 63, color), |image| image.into_rgb8().into());
        desk.write(&format!("m.10{frame}.txt"), format!("{0} 16\n{0} 44", center.x));
    }
    desk.write("b.txt", "50 16\n50 44");
    let blend = |more: &str| desk.run(&format!("blend m.###.png b.png --meaning off --quality draft {more}"));
    blend("--landmarks m.###.txt b.txt -o all#.png");
    assert_eq!(disc_places(&desk, "all"), [43.0, 44.0, 45.0, 46.0]);
    blend("--landmarks m.###.txt b.txt --range 3 -o chunk#.png");
    blend("--landmarks m.###.txt b.txt --range 3 --solve-every 1 -o alone#.png");
    assert!(desk.read("chunk3.png") == desk.read("all3.png") && desk.read("alone3.png") != desk.read("all3.png"));
    blend("--landmarks m.101.txt b.txt --follow-footage --range 3 -o followed#.png");
    assert!(desk.raster("followed3.png").mean_difference(&desk.raster("all3.png")) < 0.002);
}

#[test]
fn a_chain_holds_each_picture_and_loops_without_a_doubled_frame() {
    let desk = desk("chain");
    desk.run("chain a.png b.png c.png --frames 4 --hold 1 -o open#.png");
    assert_eq!(disc_places(&desk, "open"), [44.0, 44.0, 46.0, 48.0, 50.0, 50.0, 53.0, 56.0, 59.0, 59.0]);
    assert!(desk.raster("open6.png") == desk.raster("b.png") && desk.raster("open10.png") == desk.raster("c.png"));
    desk.run("chain a.png b.png c.png --frames 4 --loop -o loop#.png");
    assert_eq!(disc_places(&desk, "loop"), [44.0, 46.0, 48.0, 50.0, 53.0, 56.0, 59.0, 54.0, 49.0]);
}

#[test]
fn a_step_of_a_chain_is_the_morph_with_its_own_points_and_the_controls() {
    let desk = desk("chain-points");
    desk.run(
        "chain a.png from.png to.png --points - --points points.txt --warp tps --shutter 180 --range 31 -o chain.png",
    );
    desk.run("render from.png to.png --points points.txt --warp tps --shutter 180 --frames 25 --range 7 -o render.png");
    assert!(desk.read("chain.png") == desk.read("render.png"));
}

#[test]
fn a_bad_list_is_refused_with_its_cause_before_anything_is_written() {
    let desk = with_landmarks("lists-refused");
    desk.write("two.txt", "10 20\n30 40");
    desk.write("lost.txt", "10 20\n9000 40");
    for (arguments, cause) in [
        ("blend a.png b.png --weights 1,2,3 -o x.png", "each of 2 pictures, not 3"),
        ("blend a.png b.png --weights 1,nan -o x.png", "\"nan\" is not a number"),
        ("blend a.png b.png --color-weights 0,0 -o x.png", "colour weights must add up"),
        ("blend a.png b.png --weights 1,0:1,-0.99 --frames 3 -o x#.png", "shape weights nearly cancel"),
        ("blend a.png b.png --weights 1,0:0,1 -o x.png", "need --frames"),
        ("blend a.png b.png c.png a.png b.png c.png a.png b.png c.png -o x.png", "at most 8"),
        ("blend a.png b.png -o b.png", "one of the inputs"),
        ("blend a.png b.png c.png --landmarks a.txt b.txt -o x.png", "each of 3 pictures, not 2"),
        ("blend a.png b.png --landmarks a.txt two.txt -o x.png", "two.txt: it has 2 points, but a.txt has 4"),
        ("blend a.png b.png --landmarks two.txt lost.txt -o x.png", "lost.txt: its point 2 lies far outside"),
        ("blend a.png b.png --landmarks two.txt gone.#.txt -o x.png", "gone.1.txt"),
        ("blend a.png b.png --masks - gone.png -o x.png", "gone.png"),
        ("blend a.png b.png --masks c.png -o c.png", "one of the inputs"),
        ("chain a.png -o x.gif", "at least two"),
        ("chain a.png b.png gone.png -o x#.png", "gone.png"),
        ("chain a.png b.png --loop --points points.txt -o x.gif", "the chain has 2"),
        ("chain a.png b.png c.png --points - --points gone.txt -o x#.png", "gone.txt"),
        ("chain a.png b.png --hold 999999 -o x.gif", "may have 1000000"),
    ] {
        let message = desk.refusal(&mut desk.command(arguments));
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}
