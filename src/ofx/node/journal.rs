//! A node's own undo steps, and its changes that the host has yet to take. Only Natron needs them.
//!
//! A change is first made here, where the overlay and the buttons see it at once. All are handed to the host together,
//! in the change action, as soon as no render is under way. The host is told of each step at once, and asks for its
//! undo and redo through a hidden switch.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::DVec2;

use super::held::{HeldCurve, HeldValue};
use super::names::{EDIT_COUNT, UNDO_LABEL, UNDO_STATE};
use super::spare_curves::SpareCurves;
use super::undo_notices::{Notice, UndoNotices};
use crate::ofx::binding::Params;
use crate::panics::lock;

/// What each parameter would hold with the step taken back, or once it is undone, with it taken again.
type UndoEntry = BTreeMap<String, HeldValue>;

#[derive(Default)]
struct Book {
    pending: BTreeMap<String, HeldValue>,
    open: Option<(String, UndoEntry)>,
    done: Vec<UndoEntry>,
    undone: Vec<UndoEntry>,
    /// The labels of the steps that the host has not heard of.
    unannounced: Vec<String>,
    spares: SpareCurves,
    notices: UndoNotices,
    edit_count: i32,
}

impl Book {
    fn is_needed_again(&self, id: &str, held: &HeldValue) -> bool {
        let mut steps = self.open.iter().map(|(_, step)| step).chain(&self.done).chain(&self.undone);
        steps.any(|step| step.get(id) == Some(held))
    }
}

/// Setting a parameter calls back into the plug-in, so the book is never locked meanwhile.
#[derive(Default)]
pub struct Journal {
    book: Mutex<Book>,
    is_writing: AtomicBool,
    /// Natron turns its undo switch on as it lists a step, which shows that it has.
    has_listed: AtomicBool,
}

struct Writing<'a>(&'a AtomicBool);

impl Drop for Writing<'_> {
    fn drop(&mut self) {
        self.0.store(false, Ordering::SeqCst);
    }
}

impl Journal {
    /// Whether the changes that the host reports now are the journal's own.
    pub fn is_writing(&self) -> bool {
        self.is_writing.load(Ordering::SeqCst)
    }

    fn start_writing(&self) -> Option<Writing<'_>> {
        (!self.is_writing.swap(true, Ordering::SeqCst)).then(|| Writing(&self.is_writing))
    }

    /// None if the host has all that was done to this parameter.
    pub fn pending<T>(&self, id: &str, read: impl FnOnce(&HeldValue) -> T) -> Option<T> {
        lock(&self.book).pending.get(id).map(read)
    }

    fn current(&self, params: Params, id: &str, like: &HeldValue) -> Option<HeldValue> {
        self.pending(id, HeldValue::clone).or_else(|| like.read_like(params, id))
    }

    /// `like` is of the parameter's type.
    pub fn change(&self, params: Params, id: &str, like: &HeldValue, edit: impl FnOnce(&mut HeldValue)) {
        let pending = lock(&self.book).pending.remove(id);
        let Some(mut held) = pending.or_else(|| like.read_like(params, id)) else { return };
        let book = &mut *lock(&self.book);
        if let Some((_, step)) = &mut book.open {
            step.entry(id.to_owned()).or_insert_with(|| held.clone());
        }
        edit(&mut held);
        book.pending.insert(id.to_owned(), held);
    }

    /// Takes a change that the artist has made in the panel into the open step.
    pub fn adopt(&self, id: &str, before: HeldValue) {
        if let Some((_, step)) = &mut lock(&self.book).open {
            step.insert(id.to_owned(), before);
        }
    }

    /// A step that is open already takes in the new one's changes.
    pub fn begin_step(&self, label: &CStr) {
        lock(&self.book).open.get_or_insert_with(|| (label.to_string_lossy().into_owned(), UndoEntry::new()));
    }

    /// A step that has changed nothing is dropped.
    pub fn end_step(&self, params: Params) {
        let Some((label, mut step)) = lock(&self.book).open.take() else { return };
        step.retain(|id, before| self.current(params, id, before).as_ref() != Some(before));
        if !step.is_empty() {
            let book = &mut *lock(&self.book);
            book.done.push(step);
            book.unannounced.push(label);
        }
    }

    /// Answers a notice of the host's undo switch. Returns whether a step was undone or redone.
    pub fn obey(&self, params: Params, time: f64) -> bool {
        self.has_listed.store(true, Ordering::SeqCst);
        let Some((_writing, is_redo)) = self.start_writing().zip(params.get_latest(UNDO_STATE.id, time)) else {
            return false;
        };
        let notice = Notice { time, is_redo, is_held_back: params.get(UNDO_STATE.id, time) != Some(is_redo) };
        let mut notices = lock(&self.book).notices;
        let is_real = notices.is_real(notice, || !self.knock(params));
        let step = {
            let book = &mut *lock(&self.book);
            book.notices = notices;
            is_real.then(|| if is_redo { book.undone.pop() } else { book.done.pop() }).flatten()
        };
        let Some(step) = step else { return false };
        let reverse =
            step.iter().filter_map(|(id, held)| Some((id.clone(), self.current(params, id, held)?))).collect();
        let book = &mut *lock(&self.book);
        book.pending.extend(step);
        if is_redo { &mut book.done } else { &mut book.undone }.push(reverse);
        true
    }

    pub fn is_settled(&self) -> bool {
        let book = lock(&self.book);
        book.pending.is_empty() && book.unannounced.is_empty()
    }

    /// Has the host send the change action: now, or else once the render that this aborts has ended. Returns whether
    /// the host takes values now.
    pub fn knock(&self, params: Params) -> bool {
        let count = {
            let book = &mut *lock(&self.book);
            book.edit_count = book.edit_count % 1_000_000 + 1;
            book.edit_count
        };
        params.set(EDIT_COUNT.id, 0.0, &count);
        params.get(EDIT_COUNT.id, 0.0) == Some(count)
    }

    /// Whether there is a step to announce, or the last knock has got through.
    pub fn is_due(&self, params: Params) -> bool {
        let count = params.get(EDIT_COUNT.id, 0.0);
        let book = lock(&self.book);
        !book.unannounced.is_empty() || count == Some(book.edit_count)
    }

    fn write_place(&self, params: Params, id: &str, wanted: &HeldCurve<DVec2>) {
        let Some(present) = HeldCurve::<DVec2>::read(params, id).filter(|present| present != wanted) else { return };
        if present.keys.span().is_some() && lock(&self.book).is_needed_again(id, &HeldValue::Place(present.clone())) {
            let spare = lock(&self.book).spares.reserve(id, &present.keys);
            params.copy(id, &spare);
        }
        let holder = lock(&self.book).spares.holder(id, &wanted.keys);
        holder.into_iter().for_each(|spare| params.copy(&spare, id));
        wanted.write(params, id);
    }

    /// Hands the host all steps, and all changes unless it is rendering. Only for the change action.
    pub fn settle(&self, params: Params) {
        let Some(_writing) = self.start_writing().filter(|_| !self.is_settled()) else { return };
        if self.knock(params) {
            self.write_pending(params);
        }
        // A step cannot wait for a render to end: an undo meanwhile would take an older one, and its redo would be lost.
        let labels = std::mem::take(&mut lock(&self.book).unannounced);
        for label in labels {
            self.announce(params, &label);
            let book = &mut *lock(&self.book);
            (book.undone, book.notices) = (Vec::new(), UndoNotices::after_new_step());
        }
    }

    /// If a render has begun meanwhile, they are written again after it.
    fn write_pending(&self, params: Params) {
        let pending = lock(&self.book).pending.clone();
        for (id, held) in &pending {
            // Within an overlay's action, Natron makes an undo step of each change that would render. The knock renders.
            params.without_render(id, || match held {
                HeldValue::Place(place) => self.write_place(params, id, place),
                _ => held.write(params, id),
            });
        }
        if self.knock(params) {
            lock(&self.book).pending.clear();
        }
    }

    /// Natron lists a step when it reports the label as the plug-in's change. What makes it do so just once depends on
    /// whether it is rendering and whether an overlay's action is under way, so each way is tried in turn.
    fn announce(&self, params: Params, label: &str) {
        let last = params.get::<String>(UNDO_LABEL.id, 0.0).unwrap_or_default();
        let mut new = (0..3).map(|spaces| label.to_owned() + &" ".repeat(spaces)).filter(|own| *own != last);
        let is_listed = |text: Option<String>| {
            self.has_listed.store(false, Ordering::SeqCst);
            params.set(UNDO_LABEL.id, 0.0, &text.unwrap_or_default());
            self.has_listed.load(Ordering::SeqCst)
        };
        // During a render any text is reported, and one that differs is reported again at its end. Within an overlay's
        // action, a change outside an edit group counts as the artist's, and so then does that second report.
        if !is_listed(Some(last.clone())) && !is_listed(new.next()) {
            // Natron ends the group itself. To end it again would hang it, if a change has made it ask for preferences.
            params.begin_edit(c"Step");
            is_listed(new.next());
        }
    }
}
