//! `frond render`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::Console;
use super::limits::{HEADING, LimitArgs};
use super::options::{BackendArgs, InputArgs, OverwriteArgs, file_stem, for_each_entry, output_for_each};
use super::overrides::Overrides;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::words::counted;
use crate::formats::part::{Shard, ShardBy, WorkDone, is_part};
use crate::formats::source::SceneFile;
use crate::plan::Plan;
use crate::render::Renderer;
use crate::render::tiled::{HistogramJob, JobContext, OutputKind, SavedHistogram};
use crate::scene::Scene;

const EXAMPLES: &str = "\
Examples:
  frond render fern -o fern.png
  frond render dragon --size 1920x1080 --palette ember --background transparent -o dragon.png
  frond render sierpinski --method escape --center 0,0 --span 1e-100 -o deep.png
  frond render fern --size 20000x30000 --samples 4 --dpi 300 -o poster.tif
  frond render fern -o fern.hist && frond render fern.hist --exposure 1 -o brighter.png
  frond render collection.ifs --all -o pictures/";

/// Draw an attractor
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A .png, .jpg, .tif, .dzi (Deep Zoom), .exr, .npy or .hist (a histogram, to draw on later) file;
    /// with --all, a folder or a name to add each entry's to [default: the entry's name, as a PNG]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    backend: BackendArgs,
    #[command(flatten)]
    overwrite: OverwriteArgs,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    export: super::solid::ExportArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Also keep the histogram in this file, which `render` can tone again or give more samples
    #[arg(long, value_name = "FILE", conflicts_with_all = ["all", "shard"], help_heading = HEADING)]
    keep: Option<PathBuf>,
    /// Render the I-th of N parts into OUT, for `frond merge`
    #[arg(long, value_name = "I/N", requires = "output", conflicts_with = "all", help_heading = HEADING)]
    shard: Option<Shard>,
    /// What the shards share out [default: samples for the chaos game, and otherwise tiles]
    #[arg(long, value_enum, value_name = "WHAT", requires = "shard", help_heading = HEADING)]
    shard_by: Option<ShardBy>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (source, chosen) = args.input.open()?;
    let outputs = outputs(args, &source, chosen[0])?;
    let mut renderer: Option<Renderer> = None;
    for_each_entry(&chosen, console, |index| {
        let (started, output) = (Instant::now(), &outputs[if args.input.all { index } else { 0 }]);
        let scene = args.overrides.apply(source.scene(index, console)?)?;
        let target = match args.shard {
            Some(shard) => Some(OutputKind::Shard(shard, args.shard_by)),
            None if args.export.claims(output) => None,
            None => Some(OutputKind::of(output)?),
        };
        args.overwrite.check(&args.input.input, output)?;
        let renderer = match &mut renderer {
            Some(renderer) => renderer,
            unopened => unopened.insert(args.backend.open(console)?),
        };
        let Some(target) = target else {
            let written = args.export.write(&scene, output, &renderer.engine, console);
            return written.map_err(|error| error.within(source.place(index)));
        };
        let (limits, progress) = (args.limits.limits(), Progress::new(console));
        let context =
            JobContext { engine: &renderer.engine, limits, progress, tell: &|line| console.note(line) };
        let drawn = draw(args, &scene, target, output, context);
        let (plan, work) = drawn.map_err(|error| error.within(source.place(index)))?;
        console.note(&summary(output, &plan, work, started));
        Ok(())
    })
}

fn draw(
    args: &Args,
    scene: &Scene,
    target: OutputKind,
    output: &Path,
    context: JobContext,
) -> Result<(Plan, WorkDone)> {
    let input = &args.input.input;
    let write = |target: OutputKind, path: &Path, context: JobContext| {
        if is_part(input) {
            return SavedHistogram::open(input)?.write(scene, target, path, context);
        }
        let plan = target.plan(scene, path, context)?;
        HistogramJob::of(&plan).write(target, path, context).map(|work| (plan, work))
    };
    let Some(keep) = &args.keep else { return write(target, output, context) };
    if std::path::absolute(keep).ok() == std::path::absolute(output).ok() {
        return Err(Error::Usage("--keep and -o name the same file; give the histogram another name".into()));
    }
    args.overwrite.check(input, keep)?;
    target.check(scene, output)?;
    let stage = |from, to| JobContext { progress: context.progress.between(from, to), ..context };
    let (plan, _) = write(OutputKind::Histogram, keep, stage(0.0, 0.9))?;
    SavedHistogram::open(keep)?.write(&plan.scene, target, output, stage(0.9, 1.0))
}

/// One path for each entry with `--all`, and otherwise one alone.
fn outputs(args: &Args, source: &SceneFile, first: usize) -> Result<Vec<PathBuf>> {
    let output = args.output.as_deref().unwrap_or(Path::new("./"));
    if args.input.all {
        let outputs = output_for_each(source, output, "png");
        if output.to_string_lossy().ends_with(std::path::is_separator) {
            std::fs::create_dir_all(output).map_err(|cause| Error::writing(output, cause))?;
        }
        return Ok(outputs);
    }
    let of_file = args.input.input.file_stem().unwrap_or_default().to_string_lossy();
    let of_entry = if source.entries.len() > 1 { &source.entries[first].name[..] } else { "" };
    let stem = [of_entry, &of_file, "frond"].map(file_stem).into_iter().find(|stem| !stem.is_empty());
    let named = PathBuf::from(stem.unwrap_or_default() + ".png");
    Ok(vec![match &args.output {
        None => named,
        Some(folder) if folder.is_dir() => folder.join(named),
        Some(file) => file.clone(),
    }])
}

fn summary(output: &Path, plan: &Plan, WorkDone { counts, tiles }: WorkDone, started: Instant) -> String {
    let [width, height] = plan.frame.size;
    let work = match plan.spread {
        // Tiles with a margin overlap, so their tallies count some points more than once.
        _ if tiles > 1 && plan.curve.margin() > 0 => format!("drawn in {tiles} tiles"),
        Some(_) if tiles > 1 => format!("{} plotted in {tiles} tiles", counted(counts.plotted, "point")),
        Some(_) => format!("{} plotted and {} outside", counted(counts.plotted, "point"), counts.outside),
        None => format!("{} in the set", counted(counts.plotted, "bin")),
    };
    let (method, seconds) = (plan.scene.render.method.unwrap_or_default(), started.elapsed().as_secs_f64());
    format!("wrote {}: {width}×{height}, {method}, {work}, {seconds:.2} s", output.display())
}
