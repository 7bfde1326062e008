//! Rendering a frame, and the host's questions before that.

mod blend;
mod failure;
mod memory;
mod morph;
mod output;
mod preferences;
mod questions;
mod status;
mod textures;

use std::ffi::CStr;
use std::sync::atomic::Ordering;

pub use preferences::{clip_preferences, output_colorspace};
pub use questions::{frames_needed, identity, region_of_definition, regions_of_interest};

use self::blend::BlendRender;
use self::morph::MorphRender;
use self::output::HostOutput;
use super::binding::names::*;
use super::binding::{Action, Reply};
use super::fetch::{Delivery, Fetcher};
use super::node::{Context, Instance};
use crate::error::{Error, Result};
use crate::gpu::Traffic;
use crate::morph::Engine;
use crate::panics;
use crate::picture::HASHED_BYTES;

fn render(action: Action, instance: &Instance) -> Result<()> {
    let (parameters, feedback) = (instance.parameters(action), instance.feedback(action));
    let (fetcher, output) = (Fetcher::new(action, instance), HostOutput::new(action)?);
    let asks_for_draft = action.arguments.flag(kOfxImageEffectPropRenderQualityDraft) == Some(true);
    let notebook = instance.notebook(action);
    // Both must hold: a project saved or undone in the middle of a drag may keep the parameter on.
    let is_dragging = parameters.is_dragging(action.time()) && notebook.activity().is_pen_down;
    let is_final = action.arguments.flag(kOfxImageEffectPropInteractiveRenderStatus) == Some(false);
    let (wants_draft, recollection) = (asks_for_draft || (is_dragging && !is_final), &instance.recollection);
    let (engine, basis, time) = (&*Engine::shared()?, &parameters.basis(), action.time());
    if instance.context == Context::Blend {
        let node = &parameters.blend_node(time);
        let render =
            BlendRender { engine, node, parameters, basis, fetcher, feedback, wants_draft, notebook, recollection };
        return instance.trail.around(engine, time, &node.settings, || render.run(output));
    }
    let node = &parameters.node(time);
    let render =
        MorphRender { engine, node, parameters, basis, fetcher, feedback, wants_draft, notebook, recollection };
    instance.trail.around(engine, time, &node.settings, || match fetcher.delivery {
        Delivery::Textures(context) => textures::render(&render, context, output),
        _ => memory::render(&render, output),
    })
}

pub fn run(action: Action, instance: &Instance) -> Reply {
    instance.feedback(action).unblock();
    let rendered = panics::contain(|| render(action, instance)).unwrap_or_else(|panic| Err(Error::Invalid(panic)));
    rendered.map_or_else(|error| failure::answer(action, instance, error), |()| Reply::Done)
}

/// A run of frames is most often the final render, which should owe nothing to what was seen while working.
pub fn begin_sequence(action: Action, instance: &Instance) -> Reply {
    if action.arguments.numbers(kOfxImageEffectPropFrameRange).is_some_and(|[first, last]: [f64; 2]| first != last) {
        instance.recollection.forget();
    }
    Reply::Default
}

/// The playback benchmark's own action. No host sends it.
pub const COUNT_WORK: &CStr = c"HalfwayActionCountWork";

pub fn count_work(action: Action, _: &Instance) -> Reply {
    let Traffic { submissions, waits, bytes_uploaded, bytes_read_back, large_allocations } =
        Engine::shared_if_open().map(|engine| engine.gpu.traffic()).unwrap_or_default();
    let counts =
        [HASHED_BYTES.load(Ordering::Relaxed), bytes_uploaded, bytes_read_back, submissions, waits, large_allocations];
    let cached = Engine::shared_if_open().map_or(0, |engine| engine.cached_bytes());
    action.results.set(c"HalfwayPropCachedBytes", cached as f64);
    if action.results.set_all(c"HalfwayPropCounts", counts.map(|count| count as f64)) {
        Reply::Done
    } else {
        Reply::Default
    }
}

pub fn purge(_: Action, instance: &Instance) -> Reply {
    instance.recollection.forget();
    Engine::shared_if_open().into_iter().for_each(|engine| engine.purge());
    Reply::Done
}

pub fn attach_context(_: Action, instance: &Instance) -> Reply {
    instance.opengl.attach();
    Reply::Done
}

pub fn detach_context(_: Action, instance: &Instance) -> Reply {
    instance.opengl.detach();
    Reply::Done
}
