//! The text that tells the artist what the last render did.
//!
//! It names no frame, so it stays the same through playback: in Resolve any change of a parameter renders again.

use super::names::STATUS;
use super::parameters::Parameters;
use super::wiring::SecondPicture;
use crate::morph::Matte;
use crate::settings::Settings;

/// No render may set a parameter, so this has to stay true beside any frame.
pub const NOTHING_TO_TELL: &str = "After a render, point at the viewer or change a control to see what it did.";

const DECIDING_CONTROLS: [&str; 8] =
    ["flopTo", "warp", "preset", "meaning", "subject", "solveEvery", "holdFrom", "holdTo"];

/// All of a node that decides what a render says of its match.
#[derive(Clone, PartialEq)]
pub struct StatusBasis {
    controls: Settings,
    second: SecondPicture,
    mattes: Vec<Matte>,
    is_loaded: bool,
}

#[derive(Clone, Default)]
pub struct Status {
    /// The lines but for the device and a failure hold only while the node has this.
    basis: Option<StatusBasis>,
    pub device: Option<String>,
    /// Only if there is one picture.
    pub warp: Option<String>,
    pub meaning: Option<String>,
    pub subject: Option<String>,
    pub footage: Option<String>,
    /// It is kept through the frames that cannot tell.
    pub are_opposite: bool,
    pub warning: Option<String>,
    pub failure: Option<String>,
}

impl Status {
    /// Drops all that was said of the inputs.
    pub fn forget(&mut self) {
        *self = Self { device: self.device.take(), ..Self::default() };
    }

    /// For a render that has gone well.
    pub fn renew(&mut self, basis: &StatusBasis) {
        if self.basis.as_ref() != Some(basis) {
            self.forget();
        }
        (self.basis, self.failure) = (Some(basis.clone()), None);
    }

    fn text(&self, basis: StatusBasis) -> String {
        let of_match = [
            ("Warp", &self.warp),
            ("Subject", &self.subject),
            ("Meaning", &self.meaning),
            ("Footage", &self.footage),
            ("Warning", &self.warning),
        ];
        let is_current = self.basis == Some(basis) && self.failure.is_none();
        let lines = [("A render failed", &self.failure), ("Device", &self.device)];
        let lines = lines.into_iter().chain(of_match.into_iter().filter(|_| is_current));
        let lines: Vec<String> = lines.filter_map(|(name, line)| Some(format!("{name}: {}", line.as_ref()?))).collect();
        // Nuke's TCL would act on these, and a device's or a file's name may have them.
        let text =
            lines.join("\n").replace(['[', '{'], "(").replace([']', '}'], ")").replace('$', "").replace('\\', "/");
        if text.is_empty() { NOTHING_TO_TELL.to_owned() } else { text }
    }
}

impl Parameters<'_> {
    pub fn basis(self) -> StatusBasis {
        let wiring = self.wiring(0.0);
        StatusBasis {
            controls: self.chosen_settings(&DECIDING_CONTROLS, 0.0),
            mattes: wiring.mattes.iter().map(|(matte, _)| *matte).collect(),
            second: wiring.second,
            is_loaded: self.saved_match(0.0).is_loaded,
        }
    }

    pub fn shows(self, status: &Status) -> bool {
        self.params.get::<String>(STATUS.id, 0.0).is_none_or(|shown| shown == status.text(self.basis()))
    }

    pub fn show_status(self, status: &Status) {
        self.unrecorded().set_text(STATUS, status.text(self.basis()));
    }
}
