//! The one table of controls. The plug-in's parameters, the command's flags and the reference page all come from it.

mod control;
#[macro_use]
mod declare;
mod table;
#[cfg(test)]
mod tests;

use std::hash::Hasher;

pub use control::{Control, Group, Kind, Stage, Value};
pub use table::*;

use crate::error::{Error, Result};

impl Settings {
    /// Sets a control from text, as on the command line: `set("paths", "linear")`, `set("alpha", "0.25")`.
    /// The ids are those of the control reference.
    pub fn set(&mut self, id: &str, text: &str) -> Result<()> {
        let control = Control::find(id)?;
        let value = control.parse(text).map_err(|cause| Error::Invalid(format!("{id}: {cause}")))?;
        control.set(self, value);
        Ok(())
    }

    /// A control's value, as text that [`Self::set`] accepts.
    pub fn get(&self, id: &str) -> Result<String> {
        let control = Control::find(id)?;
        Ok(control.text(&control.get(self)))
    }

    /// Feeds the controls of one stage to the hash under which its result is cached.
    pub(crate) fn hash_stage(&self, stage: Stage, hasher: &mut impl Hasher) {
        for control in CONTROLS.iter().filter(|control| control.stage == stage) {
            hasher.write(control.text(&control.get(self)).as_bytes());
            hasher.write_u8(0);
        }
    }
}
