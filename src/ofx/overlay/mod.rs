//! Placing points and drawing shapes in the host's viewer (section 8 of Liao et al. 2014).

mod blend_gestures;
mod blend_scene;
mod editor;
mod gallery;
mod gestures;
mod graph;
mod open_shape;
mod scene;
mod shortcuts;
mod sketch;
mod viewport;

use std::ffi::CStr;

use glam::DVec2;

use self::blend_scene::BlendScene;
use self::editor::Editor;
use self::scene::OverlayScene;
use self::sketch::Sketch;
use super::binding::names::*;
use super::binding::{self, Action, Interact, Props, Reply};
use super::host::{Layout, Region, ViewerPoint};
use super::node::names::{EDITED_CURVE, NEXT_PROBLEM, TOOL};
use super::node::{Context, Instance, Notes, Session, clips};
use crate::panics::lock;

/// How many screen pixels the frame's width is taken to cover, in a host that does not say.
const USUAL_VIEWER: f64 = 960.0;

/// What the viewer shows of either effect.
enum OnShow {
    Morph(Box<OverlayScene>),
    Blend(Box<BlendScene>),
}

/// The frame, and the size of a screen pixel if the host says.
fn measure(
    action: Action,
    instance: &Instance,
    Notes { last_render, blend, .. }: &Notes,
) -> (Option<Region>, Option<DVec2>) {
    // Asking for a region while drawing can crash Fusion, so the last render's stands in.
    let layout = last_render.as_ref().map(|last| last.layout).or(blend.as_ref().map(|notes| notes.layout));
    let frame = layout.map(Layout::region).or_else(|| clips::project(action.effect.clips));
    let pixel = action.arguments.numbers(kOfxInteractPropPixelScale).map(DVec2::from_array);
    let is_unknown = instance.host.quirks.unscaled_overlay && pixel.is_none_or(|pixel| pixel == DVec2::ONE);
    let guessed = frame.filter(|_| is_unknown).map(|frame| DVec2::splat((frame.size().x / USUAL_VIEWER).max(1.0)));
    (frame, guessed.or(pixel).map(DVec2::abs).filter(|pixel| pixel.min_element() > 0.0))
}

impl OnShow {
    /// None while the shape list has a fault, which the render reports.
    fn new(action: Action, instance: &Instance) -> Option<Self> {
        let notes = instance.notebook(action).read();
        let ((frame, pixel), Notes { last_render, blend, .. }) = (measure(action, instance, &notes), notes);
        if instance.context == Context::Blend {
            return Some(Self::Blend(Box::new(BlendScene::new(instance.blend_on_show(action), blend, pixel))));
        }
        OverlayScene::new(instance.node_on_show(action), last_render, frame, pixel).map(Box::new).map(Self::Morph)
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

    fn sources(&self) -> &[usize] {
        if let Self::Blend(scene) = self { &scene.sources } else { &[] }
    }

    fn sketch(self, session: &Session) -> Sketch {
        match self {
            Self::Morph(scene) => sketch::describe(&scene, session),
            Self::Blend(scene) => scene.sketch(session),
        }
    }
}

fn draw(action: Action, instance: &Instance) {
    let (session, notes) = (lock(&instance.session).clone(), instance.notebook(action).read());
    let ((frame, pixel), suites) = (measure(action, instance, &notes), action.effect.suites);
    let blank = || Sketch::new(pixel.unwrap_or(DVec2::ONE));
    let scene = OnShow::new(action, instance);
    let on_problems = if let Some(OnShow::Morph(scene)) = &scene { scene.problem_caption(&session) } else { None };
    let mut sketch = scene.map_or_else(blank, |scene| scene.sketch(&session));
    if let Some(corner) = binding::viewer_corner(suites, action.arguments).or(frame.map(|frame| frame.low)) {
        let mut caption = shortcuts::caption(instance.parameters(action), action.time(), notes.status.failure);
        caption.splice(..0, on_problems);
        sketch.caption(ViewerPoint(corner), &caption);
    }
    binding::draw(suites, action.arguments, &sketch.strokes());
}

/// Returns whether the event was used.
fn handle_event(action: Action, instance: &Instance) -> bool {
    let editor = Editor {
        parameters: instance.parameters(action),
        feedback: instance.feedback(action),
        session: &instance.session,
    };
    let pen = action.arguments.numbers(kOfxInteractPropPenPosition).map(|place| ViewerPoint(place.into()));
    let (name, scene) = (action.name, || OnShow::new(action, instance));
    let key = action.arguments.int(kOfxPropKeySym).unwrap_or(0) as u32;
    shortcuts::note_modifier(editor, key, name != kOfxInteractActionKeyUp);
    if [kOfxInteractActionPenDown, kOfxInteractActionGainFocus, kOfxInteractActionLoseFocus].contains(&name) {
        // A key may have been let go elsewhere.
        editor.session().modifiers = Default::default();
    }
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
        matches!(pen.zip(scene()), Some((pen, OnShow::Morph(scene))) if gestures::hover(editor, &scene, pen))
    } else if name == kOfxInteractActionPenMotion {
        pen.zip(scene()).is_some_and(|(pen, scene)| scene.drag(editor, pen, false))
    } else if name == kOfxInteractActionPenUp {
        pen.zip(scene()).into_iter().for_each(|(pen, scene)| _ = scene.drag(editor, pen, true));
        gestures::finish(editor)
    } else if name == kOfxInteractActionKeyDown || name == kOfxInteractActionKeyRepeat {
        scene().is_some_and(|scene| {
            shortcuts::press(editor, key, action.time(), scene.sources()) || scene.key(editor, key)
        })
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
        let slaves = [TOOL.id].into_iter().chain([EDITED_CURVE.id, NEXT_PROBLEM.id].into_iter().filter(|_| !is_blend));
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
        draw(action, &instance);
        return Reply::Done;
    }
    let is_used = handle_event(action, &instance);
    let session = lock(&instance.session).clone();
    instance.notebook(action).note_activity(&session);
    if name != kOfxInteractActionGainFocus {
        instance.parameters(action).flush();
    }
    if is_used {
        interact.redraw();
    }
    if is_used && name != kOfxInteractActionPenMotion {
        instance.show_relevant(action);
    }
    if is_used { Reply::Done } else { unhandled }
}
