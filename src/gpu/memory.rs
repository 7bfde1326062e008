//! The memory of one image or buffer.

use ash::vk;
use gpu_allocator::vulkan::Allocation;

use super::Gpu;
use super::error::Result;
use super::pool::{MemoryRequest, MemoryUse};
use crate::panics::lock;

/// Device memory that returns to the pool on drop.
pub(super) struct Memory {
    pub gpu: Gpu,
    pub allocation: Allocation,
    request: Option<MemoryRequest>,
}

impl Memory {
    pub fn none(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), allocation: Allocation::default(), request: None }
    }

    pub fn allocate(&mut self, needed: vk::MemoryRequirements, purpose: MemoryUse) -> Result<()> {
        // The CPU reads a mapping as vectors of four floats, and can invalidate only whole atoms of it.
        let atom = if purpose == MemoryUse::Download { self.gpu.0.limits.non_coherent_atom_size } else { 1 };
        let (size, alignment) = (needed.size.next_multiple_of(atom), needed.alignment.max(atom).max(16));
        let request = MemoryRequest { size, alignment, types: needed.memory_type_bits, purpose };
        self.allocation = lock(&self.gpu.0.pool).allocate(request)?;
        self.request = Some(request);
        Ok(())
    }

    /// Lets the CPU see what the device has written to a download.
    pub fn invalidate(&self) -> Result<()> {
        let own = &self.allocation;
        if !own.memory_properties().contains(vk::MemoryPropertyFlags::HOST_COHERENT) {
            // SAFETY: the memory is mapped and alive, and the range is whole atoms of it.
            unsafe {
                let range = vk::MappedMemoryRange::default().memory(own.memory()).offset(own.offset()).size(own.size());
                self.gpu.raw().invalidate_mapped_memory_ranges(&[range])?;
            }
        }
        Ok(())
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(request) = self.request {
            lock(&self.gpu.0.pool).give_back(request, std::mem::take(&mut self.allocation), &self.gpu.0.device);
        }
    }
}
