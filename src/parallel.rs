//! Sharing work among threads that end with it, so that none outlives the plug-in.

use std::sync::{Mutex, OnceLock};
use std::thread;

use crate::error::Result;
use crate::panics::{self, lock};
use crate::progress::Progress;

/// Past this, starting a thread costs more than its share of a frame.
const MOST_THREADS: usize = 16;

pub fn thread_count() -> usize {
    static COUNT: OnceLock<usize> = OnceLock::new();
    *COUNT.get_or_init(|| thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS))
}

/// The calling thread takes part, and alone reports. So the work is done even if no other thread can be started.
pub fn try_for_each<T: Send>(tasks: Vec<T>, progress: Progress, work: impl Fn(T) + Sync) -> Result<()> {
    let count = tasks.len();
    let queue = Mutex::new(tasks.into_iter());
    let next = || lock(&queue).next();
    thread::scope(|scope| {
        let help = || panics::contain(|| std::iter::from_fn(next).for_each(&work));
        let helpers: Vec<_> = (1..thread_count().min(count))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, help).ok())
            .collect();
        let done = std::iter::from_fn(next).try_for_each(|task| {
            work(task);
            let left = lock(&queue).len();
            progress.report(1.0 - left as f32 / count as f32)
        });
        lock(&queue).by_ref().for_each(drop);
        if let Some(panic) = helpers.into_iter().find_map(|helper| helper.join().ok()?.err()) {
            std::panic::resume_unwind(Box::new(panic));
        }
        done
    })
}

pub fn for_each<T: Send>(tasks: Vec<T>, work: impl Fn(T) + Sync) {
    try_for_each(tasks, Progress::none(), work).expect("nothing asks to stop");
}

pub fn map<T: Send, R: Send>(tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
    for_each(tasks.into_iter().zip(&mut results).collect(), |(task, result)| *result = Some(work(task)));
    results.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Duration;

    use super::*;

    #[test]
    fn results_keep_their_order_and_a_panic_reaches_the_caller() {
        assert!(map((0..100).collect(), |number: u32| 2 * number).into_iter().eq((0..200).step_by(2)));
        for bad in [0, 1] {
            let work = |number: u32| {
                thread::sleep(Duration::from_millis(10));
                assert!(number != bad, "task failed");
            };
            assert!(panics::contain(|| for_each(vec![0, 1], work)).unwrap_err().contains("task failed"));
        }
    }

    #[test]
    fn stopping_leaves_the_other_tasks_undone() {
        let done = AtomicUsize::new(0);
        let work = |_| {
            thread::sleep(Duration::from_millis(1));
            done.fetch_add(1, Ordering::Relaxed);
        };
        assert!(try_for_each(vec![(); 20_000], Progress::new(&|_| false), work).is_err());
        assert!(done.into_inner() < 20_000);
    }
}
