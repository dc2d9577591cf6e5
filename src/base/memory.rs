//! The budget that the process's heap is held against.
//!
//! Tiles and slabs are cut to fit a job's limits. What cannot be cut, such as a photograph or a mesh, is
//! refused here. Every large allocation asks first, and what grows little by little is caught when the job
//! next reports its progress.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::error::{Error, Result};

/// The program's own part of the heap, which the budget leaves out: kernels, tables, buffers of files.
const ALLOWANCE: u64 = 32 << 20;

static BUDGET: AtomicU64 = AtomicU64::new(u64::MAX);
static GAUGE: OnceLock<fn() -> usize> = OnceLock::new();

/// From now on, a job fails with [`Error::Limit`] where its inputs, and all that grows with them, would take
/// more than `bytes`. Without [`measure_heap`], each is held against the whole budget by itself.
pub fn limit_memory(bytes: u64) {
    BUDGET.store(bytes, Ordering::Relaxed);
}

/// Gives [`limit_memory`] a way to learn how many bytes are allocated, as a counting allocator knows.
/// Only the first call has an effect.
pub fn measure_heap(allocated: fn() -> usize) {
    GAUGE.get_or_init(|| allocated);
}

/// Fails if `bytes` more, for `what`, would pass the budget. It comes before the allocation.
pub(crate) fn check(bytes: u64, what: &str) -> Result<()> {
    match BUDGET.load(Ordering::Relaxed) {
        u64::MAX => Ok(()),
        budget => fit(GAUGE.get().map_or(0, |allocated| allocated() as u64), bytes, budget, what),
    }
}

/// The same for a GPU's buffer, which has the budget to itself.
pub(crate) fn check_on_device(bytes: u64) -> Result<()> {
    fit(0, bytes, BUDGET.load(Ordering::Relaxed), "a buffer of the GPU")
}

fn fit(held: u64, bytes: u64, budget: u64, what: &str) -> Result<()> {
    let needed = held.saturating_add(bytes);
    if needed.saturating_sub(ALLOWANCE) > budget {
        return Err(Error::Limit(format!(
            "the job needs ‘memory = {}’ or more for {what}",
            show_bytes(needed)
        )));
    }
    Ok(())
}

/// Bytes with a unit, such as 500M or 16G, rounded up.
pub(crate) fn show_bytes(bytes: u64) -> String {
    match bytes.div_ceil(1 << 20) {
        megabytes if megabytes >= 10 << 10 || megabytes.is_multiple_of(1 << 10) => {
            format!("{}G", megabytes.div_ceil(1 << 10))
        }
        megabytes => format!("{megabytes}M"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_held_counts_with_what_is_asked_for() {
        let verdict = |held: u64, more: u64| fit(held << 20, more << 20, 100 << 20, "the mesh");
        assert!(verdict(0, 132).is_ok() && verdict(70, 62).is_ok());
        assert_eq!(
            verdict(70, 63).unwrap_err().to_string(),
            "the job needs ‘memory = 133M’ or more for the mesh"
        );
        assert!(fit(1, u64::MAX, 100, "the mesh").is_err());
    }
}
