//! The pixel format of a host's image.

use std::ffi::CStr;

use super::quirks::Quirks;
use crate::error::{Error, Result};
use crate::ofx::binding::names::*;
use crate::ofx::binding::{HostClip, HostClips, HostImage, c_text};
use crate::picture::{Channels, Depth, Encoding, PixelFormat};

/// VEGAS's own property for the order of channels.
const PIXEL_ORDER: &CStr = c"OfxImageEffectPropPixelOrder";

/// The encoding that an OpenFX 1.5 or OpenColorIO name stands for, if it says.
fn named_encoding(colorspace: &str) -> Option<Encoding> {
    let name = colorspace.to_lowercase();
    if name.is_empty() || name == "raw" || name == "ofx_raw" {
        return None;
    }
    let linear =
        name.contains("linear") || name.starts_with("lin_") || name.ends_with("acescg") || name.ends_with("2065-1");
    Some(if linear { Encoding::Linear } else { Encoding::Display })
}

/// A clip's colour space may be given as another clip's. One that names none was asked to be like the first input.
fn colorspace(clips: HostClips, clip: HostClip) -> Option<String> {
    let stated = |clip: HostClip| clip.props.text(kOfxImageClipPropColourspace).filter(|name| !name.is_empty());
    let first = || [c"SourceFrom", c"Source", c"Source1"].into_iter().find_map(|name| stated(clips.get(name)?));
    let own = stated(clip).or_else(first)?;
    own.strip_prefix("OfxColourspace_").map_or(Some(own.clone()), |other| stated(clips.get(&c_text(other))?))
}

pub fn pixel_format(clips: HostClips, quirks: Quirks, image: &HostImage) -> Result<PixelFormat> {
    let text = |name: &CStr| image.props.text(name).or_else(|| image.clip.props.text(name)).unwrap_or_default();
    let named = |text: &str, name: &CStr| text.as_bytes() == name.to_bytes();
    let unknown =
        |what: &str, name: &str| Error::Invalid(format!("the host gave an image with the unknown {what} \"{name}\""));

    let depth_name = text(kOfxImageEffectPropPixelDepth);
    let depths = [
        (kOfxBitDepthByte, Depth::U8),
        (kOfxBitDepthShort, Depth::U16),
        (kOfxBitDepthHalf, Depth::F16),
        (kOfxBitDepthFloat, Depth::F32),
    ];
    let depth = depths.into_iter().find(|(name, _)| named(depth_name.trim_end_matches("BGR"), name));
    let depth = depth.ok_or_else(|| unknown("depth", &depth_name))?.1;

    let swapped = depth_name.ends_with("BGR") || image.props.is(PIXEL_ORDER, c"OfxImagePixelOrderBGRA");
    let components = text(kOfxImageEffectPropComponents);
    let four = if swapped { Channels::Bgra } else { Channels::Rgba };
    let layouts = [
        (kOfxImageComponentRGBA, four),
        (kOfxImageComponentRGB, Channels::Rgb),
        (kOfxImageComponentAlpha, Channels::Alpha),
    ];
    let channels = layouts.into_iter().find(|(name, _)| named(&components, name));
    let channels = channels.ok_or_else(|| unknown("components", &components))?.1;

    let premultiplication = text(kOfxImageEffectPropPreMultiplication);
    let premultiplied =
        [kOfxImagePreMultiplied, kOfxImageOpaque].into_iter().any(|name| named(&premultiplication, name))
            || !(named(&premultiplication, kOfxImageUnPreMultiplied) || quirks.straight_alpha);
    let usual = if depth.is_float() && !quirks.display_floats { Encoding::Linear } else { Encoding::Display };
    let encoding = colorspace(clips, image.clip).and_then(|name| named_encoding(&name));
    Ok(PixelFormat { depth, channels, premultiplied, encoding: encoding.unwrap_or(usual) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colour_space_names_tell_linear_from_display_and_log() {
        for name in ["ofx_scene_linear", "lin_rec2020", "ACEScg", "ACES - ACES2065-1", "scene_linear"] {
            assert_eq!(named_encoding(name), Some(Encoding::Linear), "{name}");
        }
        for name in ["ofx_display_sdr", "ofx_scene_log", "ACEScct", "srgb_tx"] {
            assert_eq!(named_encoding(name), Some(Encoding::Display), "{name}");
        }
        assert_eq!(named_encoding("ofx_raw"), None);
    }
}
