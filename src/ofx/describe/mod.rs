//! What the plug-in tells the host about itself. None of it can fail, since an error here crashes Nuke.

mod blend_panel;
mod panel;
mod section;

use std::ffi::c_void;

use super::binding::names::*;
use super::binding::{Action, Effect};
use super::host::Host;
use super::node::blend_names::landmarks_id;
use super::node::clips::MASK;
use super::node::names::{FIT_TO, MATCH_FILE, SAVED_MATCH, TO_FILE};
use super::node::{Context, Edition, EffectKind};
use crate::morph::blend::MOST_PICTURES;

const ABOUT_MORPH: &str = "Morphs From into To. The match is automatic; click in the viewer to add a pair of points \
    where it is wrong. Keyframe Morph from 0 to 1, and raise Exaggerate for a caricature. \
    With no To, it warps From: click to pin, and drag to move.";
const ABOUT_BLEND: &str = "Blends up to eight pictures by weights for shape and for colour. Equal weights give their \
    average. For a caricature, raise one picture's shape weight and make the others negative. Where a feature is \
    doubled, click it in the viewer and drag its point to the right place in each picture.";
/// The colour configuration that OpenFX 1.5 names.
const COLOR_CONFIG: &str = "ofx-native-v1.5_aces-v1.3_ocio-v2.3";

pub fn effect(Effect { suites, props, .. }: Effect, kind: EffectKind, edition: Edition, overlay: *mut c_void) {
    let (labels, description) = match kind {
        EffectKind::Morph => (["Halfway", "Halfway", "Halfway Morph"], ABOUT_MORPH),
        EffectKind::Blend => (["Halfway Blend", "Blend", "Halfway Blend"], ABOUT_BLEND),
    };
    let (host, contexts) = (Host::of(suites), kind.contexts());
    for (name, label) in [kOfxPropLabel, kOfxPropShortLabel, kOfxPropLongLabel].into_iter().zip(labels) {
        props.set(name, label);
    }
    if edition != Edition::NEWEST {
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
    if host.manages_color {
        props.set(kOfxImageEffectPropColourManagementStyle, kOfxImageEffectColourManagementBasic);
        props.set(kOfxImageEffectPropColourManagementAvailableConfigs, COLOR_CONFIG);
    }
    props.set(kOfxImageEffectPropTemporalClipAccess, host.has_other_frames);
    if kind == EffectKind::Morph && host.has_textures {
        props.set(kOfxImageEffectPropOpenGLRenderSupported, "true");
    }
    if host.has_overlays && !(host.has_draw_suite && props.set(kOfxImageEffectPluginPropOverlayInteractV2, overlay)) {
        props.set(kOfxImageEffectPluginPropOverlayInteractV1, overlay);
    }
}

pub fn in_context(Action { effect, arguments, .. }: Action, kind: EffectKind, edition: Edition) {
    let (host, context) = (Host::of(effect.suites), kind.context_in(arguments).unwrap_or(Context::Filter));
    for name in context.input_clips().chain([kOfxImageEffectOutputClipName]) {
        let Some(clip) = effect.clips.define(name) else { continue };
        let components = [kOfxImageComponentRGBA, kOfxImageComponentRGB, kOfxImageComponentAlpha];
        if name == MASK {
            clip.set(kOfxImageEffectPropSupportedComponents, kOfxImageComponentAlpha);
            clip.set(kOfxImageClipPropIsMask, true);
        } else {
            clip.set_all(kOfxImageEffectPropSupportedComponents, components);
        }
        clip.set(kOfxImageEffectPropSupportsTiles, false);
        let is_input = name != kOfxImageEffectOutputClipName;
        clip.set(kOfxImageEffectPropTemporalClipAccess, is_input && host.has_other_frames);
        let may_lack = context == Context::General && name == kOfxImageEffectTransitionSourceToClipName;
        if is_input && (kind == EffectKind::Blend || may_lack || !context.picture_clips().contains(&name)) {
            clip.set(kOfxImageClipPropOptional, true);
        }
    }
    if kind == EffectKind::Blend {
        blend_panel::blend(effect.params, host, edition);
        // Files may differ by frame.
        let files: Vec<String> = (0..MOST_PICTURES).map(landmarks_id).collect();
        effect.props.set_all(kOfxImageEffectPropClipPreferencesSlaveParam, files.iter().map(String::as_str));
        return;
    }
    panel::morph(effect.params, host, edition, context);
    // An ST map needs colour channels and is not a colour, files may differ by frame, and a split view is wide.
    let deciding = ["view", "warp", "set", SAVED_MATCH.id, MATCH_FILE.id]
        .into_iter()
        .chain([if context == Context::Filter { TO_FILE.id } else { FIT_TO.id }]);
    effect.props.set_all(kOfxImageEffectPropClipPreferencesSlaveParam, deciding);
}
