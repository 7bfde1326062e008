//! The host's questions about the clips' formats and colour spaces.

use std::ffi::{CStr, CString};

use glam::DVec2;

use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, HostClip, HostClips, Props, Reply, c_text};
use crate::ofx::host::PixelGrid;
use crate::ofx::node::{Context, Instance, clips};
use crate::settings::{Set, Settings, View};

/// A property of one clip, named as `OfxImageClipPropRoI_Source` is.
pub fn per_clip(property: &str, clip: &CStr) -> CString {
    c_text(&format!("{property}_{}", clip.to_string_lossy()))
}

fn cross_reference(clip: &CStr) -> CString {
    per_clip("OfxColourspace", clip)
}

/// The pictures' clips that count. The output is like the first.
fn leading_clips(clips: HostClips, context: Context) -> Vec<&'static CStr> {
    let counts = |name: &&CStr| context != Context::Blend || clips::is_fed(clips, name);
    context.picture_clips().iter().copied().filter(counts).collect()
}

/// A filter may not choose its output's components, and a transition nothing of its pixels.
fn prefer_pixels(results: Props, instance: &Instance, inputs: &[HostClip], settings: &Settings) {
    let (adds_color, adds_alpha) = (!settings.view.shows_inputs(), settings.set == Set::Transparent);
    let (first, is_general) = (inputs[0], instance.context.name() == kOfxImageEffectContextGeneral);
    let differ = |name: &CStr| inputs.iter().any(|clip| clip.props.text(name) != first.props.text(name));
    let is_matte = first.props.is(kOfxImageEffectPropComponents, kOfxImageComponentAlpha);
    if is_general && (differ(kOfxImageEffectPropComponents) || (is_matte && adds_color) || (!is_matte && adds_alpha)) {
        results.set(&per_clip("OfxImageClipPropComponents", kOfxImageEffectOutputClipName), kOfxImageComponentRGBA);
    }
    let is_opaque = first.props.is(kOfxImageEffectPropPreMultiplication, kOfxImageOpaque);
    if is_general && (differ(kOfxImageEffectPropPreMultiplication) || (is_opaque && adds_alpha)) {
        results.set(kOfxImageEffectPropPreMultiplication, kOfxImagePreMultiplied);
    } else if is_general && first.props.is(kOfxImageEffectPropPreMultiplication, kOfxImageUnPreMultiplied) {
        // By default, one premultiplied matte would make the output so.
        results.set(kOfxImageEffectPropPreMultiplication, kOfxImageUnPreMultiplied);
    }
    if instance.context != Context::Transition && instance.host.mixes_pixel_aspects {
        results.set(&per_clip("OfxImageClipPropPAR", kOfxImageEffectOutputClipName), clips::pixel_aspect(first));
    }
}

pub fn clip_preferences(action: Action, instance: &Instance) -> Reply {
    let (parameters, Action { effect, results, .. }) = (instance.parameters(action), action);
    let names = leading_clips(effect.clips, instance.context);
    // In Fusion an unconnected clip has no depth or components.
    let inputs: Vec<HostClip> =
        names.iter().filter_map(|name| effect.clips.get(name)).filter(|clip| clip.is_connected()).collect();
    if !inputs.is_empty() {
        prefer_pixels(results, instance, &inputs, &parameters.settings(action.time()));
    }
    if effect.props.text(kOfxImageEffectPropColourManagementStyle).is_some() {
        let prefer =
            |clip: &CStr, space: &CStr| results.set(&per_clip("OfxImageClipPropPreferredColourspaces", clip), space);
        // Any colour space will do, so long as all pictures are in the same one.
        let others = names.iter().copied().skip(1).chain(instance.context.plate_clip());
        others.for_each(|other| _ = prefer(other, &cross_reference(names[0])));
        instance.context.data_clips().for_each(|name| _ = prefer(name, c"ofx_raw"));
    }
    if let Some((spread, first)) =
        parameters.spread(&parameters.wiring(action.time()), effect.clips).zip(inputs.first())
    {
        results.set_all(
            clips::FORMAT,
            PixelGrid { scale: DVec2::ONE, aspect: clips::pixel_aspect(*first) }.bounds(spread),
        );
    }
    let varies = instance.host.quirks.shares_failed_images || parameters.files_vary(action.time());
    let varies = varies && results.set(kOfxImageEffectFrameVarying, true);
    if varies || !inputs.is_empty() { Reply::Done } else { Reply::Default }
}

pub fn output_colorspace(action: Action, instance: &Instance) -> Reply {
    let first = leading_clips(action.effect.clips, instance.context).first().copied();
    let like_input = cross_reference(first.unwrap_or(instance.context.picture_clips()[0]));
    let view = instance.parameters(action).settings(action.time()).view;
    let colorspace = if view.is_data() || view == View::Subject { c"ofx_raw" } else { &like_input };
    if action.results.set(kOfxImageClipPropColourspace, colorspace) { Reply::Done } else { Reply::Default }
}
