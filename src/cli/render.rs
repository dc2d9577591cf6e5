//! `frond render`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::Console;
use super::limits::{HEADING, LimitArgs};
use super::options::{BackendArgs, InputArgs, OverwriteArgs, for_each_entry, output_for_each};
use super::overrides::Overrides;
use crate::base::error::Result;
use crate::formats::detect::{FileKind, file_kind};
use crate::formats::filesystem::{check_not_input, file_stem, names_folder};
use crate::formats::output::create_folder;
use crate::formats::part::{Shard, ShardBy};
use crate::formats::source::SceneFile;
use crate::render::{Destination, HistogramFiles, Renderer};

const EXAMPLES: &str = "\
Examples:
  frond render fern -o fern.png
  frond render dragon --size 1920x1080 --palette ember --background transparent -o dragon.png
  frond render sierpinski --method escape --center 0,0 --span 1e-100 -o deep.png
  frond render fern --size 20000x30000 --samples 4 --dpi 300 -o poster.tif
  frond render fern -o fern.hist && frond render fern.hist --exposure 1 -o brighter.png
  frond render sponge --voxels 81 --millimetres 60 -o sponge.stl
  frond render collection.ifs --all -o pictures/";

/// Draw an attractor
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A .png, .jpg, .tif, .webp, .bmp, .exr, .dzi (Deep Zoom), .npy or .hist (a histogram, to draw on later)
    /// file, or for a 3D attractor a mesh, a cloud or a volume; with --all, a folder or a name to add each entry's to [default: the entry's name, as a PNG]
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
    args.overwrite.protect([&args.input.input]);
    args.limits.hold_process();
    let (source, chosen) = args.input.open(&args.overrides)?;
    let outputs = outputs(args, &source, chosen[0])?;
    let mut renderer: Option<Renderer> = None;
    for_each_entry(&chosen, console, |index| {
        let (started, output) = (Instant::now(), &outputs[if args.input.all { index } else { 0 }]);
        let scene = args.overrides.apply(source.scene(index, console)?)?;
        let destination =
            Destination { shard: args.shard, shard_by: args.shard_by, ..args.export.destination(output) };
        destination.attractor_kind()?;
        let input = args.input.input.as_path();
        args.keep.iter().chain([output]).try_for_each(|path| check_not_input(path))?;
        let renderer = match &mut renderer {
            Some(renderer) => renderer,
            unopened => unopened.insert(args.backend.open(console)?.with_limits(args.limits.limits())),
        };
        let histograms = HistogramFiles {
            from: (file_kind(input) == FileKind::Part).then_some(input),
            keep: args.keep.as_deref(),
        };
        let summary = renderer.render_file(&scene, &histograms, &destination, console);
        console.wrote(output.display(), summary.map_err(|error| error.within(source.place(index)))?, started);
        Ok(())
    })
}

/// One path for each entry with `--all`, and otherwise one alone.
fn outputs(args: &Args, source: &SceneFile, first: usize) -> Result<Vec<PathBuf>> {
    let output = args.output.as_deref().unwrap_or(Path::new("./"));
    if args.input.all {
        let outputs = output_for_each(source, output, "png");
        if names_folder(output) {
            create_folder(output)?;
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
