//! One step of a recording.

use glam::UVec2;

use super::foreign::ForeignImage;
use super::image::Image;
use super::shaders::Shader;
use super::staging::Staging;

pub(super) struct ShaderPass {
    pub shader: &'static Shader,
    pub params_offset: usize,
    pub images: Vec<Image>,
    /// Invocations of a compute shader, or pixels of the target from the left of its `first_row`.
    pub extent: UVec2,
    pub first_row: u32,
    pub target: Option<Image>,
}

pub(super) enum Command {
    /// Takes a new image out of its first layout.
    Initialize(Image),
    Upload {
        source: Staging,
        image: Image,
        first_row: u32,
        rows: u32,
    },
    Download {
        image: Image,
        extent: UVec2,
        destination: Staging,
    },
    /// Copies all of one image to the other: `inward` from the foreign one.
    Exchange {
        foreign: ForeignImage,
        image: Image,
        inward: bool,
    },
    /// Copies the top left of a float image to one of another format.
    Convert {
        source: Image,
        target: Image,
    },
    Pass(ShaderPass),
}

impl Command {
    /// A rough measure of the device's time.
    pub fn invocations(&self) -> u64 {
        if let Self::Pass(pass) = self { pass.extent.as_u64vec2().element_product() } else { 0 }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Pass(pass) => pass.shader.name,
            _ => "transfer",
        }
    }
}
