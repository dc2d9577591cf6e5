//! `frond convert`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Console;
use super::options::{InputArgs, OverwriteArgs, for_each_entry, output_for_each};
use super::overrides::Overrides;
use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::formats::filesystem::names_folder;
use crate::formats::flame;
use crate::formats::output::{create_folder, write_file};
use crate::render::convert::SceneFormat;
use crate::scene::Form;

const EXAMPLES: &str = "\
Examples:
  frond convert fern -o fern.toml
  frond convert dragon --palette ember -o -
  frond convert collection.ifs --all -o scenes/
  frond convert fern -o fern.flame
  frond convert sierpinski --form anchor -o -";

/// Convert between scene formats
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A .toml, .flame, .ifs, .csv or .txt file, or - for TOML on stdout; with --all, also a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write affine maps as coefficients, or as formulas about their fixed points
    #[arg(long, value_enum)]
    form: Option<Form>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    args.overwrite.protect([&args.input.input]);
    let (source, chosen) = args.input.open(&args.overrides)?;
    let text = |index: usize, format: SceneFormat| {
        let scene = args.overrides.apply(source.scene(index, console)?)?;
        let scene = args.form.map_or(Ok(scene.clone()), |form| scene.in_form(form));
        scene
            .and_then(|scene| format.write(&scene, console))
            .map_err(|error| error.within(source.place(index)))
    };
    let save = |path: &Path, text: &str| {
        if path == "-" {
            return console.print(text);
        }
        write_file(path, |out| out.write_all(text.as_bytes()))?;
        console.note(&format!("wrote {}", path.display()));
        Ok(())
    };
    match if args.output == Path::new("-") { Ok(SceneFormat::Toml) } else { SceneFormat::of(&args.output) } {
        format if !args.input.all => save(&args.output, &text(chosen[0], format?)?),
        // One file holds all the entries.
        Ok(format @ (SceneFormat::Fractint | SceneFormat::Flame)) => {
            let mut texts = Vec::new();
            let outcome =
                for_each_entry(&chosen, console, |index| text(index, format).map(|text| texts.push(text)));
            let joined =
                if format == SceneFormat::Flame { flame::collection(&texts) } else { texts.join("\n") };
            if texts.is_empty() { outcome } else { save(&args.output, &joined).and(outcome) }
        }
        _ if args.output == Path::new("-") => {
            Err(Error::Usage("--all needs a file or a folder for -o".into()))
        }
        _ => {
            if names_folder(&args.output) {
                create_folder(&args.output)?;
            }
            let paths = output_for_each(&source, &args.output, "toml");
            for_each_entry(&chosen, console, |index| {
                save(&paths[index], &text(index, SceneFormat::of(&paths[index])?)?)
            })
        }
    }
}
