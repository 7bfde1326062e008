//! The parameters for shapes and tracks that come from other programs.

use std::path::PathBuf;

use super::names::{CLOSED_SHAPES, WORK_FILES, WORK_TEXTS};
use super::parameters::Parameters;
use crate::error::Result;
use crate::guide::{Side, text};
use crate::settings::ShapeKind;

pub const CLOSED_KINDS: [(Option<ShapeKind>, &str); 6] = [
    (None, "Automatic"),
    (Some(ShapeKind::Curve), "Curves"),
    (Some(ShapeKind::Ignore), "Regions to ignore"),
    (Some(ShapeKind::Matte), "Layers"),
    (Some(ShapeKind::Rate), "Rate regions"),
    (Some(ShapeKind::Barrier), "Barriers"),
];

impl Parameters<'_> {
    fn pasted(self, side: Side, time: f64) -> Option<String> {
        self.params.get::<String>(WORK_TEXTS[side as usize].id, time).filter(|pasted| !pasted.trim().is_empty())
    }

    /// What the artist must know if pasted text is imported, in a host that may have changed it.
    pub fn pasting_caution(self, time: f64) -> Option<&'static str> {
        let is_at_risk =
            self.host.quirks.evaluates_strings && Side::BOTH.iter().any(|side| self.pasted(*side, time).is_some());
        is_at_risk.then_some(
            "Nuke evaluates pasted text, which can change it. If anything is amiss, save the nodes with File > Export \
             Nodes As Script, and import that file instead.",
        )
    }

    /// One picture's text, and what errors call it. What is pasted goes before the file.
    pub fn work(self, side: Side, time: f64) -> Result<Option<(String, PathBuf)>> {
        let name = WORK_TEXTS[side as usize];
        match self.pasted(side, time) {
            Some(pasted) => Ok(Some((pasted, name.label.into()))),
            None => self.path(WORK_FILES[side as usize], time).map(|path| Ok((text::read(&path)?, path))).transpose(),
        }
    }

    pub fn closed_kind(self, time: f64) -> Option<ShapeKind> {
        CLOSED_KINDS.get(self.chosen(CLOSED_SHAPES, time))?.0
    }

    /// Once it is imported, so that it does not swell the project.
    pub fn clear_pasted_work(self) {
        WORK_TEXTS.into_iter().for_each(|name| self.set_text(name, String::new()));
    }
}
