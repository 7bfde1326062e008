//! An open device and the objects that all its work shares.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::device::Device;
use super::error::{GpuError, Result, allocation_error};
use super::format::Format;
use super::instance::DeviceInfo;
use super::pipeline::Pipelines;
use super::profile::{PassTime, Profile};
use super::shaders::Filtering;

/// The host may hold nearly all video memory, so it is taken in small blocks.
const BLOCK_BYTES: u64 = 32 << 20;

/// Fields drop in order, so the device goes last.
pub(super) struct Context {
    pub pipelines: Pipelines,
    pub allocator: Mutex<Allocator>,
    pub queue: Mutex<vk::Queue>,
    pub profile: Profile,
    pub limits: vk::PhysicalDeviceLimits,
    pub lost: AtomicBool,
    info: DeviceInfo,
    pub device: Arc<Device>,
}

/// A shared handle to one open device.
#[derive(Clone)]
pub struct Gpu(pub(super) Arc<Context>);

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
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: device.instance.raw.clone(),
            device: device.raw.clone(),
            physical_device: device.physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
        })
        .map_err(allocation_error)?;
        let filtering = forced.unwrap_or(match properties.device_type {
            _ if !device.supports(Format::Float.raw(), vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR) => {
                Filtering::None
            }
            vk::PhysicalDeviceType::CPU => Filtering::Exact,
            _ => Filtering::Coarse,
        });
        let timestamp_bits = families[device.queue_family as usize].timestamp_valid_bits;
        Ok(Self(Arc::new(Context {
            pipelines: Pipelines::new(&device, filtering)?,
            allocator: Mutex::new(allocator),
            queue: Mutex::new(queue),
            profile: Profile::new(timestamp_bits, properties.limits.timestamp_period),
            limits: properties.limits,
            lost: AtomicBool::new(false),
            info: DeviceInfo::new(&properties),
            device,
        })))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.0.info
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
