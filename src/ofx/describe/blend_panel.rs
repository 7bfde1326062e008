//! The order and the groups of the blend's parameters.

use super::panel;
use super::section::Section;
use crate::morph::blend::{MOST_PICTURES, Weights};
use crate::ofx::binding::Params;
use crate::ofx::node::names::{Name, weight_ids};
use crate::ofx::node::{Context, Edition};
use crate::settings::Group;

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
    panel::status(top);
    for group in Group::ALL.into_iter().filter(|group| controls().any(|control| control.group == *group)) {
        let (id, label) = group.id_and_label();
        let section = top.group(id, label, false);
        controls().filter(|control| control.group == group).for_each(|control| _ = section.setting(control, edition));
    }
    panel::retired_groups(top, edition);
}
