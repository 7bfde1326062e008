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
fn both_examples_move_the_disc_and_pass_khronos_validation() {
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
    assert!(
        output.lines().count() == expected.len()
            && output.lines().zip(expected).all(|(line, start)| line.starts_with(start)),
        "{output}"
    );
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
