//! The mapped buffers that carry pixels to and from the device.

use ash::vk;
use bytemuck::Pod;

use super::Gpu;
use super::error::Result;
use super::memory::Memory;
use super::pool::MemoryUse;

/// A buffer that both the CPU and the device can reach.
pub struct Staging {
    pub(super) raw: vk::Buffer,
    pub(super) bytes: usize,
    pub(super) memory: Memory,
}

impl Staging {
    /// A buffer for the CPU to fill.
    pub fn for_upload(gpu: &Gpu, bytes: usize) -> Result<Self> {
        let usage = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::UNIFORM_BUFFER;
        Self::new(gpu, bytes, usage, MemoryUse::Upload)
    }

    pub(super) fn for_download(gpu: &Gpu, bytes: usize) -> Result<Self> {
        Self::new(gpu, bytes, vk::BufferUsageFlags::TRANSFER_DST, MemoryUse::Download)
    }

    fn new(gpu: &Gpu, bytes: usize, usage: vk::BufferUsageFlags, purpose: MemoryUse) -> Result<Self> {
        let device = gpu.raw();
        let info = vk::BufferCreateInfo::default().size(bytes.max(1) as u64).usage(usage);
        // SAFETY: the memory is bound once, as the buffer requires it.
        unsafe {
            let mut buffer = Self { raw: device.create_buffer(&info, None)?, bytes, memory: Memory::none(gpu) };
            buffer.memory.allocate(device.get_buffer_memory_requirements(buffer.raw), purpose)?;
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
