//! All that one parameter holds, as a plain value that can be put back.

use std::ops::{Add, Mul};

use glam::DVec2;

use crate::ofx::binding::{ParamType, Params};
use crate::setup::{Keyframe, Keys};

/// Keyframes further apart than this many frames are not filled in.
const LONGEST_BAKE: f64 = 20_000.0;

/// The keyframes' own times, with each whole frame between them.
pub fn every_frame(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut frames: Vec<f64> = times.collect();
    if let (Some(&first), Some(&last)) = (frames.first(), frames.last())
        && last - first <= LONGEST_BAKE
    {
        frames.extend((first.ceil() as i64..=last.floor() as i64).map(|frame| frame as f64));
    }
    frames.sort_by(f64::total_cmp);
    frames.dedup();
    frames
}

/// The type of a parameter's value.
pub trait StoredValue: ParamType {
    /// For all frames.
    fn held(&self) -> HeldValue;

    fn within(held: &HeldValue, time: f64) -> Option<Self>;
}

/// A number or a place.
pub trait Animated: StoredValue + Copy + Default + PartialEq + Add<Output = Self> + Mul<f64, Output = Self> {
    fn is_near(self, other: Self) -> bool;
}

impl Animated for f64 {
    fn is_near(self, other: Self) -> bool {
        (self - other).abs() < 1e-9
    }
}

impl Animated for DVec2 {
    fn is_near(self, other: Self) -> bool {
        self.abs_diff_eq(other, 1e-9)
    }
}

#[derive(Clone)]
pub struct HeldCurve<T> {
    pub keys: Keys<T>,
    /// The host's value on each frame, until the keys are changed. How it runs between them cannot be read or set.
    course: Vec<(f64, T)>,
}

impl<T: PartialEq> PartialEq for HeldCurve<T> {
    fn eq(&self, other: &Self) -> bool {
        self.keys == other.keys
    }
}

impl<T: Animated> HeldCurve<T> {
    fn still(value: T) -> Self {
        Self { keys: Keys::Still(value), course: Vec::new() }
    }

    pub fn read(params: Params, id: &str) -> Option<Self> {
        let times = params.key_times(id);
        if times.is_empty() {
            return params.get(id, 0.0).map(Self::still);
        }
        let key = |frame: &f64| Some(Keyframe { frame: *frame, value: params.get(id, *frame)?, tracked: false });
        let course = every_frame(times.iter().copied()).into_iter().map(|frame| Some((frame, params.get(id, frame)?)));
        Some(Self {
            keys: Keys::Moving(times.iter().map(key).collect::<Option<_>>()?),
            course: course.collect::<Option<_>>()?,
        })
    }

    /// Keys that are right already are left alone, with their tangents. If the curve then runs another way than it
    /// did, each frame gets a key.
    pub fn write(&self, params: Params, id: &str) {
        let (present, keys) = (params.key_times(id), self.keys.keyframes());
        let stale = present.iter().filter(|time| keys.binary_search_by(|key| key.frame.total_cmp(time)).is_err());
        stale.for_each(|time| params.delete_key(id, *time));
        if let Keys::Still(value) = &self.keys {
            return write_constant(params, id, value);
        }
        for Keyframe { frame, value, .. } in keys {
            if present.binary_search_by(|time| time.total_cmp(frame)).is_err() || params.get(id, *frame) != Some(*value)
            {
                params.set_key(id, *frame, value);
            }
        }
        if !self.course.iter().all(|(frame, value)| params.get(id, *frame).is_none_or(|own| value.is_near(own))) {
            self.course.iter().for_each(|(frame, value)| params.set_key(id, *frame, value));
        }
    }

    fn keys_mut(&mut self) -> &mut Keys<T> {
        self.course.clear();
        &mut self.keys
    }
}

fn write_constant<T: ParamType + PartialEq>(params: Params, id: &str, value: &T) {
    if params.get(id, 0.0).as_ref() != Some(value) {
        params.set(id, 0.0, value);
    }
}

#[derive(Clone, PartialEq)]
pub enum HeldValue {
    Number(HeldCurve<f64>),
    Place(HeldCurve<DVec2>),
    Choice(i32),
    Switch(bool),
    Text(String),
}

macro_rules! stored {
    ($($type:ty: $variant:ident($hold:expr), ($held:ident, $time:pat) => $value:expr;)+) => {$(
        impl StoredValue for $type {
            fn held(&self) -> HeldValue {
                HeldValue::$variant($hold(self.clone()))
            }

            fn within(held: &HeldValue, $time: f64) -> Option<Self> {
                if let HeldValue::$variant($held) = held { Some($value) } else { None }
            }
        }
    )+};
}

stored! {
    f64: Number(HeldCurve::still), (curve, time) => curve.keys.at(time);
    DVec2: Place(HeldCurve::still), (curve, time) => curve.keys.at(time);
    i32: Choice(i32::from), (index, _) => *index;
    bool: Switch(bool::from), (on, _) => *on;
    String: Text(String::from), (text, _) => text.clone();
}

impl HeldValue {
    /// What the host has in a parameter of the same type.
    pub fn read_like(&self, params: Params, id: &str) -> Option<Self> {
        match self {
            Self::Number(_) => HeldCurve::read(params, id).map(Self::Number),
            Self::Place(_) => HeldCurve::read(params, id).map(Self::Place),
            Self::Choice(_) => params.get_latest(id, 0.0).map(Self::Choice),
            Self::Switch(_) => params.get_latest(id, 0.0).map(Self::Switch),
            Self::Text(_) => params.get_latest(id, 0.0).map(Self::Text),
        }
    }

    /// Changes only what differs.
    pub fn write(&self, params: Params, id: &str) {
        match self {
            Self::Number(curve) => curve.write(params, id),
            Self::Place(curve) => curve.write(params, id),
            Self::Choice(index) => write_constant(params, id, index),
            Self::Switch(on) => write_constant(params, id, on),
            Self::Text(text) => write_constant(params, id, text),
        }
    }

    pub fn key_times(&self) -> Vec<f64> {
        match self {
            Self::Number(curve) => curve.keys.keyframes().iter().map(|key| key.frame).collect(),
            Self::Place(curve) => curve.keys.keyframes().iter().map(|key| key.frame).collect(),
            _ => Vec::new(),
        }
    }

    pub fn set_key(&mut self, frame: f64, value: &Self) {
        match (self, value) {
            (Self::Number(own), Self::Number(new)) => {
                own.keys_mut().insert(Keyframe { frame, value: new.keys.at(frame), tracked: false });
            }
            (Self::Place(own), Self::Place(new)) => {
                own.keys_mut().insert(Keyframe { frame, value: new.keys.at(frame), tracked: false });
            }
            _ => {}
        }
    }

    pub fn delete_key(&mut self, frame: f64) {
        match self {
            Self::Number(curve) => curve.keys_mut().remove(frame),
            Self::Place(curve) => curve.keys_mut().remove(frame),
            _ => {}
        }
    }
}
