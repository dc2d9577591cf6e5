//! `frond view`.

use std::path::PathBuf;

use super::Console;
use super::options::{EntryArgs, parse_number, parse_size};
use super::overrides::Overrides;
use crate::base::error::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  frond view
  frond view fern
  frond view collection.flame --index 3
  frond view photo.jpg --split 0.4,0.6
  frond view teapot.stl

In the window, F1 lists the keys.";

/// Open a window to explore and edit scenes, and to transform photographs, meshes and volumes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Anything that `render` draws or `warp` transforms [default: a gallery of the presets]
    input: Option<PathBuf>,
    #[command(flatten)]
    entry: EntryArgs,
    /// The window's size in pixels [default: 1280x800, times the display's scale]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    window: Option<[u32; 2]>,
    /// Begin with the grid family, its centre at this point
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',', value_parser = parse_number)]
    #[arg(requires = "input", conflicts_with = "to", help_heading = "Transformation")]
    split: Option<Vec<f64>>,
    /// The target system, which the window edits: a file or a preset
    #[arg(
        long,
        visible_alias = "preset",
        value_name = "SYSTEM",
        requires = "input",
        help_heading = "Transformation"
    )]
    to: Option<PathBuf>,
    /// The source system [default: a plain tiling with as many maps as the target]
    #[arg(long, value_name = "SYSTEM", requires = "input", help_heading = "Transformation")]
    from: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

#[cfg(feature = "viewer")]
pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    use crate::base::progress::Observer;
    use crate::viewer::{self, LoadOptions, LoadedScene};

    /// No window system or texture goes further.
    const MOST_SIDE: u32 = 16_384;
    if args.window.into_iter().flatten().any(|side| side > MOST_SIDE) {
        return Err(Error::Usage(format!("--window takes at most {MOST_SIDE} pixels a side")));
    }
    let open_from = |name: &PathBuf| super::warp::systems::open_system(name, &Default::default(), console);
    let overrides = args.overrides.clone();
    let flags = LoadOptions {
        entry: args.entry.choice(),
        reading: args.entry.read_options(&args.overrides),
        overrides: Some(std::sync::Arc::new(move |scene| overrides.apply(scene))),
        to: args.to.clone(),
        split: args.split.clone(),
        from: args.from.clone().zip(args.from.as_ref().map(open_from).transpose()?),
    };
    let opened = args.input.as_ref().map(|input| LoadedScene::read(input, &flags)).transpose()?;
    viewer::run(opened, args.window, &|adapter| console.note(&format!("using {adapter}")))
}

#[cfg(not(feature = "viewer"))]
pub(super) fn run(_: &Args, _: &Console) -> Result<()> {
    Err(Error::Invalid(
        "this frond was built without its window; install it again without --no-default-features, or with \
         --features viewer"
            .into(),
    ))
}

#[cfg(all(test, feature = "viewer"))]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::scene::Scene;

    #[test]
    fn the_flags_that_the_window_copies_give_its_scene() {
        #[derive(Parser)]
        struct Render {
            input: String,
            #[arg(short)]
            output: String,
            #[command(flatten)]
            overrides: Overrides,
        }
        let (line, shown) = crate::viewer::tests::copied_after_small_changes();
        let parsed = Render::parse_from(&shlex::split(&line).unwrap()[1..]);
        assert_eq!(parsed.overrides.apply(Scene::preset(&parsed.input).unwrap()).unwrap(), shown);
        assert_eq!(parsed.output, "fern.png");
    }
}
