//! Defining parameters of each kind, so that every host can show them.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use crate::ofx::binding::names::*;
use crate::ofx::binding::{Params, Props};
use crate::ofx::host::Host;
use crate::ofx::node::names::{FOLLOW_FOOTAGE, Name};
use crate::ofx::node::{Edition, switch_id};
use crate::settings::{Control, Kind, Table, Value};

const LIMITS: [&CStr; 4] = [kOfxParamPropMin, kOfxParamPropMax, kOfxParamPropDisplayMin, kOfxParamPropDisplayMax];

/// Defines parameters in one group.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    params: Params<'a>,
    group: Option<&'a str>,
    /// Whether the node keeps its own undo steps.
    pub has_journal: bool,
}

impl<'a> Section<'a> {
    pub fn top(params: Params<'a>, host: Host) -> Self {
        Self { params, group: None, has_journal: host.quirks.own_undo_steps }
    }

    pub fn define(self, kind: &CStr, Name { id, label, hint }: Name) -> Props<'a> {
        let props = self.params.define(kind, id);
        props.set(kOfxPropLabel, label);
        props.set(kOfxParamPropHint, hint);
        if let Some(group) = self.group {
            props.set(kOfxParamPropParent, group);
        }
        props
    }

    /// A parameter that cannot be keyframed.
    fn constant(self, kind: &CStr, name: Name) -> Props<'a> {
        let props = self.define(kind, name);
        props.set(kOfxParamPropAnimates, false);
        props
    }

    /// A keyframe reaches past its neighbours, since a frame reads others for its match and its motion blur.
    fn animated(self, kind: &CStr, name: Name) -> Props<'a> {
        let props = self.define(kind, name);
        props.set(kOfxParamPropCacheInvalidation, kOfxParamInvalidateAll);
        props
    }

    pub fn group(self, id: &'a str, label: &str, open: bool) -> Self {
        self.define(kOfxParamTypeGroup, Name { id, label, hint: "" }).set(kOfxParamPropGroupOpen, open);
        Self { group: Some(id), ..self }
    }

    pub fn choice<'l>(self, name: Name, labels: impl IntoIterator<Item = &'l str>, default: usize) -> Props<'a> {
        let props = self.constant(kOfxParamTypeChoice, name);
        props.set_all(kOfxParamPropChoiceOption, labels);
        props.set(kOfxParamPropDefault, default as i32);
        props
    }

    /// Resolve holds a number to −1..1 unless it has both ranges.
    pub fn number(
        self,
        name: Name,
        default: f64,
        range: &RangeInclusive<f64>,
        slider: &RangeInclusive<f64>,
    ) -> Props<'a> {
        let props = self.animated(kOfxParamTypeDouble, name);
        props.set(kOfxParamPropDefault, default);
        set_ranges(props, 1, range, slider);
        props.set(kOfxParamPropIncrement, (slider.end() - slider.start()) / 100.0);
        props.set(kOfxParamPropDigits, 3);
        props
    }

    pub fn count(self, name: Name) -> Props<'a> {
        let props = self.constant(kOfxParamTypeInteger, name);
        LIMITS.into_iter().zip([0, i32::MAX, 0, i32::MAX]).for_each(|(name, limit)| _ = props.set(name, limit));
        props
    }

    pub fn switch(self, name: Name) -> Props<'a> {
        let props = self.constant(kOfxParamTypeBoolean, name);
        props.set(kOfxParamPropDefault, false);
        props
    }

    pub fn text(self, name: Name) -> Props<'a> {
        let props = self.constant(kOfxParamTypeString, name);
        props.set(kOfxParamPropDefault, "");
        props
    }

    /// A parameter that the plug-in keeps for itself, outside the artist's undo.
    pub fn unrecorded(self, kind: &CStr, name: Name) -> Props<'a> {
        let props = self.constant(kind, name);
        props.set(kOfxParamPropCanUndo, false);
        props
    }

    /// A journal's changes may be held back until a render ends, so there a button starts one.
    pub fn buttons(self, names: &[Name]) {
        for name in names {
            self.define(kOfxParamTypePushButton, *name).set(kOfxParamPropEvaluateOnChange, self.has_journal);
        }
    }

    /// A place in canonical coordinates.
    pub fn point(self, name: Name) -> Props<'a> {
        let props = self.animated(kOfxParamTypeDouble2D, name);
        props.set(kOfxParamPropDoubleType, kOfxParamDoubleTypeXYAbsolute);
        // Nuke takes this default as normalised and Resolve cannot; zero means the same either way.
        props.set_all(kOfxParamPropDefault, [0.0; 2]);
        set_ranges(props, 2, &(-1e6..=1e6), &(-20_000.0..=20_000.0));
        props.set(kOfxParamPropIncrement, 1.0);
        props
    }

    pub fn file(self, name: Name, must_exist: bool) -> Props<'a> {
        let props = self.text(name);
        props.set(kOfxParamPropStringMode, kOfxParamStringIsFilePath);
        props.set(kOfxParamPropStringFilePathExists, must_exist);
        props
    }

    /// One of the effect's own controls, with this edition's default.
    pub fn setting(self, control: &Control, edition: Edition) -> Props<'a> {
        let props = self.control_from(control.id, control, control.get(&edition.defaults()));
        if self.has_journal && control.id == FOLLOW_FOOTAGE {
            // One of the journal's steps holds this switch and the keys that it sets.
            props.set(kOfxParamPropCanUndo, false);
        }
        props
    }

    pub fn control<T: Table>(self, id: &str, control: &Control<T>) -> Props<'a> {
        self.control_from(id, control, control.default())
    }

    fn control_from<T: Table>(self, id: &str, control: &Control<T>, default: Value) -> Props<'a> {
        let name = Name { id, label: control.label, hint: control.hint };
        match (&control.kind, default) {
            (Kind::Number { range, slider, .. }, Value::Number(default)) => self.number(name, default, range, slider),
            (Kind::Number { range, slider, optional }, _) => {
                let (label, hint) = (
                    format!("Set {}", control.label),
                    format!("Off, {} is left unset and does nothing.", control.label),
                );
                self.switch(Name { id: &switch_id(id), label: &label, hint: &hint });
                self.number(name, optional.unwrap_or_default(), range, slider)
            }
            (Kind::Curve, _) => self.text(name),
            (Kind::Choice(options), Value::Choice(default)) => {
                self.choice(name, options.iter().map(|option| option.1), default)
            }
            (_, default) => {
                let props = self.constant(kOfxParamTypeBoolean, name);
                props.set(kOfxParamPropDefault, default == Value::Switch(true));
                props
            }
        }
    }
}

/// For a parameter whose change needs no new render.
pub fn without_render(props: Props) {
    props.set(kOfxParamPropEvaluateOnChange, false);
}

fn set_ranges(props: Props, dimensions: usize, range: &RangeInclusive<f64>, slider: &RangeInclusive<f64>) {
    for (name, value) in LIMITS.into_iter().zip([range.start(), range.end(), slider.start(), slider.end()]) {
        props.set_all(name, std::iter::repeat_n(*value, dimensions));
    }
}
