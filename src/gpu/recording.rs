//! A list of uploads, shader passes and downloads, run with one wait.

use bytemuck::Pod;
use glam::{UVec2, Vec4};

use super::Gpu;
use super::command::{Command, ShaderPass};
use super::encoder::Encoder;
use super::error::{GpuError, Result};
use super::foreign::ForeignImage;
use super::format::Format;
use super::image::Image;
use super::shaders::{Binding, Shader};
use super::staging::Staging;
use super::submission::Submission;

/// No device may ask for a coarser alignment of uniform buffers.
const PARAMS_ALIGNMENT: usize = 256;

/// A submission takes about this many invocations, so that none runs long enough to trip a driver's watchdog.
const SUBMISSION_INVOCATIONS: u32 = 1 << 19;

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

impl<'gpu> Recording<'gpu> {
    /// A new image with undefined content. Other recordings may use it once this one has run.
    pub fn image(&mut self, size: UVec2, format: Format) -> Result<Image> {
        let image = Image::new(self.gpu, size, format)?;
        self.reset(&image);
        Ok(image)
    }

    /// Makes a new image usable, and an old one's content undefined.
    pub fn reset(&mut self, image: &Image) {
        self.commands.push(Command::Initialize(image.clone()));
    }

    /// A new float image that `fill` writes in place, given its texels and their pitch. The device must share images.
    pub fn image_filled(&mut self, size: UVec2, fill: impl FnOnce(&mut [Vec4], usize)) -> Result<Image> {
        Image::filled(self.gpu, size, fill).inspect(|image| self.reset(image))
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

    /// As [`Self::read_part`] of a float image, rounded on the device to a format that it converts to.
    pub fn read_as(&mut self, image: &Image, extent: UVec2, format: Format) -> Result<()> {
        if format == image.format() {
            return self.read_part(image, extent);
        }
        assert!(image.format() == Format::Float && extent.cmple(image.size()).all(), "a part of a float image is read");
        assert!(self.gpu.converts_to(format), "the device converts to {format:?}");
        let target = self.image(extent, format)?;
        self.commands.push(Command::Convert { source: image.clone(), target: target.clone() });
        self.read(&target)
    }

    /// A float image in a smaller format, or itself on a device that cannot convert to that.
    pub fn narrowed(&mut self, image: Image, format: Format) -> Result<Image> {
        if !self.gpu.converts_to(format) {
            return Ok(image);
        }
        let target = self.image(image.size(), format)?;
        self.commands.push(Command::Convert { source: image, target: target.clone() });
        Ok(target)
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
        // Bands have whole blocks of 2×2 pixels, across which slopes are taken.
        let band = if target.is_some() { (SUBMISSION_INVOCATIONS / extent.x).next_multiple_of(2) } else { extent.y };
        for first_row in (0..extent.y).step_by(band.max(1) as usize) {
            let (images, target) = (images.iter().copied().cloned().collect(), target.clone());
            let extent = extent.with_y(band.min(extent.y - first_row));
            self.commands.push(Command::Pass(ShaderPass { shader, params_offset, images, extent, first_row, target }));
        }
    }

    fn submit(&self) -> Result<Submission<'gpu>> {
        if self.gpu.is_lost() {
            return Err(GpuError::DeviceLost);
        }
        let (commands, mut ends, mut load) = (&self.commands, vec![0], 0);
        for (index, invocations) in commands.iter().map(Command::invocations).enumerate() {
            if load > 0 && invocations > 0 && load + invocations > u64::from(SUBMISSION_INVOCATIONS) {
                ends.push(index);
                load = 0;
            }
            load += invocations;
        }
        ends.push(commands.len());
        let mut submission = Submission::new(self.gpu, commands, &self.params)?;
        for (index, part) in ends.windows(2).enumerate() {
            let buffer = submission.begin(index)?;
            Encoder { submission: &mut submission, buffer }.encode(commands, part[0]..part[1])?;
            submission.submit(buffer, part[1] == commands.len())?;
        }
        Ok(submission)
    }

    /// Submits the work, and leaves the CPU free meanwhile.
    pub fn start(self) -> Result<Running<'gpu>> {
        let submission = self.submit().inspect_err(|error| self.gpu.note_failure(error))?;
        Ok(Running { submission, commands: self.commands })
    }

    /// Submits the work, waits for it, and returns what was read.
    pub fn run(self) -> Result<Vec<Staging>> {
        self.start()?.wait()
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

/// A recording that has been submitted. Fields drop in order, so its images and buffers outlive the work.
#[must_use = "its results are there only after a wait"]
pub struct Running<'gpu> {
    submission: Submission<'gpu>,
    commands: Vec<Command>,
}

impl Running<'_> {
    /// Returns what was read.
    pub fn wait(mut self) -> Result<Vec<Staging>> {
        let gpu = self.submission.gpu;
        self.submission.wait(&self.commands).inspect_err(|error| gpu.note_failure(error))?;
        drop(self.submission);
        let download = |command: Command| match command {
            Command::Download { destination, .. } => Some(destination.memory.invalidate().map(|()| destination)),
            _ => None,
        };
        self.commands.into_iter().filter_map(download).collect()
    }
}
