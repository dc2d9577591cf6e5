//! Options that several commands take, and the parsers of their values.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantArray;

use super::Console;
use super::overrides::Overrides;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::formats::entry::EntryChoice;
use crate::formats::filesystem::{file_stem, folded, names_folder, protect_inputs};
use crate::formats::flame::{ReadOptions, UnknownVariations};
use crate::formats::source::SceneFile;
use crate::formats::text;
use crate::formula::variations::Dialect;
use crate::geometry::Decimal;
use crate::render::Renderer;
use crate::render::engine::Backend;

/// `None` is `auto`. Under another name, clap does not take the flag for one with no value by default.
type AutoDialect = Option<Dialect>;

fn dialect_parser() -> impl TypedValueParser<Value = AutoDialect> {
    let names = Dialect::VARIANTS.iter().map(<&str>::from);
    PossibleValuesParser::new(std::iter::once("auto").chain(names)).map(|name| {
        Dialect::VARIANTS.iter().copied().find(|dialect| name.eq_ignore_ascii_case(dialect.into()))
    })
}

/// Which entry of a file that holds several, and how it is read.
#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct EntryArgs {
    /// The entry of this name, in a file that holds several [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with = "index", allow_hyphen_values = true)]
    pub entry: Option<String>,
    /// The N-th entry, from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub index: Option<u32>,
    /// Leave out a flame's unknown variations, which changes its picture
    #[arg(long)]
    pub skip_unknown: bool,
    /// Whose rules a .flame is read by; auto takes the program that saved it
    #[arg(long, value_name = "PROGRAM", default_value = "auto", ignore_case = true, value_parser = dialect_parser())]
    pub dialect: AutoDialect,
}

impl EntryArgs {
    pub fn read_options(&self, overrides: &Overrides) -> ReadOptions {
        ReadOptions {
            unknown: if self.skip_unknown { UnknownVariations::Skip } else { UnknownVariations::Refuse },
            dialect: self.dialect,
            sets_samples: overrides.sets_samples(),
        }
    }

    pub fn choice(&self) -> EntryChoice {
        match (&self.entry, self.index) {
            (Some(name), _) => EntryChoice::Named(name.clone()),
            (None, Some(number)) => EntryChoice::Numbered(number as usize),
            (None, None) => EntryChoice::First,
        }
    }
}

/// A file or a preset, and which of its entries.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct InputArgs {
    /// A scene, .ifs, .flame, table or PNG that frond drew; - for stdin; or a preset's name
    pub input: PathBuf,
    #[command(flatten)]
    pub entry: EntryArgs,
    /// Every entry
    #[arg(long, conflicts_with_all = ["entry", "index"])]
    pub all: bool,
}

impl InputArgs {
    /// The input, and the indices of the entries that were asked for.
    pub fn open(&self, overrides: &Overrides) -> Result<(SceneFile, Vec<usize>)> {
        let source = SceneFile::open_as(&self.input, self.entry.read_options(overrides))?;
        let chosen = match self.all {
            true => (0..source.entries.len()).collect(),
            false => vec![source.find(&self.entry.choice())?],
        };
        Ok((source, chosen))
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct BackendArgs {
    /// Where the work is done
    #[arg(long, value_enum, default_value_t)]
    pub backend: Backend,
}

impl BackendArgs {
    /// Opens the backend, and says which it is.
    pub fn open(&self, console: &Console) -> Result<Renderer> {
        let renderer = Renderer::new(self.backend)?;
        console.note(&format!("using {}", renderer.description()));
        Ok(renderer)
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct OverwriteArgs {
    /// Let the output replace a file that the command reads
    #[arg(long)]
    pub overwrite_input: bool,
}

impl OverwriteArgs {
    /// Guards every file that the command reads, unless it was told not to. `named` are known at once, so
    /// that an output that is one of them is refused before any work.
    pub fn protect<'a>(&self, named: impl IntoIterator<Item = &'a PathBuf>) {
        if !self.overwrite_input {
            protect_inputs(named);
        }
    }
}

/// Where each entry goes under `--all`: into `output` if that is a folder, and otherwise beside it,
/// with the entry's name after its own. `extension` is for a folder.
pub(crate) fn output_for_each(source: &SceneFile, output: &Path, extension: &str) -> Vec<PathBuf> {
    let is_folder = names_folder(output);
    let mut taken = HashSet::new();
    let name = |(index, entry): (usize, &crate::formats::entry::SceneEntry)| {
        let mut name =
            Some(file_stem(&entry.name)).filter(|name| !name.is_empty()).unwrap_or(format!("{}", index + 1));
        while !taken.insert(folded(&name)) {
            name = format!("{name}-{}", index + 1);
        }
        if is_folder {
            return output.join(format!("{name}.{extension}"));
        }
        let mut file = output.file_stem().unwrap_or_default().to_owned();
        file.push(format!("-{name}."));
        file.push(output.extension().unwrap_or_default());
        output.with_file_name(file)
    };
    source.entries.iter().enumerate().map(name).collect()
}

/// Runs a job for each chosen entry. Among several, one that is at fault does not stop the rest.
pub(crate) fn for_each_entry(
    chosen: &[usize],
    console: &Console,
    mut job: impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    let mut failed = 0;
    for &index in chosen {
        match job(index) {
            Err(error @ (Error::Invalid(_) | Error::Limit(_))) if chosen.len() > 1 => {
                console.error(&error);
                failed += 1;
            }
            other => other?,
        }
    }
    if failed > 0 {
        Err(invalid!("{failed} of {} entries failed; the others are done", chosen.len()))
    } else {
        Ok(())
    }
}

/// `WxH`, or one number for a square.
pub(crate) fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    match [width, height].map(|side| side.trim().parse()) {
        [Ok(width @ 1..), Ok(height @ 1..)] => Ok([width, height]),
        _ => Err("expected a width and a height in pixels, such as 1920x1080".into()),
    }
}

/// A finite number, which may be a fraction.
pub(crate) fn parse_number(word: &str) -> Result<f64, String> {
    text::typed_number(word).ok_or("expected a number".into())
}

/// `X,Y`, with any number of digits.
pub(crate) fn parse_point(text: &str) -> Result<[Decimal; 2], String> {
    let (x, y) = text.split_once(',').ok_or("expected two numbers and a comma, such as -0.5,1.25")?;
    Ok([x.parse()?, y.parse()?])
}
