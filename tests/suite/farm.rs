//! Chunks, resuming, saved fields and the job template.

use std::process::Command;

use crate::command::Desk;
use crate::common::process::{ROOT, output_of};
use crate::footage::shoot;

const SHOT: &str = "a.####.png b.####.png --points one.txt --solve-every 4 --shutter 90 --blur-samples 3";

fn with_shot(name: &str) -> Desk {
    let desk = Desk::new(name);
    shoot(&desk, 96, 7);
    desk.write("one.txt", "48 48 43 44");
    desk
}

fn frames(desk: &Desk, name: &str) -> Vec<Vec<u8>> {
    (1..=7).map(|frame| desk.read(&format!("{name}.{frame}.exr"))).collect()
}

#[test]
fn chunks_in_any_order_and_saved_fields_equal_one_whole_render_bit_for_bit() {
    let desk = with_shot("chunks");
    desk.run(&format!("render {SHOT} -o whole.#.exr"));
    for range in ["6-7", "3", "1-2", "4-5"] {
        desk.run(&format!("render {SHOT} --range {range} -o parts.#.exr"));
    }
    assert!(frames(&desk, "parts") == frames(&desk, "whole"));
    desk.run(&format!("solve {SHOT} -o field.#.hwf"));
    desk.run(&format!("render {SHOT} --field field.#.hwf -o loaded.#.exr"));
    assert!(frames(&desk, "loaded") == frames(&desk, "whole"));
}

#[test]
fn a_killed_job_resumes_without_redoing_finished_frames() {
    let desk = with_shot("resume");
    let job = format!("render {SHOT} --size 300x300 --resume -o part.#.exr");
    let mut child = desk.command(&job).spawn().unwrap();
    while !desk.0.join("part.2.exr").exists() {
        assert!(child.try_wait().unwrap().is_none(), "the job ended early");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let first = desk.read("part.1.exr");
    desk.write("part.1.exr", "a frame that must be left alone");
    desk.run(&job);
    assert_eq!(desk.read("part.1.exr"), b"a frame that must be left alone");
    desk.write("part.1.exr", first);
    desk.run(&format!("render {SHOT} --size 300x300 -o whole.#.exr"));
    assert!(frames(&desk, "part") == frames(&desk, "whole"));
}

#[test]
fn a_saved_field_is_used_as_it_is_and_refused_by_name_when_stale_or_damaged() {
    let desk = with_shot("saved");
    let pair = "a.1001.png b.1001.png";
    desk.run(&format!("solve {pair} --size 192x192 --quality draft -o draft.hwf"));
    for (flags, name) in [("--field draft.hwf", "loaded"), ("--quality draft", "draft"), ("", "full")] {
        desk.run(&format!("render {pair} --size 192x192 {flags} -o {name}.png"));
    }
    assert!(desk.read("loaded.png") == desk.read("draft.png") && desk.read("draft.png") != desk.read("full.png"));
    desk.run("render a.1001.png b.1001.png --alpha 0 -o linear.exr");
    desk.run("render linear.exr b.1001.png --field draft.hwf -o proxy.png");

    let bytes = desk.read("draft.hwf");
    desk.write("short.hwf", &bytes[..bytes.len() - 9]);
    desk.write("later.hwf", [&bytes[..8], &[3], &bytes[9..]].concat());
    desk.write("notes.hwf", "my notes");
    for (arguments, cause) in [
        (
            "render a.1001.png b.1007.png --field draft.hwf",
            "draft.hwf: the field is stale, as it does not fit the To picture",
        ),
        (&format!("render {pair} --points one.txt --field draft.hwf"), "does not fit the guides"),
        (&format!("render {pair} --stiffness 2 --field draft.hwf"), "does not fit the control stiffness"),
        (&format!("render {pair} --field short.hwf"), "short.hwf: the field is damaged"),
        (&format!("render {pair} --field later.hwf"), "later.hwf: its format is version 3"),
        (&format!("render {pair} --field one.txt"), "one.txt: it is not a Halfway field"),
    ] {
        let message = desk.refusal(&mut desk.command(&format!("{arguments} -o x.png")));
        assert!(message.contains(cause), "{message}");
    }
    assert!(desk.refusal(&mut desk.command(&format!("solve {pair} -o notes.hwf"))).contains("left alone"));
}

#[test]
fn the_job_template_is_valid_and_renders_the_shot_in_chunks() {
    let desk = with_shot("open job");
    desk.run("setup --points one.txt --solve-every 4 --shutter 90 --blur-samples 3 -o shot.json");
    let (template, tools) =
        (format!("{ROOT}/farm/render-shot.yaml"), concat!(env!("CARGO_TARGET_TMPDIR"), "/../tools"));
    let openjd = |verb: &str| {
        let mut command = Command::new(format!("{tools}/bin/openjd"));
        command.current_dir(&desk.0).args([verb, &template]);
        command
    };
    output_of(&mut openjd("check"));
    // A farm would try to upload each file that flows in.
    let text = std::fs::read_to_string(&template).unwrap();
    let uploaded =
        text.split("- name: ").filter(|own| own.contains("objectType: FILE") && own.contains("dataFlow: IN"));
    assert_eq!(uploaded.filter_map(|own| own.lines().next()).collect::<Vec<&str>>(), ["Setup"]);
    let parameters = [
        "From=a.####.png",
        "To=b.####.png",
        "FromFolder=.",
        "Setup=shot.json",
        "OutputFolder=.",
        "OutputName=farm.#.exr",
        "Frames=1-7",
        "ChunkSize=4",
        concat!("Halfway=", env!("CARGO_BIN_EXE_halfway")),
    ];
    let log = output_of(openjd("run").args(parameters.iter().flat_map(|parameter| ["-p", parameter])));
    assert!(log.contains("= 1-4") && log.contains("= 5-7"), "{log}");
    desk.run(&format!("render {SHOT} -o whole.#.exr"));
    assert!(frames(&desk, "farm") == frames(&desk, "whole"));
}
