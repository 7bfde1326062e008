//! Going by what other frames hashed to before, and noticing when that no longer holds.

use std::cell::{Cell, RefCell};

use crate::error::{Error, Result};
use crate::ofx::host::Layout;
use crate::ofx::node::{Recollection, Seen, SeenFrames, Wiring};

/// By default it goes by nothing that was seen before.
#[derive(Default)]
pub struct Watch<'a> {
    seen: RefCell<SeenFrames>,
    /// The node's, in a render.
    recollection: Option<&'a Recollection>,
    /// The render's time, while what was seen by earlier renders has yet to be borne out.
    unproven: Cell<Option<f64>>,
    /// Set when a frame turns out other than it was taken to be. The work so far must then be done again.
    was_misled: Cell<bool>,
}

impl<'a> Watch<'a> {
    /// For a render that has its `own` pictures, and may go by what was `seen`.
    pub fn around(
        wiring: &Wiring,
        own: impl FnOnce() -> Result<Option<Seen>>,
        recollection: &'a Recollection,
        mut seen: SeenFrames,
    ) -> Result<Self> {
        let mut is_proven = false;
        if seen.nearest_to(wiring.time).is_some() {
            let own = own()?;
            is_proven = match seen.get(wiring) {
                Some(earlier) if earlier != own => {
                    seen = recollection.forget();
                    true
                }
                Some(_) => true,
                None => own.is_some_and(|own| seen.are_all(&own)),
            };
        }
        let unproven = Cell::new((!is_proven).then_some(wiring.time));
        Ok(Self { seen: RefCell::new(seen), recollection: Some(recollection), unproven, was_misled: Cell::new(false) })
    }

    /// Runs `work`, and again if a picture has changed under it.
    pub fn settled<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        let first = work();
        if self.was_misled.get() { work() } else { first }
    }

    fn forget(&self) {
        self.seen.replace(self.recollection.map(Recollection::forget).unwrap_or_default());
    }

    /// A frame that is new says nothing of the old ones, so the nearest of those is fetched to see that it still holds.
    pub fn prove(&self, fetch: impl FnOnce(f64) -> Result<(Wiring, Option<Seen>)>) -> Result<()> {
        let Some(witness) = self.unproven.take().and_then(|time| self.seen.borrow().nearest_to(time)) else {
            return Ok(());
        };
        let (wiring, now) = fetch(witness)?;
        if self.seen.borrow().get(&wiring) != Some(now) {
            self.forget();
        }
        Ok(())
    }

    /// Visits a frame as it was seen, and says whether it could be had. None if it must be fetched.
    pub fn recall(&self, wiring: &Wiring, visit: impl FnOnce(Seen) -> Result<()>) -> Option<Result<bool>> {
        let earlier = self.seen.borrow().get(wiring)?;
        match earlier.map(visit) {
            None => Some(Ok(false)),
            // A stage wants the pixels.
            Some(Err(Error::Invalid(_))) => None,
            Some(visited) => Some(visited.map(|()| true)),
        }
    }

    /// Stops the work if a frame that has been fetched is not `now` what it was taken to be.
    pub fn confirm(&self, wiring: &Wiring, now: impl FnOnce(Layout) -> Seen) -> Result<()> {
        // Pictures that differ at every fetch would never settle, so they are taken as they come the second time.
        let may_mislead = self.recollection.is_some() && !self.was_misled.get();
        let expected = self.seen.borrow().get(wiring).flatten().filter(|_| may_mislead);
        if expected.is_some_and(|expected| expected != now(expected.layout)) {
            self.was_misled.set(true);
            self.forget();
            return Err(Error::Aborted);
        }
        Ok(())
    }

    /// Returns whether the frame could be had.
    pub fn note(&self, wiring: &Wiring, seen: Option<Seen>) -> bool {
        let is_there = seen.is_some();
        self.seen.borrow().insert(wiring, seen);
        is_there
    }
}
