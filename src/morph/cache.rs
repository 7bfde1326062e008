//! Results of stages, kept under a hash of all that they depend on.

use std::any::Any;
use std::collections::HashMap;
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, TryLockError};
use std::time::Duration;

use xxhash_rust::xxh3::Xxh3Default;

use crate::error::Result;
use crate::panics::lock;
use crate::progress::Progress;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u128);

impl Key {
    pub fn new(value: impl Hash) -> Self {
        let mut hasher = Xxh3Default::new();
        value.hash(&mut hasher);
        Self(hasher.digest128())
    }
}

/// What the smallest result counts for, so that small ones cannot pile up.
const LEAST_BYTES: usize = 1024;

type Cached = Arc<dyn Any + Send + Sync>;

struct CacheEntry {
    value: Cached,
    bytes: usize,
    last_use: u64,
    standing: Standing,
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Passing,
    /// It is small and slow to make, so it may outlive the frames that used it.
    Lasting,
    /// It has outlived them.
    Spared,
}

#[derive(Default)]
struct CacheState {
    entries: HashMap<Key, CacheEntry>,
    /// One lock for each result being made, so that a second thread waits for it and does not make it again.
    in_progress: HashMap<Key, Arc<Mutex<()>>>,
    clock: u64,
}

pub struct Cache {
    state: Mutex<CacheState>,
    /// The most bytes that it may hold, given those that it does.
    budget: Box<dyn Fn(usize) -> usize + Send + Sync>,
}

impl Cache {
    /// Past the `budget`, large and long-unused results go first. Those in use stay, whatever their size.
    pub fn new(budget: impl Fn(usize) -> usize + Send + Sync + 'static) -> Self {
        Self { state: Mutex::default(), budget: Box::new(budget) }
    }

    pub fn get<T: Any + Send + Sync>(&self, key: Key) -> Option<Arc<T>> {
        let state = &mut *lock(&self.state);
        state.clock += 1;
        let entry = state.entries.get_mut(&key)?;
        entry.last_use = state.clock;
        if entry.standing == Standing::Spared {
            entry.standing = Standing::Lasting;
        }
        Arc::clone(&entry.value).downcast().ok()
    }

    /// Waits while another thread makes this result, and can be stopped meanwhile.
    pub fn wait_for(&self, key: Key, progress: Progress) -> Result<()> {
        let turn = lock(&self.state).in_progress.get(&key).cloned();
        while turn.as_ref().is_some_and(|turn| matches!(turn.try_lock(), Err(TryLockError::WouldBlock))) {
            progress.report(0.0)?;
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(())
    }

    pub fn get_or_make<T: Any + Send + Sync>(
        &self,
        key: Key,
        bytes: impl FnOnce(&T) -> usize,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let turn = {
            let in_progress = &mut lock(&self.state).in_progress;
            in_progress.retain(|_, turn| Arc::strong_count(turn) > 1);
            Arc::clone(in_progress.entry(key).or_default())
        };
        let _my_turn = lock(&turn);
        if let Some(value) = self.get(key) {
            return Ok(value);
        }
        let value = Arc::new(make()?);
        let state = &mut *lock(&self.state);
        let (bytes, last_use) = (bytes(&value).max(LEAST_BYTES), state.clock);
        state.entries.insert(key, CacheEntry { value: value.clone(), bytes, last_use, standing: Standing::Passing });
        state.trim(&self.budget);
        Ok(value)
    }

    /// Rises with each use of a result.
    pub fn clock(&self) -> u64 {
        lock(&self.state).clock
    }

    pub fn make_lasting(&self, key: Key) {
        lock(&self.state).entries.get_mut(&key).into_iter().for_each(|entry| entry.standing = Standing::Lasting);
    }

    /// Forgets the results whose last use was at these clocks. Of all lasting ones that this has befallen, the
    /// `spared` latest stay.
    pub fn forget_last_used(&self, clocks: RangeInclusive<u64>, spared: usize) {
        let entries = &mut lock(&self.state).entries;
        entries.retain(|_, entry| {
            let is_over = clocks.contains(&entry.last_use);
            if is_over && entry.standing == Standing::Lasting {
                entry.standing = Standing::Spared;
            }
            !is_over || entry.standing == Standing::Spared
        });
        let uses = entries.values().filter(|entry| entry.standing == Standing::Spared).map(|entry| entry.last_use);
        let mut uses: Vec<u64> = uses.collect();
        uses.sort_unstable();
        if let Some(&too_old) = uses.iter().nth_back(spared) {
            entries.retain(|_, entry| entry.standing != Standing::Spared || entry.last_use > too_old);
        }
    }

    pub fn bytes(&self) -> usize {
        lock(&self.state).entries.values().map(|entry| entry.bytes).sum()
    }

    pub fn clear(&self) {
        lock(&self.state).entries.clear();
    }
}

impl CacheState {
    fn trim(&mut self, budget: impl Fn(usize) -> usize) {
        let mut total: usize = self.entries.values().map(|entry| entry.bytes).sum();
        let budget = budget(total);
        while total > budget {
            let idle = self.entries.iter().filter(|(_, entry)| Arc::strong_count(&entry.value) == 1);
            // Pictures are large and quick to upload again; fields are small and slow to solve.
            let Some((&key, _)) =
                idle.max_by_key(|(_, entry)| (self.clock - entry.last_use + 1) as u128 * entry.bytes as u128)
            else {
                return;
            };
            total -= self.entries.remove(&key).map_or(0, |entry| entry.bytes);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::error::Error;

    fn put(cache: &Cache, number: u32) -> Arc<u32> {
        cache.get_or_make(Key::new(number), |_| 10, || Ok(number)).unwrap()
    }

    fn holds(cache: &Cache, number: u32) -> bool {
        cache.get::<u32>(Key::new(number)).is_some()
    }

    #[test]
    fn the_result_unused_for_longest_goes_when_the_budget_is_passed() {
        let cache = Cache::new(|_| 2 * LEAST_BYTES + 1);
        for number in [1, 2, 1, 3] {
            put(&cache, number);
        }
        assert_eq!([1, 2, 3].map(|number| holds(&cache, number)), [true, false, true]);
    }

    #[test]
    fn results_in_use_stay_even_past_the_budget() {
        let cache = Cache::new(|_| 5);
        let _both = [put(&cache, 1), put(&cache, 2)];
        assert!(holds(&cache, 1) && holds(&cache, 2));
    }

    #[test]
    fn what_one_frame_used_goes_but_for_the_latest_lasting_results() {
        let cache = Cache::new(|_| 100 * LEAST_BYTES);
        put(&cache, 1);
        let start = cache.clock() + 1;
        (2..=5).for_each(|number| drop(put(&cache, number)));
        [2, 3].into_iter().for_each(|number: u32| cache.make_lasting(Key::new(number)));
        let end = cache.clock();
        put(&cache, 5);
        cache.forget_last_used(start..=end, 1);
        assert_eq!([1, 2, 3, 4, 5].map(|number| holds(&cache, number)), [true, false, true, false, true]);
    }

    #[test]
    fn a_failure_is_not_remembered() {
        let cache = Cache::new(|_| 100 * LEAST_BYTES);
        assert!(cache.get_or_make::<u32>(Key::new(1_u32), |_| 0, || Err(Error::Aborted)).is_err());
        assert_eq!(*put(&cache, 1), 1);
    }

    #[test]
    fn a_wait_for_a_result_in_progress_can_be_stopped() {
        let cache = Cache::new(|_| 100 * LEAST_BYTES);
        let wait = || cache.wait_for(Key::new(7), Progress::new(&|_| false));
        assert!(*cache.get_or_make(Key::new(7), |_| 1, || Ok(wait().is_err())).unwrap() && wait().is_ok());
    }

    #[test]
    fn threads_that_want_one_result_make_it_once() {
        let (cache, made) = (Cache::new(|_| 100 * LEAST_BYTES), AtomicUsize::new(0));
        let make = || {
            std::thread::sleep(Duration::from_millis(20));
            Ok(made.fetch_add(1, Ordering::SeqCst))
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| cache.get_or_make(Key::new(7), |_| 1, make).unwrap());
            }
        });
        assert_eq!(made.into_inner(), 1);
    }
}
