//! The order and the groups of a node's parameters.

use super::section::{Section, without_render};
use crate::guide::Side;
use crate::morph::Matte;
use crate::morph::blend::{MOST_PICTURES, Weights};
use crate::ofx::binding::Params;
use crate::ofx::binding::names::*;
use crate::ofx::host::Host;
use crate::ofx::node::names::*;
use crate::ofx::node::{Context, EDITED_CURVES, Edition, SavedMatch, TOOLS, attribute_id, offered_attributes, pairs};
use crate::settings::Group;

fn second_picture(section: Section, host: Host) {
    section.file(TO_FILE, true);
    if host.has_other_frames {
        section.switch(TO_USES_FRAME);
        section.number(TO_FRAME, 1.0, &(-1e7..=1e7), &(0.0..=250.0));
    }
}

fn tool(section: Section) {
    without_render(section.choice(TOOL, TOOLS.map(|tool| tool.1), 0));
    let dragging = section.switch(DRAGGING);
    dragging.set(kOfxParamPropPersistant, false);
    dragging.set(kOfxParamPropCanUndo, false);
    dragging.set(kOfxParamPropSecret, true);
}

fn shapes(section: Section) {
    for control in offered_attributes() {
        let props = section.control(&attribute_id(control), control);
        props.set(kOfxParamPropAnimates, false);
        without_render(props);
    }
    section.buttons(&[RAISE_SHAPE, ADD_MESH, DELETE_SHAPE]);
    section.text(SHAPE_LIST).set(kOfxParamPropStringMode, kOfxParamStringIsMultiLine);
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
    section.choice(SAVED_MATCH, SavedMatch::OPTIONS, 0);
    section.file(MATCH_FILE, false);
}

fn coordinates(section: Section) {
    for slot in pairs::slots() {
        section.switch(Name {
            id: &slot.switch_id(),
            label: &format!("Pair {}", slot.0),
            hint: "Untick to remove this pair.",
        });
        for side in Side::BOTH {
            let (label, hint) =
                (format!("{} {side:?}", slot.0), format!("Where the feature is in the {side:?} picture."));
            section.point(Name { id: &slot.end(side).id(), label: &label, hint: &hint });
        }
    }
}

fn matte_switches(section: Section, context: Context, group: Group) {
    for clip in context.matte_clips() {
        if group == if clip.matte == Matte::Rate { Group::Wipe } else { Group::Layers } {
            let name = clip.name.to_string_lossy();
            let hint = format!("Reads the {name} input. {}.", clip.matte.id_and_hint().1);
            section.switch(Name { id: clip.switch, label: &format!("Use {name}"), hint: &hint });
        }
    }
}

pub fn morph(params: Params, host: Host, edition: Edition, context: Context) {
    let top = Section::top(params);
    match context {
        Context::Transition => drop(params.define(kOfxParamTypeDouble, TRANSITION)),
        Context::Filter => second_picture(top, host),
        _ => {}
    }
    for group in Group::ALL {
        let (id, label) = group.id_and_label();
        let section = if group == Group::Morph { top } else { top.group(id, label, false) };
        matte_switches(section, context, group);
        context
            .controls()
            .filter(|control| control.group == group)
            .for_each(|control| _ = section.setting(control, edition));
        match group {
            Group::Morph => {
                let points = top.group("pointsGroup", "Points", true);
                if host.has_overlays {
                    tool(points);
                }
                points.buttons(&[SUGGEST_POINTS, ADD_PAIR, DELETE_PAIR, DELETE_ALL]);
            }
            Group::Shapes => shapes(section),
            Group::Timing if host.has_overlays => without_render(section.choice(EDITED_CURVE, EDITED_CURVES, 0)),
            Group::Footage if host.has_other_frames => tracking(section),
            _ => {}
        }
    }
    files(top.group("filesGroup", "Import and Export", false));
    coordinates(top.group("pairsGroup", "Coordinates", false));
}

pub fn blend(params: Params, edition: Edition) {
    let (top, controls) = (Section::top(params), || Context::Blend.controls());
    let kinds = [("shapeWeightsGroup", "Shape", "shape"), ("colorWeightsGroup", "Colour", "colour")];
    for (kind, (group, label, noun)) in kinds.into_iter().enumerate() {
        let section = top.group(group, label, true);
        for number in 1..=MOST_PICTURES {
            let hint = format!(
                "How much of Source{number}'s {noun} there is, in proportion to the other connected inputs' weights. A \
                 negative weight leads away from it."
            );
            let name = Name { id: &weight_ids(number)[kind], label: &format!("{label} {number}"), hint: &hint };
            section.number(name, 1.0, &Weights::RANGE, &(-1.0..=2.0));
        }
    }
    for group in Group::ALL.into_iter().filter(|group| controls().any(|control| control.group == *group)) {
        let (id, label) = group.id_and_label();
        let section = if group == Group::Morph { top } else { top.group(id, label, false) };
        for control in controls().filter(|control| control.group == group) {
            section.setting(control, edition);
        }
    }
}
