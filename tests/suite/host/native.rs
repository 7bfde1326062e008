//! What the tests build from C, and the bundle.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use libloading::Library;

use super::{params, services};
use crate::common::process::{ROOT, library_folder, model_file, output_of};

/// One for each test process, since several may run at once.
pub fn folder() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| crate::common::process::scratch("native"))
}

pub fn compile(name: &str) -> PathBuf {
    let library = folder().join(format!("lib{name}.so"));
    let source = format!("{ROOT}/tests/suite/native/{name}.c");
    output_of(
        Command::new("cc").args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", &source, "-o"]).arg(&library),
    );
    library
}

/// The plug-in's file, in a bundle laid out by the script that `make bundle` runs.
pub fn plugin_file() -> &'static Path {
    static FILE: OnceLock<PathBuf> = OnceLock::new();
    FILE.get_or_init(|| {
        let bundle = folder().join("Halfway.ofx.bundle");
        output_of(Command::new(format!("{ROOT}/scripts/bundle.sh")).args([&library_folder(), model_file(), &bundle]));
        bundle.join(format!("Contents/Linux-{}/Halfway.ofx", std::env::consts::ARCH.replace('_', "-")))
    })
}

/// One of the functions of `native/variadic.c`.
pub fn variadic<F: Copy>(name: &str) -> Option<F> {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    // SAFETY: the library is the tests' own and is never closed, and the hooks have the types that it declares.
    unsafe {
        let library = LIBRARY.get_or_init(|| {
            let library = Library::new(compile("variadic")).unwrap();
            let hooks = [params::kind as *const (), params::get as _, params::set as _, services::message as _];
            library.get::<extern "C" fn(&[*const (); 4])>("set_hooks").unwrap()(&hooks);
            library
        });
        Some(*library.get::<F>(name).unwrap())
    }
}
