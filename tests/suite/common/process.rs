//! Running other programs.

use std::path::{Path, PathBuf};
use std::process::Command;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Set in a process that runs one test for another.
const CHILD: &str = "HALFWAY_TEST_CHILD";

/// This test again in a process of its own, for what the environment decides. None within that process.
pub fn rerun_in_child() -> Option<Command> {
    let name = std::thread::current().name().unwrap().to_owned();
    std::env::var_os(CHILD).is_none().then(|| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", &name, "--nocapture"]).env(CHILD, &name);
        command
    })
}

/// The folder in which cargo built the shared library for these tests.
pub fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().to_owned()
}

/// The real model, which `make test` fetches. No test uses the network.
pub fn model_file() -> &'static PathBuf {
    static FILE: std::sync::OnceLock<PathBuf> = std::sync::OnceLock::new();
    let mut command = Command::new(env!("CARGO_BIN_EXE_halfway"));
    FILE.get_or_init(|| output_of(command.arg("model").env("HF_HUB_OFFLINE", "1")).trim().into())
}

pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("{name}{}", std::env::var(CHILD).unwrap_or_default().replace("::", "-")));
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// What the command printed, on both streams. It must succeed.
pub fn output_of(command: &mut Command) -> String {
    let output =
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; `make test` installs the tools"));
    let text = format!("{}{}", String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{command:?} failed with {}:\n{text}", output.status);
    text
}

/// Runs the command under the Khronos validation layer, synchronisation included, which must load and stay silent.
pub fn validated_output_of(command: &mut Command) -> String {
    command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation").env("VK_LOADER_DEBUG", "layer");
    let text =
        output_of(command.env("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"));
    let inserted = |line: &str| line.contains("Insert instance layer") && line.contains("VK_LAYER_KHRONOS_validation");
    assert!(text.lines().any(inserted), "the validation layer is not installed:\n{text}");
    let complaints: Vec<&str> =
        text.lines().filter(|line| line.contains("Validation ") || line.contains("VUID")).collect();
    assert!(complaints.is_empty(), "{}", complaints[..complaints.len().min(5)].join("\n"));
    text
}
