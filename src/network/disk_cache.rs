//! What is slow to find, kept between runs. It only saves time, so its failures are only logged.
//!
//! Each result is one file, named by the hash of all that it depends on: the lengths of its arrays, their values, and
//! a checksum of those and of the name.

use std::fs::{self, File};
use std::hash::Hash;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64_with_seed};

use super::location;
use crate::error::{Error, Result};

const FOLDER_VARIABLE: &str = "HALFWAY_DISK_CACHE";
const SIZE_VARIABLE: &str = "HALFWAY_DISK_CACHE_MB";
const USUAL_MEGABYTES: u64 = 1024;
/// Only files that end so are ever counted or deleted, as the folder may be shared with others.
const ENDING: &str = ".halfway-result";

pub type Arrays = Vec<Vec<f32>>;

#[derive(Clone, Copy, Hash)]
pub struct DiskKey(u128);

impl DiskKey {
    pub fn new(inputs: impl Hash) -> Self {
        let mut hasher = Xxh3Default::new();
        // Another release may round otherwise.
        (env!("CARGO_PKG_VERSION"), inputs).hash(&mut hasher);
        Self(hasher.digest128())
    }
}

/// The default one keeps nothing.
#[derive(Default)]
pub struct DiskCache {
    folder: Option<PathBuf>,
    most_bytes: u64,
    is_off: AtomicBool,
}

fn encode(name: DiskKey, arrays: &Arrays) -> Vec<u8> {
    let mut bytes = Vec::new();
    for array in arrays {
        bytes.extend((array.len() as u32).to_ne_bytes());
        bytes.extend_from_slice(bytemuck::cast_slice(array));
    }
    bytes.extend(xxh3_64_with_seed(&bytes, name.0 as u64).to_ne_bytes());
    bytes
}

fn decode(name: DiskKey, bytes: &[u8]) -> Option<Arrays> {
    let (mut rest, sum) = bytes.split_last_chunk()?;
    (xxh3_64_with_seed(rest, name.0 as u64) == u64::from_ne_bytes(*sum)).then_some(())?;
    let mut arrays = Vec::new();
    while let Some((count, after)) = rest.split_first_chunk() {
        let values;
        (values, rest) = after.split_at_checked(4 * u32::from_ne_bytes(*count) as usize)?;
        arrays.push(bytemuck::pod_collect_to_vec(values));
    }
    Some(arrays)
}

/// Deletes the files that were used longest ago, until the rest fit.
fn trim(folder: &Path, most_bytes: u64) -> io::Result<()> {
    let own = fs::read_dir(folder)?.flatten().filter(|entry| entry.file_name().to_string_lossy().ends_with(ENDING));
    let described = own.filter_map(|entry| entry.metadata().ok().map(|own| (own.modified().ok(), own.len(), entry)));
    let mut files: Vec<_> = described.collect();
    files.sort_by_key(|file| std::cmp::Reverse(file.0));
    let mut held = 0;
    for (_, bytes, entry) in files {
        // Each takes a block at least.
        held += bytes.max(4096);
        if held > most_bytes {
            // Another process may have been first.
            fs::remove_file(entry.path()).ok();
        }
    }
    Ok(())
}

impl DiskCache {
    pub fn new(folder: Option<PathBuf>, most_bytes: u64) -> Self {
        Self { folder, most_bytes, is_off: AtomicBool::new(most_bytes == 0) }
    }

    pub fn from_environment() -> Result<Self> {
        let stated = std::env::var(SIZE_VARIABLE).ok().filter(|text| !text.trim().is_empty());
        let megabytes = stated.map_or(Ok(USUAL_MEGABYTES), |text| {
            text.trim()
                .parse()
                .map_err(|_| Error::Invalid(format!("{SIZE_VARIABLE} is \"{text}\", not a whole number")))
        })?;
        let usual = || Some(dirs::cache_dir()?.join("halfway").join("results"));
        Ok(Self::new(location::folder_in(FOLDER_VARIABLE).or_else(usual), megabytes.saturating_mul(1 << 20)))
    }

    pub fn switch_off(&self) {
        self.is_off.store(true, Ordering::Relaxed);
    }

    fn folder(&self) -> Option<&Path> {
        self.folder.as_deref().filter(|_| !self.is_off.load(Ordering::Relaxed))
    }

    fn path_in(folder: &Path, name: DiskKey) -> PathBuf {
        folder.join(format!("{:032x}{ENDING}", name.0))
    }

    pub fn get(&self, name: DiskKey) -> Option<Arrays> {
        let path = Self::path_in(self.folder()?, name);
        let arrays = decode(name, &fs::read(&path).ok()?)?;
        File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now())).ok();
        Some(arrays)
    }

    pub fn put(&self, name: DiskKey, arrays: &Arrays) {
        let Some(folder) = self.folder() else { return };
        let write = || -> io::Result<()> {
            fs::create_dir_all(folder)?;
            // With this ending, what a killed process leaves half written is trimmed like the rest.
            let mut file = tempfile::Builder::new().suffix(ENDING).tempfile_in(folder)?;
            file.write_all(&encode(name, arrays))?;
            file.persist(Self::path_in(folder, name))?;
            trim(folder, self.most_bytes)
        };
        if let Err(error) = write() {
            log::warn!("{}: a result was not kept for later runs: {error}", folder.display());
        }
    }

    pub fn get_or_make(&self, name: DiskKey, make: impl FnOnce() -> Result<Arrays>) -> Result<Arrays> {
        self.get(name).map_or_else(|| make().inspect(|arrays| self.put(name, arrays)), Ok)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_result_comes_back_unless_its_file_is_damaged_or_anothers() {
        let folder = tempfile::tempdir().unwrap();
        let (cache, arrays) = (DiskCache::new(Some(folder.path().into()), 1 << 20), vec![vec![1.5; 9], Vec::new()]);
        let [own, other] = [1, 2].map(DiskKey::new);
        cache.put(own, &arrays);
        assert_eq!((cache.get(own), cache.get(other)), (Some(arrays.clone()), None));
        let (path, whole) = (DiskCache::path_in(folder.path(), own), encode(own, &arrays));
        let flipped = |index: usize| whole.iter().enumerate().map(|(at, byte)| byte ^ u8::from(at == index)).collect();
        let damaged = (0..whole.len()).flat_map(|index| [flipped(index), whole[..index].to_vec()]);
        for bytes in damaged.chain([encode(other, &arrays)]) {
            fs::write(&path, bytes).unwrap();
            assert_eq!(cache.get(own), None);
        }
        assert_eq!(cache.get_or_make(own, || Ok(arrays.clone())).unwrap(), arrays);
        assert_eq!(cache.get(own), Some(arrays));
    }

    #[test]
    fn what_was_used_longest_ago_goes_first_and_other_files_stay() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("plate.exr"), [0; 90_000]).unwrap();
        let (cache, names) = (DiskCache::new(Some(folder.path().into()), 35_000), [0, 1, 2, 3].map(DiskKey::new));
        for (index, name) in (0..).zip(&names[..3]) {
            cache.put(*name, &vec![vec![0.0; 2500]]);
            let file = File::options().write(true).open(DiskCache::path_in(folder.path(), *name)).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(index)).unwrap();
        }
        cache.get(names[0]).unwrap();
        cache.put(names[3], &vec![vec![0.0; 2500]]);
        assert_eq!(names.map(|name| cache.get(name).is_some()), [true, false, true, true]);
        assert!(folder.path().join("plate.exr").exists());
    }
}
