//! The way to a node's parameters. The files beside this one add what reads and sets each kind.

use std::ffi::CStr;
use std::path::PathBuf;

use super::context::Context;
use super::names::Name;
use crate::error::{Error, Result};
use crate::ofx::binding::{Params, UndoStep};
use crate::ofx::host::Host;

/// Setting one can call back into the plug-in, so no lock is held meanwhile.
#[derive(Clone, Copy)]
pub struct Parameters<'a> {
    pub(super) params: Params<'a>,
    pub host: Host,
    pub context: Context,
    /// Whether the node has a clip for To, and nothing is connected to it.
    pub(super) lacks_to_clip: bool,
}

impl<'a> Parameters<'a> {
    pub fn undo_step(self, label: &CStr) -> UndoStep<'a> {
        self.params.edit(label)
    }

    /// Opens an undo step that lasts through several actions, as a drag does.
    pub fn begin_undo_step(self, label: &CStr) {
        self.params.begin_edit(label);
    }

    pub fn end_undo_step(self) {
        self.params.end_edit();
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
