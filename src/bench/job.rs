//! Timing whole processes.

use std::process::{Command, Stdio};

use image::RgbImage;

use super::account::{self, Account};
use super::record::{Agreement, Phases};
use super::{Bench, Device, ResultRow, agreement};
use crate::base::error::{Error, Result, invalid};
use crate::gpu::Tuning;
use crate::render::engine::F64_WARNING;

/// In levels of 255. Two seeds differ by 1 to 4, and a wrong picture by tens.
const TOLERANCE: f64 = 8.0;

/// A command to time.
#[derive(Clone, Debug)]
pub(crate) struct BenchJob {
    pub work: String,
    /// With no backend and no output.
    arguments: String,
    output: &'static str,
    /// The file that flam3 draws the same picture from.
    flame: Option<String>,
    tuning: Option<Tuning>,
}

impl BenchJob {
    /// `work` names it in the report. Its output is a PNG.
    pub fn new(work: impl Into<String>, arguments: impl Into<String>) -> Self {
        Self { work: work.into(), arguments: arguments.into(), output: "out.png", flame: None, tuning: None }
    }

    /// With another output. Meshes and volumes are compared by pictures of them.
    pub fn writing(self, output: &'static str) -> Self {
        Self { output, ..self }
    }

    /// With a tuning that is forced on every adapter.
    pub fn tuned(self, tuning: Tuning) -> Self {
        Self { tuning: Some(tuning), ..self }
    }

    /// With flam3 among those compared, where it is installed.
    pub fn beside_flam3(self, flame: &str) -> Self {
        Self { flame: Some(flame.to_owned()), ..self }
    }
}

impl Bench<'_> {
    /// Runs a command of this program that is not timed, such as one that makes an input.
    pub fn prepare(&self, arguments: &str) -> Result<()> {
        finish(&mut self.frond(arguments)?)
    }

    /// Times a job on one device, and keeps nothing.
    pub fn try_out(&self, job: &BenchJob, device: &Device) -> Result<ResultRow> {
        let mut accounts = Vec::new();
        let (time, ()) = self.time(|| {
            let start = std::time::Instant::now();
            self.once(job, device, 1)?;
            let seconds = start.elapsed().as_secs_f64();
            accounts.extend(
                (*device != Device::Flam3).then(|| self.account().map(|it| (seconds, it))).transpose()?,
            );
            Ok(())
        })?;
        accounts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let middle = accounts.get(accounts.len().saturating_sub(1) / 2);
        Ok(ResultRow {
            command: job
                .flame
                .clone()
                .filter(|_| *device == Device::Flam3)
                .unwrap_or(format!("frond {}", job.arguments)),
            phases: middle.map(|&(seconds, account)| phases(seconds, account)),
            peak_bytes: middle.and_then(|(_, account)| account.peak_bytes),
            ..ResultRow::new(&job.work, device, time)
        })
    }

    /// Times a job on one device.
    pub fn measure(&mut self, job: &BenchJob, device: &Device) -> Result<ResultRow> {
        let row = self.try_out(job, device)?;
        Ok(self.keep(row))
    }

    /// Times a job on each device, and last on flam3 if it can do the job. Every picture is held
    /// against the first.
    pub fn compare(&mut self, job: &BenchJob, devices: &[Device]) -> Result<Vec<ResultRow>> {
        let flam3 = (job.flame.is_some() && self.machine.has_flam3).then_some(Device::Flam3);
        let (mut first, mut rows): (Option<RgbImage>, _) = (None, Vec::new());
        for device in devices.iter().chain(&flam3) {
            let (row, picture) = (self.try_out(job, device)?, self.picture(job)?);
            let difference = agreement::difference(first.get_or_insert_with(|| picture.clone()), &picture);
            rows.push(
                self.keep(ResultRow {
                    agreement: Some(Agreement { difference, tolerance: TOLERANCE }),
                    ..row
                }),
            );
        }
        Ok(rows)
    }

    /// How far the pictures of two seeds differ.
    pub fn noise(&self, job: &BenchJob, device: &Device) -> Result<f64> {
        let draw = |seed: u32| self.once(job, device, seed).and_then(|()| self.picture(job));
        Ok(agreement::noise(&draw(1)?, &draw(2)?))
    }

    fn frond(&self, arguments: &str) -> Result<Command> {
        let program =
            std::env::current_exe().map_err(|cause| Error::reading("this program".as_ref(), cause))?;
        let mut command = Command::new(program);
        command.args(shlex::split(arguments).unwrap_or_default()).current_dir(self.path(""));
        Ok(command)
    }

    /// Seed 1 is the command's own.
    fn once(&self, job: &BenchJob, device: &Device, seed: u32) -> Result<()> {
        if let (Device::Flam3, Some(flame)) = (device, &job.flame) {
            let (threads, seed) = (self.machine.threads.to_string(), seed.to_string());
            let settings = [
                ("in", &flame[..]),
                ("out", job.output),
                ("nthreads", &threads),
                ("isaac_seed", &seed),
                ("verbose", "0"),
            ];
            return finish(Command::new("flam3-render").envs(settings).current_dir(self.path("")));
        }
        let mut command = self.frond(&job.arguments)?;
        device.select(command.args(["-q", "-o", job.output]).env(account::VARIABLE, "account.json"));
        command.envs(job.tuning.map(|tuning| (Tuning::VARIABLE, <&str>::from(tuning))));
        if seed != 1 {
            command.args(["--seed", &seed.to_string()]);
        }
        finish(&mut command)
    }

    fn account(&self) -> Result<Account> {
        let path = self.path("account.json");
        let bytes = std::fs::read(&path).map_err(|cause| Error::reading(&path, cause))?;
        serde_json::from_slice(&bytes).map_err(|cause| invalid!("{}: {cause}", path.display()))
    }

    /// A picture of what the job last wrote.
    fn picture(&self, job: &BenchJob) -> Result<RgbImage> {
        if job.output.ends_with(".png") {
            return agreement::open(&self.path(job.output));
        }
        self.prepare(&format!(
            "warp {} --split 0.5,0.5,0.5 --cut z --size 160 --backend cpu -o seen.png",
            job.output
        ))?;
        agreement::open(&self.path("seen.png"))
    }
}

fn phases(seconds: f64, account: Account) -> Phases {
    let Account { start_up, reading, compiling, readback, encoding, device, .. } = account;
    let kernel = device.unwrap_or((seconds - start_up - reading - compiling - readback - encoding).max(0.0));
    Phases { start_up, reading, compiling, kernel, has_timestamps: device.is_some(), readback, encoding }
}

fn finish(command: &mut Command) -> Result<()> {
    let output = command
        .stdin(Stdio::null())
        .output()
        .map_err(|cause| Error::reading(command.get_program().as_ref(), cause))?;
    // The time of a GPU's job that fell back to the CPU is not the GPU's.
    if output.status.success() && !String::from_utf8_lossy(&output.stderr).contains(F64_WARNING) {
        return Ok(());
    }
    let words: Vec<_> = [command.get_program()]
        .into_iter()
        .chain(command.get_args())
        .map(|word| word.to_string_lossy())
        .collect();
    Err(invalid!("`{}` failed: {}", words.join(" "), String::from_utf8_lossy(&output.stderr).trim()))
}
