//! `frond info`.

use std::path::PathBuf;

use serde_json::json;

use super::Console;
use super::options::{InputArgs, parse_point};
use super::overrides::Overrides;
use super::warp::systems::open_system;
use crate::base::error::Result;
use crate::formats::entry::EntryChoice;
use crate::formats::source::SceneFile;
use crate::geometry::Decimal;
use crate::render::report::Report;
use crate::render::warp::Warp;
use crate::scene::Scene;

const EXAMPLES: &str = "\
Examples:
  frond info fern
  frond info dragon --json
  frond info masked
  frond info vz-rectangle --orbit 208,141.42135623730951 --radius 400";

/// Describe a system: entries, contraction, fixed points, bounds and dimension
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Print JSON; with --all, a list of reports
    #[arg(long)]
    json: bool,
    /// Also give this point's address, and its orbit under the method lookahead
    #[arg(long, value_name = "X,Y", value_parser = parse_point, allow_hyphen_values = true)]
    orbit: Option<[Decimal; 2]>,
    #[command(flatten)]
    pair: PairArgs,
    #[command(flatten)]
    overrides: Overrides,
}

#[derive(clap::Args)]
#[group(id = "pair", multiple = false)]
struct PairArgs {
    /// Also describe the transformation from this system to the input
    #[arg(long, value_name = "SYSTEM")]
    from: Option<PathBuf>,
    /// Also describe the transformation from the input to this system
    #[arg(long, value_name = "SYSTEM")]
    to: Option<PathBuf>,
}

impl PairArgs {
    /// The transformation that the flags make with the scene, or else the scene's own if it has one.
    fn warp(&self, scene: Scene, console: &Console) -> Result<Option<Warp>> {
        let open = |name: &Option<PathBuf>| {
            name.as_ref().map(|name| open_system(name, &EntryChoice::First, console)).transpose()
        };
        let has_masks = scene.maps.iter().any(|map| map.mask.is_some());
        Ok(match (open(&self.from)?, open(&self.to)?) {
            (_, Some(to)) => Some(Warp::between(scene, to)),
            (Some(from), None) => Some(Warp::between(from, scene)),
            (None, None) => (has_masks || scene.warp != Default::default()).then(|| Warp::onto(scene)),
        })
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (source, chosen) = args.input.open(&args.overrides)?;
    let mut reports = Vec::new();
    for index in chosen {
        let mut report = heading(&source, index, !args.input.all);
        let scene = source.scene(index, console).and_then(|scene| args.overrides.apply(scene));
        let described = scene.and_then(|scene| {
            describe(scene, args, console, &mut report).map_err(|error| error.within(source.place(index)))
        });
        match described {
            Err(error) if args.input.all => report.insert("error", error.to_string()),
            other => other?,
        }
        reports.push(report);
    }
    console.print(&super::console::with_flags(&match (args.json, args.input.all) {
        (true, true) => format!("{:#}\n", json!(reports)),
        (true, false) => format!("{:#}\n", json!(reports[0])),
        (false, _) => {
            super::console::harmless(&reports.iter().map(Report::to_string).collect::<Vec<_>>().join("\n"))
        }
    }))
}

fn heading(source: &SceneFile, index: usize, lists_entries: bool) -> Report {
    let mut report = Report::default();
    report.insert("input", source.label.as_str());
    if lists_entries {
        report.insert("entries", source.entries.iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>());
    }
    report.insert("index", index + 1);
    report.insert("name", source.entries[index].name.as_str());
    report
}

fn describe(scene: Scene, args: &Args, console: &Console, report: &mut Report) -> Result<()> {
    if !scene.maps.is_empty() || !scene.warp.has_grid() {
        report.extend(Report::of(&scene)?);
        if let Some(point) = &args.orbit {
            report.extend(Report::of_point(&scene, point.each_ref().map(Decimal::to_f64))?);
        }
    }
    if let Some(warp) = args.pair.warp(scene, console)? {
        report.extend(Report::of_warp(&warp)?);
    }
    Ok(())
}
