//! The parameters that come from a table of controls.

use super::context::Context;
use super::names::TRANSITION;
use super::parameters::Parameters;
use super::wiring::SecondPicture;
use crate::settings::{CONTROLS, Control, Kind, Settings, Table, Value, Warp};

/// A host's number always has a value, so one that may be unset has a switch.
pub fn switch_id(id: &str) -> String {
    format!("{id}On")
}

impl Parameters<'_> {
    /// The value of the parameter `id`, which was defined from `control`. Only a curve's text can be faulty.
    pub(super) fn value<T: Table>(self, id: &str, control: &Control<T>, time: f64) -> Option<Result<Value, String>> {
        let value = match control.kind {
            Kind::Curve => {
                let parsed = control.parse(&self.params.get::<String>(id, time)?);
                return Some(parsed.map_err(|cause| format!("{}: {cause}", control.label)));
            }
            Kind::Number { optional: Some(_), .. } if !self.is_on(&switch_id(id), time) => Value::Unset,
            Kind::Number { .. } => Value::Number(self.params.get(id, time)?),
            Kind::Choice(_) => Value::Choice(self.params.get::<i32>(id, time)? as usize),
            Kind::Switch => Value::Switch(self.params.get(id, time)?),
        };
        Some(Ok(value))
    }

    /// Every control, and the first fault. One that is faulty, or that the host cannot give, keeps its default.
    pub(super) fn settings_and_fault(self, time: f64) -> (Settings, Option<String>) {
        let (mut settings, mut fault) = (Settings::default(), None);
        for control in self.context.controls() {
            match self.value(control.id, control, time) {
                Some(Ok(value)) => control.set(&mut settings, value),
                Some(Err(cause)) => fault = fault.or(Some(cause)),
                None => {}
            }
        }
        if self.context == Context::Transition {
            let alpha = self.params.get::<f64>(TRANSITION, time).filter(|alpha| alpha.is_finite());
            settings.alpha = alpha.unwrap_or(0.0).clamp(0.0, 1.0);
            settings = settings.eased_for_cut();
        }
        if self.second_picture(time) == SecondPicture::Absent {
            settings.warp = Warp::Local;
        }
        (settings, fault)
    }

    /// So that the first drag on one picture moves it the whole way. An amount that the artist has set is kept.
    pub(super) fn start_at_full_amount(self, time: f64) {
        let is_untouched = || self.params.get("alpha", time) == Some(Settings::default().alpha);
        if self.second_picture(time) == SecondPicture::Absent
            && is_untouched()
            && self.params.key_times("alpha").is_empty()
        {
            self.params.reset("alpha", &1.0);
        }
    }

    pub fn settings(self, time: f64) -> Settings {
        self.settings_and_fault(time).0
    }

    /// Does nothing to a parameter without a switch.
    pub(super) fn switch_to(self, id: &str, on: bool) {
        if self.params.get(&switch_id(id), 0.0) == Some(!on) {
            self.params.reset(&switch_id(id), &on);
        }
    }

    /// Sets a number at this time, and makes it count.
    pub fn take_over(self, id: &str, time: f64, value: f64) {
        self.switch_to(id, true);
        self.params.set(id, time, &value);
    }

    /// A number that the artist moves is meant to count. Returns whether the parameter was one that did not yet.
    pub fn make_count(self, id: &str, time: f64) -> bool {
        let is_it =
            |control: &Control| control.id == id && matches!(control.kind, Kind::Number { optional: Some(_), .. });
        let is_off = CONTROLS.iter().any(is_it) && self.params.get(&switch_id(id), time) == Some(false);
        if is_off {
            let _undo_step = self.undo_step(c"Set rate");
            self.switch_to(id, true);
        }
        is_off
    }

    /// Gives a parameter one value for all frames.
    pub fn store(self, id: &str, value: &Value) {
        if matches!(value, Value::Number(_) | Value::Unset) {
            self.switch_to(id, *value != Value::Unset);
        }
        match value {
            Value::Unset => {}
            Value::Curve(curve) => self.params.reset(id, &curve.if_set().map(ToString::to_string).unwrap_or_default()),
            Value::Number(number) => self.params.reset(id, number),
            Value::Choice(index) => self.params.reset(id, &(*index as i32)),
            Value::Switch(on) => self.params.reset(id, on),
        }
    }
}
