//! The names of a node's clips, and the regions that their frames cover.

use std::ffi::CStr;

use glam::DVec2;

use super::context::Context;
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::Matte;
use crate::morph::blend::MOST_PICTURES;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{HostClip, HostClips};
use crate::ofx::host::{PixelGrid, Region};

const OF_BLEND: [&CStr; MOST_PICTURES] =
    [c"Source1", c"Source2", c"Source3", c"Source4", c"Source5", c"Source6", c"Source7", c"Source8"];

/// They need no switches: a blend goes without any clip that gives no image.
pub(super) const BLEND_MASKS: [&CStr; MOST_PICTURES] =
    [c"Mask1", c"Mask2", c"Mask3", c"Mask4", c"Mask5", c"Mask6", c"Mask7", c"Mask8"];

/// An optional clip with a matte. It has a switch, since Resolve says that every optional clip is connected.
pub struct MatteClip {
    pub matte: Matte,
    pub name: &'static CStr,
    pub switch: &'static str,
}

const MATTES: [MatteClip; 6] = [
    MatteClip { matte: Matte::MaskFrom, name: c"MaskFrom", switch: "useMaskFrom" },
    MatteClip { matte: Matte::MaskTo, name: c"MaskTo", switch: "useMaskTo" },
    MatteClip { matte: Matte::LayersFrom, name: c"LayersFrom", switch: "useLayersFrom" },
    MatteClip { matte: Matte::LayersTo, name: c"LayersTo", switch: "useLayersTo" },
    MatteClip { matte: Matte::Rate, name: c"RateMatte", switch: "useRateMatte" },
    MatteClip { matte: Matte::Flow, name: c"Flow", switch: "useFlow" },
];

/// The effect mask, by the name under which hosts give it their usual mask input.
pub const MASK: &CStr = c"Mask";

/// The set without its subject. It needs no switch, as the control `set` asks for it.
pub const CLEAN_PLATE: &CStr = c"CleanPlate";

/// Natron's property for a clip's frame in pixels, whatever its region covers.
pub const FORMAT: &CStr = c"OfxImageClipPropFormat";

impl Context {
    pub fn picture_clips(self) -> &'static [&'static CStr] {
        match self {
            Self::Filter => &[kOfxImageEffectSimpleSourceClipName],
            Self::Blend => &OF_BLEND,
            _ => &[kOfxImageEffectTransitionSourceFromClipName, kOfxImageEffectTransitionSourceToClipName],
        }
    }

    /// Only a morph in a node graph has somewhere to connect them.
    pub fn matte_clips(self) -> &'static [MatteClip] {
        if self == Self::General { &MATTES } else { &[] }
    }

    pub fn plate_clip(self) -> Option<&'static CStr> {
        (self == Self::General).then_some(CLEAN_PLATE)
    }

    pub fn mask_clip(self) -> Option<&'static CStr> {
        matches!(self, Self::General | Self::Blend).then_some(MASK)
    }

    /// Those that hold no colours. Hosts may store a clip's index, so new ones come last.
    pub fn data_clips(self) -> impl Iterator<Item = &'static CStr> {
        let mattes = move |is_flow: bool| {
            self.matte_clips().iter().filter(move |clip| (clip.matte == Matte::Flow) == is_flow).map(|clip| clip.name)
        };
        mattes(false)
            .chain(self.mask_clip())
            .chain(mattes(true))
            .chain(BLEND_MASKS.into_iter().filter(move |_| self == Self::Blend))
    }

    pub fn input_clips(self) -> impl Iterator<Item = &'static CStr> {
        self.picture_clips().iter().copied().chain(self.data_clips()).chain(self.plate_clip())
    }
}

pub fn project(clips: HostClips) -> Option<Region> {
    let pair = |name: &CStr| clips.project.numbers(name).map(DVec2::from_array);
    let low = pair(kOfxImageEffectPropProjectOffset).unwrap_or_default();
    let high = low + pair(kOfxImageEffectPropProjectSize).or_else(|| pair(kOfxImageEffectPropProjectExtent))?;
    Region::new([low.x, low.y, high.x, high.y])
}

pub fn pixel_aspect(clip: HostClip) -> f64 {
    clip.props.number(kOfxImagePropPixelAspectRatio).filter(|aspect| *aspect > 0.0).unwrap_or(1.0)
}

/// Resolve calls every optional clip connected, so one must also have channels.
pub fn is_fed(clips: HostClips, name: &CStr) -> bool {
    clips.get(name).is_some_and(|clip| {
        let components = clip.props.text(kOfxImageEffectPropComponents).unwrap_or_default();
        clip.is_connected() && !components.is_empty() && components.as_bytes() != kOfxImageComponentNone.to_bytes()
    })
}

#[derive(Clone, Copy, PartialEq)]
pub struct ClipFrame {
    pub clip: &'static CStr,
    pub time: f64,
}

impl ClipFrame {
    pub fn missing(self) -> Error {
        Error::Invalid(format!(
            "{} has no picture at frame {}: connect a clip to it",
            self.clip.to_string_lossy(),
            self.time
        ))
    }

    pub fn connected(self, clips: HostClips<'_>) -> Result<HostClip<'_>> {
        clips.get(self.clip).filter(|clip| clip.is_connected()).ok_or_else(|| self.missing())
    }

    /// The picture that it is, or lies over.
    pub fn side(self) -> Side {
        let of_matte = MATTES.iter().find(|clip| clip.name == self.clip).map(|clip| clip.matte.side());
        of_matte.unwrap_or(if self.clip == kOfxImageEffectTransitionSourceToClipName { Side::To } else { Side::From })
    }

    /// Whether the clip says that it has this frame. A still has all.
    pub fn is_in_range(self, clips: HostClips) -> bool {
        let range = self.connected(clips).ok().and_then(|clip| clip.props.numbers(kOfxImageEffectPropFrameRange));
        range.is_none_or(|[first, last]| first >= last || (first..=last).contains(&self.time))
    }

    /// None unless it is connected, and the host tells formats.
    pub fn format(self, clips: HostClips) -> Option<Region> {
        let clip = self.connected(clips).ok()?;
        let grid = PixelGrid { scale: DVec2::ONE, aspect: pixel_aspect(clip) };
        Region::new(grid.region(clip.props.ints(FORMAT)?).edges())
    }

    /// Its format, or else its region.
    pub fn frame(self, clips: HostClips) -> Option<Region> {
        self.format(clips).or_else(|| self.region(clips))
    }

    /// None if it is not connected, or empty.
    pub fn region(self, clips: HostClips) -> Option<Region> {
        let region = Region::new(self.connected(clips).ok()?.region(self.time)?)?;
        project(clips).map_or(Some(region), |project| region.bounded_by(project))
    }
}
