//! Does the same work for many items, on a few threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, anyhow};

/// More children than this only queue for the one GPU, and eat into each other's time limits.
const MOST_AT_ONCE: usize = 4;

/// The results in the order of the items. `work` is also given each item's index.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(usize, &T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let thread_count = thread::available_parallelism().map_or(1, usize::from).min(MOST_AT_ONCE);
    let mut results = Vec::new();
    thread::scope(|scope| {
        let threads: Vec<_> =
            (0..thread_count).map(|_| scope.spawn(|| take_items(items, &next, &work))).collect();
        for thread in threads {
            results.extend(thread.join().map_err(|_| anyhow!("a checking thread stopped"))??);
        }
        anyhow::Ok(())
    })?;
    results.sort_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// Works on the next free item until there is none.
fn take_items<T, R>(
    items: &[T],
    next: &AtomicUsize,
    work: impl Fn(usize, &T) -> Result<R>,
) -> Result<Vec<(usize, R)>> {
    let mut results = Vec::new();
    loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let Some(item) = items.get(index) else {
            return Ok(results);
        };
        results.push((index, work(index, item)?));
    }
}
