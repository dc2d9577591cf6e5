//! Where a process's time goes. `frond bench` asks the processes that it starts for this account.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

/// The variable that names the file for the account.
pub(crate) const VARIABLE: &str = "FROND_TIMINGS";

static TARGET: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os(VARIABLE).map(PathBuf::from));

/// Nanoseconds for each [`Phase`].
static SPENT: [AtomicU64; 6] = [const { AtomicU64::new(0) }; 6];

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

/// Seconds for each phase, and the most memory that the process held.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Account {
    pub start_up: f64,
    pub reading: f64,
    pub compiling: f64,
    pub readback: f64,
    pub encoding: f64,
    /// `None` on the CPU, and on a device without timestamps.
    pub device: Option<f64>,
    /// Known on Linux.
    pub peak_bytes: Option<u64>,
}

/// Whether an account was asked for.
pub(crate) fn is_on() -> bool {
    TARGET.is_some()
}

pub(crate) fn add(phase: Phase, time: Duration) {
    SPENT[phase as usize].fetch_add(time.as_nanos() as u64, Relaxed);
}

/// Counts the time until it is dropped, less that of the spans within it.
pub(crate) struct Span {
    phase: Phase,
    start: Instant,
    outer: Duration,
}

#[must_use]
pub(crate) fn span(phase: Phase) -> Span {
    Span { phase, start: Instant::now(), outer: NESTED.take() }
}

impl Drop for Span {
    fn drop(&mut self) {
        let whole = self.start.elapsed();
        add(self.phase, whole.saturating_sub(NESTED.replace(self.outer + whole)));
    }
}

/// Writes the account, if one was asked for.
pub(crate) fn save() -> crate::Result<()> {
    let Some(path) = &*TARGET else { return Ok(()) };
    let [start_up, reading, compiling, readback, encoding, device] =
        SPENT.each_ref().map(|it| it.load(Relaxed) as f64 / 1e9);
    let device = (device > 0.0).then_some(device);
    let account =
        Account { start_up, reading, compiling, readback, encoding, device, peak_bytes: peak_bytes() };
    crate::formats::output::write_file(path, |out| Ok(serde_json::to_writer(out, &account)?))
}

fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}
