//! The compiled shaders. `shaders/solve/warp.wgsl` is `SOLVE_WARP`, and so on; `build.rs` writes the table.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Params,
    Sampler,
    Sampled,
    Storage,
}

/// How well a device's sampler interpolates 32-bit floats. Shaders do by hand what it cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filtering {
    None,
    /// With weights of eight bits or so, as on real GPUs: good for colours, but not for positions.
    Coarse,
    Exact,
    /// `Coarse`, on a device whose own weights are finer.
    #[cfg(test)]
    EightBit,
}

pub struct Shader {
    pub name: &'static str,
    /// SPIR-V for each kind of [`Filtering`], or one for all.
    pub(super) variants: &'static [&'static [u8]],
    pub params_size: usize,
    pub(super) bindings: &'static [(u32, Binding)],
    /// A compute shader's workgroup size. Fragment shaders have none.
    pub(super) workgroup: Option<[u32; 2]>,
    /// The same shader for a host's OpenGL context. Compute shaders have none.
    pub(super) glsl: &'static str,
    /// The name of each texture in it, and its place among the pass's images.
    pub(super) glsl_textures: &'static [(&'static str, i32)],
}

impl Shader {
    /// The bindings that a pass supplies images for, in order.
    pub(super) fn image_bindings(&self) -> impl Iterator<Item = Binding> {
        self.bindings.iter().map(|&(_, kind)| kind).filter(|kind| matches!(kind, Binding::Sampled | Binding::Storage))
    }
}

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::process::{Command, Stdio};

    #[test]
    fn every_variant_of_every_shader_is_valid_for_vulkan_1_1() {
        for (shader, code) in
            super::ALL.iter().flat_map(|shader| shader.variants.iter().map(move |code| (shader, code)))
        {
            let mut command = Command::new("spirv-val");
            let command = command.args(["--target-env", "vulkan1.1", "-"]).stdin(Stdio::piped());
            let mut validator = command.spawn().expect("`make test` installs spirv-val");
            validator.stdin.take().unwrap().write_all(code).unwrap();
            assert!(validator.wait().unwrap().success(), "{}", shader.name);
        }
    }
}
