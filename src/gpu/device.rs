//! A logical device and its queue.

use ash::{ext, khr, vk};

use super::error::Result;
use super::format::Format;
use super::instance::{VulkanInstance, offers};

/// A logical device, destroyed on drop unless it was adopted.
pub(super) struct Device {
    pub raw: ash::Device,
    pub physical: vk::PhysicalDevice,
    pub queue_family: u32,
    pub queue_index: u32,
    pub instance: VulkanInstance,
    extensions: Vec<vk::ExtensionProperties>,
}

impl Device {
    pub fn open(wanted: Option<&str>) -> Result<Self> {
        let instance = VulkanInstance::load()?;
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
        Ok(Self::new(instance, adapter.physical, raw, [adapter.queue_family, 0]))
    }

    pub fn new(
        instance: VulkanInstance,
        physical: vk::PhysicalDevice,
        raw: ash::Device,
        [queue_family, queue_index]: [u32; 2],
    ) -> Self {
        // SAFETY: the physical device belongs to the instance.
        let extensions = unsafe { instance.raw.enumerate_device_extension_properties(physical) }.unwrap_or_default();
        Self { raw, physical, queue_family, queue_index, instance, extensions }
    }

    /// Whether it is Vulkan on top of another API, as MoltenVK is.
    pub fn is_layered(&self) -> bool {
        offers(&self.extensions, khr::portability_subset::NAME)
    }

    /// What is left for this process of the device's largest heap. Where the driver cannot say, half of it.
    pub fn free_bytes(&self) -> u64 {
        let has_budget = offers(&self.extensions, ext::memory_budget::NAME);
        let mut budget = vk::PhysicalDeviceMemoryBudgetPropertiesEXT::default();
        let mut properties = vk::PhysicalDeviceMemoryProperties2::default();
        if has_budget {
            properties = properties.push_next(&mut budget);
        }
        // SAFETY: the physical device belongs to this instance, both are of Vulkan 1.1, and it offers what is chained.
        unsafe { self.instance.raw.get_physical_device_memory_properties2(self.physical, &mut properties) };
        let memory = properties.memory_properties;
        let heaps = memory.memory_heaps_as_slice().iter().enumerate();
        let local = heaps.filter(|(_, heap)| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        local.max_by_key(|(_, heap)| heap.size).map_or(0, |(index, heap)| {
            if has_budget { budget.heap_budget[index].saturating_sub(budget.heap_usage[index]) } else { heap.size / 2 }
        })
    }

    /// Whether float images can do all that they do, up to this size, with their rows laid out plainly.
    pub fn has_linear_floats(&self, side: u32) -> bool {
        let (format, (usage, _), instance) = (Format::Float.raw(), Format::Float.usage(), &self.instance.raw);
        let (flat, linear) = (vk::ImageType::TYPE_2D, vk::ImageTiling::LINEAR);
        // SAFETY: the physical device belongs to this instance.
        let (features, limits) = unsafe {
            (
                instance.get_physical_device_format_properties(self.physical, format),
                instance.get_physical_device_image_format_properties(
                    self.physical,
                    format,
                    flat,
                    linear,
                    usage,
                    Default::default(),
                ),
            )
        };
        features.linear_tiling_features.contains(features.optimal_tiling_features)
            && limits.is_ok_and(|limits| limits.max_extent.width.min(limits.max_extent.height) >= side)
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
