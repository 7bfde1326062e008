//! What a GPU runs, which a software device would leave to the native path.

use std::path::Path;
use std::process::Command;

use crate::common::process::{ROOT, output_of, validated_output_of};

#[test]
fn the_check_runs_every_kernel_and_passes_under_validation() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_halfway"));
    let report = validated_output_of(command.arg("check").env("HALFWAY_NATIVE_FRAMES", "0"));
    let kernels: Vec<&str> =
        report.lines().find_map(|line| line.strip_prefix("kernels: ")).unwrap().split(' ').collect();
    let folders = Path::new(ROOT).join("shaders").read_dir().unwrap();
    for file in folders.flat_map(|folder| folder.unwrap().path().read_dir().unwrap()).map(|file| file.unwrap().path()) {
        let (source, name) = (std::fs::read_to_string(&file).unwrap(), file.with_extension(""));
        let is_kernel = source.contains("fn main(") && !source.contains("@vertex");
        assert_eq!(is_kernel, kernels.iter().any(|kernel| name.ends_with(kernel)), "{}", file.display());
    }
    assert!(report.contains("frames drawn by shaders") && report.contains("checks passed"));
}

#[test]
fn the_tests_of_frames_and_filters_pass_with_the_shaders_too() {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["engine::frames", "engine::filters", "every_host_context_and_depth", "tiles_equal"]);
    let text = output_of(command.env("HALFWAY_NATIVE_FRAMES", "0").env("HALFWAY_TEST_CHILD", "shaders"));
    assert!(text.matches("... ok").count() > 10, "{text}");
}
