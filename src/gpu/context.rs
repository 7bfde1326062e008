//! An open device and the objects that all its work shares.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use ash::vk;

use super::device::Device;
use super::error::{GpuError, Result};
use super::format::Format;
use super::instance::DeviceInfo;
use super::pipeline::Pipelines;
use super::pool::Pool;
use super::profile::{PassTime, Profiler, Traffic};
use super::shaders::Filtering;
use super::workspace::Workspace;
use crate::panics::lock;

/// Set to 0, it has a software device draw frames with the shaders, as a GPU does.
const NATIVE_VARIABLE: &str = "HALFWAY_NATIVE_FRAMES";

/// Fields drop in order, so the device goes last.
pub(super) struct GpuContext {
    pub pipelines: Pipelines,
    pub pool: Mutex<Pool>,
    /// Those that no submission is using.
    pub workspaces: Mutex<Vec<Workspace>>,
    pub queue: Mutex<vk::Queue>,
    pub profile: Profiler,
    pub limits: vk::PhysicalDeviceLimits,
    pub lost: AtomicBool,
    info: DeviceInfo,
    driver: String,
    shares_images: bool,
    pub device: Arc<Device>,
}

/// A shared handle to one open device.
#[derive(Clone)]
pub struct Gpu(pub(super) Arc<GpuContext>);

impl Gpu {
    /// Opens the device with this number or name, or else the preferred one.
    pub fn open(wanted: Option<&str>) -> Result<Self> {
        Self::on(Device::open(wanted)?, None)
    }

    /// The preferred device, treated as one that filters like this.
    #[cfg(test)]
    pub fn open_with(filtering: Filtering) -> Result<Self> {
        Self::on(Device::open(None)?, Some(filtering))
    }

    /// A software device that draws frames natively or by shaders, whatever the environment says.
    #[cfg(test)]
    pub fn open_drawing(device: &str, is_native: bool) -> Result<Self> {
        let mut gpu = Self::open(Some(device))?;
        Arc::get_mut(&mut gpu.0).expect("it is new").shares_images = is_native;
        Ok(gpu)
    }

    pub(super) fn on(device: Device, forced: Option<Filtering>) -> Result<Self> {
        let device = Arc::new(device);
        // SAFETY: the physical device belongs to the instance, and the device was made with a queue of this family.
        let (properties, queue, families) = unsafe {
            (
                device.instance.raw.get_physical_device_properties(device.physical),
                device.raw.get_device_queue(device.queue_family, device.queue_index),
                device.instance.raw.get_physical_device_queue_family_properties(device.physical),
            )
        };
        let filtering = forced.unwrap_or(match properties.device_type {
            _ if !device.supports(Format::Float.raw(), vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR) => {
                Filtering::None
            }
            // Only lavapipe is known to weigh in floats.
            vk::PhysicalDeviceType::CPU if properties.vendor_id == vk::VendorId::MESA.as_raw() as u32 => {
                Filtering::Exact
            }
            _ => Filtering::Coarse,
        });
        let timestamp_bits = families[device.queue_family as usize].timestamp_valid_bits;
        let shares_images = filtering == Filtering::Exact
            && std::env::var_os(NATIVE_VARIABLE).is_none_or(|value| value != "0")
            && device.has_linear_floats(properties.limits.max_image_dimension2_d);
        let [major, minor, patch] = [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
            .map(|part| part(properties.api_version));
        let vk::PhysicalDeviceProperties { vendor_id, device_id, driver_version, .. } = properties;
        Ok(Self(Arc::new(GpuContext {
            driver: format!(
                "Vulkan {major}.{minor}.{patch}, device {vendor_id:04x}:{device_id:04x}, driver {driver_version:#x}"
            ),
            shares_images,
            pipelines: Pipelines::new(&device, filtering)?,
            pool: Mutex::new(Pool::new(&device)?),
            workspaces: Mutex::default(),
            queue: Mutex::new(queue),
            profile: Profiler::new(timestamp_bits, properties.limits.timestamp_period),
            limits: properties.limits,
            lost: AtomicBool::new(false),
            info: DeviceInfo::new(&properties),
            device,
        })))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.0.info
    }

    /// What a report of a fault should say of the device, beside its name.
    pub fn details(&self) -> String {
        let (filtering, free) = (self.0.pipelines.filtering, self.free_bytes() >> 20);
        let frames = if self.shares_images() { "natively" } else { "by shaders" };
        format!("{}\n{free} MiB free, filtering {filtering:?}, frames drawn {frames}", self.0.driver)
    }

    /// Whether the device is the CPU, and its float images can be read and filled in place.
    pub fn shares_images(&self) -> bool {
        self.0.shares_images
    }

    pub fn is_layered(&self) -> bool {
        self.0.device.is_layered()
    }

    pub fn free_bytes(&self) -> u64 {
        self.0.device.free_bytes()
    }

    /// Whether a float image can be read back in this format.
    pub fn converts_to(&self, format: Format) -> bool {
        self.0.device.supports(format.raw(), vk::FormatFeatureFlags::BLIT_DST | format.usage().1)
    }

    /// Gives back the memory that is kept for the next frame.
    pub fn release_spare_memory(&self) {
        lock(&self.0.pool).keep_at_most(0);
    }

    /// Since the device was opened.
    pub fn traffic(&self) -> Traffic {
        let large_allocations = lock(&self.0.pool).large_allocations;
        Traffic { large_allocations, ..*lock(&self.0.profile.traffic) }
    }

    /// A lost device never works again; its owner opens another.
    pub fn is_lost(&self) -> bool {
        self.0.lost.load(Ordering::Relaxed)
    }

    /// Runs `work` and returns the device's time in each shader meanwhile.
    pub fn profile<T>(&self, work: impl FnOnce() -> T) -> (T, BTreeMap<&'static str, PassTime>) {
        self.0.profile.during(work)
    }

    /// The driver's compiled pipelines, for [`Self::restore_pipelines`] in a later process.
    pub fn save_pipelines(&self) -> Result<Vec<u8>> {
        self.0.pipelines.save()
    }

    pub fn restore_pipelines(&self, saved: &[u8]) -> Result<()> {
        self.0.pipelines.restore(saved)
    }

    pub(super) fn note_failure(&self, error: &GpuError) {
        if matches!(error, GpuError::DeviceLost) {
            self.0.lost.store(true, Ordering::Relaxed);
        }
    }

    pub(super) fn raw(&self) -> &ash::Device {
        &self.0.device.raw
    }
}
