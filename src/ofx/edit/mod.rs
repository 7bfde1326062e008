//! What follows from a changed parameter. The buttons do all that the overlay does, for hosts that have none.

mod files;
mod pixel_space;
mod shapes;
mod suggest;
mod tracking;

use super::binding::names::*;
use super::binding::{Action, Reply, Severity};
use super::fetch::{self, Fetcher};
use super::node::names::*;
use super::node::{Context, Instance, Slot, Tool, attribute_id, offered_attributes, pairs};
use crate::error::Result;
use crate::panics::lock;

/// Hides what is not in use. Nuke and Fusion never show a parameter that was described as secret, so it is done here.
pub fn created(action: Action, instance: &Instance) {
    if instance.context != Context::Blend {
        pairs::slots().for_each(|slot| instance.parameters(action).show_if_used(slot));
    }
}

/// Returns whether the parameter is one that the plug-in acts on.
fn act_on(id: &str, action: Action, instance: &Instance) -> Result<bool> {
    let (parameters, time, clips) = (instance.parameters(action), action.time(), action.effect.clips);
    let (node, session, feedback) = (|| parameters.node(time), &instance.session, instance.feedback(action));
    let fetcher = (!instance.host.quirks.images_only_in_render).then(|| Fetcher::new(action, instance));
    let last_render = || lock(&instance.last_render).clone();
    let file = |name: Name| parameters.file(name, time);
    let is = |name: Name| name.id == id;
    if is(ADD_PAIR) || is(ADD_MESH) {
        let node = node();
        let (frame, matched) = (node.wiring.region(clips), fetch::current_match(fetcher, &node, last_render()));
        let add = if is(ADD_PAIR) { shapes::add_pair } else { shapes::add_mesh };
        let slot = add(parameters, &node, frame, matched.as_ref())?;
        lock(session).select(slot);
    } else if is(DELETE_PAIR) || is(DELETE_SHAPE) {
        let selected = lock(session).selected.take();
        shapes::delete(parameters, node().drawing()?, selected, is(DELETE_SHAPE))?;
    } else if is(DELETE_ALL) {
        shapes::delete_all(parameters);
    } else if is(RAISE_SHAPE) {
        let selected = lock(session).selected;
        shapes::raise(parameters, node().drawing()?, selected)?;
    } else if is(SUGGEST_POINTS) {
        suggest::run(parameters, &node(), fetcher, last_render(), feedback)?;
    } else if is(TRACK_FORWARD) || is(TRACK_BACKWARD) {
        let (selected, direction) = (lock(session).selected, if is(TRACK_FORWARD) { 1.0 } else { -1.0 });
        tracking::run(parameters, &node(), fetcher, feedback, selected, direction)?;
    } else if is(IMPORT_POINTS) {
        files::import_points(parameters, &node(), clips, &file(POINTS_FILE)?)?;
    } else if is(EXPORT_POINTS) {
        files::export_points(&node(), clips, &file(POINTS_FILE)?)?;
    } else if is(IMPORT_LANDMARKS) {
        files::import_landmarks(parameters, &node(), clips, [&file(LANDMARKS_FROM)?, &file(LANDMARKS_TO)?])?;
    } else if is(IMPORT_SETUP) {
        files::import_setup(parameters, &node(), clips, &file(SETUP_FILE)?)?;
    } else if is(EXPORT_SETUP) {
        files::export_setup(parameters, &node(), clips, &file(SETUP_FILE)?)?;
    } else if is(TOOL) {
        // Another tool ends the open shape, and a drawing tool lets go of it, so that the panel styles the next.
        let (tool, session) = (parameters.tools(time).tool, &mut *lock(session));
        (session.open_shape, session.selected) = (None, session.selected.filter(|_| !matches!(tool, Tool::Draw(_))));
    } else if let Some(control) = offered_attributes().find(|control| attribute_id(control) == id) {
        let (selected, Some(value)) = (lock(session).selected, parameters.attribute(control, time)?) else {
            return Ok(true);
        };
        shapes::restyle(parameters, node().drawing()?, selected, control, value)?;
    } else {
        return Ok(parameters.make_count(id, time));
    }
    Ok(true)
}

/// Flame calls this again from inside each change that it makes.
pub fn changed(action: Action, instance: &Instance) -> Reply {
    instance.feedback(action).unblock();
    let id = action.arguments.text(kOfxPropName).unwrap_or_default();
    if let Some(slot) = Slot::switched_by(&id) {
        instance.parameters(action).show_if_used(slot);
        return Reply::Done;
    }
    let is_because = |reason| action.arguments.is(kOfxPropChangeReason, reason);
    if instance.context == Context::Blend || is_because(kOfxChangeTime) || is_because(kOfxChangePluginEdited) {
        return Reply::Default;
    }
    let told = act_on(&id, action, instance)
        .map_err(|error| instance.feedback(action).tell(Severity::Error, &error.to_string()));
    if told == Ok(false) { Reply::Default } else { Reply::Done }
}
