//! Features two at a time. Each pair works, or a warning says what is left out. `plugin/textures.rs` has OpenGL's pairs.

use std::collections::HashMap;

use ::exr::prelude::{FlatSamples, IntegerBounds};
use glam::DVec2;

use super::exr::{SIZE, grey, part, samples, values};
use crate::command::Desk;
use crate::common::{Raster, disc, texture};

/// Each of these changes the frame.
const SEEN: [(&str, &str); 8] = [
    ("subject", "--subject on --layers-from a.png --layers-to b.png"),
    ("layers", "--setup layers.json"),
    ("footage", ""),
    ("cut", "--preset cut"),
    ("bands", "--shape-high 0.1"),
    ("wipe", "--wipe linear"),
    ("blur", "--shutter 180"),
    ("map", "--view stmap-to"),
];
/// And these must not.
const UNSEEN: [&str; 2] = ["passes", "saved"];

fn desk() -> Desk {
    let (desk, window, set) = (Desk::new("feature-pairs"), IntegerBounds::from_dimensions(SIZE), texture(3, 6.0));
    for (name, x, radius) in [("a", 40.0, 13.0), ("b", 48.0, 16.0)] {
        let shape = disc(DVec2::new(x, 32.0), radius);
        desk.save(&format!("{name}.png"), &Raster::new(SIZE.0, SIZE.1, &shape), |own| own.into_rgb8().into());
        for frame in 1..=3 {
            let behind = |place: DVec2| set(place + (radius + f64::from(frame)) * DVec2::X).x;
            let green = samples(window, |place| {
                (0.9 * set(place - x * DVec2::X).y + 0.3) * shape(place).x
                    + 0.5 * behind(place) * (1.0 - shape(place).x)
            });
            let with_pass = [grey(&green), vec![("diffuse.G", FlatSamples::F32(green.clone()))]].concat();
            desk.save_exr(&format!("{name}.{frame}.exr"), vec![part("rgba", window, grey(&green))], None);
            desk.save_exr(&format!("{name}-passes.{frame}.exr"), vec![part("rgba", window, with_pass)], None);
        }
    }
    let matte = |side: &str, x: u32| {
        format!(r#"{{"kind": "matte", "layer": 2, "{side}": [[{x}, 8], [{}, 8], [{x}, 50]]}}"#, x + 20)
    };
    desk.write(
        "layers.json",
        format!(r#"{{"halfwaySetup": 3, "shapes": [{}, {}]}}"#, matte("from", 66), matte("to", 70)),
    );
    desk
}

/// The middle frame's green and what the command has said.
fn render(desk: &Desk, features: &[&str]) -> (Vec<f32>, String) {
    let has = |name: &str| features.contains(&name);
    let (kind, number) = (if has("passes") { "-passes" } else { "" }, if has("footage") { "#" } else { "1" });
    let flags: Vec<&str> = SEEN.iter().filter(|own| has(own.0)).map(|own| own.1).collect();
    let morph = format!(
        "a{kind}.{number}.exr b{kind}.{number}.exr --meaning off --quality draft --subject off --frames 3 {}",
        flags.join(" ")
    );
    if has("saved") {
        desk.run(&format!("solve {morph} -o field.#.hwf"));
    }
    let field = if has("saved") { "--field field.#.hwf" } else { "" };
    let (said, file) = (desk.run(&format!("render {morph} {field} --range 2 -o out.#.exr")), desk.exr("out.2.exr"));
    let green = values(&file, "G");
    if has("passes") && !said.contains("these channels are left out: diffuse.G") {
        let miss: f32 = values(&file, "diffuse.G").iter().zip(&green).map(|(own, other)| (own - other).abs()).sum();
        assert!(miss < 0.004 * green.len() as f32, "{features:?}: the pass is off by {miss}");
    }
    (green, said)
}

#[test]
fn every_two_features_work_together_or_one_is_named() {
    let (desk, names) = (desk(), SEEN.map(|own| own.0));
    let alone: HashMap<&str, Vec<f32>> = names.map(|name| (name, render(&desk, &[name]).0)).into();
    for (index, first) in names.into_iter().enumerate() {
        for second in &names[index + 1..] {
            let (both, said) = render(&desk, &[first, second]);
            assert!(
                (both != alone[first] && both != alone[second]) || said.contains("is left out"),
                "{first} and {second}"
            );
        }
        for second in UNSEEN {
            assert!(render(&desk, &[first, second]).0 == alone[first], "{first} and {second}");
        }
    }
    assert!(render(&desk, &UNSEEN).0 == render(&desk, &[]).0);
    let [direct, loaded] =
        [&["subject", "footage"][..], &["subject", "footage", "saved"]].map(|own| render(&desk, own).0);
    assert!(direct == loaded);
}
