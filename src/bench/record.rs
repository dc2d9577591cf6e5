//! What the benchmarks find. The JSON report is these types, so their fields stay.

use serde::Serialize;

use super::{Device, Machine, Suite};

/// The version of the JSON report.
const FORMAT: u32 = 1;

/// Seconds, over repeated runs.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct RunTimes {
    pub median: f64,
    pub least: f64,
    pub most: f64,
    pub runs: usize,
}

impl RunTimes {
    /// From at least one run.
    pub fn of(mut seconds: Vec<f64>) -> Self {
        seconds.sort_by(f64::total_cmp);
        let runs = seconds.len();
        Self {
            median: (seconds[(runs - 1) / 2] + seconds[runs / 2]) / 2.0,
            least: seconds[0],
            most: seconds[runs - 1],
            runs,
        }
    }

    /// Half the range, as a share of the median.
    pub fn spread(&self) -> f64 {
        (self.most - self.least) / (2.0 * self.median)
    }
}

/// Seconds of one run. Encoding can overlap the kernel, so they need not add up.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Phases {
    pub start_up: f64,
    pub reading: f64,
    pub compiling: f64,
    /// By the device's timestamps if `has_timestamps`, and otherwise what the other phases leave.
    pub kernel: f64,
    pub has_timestamps: bool,
    pub readback: f64,
    pub encoding: f64,
}

/// How far a picture is from the first of those that are compared, in levels of 255.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Agreement {
    pub difference: f64,
    pub tolerance: f64,
}

/// One piece of work on one device.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ResultRow {
    pub suite: Suite,
    pub work: String,
    pub device: String,
    /// Empty for work in the benchmark's own process.
    pub command: String,
    pub time: RunTimes,
    pub phases: Option<Phases>,
    pub peak_bytes: Option<u64>,
    pub agreement: Option<Agreement>,
}

impl ResultRow {
    /// A bare time.
    pub fn new(work: impl Into<String>, device: &Device, time: RunTimes) -> Self {
        let (suite, work, device) = (Suite::Methods, work.into(), device.label());
        Self {
            suite,
            work,
            device,
            command: String::new(),
            time,
            phases: None,
            peak_bytes: None,
            agreement: None,
        }
    }

    /// The kernel's seconds where they are known, and otherwise the whole time.
    pub fn kernel(&self) -> f64 {
        self.phases.map_or(self.time.median, |phases| phases.kernel.max(1e-6))
    }

    /// Whether the picture is not the one that the others drew, so that its time means nothing.
    pub fn is_wrong(&self) -> bool {
        self.agreement.is_some_and(|agreement| agreement.difference > agreement.tolerance)
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// A ratio or a rate that follows from measurements of one run.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figure {
    pub suite: Suite,
    pub name: String,
    pub device: String,
    pub value: f64,
    pub unit: &'static str,
    pub target: Option<Goal>,
    pub is_met: Option<bool>,
}

impl Figure {
    pub(super) fn new(
        suite: Suite,
        name: String,
        device: String,
        value: f64,
        unit: &'static str,
        target: Option<Goal>,
    ) -> Self {
        let is_met = target.map(|target| match target {
            Goal::AtLeast(least) => value >= least,
            Goal::AtMost(most) => value <= most,
        });
        Self { suite, name, device, value, unit, target, is_met }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Results {
    format: u32,
    pub version: &'static str,
    pub machine: Machine,
    pub scale: f64,
    pub rows: Vec<ResultRow>,
    pub figures: Vec<Figure>,
}

impl Results {
    pub(super) fn new(machine: Machine, scale: f64, rows: Vec<ResultRow>, figures: Vec<Figure>) -> Self {
        Self { format: FORMAT, version: env!("CARGO_PKG_VERSION"), machine, scale, rows, figures }
    }
}
