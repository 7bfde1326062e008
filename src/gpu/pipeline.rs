//! Pipelines, each built at its first use.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::{Arc, Mutex, RwLock};

use ash::vk;

use super::device::Device;
use super::error::{GpuError, Result};
use super::format::Format;
use super::shaders::{self, Binding, Filtering, Shader};
use crate::panics::lock;

impl Binding {
    pub(super) fn descriptor_type(self) -> vk::DescriptorType {
        match self {
            Self::Params => vk::DescriptorType::UNIFORM_BUFFER,
            Self::Sampler => vk::DescriptorType::SAMPLER,
            Self::Sampled => vk::DescriptorType::SAMPLED_IMAGE,
            Self::Storage => vk::DescriptorType::STORAGE_IMAGE,
        }
    }
}

pub(super) struct Pipeline {
    pub raw: vk::Pipeline,
    pub layout: vk::PipelineLayout,
    pub set_layout: vk::DescriptorSetLayout,
    modules: Vec<vk::ShaderModule>,
    device: Arc<Device>,
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        let device = &self.device.raw;
        // SAFETY: pipelines live as long as the context, which outlives its submissions. Null handles are ignored.
        unsafe {
            device.destroy_pipeline(self.raw, None);
            device.destroy_pipeline_layout(self.layout, None);
            device.destroy_descriptor_set_layout(self.set_layout, None);
            self.modules.iter().for_each(|&module| device.destroy_shader_module(module, None));
        }
    }
}

pub(super) struct Pipelines {
    pub sampler: vk::Sampler,
    /// Every fragment pass draws into one float image.
    pub render_pass: vk::RenderPass,
    /// Locked for writing while another cache is merged in, which Vulkan requires.
    cache: RwLock<vk::PipelineCache>,
    built: Mutex<HashMap<&'static str, Arc<Pipeline>>>,
    pub filtering: Filtering,
    device: Arc<Device>,
}

impl Pipelines {
    pub fn new(device: &Arc<Device>, filtering: Filtering) -> Result<Self> {
        let filter = if filtering == Filtering::None { vk::Filter::NEAREST } else { vk::Filter::LINEAR };
        let sampler = vk::SamplerCreateInfo::default()
            .mag_filter(filter)
            .min_filter(filter)
            .address_mode_u(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            .address_mode_v(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            .address_mode_w(vk::SamplerAddressMode::CLAMP_TO_EDGE);
        let attachments = [vk::AttachmentDescription::default()
            .format(Format::Float.raw())
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::DONT_CARE)
            .store_op(vk::AttachmentStoreOp::STORE)
            .initial_layout(vk::ImageLayout::GENERAL)
            .final_layout(vk::ImageLayout::GENERAL)];
        let targets = [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::GENERAL }];
        let subpasses = [vk::SubpassDescription::default().color_attachments(&targets)];
        let render_pass = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
        // SAFETY: the descriptions outlive the calls, and `drop` destroys whatever was made.
        unsafe {
            let mut pipelines = Self {
                sampler: vk::Sampler::null(),
                render_pass: vk::RenderPass::null(),
                cache: RwLock::new(device.raw.create_pipeline_cache(&Default::default(), None)?),
                built: Mutex::default(),
                filtering,
                device: Arc::clone(device),
            };
            pipelines.sampler = device.raw.create_sampler(&sampler, None)?;
            pipelines.render_pass = device.raw.create_render_pass(&render_pass, None)?;
            Ok(pipelines)
        }
    }

    pub fn get(&self, shader: &'static Shader) -> Result<Arc<Pipeline>> {
        let mut built = lock(&self.built);
        if let Some(pipeline) = built.get(shader.name) {
            return Ok(Arc::clone(pipeline));
        }
        let pipeline = Arc::new(self.build(shader)?);
        built.insert(shader.name, Arc::clone(&pipeline));
        Ok(pipeline)
    }

    fn add_module(
        &self,
        pipeline: &mut Pipeline,
        shader: &Shader,
    ) -> Result<vk::PipelineShaderStageCreateInfo<'static>> {
        let spirv = shader.variants.get(self.filtering as usize).unwrap_or(&shader.variants[0]);
        let words =
            ash::util::read_spv(&mut Cursor::new(spirv)).map_err(|error| GpuError::Driver(error.to_string()))?;
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        // SAFETY: naga validated this code when the crate was built.
        let module = unsafe { self.device.raw.create_shader_module(&info, None) }?;
        pipeline.modules.push(module);
        Ok(vk::PipelineShaderStageCreateInfo::default().module(module).name(c"main"))
    }

    fn build(&self, shader: &Shader) -> Result<Pipeline> {
        let device = &self.device.raw;
        let stage = match shader.workgroup {
            Some(_) => vk::ShaderStageFlags::COMPUTE,
            None => vk::ShaderStageFlags::FRAGMENT,
        };
        let binding = |&(slot, kind): &(u32, Binding)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(slot)
                .descriptor_type(kind.descriptor_type())
                .descriptor_count(1)
                .stage_flags(stage)
        };
        let bindings: Vec<_> = shader.bindings.iter().map(binding).collect();
        let mut pipeline = Pipeline {
            raw: vk::Pipeline::null(),
            layout: vk::PipelineLayout::null(),
            set_layout: vk::DescriptorSetLayout::null(),
            modules: Vec::new(),
            device: Arc::clone(&self.device),
        };
        // SAFETY: the layouts are the ones reflected from this shader, and the descriptions outlive the calls.
        unsafe {
            let set_layout = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            pipeline.set_layout = device.create_descriptor_set_layout(&set_layout, None)?;
            let sets = [pipeline.set_layout];
            let layout = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
            pipeline.layout = device.create_pipeline_layout(&layout, None)?;
        }
        let main = self.add_module(&mut pipeline, shader)?.stage(stage);
        let cache = self.cache.read().unwrap_or_else(std::sync::PoisonError::into_inner);
        let made = if shader.workgroup.is_some() {
            let info = vk::ComputePipelineCreateInfo::default().stage(main).layout(pipeline.layout);
            // SAFETY: the module and the layout were just made on this device.
            unsafe { device.create_compute_pipelines(*cache, &[info], None) }
        } else {
            let vertex = self.add_module(&mut pipeline, &shaders::COMMON_COVER)?.stage(vk::ShaderStageFlags::VERTEX);
            self.build_graphics(*cache, pipeline.layout, &[vertex, main])
        };
        pipeline.raw = made.map_err(|(_, result)| result)?[0];
        Ok(pipeline)
    }

    fn build_graphics(
        &self,
        cache: vk::PipelineCache,
        layout: vk::PipelineLayout,
        stages: &[vk::PipelineShaderStageCreateInfo],
    ) -> std::result::Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)> {
        let vertices = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let writes = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&writes);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(stages)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .render_pass(self.render_pass);
        // SAFETY: every handle belongs to this device, and the descriptions outlive the call.
        unsafe { self.device.raw.create_graphics_pipelines(cache, &[info], None) }
    }
}

impl Drop for Pipelines {
    fn drop(&mut self) {
        let device = &self.device.raw;
        let cache = *self.cache.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner);
        // SAFETY: the context outlives its submissions, so nothing uses these. Null handles are ignored.
        unsafe {
            device.destroy_sampler(self.sampler, None);
            device.destroy_render_pass(self.render_pass, None);
            device.destroy_pipeline_cache(cache, None);
        }
    }
}

/// Drivers trust cache data that bears their header, so a checksum keeps damaged files from them.
fn checksum(data: &[u8]) -> [u8; 16] {
    xxhash_rust::xxh3::xxh3_128(data).to_le_bytes()
}

impl Pipelines {
    pub fn save(&self) -> Result<Vec<u8>> {
        let cache = self.cache.read().unwrap_or_else(std::sync::PoisonError::into_inner);
        // SAFETY: the cache belongs to this device.
        let data = unsafe { self.device.raw.get_pipeline_cache_data(*cache) }?;
        Ok([&checksum(&data)[..], &data].concat())
    }

    /// Damaged data is ignored here, and the driver ignores another device's.
    pub fn restore(&self, saved: &[u8]) -> Result<()> {
        let Some((_, data)) = saved.split_first_chunk().filter(|(sum, data)| **sum == checksum(data)) else {
            return Ok(());
        };
        let cache = self.cache.write().unwrap_or_else(std::sync::PoisonError::into_inner);
        let info = vk::PipelineCacheCreateInfo::default().initial_data(data);
        // SAFETY: the data came whole from a driver, and the write lock keeps other threads from the cache.
        unsafe {
            let restored = self.device.raw.create_pipeline_cache(&info, None)?;
            let merged = self.device.raw.merge_pipeline_caches(*cache, &[restored]);
            self.device.raw.destroy_pipeline_cache(restored, None);
            Ok(merged?)
        }
    }
}
