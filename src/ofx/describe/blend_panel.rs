//! The order and the groups of the blend's parameters.

use super::panel;
use super::section::Section;
use crate::morph::blend::{MOST_PICTURES, Weights};
use crate::ofx::binding::Params;
use crate::ofx::binding::names::kOfxParamPropDefault;
use crate::ofx::host::Host;
use crate::ofx::node::blend_names::*;
use crate::ofx::node::blend_points::{self, Mark};
use crate::ofx::node::names::Name;
use crate::ofx::node::{Context, Edition, POINT_TOOLS};
use crate::settings::Group;

fn weights(top: Section) {
    let kinds = [("shapeWeightsGroup", "Shape", "shape"), ("colorWeightsGroup", "Colour", "colour")];
    for (kind, (group, label, noun)) in kinds.into_iter().enumerate() {
        let section = top.group(group, label, true);
        for (source, number) in (0..MOST_PICTURES).zip(1..) {
            let hint = format!(
                "How much of Source{number}'s {noun} there is, in proportion to the other connected inputs' weights. A \
                 negative weight leads away from it."
            );
            let name = Name { id: &weight_ids(source)[kind], label: &format!("{label} {number}"), hint: &hint };
            section.number(name, 1.0, &Weights::RANGE, &(-1.0..=2.0));
        }
    }
}

fn points(section: Section) {
    for (source, number) in (0..MOST_PICTURES).zip(1..) {
        let hint = format!(
            "A file with Source{number}'s landmarks, in the same order as the other pictures'. For moving footage, put \
             #### in its name for the frame's number."
        );
        section.file(Name { id: &landmarks_id(source), label: &format!("Landmarks {number}"), hint: &hint }, false);
    }
    section.buttons(&[ADD_POINT, DELETE_POINT, DELETE_ALL]);
    for mark in blend_points::NUMBERS.flat_map(Mark::all_of) {
        let (number, source) = (mark.number, mark.source + 1);
        let hint = format!("Where point {number} is in Source{source}. At 0, 0 that picture goes without it.");
        section.point(Name { id: &mark.id(), label: &format!("Point {number}-{source}"), hint: &hint });
    }
}

pub fn blend(params: Params, host: Host, edition: Edition) {
    let (top, controls) = (Section::top(params, host), || Context::Blend.controls());
    weights(top);
    let sources: Vec<String> = (1..=MOST_PICTURES).map(|number| format!("Source{number}")).collect();
    top.choice(SHOW, ["Blend"].into_iter().chain(sources.iter().map(String::as_str)), 0);
    if host.has_overlays {
        panel::tool(top, TOOL, POINT_TOOLS);
    }
    panel::status(top);
    points(top.group("blendPointsGroup", "Points and Landmarks", false));
    for group in Group::ALL.into_iter().filter(|group| controls().any(|control| control.group == *group)) {
        let (id, label) = group.id_and_label();
        let section = top.group(id, label, false);
        for control in controls().filter(|control| control.group == group) {
            let props = section.setting(control, edition);
            // Release 0.1 matched each frame of a blend alone.
            if control.id == "solveEvery" && edition == Edition::First {
                props.set(kOfxParamPropDefault, 1.0);
            }
        }
    }
    panel::retired_groups(top, edition);
    panel::journal(top);
}
