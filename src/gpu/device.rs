//! A logical device and its queue.

use ash::{khr, vk};

use super::error::Result;
use super::instance::{Instance, offers};

/// A logical device, destroyed on drop unless it was adopted.
pub(super) struct Device {
    pub raw: ash::Device,
    pub physical: vk::PhysicalDevice,
    pub queue_family: u32,
    pub queue_index: u32,
    pub instance: Instance,
}

impl Device {
    pub fn open(wanted: Option<&str>) -> Result<Self> {
        let instance = Instance::load()?;
        let adapter = instance.choose(wanted)?;
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[0.5])];
        let mut info = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
        // A device that offers the portability subset requires it. None of its optional features is enabled, so
        // nothing may use swizzled views, triangle fans, events or a mip bias.
        let portability = [khr::portability_subset::NAME.as_ptr()];
        // SAFETY: the adapter came from this instance.
        let extensions = unsafe { instance.raw.enumerate_device_extension_properties(adapter.physical) }?;
        if offers(&extensions, khr::portability_subset::NAME) {
            info = info.enabled_extension_names(&portability);
        }
        // SAFETY: as above, and `info` outlives the call.
        let raw = unsafe { instance.raw.create_device(adapter.physical, &info, None) }?;
        Ok(Self { raw, physical: adapter.physical, queue_family: adapter.queue_family, queue_index: 0, instance })
    }

    pub fn supports(&self, format: vk::Format, features: vk::FormatFeatureFlags) -> bool {
        // SAFETY: the physical device belongs to this instance.
        let properties = unsafe { self.instance.raw.get_physical_device_format_properties(self.physical, format) };
        properties.optimal_tiling_features.contains(features)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        if self.instance.is_owned() {
            // SAFETY: every object of this device holds it through an `Arc`, and every submission has been waited for.
            unsafe { self.raw.destroy_device(None) };
        }
    }
}
