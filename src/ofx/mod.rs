//! The OpenFX plug-in, and the table from each action to the folder that answers it.
//!
//! A folder imports only those before it: `binding`, `host`, `node`, `fetch`, and then `describe`, `render`, `edit`
//! and `overlay`, side by side.

mod binding;
mod describe;
mod edit;
mod fetch;
mod host;
mod node;
mod overlay;
mod render;

use std::ffi::{CStr, c_int};

use self::binding::names::*;
use self::binding::{Action, Bundle, EFFECT_COUNT, Interact, Props, Reply};
use self::host::Quirks;
use self::node::{Edition, EffectKind, Instance};
use crate::morph::Engine;

/// The oldest first: a host that knows no versions takes the first that it meets, and its projects must not change.
const EFFECTS: [(EffectKind, Edition); EFFECT_COUNT] = [
    (EffectKind::Morph, Edition::First),
    (EffectKind::Blend, Edition::First),
    (EffectKind::Morph, Edition::Second),
    (EffectKind::Blend, Edition::Second),
    (EffectKind::Morph, Edition::Third),
    (EffectKind::Blend, Edition::Third),
];

type Handler = fn(Action, &Instance) -> Reply;

const ON_AN_INSTANCE: [(&CStr, Handler); 13] = [
    (kOfxImageEffectActionRender, render::run),
    (kOfxImageEffectActionIsIdentity, render::identity),
    (kOfxImageEffectActionGetRegionOfDefinition, render::region_of_definition),
    (kOfxImageEffectActionGetRegionsOfInterest, render::regions_of_interest),
    (kOfxImageEffectActionGetFramesNeeded, render::frames_needed),
    (kOfxImageEffectActionGetClipPreferences, render::clip_preferences),
    (kOfxImageEffectActionGetOutputColourspace, render::output_colorspace),
    (kOfxImageEffectActionBeginSequenceRender, render::begin_sequence),
    (render::COUNT_WORK, render::count_work),
    (kOfxActionPurgeCaches, render::purge),
    (kOfxActionOpenGLContextAttached, render::attach_context),
    (kOfxActionOpenGLContextDetached, render::detach_context),
    (kOfxActionInstanceChanged, edit::changed),
];

/// These may come after an instance is destroyed, and must not make it anew.
const AT_THE_END: [&CStr; 2] = [kOfxActionPurgeCaches, kOfxActionOpenGLContextDetached];

struct Halfway;

const fn id_and_version(index: usize) -> (&'static CStr, u32) {
    (EFFECTS[index].0.id(), EFFECTS[index].1 as u32)
}

impl Bundle for Halfway {
    const EFFECTS: [(&'static CStr, u32); EFFECT_COUNT] = [
        id_and_version(0),
        id_and_version(1),
        id_and_version(2),
        id_and_version(3),
        id_and_version(4),
        id_and_version(5),
    ];

    fn trusts_persistent_messages(host_name: &str) -> bool {
        !Quirks::of(host_name).broken_persistent_messages
    }

    fn act(index: usize, action: Action) -> Reply {
        let ((kind, edition), name) = (EFFECTS[index], action.name);
        if name == kOfxActionDescribe {
            describe::effect(action.effect, kind, edition, binding::overlay_entry::<Self>(index));
        } else if name == kOfxImageEffectActionDescribeInContext {
            describe::in_context(action, kind, edition);
        } else if name == kOfxActionCreateInstance {
            // Resolve takes the default reply here for a failure.
            edit::created(action, &Instance::create(action, kind));
        } else if AT_THE_END.contains(&name) && Instance::find(action.effect).is_none() {
            return Reply::Default;
        } else {
            let handler = ON_AN_INSTANCE.iter().find(|(own, _)| *own == name);
            return handler.map_or(Reply::Default, |(_, run)| run(action, &Instance::of(action, kind)));
        }
        Reply::Done
    }

    fn destroy(instance: Props) {
        Instance::destroy(instance);
    }

    fn act_on_overlay(action: &CStr, interact: Option<Interact>, arguments: Props) -> Reply {
        overlay::run(action, interact, arguments)
    }

    /// Nothing of the device may outlive the library.
    fn unload() {
        Instance::destroy_all();
        Engine::release_shared();
    }
}

static PLUGINS: [OfxPlugin; EFFECT_COUNT] = binding::plugins::<Halfway>();

#[allow(unsafe_code, reason = "the specification gives this name, and nothing else in the library has it")]
#[unsafe(no_mangle)]
extern "C" fn OfxGetNumberOfPlugins() -> c_int {
    PLUGINS.len() as c_int
}

#[allow(unsafe_code, reason = "the specification gives this name, and nothing else in the library has it")]
#[unsafe(no_mangle)]
extern "C" fn OfxGetPlugin(index: c_int) -> Option<&'static OfxPlugin> {
    PLUGINS.get(usize::try_from(index).ok()?)
}
