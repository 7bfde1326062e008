//! The command at and past its limits, on a full disk, and when it is stopped.
#![allow(unsafe_code)]

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::command::Desk;

/// The command under the shell's `ulimit` with each of these options.
fn capped(desk: &Desk, limits: &[&str], arguments: &str) -> Command {
    let mut command = Command::new("sh");
    let script: String =
        limits.iter().map(|limit| format!("ulimit {limit} && ")).chain(["exec \"$@\"".into()]).collect();
    command.current_dir(&desk.0).args(["-c", &script, "sh", env!("CARGO_BIN_EXE_halfway")]);
    command.args(arguments.split_whitespace()).env("LP_NUM_THREADS", "2").env("HF_HUB_OFFLINE", "1");
    command
}

fn replaced(mut bytes: Vec<u8>, marker: &[u8], after: usize, new: &[u8]) -> Vec<u8> {
    let start = bytes.windows(marker.len()).position(|own| own == marker).unwrap() + marker.len() + after;
    bytes[start..start + new.len()].copy_from_slice(new);
    bytes
}

fn png_claiming(width: u32, height: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, &[0x78, 0x9c, 0x63]).unwrap();
    bytes
}

fn write_oversized_files(desk: &Desk) {
    for name in ["a.jpg", "a.tif", "a.exr"] {
        desk.run(&format!("render from.png to.png --alpha 0 -o {name}"));
    }
    desk.write("huge.png", png_claiming(2_000_000_000, 2_000_000_000));
    desk.write("square.png", png_claiming(16384, 16384));
    desk.write("hollow.png", png_claiming(16384, 8192));
    desk.write("huge.jpg", replaced(desk.read("a.jpg"), &[0xff, 0xc0], 3, &[0xff; 4]));
    desk.write("hollow.jpg", replaced(desk.read("a.jpg"), &[0xff, 0xc0], 3, &[0x20, 0, 0x40, 0]));
    desk.write("huge.tif", replaced(desk.read("a.tif"), &[0, 1, 4, 0, 1, 0, 0, 0], 0, &[0, 0, 0, 0x40]));
    desk.write("huge.exr", replaced(desk.read("a.exr"), b"displayWindow\0box2i\0", 12, &[0, 0, 0, 0x10]));
    desk.write("huge.webp", b"RIFF\x12\0\0\0WEBPVP8L\x05\0\0\0\x2f\xfe\xbf\xff\x0f\0");
    for name in ["long.png", "long.txt"] {
        desk.write(name, desk.read("from.png"));
        std::fs::File::options().write(true).open(desk.0.join(name)).unwrap().set_len(5 << 30).unwrap();
    }
    desk.write("many.txt", "1 2 3 4\n".repeat(1_000_000));
    let setup =
        |shape: &str, count: usize| format!(r#"{{"halfwaySetup": 1, "shapes": [{}]}}"#, vec![shape; count].join(","));
    desk.write("regions.json", setup(r#"{"kind": "rate", "from": [[0, 0], [9, 0], [9, 9]]}"#, 101));
    desk.write("curves.json", setup(r#"{"kind": "curve", "from": [[0, 0], [9, 0]], "to": [[0, 0], [9, 0]]}"#, 1001));
    desk.write("layers.json", setup(r#"{"kind": "matte", "layer": 5, "from": [[0, 0], [9, 0], [9, 9]]}"#, 1));
    desk.write("deep.json", "[".repeat(1_000_000));
    for name in ["s.1.png", "s.2000000000.png"] {
        desk.write(name, desk.read("from.png"));
    }
}

#[test]
fn past_each_limit_the_refusal_is_clear_and_takes_little_memory_and_time() {
    let desk = Desk::new("limits");
    write_oversized_files(&desk);
    for (arguments, cause) in [
        ("huge.png", "huge.png: a picture of 2000000000×2000000000 pixels is outside the limit of 1 to 16384 a side"),
        ("square.png", "outside the limit of 134 million in all"),
        ("hollow.png", "hollow.png: there is not enough memory for a picture of 1024 MiB"),
        ("huge.jpg", "65535×65535"),
        ("hollow.jpg", "cut short"),
        ("huge.tif", "1073741824×63"),
        ("huge.exr", "268435457×63"),
        ("huge.webp", "16383×16383"),
        ("long.png", "the limit of 4 GiB"),
        ("from.png --size 16385x1", "16385×1"),
        ("from.png --points long.txt", "the limit of 128 MiB"),
        ("from.png --setup /dev/zero", "the limit of 128 MiB"),
        ("from.png --field long.txt", "not a Halfway field file"),
        ("from.png --points many.txt", "the limit of 10000"),
        ("from.png --setup regions.json", "101 regions, and the limit is 100"),
        ("from.png --setup curves.json", "2002 control points on curves and regions, and the limit is 2000"),
        ("from.png --setup layers.json", "shapes[0].layer: \"5\" is not one of"),
        ("from.png --setup deep.json", "recursion limit"),
        ("from.png --frames 1000001", "from 1 to 1000000"),
        ("s.#.png", "span 2000000000 frames"),
    ] {
        // 768 MiB of data, and five seconds of the processor.
        let mut command = capped(&desk, &["-d 786432", "-t 5"], &format!("render {arguments} to.png -o out.#.png"));
        let message = desk.refusal(&mut command);
        assert!(message.contains(cause), "{arguments}: {message}");
    }
    std::fs::remove_dir_all(&desk.0).unwrap();
}

#[test]
#[expect(clippy::zombie_processes, reason = "wait4 reaps it, and also tells its memory")]
fn a_float_pair_of_5760_by_3048_renders_within_three_gibibytes() {
    let desk = Desk::new("large");
    for name in ["from", "to"] {
        desk.run(&format!(
            "render {name}.png to.png --alpha 0 --fit inside --size 5760x3048 --depth float -o {name}.tif"
        ));
    }
    desk.write("points.txt", "1907 1475 3842 1475");
    let child = desk.command("render from.tif to.tif --points points.txt -o out.tif").spawn().unwrap();
    // SAFETY: zeros are a valid `rusage`, and the process is a child that nothing else waits for.
    let (status, usage) = unsafe {
        let (mut status, mut usage) = (1, std::mem::zeroed::<libc::rusage>());
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        (status, usage)
    };
    assert!(status == 0 && usage.ru_maxrss < 3 << 20, "status {status}, {} KiB", usage.ru_maxrss);
    desk.run("render out.tif to.png --alpha 0 --size 120x63 --depth 8 -o small.png");
    assert!((desk.raster("small.png").bright_spot().0.x - 59.5).abs() < 1.0);
    std::fs::remove_dir_all(&desk.0).unwrap();
}

#[test]
fn a_write_that_fails_midway_leaves_the_last_result_as_it_was() {
    let (desk, full_disk) = (Desk::new("full-disk"), crate::host::native::compile("full_disk"));
    for name in ["a.png", "a.jpg", "a.tif", "a.exr", "a.gif", "a.mp4", "a.flo", "a.hwf", "a.json"] {
        let arguments = match &name[2..] {
            "flo" | "hwf" => format!("solve from.png to.png -o {name}"),
            "json" => format!("setup -o {name}"),
            _ => format!("render from.png to.png --size 404x252 --meaning off -o {name}"),
        };
        desk.run(&arguments);
        let before = desk.read(name);
        let message = desk.refusal(desk.command(&arguments).env("LD_PRELOAD", &full_disk));
        assert!(
            message.contains(name) && (message.contains("No space left") || message.contains("ffmpeg failed")),
            "{message}"
        );
        assert!(desk.read(name) == before, "{name}");
    }
    assert!(desk.refusal(&mut capped(&desk, &["-f 1"], "setup -o a.json")).contains("too large"));
}

#[test]
fn a_stopped_render_leaves_no_broken_file_and_its_inputs_as_they_were() {
    let desk = Desk::new("stopped");
    let (files, input) = (desk.files(), desk.read("from.png"));
    let stops = [
        (libc::SIGINT, "a.gif"),
        (libc::SIGTERM, "a.mp4"),
        (libc::SIGINT, "a.####.tif"),
        (libc::SIGHUP, "b.mov"),
        (libc::SIGKILL, "b.####.tif"),
    ];
    for (signal, name) in stops {
        let mut command = desk.command(&format!("render from.png to.png --frames 1000000 -o {name}"));
        // SAFETY: the call is one that may be made after a fork. These tests may have been started under `nohup`.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let first = name.replace("####", "0003");
        while !desk.files().iter().any(|own| if name.contains('#') { *own == first } else { own.ends_with(".part") }) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        // SAFETY: the process is this test's child, and has not been reaped.
        unsafe { libc::kill(child.id() as i32, signal) };
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stderr[..]), (Some(signal), &b""[..]));
        for left in desk.files().iter().filter(|own| !files.contains(own)) {
            let is_hidden = signal == libc::SIGKILL && left.starts_with(".halfway-");
            assert!(is_hidden || (left.ends_with(".tif") && desk.raster(left).width == 101), "{left}");
        }
    }
    assert!(desk.read("from.png") == input);
}
