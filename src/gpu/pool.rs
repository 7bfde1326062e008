//! Device memory: which kind each purpose gets, and what is kept for the next frame.

use std::collections::VecDeque;

use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use super::device::Device;
use super::error::{Result, allocation_error};

/// The host may hold nearly all video memory, so it is taken in small blocks.
const BLOCK_BYTES: u64 = 32 << 20;
/// From this size on, an allocation would mostly go back to the driver when it is freed.
const LARGE: u64 = BLOCK_BYTES / 4;
const MOST_SPARE_BYTES: u64 = 512 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MemoryUse {
    Image,
    /// An image that the CPU reads in place.
    SharedImage,
    Upload,
    Download,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MemoryRequest {
    pub size: u64,
    pub alignment: u64,
    pub types: u32,
    pub purpose: MemoryUse,
}

/// Of the `allowed` types, those that are cached but not coherent, if no cached one is coherent. The allocator would
/// take an uncached one then, which the CPU reads many times more slowly.
fn cached_incoherent(types: &[vk::MemoryType], allowed: u32) -> Option<u32> {
    use vk::MemoryPropertyFlags as Flags;
    let with = |flags: Flags| {
        let bits = types.iter().enumerate().filter(|(_, own)| own.property_flags.contains(flags));
        allowed & bits.map(|(index, _)| 1 << index).sum::<u32>()
    };
    let cached = Flags::HOST_VISIBLE | Flags::HOST_CACHED;
    Some(with(cached)).filter(|bits| *bits != 0 && with(cached | Flags::HOST_COHERENT) == 0)
}

pub(super) struct Pool {
    allocator: Allocator,
    types: Vec<vk::MemoryType>,
    /// Large allocations that have been given back, the oldest first.
    spare: VecDeque<(MemoryRequest, Allocation)>,
    /// How many large ones could not be had from those.
    pub large_allocations: u64,
}

impl Pool {
    pub fn new(device: &Device) -> Result<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: device.instance.raw.clone(),
            device: device.raw.clone(),
            physical_device: device.physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
        })
        .map_err(allocation_error)?;
        // SAFETY: the physical device belongs to this instance.
        let memory = unsafe { device.instance.raw.get_physical_device_memory_properties(device.physical) };
        Ok(Self {
            allocator,
            types: memory.memory_types_as_slice().to_vec(),
            spare: VecDeque::new(),
            large_allocations: 0,
        })
    }

    fn free(&mut self, allocation: Allocation) {
        if let Err(error) = self.allocator.free(allocation) {
            log::warn!("device memory was not freed: {error}");
        }
    }

    fn spare_bytes(&self) -> u64 {
        self.spare.iter().map(|(request, _)| request.size).sum()
    }

    pub fn keep_at_most(&mut self, bytes: u64) {
        while self.spare_bytes() > bytes {
            self.spare.pop_front().into_iter().for_each(|(_, allocation)| self.free(allocation));
        }
    }

    /// Keeps a large allocation for the next request like it, as far as the `device` has room.
    pub fn give_back(&mut self, request: MemoryRequest, allocation: Allocation, device: &Device) {
        if request.size < LARGE {
            return self.free(allocation);
        }
        let room = (device.free_bytes() + self.spare_bytes()) / 4;
        self.spare.push_back((request, allocation));
        self.keep_at_most(room.min(MOST_SPARE_BYTES));
    }

    pub fn allocate(&mut self, request: MemoryRequest) -> Result<Allocation> {
        let MemoryRequest { size, alignment, types, purpose } = request;
        if let Some((_, spare)) =
            self.spare.iter().rposition(|spare| spare.0 == request).and_then(|at| self.spare.remove(at))
        {
            return Ok(spare);
        }
        if size >= LARGE {
            // What is kept then never adds to the most that is held at once.
            self.keep_at_most(self.spare_bytes().saturating_sub(size));
            self.large_allocations += 1;
        }
        let incoherent = cached_incoherent(&self.types, types).filter(|_| purpose == MemoryUse::Download);
        let description = AllocationCreateDesc {
            name: "halfway",
            requirements: vk::MemoryRequirements { size, alignment, memory_type_bits: incoherent.unwrap_or(types) },
            location: match purpose {
                _ if incoherent.is_some() => MemoryLocation::Unknown,
                MemoryUse::Image => MemoryLocation::GpuOnly,
                MemoryUse::Upload => MemoryLocation::CpuToGpu,
                MemoryUse::SharedImage | MemoryUse::Download => MemoryLocation::GpuToCpu,
            },
            linear: purpose != MemoryUse::Image,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        };
        match self.allocator.allocate(&description) {
            Err(_) if !self.spare.is_empty() => {
                self.keep_at_most(0);
                self.allocator.allocate(&description)
            }
            first => first,
        }
        .map_err(allocation_error)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.keep_at_most(0);
    }
}

#[cfg(test)]
mod tests {
    use vk::MemoryPropertyFlags as Flags;

    use super::*;

    #[test]
    fn a_download_takes_cached_memory_even_where_that_is_not_coherent() {
        let kind = |flags: Flags| vk::MemoryType { property_flags: Flags::HOST_VISIBLE | flags, heap_index: 0 };
        let types = [Flags::HOST_COHERENT, Flags::HOST_CACHED, Flags::HOST_COHERENT | Flags::HOST_CACHED].map(kind);
        assert_eq!([0b011, 0b111, 0b001].map(|allowed| cached_incoherent(&types, allowed)), [Some(0b010), None, None]);
    }
}
