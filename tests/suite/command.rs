//! The `halfway` command.

use std::path::PathBuf;
use std::process::Command;

use glam::DVec2;
use image::{AnimationDecoder, DynamicImage, Rgba32FImage};

use crate::common::process::{model_file, output_of, scratch, validated_output_of};
use crate::common::{Raster, disc};

/// A folder with from.png, to.png and points.txt: a disc that moves from x = 30 to x = 70.
pub struct Desk(pub PathBuf);

impl Desk {
    pub fn new(name: &str) -> Self {
        let desk = Self(scratch(name));
        for (name, x) in [("from.png", 30.0), ("to.png", 70.0)] {
            desk.save(name, &Raster::new(101, 63, disc(DVec2::new(x, 30.0), 14.0)), |image| image.into_rgb8().into());
        }
        desk.write("points.txt", "# a comment\n30 30 70 30 # another\n\n");
        desk
    }

    pub fn save(&self, name: &str, raster: &Raster, convert: fn(DynamicImage) -> DynamicImage) {
        let floats = bytemuck::cast_slice(&raster.pixels).to_vec();
        convert(Rgba32FImage::from_raw(raster.width as u32, raster.height as u32, floats).unwrap().into())
            .save(self.0.join(name))
            .unwrap();
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_halfway"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.env("HALFWAY_MODEL", model_file()).env("HF_HUB_OFFLINE", "1");
        command
    }

    /// What it prints beside its line on the subject.
    pub fn run(&self, arguments: &str) -> String {
        beside_subject(output_of(&mut self.command(arguments)))
    }

    fn morph(&self, more: &str) {
        assert_eq!(self.run(&format!("render from.png to.png --points points.txt {more}")), "");
    }

    fn image(&self, name: &str) -> DynamicImage {
        image::open(self.0.join(name)).unwrap()
    }

    pub fn raster(&self, name: &str) -> Raster {
        raster(self.image(name))
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<_> =
            self.0.read_dir().unwrap().map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// The one line that the command fails with. It must leave the folder as it was.
    pub fn refusal(&self, command: &mut Command) -> String {
        let (before, output) = (self.files(), command.output().unwrap());
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)) && message.lines().count() == 1, "{command:?}: {message}");
        assert_eq!(self.files(), before, "{command:?}");
        message
    }
}

pub fn beside_subject(printed: String) -> String {
    printed.split_inclusive('\n').filter(|line| !line.starts_with("halfway: subject: ")).collect()
}

fn raster(image: DynamicImage) -> Raster {
    let (width, height) = (image.width() as usize, image.height() as usize);
    Raster { width, height, pixels: bytemuck::pod_collect_to_vec(image.into_rgba32f().as_raw()) }
}

fn disc_x(frame: &Raster) -> f64 {
    frame.bright_spot().0.x.round()
}

#[test]
fn stills_are_written_in_each_format_at_the_first_pictures_depth() {
    let desk = Desk::new("stills");
    for name in ["a.png", "a.JPG", "a.tif", "a.exr"] {
        desk.morph(&format!("--alpha 0.25 -o {name}"));
        assert_eq!(disc_x(&desk.raster(name)), 40.0, "{name}");
        desk.run(&format!("render {name} to.png --alpha 0 --size 202x126 -o again.png"));
        assert!((desk.raster("again.png").bright_spot().0.x - 80.5).abs() < 0.5, "{name}");
    }
    assert_eq!(desk.image("a.png").color(), image::ColorType::Rgb8);
    desk.morph("--alpha -0.25 --depth 16 -o deep.png");
    assert_eq!((desk.image("deep.png").color(), disc_x(&desk.raster("deep.png"))), (image::ColorType::Rgb16, 20.0));
    desk.run("render deep.png to.png --alpha 0 -o same.tif");
    assert!(desk.image("same.tif") == desk.image("deep.png"));
}

#[test]
fn float_files_keep_their_highlights_and_mix_with_eight_bit_ones() {
    let desk = Desk::new("floats");
    desk.save("bright.exr", &Raster::new(8, 8, |_| glam::Vec4::new(50.0, 0.2158605, 0.0, 1.0)), |image| image);
    desk.save("grey.png", &Raster::new(8, 8, |_| crate::common::grey(128.0 / 255.0)), |image| {
        image.into_luma8().into()
    });
    desk.run("render bright.exr grey.png -o mixed.exr");
    let mixed = desk.raster("mixed.exr").at(4, 4);
    assert!(mixed.abs_diff_eq(glam::Vec4::new(25.108, 0.2159, 0.1079, 1.0), 1e-3), "{mixed}");
    desk.run("render mixed.exr grey.png --alpha 0 --depth half -o half.exr");
    assert_eq!(desk.raster("half.exr").at(4, 4).x, half::f16::from_f32(mixed.x).to_f32());
    desk.run("render bright.exr grey.png --alpha 0 --depth 8 -o shown.png");
    assert_eq!(desk.image("shown.png").into_rgb8()[(4, 4)].0, [255, 128, 0]);
}

#[test]
fn numbered_frames_run_from_one_input_to_the_other_and_a_range_gives_the_same_files() {
    let desk = Desk::new("frames");
    desk.morph("--frames 5 -o all.####.png");
    assert_eq!(
        [1, 2, 3, 4, 5].map(|frame| disc_x(&desk.raster(&format!("all.000{frame}.png")))),
        [30.0, 40.0, 50.0, 60.0, 70.0]
    );
    assert!(desk.image("all.0001.png") == desk.image("from.png") && desk.image("all.0005.png") == desk.image("to.png"));
    desk.morph("--frames 5 --range 3-4 -o part.#.png");
    assert!(desk.read("part.4.png") == desk.read("all.0004.png"));
    assert_eq!(desk.files().iter().filter(|name| name.starts_with("part")).count(), 2);
}

#[test]
fn a_gif_and_an_mp4_hold_every_frame() {
    let desk = Desk::new("movies");
    desk.morph("--frames 4 --loop --overshoot 0.25 -o a.gif");
    let decoder = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(desk.read("a.gif"))).unwrap();
    let places: Vec<f64> =
        decoder.into_frames().map(|frame| disc_x(&raster(frame.unwrap().into_buffer().into()))).collect();
    assert_eq!(places, [20.0, 50.0, 80.0, 50.0]);

    desk.morph("--frames 3 --output=-concat:a;b.mp4");
    output_of(Command::new("ffmpeg").current_dir(&desk.0).args([
        "-v",
        "error",
        "-i",
        "file:-concat:a;b.mp4",
        "out%d.png",
    ]));
    assert!((disc_x(&desk.raster("out2.png")) - 50.0).abs() <= 1.0 && desk.files().contains(&"out3.png".to_owned()));
    assert!(
        desk.refusal(desk.command("render from.png to.png --frames 3 -o b.mp4").env("PATH", ""))
            .contains("needs ffmpeg")
    );
}

#[test]
fn solve_writes_a_middlebury_field() {
    let desk = Desk::new("solve");
    desk.run("solve from.png to.png --points points.txt -o v.flo");
    let bytes = desk.read("v.flo");
    assert_eq!((&bytes[..12], bytes.len()), (&b"PIEH\x65\0\0\0\x3f\0\0\0"[..], 12 + 8 * 101 * 63));
    let v: [f32; 2] = bytemuck::pod_read_unaligned(&bytes[12 + 8 * (30 * 101 + 50)..][..8]);
    assert!((v[0] - 20.0).abs() < 0.05 && v[1].abs() < 0.05, "{v:?}");
}

#[test]
fn bench_reports_each_stage_and_its_shaders_and_passes_khronos_validation() {
    let desk = Desk::new("bench");
    let output = validated_output_of(
        desk.command("bench from.png to.png --subject off --size 40x24 --json").env("HALFWAY_NATIVE_FRAMES", "0"),
    );
    let report: serde_json::Value = serde_json::from_str(output.lines().next().unwrap()).unwrap();
    assert!(
        ["solve_ms", "draft_ms", "prepare_ms", "frame_ms", "play_ms"].iter().all(|key| report[key].is_f64()),
        "{report}"
    );
    assert!(
        report["solve_passes_ms"]["solve/gradient"].is_f64()
            && report["frame_passes_ms"]["render/frame_opaque"].is_f64()
    );
}

#[test]
fn devices_are_listed_and_can_be_chosen() {
    let desk = Desk::new("devices");
    let list = desk.run("devices");
    assert!(list.starts_with("0  ") && list.contains("llvmpipe"), "{list}");
    desk.morph("--device lavapipe -o a.png");
    assert!(
        desk.refusal(desk.command("render from.png to.png -o b.png").env("HALFWAY_DEVICE", "voodoo"))
            .contains("llvmpipe")
    );
    let mut no_driver = desk.command("devices");
    no_driver.env("VK_ICD_FILENAMES", "/nowhere.json").env("VK_DRIVER_FILES", "/nowhere.json");
    assert!(desk.refusal(&mut no_driver).contains("mesa-vulkan-drivers"));
}

#[test]
fn a_damaged_pipeline_cache_is_replaced() {
    let desk = Desk::new("pipelines");
    let run = || output_of(desk.command("render from.png to.png -o a.png").env("XDG_CACHE_HOME", &desk.0));
    run();
    let path = desk.0.join("halfway").read_dir().unwrap().next().unwrap().unwrap().path();
    let saved = std::fs::read(&path).unwrap();
    std::fs::write(&path, "not a cache").unwrap();
    run();
    assert_eq!(std::fs::read(&path).unwrap().len(), saved.len());
}

#[test]
fn bad_input_gets_one_line_that_names_the_cause_and_leaves_no_file() {
    let desk = Desk::new("refusals");
    desk.write("cut.png", &desk.read("from.png")[..200]);
    desk.write("words.png", "not a picture");
    desk.write("short.txt", "1 2 3 4\n1 2 3\n");
    desk.write("far.txt", "1 2 3 4e9\n");
    for (arguments, cause) in [
        ("absent.png to.png -o a.png", "absent.png: No such file"),
        ("cut.png to.png -o a.png", "cut.png"),
        ("from.png words.png -o a.png", "words.png"),
        ("from.png to.png --points short.txt -o a.png", "short.txt: line 2 has 3 numbers"),
        ("from.png to.png --points far.txt --frames 3 -o a.gif", "pair 1 lies far outside"),
        ("from.png to.png --alpha half -o a.png", "\"half\" is not a number"),
        ("from.png to.png --preset best -o a.png", "one of default, paper"),
        ("from.png to.png --alpha 1 --frames 3 -o a.gif", "cannot be used with"),
        ("from.png to.png --frames 3 -o a.png", "need ####"),
        ("from.png to.png --frames 3 --range 2-5 -o a.#.png", "within frames 1 to 3"),
        ("from.png to.png --size 0x10 -o a.png", "0×10"),
        ("from.png to.png --depth float -o a.png", "cannot hold the depth"),
        ("from.png to.png -o a.bmp", "must end in .png"),
        ("from.png to.png -o nowhere/a.png", "nowhere does not exist"),
        ("from.png to.png -o ./to.png", "one of the inputs"),
        ("from.png to.png", "--output"),
    ] {
        let message = desk.refusal(&mut desk.command(&format!("render {arguments}")));
        assert!(message.starts_with("halfway: ") && message.contains(cause), "{arguments}: {message}");
    }
}

#[test]
fn the_commonest_verb_comes_first_and_each_short_help_fits_a_screen() {
    let desk = Desk::new("short-help");
    let fits = |text: &str| text.lines().count() <= 24 && text.lines().all(|line| line.chars().count() <= 80);
    let help = |arguments: &str| output_of(desk.command(arguments).env("COLUMNS", "80"));
    let overview = help("-h");
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let verbs: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(fits(&overview) && verbs.len() == 16 && verbs[..2] == ["render", "cut"], "{overview}");
    for verb in &verbs[..15] {
        let short = help(&format!("{verb} -h"));
        assert!(fits(&short), "{short}");
    }
    assert!(!help("render -h").contains("--wipe-angle") && help("render --help").contains("--wipe-angle"));
}

#[test]
fn the_disk_cache_can_be_switched_off_and_bench_does_not_use_it() {
    let desk = Desk::new("no-disk-cache");
    let run = |arguments: &str, megabytes: &str| {
        let mut command = desk.command(&format!("{arguments} from.png to.png --size 40x24 --meaning on --subject off"));
        output_of(command.env("HALFWAY_DISK_CACHE", "kept").env("HALFWAY_DISK_CACHE_MB", megabytes));
        desk.0.join("kept").exists()
    };
    assert_eq!([run("render -o out.png", "0"), run("bench", "9"), run("render -o out.png", "9")], [false, false, true]);
    assert!(
        desk.refusal(desk.command("render from.png to.png -o no.png").env("HALFWAY_DISK_CACHE_MB", "x"))
            .contains("_MB")
    );
}
