//! Opening, watching, saving and exporting.

mod command;
mod export;
mod input;
mod landscape;
mod shell;
mod thumbnail;
mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use command::command_line;
pub(super) use export::{Export, ExportJob};
pub(super) use input::{InputData, LoadedPhoto, LoadedSolid, WarpInput};
pub(super) use thumbnail::{THUMBNAIL_BACKGROUND, thumbnail};
pub(super) use watch::FileWatcher;

use super::edit::nodes::Family;
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Warnings};
use crate::formats::entry::{EntryChoice, SceneEntry};
use crate::formats::flame::ReadOptions;
use crate::formats::output::{extension, write_file};
use crate::formats::source::SceneFile;
use crate::formats::text;
use crate::scene::Scene;

/// A change to every scene that is read.
pub(crate) type SceneEdit = dyn Fn(Scene) -> Result<Scene> + Send + Sync;

/// How a file or a preset is read.
#[derive(Clone, Default)]
pub(crate) struct LoadOptions {
    pub entry: EntryChoice,
    pub reading: ReadOptions,
    pub overrides: Option<Arc<SceneEdit>>,
    /// For a photograph, a mesh or a volume: the target system's file or preset.
    pub to: Option<PathBuf>,
    /// Or where a grid is split.
    pub split: Option<Vec<f64>>,
    /// The source system, and how it was named.
    pub from: Option<(PathBuf, Scene)>,
}

impl LoadOptions {
    fn overridden(&self, scene: Scene) -> Result<Scene> {
        match &self.overrides {
            Some(edit) => edit(scene),
            None => Ok(scene),
        }
    }
}

/// The file or preset that a scene came from.
#[derive(Clone)]
pub(super) struct Origin {
    pub path: PathBuf,
    pub index: usize,
    /// The entry, with the overrides' values in place of its own.
    pub scene: Scene,
    source: Arc<SceneFile>,
    options: LoadOptions,
}

impl Origin {
    fn new(
        path: &Path,
        source: Arc<SceneFile>,
        index: usize,
        options: &LoadOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let scene = options.overridden(source.scene(index, warnings)?)?;
        Ok(Self { path: path.to_owned(), index, scene, source, options: options.clone() })
    }

    fn open(path: &Path, options: &LoadOptions, warnings: &Warnings) -> Result<Self> {
        let source = SceneFile::open_as(path, options.reading)?;
        let is_chosen = !matches!(options.entry, EntryChoice::First);
        // One broken entry must not keep the user from the others.
        let first_valid = source.entries.iter().position(|entry| entry.scene.is_ok()).filter(|_| !is_chosen);
        let index = first_valid.map_or_else(|| source.find(&options.entry), Ok)?;
        if let Some(Err(error)) = first_valid.filter(|&index| index > 0).map(|_| source.scene(0, &())) {
            warnings.warning(&error.to_string());
        }
        Self::new(path, Arc::new(source), index, options, warnings)
    }

    /// Writes a scene, which has that file for its origin from now on. With `keeps_heading`, the
    /// comments at the top of the file that it replaces stay.
    pub fn saved(scene: &Scene, path: &Path, keeps_heading: bool) -> Result<Self> {
        if extension(path) != "toml" {
            return Err(Error::Usage(
                "a scene is saved as .toml; for other formats use Export, or `frond convert`".into(),
            ));
        }
        let (text, old) =
            (scene.to_toml()?, text::read_bytes(path, text::MAX_TEXT_BYTES).ok().filter(|_| keeps_heading));
        // A file that could not be opened again would lose the work.
        let read_back = Scene::parse(&text).map_err(|error| error.within("mend this before saving"))?;
        let old = text::decode(old.as_deref().unwrap_or_default());
        let heading: String =
            old.lines().take_while(|line| line.starts_with('#')).flat_map(|line| [line, "\n"]).collect();
        write_file(path, |out| std::io::Write::write_all(out, (heading + &text).as_bytes()))?;
        let source =
            SceneFile { label: path.display().to_string(), entries: vec![SceneEntry::new(read_back)] };
        Self::new(path, Arc::new(source), 0, &LoadOptions::default(), &Warnings::default())
    }

    /// `None` for a preset and for standard input.
    pub fn file(&self) -> Option<&Path> {
        Some(self.path.as_path()).filter(|path| path.is_file() || path.extension().is_some())
    }

    pub fn entries(&self) -> &[SceneEntry] {
        &self.source.entries
    }

    /// The index of the entry so many further on, going round at the ends.
    pub fn neighbour(&self, by: isize) -> Option<usize> {
        let count = self.entries().len() as isize;
        (count > 1).then(|| (self.index as isize + by).rem_euclid(count) as usize)
    }

    /// Another entry. One that is broken opens empty, with its error.
    pub fn entry(&self, index: usize) -> Option<LoadedScene> {
        let warnings = Warnings::default();
        self.entries().get(index).filter(|_| index != self.index)?;
        let (origin, error) =
            match Self::new(&self.path, Arc::clone(&self.source), index, &self.options, &warnings) {
                Ok(origin) => (origin, None),
                Err(error) => {
                    (Self { index, scene: Scene::default(), ..self.clone() }, Some(error.to_string()))
                }
            };
        Some(LoadedScene {
            scene: origin.scene.clone(),
            origin: Some(origin),
            warp_input: None,
            warnings: warnings.lines(),
            error,
        })
    }

    /// The same entry of the file as it is now, and its warnings.
    pub fn reopened(&self) -> Result<(Self, Vec<String>)> {
        let (source, warnings) = (SceneFile::open_as(&self.path, self.options.reading)?, Warnings::default());
        let is_namesake = |entry: &SceneEntry| entry.name == self.entries()[self.index].name;
        let index = match source.entries.get(self.index) {
            Some(entry) if is_namesake(entry) => self.index,
            _ => source
                .entries
                .iter()
                .position(is_namesake)
                .unwrap_or(self.index.min(source.entries.len() - 1)),
        };
        Ok((Self::new(&self.path, Arc::new(source), index, &self.options, &warnings)?, warnings.lines()))
    }
}

/// Something that has been read, and is ready to be shown.
pub(crate) struct LoadedScene {
    pub(super) scene: Scene,
    pub(super) origin: Option<Origin>,
    pub(super) warp_input: Option<WarpInput>,
    pub(super) warnings: Vec<String>,
    /// Why the scene is empty.
    pub(super) error: Option<String>,
}

impl LoadedScene {
    /// A scene that no file holds.
    pub(super) fn of(scene: Scene) -> Self {
        Self { scene, origin: None, warp_input: None, warnings: Vec::new(), error: None }
    }

    /// Reads anything that the window can show.
    pub fn read(path: &Path, options: &LoadOptions) -> Result<Self> {
        Self::open(path, options, None)
    }

    /// A scene that is only a transformation is applied to `current`, or else to a built-in picture.
    pub(super) fn open(path: &Path, options: &LoadOptions, current: Option<WarpInput>) -> Result<Self> {
        let warnings = Warnings::default();
        let (warp_input, origin) = match WarpInput::open(path, options.from.clone(), None, &warnings)? {
            Some(warp_input) => (
                Some(warp_input),
                options.to.as_ref().map(|to| Origin::open(to, options, &warnings)).transpose()?,
            ),
            None if options.to.is_some() || options.split.is_some() || options.from.is_some() => {
                let cause = "‘to’, ‘from’ and ‘split’ go with a photograph, a mesh or a volume";
                return Err(Error::Usage(format!("{} is a scene; {cause}", path.display())));
            }
            None => {
                let origin = Origin::open(path, options, &warnings)?;
                let is_transformation = origin.scene.warp.has_grid() && origin.scene.maps.is_empty();
                let warp_input =
                    is_transformation.then(|| current.map_or_else(|| WarpInput::usual(&origin.scene), Ok));
                (warp_input.transpose()?, Some(origin))
            }
        };
        let scene = match (&origin, &warp_input) {
            (Some(origin), _) => origin.scene.clone(),
            (None, warp_input) => {
                let mut scene = Scene::default();
                Family::Split.impose(&mut scene.warp, warp_input.as_ref().map_or(2, WarpInput::dimensions));
                scene.warp.split = options.split.clone().or(scene.warp.split);
                options.overridden(scene)?
            }
        };
        let scene = warp_input.iter().fold(scene, |scene, input| input.with_camera(scene));
        Ok(Self { scene, origin, warp_input, warnings: warnings.lines(), error: None })
    }

    /// Whether it is a photograph that came with no transformation of its own.
    pub(super) fn is_bare_photo(&self) -> bool {
        self.origin.is_none() && self.warp_input.as_ref().is_some_and(|input| input.dimensions() == 2)
    }
}
