//! What this host can do, its habits, and how it speaks of places and pixels.

mod formats;
mod framing;
mod geometry;
mod layout;
mod quirks;

pub use formats::pixel_format;
pub use framing::HostFraming;
pub use geometry::{CanonicalPoint, PixelGrid, Region, ViewerPoint, overlap, size_of_bounds};
pub use layout::Layout;
pub use quirks::Quirks;

use super::binding::names::*;
use super::binding::{Props, Suites};

#[derive(Clone, Copy)]
pub struct Host {
    pub has_overlays: bool,
    pub has_draw_suite: bool,
    /// Whether it lends a clip's frames beside the one that is rendered.
    pub has_other_frames: bool,
    pub has_textures: bool,
    pub manages_color: bool,
    pub mixes_pixel_aspects: bool,
    pub quirks: Quirks,
}

impl Host {
    pub fn of(suites: &Suites) -> Self {
        let props = Props::of_host(suites);
        let quirks = Quirks::of(&props.text(kOfxPropName).unwrap_or_default());
        let declares_textures = props.is(kOfxImageEffectPropOpenGLRenderSupported, c"true");
        Self {
            has_overlays: suites.has_interact_suite() && props.flag(kOfxImageEffectPropSupportsOverlays) != Some(false),
            has_draw_suite: suites.has_draw_suite(),
            has_other_frames: props.flag(kOfxImageEffectPropTemporalClipAccess) == Some(true),
            has_textures: declares_textures && suites.has_texture_suite() && !quirks.unreliable_textures,
            manages_color: props.text(kOfxImageEffectPropColourManagementStyle).is_some(),
            mixes_pixel_aspects: props.flag(kOfxImageEffectPropSupportsMultipleClipPARs) == Some(true),
            quirks,
        }
    }
}
