//! Turns a recording's commands into Vulkan commands.

use std::ops::Range;

use ash::vk;
use glam::UVec2;

use super::command::{Command, ShaderPass};
use super::error::Result;
use super::foreign::ForeignImage;
use super::image::{Image, WHOLE_IMAGE};
use super::pipeline::Pipeline;
use super::shaders::Binding;
use super::submission::Submission;

const GENERAL: vk::ImageLayout = vk::ImageLayout::GENERAL;
const ALL: vk::PipelineStageFlags = vk::PipelineStageFlags::ALL_COMMANDS;
const ANY_ACCESS: vk::AccessFlags =
    vk::AccessFlags::from_raw(vk::AccessFlags::MEMORY_READ.as_raw() | vk::AccessFlags::MEMORY_WRITE.as_raw());

/// Writes to a command buffer that is recording, and that only this thread can reach.
pub(super) struct Encoder<'a, 'gpu> {
    pub submission: &'a mut Submission<'gpu>,
    pub buffer: vk::CommandBuffer,
}

fn rows_copy(first_row: u32, extent: UVec2) -> vk::BufferImageCopy {
    let layer = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    vk::BufferImageCopy::default()
        .image_subresource(layer)
        .image_offset(vk::Offset3D { x: 0, y: first_row as i32, z: 0 })
        .image_extent(vk::Extent3D { width: extent.x, height: extent.y, depth: 1 })
}

impl<'gpu> Encoder<'_, 'gpu> {
    fn device(&self) -> &'gpu ash::Device {
        self.submission.gpu.raw()
    }

    /// The commands in this `range`, of all that a recording has.
    pub fn encode(&mut self, commands: &[Command], range: Range<usize>) -> Result<()> {
        if range.start == 0 && self.submission.timestamps != vk::QueryPool::null() {
            let count = commands.len() as u32 + 1;
            // SAFETY: the pool has this many queries, and no render pass is open.
            unsafe { self.device().cmd_reset_query_pool(self.buffer, self.submission.timestamps, 0, count) };
            self.timestamp(0);
        }
        for index in range {
            self.barrier(ALL, ANY_ACCESS);
            self.command(&commands[index])?;
            self.timestamp(index as u32 + 1);
        }
        self.barrier(vk::PipelineStageFlags::HOST, vk::AccessFlags::HOST_READ);
        Ok(())
    }

    fn timestamp(&self, index: u32) {
        let (pool, stage) = (self.submission.timestamps, vk::PipelineStageFlags::BOTTOM_OF_PIPE);
        if pool != vk::QueryPool::null() {
            // SAFETY: the query was reset, and is written once.
            unsafe { self.device().cmd_write_timestamp(self.buffer, stage, pool, index) };
        }
    }

    /// Makes every earlier write on the queue, those of earlier submissions too, visible to what follows.
    fn barrier(&self, stage: vk::PipelineStageFlags, access: vk::AccessFlags) {
        let memory =
            vk::MemoryBarrier::default().src_access_mask(vk::AccessFlags::MEMORY_WRITE).dst_access_mask(access);
        // SAFETY: no render pass is open between commands.
        unsafe { self.device().cmd_pipeline_barrier(self.buffer, ALL, stage, Default::default(), &[memory], &[], &[]) };
    }

    fn command(&mut self, command: &Command) -> Result<()> {
        let device = self.device();
        match command {
            Command::Initialize(image) => self.change_layout(image.0.raw, image.0.first_layout, GENERAL),
            Command::Convert { source, target } => self.blit([source.0.raw, target.0.raw], target.size()),
            Command::Exchange { foreign, image, inward } => self.exchange(foreign, image, *inward),
            Command::Upload { source, image, first_row, rows } => {
                let region = rows_copy(*first_row, UVec2::new(image.size().x, *rows));
                // SAFETY: the recording checked the region against both the buffer and the image.
                unsafe { device.cmd_copy_buffer_to_image(self.buffer, source.raw, image.0.raw, GENERAL, &[region]) };
            }
            Command::Download { image, extent, destination } => {
                let regions = [rows_copy(0, *extent)];
                // SAFETY: the recording checked the region, and sized the buffer for it.
                unsafe {
                    device.cmd_copy_image_to_buffer(self.buffer, image.0.raw, GENERAL, destination.raw, &regions)
                };
            }
            Command::Pass(pass) => self.pass(pass)?,
        }
        Ok(())
    }

    fn blit(&self, [source, target]: [vk::Image; 2], size: UVec2) {
        let (layer, corner) = (rows_copy(0, size).image_subresource, size.as_ivec2());
        let ends = [vk::Offset3D::default(), vk::Offset3D { x: corner.x, y: corner.y, z: 1 }];
        let whole =
            vk::ImageBlit { src_subresource: layer, src_offsets: ends, dst_subresource: layer, dst_offsets: ends };
        // SAFETY: both images hold this size and can be blitted, as `ForeignImage::new` or the recording has checked.
        unsafe {
            self.device().cmd_blit_image(self.buffer, source, GENERAL, target, GENERAL, &[whole], vk::Filter::NEAREST)
        };
    }

    fn exchange(&self, foreign: &ForeignImage, image: &Image, inward: bool) {
        self.change_layout(foreign.raw, foreign.layouts[0], GENERAL);
        self.blit(if inward { [foreign.raw, image.0.raw] } else { [image.0.raw, foreign.raw] }, foreign.size);
        self.change_layout(foreign.raw, GENERAL, foreign.layouts[1]);
    }

    fn change_layout(&self, image: vk::Image, old: vk::ImageLayout, new: vk::ImageLayout) {
        let change = vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(WHOLE_IMAGE)
            .old_layout(old)
            .new_layout(new)
            .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
            .dst_access_mask(ANY_ACCESS)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED);
        // SAFETY: the image is bound to memory and in the old layout.
        unsafe { self.device().cmd_pipeline_barrier(self.buffer, ALL, ALL, Default::default(), &[], &[], &[change]) };
    }

    fn descriptor_set(&self, pass: &ShaderPass, pipeline: &Pipeline) -> Result<vk::DescriptorSet> {
        let layouts = [pipeline.set_layout];
        let allocate =
            vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.submission.descriptors).set_layouts(&layouts);
        // SAFETY: the pool was sized for these commands.
        let set = unsafe { self.device().allocate_descriptor_sets(&allocate) }?[0];
        let params = [vk::DescriptorBufferInfo {
            buffer: self.submission.params.raw,
            offset: pass.params_offset as u64,
            range: pass.shader.params_size as u64,
        }];
        let sampler = [vk::DescriptorImageInfo::default().sampler(self.submission.gpu.0.pipelines.sampler)];
        let view = |image: &Image| vk::DescriptorImageInfo::default().image_view(image.0.view).image_layout(GENERAL);
        let views: Vec<_> = pass.images.iter().map(view).collect();
        let mut views = views.chunks(1);
        let write = |&(slot, kind): &(u32, Binding)| {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(slot)
                .descriptor_type(kind.descriptor_type());
            match kind {
                Binding::Params => write.buffer_info(&params),
                Binding::Sampler => write.image_info(&sampler),
                Binding::Sampled | Binding::Storage => write.image_info(views.next().expect("the recording counted")),
            }
        };
        let writes: Vec<_> = pass.shader.bindings.iter().map(write).collect();
        // SAFETY: each write matches the layout reflected from the shader, and the set is not yet in use.
        unsafe { self.device().update_descriptor_sets(&writes, &[]) };
        Ok(set)
    }

    fn pass(&mut self, pass: &ShaderPass) -> Result<()> {
        let device = self.device();
        let pipeline = self.submission.gpu.0.pipelines.get(pass.shader)?;
        let set = self.descriptor_set(pass, &pipeline)?;
        let point = match pass.target {
            Some(_) => vk::PipelineBindPoint::GRAPHICS,
            None => vk::PipelineBindPoint::COMPUTE,
        };
        // SAFETY: the context keeps the pipeline alive, and the set was made for its layout.
        unsafe {
            device.cmd_bind_pipeline(self.buffer, point, pipeline.raw);
            device.cmd_bind_descriptor_sets(self.buffer, point, pipeline.layout, 0, &[set], &[]);
        }
        if let Some(target) = &pass.target {
            self.draw(target, pass.first_row, pass.extent)?;
        } else if let Some([x, y]) = pass.shader.workgroup {
            // SAFETY: a compute pipeline and its set are bound. No image is large enough to need 65535 groups.
            unsafe { device.cmd_dispatch(self.buffer, pass.extent.x.div_ceil(x), pass.extent.y.div_ceil(y), 1) };
        }
        Ok(())
    }

    fn draw(&mut self, target: &Image, first_row: u32, band: UVec2) -> Result<()> {
        let extent = band + UVec2::Y * first_row;
        let device = self.device();
        let render_pass = self.submission.gpu.0.pipelines.render_pass;
        let views = [target.0.view];
        let framebuffer = vk::FramebufferCreateInfo::default()
            .render_pass(render_pass)
            .attachments(&views)
            .width(extent.x)
            .height(extent.y)
            .layers(1);
        let area = vk::Rect2D {
            offset: vk::Offset2D { x: 0, y: first_row as i32 },
            extent: vk::Extent2D { width: band.x, height: band.y },
        };
        let viewport = vk::Viewport::default().width(extent.x as f32).height(extent.y as f32).max_depth(1.0);
        // SAFETY: the recording checked that the target has the render pass's format and holds the extent. The
        // submission keeps the framebuffer until the work is done.
        unsafe {
            let framebuffer = device.create_framebuffer(&framebuffer, None)?;
            self.submission.framebuffers.push(framebuffer);
            let begin =
                vk::RenderPassBeginInfo::default().render_pass(render_pass).framebuffer(framebuffer).render_area(area);
            device.cmd_begin_render_pass(self.buffer, &begin, vk::SubpassContents::INLINE);
            device.cmd_set_viewport(self.buffer, 0, &[viewport]);
            device.cmd_set_scissor(self.buffer, 0, &[area]);
            device.cmd_draw(self.buffer, 3, 1, 0, 0);
            device.cmd_end_render_pass(self.buffer);
        }
        Ok(())
    }
}
