//! The C interface: its header, its examples, and what the library exports.

use std::process::Command;

use crate::common::process::{ROOT, library_folder, output_of, scratch, validated_output_of};

fn compiled(source: &str, libraries: &[&str]) -> Command {
    compiled_against("include", source, libraries)
}

pub fn compiled_against(headers: &str, source: &str, libraries: &[&str]) -> Command {
    let program = scratch(&source.replace(['/', '.'], "-")).join("program");
    let mut compiler = Command::new("cc");
    compiler
        .current_dir(ROOT)
        .args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-I", headers, source, "-o"])
        .arg(&program);
    output_of(compiler.arg("-L").arg(library_folder()).arg("-lhalfway").args(libraries));
    let mut command = Command::new(program);
    command.env("LD_LIBRARY_PATH", library_folder());
    command
}

#[test]
fn the_header_is_what_cbindgen_generates() {
    let config = cbindgen::Config::from_file(format!("{ROOT}/cbindgen.toml")).unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(format!("{ROOT}/src/capi/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    crate::generated::check("include/halfway.h", &String::from_utf8(generated).unwrap());
    output_of(Command::new("c++").current_dir(ROOT).args([
        "-fsyntax-only",
        "-Wall",
        "-Werror",
        "-xc++",
        "include/halfway.h",
    ]));
}

#[test]
fn the_examples_for_memory_and_vulkan_move_the_disc_and_pass_khronos_validation() {
    for mut example in [compiled("examples/c/memory.c", &[]), compiled("examples/c/vulkan.c", &["-lvulkan"])] {
        let output = validated_output_of(&mut example);
        let reports: Vec<&str> = output.lines().filter_map(|line| line.strip_prefix("alpha ")).collect();
        assert_eq!(
            reports,
            [
                "0.25: the disc spans 38 to 66",
                "0.50: the disc spans 50 to 78",
                "0.75: the disc spans 62 to 90",
                "1.00: the disc spans 74 to 102"
            ]
        );
    }
}

/// Where the middle of the disc is in each frame that a program reports.
fn disc_middles(output: &str) -> Vec<f64> {
    let spans = output.lines().filter_map(|line| line.split_once("the disc spans ")?.1.split_once(" to "));
    let ends = spans.map(|(first, last)| [first, last].map(|end| end.parse::<f64>().unwrap()));
    ends.inspect(|[first, last]| assert!((26.0..=30.0).contains(&(last - first)), "{output}"))
        .map(|[first, last]| first.midpoint(last))
        .collect()
}

#[test]
fn the_examples_for_footage_blends_and_suggestions_put_the_disc_in_its_place() {
    let cases: [(&str, &[f64]); 3] =
        [("footage", &[62.0, 64.0, 66.0, 68.0, 70.0]), ("blend", &[46.0, 62.0, 70.0]), ("suggest", &[64.0])];
    for (name, wanted) in cases {
        let output = output_of(&mut compiled(&format!("examples/c/{name}.c"), &[]));
        let found = disc_middles(&output);
        assert!(found.len() == wanted.len(), "{output}");
        assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() <= 0.5), "{output}");
    }
}

#[track_caller]
fn assert_lines_start(output: &str, expected: &[&str]) {
    let starts_so = output.lines().zip(expected).all(|(line, start)| line.starts_with(start));
    assert!(output.lines().count() == expected.len() && starts_so, "{output}");
}

#[test]
fn clips_are_fetched_sparingly_and_their_misuse_gets_a_status_and_a_message() {
    let expected = [
        "1 fetch is null",
        "1 4 to 1 is not a rising range",
        "1 -2147483648 to 2147483647 is not a rising range",
        "1 from is null",
        "1 input 1 has no picture at the setup's frame, 0",
        "1 fetching frame 1 failed with status 42",
        "1 frame 3: rows of 512 bytes cannot lie 7 bytes apart",
        "1 input 1 has no picture at the setup's frame, 3",
        "0 ok",
        "6 stopped",
        "frame 3.00: the disc spans 54 to 82",
        "fetches: 1",
        "same: 1",
        "1 frame 3 is not what it was",
        "1 a blend takes 1 to 8 inputs, not 9",
        "1 inputs is null",
        "1 input 1: the output overlaps an input",
        "1 input 2: it is null",
        "1 input 1: it has struct_size 8",
        "1 input 1: picture is null",
        "1 input 2: a clip brings its own pictures",
        "1 input 1: points is null",
        "1 input 1: there are 18446744073709551615 points",
        "1 point 1 lies far outside picture 1",
        "1 the colour weights are not all numbers",
        "1 count is null",
        "1 pairs is null",
        "suggested: 1",
        "opacity unasked: 170",
        "opacity with a subject: 255",
    ];
    assert_lines_start(&output_of(&mut compiled("tests/suite/native/clips.c", &[])), &expected);
}

#[test]
fn shapes_mattes_and_setup_files_steer_a_render() {
    let mut program = compiled("tests/suite/native/shapes.c", &[]);
    let output = validated_output_of(program.current_dir(scratch("c-shapes")));
    let reports: Vec<&str> = output.lines().filter_map(|line| line.strip_prefix("report: ")).collect();
    let expected = [
        "curve: 20",
        "saved and read: 20",
        "layer: 20",
        "no layer: none",
        "it has no points",
        "there is no matte named \"mask\"",
    ];
    assert_eq!(reports, expected);
}

#[test]
fn misuse_gets_a_status_and_a_message() {
    let output = output_of(&mut compiled("tests/suite/native/misuse.c", &[]));
    let expected = [
        "3 no Vulkan device matches \"no such card\"",
        "0 ok",
        "1 engine is null",
        "0 ok",
        "1 paths: \"wiggly\" is not one of quadratic, linear",
        "1 setup is null",
        "6 stopped",
        "1 frame uses fields that this version",
        "1 frame has struct_size 0",
        "1 rows of 48 bytes cannot lie 10 bytes apart",
        "1 the output overlaps an input",
        "1 Vulkan images need an engine from halfway_engine_adopt_vulkan",
        "0 ok",
        "flipped: 1",
    ];
    assert_lines_start(&output, &expected);
}

#[test]
fn the_library_exports_only_its_own_names_and_links_only_the_c_runtime() {
    let library = library_folder().join("libhalfway.so");
    let symbols = output_of(Command::new("nm").args(["-D", "--defined-only", "--format=just-symbols"]).arg(&library));
    assert!(symbols.contains("OfxGetPlugin") && symbols.contains("halfway_render"));
    assert!(symbols.lines().all(|name| name.starts_with("Ofx") || name.starts_with("halfway_")), "{symbols}");
    let needed = output_of(Command::new("nm").args(["-D", "--undefined-only", "--format=just-symbols"]).arg(&library));
    let is_network = |name: &str| ["socket@", "connect@", "getaddrinfo@"].iter().any(|own| name.starts_with(own));
    assert!(needed.contains("malloc@") && !needed.lines().any(is_network), "{needed}");
    let dynamic = output_of(Command::new("readelf").arg("-d").arg(&library));
    let runtime = ["[libc.so", "[libm.so", "[libdl.so", "[libpthread.so", "[libgcc_s.so", "[ld-linux"];
    assert!(
        dynamic
            .lines()
            .filter(|line| line.contains("NEEDED"))
            .all(|line| runtime.iter().any(|name| line.contains(name))),
        "{dynamic}"
    );
}
