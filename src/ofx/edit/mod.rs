//! What follows from a changed parameter. The buttons do all that the overlay does, for hosts that have none.

mod blend;
mod files;
mod reshape;
mod shapes;
mod suggest;
mod tracking;

use super::binding::names::*;
use super::binding::{Action, Reply, Severity};
use super::fetch::{self, Fetcher};
use super::node::blend_points::Mark;
use super::node::names::*;
use super::node::{Context, End, Instance, Slot, Tool, attribute_id, offered_attributes, pairs};
use crate::error::Result;
use crate::guide::Side;
use crate::panics::lock;

/// Hides what is not in use. Nuke and Fusion never show a parameter that was described as secret, so it is done here.
pub fn created(action: Action, instance: &Instance) {
    instance.notebook(action).claim_id(instance.parameters(action), false);
    instance.show_relevant(action);
    if instance.context != Context::Blend {
        pairs::with_parameters().for_each(|slot| instance.parameters(action).show_if_used(slot));
    }
}

/// Returns whether the parameter is one that the plug-in acts on.
fn act_on(id: &str, action: Action, instance: &Instance) -> Result<bool> {
    let (parameters, time, clips) = (instance.parameters(action), action.time(), action.effect.clips);
    let (node, session, feedback) = (|| instance.node_on_show(action), &instance.session, instance.feedback(action));
    let fetcher = (!instance.host.quirks.images_only_in_render).then(|| Fetcher::new(action, instance));
    let last_render = || instance.notebook(action).read().last_render;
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
    } else if is(SET_KEY) || is(REMOVE_KEY) {
        let selected = lock(session).selected;
        shapes::set_keys(parameters, node().drawing()?, selected, is(SET_KEY));
    } else if is(SUGGEST_POINTS) {
        suggest::run(parameters, &node(), fetcher, last_render(), feedback)?;
    } else if is(TRACK_FORWARD) || is(TRACK_BACKWARD) {
        let (selected, direction) = (lock(session).selected, if is(TRACK_FORWARD) { 1.0 } else { -1.0 });
        tracking::run(parameters, &node(), fetcher, feedback, selected, direction)?;
    } else if id == "followFootage" {
        tracking::start_following(parameters, &node())?;
    } else if is(USE_CURRENT_FROM) || is(USE_CURRENT_TO) {
        parameters.hold_here(if is(USE_CURRENT_TO) { Side::To } else { Side::From }, time);
    } else if is(IMPORT_POINTS) {
        files::import_points(parameters, &node(), clips, &file(POINTS_FILE)?)?;
    } else if is(EXPORT_POINTS) {
        files::export_points(&node(), clips, &file(POINTS_FILE)?)?;
    } else if is(IMPORT_LANDMARKS) {
        files::import_landmarks(parameters, &node(), clips, [&file(LANDMARKS_FROM)?, &file(LANDMARKS_TO)?])?;
    } else if is(IMPORT_SHAPES) {
        files::import_shapes(parameters, &node(), clips, feedback)?;
    } else if is(RESHAPE) {
        reshape::run(parameters, &node(), (clips, fetcher), last_render(), feedback)?;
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
    let (id, parameters) = (action.arguments.text(kOfxPropName).unwrap_or_default(), instance.parameters(action));
    if let Some(slot) = Slot::switched_by(&id) {
        parameters.show_if_used(slot);
        return Reply::Done;
    }
    if let Some(mark) = Mark::named_by(&id) {
        parameters.show_point(mark.number, action.time(), action.effect.clips);
        return Reply::Done;
    }
    let is_because = |reason| action.arguments.is(kOfxPropChangeReason, reason);
    // Natron reports the plug-in's own changes as the artist's.
    if is_because(kOfxChangePluginEdited) || [STATUS.id, NODE_ID.id].contains(&id.as_str()) || End::is_named_by(&id) {
        return Reply::Default;
    }
    let (notebook, is_edit) = (instance.notebook(action), !is_because(kOfxChangeTime));
    notebook.claim_id(parameters, is_edit);
    parameters.show_status(&notebook.read().status);
    if !is_edit {
        return Reply::Default;
    }
    if instance.context.input_clips().any(|clip| clip.to_bytes() == id.as_bytes()) {
        instance.recollection.forget();
    }
    let acted = if instance.context == Context::Blend {
        blend::act_on(&id, action, instance)
    } else {
        act_on(&id, action, instance)
    };
    let told = acted.map_err(|error| instance.feedback(action).tell(Severity::Error, &error.to_string()));
    instance.show_relevant(action);
    if told == Ok(false) { Reply::Default } else { Reply::Done }
}
