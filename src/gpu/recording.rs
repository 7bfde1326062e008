//! A list of uploads, shader passes and downloads, run as one submission.

use bytemuck::Pod;
use glam::UVec2;

use super::Gpu;
use super::command::{Command, Pass};
use super::encoder::Encoder;
use super::error::{GpuError, Result};
use super::foreign::ForeignImage;
use super::format::Format;
use super::memory::{Image, Staging};
use super::shaders::{Binding, Shader};
use super::submission::Submission;

/// No device may ask for a coarser alignment of uniform buffers.
const PARAMS_ALIGNMENT: usize = 256;

/// Each command sees the results of all earlier ones.
#[must_use = "a recording does nothing until it is run"]
pub struct Recording<'gpu> {
    gpu: &'gpu Gpu,
    commands: Vec<Command>,
    params: Vec<u8>,
}

impl Gpu {
    pub fn record(&self) -> Recording<'_> {
        Recording { gpu: self, commands: Vec::new(), params: Vec::new() }
    }
}

impl Recording<'_> {
    /// A new image with undefined content. Other recordings may use it once this one has run.
    pub fn image(&mut self, size: UVec2, format: Format) -> Result<Image> {
        let image = Image::new(self.gpu, size, format)?;
        self.commands.push(Command::Initialize(image.clone()));
        Ok(image)
    }

    /// A new float image holding these texels, row by row.
    pub fn image_of<T: Pod>(&mut self, size: UVec2, texels: &[T]) -> Result<Image> {
        let image = self.image(size, Format::Float)?;
        self.write(&image, texels)?;
        Ok(image)
    }

    /// Overwrites whole rows from the top.
    pub fn write<T: Pod>(&mut self, image: &Image, texels: &[T]) -> Result<()> {
        let mut source = Staging::for_upload(self.gpu, size_of_val(texels))?;
        source.bytes_mut().copy_from_slice(bytemuck::cast_slice(texels));
        self.write_rows(image, 0, source);
        Ok(())
    }

    /// Overwrites as many whole rows as `source` holds.
    pub fn write_rows(&mut self, image: &Image, first_row: u32, mut source: Staging) {
        let row_bytes = image.size().x as usize * image.format().texel_bytes();
        let rows = (source.bytes_mut().len() / row_bytes) as u32;
        assert!(rows > 0 && first_row + rows <= image.size().y, "an upload lies inside its image");
        self.commands.push(Command::Upload { source, image: image.clone(), first_row, rows });
    }

    /// Asks for the top left `extent` of the image. [`Self::run`] returns the downloads in order.
    pub fn read_part(&mut self, image: &Image, extent: UVec2) -> Result<()> {
        assert!(extent.min_element() > 0 && extent.cmple(image.size()).all(), "a download lies inside its image");
        let bytes = extent.x as usize * extent.y as usize * image.format().texel_bytes();
        let destination = Staging::for_download(self.gpu, bytes)?;
        self.commands.push(Command::Download { image: image.clone(), extent, destination });
        Ok(())
    }

    pub fn read(&mut self, image: &Image) -> Result<()> {
        self.read_part(image, image.size())
    }

    /// A float copy of another program's image.
    pub fn import(&mut self, foreign: ForeignImage) -> Result<Image> {
        let image = self.image(foreign.size, Format::Float)?;
        self.commands.push(Command::Exchange { foreign, image: image.clone(), inward: true });
        Ok(image)
    }

    pub fn export(&mut self, image: &Image, foreign: ForeignImage) {
        assert!(image.size() == foreign.size && image.format() == Format::Float, "an export fills its image");
        self.commands.push(Command::Exchange { foreign, image: image.clone(), inward: false });
    }

    /// Runs a compute shader at least `invocations` times, with `images` in the order of its bindings.
    pub fn dispatch<P: Pod>(&mut self, shader: &'static Shader, params: &P, images: &[&Image], invocations: UVec2) {
        assert!(shader.workgroup.is_some(), "{} is a fragment shader", shader.name);
        self.pass(shader, bytemuck::bytes_of(params), images, invocations, None);
    }

    /// Runs a fragment shader over the top left `extent` of `target`.
    pub fn draw(&mut self, shader: &'static Shader, params: &[u8], images: &[&Image], target: &Image, extent: UVec2) {
        assert!(shader.workgroup.is_none(), "{} is a compute shader", shader.name);
        assert!(target.format() == Format::Float && extent.cmple(target.size()).all(), "a draw fits its target");
        self.pass(shader, params, images, extent, Some(target.clone()));
    }

    fn pass(
        &mut self,
        shader: &'static Shader,
        params: &[u8],
        images: &[&Image],
        extent: UVec2,
        target: Option<Image>,
    ) {
        let name = shader.name;
        assert_eq!(params.len(), shader.params_size, "the parameters of {name}");
        assert_eq!(images.len(), shader.image_bindings().count(), "the images of {name}");
        for (kind, image) in shader.image_bindings().zip(images) {
            assert!(kind == Binding::Sampled || image.format().texel_bytes() == 16, "{name} cannot write this format");
        }
        let params_offset = self.params.len().next_multiple_of(PARAMS_ALIGNMENT);
        self.params.resize(params_offset, 0);
        self.params.extend_from_slice(params);
        let images = images.iter().copied().cloned().collect();
        self.commands.push(Command::Pass(Pass { shader, params_offset, images, extent, target }));
    }

    /// Submits the work, waits for it, and returns what was read.
    pub fn run(self) -> Result<Vec<Staging>> {
        submit(self.gpu, &self.commands, &self.params).inspect_err(|error| self.gpu.note_failure(error))?;
        let download = |command: Command| match command {
            Command::Download { destination, .. } => Some(destination),
            _ => None,
        };
        Ok(self.commands.into_iter().filter_map(download).collect())
    }

    /// Runs the work so far, which reads nothing back, and lets go of its images.
    pub(super) fn flush(&mut self) -> Result<()> {
        std::mem::replace(self, self.gpu.record()).run().map(drop)
    }

    /// Runs the work and returns every texel of `image`.
    pub fn run_and_read<T: Pod>(mut self, image: &Image) -> Result<Vec<T>> {
        self.read(image)?;
        Ok(self.run()?.last().map_or_else(Vec::new, |download| download.as_slice().to_vec()))
    }
}

fn submit(gpu: &Gpu, commands: &[Command], params: &[u8]) -> Result<()> {
    if gpu.is_lost() {
        return Err(GpuError::DeviceLost);
    }
    let mut submission = Submission::new(gpu, commands, params)?;
    let buffer = submission.begin()?;
    Encoder { submission: &mut submission, buffer }.encode(commands)?;
    submission.submit(buffer)?;
    submission.report_times(commands)
}
