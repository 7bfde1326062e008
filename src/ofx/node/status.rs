//! The text that tells the artist what the last render did.
//!
//! It names no frame, so it stays the same through playback: in Resolve any change of a parameter renders again.

use super::names::STATUS;
use super::parameters::Parameters;

#[derive(Clone, Default, PartialEq)]
pub struct Status {
    pub device: Option<String>,
    /// Only if there is one picture.
    pub warp: Option<String>,
    pub meaning: Option<String>,
    pub footage: Option<String>,
}

impl Status {
    pub fn text(&self) -> String {
        let lines =
            [("Device", &self.device), ("Warp", &self.warp), ("Meaning", &self.meaning), ("Footage", &self.footage)];
        let lines: Vec<String> =
            lines.iter().filter_map(|(name, line)| Some(format!("{name}: {}", line.as_ref()?))).collect();
        // Nuke's TCL would act on these, and a device's name may have them.
        let text = lines.join("\n").replace(['[', '{'], "(").replace([']', '}'], ")").replace(['$', '\\'], "");
        if text.is_empty() { "Nothing has been matched yet.".to_owned() } else { text }
    }
}

impl Parameters<'_> {
    pub fn shows(self, status: &Status) -> bool {
        self.params.get::<String>(STATUS.id, 0.0).is_none_or(|shown| shown == status.text())
    }

    pub fn show_status(self, status: &Status) {
        self.set_text(STATUS, status.text());
    }
}
