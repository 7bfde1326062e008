//! Time spent in each shader, from timestamp queries, and counts of what passes to and from the device.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::panics::lock;

/// The total for one shader.
#[derive(Clone, Copy, Default)]
pub struct PassTime {
    pub runs: u32,
    pub milliseconds: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Traffic {
    pub submissions: u64,
    pub waits: u64,
    pub bytes_uploaded: u64,
    pub bytes_read_back: u64,
    pub large_allocations: u64,
}

pub(super) struct Profiler {
    pub traffic: Mutex<Traffic>,
    /// Zero where the queue has no timestamps.
    valid_bits: u32,
    nanoseconds_per_tick: f32,
    totals: Mutex<Option<BTreeMap<&'static str, PassTime>>>,
}

impl Profiler {
    pub fn new(valid_bits: u32, nanoseconds_per_tick: f32) -> Self {
        Self { valid_bits, nanoseconds_per_tick, totals: Mutex::new(None), traffic: Mutex::default() }
    }

    pub fn is_on(&self) -> bool {
        self.valid_bits > 0 && lock(&self.totals).is_some()
    }

    pub fn during<T>(&self, work: impl FnOnce() -> T) -> (T, BTreeMap<&'static str, PassTime>) {
        *lock(&self.totals) = Some(BTreeMap::new());
        let result = work();
        (result, lock(&self.totals).take().unwrap_or_default())
    }

    /// `ticks` has one stamp before the first command and one after each.
    pub fn add(&self, names: impl Iterator<Item = &'static str>, ticks: &[u64]) {
        let Some(totals) = &mut *lock(&self.totals) else { return };
        for (name, pair) in names.zip(ticks.windows(2)) {
            let elapsed = pair[1].wrapping_sub(pair[0]) & (u64::MAX >> (64 - self.valid_bits));
            let total = totals.entry(name).or_default();
            total.runs += 1;
            total.milliseconds += elapsed as f64 * f64::from(self.nanoseconds_per_tick) / 1e6;
        }
    }
}
