//! `frond merge`.

use std::path::PathBuf;
use std::time::Instant;

use super::Console;
use super::limits::LimitArgs;
use super::motion::{self, VideoArgs};
use super::options::{BackendArgs, OverwriteArgs};
use crate::base::error::Result;
use crate::base::progress::{Observer, Progress};
use crate::base::words::counted;
use crate::formats::output::StagedPath;
use crate::formats::part::{Content, PartHeader};
use crate::formats::picture::ImageFormat;
use crate::formats::video;
use crate::render::engine::{Backend, Engine};
use crate::render::tiled::{JobContext, OutputKind, Shards};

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
    parts: Vec<PathBuf>,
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

/// The backend that drew a histogram, if this machine has it: backends round the tone differently.
fn engine_like(header: &PartHeader, asked: Option<Backend>, console: &Console) -> Result<Engine> {
    let open = |backend| BackendArgs { backend }.open(console).map(|renderer| renderer.engine);
    let engine = match (asked, &header.device) {
        (Some(backend), _) => open(backend)?,
        (None, Some(_)) => open(Backend::Gpu).or_else(|_| open(Backend::Cpu))?,
        (None, None) => open(Backend::Cpu)?,
    };
    if engine.device() != header.device {
        let device = header.device.as_deref().unwrap_or("the CPU");
        console
            .warning(&format!("the shards were drawn on {device}, so a pixel may be a level off one run's"));
    }
    Ok(engine)
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (started, progress, output) = (Instant::now(), Progress::new(console), &args.output);
    args.parts.iter().chain(&args.sound).try_for_each(|part| args.overwrite.check(part, output))?;
    let shards = Shards::open(&args.parts, progress)?;
    match &shards.header().content {
        Content::Histogram { .. } => {
            let (target, engine) =
                (OutputKind::of(output)?, engine_like(shards.header(), args.backend, console)?);
            let context = JobContext {
                engine: &engine,
                limits: args.limits.limits(),
                progress,
                tell: &|line| console.note(line),
            };
            let saved = shards.into_saved()?;
            saved.write(&saved.scene, target, output, context)?;
        }
        Content::Pixels { metadata, timing: Some(timing) } => {
            let destination = args.video.destination(output, None, args.sound.clone());
            let kind = video::VideoFormat::of(output)?;
            kind.check(output)?;
            kind.review(metadata.layout, *timing, &destination.encoding, progress)?;
            shards.pour(
                kind.create(StagedPath::beside(output), metadata, *timing, &destination.encoding)?,
                progress,
            )?;
        }
        Content::Pixels { metadata, timing: None } => {
            let kind = ImageFormat::of(output)?;
            kind.held_within(metadata.layout, args.limits.limits().memory)?;
            shards.pour(kind.create(StagedPath::beside(output), metadata)?, progress)?;
        }
    }
    let (shards, seconds) = (counted(args.parts.len(), "shard"), started.elapsed().as_secs_f64());
    console.note(&format!("wrote {}: {shards}, {seconds:.2} s", output.display()));
    Ok(())
}
