//! What runs any pass: the device, its buffers, compiled kernels, and the submissions in flight.

pub(super) mod batches;
mod buffer;
#[cfg(test)]
pub(crate) mod check;
pub(super) mod device;
mod dump;
#[cfg(test)]
mod faults;
pub(super) mod kernel;
mod pacer;
mod pipeline_cache;
mod readback;
pub(super) mod receipt;
mod render_pass;
mod signing;
pub(super) mod stream;
pub(super) mod tuning;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// No lock here guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
