//! Keeps the files that are generated from the code up to date.

use std::path::Path;

/// Fails if a file of the project differs from what the code generates. `make generated` rewrites it instead.
pub fn check(path: &str, generated: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("HALFWAY_REGENERATE").is_some() {
        std::fs::write(&path, generated).unwrap();
    }
    let is_current = std::fs::read_to_string(&path).is_ok_and(|kept| kept == generated);
    assert!(is_current, "{} is stale: run `make generated`", path.display());
}
