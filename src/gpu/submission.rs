//! The work of one recording on the queue, and the wait for it.

use ash::vk;

use super::Gpu;
use super::command::Command;
use super::error::Result;
use super::staging::Staging;
use super::workspace::Workspace;
use crate::panics::lock;

pub(super) struct Submission<'gpu> {
    pub gpu: &'gpu Gpu,
    pub descriptors: vk::DescriptorPool,
    pub framebuffers: Vec<vk::Framebuffer>,
    /// Null unless passes are being timed.
    pub timestamps: vk::QueryPool,
    pub params: Staging,
    /// Only `drop` takes it.
    workspace: Option<Workspace>,
    is_running: bool,
}

impl<'gpu> Submission<'gpu> {
    pub fn new(gpu: &'gpu Gpu, commands: &[Command], params: &[u8]) -> Result<Self> {
        let idle = lock(&gpu.0.workspaces).pop();
        let mut workspace = idle.map_or_else(|| Workspace::new(&gpu.0.device), Ok)?;
        workspace.reserve(commands.len() as u32)?;
        let mut submission = Self {
            gpu,
            descriptors: workspace.descriptors,
            framebuffers: Vec::new(),
            timestamps: vk::QueryPool::null(),
            params: Staging::for_upload(gpu, params.len())?,
            workspace: Some(workspace),
            is_running: false,
        };
        submission.params.bytes_mut().copy_from_slice(params);
        if gpu.0.profile.is_on() {
            let count = commands.len() as u32 + 1;
            let queries = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(count);
            // SAFETY: the description outlives the call, and `drop` destroys the pool.
            submission.timestamps = unsafe { gpu.raw().create_query_pool(&queries, None) }?;
        }
        Ok(submission)
    }

    fn workspace(&mut self) -> &mut Workspace {
        self.workspace.as_mut().expect("the submission has not been dropped")
    }

    pub fn begin(&mut self, index: usize) -> Result<vk::CommandBuffer> {
        self.workspace().begin(index)
    }

    /// The last one's fence stands for all that were submitted before it.
    pub fn submit(&mut self, buffer: vk::CommandBuffer, is_last: bool) -> Result<()> {
        let (device, buffers) = (self.gpu.raw(), [buffer]);
        let fence = if is_last { self.workspace().fence } else { vk::Fence::null() };
        // SAFETY: the lock serialises the queue, and all that the commands use lives until the wait is over.
        unsafe {
            device.end_command_buffer(buffer)?;
            device.queue_submit(
                *lock(&self.gpu.0.queue),
                &[vk::SubmitInfo::default().command_buffers(&buffers)],
                fence,
            )?;
        }
        self.is_running = true;
        lock(&self.gpu.0.profile.traffic).submissions += 1;
        Ok(())
    }

    pub fn wait(&mut self, commands: &[Command]) -> Result<()> {
        let (device, fence) = (self.gpu.raw(), self.workspace().fence);
        // SAFETY: the fence was submitted.
        unsafe { device.wait_for_fences(&[fence], true, u64::MAX) }?;
        self.is_running = false;
        if self.timestamps != vk::QueryPool::null() {
            let mut ticks = vec![0_u64; commands.len() + 1];
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: the finished submission wrote every one of these queries.
            unsafe { device.get_query_pool_results(self.timestamps, 0, &mut ticks, flags) }?;
            self.gpu.0.profile.add(commands.iter().map(Command::name), &ticks);
        }
        let traffic = &mut *lock(&self.gpu.0.profile.traffic);
        traffic.waits += 1;
        for command in commands {
            match command {
                Command::Upload { source, .. } => traffic.bytes_uploaded += source.bytes as u64,
                Command::Download { destination, .. } => traffic.bytes_read_back += destination.bytes as u64,
                _ => {}
            }
        }
        Ok(())
    }
}

impl Drop for Submission<'_> {
    fn drop(&mut self) {
        let device = self.gpu.raw();
        // SAFETY: nothing is destroyed or reset until the work is done or its device lost. Null handles are ignored.
        unsafe {
            let is_idle = !self.is_running || device.queue_wait_idle(*lock(&self.gpu.0.queue)).is_ok();
            if let Some(mut workspace) = self.workspace.take()
                && is_idle
                && workspace.reset().is_ok()
            {
                lock(&self.gpu.0.workspaces).push(workspace);
            }
            device.destroy_query_pool(self.timestamps, None);
            self.framebuffers.iter().for_each(|&framebuffer| device.destroy_framebuffer(framebuffer, None));
        }
    }
}
