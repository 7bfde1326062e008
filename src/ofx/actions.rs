//! Sends each of the host's actions to the code that answers it.

use std::ffi::CStr;

use super::binding::names::*;
use super::binding::{Edition, Effect, Props, Reply, Severity};
use super::instance::Instance;
use super::{buttons, describe, negotiate, panel, render};
use crate::error::{Error, Result};
use crate::gpu::GpuError;
use crate::morph::Engine;
use crate::panics;

/// An action on an instance.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub effect: Effect<'a>,
    pub instance: &'a Instance,
    pub arguments: Props<'a>,
    pub time: f64,
}

impl<'a> Call<'a> {
    pub fn new(effect: Effect<'a>, instance: &'a Instance, arguments: Props<'a>) -> Self {
        Self { effect, instance, arguments, time: arguments.number(kOfxPropTime).unwrap_or(0.0) }
    }
}

pub type Handler = fn(Call, Props) -> Reply;

const HANDLERS: [(&CStr, Handler); 11] = [
    (kOfxImageEffectActionRender, |call, _| reporting_failure(call, render::run)),
    (kOfxImageEffectActionIsIdentity, negotiate::identity),
    (kOfxImageEffectActionGetRegionOfDefinition, negotiate::region_of_definition),
    (kOfxImageEffectActionGetRegionsOfInterest, negotiate::regions_of_interest),
    (kOfxImageEffectActionGetFramesNeeded, negotiate::frames_needed),
    (kOfxImageEffectActionGetClipPreferences, negotiate::clip_preferences),
    (kOfxImageEffectActionGetOutputColourspace, negotiate::output_colorspace),
    (kOfxActionInstanceChanged, |call, _| buttons::changed(call)),
    (kOfxActionPurgeCaches, |_, _| purge()),
    (kOfxActionOpenGLContextAttached, |call, _| {
        call.instance.contexts.attach();
        Reply::Done
    }),
    (kOfxActionOpenGLContextDetached, |call, _| {
        call.instance.contexts.detach();
        Reply::Done
    }),
];

pub fn run(edition: Edition, action: &CStr, effect: Effect, arguments: Props, results: Props) -> Reply {
    if action == kOfxActionDescribe {
        describe::plugin(effect, edition);
    } else if action == kOfxImageEffectActionDescribeInContext {
        return describe::in_context(effect, edition, arguments);
    } else if action == kOfxActionCreateInstance {
        // Resolve takes the default reply here for a failure.
        panel::refresh(Call::new(effect, &Instance::create(effect), Props::none(effect.host)));
    } else if action == kOfxActionDestroyInstance {
        Instance::destroy(effect);
    } else {
        return dispatch(&HANDLERS, action, effect, arguments, results);
    }
    Reply::Done
}

/// Answers an action on an instance.
pub fn dispatch(
    handlers: &[(&CStr, Handler)],
    action: &CStr,
    effect: Effect,
    arguments: Props,
    results: Props,
) -> Reply {
    let handler = handlers.iter().find(|(name, _)| *name == action);
    handler.map_or(Reply::Default, |(_, run)| run(Call::new(effect, &Instance::of(effect), arguments), results))
}

pub fn reporting_failure(call: Call, work: fn(Call) -> Result<Reply>) -> Reply {
    let error = match panics::contain(|| work(call)) {
        Ok(Ok(reply)) => return reply,
        // A host that aborted drops the frame. One whose progress was cancelled would keep it, unless it fails.
        Ok(Err(Error::Aborted)) => return if call.effect.is_aborted() { Reply::Done } else { Reply::Failed },
        Ok(Err(error)) => error,
        Err(panic) => Error::Invalid(panic),
    };
    call.instance.report(call.effect, Severity::Error, &error.to_string());
    if matches!(error, Error::Gpu(GpuError::OutOfMemory)) { Reply::OutOfMemory } else { Reply::Failed }
}

pub fn purge() -> Reply {
    if let Some(engine) = Engine::shared_if_open() {
        engine.purge();
    }
    Reply::Done
}

/// Nothing of the device may outlive the library, which the host is about to close.
pub fn unload() {
    Instance::destroy_all();
    Engine::release_shared();
}
