//! The node's parameters: those from the table of controls, and those that only a host has.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use super::actions::Call;
use super::binding::names::*;
use super::binding::{Edition, Effect, Params, Props};
use super::instance::Context;
use super::{attributes, buttons, clips, drawing, fields, mattes, overlay, pairs, tracking, transfer};
use crate::error::{Error, Result};
use crate::guide::Side;
use crate::morph::{Exposure, Matte};
use crate::settings::{CONTROLS, Control, Group, Kind, Settings, Style, Table, Value};

const TRANSITION: &str = "Transition";

/// Defines parameters in one group.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub params: Params<'a>,
    group: Option<&'a str>,
}

impl<'a> Section<'a> {
    pub fn top(effect: Effect<'a>) -> Self {
        Self { params: effect.params, group: None }
    }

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

    /// A keyframe reaches past its neighbours, since a frame reads others for its match and its motion blur.
    pub fn animated(self, kind: &CStr, names: [&str; 3]) -> Props<'a> {
        let props = self.define(kind, names);
        props.set(kOfxParamPropCacheInvalidation, kOfxParamInvalidateAll);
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
    pub fn number(
        self,
        names: [&str; 3],
        default: f64,
        range: &RangeInclusive<f64>,
        slider: &RangeInclusive<f64>,
    ) -> Props<'a> {
        let props = self.animated(kOfxParamTypeDouble, names);
        props.set(kOfxParamPropDefault, default);
        set_ranges(props, 1, range, slider);
        props.set(kOfxParamPropIncrement, (slider.end() - slider.start()) / 100.0);
        props.set(kOfxParamPropDigits, 3);
        props
    }

    pub fn file(self, names: [&str; 3], must_exist: bool) -> Props<'a> {
        let props = self.constant(kOfxParamTypeString, names);
        props.set(kOfxParamPropStringMode, kOfxParamStringIsFilePath);
        props.set(kOfxParamPropStringFilePathExists, must_exist);
        props.set(kOfxParamPropDefault, "");
        props
    }

    /// One of the effect's own controls, with this edition's default.
    pub fn setting(self, control: &Control, edition: Edition) -> Props<'a> {
        let defaults = if edition == Edition::First { Settings::of_first_release() } else { Settings::default() };
        self.control_from(control.id, control, control.get(&defaults))
    }

    pub fn control<T: Table>(self, id: &str, control: &Control<T>) -> Props<'a> {
        self.control_from(id, control, control.default())
    }

    fn control_from<T: Table>(self, id: &str, control: &Control<T>, default: Value) -> Props<'a> {
        let names = [id, control.label, control.hint];
        match (&control.kind, default) {
            (Kind::Number { range, slider, .. }, Value::Number(default)) => self.number(names, default, range, slider),
            (Kind::Number { range, slider, optional }, _) => {
                let (label, hint) = (
                    format!("Set {}", control.label.replace("Colour ", "Col. ")),
                    format!("Off, {} is left unset and does nothing.", control.label),
                );
                self.constant(kOfxParamTypeBoolean, [&switch(id), &label, &hint]).set(kOfxParamPropDefault, false);
                self.number(names, optional.unwrap_or_default(), range, slider)
            }
            (Kind::Curve, _) => {
                let props = self.constant(kOfxParamTypeString, names);
                props.set(kOfxParamPropDefault, "");
                props
            }
            (Kind::Choice(options), Value::Choice(default)) => {
                self.choice(names, options.iter().map(|option| option.1), default)
            }
            (_, default) => {
                let props = self.constant(kOfxParamTypeBoolean, names);
                props.set(kOfxParamPropDefault, default == Value::Switch(true));
                props
            }
        }
    }
}

/// A host's number always has a value, so one that may be unset has a switch.
fn switch(id: &str) -> String {
    format!("{id}On")
}

pub fn set_ranges(props: Props, dimensions: usize, range: &RangeInclusive<f64>, slider: &RangeInclusive<f64>) {
    let limits = [kOfxParamPropMin, kOfxParamPropMax, kOfxParamPropDisplayMin, kOfxParamPropDisplayMax];
    for (name, value) in limits.into_iter().zip([range.start(), range.end(), slider.start(), slider.end()]) {
        props.set_all(name, std::iter::repeat_n(*value, dimensions));
    }
}

/// The controls that mean anything in this context.
pub fn controls(context: Context) -> impl Iterator<Item = &'static Control> {
    CONTROLS.iter().filter(move |control| match control.id {
        "alpha" => context != Context::Transition,
        "fit" => context == Context::Filter,
        "maskChannel" => context == Context::General,
        _ => true,
    })
}

pub fn define(effect: Effect, edition: Edition, context: Context) {
    let top = Section::top(effect);
    match context {
        // The host owns this parameter, which may not be labelled, ranged or positioned.
        Context::Transition => drop(effect.params.define(kOfxParamTypeDouble, TRANSITION)),
        Context::Filter => clips::define_second_picture(top, effect.host),
        Context::General => {}
    }
    for group in Group::ALL {
        let (id, label) = group.id_and_label();
        let section = if group == Group::Morph { top } else { top.group(id, label, false) };
        if context == Context::General {
            mattes::define_switches(section, |matte| {
                group == if matte == Matte::Rate { Group::Wipe } else { Group::Layers }
            });
        }
        for control in controls(context).filter(|control| control.group == group) {
            section.setting(control, edition);
        }
        if group == Group::Morph {
            let points = top.group("pointsGroup", "Points", true);
            overlay::define(points, effect.host);
            buttons::define(points, buttons::POINTS);
        } else if group == Group::Shapes {
            attributes::define(section);
            buttons::define(section, buttons::SHAPES);
            drawing::define(section);
        } else if group == Group::Timing {
            overlay::define_graph(section, effect.host);
        } else if group == Group::Footage && clips::host_has_other_frames(effect.host) {
            tracking::define(section);
            buttons::define(section, buttons::TRACKING);
        }
    }
    let files = top.group("filesGroup", "Import and Export", false);
    transfer::define_setup_file(files);
    buttons::define(files, buttons::SETUP_FILE);
    transfer::define_points_file(files);
    buttons::define(files, buttons::POINTS_FILE);
    transfer::define_landmark_files(files);
    buttons::define(files, buttons::LANDMARK_FILES);
    fields::define(files);
    pairs::define(top.group("pairsGroup", "Coordinates", false));
}

/// Hides what is not in use. Nuke and Fusion never show a parameter that was described as secret, so it is done here.
pub fn refresh(call: Call) {
    pairs::refresh(call.effect.params, call.time);
}

/// The value of the parameter `id`, which was defined from `control`.
pub fn value<T: Table>(call: Call, id: &str, control: &Control<T>) -> Option<Value> {
    let (params, time) = (call.effect.params, call.time);
    match control.kind {
        Kind::Number { optional: Some(_), .. } if params.get(&switch(id), time) != Some(true) => Some(Value::Unset),
        Kind::Curve => control.parse(&params.get::<String>(id, time)?).ok(),
        Kind::Number { .. } => params.get(id, time).map(Value::Number),
        Kind::Choice(_) => params.get::<i32>(id, time).map(|index| Value::Choice(index as usize)),
        Kind::Switch => params.get(id, time).map(Value::Switch),
    }
}

/// Fails if a curve's text is faulty. [`value`] would pass over it.
pub fn check<T: Table>(call: Call, id: &str, control: &Control<T>) -> Result<()> {
    let text = matches!(control.kind, Kind::Curve).then(|| call.effect.params.get::<String>(id, call.time)).flatten();
    let parsed = text.map(|text| control.parse(&text)).transpose();
    parsed.map(drop).map_err(|cause| Error::Invalid(format!("{}: {cause}", control.label)))
}

/// Does nothing to a parameter without a switch.
pub fn switch_on(params: Params, id: &str, on: bool) {
    if params.get(&switch(id), 0.0) == Some(!on) {
        params.reset(&switch(id), &on);
    }
}

/// Sets a rate at the call's time, and makes it count.
pub fn take_over(call: Call, id: &str, value: f64) {
    switch_on(call.effect.params, id, true);
    call.effect.params.set(id, call.time, &value);
}

/// A rate that the artist moves is meant to count. Returns whether the parameter was one that did not yet.
pub fn changed(call: Call, id: &str) -> bool {
    let is_rate =
        |control: &Control| control.id == id && matches!(control.kind, Kind::Number { optional: Some(_), .. });
    let is_off = CONTROLS.iter().any(is_rate) && call.effect.params.get(&switch(id), call.time) == Some(false);
    if is_off {
        let _undo_step = call.effect.params.edit(c"Set rate");
        switch_on(call.effect.params, id, true);
    }
    is_off
}

/// Gives a parameter one value for all frames.
pub fn store(params: Params, id: &str, value: &Value) {
    if matches!(value, Value::Number(_) | Value::Unset) {
        switch_on(params, id, *value != Value::Unset);
    }
    match value {
        Value::Unset => true,
        Value::Curve(curve) => params.reset(id, &curve.if_set().map(ToString::to_string).unwrap_or_default()),
        Value::Number(number) => params.reset(id, number),
        Value::Choice(index) => params.reset(id, &(*index as i32)),
        Value::Switch(on) => params.reset(id, on),
    };
}

/// How the rates change around the call's time.
pub fn exposure(call: Call) -> Exposure {
    Exposure::new(&settings(call), |later| settings(Call { time: call.time + later, ..call }))
}

/// The input that the frame simply is. But only a render finds the edges that the overlay draws along.
pub fn passable_input(call: Call) -> Option<Side> {
    let drawing = drawing::Drawing::read(call.effect.params, call.time).ok()?;
    let styles: Vec<&Style> = drawing.shapes.iter().map(|drawn| &drawn.style).collect();
    let overlay_needs_render = overlay::is_shown(call) && styles.iter().any(|style| style.follows_edges());
    exposure(call).untouched_input(&settings(call), &styles).filter(|_| !overlay_needs_render)
}

/// Every control at the call's time. One that the host cannot give keeps its default.
pub fn settings(call: Call) -> Settings {
    let (params, time, mut settings) = (call.effect.params, call.time, Settings::default());
    for control in controls(call.instance.context) {
        value(call, control.id, control).into_iter().for_each(|value| control.set(&mut settings, value));
    }
    if call.instance.context == Context::Transition {
        settings.alpha =
            params.get::<f64>(TRANSITION, time).filter(|alpha| alpha.is_finite()).unwrap_or(0.0).clamp(0.0, 1.0);
    }
    settings
}
