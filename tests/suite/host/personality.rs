//! How each host behaves, as far as it is publicly known. Only Natron's and MLT's were checked against the real thing.

use halfway::Depth::{self, F16, F32, U8, U16};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Overlay {
    None,
    OpenGl,
    DrawSuite,
}

#[derive(Clone, Copy, Debug)]
pub struct Personality {
    pub name: &'static str,
    pub contexts: &'static [&'static str],
    pub depths: &'static [Depth],
    pub tiles: bool,
    pub different_sizes: bool,
    pub other_frames: bool,
    pub overlay: Overlay,
    pub textures: bool,
    pub max_parameters: usize,
    pub straight_alpha: bool,
    pub top_row_first: bool,
    pub bgra: bool,
    /// The scale that an image claims, given the true one.
    pub image_scale: fn(f64) -> f64,
    /// Resolve: unconnected clips claim to be connected, numbers need both ranges, images are only good in a render,
    /// and the second message suite must not be called.
    pub like_resolve: bool,
    /// Fusion: most optional properties and suites are missing, and regions may not be asked for while drawing.
    pub like_fusion: bool,
    /// Nuke: a posted message blocks rendering, image identifiers never change, strings pass through TCL, and a
    /// plate without alpha comes with 0 there.
    pub like_nuke: bool,
    /// Flame: setting a parameter calls the change action at once.
    pub reenters: bool,
    /// MLT: no change notices, and unknown clips are OK with a null handle.
    pub like_mlt: bool,
    /// Of Resolve.
    pub page: Option<&'static str>,
}

impl Personality {
    pub fn numbers_files(&self) -> bool {
        self.is_natron() || self.name == NUMBERING.name
    }

    pub fn is_natron(&self) -> bool {
        self.name == NATRON.name
    }
}

pub const GENERAL: &str = "OfxImageEffectContextGeneral";
pub const TRANSITION: &str = "OfxImageEffectContextTransition";
pub const FILTER: &str = "OfxImageEffectContextFilter";

pub const NATRON: Personality = Personality {
    name: "fr.inria.Natron",
    contexts: &[GENERAL, TRANSITION, FILTER],
    depths: &[F32, U16, U8],
    tiles: true,
    different_sizes: true,
    other_frames: true,
    overlay: Overlay::OpenGl,
    textures: true,
    max_parameters: usize::MAX,
    straight_alpha: false,
    top_row_first: false,
    bgra: false,
    image_scale: |scale| scale,
    like_resolve: false,
    like_fusion: false,
    like_nuke: false,
    reenters: false,
    like_mlt: false,
    page: None,
};

const UNTILED: Personality = Personality { tiles: false, different_sizes: false, textures: false, ..NATRON };

pub const RESOLVE: Personality = Personality {
    name: "DaVinciResolve",
    overlay: Overlay::DrawSuite,
    like_resolve: true,
    page: Some("Edit"),
    ..UNTILED
};

pub const FUSION: Personality = Personality {
    name: "com.blackmagicdesign.Fusion",
    different_sizes: true,
    overlay: Overlay::DrawSuite,
    image_scale: f64::recip,
    like_fusion: true,
    ..UNTILED
};

pub const RESOLVE_FUSION_PAGE: Personality = Personality { name: RESOLVE.name, page: Some("Fusion"), ..FUSION };

pub const NUKE: Personality = Personality {
    name: "uk.co.thefoundry.nuke",
    contexts: &[GENERAL, FILTER],
    depths: &[F32],
    textures: false,
    like_nuke: true,
    ..NATRON
};

pub const VEGAS: Personality = Personality {
    name: "com.vegascreativesoftware.vegas",
    depths: &[U8, F32],
    overlay: Overlay::None,
    textures: true,
    max_parameters: 1000,
    bgra: true,
    image_scale: |_| 1.0,
    ..UNTILED
};

pub const FLAME: Personality = Personality {
    name: "com.autodesk.flame",
    depths: &[F16, F32, U16, U8],
    different_sizes: false,
    overlay: Overlay::DrawSuite,
    straight_alpha: true,
    reenters: true,
    ..NATRON
};

pub const MLT: Personality = Personality {
    name: "MLT",
    contexts: &[FILTER],
    depths: &[U8, U16, F16, F32],
    other_frames: false,
    overlay: Overlay::None,
    straight_alpha: true,
    top_row_first: true,
    like_mlt: true,
    ..UNTILED
};

pub const ALL: [Personality; 7] = [RESOLVE, FUSION, NUKE, NATRON, VEGAS, FLAME, MLT];

/// It fills in the number of a file as Natron does, and the plug-in does not know its name.
pub const NUMBERING: Personality = Personality { name: "a host that numbers files", ..NATRON };
