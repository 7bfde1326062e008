//! A device with its cache, and the one that a process shares.

use std::path::Path;
use std::sync::{Arc, Mutex};

use super::cache::Cache;
use crate::error::{Error, Result};
use crate::gpu::{self, DeviceInfo, Gpu, GpuError};
use crate::network::{DiskCache, Models};
use crate::panics::lock;

const DEVICE_VARIABLE: &str = "HALFWAY_DEVICE";
const CACHE_VARIABLE: &str = "HALFWAY_CACHE_MB";
/// The least is for fields and descriptors, which are small and slow to make again.
const CACHE_BYTES: [u64; 2] = [64 << 20, 1024 << 20];

static SHARED: Mutex<Option<Arc<Engine>>> = Mutex::new(None);

/// The usable Vulkan devices, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Ok(gpu::devices()?)
}

/// Solves and renders morphs on one device, and remembers the results of each stage. Any thread may use it.
pub struct Engine {
    pub(crate) gpu: Gpu,
    pub(crate) models: Models,
    pub(super) cache: Cache,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

/// Half of what the device would have free without the cache. The rest is for the frame in hand, and for the host.
fn usual_budget(held: usize, free: u64) -> usize {
    (held as u64).midpoint(free).clamp(CACHE_BYTES[0], CACHE_BYTES[1]) as usize
}

impl Engine {
    /// Opens the device with this number or part of a name. Without one, `HALFWAY_DEVICE` decides, and then the order
    /// of [`devices`].
    pub fn open(device: Option<&str>) -> Result<Self> {
        Self::on(Gpu::open(device.map(str::to_owned).or_else(|| variable(DEVICE_VARIABLE)).as_deref())?)
    }

    pub(crate) fn on(gpu: Gpu) -> Result<Self> {
        if gpu.is_layered() {
            gpu.probe_read_write()?;
        }
        let parse = |text: String| {
            let fault = |_| Error::Invalid(format!("{CACHE_VARIABLE} is \"{text}\", not a whole number"));
            text.trim().parse::<usize>().map_err(fault)
        };
        let (stated, device) = (variable(CACHE_VARIABLE).map(parse).transpose()?, gpu.clone());
        let budget = move |held: usize| match stated {
            Some(megabytes) => megabytes.saturating_mul(1 << 20),
            None => usual_budget(held, device.free_bytes()),
        };
        Ok(Self { gpu, models: Models::new(DiskCache::from_environment()?), cache: Cache::new(budget) })
    }

    /// The process's one engine, opened at the first call, and again after its device is lost.
    pub fn shared() -> Result<Arc<Self>> {
        let mut shared = lock(&SHARED);
        if let Some(engine) = shared.take().filter(|engine| !engine.gpu.is_lost()) {
            return Ok(Arc::clone(shared.insert(engine)));
        }
        Ok(Arc::clone(shared.insert(Arc::new(Self::open(None)?))))
    }

    /// The shared engine, if it is open.
    pub(crate) fn shared_if_open() -> Option<Arc<Self>> {
        lock(&SHARED).clone()
    }

    /// Lets the shared engine close once its last user is done.
    pub(crate) fn release_shared() {
        lock(&SHARED).take();
    }

    /// The device that it runs on.
    pub fn device(&self) -> &DeviceInfo {
        self.gpu.info()
    }

    /// Loads the model for matching by meaning, and fails with the cause if it is missing or damaged. It looks in
    /// `folder`, where `HALFWAY_MODEL` says, beside the library, and in the user's cache, and never uses the network.
    ///
    /// Without this call the first match loads it. If that fails, `meaning` at `auto` logs a warning and does without.
    pub fn load_model(&self, folder: Option<&Path>) -> Result<()> {
        folder.into_iter().for_each(|folder| self.models.look_in(folder));
        self.models.dino.network().map(drop)
    }

    pub(crate) fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// Forgets every cached result.
    pub fn purge(&self) {
        self.cache.clear();
        self.gpu.release_spare_memory();
    }

    /// Runs `work`, and once more with an empty cache if the device's memory ran out.
    pub(super) fn making_room<T>(&self, mut work: impl FnMut() -> Result<T>) -> Result<T> {
        let first = work();
        if !matches!(first, Err(Error::Gpu(GpuError::OutOfMemory))) {
            return first;
        }
        self.purge();
        work()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_cache_gives_way_as_the_device_fills() {
        let budget = |held: usize, free: u64| super::usual_budget(held << 20, free << 20) >> 20;
        assert_eq!(
            [budget(0, 8000), budget(0, 1000), budget(500, 500), budget(500, 100), budget(0, 0)],
            [1024, 500, 500, 300, 64]
        );
    }
}
