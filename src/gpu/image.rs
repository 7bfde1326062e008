//! Images on the device.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;
use glam::{UVec2, Vec4};

use super::Gpu;
use super::error::{GpuError, Result};
use super::format::Format;
use super::memory::Memory;
use super::pool::MemoryUse;

pub(super) struct ImageObjects {
    pub raw: vk::Image,
    pub view: vk::ImageView,
    id: u64,
    size: UVec2,
    format: Format,
    /// Where its rows lie in its memory, if the CPU can reach them.
    rows: Option<vk::SubresourceLayout>,
    pub first_layout: vk::ImageLayout,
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

impl ImageObjects {
    fn new(gpu: &Gpu, size: UVec2, format: Format, first_layout: vk::ImageLayout) -> Result<Self> {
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
        let is_mapped = format == Format::Float && gpu.shares_images();
        let info = vk::ImageCreateInfo::default()
            .tiling(if is_mapped { vk::ImageTiling::LINEAR } else { vk::ImageTiling::OPTIMAL })
            .initial_layout(first_layout)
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
            let level = vk::ImageSubresource::default().aspect_mask(vk::ImageAspectFlags::COLOR);
            let rows = is_mapped.then(|| device.get_image_subresource_layout(raw, level));
            let (view, memory) = (vk::ImageView::null(), Memory::none(gpu));
            let mut image = Self { raw, view, id, size, format, rows, first_layout, memory };
            let purpose = if is_mapped { MemoryUse::SharedImage } else { MemoryUse::Image };
            image.memory.allocate(device.get_image_memory_requirements(raw), purpose)?;
            device.bind_image_memory(raw, image.memory.allocation.memory(), image.memory.allocation.offset())?;
            let view = vk::ImageViewCreateInfo::default()
                .image(raw)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format.raw())
                .subresource_range(WHOLE_IMAGE);
            image.view = device.create_image_view(&view, None)?;
            Ok(image)
        }
    }
}

impl Image {
    /// An image that a recording has to [`reset`](super::Recording::reset) before it is used.
    pub fn new(gpu: &Gpu, size: UVec2, format: Format) -> Result<Self> {
        Ok(Self(Arc::new(ImageObjects::new(gpu, size, format, vk::ImageLayout::UNDEFINED)?)))
    }

    /// A float image that `fill` writes in place, given its texels and their pitch. The device must share images.
    pub(super) fn filled(gpu: &Gpu, size: UVec2, fill: impl FnOnce(&mut [Vec4], usize)) -> Result<Self> {
        let mut image = ImageObjects::new(gpu, size, Format::Float, vk::ImageLayout::PREINITIALIZED)?;
        let rows = image.rows.expect("the device shares images");
        let bytes = image.memory.allocation.mapped_slice_mut().expect("a shared image is mapped");
        fill(bytemuck::cast_slice_mut(&mut bytes[rows.offset as usize..][..span(rows, size)]), pitch(rows));
        Ok(Self(Arc::new(image)))
    }

    /// None unless the device shares images. Every recording that writes this one must have run.
    pub fn texels(&self) -> Option<Texels<'_>> {
        let (rows, size) = (self.0.rows?, self.size());
        let bytes = self.0.memory.allocation.mapped_slice()?.get(rows.offset as usize..)?.get(..span(rows, size))?;
        Some(Texels { values: bytemuck::try_cast_slice(bytes).ok()?, pitch: pitch(rows), size })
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

fn pitch(rows: vk::SubresourceLayout) -> usize {
    rows.row_pitch as usize / size_of::<Vec4>()
}

fn span(rows: vk::SubresourceLayout, size: UVec2) -> usize {
    (size.y as usize - 1) * rows.row_pitch as usize + size.x as usize * size_of::<Vec4>()
}

/// An image's texels where they lie, in rows that are `pitch` apart.
#[derive(Clone, Copy)]
pub struct Texels<'a> {
    pub values: &'a [Vec4],
    pub pitch: usize,
    pub size: UVec2,
}
