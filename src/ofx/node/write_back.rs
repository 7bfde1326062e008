//! Reading the drawing from the node's parameters, and the one way to write it back.

use std::ffi::CStr;

use super::drawing::{Change, Drawing, Drawn};
use super::names::SHAPE_LIST;
use super::pairs::{self, End};
use super::parameters::Parameters;
use super::shape_list;
use super::tracked_marks::TrackedMarks;
use crate::error::Result;
use crate::ofx::host::CanonicalPoint;

impl Parameters<'_> {
    pub fn place(self, end: End, time: f64) -> CanonicalPoint {
        CanonicalPoint(self.params.get(&end.id(), time).unwrap_or_default())
    }

    /// Fails while the shape list has a fault, so that nothing overwrites it.
    pub(super) fn drawing(self, time: f64) -> Result<Drawing> {
        let text = self.params.get::<String>(SHAPE_LIST.id, time).unwrap_or_default();
        let shapes = shape_list::parse(&text, pairs::slots().filter(|slot| self.is_used(*slot)).collect())?;
        let places = shapes.iter().flat_map(Drawn::all_ends).map(|end| (end, self.place(end, time).0)).collect();
        Ok(Drawing { stored: Some(shapes.clone()), shapes, time, places, changes: Vec::new() })
    }

    fn write_places(self, changes: Vec<(End, Change)>, time: f64) {
        let mut tracked = Vec::new();
        for (end, change) in changes {
            let id = end.id();
            match change {
                Change::Move(place) => drop(self.params.set(&id, time, &place)),
                Change::Key(key) => {
                    self.params.set_key(&id, key.frame, &key.value);
                    tracked.extend(key.tracked.then_some((end, key.frame, key.value)));
                }
                Change::Replace(keys) => {
                    self.write_keys(&id, &keys);
                    let derived = self
                        .params
                        .key_times(&id)
                        .into_iter()
                        .filter(|frame| keys.is_tracked_at(*frame) != Some(false));
                    tracked.extend(derived.map(|frame| (end, frame, keys.at(frame))));
                }
            }
        }
        if !tracked.is_empty() {
            TrackedMarks::add(self, tracked);
        }
    }

    /// Writes the drawing as one undo step.
    pub fn commit(self, label: &CStr, drawing: &mut Drawing) {
        let _undo_step = self.undo_step(label);
        self.write_drawing(drawing);
    }

    /// The caller has opened an undo step. A host may render between any two changes, so a pair is in use only
    /// while its places and its line of the list are there.
    pub fn write_drawing(self, drawing: &mut Drawing) {
        self.write_places(std::mem::take(&mut drawing.changes), drawing.time);
        if drawing.stored.replace(drawing.shapes.clone()).as_ref() == Some(&drawing.shapes) {
            return;
        }
        let uses = drawing.uses();
        let (added, removed): (Vec<_>, Vec<_>) =
            pairs::slots().filter(|slot| self.is_used(*slot) != uses[slot.0]).partition(|slot| uses[slot.0]);
        removed.into_iter().for_each(|slot| self.set_used(slot, false));
        self.set_text(SHAPE_LIST, shape_list::text(&drawing.shapes));
        added.into_iter().for_each(|slot| self.set_used(slot, true));
    }
}
