//! The budget of memory that structures which grow with an input are held against.

use std::sync::atomic::{AtomicU64, Ordering};

use super::error::{Error, Result};

static BUDGET: AtomicU64 = AtomicU64::new(u64::MAX);

/// Sets the budget of the process, which is at first unlimited.
pub(crate) fn set_budget(bytes: u64) {
    BUDGET.store(bytes, Ordering::Relaxed);
}

/// Fails if a step whose peak is `bytes` would pass the budget. It comes before the allocation.
pub(crate) fn check(bytes: u64, what: &str) -> Result<()> {
    if bytes > BUDGET.load(Ordering::Relaxed) {
        return Err(Error::Limit(format!("{what} needs {}M; raise ‘memory’", bytes.div_ceil(1 << 20))));
    }
    Ok(())
}
