//! The way to a node's parameters. The files beside this one add what reads and sets each kind.

use std::ffi::CStr;
use std::path::PathBuf;

use super::context::Context;
use super::held::HeldValue;
use super::names::{EDIT_COUNT, FOLLOW_FOOTAGE, Name, UNDO_STATE};
use super::store::{Store, UndoStep};
use crate::error::{Error, Result};
use crate::ofx::host::Host;

/// Setting one can call back into the plug-in, so no lock is held meanwhile.
#[derive(Clone, Copy)]
pub struct Parameters<'a> {
    pub(super) params: Store<'a>,
    pub host: Host,
    pub context: Context,
    /// Whether the node has a clip for To, and nothing is connected to it.
    pub(super) lacks_to_clip: bool,
}

impl<'a> Parameters<'a> {
    pub fn undo_step(self, label: &CStr) -> UndoStep<'a> {
        self.params.step(label)
    }

    /// Opens an undo step that lasts through several actions, as a drag does.
    pub fn begin_undo_step(self, label: &CStr) {
        self.params.begin_step(label);
    }

    pub fn end_undo_step(self) {
        self.params.end_step();
    }

    /// Ends an action that may have changed something.
    pub fn flush(self) {
        self.params.flush();
    }

    /// For what the plug-in keeps outside the artist's undo.
    pub(super) fn unrecorded(self) -> Self {
        Self { params: Store { is_recorded: false, ..self.params }, ..self }
    }

    /// Whether the changes that the host reports now are the plug-in's own, whatever reason it gives.
    pub fn is_writing(self) -> bool {
        self.params.journal.is_some_and(|journal| journal.is_writing())
    }

    /// None unless the parameter is one through which the host speaks to the journal. Then it tells whether a step has
    /// been undone or redone.
    pub fn answer_journal(self, id: &str, time: f64) -> Option<bool> {
        let journal = self.params.journal.filter(|_| [UNDO_STATE.id, EDIT_COUNT.id].contains(&id))?;
        let has_stepped = id == UNDO_STATE.id && journal.obey(self.params.host, time);
        if has_stepped || journal.is_due(self.params.host) {
            self.flush();
        }
        Some(has_stepped)
    }

    /// The step for all that follows from a change of Follow Footage. In a journal, it takes in that change too.
    pub fn step_of_following(self, follows: bool) -> UndoStep<'a> {
        let step = self.undo_step(c"Follow footage");
        self.params.journal.into_iter().for_each(|journal| journal.adopt(FOLLOW_FOOTAGE, HeldValue::Switch(!follows)));
        step
    }

    pub(super) fn is_on(self, id: &str, time: f64) -> bool {
        self.params.get(id, time) == Some(true)
    }

    /// The index of a choice.
    pub(super) fn chosen(self, name: Name, time: f64) -> usize {
        self.params.get::<i32>(name.id, time).unwrap_or(0) as usize
    }

    /// None if it is blank.
    pub(super) fn path(self, name: Name, time: f64) -> Option<PathBuf> {
        self.params.get::<String>(name.id, time).filter(|text| !text.trim().is_empty()).map(PathBuf::from)
    }

    /// The file that a button works on.
    pub fn file(self, name: Name, time: f64) -> Result<PathBuf> {
        self.path(name, time).ok_or_else(|| Error::Invalid(format!("choose a {} first", name.label)))
    }

    /// Leaves a text alone that is so already, since any change makes a host render again.
    pub(super) fn set_text(self, name: Name, text: String) {
        if self.params.get::<String>(name.id, 0.0).is_some_and(|stored| stored != text) {
            self.params.reset(name.id, &text);
        }
    }
}
