//! The node's parameters: those from the table of controls, and those that only a host has.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use super::actions::Call;
use super::binding::names::*;
use super::binding::{Effect, Params, Props};
use super::instance::Context;
use super::{buttons, clips, overlay, pairs};
use crate::settings::{CONTROLS, Control, Group, Kind, Settings, Value};

const TRANSITION: &str = "Transition";

/// Defines parameters in one group.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    params: Params<'a>,
    group: Option<&'a str>,
}

impl<'a> Section<'a> {
    pub fn define(self, kind: &CStr, [id, label, hint]: [&str; 3]) -> Props<'a> {
        let props = self.params.define(kind, id);
        props.set(kOfxPropLabel, label);
        props.set(kOfxParamPropHint, hint);
        if let Some(group) = self.group {
            props.set(kOfxParamPropParent, group);
        }
        props
    }

    /// A parameter that cannot be keyframed.
    pub fn constant(self, kind: &CStr, names: [&str; 3]) -> Props<'a> {
        let props = self.define(kind, names);
        props.set(kOfxParamPropAnimates, false);
        props
    }

    pub fn group(self, id: &'a str, label: &str, open: bool) -> Self {
        self.define(kOfxParamTypeGroup, [id, label, ""]).set(kOfxParamPropGroupOpen, open);
        Self { group: Some(id), ..self }
    }

    pub fn choice<'l>(self, names: [&str; 3], labels: impl IntoIterator<Item = &'l str>, default: usize) -> Props<'a> {
        let props = self.constant(kOfxParamTypeChoice, names);
        props.set_all(kOfxParamPropChoiceOption, labels);
        props.set(kOfxParamPropDefault, default as i32);
        props
    }

    /// Resolve holds a number to −1..1 unless it has both ranges.
    pub fn number(self, names: [&str; 3], default: f64, range: &RangeInclusive<f64>, slider: &RangeInclusive<f64>) {
        let props = self.define(kOfxParamTypeDouble, names);
        props.set(kOfxParamPropDefault, default);
        set_ranges(props, 1, range, slider);
        props.set(kOfxParamPropIncrement, (slider.end() - slider.start()) / 100.0);
        props.set(kOfxParamPropDigits, 3);
    }

    pub fn file(self, names: [&str; 3], must_exist: bool) -> Props<'a> {
        let props = self.constant(kOfxParamTypeString, names);
        props.set(kOfxParamPropStringMode, kOfxParamStringIsFilePath);
        props.set(kOfxParamPropStringFilePathExists, must_exist);
        props.set(kOfxParamPropDefault, "");
        props
    }

    fn control(self, control: &Control) {
        let names = [control.id, control.label, control.hint];
        match (&control.kind, control.default()) {
            (Kind::Number { range, slider }, Value::Number(default)) => self.number(names, default, range, slider),
            (Kind::Choice(options), Value::Choice(default)) => {
                self.choice(names, options.iter().map(|option| option.1), default);
            }
            (_, default) => {
                self.constant(kOfxParamTypeBoolean, names).set(kOfxParamPropDefault, default == Value::Switch(true));
            }
        }
    }
}

pub fn set_ranges(props: Props, dimensions: usize, range: &RangeInclusive<f64>, slider: &RangeInclusive<f64>) {
    let limits = [kOfxParamPropMin, kOfxParamPropMax, kOfxParamPropDisplayMin, kOfxParamPropDisplayMax];
    for (name, value) in limits.into_iter().zip([range.start(), range.end(), slider.start(), slider.end()]) {
        props.set_all(name, std::iter::repeat_n(*value, dimensions));
    }
}

/// Whether the control means anything in this context.
fn is_offered(control: &Control, context: Context) -> bool {
    match control.id {
        "alpha" => context != Context::Transition,
        "fit" => context == Context::Filter,
        _ => true,
    }
}

pub fn define(effect: Effect, context: Context) {
    let top = Section { params: effect.params, group: None };
    match context {
        // The host owns this parameter, which may not be labelled, ranged or positioned.
        Context::Transition => drop(effect.params.define(kOfxParamTypeDouble, TRANSITION)),
        Context::Filter => clips::define_second_picture(top, effect.host),
        Context::General => {}
    }
    for group in Group::ALL {
        let (id, label) = group.id_and_label();
        let section = if group == Group::Morph { top } else { top.group(id, label, false) };
        let controls = CONTROLS.iter().filter(|control| control.group == group && is_offered(control, context));
        controls.for_each(|control| section.control(control));
        if group == Group::Morph {
            let points = top.group("pointsGroup", "Points", true);
            overlay::define(points, effect.host);
            buttons::define(points);
            pairs::define(points);
        }
    }
    buttons::define_files(top.group("filesGroup", "Import and Export", false));
}

/// Hides what is not in use. Nuke and Fusion never show a parameter that was described as secret, so it is done here.
pub fn refresh(call: Call) {
    pairs::refresh(call.effect.params, call.time);
}

/// Every control at the call's time. One that the host cannot give keeps its default.
pub fn settings(call: Call) -> Settings {
    let (params, time, mut settings) = (call.effect.params, call.time, Settings::default());
    for control in CONTROLS.iter().filter(|control| is_offered(control, call.instance.context)) {
        let value = match control.kind {
            Kind::Number { .. } => params.get(control.id, time).map(Value::Number),
            Kind::Choice(_) => params.get::<i32>(control.id, time).map(|index| Value::Choice(index as usize)),
            Kind::Switch => params.get(control.id, time).map(Value::Switch),
        };
        value.into_iter().for_each(|value| control.set(&mut settings, value));
    }
    if call.instance.context == Context::Transition {
        settings.alpha =
            params.get::<f64>(TRANSITION, time).filter(|alpha| alpha.is_finite()).unwrap_or(0.0).clamp(0.0, 1.0);
    }
    settings
}
