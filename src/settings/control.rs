//! What is known of one control, and its values as text.

use std::ops::RangeInclusive;

use super::curve::RateCurve;
use crate::error::{Error, Result};

/// The first stage whose result a control changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstStage {
    /// How pictures are read, placed and stacked. A stage that uses one is given it by name.
    Input,
    Solve,
    Prepare,
    /// Where on the picture each rate holds.
    Layout,
    Render,
}

/// A part of the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Always in sight.
    Morph,
    Shapes,
    Match,
    Footage,
    Timing,
    Layers,
    Finish,
    Files,
}

impl Group {
    /// The most used first.
    pub const ALL: [Self; 8] =
        [Self::Morph, Self::Shapes, Self::Match, Self::Footage, Self::Timing, Self::Layers, Self::Finish, Self::Files];

    /// The id under which hosts store the group, and its label.
    pub fn id_and_label(self) -> (&'static str, &'static str) {
        match self {
            Self::Morph => ("morphGroup", "Morph"),
            Self::Shapes => ("shapesGroup", "Edit Points and Shapes"),
            Self::Match => ("matchGroup", "Tune the Match"),
            Self::Footage => ("footageGroup", "Hold and Track Footage"),
            Self::Timing => ("timingGroup", "Time the Change"),
            Self::Layers => ("layersGroup", "Separate Layers"),
            Self::Finish => ("motionGroup", "Finish the Picture"),
            Self::Files => ("filesGroup", "Import and Export"),
        }
    }
}

pub enum Kind {
    Number {
        range: RangeInclusive<f64>,
        /// What a slider shows.
        slider: RangeInclusive<f64>,
        /// If it may be left unset, the value that a host shows meanwhile.
        optional: Option<f64>,
    },
    /// The name and the label of each option. Hosts store the index, so options are only ever appended.
    Choice(&'static [(&'static str, &'static str)]),
    Switch,
    Curve,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Choice(usize),
    Switch(bool),
    Curve(RateCurve),
    Unset,
}

/// A type that a field of [`Settings`] may have.
pub trait ControlType: Sized {
    fn to_value(&self) -> Value;
    fn from_value(value: Value) -> Option<Self>;
}

impl ControlType for f64 {
    fn to_value(&self) -> Value {
        Value::Number(*self)
    }

    fn from_value(value: Value) -> Option<Self> {
        if let Value::Number(number) = value { Some(number).filter(|number| !number.is_nan()) } else { None }
    }
}

impl ControlType for Option<f64> {
    fn to_value(&self) -> Value {
        self.map_or(Value::Unset, Value::Number)
    }

    fn from_value(value: Value) -> Option<Self> {
        if value == Value::Unset { Some(None) } else { f64::from_value(value).map(Some) }
    }
}

impl ControlType for RateCurve {
    fn to_value(&self) -> Value {
        Value::Curve(self.clone())
    }

    fn from_value(value: Value) -> Option<Self> {
        if let Value::Curve(curve) = value { Some(curve) } else { None }
    }
}

impl ControlType for bool {
    fn to_value(&self) -> Value {
        Value::Switch(*self)
    }

    fn from_value(value: Value) -> Option<Self> {
        if let Value::Switch(on) = value { Some(on) } else { None }
    }
}

/// A struct whose every field is a control.
pub trait Table: Default + 'static {
    /// What its controls are called in a message.
    const NOUN: &str;

    fn controls() -> &'static [Control<Self>];

    fn control(id: &str) -> Result<&'static Control<Self>> {
        let found = Self::controls().iter().find(|control| control.id == id);
        found.ok_or_else(|| Error::Invalid(format!("there is no {} named \"{id}\"", Self::NOUN)))
    }

    fn set_text(&mut self, id: &str, text: &str) -> Result<()> {
        let control = Self::control(id)?;
        let value = control.parse(text).map_err(|cause| Error::Invalid(format!("{id}: {cause}")))?;
        control.set(self, value);
        Ok(())
    }
}

pub struct Control<T> {
    /// Stored in host projects and setup files, so it never changes.
    pub id: &'static str,
    pub label: &'static str,
    pub hint: &'static str,
    pub kind: Kind,
    pub stage: FirstStage,
    pub group: Group,
    pub(super) read: fn(&T) -> Value,
    pub(super) write: fn(&mut T, Value),
}

impl<T: Table> Control<T> {
    pub fn get(&self, settings: &T) -> Value {
        (self.read)(settings)
    }

    pub fn default(&self) -> Value {
        self.get(&T::default())
    }

    /// A number is held to its range, since a host's curve may overshoot. A value of another kind is ignored.
    pub fn set(&self, settings: &mut T, value: Value) {
        let value = match (&self.kind, value) {
            (Kind::Number { range, .. }, Value::Number(number)) => {
                Value::Number(number.clamp(*range.start(), *range.end()))
            }
            (_, value) => value,
        };
        (self.write)(settings, value);
    }

    /// What the control accepts, in words.
    pub fn accepts(&self) -> String {
        match &self.kind {
            Kind::Number { range, optional, .. } => {
                format!(
                    "{}a number from {} to {}",
                    if optional.is_some() { "auto, or " } else { "" },
                    range.start(),
                    range.end()
                )
            }
            Kind::Curve => RateCurve::ACCEPTS.to_owned(),
            Kind::Choice(options) => {
                format!("one of {}", options.iter().map(|option| option.0).collect::<Vec<_>>().join(", "))
            }
            Kind::Switch => "on or off".to_owned(),
        }
    }

    pub fn parse(&self, text: &str) -> std::result::Result<Value, String> {
        let word = text.trim().to_lowercase();
        let value = match &self.kind {
            Kind::Number { optional: Some(_), .. } if word == "auto" => Some(Value::Unset),
            Kind::Curve => word.parse().ok().map(Value::Curve),
            Kind::Number { range, .. } => word.parse().ok().filter(|number| range.contains(number)).map(Value::Number),
            Kind::Choice(options) => options.iter().position(|option| option.0 == word).map(Value::Choice),
            Kind::Switch => match word.as_str() {
                "on" | "true" | "1" => Some(Value::Switch(true)),
                "off" | "false" | "0" => Some(Value::Switch(false)),
                _ => None,
            },
        };
        value.ok_or_else(|| format!("\"{text}\" is not {}", self.accepts()))
    }

    pub fn text(&self, value: &Value) -> String {
        match (value, &self.kind) {
            (Value::Number(number), _) => number.to_string(),
            (Value::Choice(index), Kind::Choice(options)) => options[*index].0.to_owned(),
            (Value::Choice(index), _) => index.to_string(),
            (Value::Curve(curve), _) => curve.to_string(),
            (Value::Unset, _) => "auto".to_owned(),
            (Value::Switch(on), _) => if *on { "on" } else { "off" }.to_owned(),
        }
    }
}

/// An id as the command spells it, without its dashes: `holdFraming` is `hold-framing`.
pub fn flag(id: &str) -> String {
    let spelled = |letter: char| match letter {
        'A'..='Z' => format!("-{}", letter.to_ascii_lowercase()),
        _ => letter.to_string(),
    };
    id.chars().map(spelled).collect()
}

pub(super) const fn number(range: RangeInclusive<f64>, slider: RangeInclusive<f64>) -> Kind {
    Kind::Number { range, slider, optional: None }
}

pub(super) const RATE: Kind = Kind::Number { range: -10.0..=10.0, slider: -1.0..=2.0, optional: Some(0.5) };
pub(super) const FRAME: Kind = Kind::Number { range: -1e7..=1e7, slider: 1.0..=250.0, optional: Some(1.0) };
