//! The pools and the fence that one submission needs, kept for the next.

use std::sync::Arc;

use ash::vk;

use super::device::Device;
use super::error::Result;
use super::shaders::Binding;

/// No shader has more images.
const MOST_IMAGES: u32 = 24;
const LEAST_PASSES: u32 = 64;

pub(super) struct Workspace {
    pub descriptors: vk::DescriptorPool,
    pub fence: vk::Fence,
    commands: vk::CommandPool,
    buffers: Vec<vk::CommandBuffer>,
    /// How many the descriptor pool has room for.
    passes: u32,
    device: Arc<Device>,
}

impl Workspace {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let mut workspace = Self {
            descriptors: vk::DescriptorPool::null(),
            fence: vk::Fence::null(),
            commands: vk::CommandPool::null(),
            buffers: Vec::new(),
            passes: 0,
            device: Arc::clone(device),
        };
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.queue_family);
        // SAFETY: the descriptions outlive the calls, and `drop` destroys whatever was made.
        unsafe {
            workspace.commands = device.raw.create_command_pool(&pool, None)?;
            workspace.fence = device.raw.create_fence(&vk::FenceCreateInfo::default(), None)?;
        }
        Ok(workspace)
    }

    /// Makes room for this many passes.
    pub fn reserve(&mut self, passes: u32) -> Result<()> {
        if self.passes > passes {
            return Ok(());
        }
        let (device, passes) = (&self.device.raw, (passes + 1).max(LEAST_PASSES).next_power_of_two());
        let each =
            [(Binding::Params, 1), (Binding::Sampler, 1), (Binding::Sampled, MOST_IMAGES), (Binding::Storage, 4)];
        let sizes = each.map(|(kind, count)| vk::DescriptorPoolSize {
            ty: kind.descriptor_type(),
            descriptor_count: count * passes,
        });
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(passes).pool_sizes(&sizes);
        // SAFETY: no work that uses the old pool is running, and a null handle is ignored.
        unsafe {
            let larger = device.create_descriptor_pool(&info, None)?;
            device.destroy_descriptor_pool(std::mem::replace(&mut self.descriptors, larger), None);
        }
        self.passes = passes;
        Ok(())
    }

    /// Starts recording into the command buffer of this index. Those before it have been asked for.
    pub fn begin(&mut self, index: usize) -> Result<vk::CommandBuffer> {
        let allocate = vk::CommandBufferAllocateInfo::default().command_pool(self.commands).command_buffer_count(1);
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the pool is this workspace's alone, and has been reset since the buffer was last used.
        unsafe {
            if index == self.buffers.len() {
                self.buffers.extend(self.device.raw.allocate_command_buffers(&allocate)?);
            }
            self.device.raw.begin_command_buffer(self.buffers[index], &begin)?;
        }
        Ok(self.buffers[index])
    }

    /// # Safety
    /// None of its work is running.
    pub unsafe fn reset(&mut self) -> Result<()> {
        let device = &self.device.raw;
        // SAFETY: by the caller's promise.
        unsafe {
            device.reset_command_pool(self.commands, Default::default())?;
            device.reset_descriptor_pool(self.descriptors, Default::default())?;
            Ok(device.reset_fences(&[self.fence])?)
        }
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        let device = &self.device.raw;
        // SAFETY: a submission waits for its work before it lets go of this. Null handles are ignored.
        unsafe {
            device.destroy_command_pool(self.commands, None);
            device.destroy_descriptor_pool(self.descriptors, None);
            device.destroy_fence(self.fence, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pool_has_room_for_any_shaders_images() {
        for shader in crate::gpu::shaders::ALL {
            let count = |kind: Binding| shader.image_bindings().filter(|own| *own == kind).count() as u32;
            // Four is also the most that every device offers.
            assert!(count(Binding::Sampled) <= MOST_IMAGES && count(Binding::Storage) <= 4, "{}", shader.name);
        }
    }
}
