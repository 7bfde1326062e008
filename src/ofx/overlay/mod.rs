//! Placing points and drawing shapes in the host's viewer (section 8 of Liao et al. 2014).

mod blend_gestures;
mod blend_scene;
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

use self::blend_scene::BlendScene;
use self::editor::Editor;
use self::scene::Scene;
use super::binding::names::*;
use super::binding::{self, Action, Interact, Props, Reply, Stroke};
use super::fetch::Fetcher;
use super::host::{Layout, ViewerPoint};
use super::node::names::{EDITED_CURVE, TOOL};
use super::node::{Context, Instance, Notes, Session, clips};
use crate::panics::lock;

/// How many screen pixels the frame's width is taken to cover, in a host that does not say.
const USUAL_VIEWER: f64 = 960.0;

/// What the viewer shows of either effect.
enum OnShow {
    Morph(Box<Scene>),
    Blend(Box<BlendScene>),
}

impl OnShow {
    /// None while the shape list has a fault, which the render reports.
    fn new(action: Action, instance: &Instance) -> Option<Self> {
        let Notes { last_render, blend, .. } = instance.notebook(action).read();
        // Asking for a region while drawing can crash Fusion, so the last render's stands in.
        let layout = last_render.as_ref().map(|last| last.layout).or(blend.as_ref().map(|notes| notes.layout));
        let frame = layout.map(Layout::region).or_else(|| clips::project(action.effect.clips));
        let pixel = action.arguments.numbers(kOfxInteractPropPixelScale).map(DVec2::from_array);
        let is_unknown = instance.host.quirks.unscaled_overlay && pixel.is_none_or(|pixel| pixel == DVec2::ONE);
        let guessed = frame.filter(|_| is_unknown).map(|frame| DVec2::splat((frame.size().x / USUAL_VIEWER).max(1.0)));
        if instance.context == Context::Blend {
            return Some(Self::Blend(Box::new(BlendScene::new(
                instance.blend_on_show(action),
                blend,
                guessed.or(pixel),
            ))));
        }
        Scene::new(instance.node_on_show(action), last_render, frame, guessed.or(pixel)).map(Box::new).map(Self::Morph)
    }

    fn press(self, editor: Editor, pen: ViewerPoint) -> bool {
        match self {
            Self::Morph(mut scene) => gestures::press(editor, &mut scene, pen),
            Self::Blend(scene) => blend_gestures::press(editor, &scene, pen),
        }
    }

    fn drag(self, editor: Editor, pen: ViewerPoint, is_released: bool) -> bool {
        match self {
            Self::Morph(mut scene) if is_released => gestures::release(editor, &mut scene, pen),
            Self::Morph(mut scene) => return gestures::drag(editor, &mut scene, pen),
            Self::Blend(scene) => blend_gestures::drag(editor, &scene, pen),
        }
        true
    }

    fn key(self, editor: Editor, key: u32) -> bool {
        match self {
            Self::Morph(mut scene) => gestures::key(editor, &mut scene, key),
            Self::Blend(scene) => blend_gestures::key(editor, &scene, key),
        }
    }

    fn strokes(self, session: &Session) -> Vec<Stroke> {
        match self {
            Self::Morph(scene) => sketch::describe(&scene, session),
            Self::Blend(scene) => scene.strokes(session),
        }
    }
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
    let (name, scene) = (action.name, || OnShow::new(action, instance));
    if name == kOfxInteractActionPenDown {
        gestures::finish(editor);
        pen.zip(scene()).is_some_and(|(pen, scene)| scene.press(editor, pen))
    } else if name == kOfxInteractActionPenMotion && editor.session().gesture.is_none() {
        // No render may set a parameter, so the status catches up here.
        let status = instance.notebook(action).read().status;
        if !editor.parameters.shows(&status) {
            let _undo_step = editor.parameters.undo_step(c"Status");
            editor.parameters.show_status(&status);
        }
        gestures::hover(editor, pen)
    } else if name == kOfxInteractActionPenMotion {
        pen.zip(scene()).is_some_and(|(pen, scene)| scene.drag(editor, pen, false))
    } else if name == kOfxInteractActionPenUp {
        pen.zip(scene()).into_iter().for_each(|(pen, scene)| _ = scene.drag(editor, pen, true));
        gestures::finish(editor)
    } else if name == kOfxInteractActionKeyDown || name == kOfxInteractActionKeyRepeat {
        let key = action.arguments.int(kOfxPropKeySym).unwrap_or(0) as u32;
        scene().is_some_and(|scene| scene.key(editor, key))
    } else {
        name == kOfxInteractActionLoseFocus && gestures::finish(editor)
    }
}

pub fn run(name: &CStr, interact: Option<Interact>, arguments: Props) -> Reply {
    let unhandled = if name == kOfxActionCreateInstance { Reply::Done } else { Reply::Default };
    let Some(interact) = interact else { return unhandled };
    if name == kOfxActionCreateInstance {
        let instance = interact.effect(arguments).and_then(Instance::find);
        let is_blend = instance.is_some_and(|instance| instance.context == Context::Blend);
        let slaves = [TOOL.id].into_iter().chain((!is_blend).then_some(EDITED_CURVE.id));
        interact.props.set_all(kOfxInteractPropSlaveToParam, slaves);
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
        let strokes = OnShow::new(action, &instance).map(|scene| scene.strokes(&session));
        binding::draw(effect.suites, arguments, &strokes.unwrap_or_default());
        return Reply::Done;
    }
    let is_used = handle_event(action, &instance);
    instance.notebook(action).set_pen_down(lock(&instance.session).gesture.is_some());
    if is_used {
        interact.redraw();
    }
    if is_used && name != kOfxInteractActionPenMotion {
        instance.show_relevant(action);
    }
    if is_used { Reply::Done } else { unhandled }
}
