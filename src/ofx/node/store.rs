//! The parameters' values and undo steps: the host's own, or those of the node's journal where it has one.

use std::ffi::CStr;

use glam::DVec2;

use super::held::{HeldValue, StoredValue};
use super::journal::Journal;
use crate::ofx::binding::Params;

#[derive(Clone, Copy)]
pub struct Store<'a> {
    pub host: Params<'a>,
    /// Only in the actions of the artist's. Renders see what the host has taken.
    pub journal: Option<&'a Journal>,
    pub is_in_overlay: bool,
    /// False for a parameter that takes no part in undo, which is set in the host at once.
    pub is_recorded: bool,
}

/// Changes made while this lives are one step for undo.
#[must_use]
pub struct UndoStep<'a>(Store<'a>);

impl Drop for UndoStep<'_> {
    fn drop(&mut self) {
        self.0.end_step();
    }
}

impl<'a> Store<'a> {
    pub fn get<T: StoredValue>(self, id: &str, time: f64) -> Option<T> {
        let Some(journal) = self.journal else { return self.host.get(id, time) };
        journal.pending(id, |held| T::within(held, time)).unwrap_or_else(|| self.host.get_latest(id, time))
    }

    /// Rising, and empty unless the parameter is animated.
    pub fn key_times(self, id: &str) -> Vec<f64> {
        self.journal
            .and_then(|journal| journal.pending(id, HeldValue::key_times))
            .unwrap_or_else(|| self.host.key_times(id))
    }

    /// Sets a keyframe at `time` if the parameter is animated, and otherwise its one value.
    pub fn set<T: StoredValue>(self, id: &str, time: f64, value: &T) {
        if self.key_times(id).is_empty() { self.reset(id, value) } else { self.set_key(id, time, value) }
    }

    /// Sets a value and drops any animation.
    pub fn reset<T: StoredValue>(self, id: &str, value: &T) {
        match self.journal.filter(|_| self.is_recorded) {
            Some(journal) => journal.change(self.host, id, &value.held(), |held| *held = value.held()),
            None => drop(self.host.reset(id, value)),
        }
    }

    pub fn set_key<T: StoredValue>(self, id: &str, time: f64, value: &T) {
        match self.journal.filter(|_| self.is_recorded) {
            Some(journal) => journal.change(self.host, id, &value.held(), |held| held.set_key(time, &value.held())),
            None => self.host.set_key(id, time, value),
        }
    }

    /// Of a place.
    pub fn delete_key(self, id: &str, time: f64) {
        match self.journal.filter(|_| self.is_recorded) {
            Some(journal) => journal.change(self.host, id, &DVec2::ZERO.held(), |held| held.delete_key(time)),
            None => self.host.delete_key(id, time),
        }
    }

    pub fn show(self, id: &str, shown: bool) {
        self.host.show(id, shown);
    }

    pub fn enable(self, id: &str, enabled: bool) {
        self.host.enable(id, enabled);
    }

    pub fn step(self, label: &CStr) -> UndoStep<'a> {
        self.begin_step(label);
        UndoStep(self)
    }

    pub fn begin_step(self, label: &CStr) {
        self.journal.map_or_else(|| self.host.begin_edit(label), |journal| journal.begin_step(label));
    }

    pub fn end_step(self) {
        self.journal.map_or_else(|| self.host.end_edit(), |journal| journal.end_step(self.host));
        self.flush();
    }

    /// Hands the host what it does not have yet. Returns whether it has taken all.
    pub fn flush(self) -> bool {
        let Some(journal) = self.journal.filter(|journal| !journal.is_settled()) else { return true };
        if self.is_in_overlay {
            _ = journal.knock(self.host)
        } else {
            journal.settle(self.host)
        }
        journal.is_settled()
    }
}
