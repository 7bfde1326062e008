//! The point pairs. The first are the parameters `pointNFrom`, `pointNTo` and `pointNOn`.

use super::parameters::Parameters;
use crate::guide::{MOST_POINTS, Side};

/// Those with parameters of their own. VEGAS allows a thousand parameters, and each pair takes three.
const WITH_PARAMETERS: usize = 256;
pub const MOST: usize = MOST_POINTS;

/// A pair's number, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub usize);

/// One end of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct End {
    pub slot: Slot,
    pub side: Side,
}

pub fn with_parameters() -> impl Iterator<Item = Slot> {
    (1..=WITH_PARAMETERS).map(Slot)
}

impl Slot {
    pub(super) fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|number| (1..=MOST).contains(number)).map(Self)
    }

    pub(super) fn has_parameters(self) -> bool {
        self.0 <= WITH_PARAMETERS
    }

    pub fn switch_id(self) -> String {
        format!("point{}On", self.0)
    }

    /// The slot whose switch has this id.
    pub fn switched_by(id: &str) -> Option<Self> {
        id.strip_prefix("point")?.strip_suffix("On")?.parse().ok().map(Self)
    }

    pub fn end(self, side: Side) -> End {
        End { slot: self, side }
    }
}

impl End {
    pub fn is_named_by(id: &str) -> bool {
        id.strip_prefix("point").is_some_and(|rest| rest.starts_with(char::is_numeric))
    }

    pub fn id(self) -> String {
        format!("point{}{:?}", self.slot.0, self.side)
    }
}

impl Parameters<'_> {
    pub(super) fn is_used(self, slot: Slot) -> bool {
        self.is_on(&slot.switch_id(), 0.0)
    }

    pub(super) fn set_used(self, slot: Slot, is_used: bool) {
        self.params.reset(&slot.switch_id(), &is_used);
        self.show_if_used(slot);
    }

    pub fn show_if_used(self, slot: Slot) {
        let (ids, is_used) =
            ([slot.switch_id(), slot.end(Side::From).id(), slot.end(Side::To).id()], self.is_used(slot));
        ids.iter().for_each(|id| self.params.show(id, is_used));
    }
}
