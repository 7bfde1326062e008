//! Solid subjects on moving footage.

use glam::{DVec2, Vec4};

use crate::command::Desk;
use crate::common::process::{output_of, validated_output_of};
use crate::common::{Raster, animals, disc, texture};

#[test]
fn what_a_subject_hides_comes_from_frames_that_show_it_and_any_chunk_is_alike() {
    let (desk, sets) = (Desk::new("moving-set"), [1, 2].map(|seed| texture(seed, 7.0)));
    // The camera pans, and the first subject crosses the set the other way.
    let set = |side: usize, frame: u32, place: DVec2| sets[side](place + DVec2::X * f64::from(frame));
    let middle = |side: usize, frame: u32| DVec2::new([20.0 + 4.0 * f64::from(frame), 100.0][side], 40.0);
    for (frame, side, name) in (1..=13).flat_map(|frame| [(frame, 0, "a"), (frame, 1, "b")]) {
        let (matte, fur) = (disc(middle(side, frame), 8.0), texture(3, 5.0));
        let own = |place: DVec2| fur(place - middle(side, frame)) * Vec4::new(2.0, 0.5, 0.2, 1.0);
        let picture = Raster::new(128, 80, |place| set(side, frame, place).lerp(own(place), matte(place).x));
        desk.save(&format!("{name}.{frame}.png"), &picture, |own| own.into_rgb8().into());
        desk.save(&format!("{name}-matte.{frame}.png"), &Raster::new(128, 80, matte), |own| own.into_rgb8().into());
    }
    let render = "render a.#.png b.#.png --layers-from a-matte.#.png --layers-to b-matte.#.png --meaning off --quality draft \
        --solve-every 6 --set from --alpha 0.6";
    desk.run(&format!("{render} --range 4-9 -o all.#.png"));
    for frame in [4, 7, 9] {
        let (own, hole) = (desk.raster(&format!("all.{frame}.png")), disc(middle(0, frame), 8.0));
        let truth = Raster::new(128, 80, |place| set(0, frame, place));
        let weights = Raster::new(128, 80, hole).pixels;
        let miss = own.differences(&truth).zip(&weights).map(|(miss, weight)| miss * weight.x).sum::<f32>() / 201.0;
        assert!(miss < 0.025, "frame {frame} is off by {miss}");
    }
    validated_output_of(&mut desk.command(&format!("{render} --range 9 -o chunk.#.png")));
    assert!(desk.read("chunk.9.png") == desk.read("all.9.png"));
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn a_found_matte_follows_its_subject_and_one_click_mends_the_frames_around_it() {
    const SIDE: usize = 256;
    let (desk, shift) = (Desk::new("moving-subject"), |frame: u32| DVec2::new(3.0, -1.0) * f64::from(frame - 1));
    let matte = |frame: u32| Raster::new(SIDE, SIDE, |place| animals::matte(0, SIDE as f64)(place - shift(frame)));
    desk.save("b.png", &Raster::new(SIDE, SIDE, animals::in_garden(1, SIDE as f64)), |own| own.into_rgb8().into());
    for frame in 1..=7 {
        let picture = Raster::new(SIDE, SIDE, |place| animals::in_garden(0, SIDE as f64)(place - shift(frame)));
        desk.save(&format!("a.{frame}.png"), &picture, |own| own.into_rgb8().into());
    }
    let ear = |frame: u32| (DVec2::new(22.0, 112.0) + shift(frame)).as_usizevec2();
    let click = format!(r#"{{"kind": "exclude", "from": [{{"4": {:?}}}]}}"#, ear(4).to_array());
    desk.write("click.json", format!(r#"{{"halfwaySetup": 3, "shapes": [{click}]}}"#));
    desk.run("render a.#.png b.png --setup click.json --view subject --alpha 0 -o out.#.png");
    for frame in 1..=7 {
        let (own, truth, ear) = (desk.raster(&format!("out.{frame}.png")), matte(frame), ear(frame));
        assert!(truth.at(ear.x, ear.y).x > 0.5 && own.at(ear.x, ear.y).x < 0.5, "frame {frame}");
        let strays = own.pixels.iter().zip(&truth.pixels).filter(|(own, truth)| own.x > truth.x + 0.5).count();
        assert!(strays < 150 && own.bright_spot().1 > 0.6 * truth.bright_spot().1, "frame {frame}: {strays}");
    }
}

#[test]
#[ignore = "needs the model for cutting out subjects"]
fn a_blend_follows_its_subjects_unasked_before_sets_that_it_does_not_bend() {
    const SIDE: usize = 256;
    let (desk, shift) = (Desk::new("moving-blend"), |frame: u32| DVec2::new(4.0, -1.0) * f64::from(frame - 1));
    let cat = |frame: u32| Raster::new(SIDE, SIDE, |place| animals::in_garden(0, SIDE as f64)(place - shift(frame)));
    let fox = Raster::new(SIDE, SIDE, animals::in_garden(1, SIDE as f64));
    desk.save("b.png", &fox, |own| own.into_rgb8().into());
    (1..=5).for_each(|frame| desk.save(&format!("a.{frame}.png"), &cat(frame), |own| own.into_rgb8().into()));
    let said = output_of(&mut desk.command("blend a.#.png b.png --quality draft -o out.#.png"));
    assert!(said.lines().count() == 1 && said.contains("followed through the shot"), "{said}");
    for frame in 1..=5 {
        let (own, cat) = (desk.raster(&format!("out.{frame}.png")), cat(frame));
        let eyes = [0, 1].map(|which| animals::features(which, SIDE as f64)[0]);
        let eye = (eyes[0] + shift(frame)).midpoint(eyes[1]).as_usizevec2();
        assert!(own.at(eye.x + 1, eye.y + 1).y < 0.2, "frame {frame}");
        assert!(
            (0..SIDE).all(|x| own.at(x, 2).abs_diff_eq(cat.at(x, 2).midpoint(fox.at(x, 2)), 0.01)),
            "frame {frame}"
        );
    }
}
