//! Where a process's time goes.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

static IS_ON: AtomicBool = AtomicBool::new(false);

/// Nanoseconds for each [`Phase`].
static SPENT: [AtomicU64; 6] = [const { AtomicU64::new(0) }; 6];

/// One for each [`Count`].
static COUNTED: [AtomicU64; 3] = [const { AtomicU64::new(0) }; 3];

thread_local! {
    /// The time of the spans that have ended within the present one.
    static NESTED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Phase {
    /// Finding and opening an adapter.
    StartUp,
    /// Reading the input, and the host's planning.
    Reading,
    Compiling,
    Readback,
    Encoding,
    /// Dispatches, by the device's own timestamps.
    Device,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Count {
    /// The most in one dispatch.
    Walkers,
    /// To a device's queue.
    Submissions,
    /// Times that a thread blocked until a device had done some work.
    Waits,
}

/// Whether an account was asked for.
pub(crate) fn is_on() -> bool {
    IS_ON.load(Relaxed)
}

/// Asks for an account, which makes devices that open later keep timestamps.
pub(crate) fn turn_on() {
    IS_ON.store(true, Relaxed);
}

/// The time so far in each [`Phase`], in their order.
pub(crate) fn seconds() -> [f64; 6] {
    SPENT.each_ref().map(|nanoseconds| nanoseconds.load(Relaxed) as f64 / 1e9)
}

pub(crate) fn add(phase: Phase, time: Duration) {
    SPENT[phase as usize].fetch_add(time.as_nanos() as u64, Relaxed);
}

/// Each [`Count`] so far, in their order.
pub(crate) fn counts() -> [u64; 3] {
    COUNTED.each_ref().map(|count| count.load(Relaxed))
}

/// Counts one more.
pub(crate) fn count(what: Count) {
    COUNTED[what as usize].fetch_add(1, Relaxed);
}

/// Notes the walkers of a dispatch.
pub(crate) fn note_walkers(walkers: u64) {
    COUNTED[Count::Walkers as usize].fetch_max(walkers, Relaxed);
}

/// Counts the time until it is dropped, less that of the spans within it.
pub(crate) struct TimingSpan {
    phase: Phase,
    start: Instant,
    outer: Duration,
}

#[must_use]
pub(crate) fn span(phase: Phase) -> TimingSpan {
    TimingSpan { phase, start: Instant::now(), outer: NESTED.take() }
}

impl Drop for TimingSpan {
    fn drop(&mut self) {
        let whole = self.start.elapsed();
        add(self.phase, whole.saturating_sub(NESTED.replace(self.outer + whole)));
    }
}
