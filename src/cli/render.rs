//! `frond render`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::Console;
use super::options::{BackendArgs, InputArgs, OverwriteArgs, file_stem, for_each_entry, output_for_each};
use super::overrides::Overrides;
use crate::error::{Error, Result};
use crate::formats::picture::Kind;
use crate::formats::source::Source;
use crate::plan::{Plan, Tally};
use crate::progress::Progress;
use crate::render::Renderer;

const EXAMPLES: &str = "\
Examples:
  frond render fern -o fern.png
  frond render dragon --size 1920x1080 --palette ember --background transparent -o dragon.png
  frond render sierpinski --method escape --center 0,0 --span 1e-100 -o deep.png
  frond render collection.ifs --all -o pictures/";

/// Draw an attractor
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A .png, .jpg, .exr or .npy file; with --all, a folder or a name to add each entry's to
    /// [default: the entry's name, as a PNG]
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
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (source, chosen) = args.input.open()?;
    let outputs = outputs(args, &source, chosen[0])?;
    let mut renderer: Option<Renderer> = None;
    for_each_entry(&chosen, console, |index| {
        let (started, output) = (Instant::now(), &outputs[if args.input.all { index } else { 0 }]);
        let scene = args.overrides.apply(source.scene(index, console)?)?;
        if !args.export.claims(output) {
            Kind::of(output)?;
        }
        args.overwrite.check(&args.input.input, output)?;
        let renderer = match &mut renderer {
            Some(renderer) => renderer,
            unopened => unopened.insert(args.backend.open(console)?),
        };
        if args.export.claims(output) {
            let written = args.export.write(&scene, output, &renderer.engine, console);
            return written.map_err(|error| error.within(source.place(index)));
        }
        let drawn = renderer.draw_file(&scene, output, Progress::new(console));
        let (plan, tally) = drawn.map_err(|error| error.within(source.place(index)))?;
        console.note(&summary(output, &plan, tally, started));
        Ok(())
    })
}

/// One path for each entry with `--all`, and otherwise one alone.
fn outputs(args: &Args, source: &Source, first: usize) -> Result<Vec<PathBuf>> {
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

fn summary(output: &Path, plan: &Plan, tally: Tally, started: Instant) -> String {
    let [width, height] = plan.frame.size;
    let work = match plan.spread {
        Some(_) => format!("{} points plotted and {} outside", tally.plotted, tally.outside),
        None => format!("{} bins in the set", tally.plotted),
    };
    let (method, seconds) = (plan.scene.render.method.unwrap_or_default(), started.elapsed().as_secs_f64());
    format!("wrote {}: {width}×{height}, {method}, {work}, {seconds:.2} s", output.display())
}
