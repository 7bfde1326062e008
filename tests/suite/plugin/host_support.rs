//! The bundle in a host built on the OpenFX association's own host library, which nobody here designed.

use std::path::PathBuf;
use std::process::Command;

use crate::common::process::{ROOT, output_of, scratch};
use crate::host::native;

/// The library comes with the `openfx-sys` package.
fn library_sources() -> PathBuf {
    let metadata = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version=1", "--locked"])
        .current_dir(ROOT)
        .output()
        .unwrap();
    assert!(metadata.status.success(), "{}", String::from_utf8_lossy(&metadata.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&metadata.stdout).unwrap();
    let package =
        metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == "openfx-sys").unwrap();
    PathBuf::from(package["manifest_path"].as_str().unwrap()).with_file_name("openfx")
}

#[test]
fn the_associations_host_library_finds_describes_and_renders_the_bundle() {
    let (openfx, program) = (library_sources(), scratch("host-support").join("host"));
    let sources = std::fs::read_dir(openfx.join("HostSupport/src")).unwrap().map(|entry| entry.unwrap().path());
    let mut compiler = Command::new("c++");
    compiler.args(["-std=c++14", "-w", &format!("{ROOT}/tests/suite/native/host_support.cpp")]).args(sources);
    compiler.arg("-I").arg(openfx.join("include")).arg("-I").arg(openfx.join("HostSupport/include"));
    output_of(compiler.args(["-lexpat", "-ldl", "-o"]).arg(&program));

    let folder = native::plugin_file().ancestors().nth(4).unwrap();
    let output = output_of(Command::new(program).env("OFX_PLUGIN_PATH", folder));
    let reports: Vec<&str> = output.lines().filter(|line| line.starts_with("Ofx")).collect();
    let expected = [
        "OfxImageEffectContextGeneral: 52 40",
        "OfxImageEffectContextTransition: 52 40",
        // With no second picture the disc is dragged, and its rim lags a little behind its middle.
        "OfxImageEffectContextFilter: 51 40",
    ];
    assert_eq!(reports, expected, "{output}");
}
