//! `frond info`. A report is built as JSON, and the text for people is that JSON laid out.

mod affine;
mod layout;
mod nonlinear;
mod orbit;
mod warp;

use serde_json::{Value, json};

use super::Console;
use super::options::{InputArgs, parse_point};
use super::overrides::Overrides;
use crate::error::Result;
use crate::formats::source::Source;
use crate::geometry::Decimal;
use crate::scene::Scene;

/// The facts about one scene, in the order in which they are shown.
pub(crate) type Report = serde_json::Map<String, Value>;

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
    pair: warp::Args,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (source, chosen) = args.input.open()?;
    let mut reports = Vec::new();
    for index in chosen {
        let mut report = heading(&source, index, !args.input.all);
        let scene = source.scene(index, console).and_then(|scene| args.overrides.apply(scene));
        let described = scene.and_then(|scene| {
            let is_attractor = !scene.maps.is_empty() || !scene.warp.has_grid();
            (if is_attractor { describe(&scene, args, &mut report) } else { Ok(()) })
                .and_then(|()| warp::describe(scene, &args.pair, console, &mut report))
                .map_err(|error| error.within(source.place(index)))
        });
        match described {
            Err(error) if args.input.all => drop(report.insert("error".into(), json!(error.to_string()))),
            other => other?,
        }
        reports.push(Value::Object(report));
    }
    console.print(&match (args.json, args.input.all) {
        (true, true) => format!("{:#}\n", Value::Array(reports)),
        (true, false) => format!("{:#}\n", reports[0]),
        (false, _) => {
            super::console::harmless(&reports.iter().map(layout::text).collect::<Vec<_>>().join("\n"))
        }
    })
}

fn heading(source: &Source, index: usize, lists_entries: bool) -> Report {
    let mut report = Report::new();
    report.insert("input".into(), json!(source.label));
    if lists_entries {
        report.insert("entries".into(), source.entries.iter().map(|entry| json!(entry.name)).collect());
    }
    report.insert("index".into(), json!(index + 1));
    report.insert("name".into(), json!(source.entries[index].name));
    report
}

fn describe(scene: &Scene, args: &Args, report: &mut Report) -> Result<()> {
    scene.require_maps()?;
    report.insert("dimensions".into(), json!(scene.dimensions()));
    match scene.dimensions() {
        2 => match scene.affine_system::<2>() {
            Ok(system) => affine::describe(system, report),
            Err(_) => nonlinear::describe(scene, report)?,
        },
        _ => affine::describe(scene.affine_system::<3>()?, report),
    }
    nonlinear::add_coefficient_rule(scene, report);
    let point = args.orbit.as_ref().map(|point| point.each_ref().map(Decimal::to_f64));
    point.map_or(Ok(()), |point| orbit::describe(scene, point, report))
}
