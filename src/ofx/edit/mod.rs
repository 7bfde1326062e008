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
use super::node::{Context, End, Instance, Slot, attribute_id, offered_attributes, pairs};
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
    } else if is(NEXT_PROBLEM) {
        let last = last_render();
        let known = parameters.step_problem(time, last.as_ref(), session).filter(|_| !instance.host.has_overlays);
        let index = known.and_then(|problems| lock(session).problem(problems.len()));
        if let (Some(problems), Some(index), Some(last)) = (known, index, &last) {
            let [from, to] = Side::BOTH.map(|side| last.layout.domain_to_own(side, problems[index].ends[side]).0);
            let places = format!("at {:.0}, {:.0} in From and {:.0}, {:.0} in To", from.x, from.y, to.x, to.y);
            feedback.tell_of_result(&[format!("problem {} is {}, {places}", index + 1, problems[index].text())], &[]);
        }
    } else if is(TRACK_FORWARD) || is(TRACK_BACKWARD) {
        let (selected, direction) = (lock(session).selected, if is(TRACK_FORWARD) { 1.0 } else { -1.0 });
        tracking::run(parameters, &node(), fetcher, feedback, selected, direction)?;
    } else if is(USE_CURRENT_FROM) || is(USE_CURRENT_TO) {
        parameters.hold_here(if is(USE_CURRENT_TO) { Side::To } else { Side::From }, time);
    } else if is(IMPORT_POINTS) {
        files::import_points(parameters, &node(), clips, &file(POINTS_FILE)?)?;
    } else if is(EXPORT_POINTS) {
        files::export_points(&node(), clips, &file(POINTS_FILE)?)?;
    } else if is(IMPORT_LANDMARKS) {
        files::import_landmarks(parameters, &node(), clips, [&file(LANDMARKS_FROM)?, &file(LANDMARKS_TO)?], feedback)?;
    } else if is(IMPORT_SHAPES) {
        files::import_shapes(parameters, &node(), clips, feedback)?;
    } else if is(RESHAPE) {
        reshape::run(parameters, &node(), (clips, fetcher), last_render(), feedback)?;
    } else if is(IMPORT_SETUP) {
        files::import_setup(parameters, &node(), clips, &file(SETUP_FILE)?)?;
    } else if is(EXPORT_SETUP) {
        files::export_setup(parameters, &node(), clips, &file(SETUP_FILE)?)?;
    } else if is(TOOL) {
        let tool = parameters.tools(time).tool;
        lock(session).take_up(tool);
    } else if is(SHAPE_LIST) {
        instance.show_selected_style(action);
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

/// Points follow from their keys, so those without any get one on the frame where the artist sees them in place.
fn switch_following(action: Action, instance: &Instance) -> Result<()> {
    let parameters = instance.parameters(action);
    let follows = parameters.settings(action.time()).follow_footage;
    let was_reported = lock(&instance.session).follows.replace(follows) == Some(follows);
    let is_nothing_to_do = if instance.host.quirks.own_undo_steps { was_reported } else { !follows };
    if is_nothing_to_do {
        return Ok(());
    }
    let _undo_step = parameters.step_of_following(follows);
    match instance.context {
        _ if !follows => {}
        Context::Blend => blend::start_following(parameters, &instance.blend_on_show(action).0),
        _ => tracking::start_following(parameters, &instance.node_on_show(action))?,
    }
    Ok(())
}

/// Flame calls this again from inside each change that it makes.
pub fn changed(action: Action, instance: &Instance) -> Reply {
    let (id, parameters) = (action.arguments.text(kOfxPropName).unwrap_or_default(), instance.parameters(action));
    if let Some(has_stepped) = parameters.answer_journal(&id, action.time()) {
        if has_stepped {
            instance.show_selected_style(action);
            parameters.show_status(&instance.notebook(action).read().status);
            instance.show_relevant(action);
        }
        return Reply::Done;
    }
    if let Some(slot) = Slot::switched_by(&id) {
        parameters.show_if_used(slot);
        return Reply::Done;
    }
    if let Some(mark) = Mark::named_by(&id) {
        parameters.show_point(mark.number, action.time(), action.effect.clips);
        return Reply::Done;
    }
    let is_because = |reason| action.arguments.is(kOfxPropChangeReason, reason);
    let is_own = is_because(kOfxChangePluginEdited) || parameters.is_writing();
    if is_own && id == FOLLOW_FOOTAGE {
        lock(&instance.session).follows = None;
    }
    if is_own || [STATUS.id, NODE_ID.id].contains(&id.as_str()) || End::is_named_by(&id) {
        return Reply::Default;
    }
    let (notebook, is_edit) = (instance.notebook(action), !is_because(kOfxChangeTime));
    notebook.claim_id(parameters, is_edit);
    if instance.context.input_clips().any(|clip| clip.to_bytes() == id.as_bytes()) {
        instance.recollection.forget();
        notebook.write(|notes| notes.status.forget());
    }
    parameters.show_status(&notebook.read().status);
    if !is_edit {
        return Reply::Default;
    }
    instance.feedback(action).unblock();
    let acted = if id == FOLLOW_FOOTAGE {
        switch_following(action, instance).map(|()| true)
    } else if instance.context == Context::Blend {
        blend::act_on(&id, action, instance)
    } else {
        act_on(&id, action, instance)
    };
    let told = acted.map_err(|error| instance.feedback(action).tell(Severity::Error, &error.to_string()));
    parameters.show_status(&notebook.read().status);
    instance.show_relevant(action);
    if told == Ok(false) { Reply::Default } else { Reply::Done }
}
