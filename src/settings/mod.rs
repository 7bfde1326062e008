//! The one table of controls. The plug-in's parameters, the command's flags and the reference page all come from it.

mod control;
mod curve;
#[macro_use]
mod declare;
mod stage_controls;
mod style;
mod table;
#[cfg(test)]
mod tests;

pub use control::{FirstStage, Group, Kind, Table, Value, flag};
pub use curve::RateCurve;
pub use stage_controls::StageControls;
pub use style::*;
pub use table::*;

use crate::error::Result;

/// One of the settings, unless another table is named.
pub type Control<T = Settings> = control::Control<T>;

/// The controls that act on the warp of one picture.
pub const OF_ONE_PICTURE: [&str; 20] = [
    "subject",
    "feather",
    "alpha",
    "extrapolation",
    "view",
    "pin",
    "warp",
    "reach",
    "followFootage",
    "holdFrom",
    "timing",
    "shapeRate",
    "shapeCurve",
    "mix",
    "invertMask",
    "shutter",
    "blurSamples",
    "filter",
    "prefilter",
    "inputEncoding",
];

impl Settings {
    /// Sets a control from text, as on the command line: `set("paths", "linear")`, `set("alpha", "0.25")`.
    /// The ids are those of the control reference.
    pub fn set(&mut self, id: &str, text: &str) -> Result<()> {
        self.set_text(id, text)
    }

    /// The frame at which the first or the second picture is held, if it is.
    pub(crate) fn held_at(&self, second: bool) -> Option<f64> {
        if second { self.hold_to } else { self.hold_from }.map(f64::round)
    }

    pub(crate) fn is_cut(&self) -> bool {
        self.preset == Preset::Cut && self.warp == Warp::Halfway
    }

    /// The defaults of release 0.1. What it stored leaves them out, and must go on rendering as it did.
    pub(crate) fn of_first_release() -> Self {
        Self {
            meaning: Meaning::Off,
            solve_every: 8.0,
            occlusion: false,
            keep_bars: false,
            keep_moving: false,
            ..Self::default()
        }
    }

    /// Where the command, new nodes and new setups start. Programs start from the defaults of release 0.2.
    pub(crate) fn newest() -> Self {
        Self { subject: Subject::Auto, hide_edges: true, layered_maps: true, straight_lines: true, ..Self::default() }
    }

    /// For finished work on filmed plates: a node in a host, or the command that mends cuts.
    pub(crate) fn for_editors(self) -> Self {
        Self { keep_grain: KeepGrain::Cuts, ..self }
    }

    /// Whether a subject is cut out whatever the pictures are.
    pub(crate) fn insists_on_subject(&self) -> bool {
        !self.is_one_picture() && (self.subject == Subject::On || self.view == View::Subject)
    }

    /// Whether one picture's subject is warped alone, or its matte is shown.
    pub(crate) fn warps_subject_alone(&self) -> bool {
        self.is_one_picture() && (self.subject == Subject::On || self.view == View::Subject)
    }

    pub(crate) fn flops_to(&self) -> bool {
        self.flop_to && !self.is_one_picture()
    }

    /// Whether the pictures decide if a subject is cut out.
    pub(crate) fn may_choose_subject(&self) -> bool {
        self.subject == Subject::Auto && self.preset == Preset::Default && self.warp == Warp::Halfway
    }

    /// Whether the frame may have a solid subject.
    pub(crate) fn looks_for_subject(&self) -> bool {
        !self.view.is_split() && (self.insists_on_subject() || self.may_choose_subject() || self.warps_subject_alone())
    }

    /// Whether a shape of this kind goes along with the footage. A click means the thing that it is on.
    pub(crate) fn follows(&self, kind: ShapeKind) -> bool {
        self.follow_footage || (kind.is_click() && (self.subject != Subject::Off || self.view == View::Subject))
    }

    /// Whether a thing that has only moved across a plain card is taken as that, with no match.
    pub(crate) fn may_slide(&self) -> bool {
        self.subject != Subject::Off
            && self.preset != Preset::Paper
            && self.warp == Warp::Halfway
            && self.pin == Pin::Free
    }

    /// Whether the frame at this end has that picture's own set.
    pub(crate) fn keeps_set_of(&self, second: bool) -> bool {
        let own = if second { Set::To } else { Set::From };
        [Set::Dissolve, Set::Matched, own].contains(&self.set)
            || !(self.insists_on_subject() || self.may_choose_subject())
    }

    /// Whether what a subject hides of the pictures may come into view.
    pub(crate) fn shows_own_sets(&self) -> bool {
        let is_replaced = [Set::Plate, Set::Transparent].contains(&self.set) && !self.is_one_picture();
        !is_replaced && !self.view.is_data() && self.view != View::Subject
    }

    pub(crate) fn keeps_grain(&self) -> bool {
        self.keep_grain == KeepGrain::On || (self.keep_grain == KeepGrain::Cuts && self.is_cut())
    }

    pub(crate) fn keeps_moving(&self) -> bool {
        self.keep_moving && self.is_cut()
    }

    /// For an α that runs evenly between two shots, so that no speed jumps at either end.
    pub(crate) fn eased_for_cut(self) -> Self {
        Self {
            timing: if self.keeps_moving() && self.timing == Timing::Auto { Timing::Ease } else { self.timing },
            ..self
        }
    }

    /// The other presets and warps are published methods, or match one scene to itself.
    pub(crate) fn wants_meaning(&self) -> bool {
        self.meaning != Meaning::Off && self.preset == Preset::Default && self.warp == Warp::Halfway
    }

    /// With `auto` as `on`, for work that must come out alike on every machine.
    pub(crate) fn requiring_model(self) -> Self {
        Self { meaning: if self.meaning == Meaning::Auto { Meaning::On } else { self.meaning }, ..self }
    }

    /// In a cut, curved paths would spread the shear along a moving outline into still parts.
    pub(crate) fn paths_in_use(&self) -> Paths {
        if self.is_cut() { Paths::Linear } else { self.paths }
    }

    /// A cut's frames stand beside untouched ones of the same scene, where any softness shows.
    pub(crate) fn filter_in_use(&self) -> Filter {
        match self.filter {
            Filter::Auto if self.is_cut() => Filter::Lanczos,
            Filter::Auto => Filter::Bicubic,
            chosen => chosen,
        }
    }

    /// Whether the first picture may show through the result.
    pub(crate) fn is_masked(&self, has_mask: bool) -> bool {
        self.view.is_result() && (has_mask || self.mix < 1.0)
    }

    /// Whether the first picture is deformed by its guides, and the second takes no part.
    pub(crate) fn is_one_picture(&self) -> bool {
        self.warp == Warp::Local
    }

    pub(crate) fn needs_match(&self) -> bool {
        !self.view.is_split() && !self.is_one_picture()
    }

    /// A control's value, as text that [`Self::set`] accepts.
    pub fn get(&self, id: &str) -> Result<String> {
        let control = Self::control(id)?;
        Ok(control.text(&control.get(self)))
    }
}
