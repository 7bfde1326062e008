//! One step of a recording.

use glam::UVec2;

use super::foreign::ForeignImage;
use super::memory::{Image, Staging};
use super::shaders::Shader;

pub(super) struct Pass {
    pub shader: &'static Shader,
    pub params_offset: usize,
    pub images: Vec<Image>,
    /// Invocations of a compute shader, or pixels of the target from its top left.
    pub extent: UVec2,
    pub target: Option<Image>,
}

pub(super) enum Command {
    /// Takes a new image out of its undefined layout.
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
    Pass(Pass),
}

impl Command {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Pass(pass) => pass.shader.name,
            _ => "transfer",
        }
    }
}
