//! Files that other programs have written or will read, and the command among them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use ::exr::prelude::{FlatSamples, IntegerBounds};
use glam::DVec2;

use super::QUICK;
use super::exr::{SIZE, grey, part, samples, values};
use crate::command::Desk;
use crate::common::process::{ROOT, output_of};
use crate::common::{Raster, disc, texture};

#[test]
fn a_sequence_keeps_the_alpha_and_the_bits_of_its_later_frames() {
    let (desk, shape) = (Desk::new("later-frames"), disc(DVec2::splat(16.0), 9.0));
    let picture = Raster::new(32, 32, |place| texture(1, 6.0)(place).with_w(0.2 + 0.8 * shape(place).x));
    for ending in ["png", "tif"] {
        desk.save(&format!("a.1.{ending}"), &picture, |own| own.into_rgb8().into());
        desk.save(&format!("a.2.{ending}"), &picture, |own| own.into_rgba16().into());
        for verb in ["render", "blend --weights 1,0"] {
            desk.run(&format!(
                "{verb} a.#.{ending} to.png --meaning off {} -o out.#.png",
                if verb == "render" { "--alpha 0" } else { "" }
            ));
            assert!(desk.raster("out.2.png").largest_difference(&picture) < 1e-4, "{verb} of {ending}");
        }
    }
}

#[test]
fn dpx_of_any_width_is_read_alike_by_openimageio_ffmpeg_and_halfway() {
    let desk = Desk::new("dpx-rows");
    desk.save("a.png", &Raster::new(37, 9, texture(2, 4.0)), |own| own.into_rgb8().into());
    for depth in [8, 10, 12, 16] {
        desk.run(&format!("render a.png a.png --alpha 0 --depth {depth} -o a.dpx"));
        output_of(Command::new("oiiotool").current_dir(&desk.0).args(["a.dpx", "-d", "uint16", "-o", "oiio.png"]));
        desk.tool("ffmpeg", "-y -i a.dpx ffmpeg.png");
        desk.run("render a.dpx a.png --alpha 0 -o halfway.png");
        for name in ["oiio.png", "ffmpeg.png", "halfway.png"] {
            assert!(desk.raster(name).largest_difference(&desk.raster("a.png")) < 0.005, "{name} at {depth} bits");
        }
    }
}

#[test]
fn nan_leaves_a_depth_pass_and_a_truncated_frame_is_not_copied() {
    let (desk, window) = (Desk::new("bad-samples"), IntegerBounds::from_dimensions(SIZE));
    let depth = samples(window, |place| if place.x < 9.0 { f32::NAN } else { 7.0 });
    let channels = [grey(&samples(window, |_| 0.5)), vec![("Z", FlatSamples::F32(depth))]].concat();
    desk.save_exr("a.exr", vec![part("rgba", window, channels)], None);
    desk.run(&format!("render a.exr a.exr {QUICK} -o out.exr"));
    assert_eq!(values(&desk.exr("out.exr"), "Z")[8..10], [0.0, 7.0]);

    desk.film((1..=8).map(|number| format!("a.{number}.png")));
    desk.write("a.7.png", &desk.read("a.7.png")[..90]);
    assert!(
        desk.refusal_of("cut a.#.png --at 2 --frames 1 --range 7-8 -o out.#.png")
            .contains("a.7.png: this PNG cannot be read")
    );
}

#[test]
fn outputs_are_checked_before_any_work_and_a_stray_flag_is_placed() {
    let desk = Desk::new("checked-first");
    // Work on these inputs would fail, and with another cause.
    let reshape = "reshape from.png --examples gone --scores gone.csv";
    for (arguments, cause) in [
        (format!("{reshape} -o nowhere/a.png"), "the folder nowhere does not exist"),
        (format!("{reshape} -o a.png --points-out ./a.png"), "a name each"),
        (format!("{reshape} -o a.psd"), "the name must end in"),
        (format!("{reshape} -o from.png"), "one of the inputs"),
        (format!("{reshape} --points-out to.png"), "not a points file"),
        ("track gone.#.png to.png -o nowhere/a.json".to_owned(), "the folder nowhere"),
        ("solve gone.png to.png -o nowhere/a.flo".to_owned(), "the folder nowhere"),
        ("render from.png to.png --remove 1-2 -o a.png".to_owned(), "only cut takes it"),
        ("cut a.mov --hold=3 -o b.mov".to_owned(), "only chain takes it"),
    ] {
        let message = desk.refusal_of(&arguments);
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}

#[test]
fn a_warning_is_given_once_and_a_script_may_have_any_name() {
    let desk = Desk::new("said-once");
    desk.write("far.txt", "300 200 310 200\n250 300 250 310\n30 30 31 31");
    desk.write("a.txt", "30 30\n0 0\n50 20");
    desk.write("b.txt", "31 30\n70 40\n-1 -1");
    let said = desk.run("warp from.png --points far.txt --landmarks-from a.txt --landmarks-to b.txt -o out.png");
    assert!(said.matches("lie beyond").count() == 1 && said.matches("1 of its 3 landmarks").count() == 2, "{said}");

    std::fs::write(desk.0.join(OsStr::from_bytes(b"caf\xe9.nk")), "Roto {\n name Roto1\n}\n").unwrap();
    let message = desk.refusal(desk.command("import -o a.json").arg(OsStr::from_bytes(b"caf\xe9.nk:Other")));
    assert!(message.contains("named Other, only Roto1"), "{message}");
}

#[test]
fn setup_waits_for_apts_lock() {
    let desk = Desk::new("apt-lock");
    let path = desk.path_with("");
    let apt = "echo \"$*\" >> asked; [ $(wc -l < asked) -gt 1 ] || { echo 'E: Could not get lock /var/lib/apt/lists/lock'; exit 100; }";
    for (name, script) in [("apt-get", apt), ("dpkg-query", "exit 1"), ("sudo", "exec \"$@\"")] {
        std::fs::copy(desk.0.join("bin/ffmpeg"), desk.0.join("bin").join(name)).unwrap();
        desk.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
    }
    let said = output_of(
        Command::new(format!("{ROOT}/scripts/setup.sh")).args(["run", "false"]).current_dir(&desk.0).env("PATH", path),
    );
    assert!(said.contains("waiting") && String::from_utf8(desk.read("asked")).unwrap().lines().count() == 3, "{said}");
}
