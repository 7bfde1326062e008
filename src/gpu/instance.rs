//! Loading Vulkan, and choosing among its devices.

use std::path::Path;

use ash::{khr, vk};

use super::error::{GpuError, Result};
use super::library;

/// What kind of hardware a device is. Earlier kinds are preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A graphics card.
    Discrete,
    /// A GPU that shares main memory.
    Integrated,
    /// A virtual machine's GPU, or one that does not say.
    Other,
    /// The CPU, as with lavapipe.
    Software,
}

/// A Vulkan device that can run Halfway.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The name that the driver gives it.
    pub name: String,
    /// Its kind of hardware.
    pub kind: DeviceKind,
}

impl DeviceInfo {
    pub(super) fn new(properties: &vk::PhysicalDeviceProperties) -> Self {
        let kind = match properties.device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
            vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
            vk::PhysicalDeviceType::CPU => DeviceKind::Software,
            _ => DeviceKind::Other,
        };
        Self { name: properties.device_name_as_c_str().unwrap_or(c"unnamed").to_string_lossy().into_owned(), kind }
    }
}

/// The usable devices, the preferred one first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Ok(VulkanInstance::load()?.adapters()?.into_iter().map(|adapter| adapter.info).collect())
}

pub(super) struct Adapter {
    pub physical: vk::PhysicalDevice,
    pub queue_family: u32,
    info: DeviceInfo,
}

pub(super) struct VulkanInstance {
    pub raw: ash::Instance,
    /// Keeps the loader in memory for as long as the instance lives. Another program's instance has none.
    entry: Option<ash::Entry>,
}

pub(super) fn offers(extensions: &[vk::ExtensionProperties], name: &std::ffi::CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl VulkanInstance {
    pub fn load() -> Result<Self> {
        library::open_first(|path| {
            let instance = Self::create(path)?;
            instance.adapters()?;
            Ok(instance)
        })
    }

    fn create(library: &Path) -> Result<Self> {
        // SAFETY: the library is Vulkan's loader or MoltenVK, and `entry` keeps it loaded while it is in use.
        let entry = unsafe { ash::Entry::load_from(library) }.map_err(|_| GpuError::NoDriver)?;
        let application = vk::ApplicationInfo::default().engine_name(c"Halfway").api_version(vk::API_VERSION_1_1);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        // The loader hides MoltenVK from programs that do not ask for portability drivers. Without a loader,
        // the extension may not exist.
        let portability = [khr::portability_enumeration::NAME.as_ptr()];
        // SAFETY: the call takes no handles.
        if offers(&unsafe { entry.enumerate_instance_extension_properties(None) }?, khr::portability_enumeration::NAME)
        {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR).enabled_extension_names(&portability);
        }
        // SAFETY: `info` and all that it points to outlive the call.
        Ok(Self { raw: unsafe { entry.create_instance(&info, None) }?, entry: Some(entry) })
    }

    pub fn borrowed(raw: ash::Instance) -> Self {
        Self { raw, entry: None }
    }

    pub fn is_owned(&self) -> bool {
        self.entry.is_some()
    }

    pub fn can_run(&self, physical: vk::PhysicalDevice, queue_family: u32) -> bool {
        self.describe(physical).1.contains(&queue_family)
    }

    fn adapters(&self) -> Result<Vec<Adapter>> {
        // SAFETY: the instance is alive. A loader without working drivers fails here.
        let physicals = unsafe { self.raw.enumerate_physical_devices() }.map_err(|_| GpuError::NoDriver)?;
        let mut adapters: Vec<Adapter> = physicals.into_iter().filter_map(|physical| self.adapter(physical)).collect();
        adapters.sort_by_key(|adapter| adapter.info.kind);
        if adapters.is_empty() { Err(GpuError::NoDriver) } else { Ok(adapters) }
    }

    /// The device, and those of its queue families that can run the shaders.
    fn describe(&self, physical: vk::PhysicalDevice) -> (DeviceInfo, Vec<u32>) {
        // SAFETY: `physical` came from this instance.
        let (properties, families) = unsafe {
            (
                self.raw.get_physical_device_properties(physical),
                self.raw.get_physical_device_queue_family_properties(physical),
            )
        };
        let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let is_recent = properties.api_version >= vk::API_VERSION_1_1;
        let usable = (0..).zip(families).filter(|(_, family)| is_recent && family.queue_flags.contains(needed));
        (DeviceInfo::new(&properties), usable.map(|(index, _)| index).collect())
    }

    fn adapter(&self, physical: vk::PhysicalDevice) -> Option<Adapter> {
        let (info, families) = self.describe(physical);
        Some(Adapter { physical, queue_family: *families.first()?, info })
    }

    pub fn choose(&self, wanted: Option<&str>) -> Result<Adapter> {
        let mut adapters = self.adapters()?;
        let names: Vec<&str> = adapters.iter().map(|adapter| adapter.info.name.as_str()).collect();
        let index = wanted.map_or(Ok(0), |wanted| find(&names, wanted))?;
        Ok(adapters.swap_remove(index))
    }
}

/// Finds a device by its place in the list, or else by part of its name.
fn find(names: &[&str], wanted: &str) -> Result<usize> {
    // lavapipe calls its device llvmpipe.
    let part = wanted.trim().to_lowercase().replace("lavapipe", "llvmpipe");
    let index = match part.parse::<usize>() {
        Ok(number) if number < 100 => (number < names.len()).then_some(number),
        _ => names.iter().position(|name| name.to_lowercase().contains(&part)),
    };
    index.ok_or_else(|| GpuError::NoSuchDevice { wanted: wanted.to_owned(), found: names.join("; ") })
}

impl Drop for VulkanInstance {
    fn drop(&mut self) {
        if self.is_owned() {
            // SAFETY: the only device made from this instance holds it, and is destroyed first.
            unsafe { self.raw.destroy_instance(None) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_found_by_number_or_by_part_of_its_name() {
        let names = ["GeForce RTX 4090", "llvmpipe (LLVM 15.0.6, 256 bits)"];
        let found = ["1", "geforce", "4090", "lavapipe"].map(|wanted| find(&names, wanted).unwrap());
        assert_eq!(found, [1, 0, 0, 1]);
        assert!(find(&names, "2").unwrap_err().to_string().contains("GeForce RTX 4090; llvmpipe"));
    }

    #[test]
    fn real_gpus_come_before_software() {
        assert!(DeviceKind::Discrete < DeviceKind::Integrated && DeviceKind::Other < DeviceKind::Software);
    }
}
