//! What the plug-in tells the host about itself. None of it can fail, since an error here crashes Nuke.

use super::binding::names::*;
use super::binding::{Edition, Effect, Props, Reply, overlay_entry};
use super::instance::Context;
use super::{clips, fields, mattes, panel, textures};

const DESCRIPTION: &str = "Morphs From into To. The match is automatic; click in the viewer to add a pair of points \
    where it is wrong. Keyframe Morph from 0 to 1, and raise Exaggerate for a caricature.";
/// The colour configuration that OpenFX 1.5 names.
const COLOR_CONFIG: &str = "ofx-native-v1.5_aces-v1.3_ocio-v2.3";

/// What every effect of the bundle says. `labels` are the usual, the short and the long one.
pub fn basics(effect: Effect, edition: Edition, labels: [&str; 3], description: &str, contexts: &[Context]) {
    let (props, host) = (effect.props, effect.host);
    for (name, label) in [kOfxPropLabel, kOfxPropShortLabel, kOfxPropLongLabel].into_iter().zip(labels) {
        props.set(name, label);
    }
    if edition != Edition::Current {
        // Old projects find it, and menus leave it out. The second name is Natron's.
        for name in [c"OfxImageEffectPluginPropObsolete", c"NatronOfxImageEffectPropDeprecated"] {
            props.set(name, true);
        }
    }
    props.set(kOfxPropPluginDescription, description);
    props.set(kOfxPropVersionLabel, env!("CARGO_PKG_VERSION"));
    props.set(kOfxImageEffectPluginPropGrouping, "Halfway");
    props.set_all(kOfxImageEffectPropSupportedContexts, contexts.iter().map(|context| context.name()));
    let depths = [kOfxBitDepthFloat, kOfxBitDepthHalf, kOfxBitDepthShort, kOfxBitDepthByte];
    props.set_all(kOfxImageEffectPropSupportedPixelDepths, depths);
    props.set(kOfxImageEffectPluginRenderThreadSafety, kOfxImageEffectRenderFullySafe);
    props.set(kOfxImageEffectPluginPropHostFrameThreading, false);
    // Each tile would need, and hash, both whole inputs. A host that tiles anyway gets the same pixels.
    props.set(kOfxImageEffectPropSupportsTiles, false);
    props.set(kOfxImageEffectPropSupportsMultiResolution, true);
    props.set(kOfxImageEffectPropSupportsMultipleClipDepths, true);
    props.set(kOfxImageEffectPropSupportsMultipleClipPARs, true);
    if host.props().text(kOfxImageEffectPropColourManagementStyle).is_some() {
        props.set(kOfxImageEffectPropColourManagementStyle, kOfxImageEffectColourManagementBasic);
        props.set(kOfxImageEffectPropColourManagementAvailableConfigs, COLOR_CONFIG);
    }
}

pub fn plugin(effect: Effect, edition: Edition) {
    let (props, host) = (effect.props, effect.host);
    basics(effect, edition, ["Halfway", "Halfway", "Halfway Morph"], DESCRIPTION, &Context::ALL);
    props.set(kOfxImageEffectPropTemporalClipAccess, clips::host_has_other_frames(host));
    if textures::are_offered(host) {
        props.set(kOfxImageEffectPropOpenGLRenderSupported, "true");
    }
    if host.has_overlays()
        && !(host.has_draw_suite() && props.set(kOfxImageEffectPluginPropOverlayInteractV2, overlay_entry()))
    {
        props.set(kOfxImageEffectPluginPropOverlayInteractV1, overlay_entry());
    }
}

pub fn clip<'a>(effect: Effect<'a>, name: &std::ffi::CStr) -> Option<Props<'a>> {
    let clip = effect.define_clip(name)?;
    let components = [kOfxImageComponentRGBA, kOfxImageComponentRGB, kOfxImageComponentAlpha];
    clip.set_all(kOfxImageEffectPropSupportedComponents, components);
    clip.set(kOfxImageEffectPropSupportsTiles, false);
    Some(clip)
}

pub fn in_context(effect: Effect, edition: Edition, arguments: Props) -> Reply {
    let context = Context::of(arguments).unwrap_or(Context::Filter);
    let inputs = clips::input_names(context).iter().copied().chain(mattes::clip_names(context));
    for name in inputs.chain([kOfxImageEffectOutputClipName]) {
        let Some(clip) = clip(effect, name) else { continue };
        let other_frames = name != kOfxImageEffectOutputClipName && clips::host_has_other_frames(effect.host);
        clip.set(kOfxImageEffectPropTemporalClipAccess, other_frames);
        if mattes::clip_names(context).any(|matte| matte == name) {
            clip.set(kOfxImageClipPropOptional, true);
        }
    }
    panel::define(effect, edition, context);
    // An ST map needs colour channels and is not a colour, and saved fields may differ by frame.
    effect.props.set_all(kOfxImageEffectPropClipPreferencesSlaveParam, ["view", fields::MODE, fields::FILE]);
    Reply::Done
}
