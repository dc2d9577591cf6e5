//! The account of a process's time and memory, which `frond bench` asks the processes that it starts for.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::base::error::Result;
use crate::base::timing;

/// The variable that names the file for the account.
pub(super) const VARIABLE: &str = "FROND_TIMINGS";

/// Seconds for each phase, how a device was driven, and the most memory that the process held.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Account {
    pub start_up: f64,
    pub reading: f64,
    pub compiling: f64,
    pub readback: f64,
    pub encoding: f64,
    /// `None` on the CPU, and on a device without timestamps.
    pub device: Option<f64>,
    /// The most walkers of the chaos game in one dispatch.
    #[serde(default)]
    pub walkers: u64,
    #[serde(default)]
    pub submissions: u64,
    /// Times that the host blocked until the device had done some work.
    #[serde(default)]
    pub waits: u64,
    /// Known on Linux.
    pub peak_bytes: Option<u64>,
}

/// Runs `work`, and then writes the account if one was asked for.
pub(crate) fn accounted(work: impl FnOnce() -> Result<()>) -> Result<()> {
    let Some(path) = std::env::var_os(VARIABLE).map(PathBuf::from) else { return work() };
    timing::turn_on();
    work()?;
    let [start_up, reading, compiling, readback, encoding, device] = timing::seconds();
    let device = (device > 0.0).then_some(device);
    let [walkers, submissions, waits] = timing::counts();
    let account = Account {
        start_up,
        reading,
        compiling,
        readback,
        encoding,
        device,
        walkers,
        submissions,
        waits,
        peak_bytes: peak_bytes(),
    };
    crate::formats::output::write_file(&path, |out| Ok(serde_json::to_writer(out, &account)?))
}

fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}
