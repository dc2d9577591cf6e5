//! The benchmarks. Most work is timed as whole processes of this very program, as users run it.

pub(crate) mod account;
mod agreement;
mod chart;
mod job;
mod machine;
mod record;
pub(crate) mod report;
mod suites;

use std::path::{Path, PathBuf};
use std::time::Instant;

pub(crate) use self::job::BenchJob;
pub(crate) use self::machine::{Device, Machine};
pub(crate) use self::record::{Figure, Goal, ResultRow, Results, RunTimes};
pub(crate) use self::suites::Suite;
use crate::base::error::{Error, Result};
use crate::formats::filesystem::ScratchFolder;
use crate::render::engine::Backend;

/// What the user asked for.
#[derive(Clone, Debug)]
pub(crate) struct BenchOptions {
    /// The most runs of each measurement.
    pub repeats: u32,
    /// A factor on the sides of pictures.
    pub scale: f64,
    /// Flames to compare with flam3.
    pub flames: Vec<PathBuf>,
    /// What draws them, if not the CPU and each adapter in turn.
    pub backend: Option<Backend>,
}

/// A run of the benchmarks, and what it has found so far.
pub(crate) struct Bench<'a> {
    pub options: BenchOptions,
    pub machine: Machine,
    /// Where processes run, and leave their files.
    folder: ScratchFolder,
    suite: Suite,
    rows: Vec<ResultRow>,
    figures: Vec<Figure>,
    tell: &'a dyn Fn(&str),
}

/// A measurement is not repeated once its runs have taken this many seconds, and there are two.
const PATIENCE: f64 = 10.0;

impl<'a> Bench<'a> {
    /// `tell` hears of each measurement as it is made.
    pub fn run(suites: &[Suite], options: BenchOptions, tell: &'a dyn Fn(&str)) -> Result<Results> {
        let parent = std::env::temp_dir();
        let folder = ScratchFolder::within(&parent).map_err(|cause| Error::writing(&parent, cause))?;
        let machine = Machine::find();
        let mut bench = Self {
            options,
            machine,
            folder,
            suite: Suite::Methods,
            rows: Vec::new(),
            figures: Vec::new(),
            tell,
        };
        for &suite in suites {
            bench.suite = suite;
            suite.run(&mut bench)?;
        }
        Ok(Results::new(bench.machine, bench.options.scale, bench.rows, bench.figures))
    }

    /// A file in the folder where processes run.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        std::fs::write(self.path(name), contents).map_err(|cause| Error::writing(&self.path(name), cause))
    }

    /// A length in pixels, voxels or edges under `--scale`.
    pub fn scaled(&self, side: u32) -> u32 {
        ((f64::from(side) * self.options.scale).round() as u32).max(16)
    }

    /// `WxH` under `--scale`, and its pixels.
    pub fn size(&self, width: u32, height: u32) -> (String, f64) {
        let [width, height] = [width, height].map(|side| self.scaled(side));
        (format!("{width}x{height}"), f64::from(width) * f64::from(height))
    }

    /// Repeats something in this process, and returns its last result too.
    pub fn time<T>(&self, mut work: impl FnMut() -> Result<T>) -> Result<(RunTimes, T)> {
        let mut seconds: Vec<f64> = Vec::new();
        loop {
            let start = Instant::now();
            let value = work()?;
            seconds.push(start.elapsed().as_secs_f64());
            let has_waited = seconds.len() >= 2 && seconds.iter().sum::<f64>() > PATIENCE;
            if has_waited || seconds.len() >= self.options.repeats as usize {
                return Ok((RunTimes::of(seconds), value));
            }
        }
    }

    /// Keeps a measurement for the report.
    pub fn keep(&mut self, row: ResultRow) -> ResultRow {
        (self.tell)(&format!("{}, {}: {:.3} s", row.work, row.device, row.time.median));
        self.rows.push(ResultRow { suite: self.suite, ..row.clone() });
        row
    }

    /// Keeps a ratio or a rate for the report. `unit` follows the number.
    pub fn figure(
        &mut self,
        name: impl Into<String>,
        device: &Device,
        value: f64,
        unit: &'static str,
        target: Option<Goal>,
    ) {
        self.figures.push(Figure::new(self.suite, name.into(), device.label(), value, unit, target));
    }
}
