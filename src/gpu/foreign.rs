//! A device and images that belong to the calling program.

use ash::vk;
use glam::UVec2;

use super::context::Gpu;
use super::device::Device;
use super::error::{GpuError, Result};
use super::instance::VulkanInstance;

/// Another program's Vulkan objects.
pub struct ForeignDevice {
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub instance: vk::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: vk::Device,
    pub queue_family: u32,
    pub queue_index: u32,
}

impl Gpu {
    /// # Safety
    /// The handles belong together, are of Vulkan 1.1 or later, and outlive the result and all that is made on it.
    /// The device has that queue, and nothing else uses it while a recording runs.
    pub unsafe fn adopt(foreign: &ForeignDevice) -> Result<Self> {
        let loader = ash::StaticFn { get_instance_proc_addr: foreign.get_instance_proc_addr };
        // SAFETY: by the caller's promise.
        let (instance, raw) = unsafe {
            let instance = ash::Instance::load(&loader, foreign.instance);
            let raw = ash::Device::load(instance.fp_v1_0(), foreign.device);
            (VulkanInstance::borrowed(instance), raw)
        };
        let ForeignDevice { physical, queue_family, queue_index, .. } = *foreign;
        if !instance.can_run(physical, queue_family) {
            return Err(GpuError::Unsupported(
                "run Halfway: it needs Vulkan 1.1 and a graphics and compute queue".to_owned(),
            ));
        }
        Self::on(Device::new(instance, physical, raw, [queue_family, queue_index]), None)
    }

    pub fn is_adopted(&self) -> bool {
        !self.0.device.instance.is_owned()
    }
}

/// The first level and layer of another program's image. It is only ever copied, which converts its format.
#[derive(Clone, Copy)]
pub struct ForeignImage {
    pub(super) raw: vk::Image,
    pub size: UVec2,
    /// Its layout before a copy, and after it.
    pub(super) layouts: [vk::ImageLayout; 2],
}

impl ForeignImage {
    /// # Safety
    /// The image is `gpu`'s, with this size, format and layout, one sample, optimal tiling, and the transfer usage
    /// for the copy that it is given to. It stays so, and unused by others, until that copy has run.
    pub unsafe fn new(
        gpu: &Gpu,
        raw: vk::Image,
        format: vk::Format,
        size: UVec2,
        layouts: [vk::ImageLayout; 2],
    ) -> Result<Self> {
        if !gpu.0.device.supports(format, vk::FormatFeatureFlags::BLIT_SRC | vk::FormatFeatureFlags::BLIT_DST) {
            return Err(GpuError::Unsupported(format!("copy {format:?} images")));
        }
        Ok(Self { raw, size, layouts })
    }
}
