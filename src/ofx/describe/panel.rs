//! The order and the groups of the morph's parameters.

use super::section::{Section, without_render};
use crate::guide::Side;
use crate::morph::Matte;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Params, Props};
use crate::ofx::host::Host;
use crate::ofx::node::names::*;
use crate::ofx::node::{
    CLOSED_KINDS, Context, EDITED_CURVES, Edition, METHODS, NOTHING_TO_TELL, SavedMatch, TOOLS, attribute_id,
    offered_attributes, pairs, part_id, spare_curve_ids,
};
use crate::reshape::FacePart;
use crate::settings::Group;

/// Projects of the first edition store whether these are open, and Natron complains of any that is gone.
const RETIRED_GROUPS: [&str; 6] = ["pointsGroup", "warpGroup", "bandsGroup", "wipeGroup", "inputGroup", "pairsGroup"];
const POINT_BUTTONS: [Name; 4] = [ADD_PAIR, DELETE_PAIR, SUGGEST_POINTS, NEXT_PROBLEM];

/// What both effects have of their own state.
pub fn status(top: Section) {
    let (status, id) = (top.unrecorded(kOfxParamTypeString, STATUS), top.unrecorded(kOfxParamTypeString, NODE_ID));
    status.set(kOfxParamPropStringMode, kOfxParamStringIsMultiLine);
    status.set(kOfxParamPropDefault, NOTHING_TO_TELL);
    status.set(kOfxParamPropEnabled, false);
    status.set(kOfxParamPropPersistant, false);
    id.set(kOfxParamPropDefault, "");
    id.set(kOfxParamPropSecret, true);
    [status, id].into_iter().for_each(without_render);
}

/// What the node's journal needs, in a host where it keeps one. None of it is saved.
pub fn journal(top: Section) {
    if !top.has_journal {
        return;
    }
    let hidden = |props: Props| {
        props.set(kOfxParamPropSecret, true);
        props.set(kOfxParamPropPersistant, false);
        props.set(kOfxParamPropCanUndo, false);
    };
    let spares = spare_curve_ids().map(|id| top.point(Name { id: &id, label: &id, hint: "" }));
    for props in spares.chain([top.text(UNDO_LABEL), top.switch(UNDO_STATE)]) {
        hidden(props);
        without_render(props);
    }
    // Natron hands over what it has held back in the parameters' order, and this one says that all is there.
    hidden(top.count(EDIT_COUNT));
}

pub fn retired_groups(top: Section, edition: Edition) {
    for id in RETIRED_GROUPS.into_iter().filter(|_| edition == Edition::First) {
        top.define(kOfxParamTypeGroup, Name { id, label: id, hint: "" }).set(kOfxParamPropSecret, true);
    }
}

/// It offers the first `count` tools.
pub fn tool(section: Section, name: Name, count: usize) {
    without_render(section.choice(name, TOOLS[..count].iter().map(|tool| tool.1), 0));
    let dragging = section.unrecorded(kOfxParamTypeBoolean, DRAGGING);
    dragging.set(kOfxParamPropDefault, false);
    dragging.set(kOfxParamPropPersistant, false);
    dragging.set(kOfxParamPropSecret, true);
}

fn examples(section: Section) {
    section.text(EXAMPLES).set(kOfxParamPropStringMode, kOfxParamStringIsDirectoryPath);
    without_render(section.file(SCORES, true));
    section.file(OWN_LANDMARKS, true);
    without_render(section.choice(RESHAPE_METHOD, METHODS.map(|method| method.1), 0));
    for part in FacePart::ALL {
        let (label, hint) = (format!("Move {}", part.name()), format!("Lets Reshape Face move the {}.", part.name()));
        let switch = section.switch(Name { id: &part_id(part), label: &label, hint: &hint });
        switch.set(kOfxParamPropDefault, true);
        without_render(switch);
    }
    section.buttons(&[RESHAPE]);
}

fn shapes(section: Section) {
    section.buttons(&[DELETE_SHAPE, DELETE_ALL, SET_KEY, REMOVE_KEY, RAISE_SHAPE]);
    for control in offered_attributes() {
        let props = section.control(&attribute_id(control), control);
        props.set(kOfxParamPropAnimates, false);
        props.set(kOfxParamPropCanUndo, false);
        without_render(props);
    }
    section.buttons(&[ADD_MESH]);
    examples(section);
    section.text(SHAPE_LIST).set(kOfxParamPropStringMode, kOfxParamStringIsMultiLine);
    section.text(MORE_PAIRS).set(kOfxParamPropSecret, true);
    for slot in pairs::with_parameters() {
        let label = format!("Pair {}", slot.0);
        section.switch(Name { id: &slot.switch_id(), label: &label, hint: "Untick to remove this pair." });
        for side in Side::BOTH {
            let (label, hint) =
                (format!("{} {side:?}", slot.0), format!("Where the feature is in the {side:?} picture."));
            section.point(Name { id: &slot.end(side).id(), label: &label, hint: &hint });
        }
    }
}

fn tracking(section: Section) {
    let length = section.number(TRACK_LENGTH, 24.0, &(1.0..=1e5), &(1.0..=250.0));
    length.set(kOfxParamPropAnimates, false);
    let (selected, marks) = (section.switch(TRACK_SELECTED), section.text(TRACKED_MARKS));
    marks.set(kOfxParamPropSecret, true);
    [length, selected, marks].into_iter().for_each(without_render);
    section.buttons(&[TRACK_FORWARD, TRACK_BACKWARD]);
}

fn files(section: Section) {
    let kinds: [(&[Name], &[Name]); 3] = [
        (&[SETUP_FILE], &[IMPORT_SETUP, EXPORT_SETUP]),
        (&[POINTS_FILE], &[IMPORT_POINTS, EXPORT_POINTS]),
        (&[LANDMARKS_FROM, LANDMARKS_TO], &[IMPORT_LANDMARKS]),
    ];
    for (files, buttons) in kinds {
        files.iter().for_each(|name| without_render(section.file(*name, false)));
        section.buttons(buttons);
    }
    for (file, text) in WORK_FILES.into_iter().zip(WORK_TEXTS) {
        let (file, text) = (section.file(file, true), section.text(text));
        text.set(kOfxParamPropStringMode, kOfxParamStringIsMultiLine);
        [file, text].into_iter().for_each(without_render);
    }
    without_render(section.choice(CLOSED_SHAPES, CLOSED_KINDS.map(|kind| kind.1), 0));
    section.buttons(&[IMPORT_SHAPES]);
    section.choice(SAVED_MATCH, SavedMatch::OPTIONS, 0);
    section.file(MATCH_FILE, false);
}

fn matte_switches(section: Section, context: Context, mattes: &[Matte]) {
    for clip in context.matte_clips().iter().filter(|clip| mattes.contains(&clip.matte)) {
        let name = clip.name.to_string_lossy();
        let hint = format!("Reads the {name} input. {}.", clip.matte.id_and_hint().1);
        section.switch(Name { id: clip.switch, label: &format!("Use {name}"), hint: &hint });
    }
}

/// What stands right after a control.
fn companions(section: Section, id: &str, host: Host, edition: Edition, context: Context) {
    match id {
        "wipe" => matte_switches(section, context, &[Matte::Rate]),
        "quality" => matte_switches(section, context, &[Matte::Flow]),
        "ignoreTransparent" => {
            matte_switches(section, context, &[Matte::MaskFrom, Matte::MaskTo, Matte::LayersFrom, Matte::LayersTo])
        }
        "inputEncoding" if context != Context::Filter => {
            _ = section.switch(FIT_TO).set(kOfxParamPropDefault, edition == Edition::Third)
        }
        "holdFrom" if host.has_other_frames => section.buttons(&[USE_CURRENT_FROM]),
        "holdTo" if host.has_other_frames => {
            if context == Context::Filter {
                section.switch(TO_USES_FRAME);
                section.number(TO_FRAME, 1.0, &(-1e7..=1e7), &(0.0..=250.0));
            }
            section.buttons(&[USE_CURRENT_TO]);
        }
        _ => {}
    }
}

pub fn morph(params: Params, host: Host, edition: Edition, context: Context) {
    let (top, in_sight) = (Section::top(params, host), context.in_sight(host));
    let controls_and_buttons = |section: Section, is_there: &dyn Fn(&str, Group) -> bool| {
        for control in context.controls().filter(|control| is_there(control.id, control.group)) {
            section.setting(control, edition);
            companions(section, control.id, host, edition, context);
        }
        POINT_BUTTONS
            .into_iter()
            .filter(|name| is_there(name.id, Group::Shapes))
            .for_each(|name| section.buttons(&[name]));
    };
    for id in &in_sight {
        match *id {
            TRANSITION => drop(params.define(kOfxParamTypeDouble, TRANSITION)),
            id if id == TO_FILE.id => drop(top.file(TO_FILE, true)),
            id if id == TOOL.id => tool(top, TOOL, TOOLS.len()),
            id if id == STATUS.id => status(top),
            id => controls_and_buttons(top, &|own, _| own == id),
        }
    }
    for group in Group::ALL.into_iter().filter(|group| *group != Group::Morph) {
        let (id, label) = group.id_and_label();
        let section = top.group(id, label, false);
        controls_and_buttons(section, &|id, own| own == group && !in_sight.contains(&id));
        match group {
            Group::Shapes => shapes(section),
            Group::Timing if host.has_overlays => without_render(section.choice(EDITED_CURVE, EDITED_CURVES, 0)),
            Group::Footage if host.has_other_frames => tracking(section),
            Group::Files => files(section),
            _ => {}
        }
    }
    retired_groups(top, edition);
    journal(top);
}
