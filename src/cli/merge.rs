//! `frond merge`.

use std::path::PathBuf;
use std::time::Instant;

use super::Console;
use super::limits::LimitArgs;
use super::motion::{self, VideoArgs};
use super::options::{BackendArgs, OverwriteArgs};
use crate::base::error::Result;
use crate::formats::filesystem::check_not_input;
use crate::render::engine::Backend;
use crate::render::tiled::Shards;
use crate::render::{Destination, Renderer};

const EXAMPLES: &str = "\
Examples:
  frond render fern --shard 1/2 -o 1.shard
  frond render fern --shard 2/2 -o 2.shard
  frond merge 1.shard 2.shard -o fern.png
  frond merge 1.shard 2.shard -o fern.hist";

/// Join the shards of a job into what one run would have made
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Every shard of the job, in any order
    #[arg(required = true, value_name = "PART")]
    pub parts: Vec<PathBuf>,
    /// Any file that the job could have written itself
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Where the tone is mapped [default: on the shards' own backend]
    #[arg(long, value_enum)]
    backend: Option<Backend>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// A file whose sound a video gets
    #[arg(long, value_name = "FILE", help_heading = motion::HEADING)]
    sound: Option<PathBuf>,
    #[command(flatten)]
    video: VideoArgs,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (started, output) = (Instant::now(), &args.output);
    args.overwrite.protect(args.parts.iter().chain(&args.sound));
    args.limits.hold_process();
    check_not_input(output)?;
    let shards = Shards::open(&args.parts, console)?;
    let open = |backend| BackendArgs { backend }.open(console);
    let renderer = match (shards.backend(), args.backend) {
        (None, _) => Renderer::new(Backend::Cpu)?,
        (Some(_), Some(asked)) => open(asked)?,
        (Some(theirs), None) => open(theirs).or_else(|_| open(Backend::Cpu))?,
    };
    let destination = Destination { sound: args.sound.clone(), ..args.video.destination(output, None) };
    let summary = renderer.with_limits(args.limits.limits()).merge(shards, &destination, console)?;
    console.wrote(output.display(), summary, started);
    Ok(())
}
