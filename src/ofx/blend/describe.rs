//! The blend's clips and parameters.

use super::{CLIPS, weight_ids};
use crate::morph::blend::{self, Weights};
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Edition, Effect};
use crate::ofx::describe;
use crate::ofx::instance::Context;
use crate::ofx::panel::Section;
use crate::settings::{Control, Group};

const DESCRIPTION: &str = "Blends up to eight pictures by weights for shape and for colour. Equal weights give their \
    average. For a caricature, raise one picture's shape weight and make the others negative.";

pub fn plugin(effect: Effect, edition: Edition) {
    describe::basics(effect, edition, ["Halfway Blend", "Blend", "Halfway Blend"], DESCRIPTION, &[Context::General]);
    effect.props.set(kOfxImageEffectPropTemporalClipAccess, false);
}

/// Clips stay where the host puts them, so nothing is fitted.
pub fn controls() -> impl Iterator<Item = &'static Control> {
    blend::controls().filter(|control| control.id != "fit")
}

pub fn in_context(effect: Effect, edition: Edition) {
    for clip in CLIPS.into_iter().filter_map(|name| describe::clip(effect, name)) {
        clip.set(kOfxImageClipPropOptional, true);
    }
    describe::clip(effect, kOfxImageEffectOutputClipName);

    let top = Section::top(effect);
    let kinds = [("shapeWeightsGroup", "Shape", "shape"), ("colorWeightsGroup", "Colour", "colour")];
    for (kind, (group, label, noun)) in kinds.into_iter().enumerate() {
        let section = top.group(group, label, true);
        for number in 1..=CLIPS.len() {
            let hint = format!(
                "How much of Source{number}'s {noun} there is, in proportion to the other connected inputs' weights. A \
                 negative weight leads away from it."
            );
            let names: [&str; 3] = [&weight_ids(number)[kind], &format!("{label} {number}"), &hint];
            section.number(names, 1.0, &Weights::RANGE, &(-1.0..=2.0));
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
