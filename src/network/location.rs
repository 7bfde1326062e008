//! Where a model's file is looked for.

use std::path::{Path, PathBuf};

use super::weights::{DINO, FILE_NAME, Release};

pub const VARIABLE: &str = "HALFWAY_MODEL";
/// From the folder of the command or the library: itself, a bundle's own resources, and those of an archive's bundle.
const BESIDE: [&str; 3] = [".", "../Resources", "../Halfway.ofx.bundle/Contents/Resources"];

/// A variable that was set in a file may still start with `~`.
pub(super) fn folder_in(variable: &str) -> Option<PathBuf> {
    let path = PathBuf::from(std::env::var_os(variable).filter(|value| !value.is_empty())?);
    Some(path.strip_prefix("~").ok().zip(dirs::home_dir()).map_or(path.clone(), |(rest, home)| home.join(rest)))
}

pub fn from_variable() -> Option<PathBuf> {
    folder_in(VARIABLE)
}

/// The library or the command that this code is in.
pub(super) fn own_binary() -> Option<PathBuf> {
    let binary = process_path::get_dylib_path().filter(|path| path.is_absolute());
    let binary = binary.or_else(|| std::env::current_exe().ok())?;
    // A command is often a link into an unpacked archive.
    Some(binary.canonicalize().unwrap_or(binary))
}

impl Release {
    /// The file's place in the user's cache, whether or not it is there.
    pub fn in_cache(&self) -> Option<PathBuf> {
        dirs::cache_dir().map(|cache| cache.join("halfway").join(self.folder).join(FILE_NAME))
    }

    /// Where the file is put in a folder that is to hold the models.
    pub fn place_in(&self, folder: &Path) -> PathBuf {
        if *self == DINO { folder.join(FILE_NAME) } else { folder.join(self.folder).join(FILE_NAME) }
    }

    /// The file in a folder that someone has named. People name the first model's file too, or the folder above.
    pub fn within(&self, named: &Path) -> Option<PathBuf> {
        let own_folder = |parent: &Path| parent.join(self.folder).join(FILE_NAME);
        let places = if *self == DINO {
            vec![named.to_owned(), named.join(FILE_NAME), own_folder(named)]
        } else {
            let folder = named.parent().filter(|_| named.is_file()).unwrap_or(named);
            let above = folder.parent().filter(|_| folder.ends_with(DINO.folder));
            [folder].into_iter().chain(above).map(own_folder).collect()
        };
        places.into_iter().find(|path| path.is_file())
    }

    fn beside_binary(&self) -> Option<PathBuf> {
        let binary = own_binary()?;
        let found = BESIDE.iter().find_map(|relative| self.within(&binary.parent()?.join(relative)))?;
        Some(found.canonicalize().unwrap_or(found))
    }

    /// The copy that the hub's own clients have fetched, if there is one.
    pub fn in_hubs_cache(&self) -> Option<PathBuf> {
        let usual = || {
            Some(folder_in("XDG_CACHE_HOME").or_else(|| Some(dirs::home_dir()?.join(".cache")))?.join("huggingface"))
        };
        let stated = folder_in("HF_HUB_CACHE").or_else(|| folder_in("HUGGINGFACE_HUB_CACHE"));
        let hub = stated.or_else(|| Some(folder_in("HF_HOME").or_else(usual)?.join("hub")))?;
        let own = hub.join(format!("models--{}", self.repository.replace('/', "--")));
        // A later revision may have the same file, which is then known by its checksum.
        let places = [own.join("snapshots").join(self.revision).join(FILE_NAME), own.join("blobs").join(self.sha256)];
        places.into_iter().find(|path| path.is_file())
    }

    /// The first file there is: in `named`, where the variable says, beside this code, in the user's cache, or in the hub's.
    pub fn find(&self, named: Option<&Path>) -> Option<PathBuf> {
        (named.and_then(|named| self.within(named)))
            .or_else(|| self.within(&from_variable()?))
            .or_else(|| self.beside_binary())
            .or_else(|| self.in_cache().filter(|path| path.is_file()))
            .or_else(|| self.in_hubs_cache())
    }
}
