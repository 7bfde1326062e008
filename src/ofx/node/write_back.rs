//! Reading the drawing from the node's parameters, and the one way to write it back.

use std::ffi::CStr;
use std::sync::Arc;

use super::drawing::{Change, Drawing, DrawnShape};
use super::more_pairs::MorePairs;
use super::names::{MORE_PAIRS, SHAPE_LIST};
use super::pairs::{self, End};
use super::parameters::Parameters;
use super::shape_list;
use super::tracked_marks::TrackedMarks;
use crate::error::Result;
use crate::ofx::host::CanonicalPoint;
use crate::setup::{Keyframe, Keys};

fn change_more(more: &mut MorePairs, end: End, change: Change, time: f64) {
    match (more.keys_mut(end), change) {
        (keys, Change::Replace(new)) => *keys = new,
        (Keys::Still(own), Change::Move(place)) => *own = place,
        (keys, Change::Move(value)) => keys.insert(Keyframe { frame: time, value, tracked: false }),
        (keys, Change::Key(key)) => keys.insert(key),
        (keys, Change::Unkey) => keys.remove(time),
    }
}

impl Parameters<'_> {
    /// Of one of the drawing's ends, at any frame.
    pub fn place(self, drawing: &Drawing, end: End, time: f64) -> CanonicalPoint {
        let place = drawing.more.keys(end).map(|keys| keys.at(time));
        CanonicalPoint(place.or_else(|| self.params.get(&end.id(), time)).unwrap_or_default())
    }

    /// Fails while the shape list has a fault, so that nothing overwrites it.
    pub(super) fn drawing(self, time: f64) -> Result<Drawing> {
        let [list, more] =
            [SHAPE_LIST, MORE_PAIRS].map(|name| self.params.get::<String>(name.id, time).unwrap_or_default());
        let more = MorePairs::parse(more)?;
        let used = pairs::with_parameters().filter(|slot| self.is_used(*slot)).chain(more.slots());
        let bare = Drawing { more: Arc::clone(&more), ..Drawing::default() };
        let shapes = shape_list::parse(&list, used.collect(), &|end| self.place(&bare, end, time).0)?;
        let mut drawing = Drawing { stored: Some(shapes.clone()), shapes, time, more, ..Drawing::default() };
        let ends = drawing.shapes.iter().flat_map(DrawnShape::all_ends);
        drawing.places = ends.map(|end| (end, self.place(&drawing, end, time).0)).collect();
        Ok(drawing)
    }

    fn write_places(self, drawing: &mut Drawing) {
        let (mut tracked, time) = (Vec::new(), drawing.time);
        for (end, change) in std::mem::take(&mut drawing.changes) {
            let id = end.id();
            match change {
                _ if !end.slot.has_parameters() => change_more(Arc::make_mut(&mut drawing.more), end, change, time),
                Change::Move(place) => self.params.set(&id, time, &place),
                Change::Key(key) => {
                    self.params.set_key(&id, key.frame, &key.value);
                    tracked.extend(key.tracked.then_some((end, key.frame, key.value)));
                }
                Change::Unkey => match self.params.key_times(&id) {
                    times if times == [time] => self.params.reset(&id, &drawing.place(end).0),
                    times if times.contains(&time) => self.params.delete_key(&id, time),
                    _ => {}
                },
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
        let (mut before, uses) = (MorePairs::clone(&drawing.more), drawing.uses());
        self.write_places(drawing);
        let has_guide = |shapes: &Vec<DrawnShape>| shapes.iter().any(|drawn| drawn.style.is_guide());
        if has_guide(&drawing.shapes) && drawing.stored.as_ref().is_some_and(|stored| !has_guide(stored)) {
            self.start_at_full_amount(drawing.time);
        }
        Arc::make_mut(&mut drawing.more).retain(|slot| uses[slot.0]);
        if drawing.stored.replace(drawing.shapes.clone()).as_ref() == Some(&drawing.shapes) {
            return self.set_text(MORE_PAIRS, drawing.more.text());
        }
        let (added, removed): (Vec<_>, Vec<_>) =
            pairs::with_parameters().filter(|slot| self.is_used(*slot) != uses[slot.0]).partition(|slot| uses[slot.0]);
        removed.into_iter().for_each(|slot| self.set_used(slot, false));
        before.retain(|slot| uses[slot.0]);
        self.set_text(MORE_PAIRS, before.text());
        self.set_text(SHAPE_LIST, shape_list::text(&drawing.shapes, &|end| self.place(drawing, end, drawing.time).0));
        self.set_text(MORE_PAIRS, drawing.more.text());
        added.into_iter().for_each(|slot| self.set_used(slot, true));
    }
}
