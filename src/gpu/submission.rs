//! The short-lived objects of one submission, and the wait for it.

use ash::vk;

use super::Gpu;
use super::command::Command;
use super::error::Result;
use super::memory::Staging;
use super::shaders::Binding;
use crate::panics::lock;

pub(super) struct Submission<'gpu> {
    pub gpu: &'gpu Gpu,
    pub descriptors: vk::DescriptorPool,
    pub framebuffers: Vec<vk::Framebuffer>,
    /// Null unless passes are being timed.
    pub timestamps: vk::QueryPool,
    pub params: Staging,
    commands: vk::CommandPool,
    fence: vk::Fence,
}

fn descriptor_counts(commands: &[Command]) -> [vk::DescriptorPoolSize; 4] {
    let bindings = || {
        commands.iter().flat_map(|command| match command {
            Command::Pass(pass) => pass.shader.bindings,
            _ => &[],
        })
    };
    [Binding::Params, Binding::Sampler, Binding::Sampled, Binding::Storage].map(|kind| vk::DescriptorPoolSize {
        ty: kind.descriptor_type(),
        descriptor_count: bindings().filter(|binding| binding.1 == kind).count().max(1) as u32,
    })
}

impl<'gpu> Submission<'gpu> {
    pub fn new(gpu: &'gpu Gpu, commands: &[Command], params: &[u8]) -> Result<Self> {
        let mut submission = Self {
            gpu,
            descriptors: vk::DescriptorPool::null(),
            framebuffers: Vec::new(),
            timestamps: vk::QueryPool::null(),
            params: Staging::for_upload(gpu, params.len())?,
            commands: vk::CommandPool::null(),
            fence: vk::Fence::null(),
        };
        submission.params.bytes_mut().copy_from_slice(params);
        let count = commands.len() as u32 + 1;
        let sizes = descriptor_counts(commands);
        let descriptors = vk::DescriptorPoolCreateInfo::default().max_sets(count).pool_sizes(&sizes);
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(gpu.0.device.queue_family);
        let queries = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(count);
        let device = gpu.raw();
        // SAFETY: the descriptions outlive the calls, and `drop` destroys whatever was made.
        unsafe {
            submission.descriptors = device.create_descriptor_pool(&descriptors, None)?;
            submission.commands = device.create_command_pool(&pool, None)?;
            submission.fence = device.create_fence(&vk::FenceCreateInfo::default(), None)?;
            if gpu.0.profile.is_on() {
                submission.timestamps = device.create_query_pool(&queries, None)?;
            }
        }
        Ok(submission)
    }

    pub fn begin(&self) -> Result<vk::CommandBuffer> {
        let allocate = vk::CommandBufferAllocateInfo::default().command_pool(self.commands).command_buffer_count(1);
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the pool belongs to this submission alone, so no other thread uses it.
        unsafe {
            let buffer = self.gpu.raw().allocate_command_buffers(&allocate)?[0];
            self.gpu.raw().begin_command_buffer(buffer, &begin)?;
            Ok(buffer)
        }
    }

    pub fn submit(&self, buffer: vk::CommandBuffer) -> Result<()> {
        let device = self.gpu.raw();
        let buffers = [buffer];
        let submit = vk::SubmitInfo::default().command_buffers(&buffers);
        // SAFETY: the lock serialises the queue, and all that the commands use lives until the wait is over.
        unsafe {
            device.end_command_buffer(buffer)?;
            device.queue_submit(*lock(&self.gpu.0.queue), &[submit], self.fence)?;
            let waited = device.wait_for_fences(&[self.fence], true, u64::MAX);
            if waited.is_err() {
                // The work may still be running, and its resources are about to be freed.
                device.queue_wait_idle(*lock(&self.gpu.0.queue))?;
            }
            Ok(waited?)
        }
    }

    pub fn report_times(&self, commands: &[Command]) -> Result<()> {
        if self.timestamps != vk::QueryPool::null() {
            let mut ticks = vec![0_u64; commands.len() + 1];
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: the finished submission wrote every one of these queries.
            unsafe { self.gpu.raw().get_query_pool_results(self.timestamps, 0, &mut ticks, flags) }?;
            self.gpu.0.profile.add(commands.iter().map(Command::name), &ticks);
        }
        Ok(())
    }
}

impl Drop for Submission<'_> {
    fn drop(&mut self) {
        let device = self.gpu.raw();
        // SAFETY: the work was either never submitted or waited for. Null handles are ignored.
        unsafe {
            device.destroy_command_pool(self.commands, None);
            device.destroy_descriptor_pool(self.descriptors, None);
            device.destroy_query_pool(self.timestamps, None);
            device.destroy_fence(self.fence, None);
            self.framebuffers.iter().for_each(|&framebuffer| device.destroy_framebuffer(framebuffer, None));
        }
    }
}
