//! The options of jobs that may be large.

use std::time::Duration;

use super::options::parse_number;
use crate::base::memory::limit_memory;
use crate::render::tiled::ResourceLimits;

pub(super) const HEADING: &str = "Large jobs";

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct LimitArgs {
    /// The memory to work in, such as 500M or 16G; more spares the chaos game passes. An input that does not
    /// fit is refused [default: 2G, and inputs take what they need]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, help_heading = HEADING)]
    pub memory: Option<u64>,
    /// The most pixels along a side of a tile, from 8; the picture is the same [default: from --memory]
    #[arg(long, value_name = "PIXELS", help_heading = HEADING)]
    #[arg(value_parser = clap::value_parser!(u32).range(8..))]
    tile: Option<u32>,
    /// How often the work on a slow tile is saved in OUT.resume, from where the same command goes on
    /// [default: 60; the frames of a warped video are saved only if it is given]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = HEADING)]
    checkpoint: Option<Duration>,
    /// Save no work, which halves the disk space that a large job takes
    #[arg(long, conflicts_with_all = ["checkpoint", "restart"], help_heading = HEADING)]
    no_resume: bool,
    /// Throw away the saved work of an earlier run
    #[arg(long, help_heading = HEADING)]
    restart: bool,
}

impl LimitArgs {
    pub fn asks_to_resume(&self) -> bool {
        self.checkpoint.is_some()
    }

    pub fn limits(&self) -> ResourceLimits {
        let checkpoint = (!self.no_resume).then_some(self.checkpoint.unwrap_or(Duration::from_secs(60)));
        let memory = self.memory.unwrap_or(ResourceLimits::default().memory);
        ResourceLimits { memory, tile: self.tile, checkpoint, restart: self.restart }
    }

    /// Has inputs, and all that grows with them, count against a budget that was given.
    pub fn hold_process(&self) {
        self.memory.into_iter().for_each(limit_memory);
    }
}

/// A number and K, M, G or T, which are powers of 1024 with or without `B` or `iB`.
fn parse_bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_lowercase();
    let text = text.trim_end_matches(['i', 'b']);
    let power = "kmgt".chars().position(|unit| text.ends_with(unit)).map_or(0, |index| index + 1);
    let number = parse_number(&text[..text.len() - power.min(1)]).unwrap_or(0.0);
    match number * 1024f64.powi(power as i32) {
        bytes if bytes >= f64::from(1 << 16) => Ok(bytes.min(1e18) as u64),
        _ => Err("expected a number and a unit, such as 500M or 16G, and at least 64K".into()),
    }
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(parse_number(text)?).map_err(|_| "expected seconds, from 0 up".into())
}
