//! The bundle's second effect, `org.halfway.Blend`. It has no overlay, and renders in memory.

mod describe;
mod negotiate;
mod render;

use std::ffi::CStr;

use super::actions::{self, Call, Handler};
use super::binding::names::*;
use super::binding::{Edition, Effect, Props, Reply};
use super::clips::Shot;
use super::instance::Instance;
use crate::morph::blend::MOST_PICTURES;

const CLIPS: [&CStr; MOST_PICTURES] =
    [c"Source1", c"Source2", c"Source3", c"Source4", c"Source5", c"Source6", c"Source7", c"Source8"];

const HANDLERS: [(&CStr, Handler); 8] = [
    (kOfxImageEffectActionRender, |call, _| actions::reporting_failure(call, render::run)),
    (kOfxImageEffectActionIsIdentity, retry),
    (kOfxActionInstanceChanged, retry),
    (kOfxImageEffectActionGetRegionOfDefinition, negotiate::region_of_definition),
    (kOfxImageEffectActionGetRegionsOfInterest, negotiate::regions_of_interest),
    (kOfxImageEffectActionGetClipPreferences, negotiate::clip_preferences),
    (kOfxImageEffectActionGetOutputColourspace, negotiate::output_colorspace),
    (kOfxActionPurgeCaches, |_, _| actions::purge()),
];

pub fn run(edition: Edition, action: &CStr, effect: Effect, arguments: Props, results: Props) -> Reply {
    if action == kOfxActionDescribe {
        describe::plugin(effect, edition);
    } else if action == kOfxImageEffectActionDescribeInContext {
        describe::in_context(effect, edition);
    } else if action == kOfxActionCreateInstance {
        Instance::create(effect);
    } else if action == kOfxActionDestroyInstance {
        Instance::destroy(effect);
    } else {
        return actions::dispatch(&HANDLERS, action, effect, arguments, results);
    }
    Reply::Done
}

/// Lets the host render again after a failure. No frame is called an identity: only a render can tell which clips
/// have pictures.
fn retry(call: Call, _: Props) -> Reply {
    call.instance.unblock(call.effect);
    Reply::Default
}

/// This frame of each input.
fn shots(call: Call) -> [Shot; MOST_PICTURES] {
    CLIPS.map(|clip| Shot { clip, time: call.time })
}

/// The parameters for the shape and the colour of the input with this number, from 1.
fn weight_ids(number: usize) -> [String; 2] {
    [format!("shapeWeight{number}"), format!("colorWeight{number}")]
}
