//! `frond bench`.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;

use super::Console;
use super::options::parse_number;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::bench::{Bench, BenchOptions, Suite, report};
use crate::formats::output::{StagedFile, write_file};
use crate::render::engine::Backend;

const EXAMPLES: &str = "\
Examples:
  frond bench
  frond bench --suite attractors -o attractors
  frond bench --scale 4 --repeats 5";

/// Compare the CPU, each adapter and flam3 on this machine
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The reports' name: NAME.json, NAME.md and the chart NAME.svg are written
    #[arg(short, long, value_name = "NAME", default_value = "frond-bench")]
    output: PathBuf,
    /// What to measure [default: methods,noise,growth,limit]
    #[arg(long, value_enum, value_delimiter = ',')]
    suite: Vec<Suite>,
    /// Every suite, which takes half an hour on two cores
    #[arg(long, conflicts_with = "suite")]
    all: bool,
    /// The most runs of each measurement
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=1000))]
    repeats: u32,
    /// A factor on the sides of all pictures. A hardware GPU shows its speed from about 4
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = parse_number)]
    scale: f64,
    /// .flame files or folders of them, for the suite `flames`
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub flames: Vec<PathBuf>,
    /// What draws those flames [default: the CPU, and each adapter]
    #[arg(long, value_enum)]
    backend: Option<Backend>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    if !(0.01..=16.0).contains(&args.scale) {
        return Err(Error::Usage(format!("--scale is {}; it must be from 0.01 to 16", args.scale)));
    }
    let stem = match args.output.extension() {
        _ if args.output.is_dir() => args.output.join("frond-bench"),
        Some(known) if ["json", "md", "svg"].iter().any(|it| known.eq_ignore_ascii_case(it)) => {
            args.output.with_extension("")
        }
        _ => args.output.clone(),
    };
    let paths = ["json", "md", "svg"].map(|extension| stem.with_added_extension(extension));
    paths.iter().try_for_each(|path| StagedFile::check(path))?;
    let suites = match (args.all, &args.suite[..]) {
        (true, _) => Suite::value_variants(),
        (false, []) => &Suite::USUAL,
        (false, chosen) => chosen,
    };
    let options = BenchOptions {
        repeats: args.repeats,
        scale: args.scale,
        flames: args.flames.clone(),
        backend: args.backend,
    };
    let results = Bench::run(suites, options, &|text| console.note(text))?;
    let json = serde_json::to_string_pretty(&results)
        .map_err(|cause| invalid!("the report cannot be written: {cause}"))?;
    let texts = [json + "\n", report::markdown(&results), report::svg(&results)];
    console.print(&texts[1])?;
    for (path, text) in paths.iter().zip(texts) {
        write_file(path, |out| out.write_all(text.as_bytes()))?;
        console.note(&format!("wrote {}", path.display()));
    }
    match results.rows.iter().find(|row| row.is_wrong()) {
        Some(row) => Err(invalid!(
            "the pictures of `{}` disagree on {}, so its time means nothing",
            row.work,
            row.device
        )),
        None => Ok(()),
    }
}
