//! Where the model's file is looked for.

use std::path::{Path, PathBuf};

use super::weights::FILE_NAME;

pub const VARIABLE: &str = "HALFWAY_MODEL";
/// The folder that holds the file in a bundle and in the user's cache.
const FOLDER: &str = "dinov2-small";
/// From the folder of the command or the library: itself, a bundle's own resources, and those of an archive's bundle.
const BESIDE: [&str; 3] = [".", "../Resources", "../Halfway.ofx.bundle/Contents/Resources"];

pub fn from_variable() -> Option<PathBuf> {
    std::env::var_os(VARIABLE).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The file's place in the user's cache, whether or not it is there.
pub fn in_cache() -> Option<PathBuf> {
    dirs::cache_dir().map(|cache| cache.join("halfway").join(FOLDER).join(FILE_NAME))
}

/// The file in a folder that someone has named. People name the file itself too, or the folder above.
pub fn within(named: &Path) -> Option<PathBuf> {
    [named.to_owned(), named.join(FILE_NAME), named.join(FOLDER).join(FILE_NAME)]
        .into_iter()
        .find(|path| path.is_file())
}

fn beside_binary() -> Option<PathBuf> {
    let binary =
        process_path::get_dylib_path().filter(|path| path.is_absolute()).or_else(|| std::env::current_exe().ok())?;
    // A command is often a link into an unpacked archive.
    let binary = binary.canonicalize().unwrap_or(binary);
    let found = BESIDE.iter().find_map(|relative| within(&binary.parent()?.join(relative)))?;
    Some(found.canonicalize().unwrap_or(found))
}

/// The first file there is: in `named`, where the variable says, beside this code, or in the user's cache.
pub fn find(named: Option<&Path>) -> Option<PathBuf> {
    (named.and_then(within))
        .or_else(|| within(&from_variable()?))
        .or_else(beside_binary)
        .or_else(|| in_cache().filter(|path| path.is_file()))
}
