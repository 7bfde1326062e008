//! Images on the device, and the mapped buffers that carry pixels to and from them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;
use bytemuck::Pod;
use glam::UVec2;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::Gpu;
use super::error::{GpuError, Result, allocation_error};
use super::format::Format;
use crate::panics::lock;

/// Device memory that returns to the allocator on drop.
struct Memory {
    gpu: Gpu,
    allocation: Allocation,
}

impl Memory {
    fn none(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), allocation: Allocation::default() }
    }

    fn allocate(&mut self, requirements: vk::MemoryRequirements, location: MemoryLocation) -> Result<()> {
        let description = AllocationCreateDesc {
            name: "halfway",
            requirements,
            location,
            // Buffers are the only mapped resources, and the only linear ones.
            linear: location != MemoryLocation::GpuOnly,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        };
        self.allocation = lock(&self.gpu.0.allocator).allocate(&description).map_err(allocation_error)?;
        Ok(())
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Err(error) = lock(&self.gpu.0.allocator).free(std::mem::take(&mut self.allocation)) {
            log::warn!("device memory was not freed: {error}");
        }
    }
}

pub(super) struct ImageObjects {
    pub raw: vk::Image,
    pub view: vk::ImageView,
    id: u64,
    size: UVec2,
    format: Format,
    memory: Memory,
}

impl Drop for ImageObjects {
    fn drop(&mut self) {
        let device = self.memory.gpu.raw();
        // SAFETY: a recording holds its images until its work is done. Null handles are ignored.
        unsafe {
            device.destroy_image_view(self.view, None);
            device.destroy_image(self.raw, None);
        }
    }
}

/// A shared handle to a two-dimensional image. [`Recording::image`](super::Recording::image) makes one.
#[derive(Clone)]
pub struct Image(pub(super) Arc<ImageObjects>);

pub(super) const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

impl Image {
    pub(super) fn new(gpu: &Gpu, size: UVec2, format: Format) -> Result<Self> {
        assert!(size.min_element() > 0, "an image has pixels");
        let limits = &gpu.0.limits;
        let limit = limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        if size.max_element() > limit {
            return Err(GpuError::Unsupported(format!(
                "hold {}×{} pixels; its limit is {limit} a side",
                size.x, size.y
            )));
        }
        let (usage, features) = format.usage();
        if !gpu.0.device.supports(format.raw(), features) {
            return Err(GpuError::Unsupported(format!("use {:?} images", format.raw())));
        }
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format.raw())
            .extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let (device, id) = (gpu.raw(), NEXT_ID.fetch_add(1, Ordering::Relaxed));
        // SAFETY: size and format were checked above, and the memory is bound once, as the image requires it.
        unsafe {
            let raw = device.create_image(&info, None)?;
            let mut image =
                ImageObjects { raw, view: vk::ImageView::null(), id, size, format, memory: Memory::none(gpu) };
            image.memory.allocate(device.get_image_memory_requirements(raw), MemoryLocation::GpuOnly)?;
            device.bind_image_memory(raw, image.memory.allocation.memory(), image.memory.allocation.offset())?;
            let view = vk::ImageViewCreateInfo::default()
                .image(raw)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format.raw())
                .subresource_range(WHOLE_IMAGE);
            image.view = device.create_image_view(&view, None)?;
            Ok(Self(Arc::new(image)))
        }
    }

    /// No other image of the process has it.
    pub(super) fn id(&self) -> u64 {
        self.0.id
    }

    pub fn size(&self) -> UVec2 {
        self.0.size
    }

    pub fn format(&self) -> Format {
        self.0.format
    }

    pub fn bytes(&self) -> usize {
        self.size().x as usize * self.size().y as usize * self.format().texel_bytes()
    }
}

/// A buffer that both the CPU and the device can reach.
pub struct Staging {
    pub(super) raw: vk::Buffer,
    bytes: usize,
    memory: Memory,
}

impl Staging {
    /// A buffer for the CPU to fill.
    pub fn for_upload(gpu: &Gpu, bytes: usize) -> Result<Self> {
        let usage = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::UNIFORM_BUFFER;
        Self::new(gpu, bytes, usage, MemoryLocation::CpuToGpu)
    }

    pub(super) fn for_download(gpu: &Gpu, bytes: usize) -> Result<Self> {
        Self::new(gpu, bytes, vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::GpuToCpu)
    }

    fn new(gpu: &Gpu, bytes: usize, usage: vk::BufferUsageFlags, location: MemoryLocation) -> Result<Self> {
        let device = gpu.raw();
        let info = vk::BufferCreateInfo::default().size(bytes.max(1) as u64).usage(usage);
        // SAFETY: the memory is bound once, as the buffer requires it.
        unsafe {
            let mut buffer = Self { raw: device.create_buffer(&info, None)?, bytes, memory: Memory::none(gpu) };
            let mut requirements = device.get_buffer_memory_requirements(buffer.raw);
            // The CPU reads the mapping as vectors of four floats.
            requirements.alignment = requirements.alignment.max(16);
            buffer.memory.allocate(requirements, location)?;
            let allocation = &buffer.memory.allocation;
            device.bind_buffer_memory(buffer.raw, allocation.memory(), allocation.offset())?;
            Ok(buffer)
        }
    }

    pub fn as_slice<T: Pod>(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory.allocation.mapped_slice().expect("staging memory is mapped")[..self.bytes])
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.memory.allocation.mapped_slice_mut().expect("staging memory is mapped")[..self.bytes]
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // SAFETY: a recording owns its buffers until its work is done.
        unsafe { self.memory.gpu.raw().destroy_buffer(self.raw, None) };
    }
}
