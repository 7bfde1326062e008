//! Setup files and mattes in the command.

use glam::DVec2;

use crate::command::Desk;
use crate::common::process::validated_output_of;

const SETUP: &str = r#"{"halfwaySetup": 1, "controls": {"warp": "tps", "alpha": {"1": 1, "5": 0}},
  "shapes": [{"kind": "point", "from": [[30, 30]], "to": [[70, 30]]}]}"#;

fn disc_x(desk: &Desk, name: &str) -> f64 {
    desk.raster(name).bright_spot().0.x.round()
}

#[test]
fn a_setups_keyframes_run_the_frames_and_flags_override_them() {
    let desk = Desk::new("setup");
    desk.write("shot.json", SETUP);
    desk.run("render from.png to.png --setup shot.json --frames 5 -o f.#.png");
    desk.run("render from.png to.png --setup shot.json --frame 4 -o still.png");
    desk.run("render from.png to.png --setup shot.json --alpha 0.5 -o flag.png");
    assert_eq!(["f.2.png", "still.png", "flag.png"].map(|name| disc_x(&desk, name)), [60.0, 40.0, 50.0]);

    desk.run("setup --points points.txt --warp mffd --alpha 0.25 -o made.json");
    desk.run("render from.png to.png --setup made.json -o a.png");
    desk.run("render from.png to.png --points points.txt --warp mffd --alpha 0.25 -o b.png");
    assert_eq!(desk.read("a.png"), desk.read("b.png"));

    desk.write("bad.json", SETUP.replace("[70, 30]", "[70]"));
    let message = desk.refusal(&mut desk.command("render from.png to.png --setup bad.json -o c.png"));
    assert!(message.contains("bad.json: shapes[0].to[0]: [70] is not a place"), "{message}");
}

#[test]
fn a_grey_picture_is_one_layer_and_every_new_pass_is_valid_vulkan() {
    let desk = Desk::new("layers");
    let mattes = "--layers-from from.png --layers-to to.png --mask-from from.png";
    for more in ["--view mattes", "--filter lanczos --color-high 1", "--view gallery --rate-matte to.png", ""] {
        validated_output_of(&mut desk.command(&format!("render from.png to.png {mattes} {more} -o out.png")));
    }
    assert!(desk.raster("out.png").bright_spot().0.distance(DVec2::new(50.0, 30.0)) < 0.5);
}

#[test]
fn guides_that_cannot_be_met_are_warned_of() {
    let desk = Desk::new("unmet");
    desk.write("both.txt", "30 30 70 30\n30 30 70 50\n");
    let output = desk.run("render from.png to.png --points both.txt --subject off -o out.png");
    assert!(output.contains("warning: the guides are not met") && output.contains("30, 30 in FROM"), "{output}");
}
