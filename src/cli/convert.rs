//! `frond convert`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Console;
use super::options::{InputArgs, OverwriteArgs, for_each_entry, output_for_each};
use super::overrides::Overrides;
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::formats::output::{extension, write_file};
use crate::formats::{flame, fractint, table};
use crate::plan::{Plan, ToneCurve};
use crate::scene::{Form, Map, Method, Scene};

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

#[derive(Clone, Copy, PartialEq)]
enum SceneFormat {
    Toml,
    Flame,
    Fractint,
    Csv,
    Table,
}

impl SceneFormat {
    fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "toml" => Ok(Self::Toml),
            "flame" | "flam3" => Ok(Self::Flame),
            "ifs" => Ok(Self::Fractint),
            "csv" => Ok(Self::Csv),
            "txt" => Ok(Self::Table),
            _ if path == "-" => Ok(Self::Toml),
            _ => Err(Error::Usage(format!(
                "cannot tell a scene format from the name {}; end it in .toml, .flame, .ifs, .csv or .txt",
                path.display()
            ))),
        }
    }

    fn write(self, scene: &Scene, console: &Console) -> Result<String> {
        let text = match self {
            Self::Toml => return scene.to_toml(),
            Self::Flame => return flame::write(&settled(scene)?),
            Self::Fractint => fractint::write(scene),
            Self::Csv => table::write_csv(scene),
            Self::Table => table::write_text(scene),
        }?;
        let bare = |map: &Map| Map { weight: map.weight, ..Map::new(map.shape.clone()) };
        if *scene != (Scene { name: scene.name.clone(), ..Scene::of(scene.maps.iter().map(bare).collect()) })
        {
            console.warning("this format keeps only maps and weights; .toml keeps colours and settings too");
        }
        Ok(text)
    }
}

/// The scene with the view and the tone that `render` would choose, which a flame must spell out.
fn settled(scene: &Scene) -> Result<Scene> {
    let mut scene = scene.clone();
    let plain = ToneCurve::for_set(&scene);
    let is_open = scene.view.center.is_none() || scene.view.span.is_none() || scene.tone.brightness.is_none();
    if is_open && scene.dimensions() == 2 {
        let plan = Plan::of(&scene.clone().with_method(Method::Chaos), Progress::new(&()))?;
        let exposure = scene.tone.exposure.unwrap_or(0.0);
        scene.view = plan.frame.view();
        scene.tone.brightness.get_or_insert(plan.curve.flame_brightness(
            &plan.frame,
            1.0 / plan.samples as f64,
            exposure,
        ));
    }
    scene.tone.gamma = Some(plain.gamma);
    scene.tone.gamma_threshold = Some(plain.gamma_threshold);
    scene.tone.highlight_power = Some(plain.highlight_power);
    Ok(scene)
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (source, chosen) = args.input.open()?;
    let text = |index: usize, dialect: SceneFormat| {
        let scene = args.overrides.apply(source.scene(index, console)?)?;
        let scene = args.form.map_or(Ok(scene.clone()), |form| scene.in_form(form));
        scene
            .and_then(|scene| dialect.write(&scene, console))
            .map_err(|error| error.within(source.place(index)))
    };
    let save = |path: &Path, text: &str| {
        if path == "-" {
            return console.print(text);
        }
        args.overwrite.check(&args.input.input, path)?;
        write_file(path, |out| out.write_all(text.as_bytes()))?;
        console.note(&format!("wrote {}", path.display()));
        Ok(())
    };
    match SceneFormat::of(&args.output) {
        dialect if !args.input.all => save(&args.output, &text(chosen[0], dialect?)?),
        // One file holds all the entries.
        Ok(dialect @ (SceneFormat::Fractint | SceneFormat::Flame)) => {
            let mut texts = Vec::new();
            let outcome =
                for_each_entry(&chosen, console, |index| text(index, dialect).map(|text| texts.push(text)));
            let joined =
                if dialect == SceneFormat::Flame { flame::collection(&texts) } else { texts.join("\n") };
            if texts.is_empty() { outcome } else { save(&args.output, &joined).and(outcome) }
        }
        _ if args.output == Path::new("-") => {
            Err(Error::Usage("--all needs a file or a folder for -o".into()))
        }
        _ => {
            if args.output.to_string_lossy().ends_with(std::path::is_separator) {
                std::fs::create_dir_all(&args.output).map_err(|cause| Error::writing(&args.output, cause))?;
            }
            let paths = output_for_each(&source, &args.output, "toml");
            for_each_entry(&chosen, console, |index| {
                save(&paths[index], &text(index, SceneFormat::of(&paths[index])?)?)
            })
        }
    }
}
