//! Placing points and drawing shapes in the host's viewer (section 8 of Liao et al. 2014).

mod editor;
mod gallery;
mod gestures;
mod graph;
mod letters;
mod open_shape;
mod scene;
mod sketch;
mod viewport;

use std::ffi::CStr;

use glam::DVec2;

use self::editor::Editor;
use self::scene::Scene;
use super::binding::names::*;
use super::binding::{self, Action, Interact, Props, Reply};
use super::fetch::Fetcher;
use super::host::ViewerPoint;
use super::node::names::{EDITED_CURVE, TOOL};
use super::node::{Instance, clips};
use crate::panics::lock;

/// How many screen pixels the frame's width is taken to cover, in a host that does not say.
const USUAL_VIEWER: f64 = 960.0;

/// None while the shape list has a fault, which the render reports.
fn scene(action: Action, instance: &Instance) -> Option<Scene> {
    let last_render = instance.notebook(action).read().last_render;
    // Asking for a region while drawing can crash Fusion, so the last render's stands in.
    let frame = last_render.as_ref().map(|last| last.layout.region()).or_else(|| clips::project(action.effect.clips));
    let pixel = action.arguments.numbers(kOfxInteractPropPixelScale).map(DVec2::from_array);
    let is_unknown = instance.host.quirks.unscaled_overlay && pixel.is_none_or(|pixel| pixel == DVec2::ONE);
    let guessed = frame.filter(|_| is_unknown).map(|frame| DVec2::splat((frame.size().x / USUAL_VIEWER).max(1.0)));
    Scene::new(instance.node_on_show(action), last_render, frame, guessed.or(pixel))
}

/// Returns whether the event was used.
fn handle_event(action: Action, instance: &Instance) -> bool {
    let editor = Editor {
        parameters: instance.parameters(action),
        feedback: instance.feedback(action),
        session: &instance.session,
        fetcher: instance.host.quirks.images_in_overlay.then(|| Fetcher::new(action, instance)),
    };
    let pen = action.arguments.numbers(kOfxInteractPropPenPosition).map(|place| ViewerPoint(place.into()));
    let (name, scene) = (action.name, || scene(action, instance));
    if name == kOfxInteractActionPenDown {
        gestures::finish(editor);
        pen.zip(scene()).is_some_and(|(pen, mut scene)| gestures::press(editor, &mut scene, pen))
    } else if name == kOfxInteractActionPenMotion && editor.session().gesture.is_none() {
        // No render may set a parameter, so the status catches up here.
        let status = instance.notebook(action).read().status;
        if !editor.parameters.shows(&status) {
            let _undo_step = editor.parameters.undo_step(c"Status");
            editor.parameters.show_status(&status);
        }
        gestures::hover(editor, pen)
    } else if name == kOfxInteractActionPenMotion {
        pen.zip(scene()).is_some_and(|(pen, mut scene)| gestures::drag(editor, &mut scene, pen))
    } else if name == kOfxInteractActionPenUp {
        pen.zip(scene()).into_iter().for_each(|(pen, mut scene)| gestures::release(editor, &mut scene, pen));
        gestures::finish(editor)
    } else if name == kOfxInteractActionKeyDown || name == kOfxInteractActionKeyRepeat {
        let key = action.arguments.int(kOfxPropKeySym).unwrap_or(0) as u32;
        scene().is_some_and(|mut scene| gestures::key(editor, &mut scene, key))
    } else {
        (name == kOfxInteractActionLoseFocus || name == kOfxActionDestroyInstance) && gestures::finish(editor)
    }
}

pub fn run(name: &CStr, interact: Option<Interact>, arguments: Props) -> Reply {
    let is_lifecycle = [kOfxActionDescribe, kOfxActionCreateInstance, kOfxActionDestroyInstance].contains(&name);
    let unhandled = if is_lifecycle { Reply::Done } else { Reply::Default };
    let Some(interact) = interact.filter(|_| name != kOfxActionDescribe) else { return unhandled };
    if name == kOfxActionCreateInstance {
        interact.props.set_all(kOfxInteractPropSlaveToParam, [TOOL.id, EDITED_CURVE.id]);
        return Reply::Done;
    }
    let Some((effect, instance)) =
        interact.effect(arguments).and_then(|effect| Some((effect, Instance::find(effect)?)))
    else {
        return unhandled;
    };
    let action = Action { name, effect, arguments, results: Props::none(effect.suites) };
    if name == kOfxInteractActionDraw {
        let session = lock(&instance.session).clone();
        let strokes = scene(action, &instance).map(|scene| sketch::describe(&scene, &session));
        binding::draw(effect.suites, arguments, &strokes.unwrap_or_default());
        return Reply::Done;
    }
    let is_used = handle_event(action, &instance);
    instance.notebook(action).set_pen_down(lock(&instance.session).gesture.is_some());
    if is_used && !is_lifecycle {
        interact.redraw();
    }
    if is_used && !is_lifecycle && name != kOfxInteractActionPenMotion {
        instance.show_relevant(action);
    }
    if is_used { Reply::Done } else { unhandled }
}
