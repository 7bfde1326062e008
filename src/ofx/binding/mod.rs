//! The OpenFX C interface as safe Rust. Handles, status codes and `unsafe` stop here.
//!
//! All of it rests on the host keeping the specification: its suites stay valid while the plug-in is loaded, and a
//! handle stays valid through the action that it came with. The wrappers borrow the [`Suites`], which each action
//! copies for itself, so none of them outlives its action.
#![allow(unsafe_code)]

/// Calls a function of a suite, and gives `kOfxStatErrUnsupported` if the host left it out.
macro_rules! call {
    ($suite:expr, $function:ident($($argument:expr),* $(,)?)) => {
        match $suite.$function {
            Some(function) => function($($argument),*),
            None => names::kOfxStatErrUnsupported,
        }
    };
}

mod clip;
mod draw;
mod effect;
mod entry;
mod interact;
mod opengl;
mod params;
mod props;
mod reporter;
mod suites;

pub use clip::{HostClip, HostClips, HostImage};
pub use draw::{Stroke, draw, viewer_corner};
pub use effect::Effect;
pub use entry::{Action, Bundle, EFFECT_COUNT, Reply, overlay_entry, plugins};
pub use interact::Interact;
pub use opengl::{Contexts, RenderContext};
pub use params::{ParamType, Params};
pub use props::Props;
pub use reporter::{ProgressDisplay, Reporter, Severity};
pub use suites::Suites;

/// The specification's constants and types.
pub mod names {
    pub use openfx::sys::generic::{core::*, property::*};
    pub use openfx::sys::image_effect_v1::{
        colour::*, draw_suite::*, gpu_render::*, image_effect::*, interact::*, key_syms::*, message::*, param::*,
        pixels::*, progress::*,
    };
}

/// Text for the host. A C string cannot hold a NUL, so any is dropped.
pub fn c_text(text: &str) -> std::ffi::CString {
    std::ffi::CString::new(text.replace('\0', "")).unwrap_or_default()
}
