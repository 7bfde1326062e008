//! A value that may change from frame to frame.

use std::ops::{Add, Mul};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyframe<T> {
    pub frame: f64,
    pub value: T,
    /// Whether tracking set it, and so may set it again.
    pub tracked: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Keys<T> {
    Still(T),
    /// At least one, with rising frames. The value runs straight between them, and holds before and after.
    Moving(Vec<Keyframe<T>>),
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Keys<T> {
    pub fn at(&self, frame: f64) -> T {
        let keys = match self {
            Self::Still(value) => return *value,
            Self::Moving(keys) => keys,
        };
        let next = keys.partition_point(|key| key.frame <= frame);
        let before = keys[next.saturating_sub(1)];
        match keys.get(next) {
            Some(after) if before.frame < frame => {
                let share = (frame - before.frame) / (after.frame - before.frame);
                before.value * (1.0 - share) + after.value * share
            }
            _ => before.value,
        }
    }

    pub fn keyframes(&self) -> &[Keyframe<T>] {
        if let Self::Moving(keys) = self { keys } else { &[] }
    }

    pub fn span(&self) -> Option<[f64; 2]> {
        Some([self.keyframes().first()?.frame, self.keyframes().last()?.frame])
    }

    /// Whether tracking set the keyframe at this frame. None if there is none.
    pub fn is_tracked_at(&self, frame: f64) -> Option<bool> {
        self.keyframes().iter().find(|key| key.frame == frame).map(|key| key.tracked)
    }

    /// Keys the value that tracking found at `next`, coming from `now`, unless the artist has a keyframe there.
    pub fn track(&mut self, [now, next]: [f64; 2], value: T) {
        let start = Keyframe { frame: now, value: self.at(now), tracked: false };
        let mut keys = if let Self::Moving(keys) = self { std::mem::take(keys) } else { Vec::new() };
        for key in [start, Keyframe { frame: next, value, tracked: true }] {
            match keys.binary_search_by(|own| own.frame.total_cmp(&key.frame)) {
                Ok(index) if key.tracked && keys[index].tracked => keys[index] = key,
                Ok(_) => {}
                Err(index) => keys.insert(index, key),
            }
        }
        *self = Self::Moving(keys);
    }

    /// In place of any at its frame.
    pub fn insert(&mut self, key: Keyframe<T>) {
        let Self::Moving(keys) = self else { return *self = Self::Moving(vec![key]) };
        match keys.binary_search_by(|own| own.frame.total_cmp(&key.frame)) {
            Ok(index) => keys[index] = key,
            Err(index) => keys.insert(index, key),
        }
    }

    /// Without its last keyframe it stays where that was.
    pub fn remove(&mut self, frame: f64) {
        let kept: Vec<Keyframe<T>> = self.keyframes().iter().copied().filter(|key| key.frame != frame).collect();
        *self = if kept.is_empty() { Self::Still(self.at(frame)) } else { Self::Moving(kept) };
    }

    pub fn map<U>(&self, convert: impl Fn(T) -> U) -> Keys<U> {
        match self {
            Self::Still(value) => Keys::Still(convert(*value)),
            Self::Moving(keys) => Keys::Moving(
                keys.iter()
                    .map(|key| Keyframe { frame: key.frame, value: convert(key.value), tracked: key.tracked })
                    .collect(),
            ),
        }
    }
}
