//! Opening, watching, saving and exporting.

mod card;
mod command;
mod export;
mod material;
mod thumbnail;
mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use command::command_line;
pub(super) use export::{Export, Order};
pub(super) use material::{Material, Picture, Shown, Solid};
pub(super) use thumbnail::{GROUND, thumbnail};
pub(super) use watch::Watch;

use super::edit::nodes::Family;
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Warnings};
use crate::formats::entry::{Entry, EntryChoice};
use crate::formats::flame::UnknownVariations;
use crate::formats::output::{extension, write_file};
use crate::formats::source::SceneFile;
use crate::formats::text;
use crate::scene::Scene;

/// A change to every scene that is read.
pub(crate) type SceneEdit = dyn Fn(Scene) -> Result<Scene> + Send + Sync;

/// What the command line says about how an input is read.
#[derive(Clone, Default)]
pub(crate) struct Flags {
    pub entry: EntryChoice,
    pub unknown: UnknownVariations,
    pub overrides: Option<Arc<SceneEdit>>,
    /// For a photograph, a mesh or a volume: the target system's file or preset.
    pub to: Option<PathBuf>,
    /// Or where a grid is split.
    pub split: Option<Vec<f64>>,
    /// The source system, and how it was named.
    pub from: Option<(PathBuf, Scene)>,
}

impl Flags {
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
    pub input: PathBuf,
    pub index: usize,
    /// The entry, with the flags' values in place of its own.
    pub scene: Scene,
    source: Arc<SceneFile>,
    flags: Flags,
}

impl Origin {
    fn new(
        input: &Path,
        source: Arc<SceneFile>,
        index: usize,
        flags: &Flags,
        notes: &Warnings,
    ) -> Result<Self> {
        let scene = flags.overridden(source.scene(index, notes)?)?;
        Ok(Self { input: input.to_owned(), index, scene, source, flags: flags.clone() })
    }

    fn open(input: &Path, flags: &Flags, notes: &Warnings) -> Result<Self> {
        let source = SceneFile::open_with(input, flags.unknown)?;
        let is_chosen = !matches!(flags.entry, EntryChoice::First);
        // One broken entry must not keep the user from the others.
        let first_sound = source.entries.iter().position(|entry| entry.scene.is_ok()).filter(|_| !is_chosen);
        let index = first_sound.map_or_else(|| source.find(&flags.entry), Ok)?;
        if let Some(Err(error)) = first_sound.filter(|&index| index > 0).map(|_| source.scene(0, &())) {
            notes.warning(&error.to_string());
        }
        Self::new(input, Arc::new(source), index, flags, notes)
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
        let source = SceneFile { label: path.display().to_string(), entries: vec![Entry::new(read_back)] };
        Self::new(path, Arc::new(source), 0, &Flags::default(), &Warnings::default())
    }

    /// `None` for a preset and for standard input.
    pub fn file(&self) -> Option<&Path> {
        Some(self.input.as_path()).filter(|path| path.is_file() || path.extension().is_some())
    }

    pub fn entries(&self) -> &[Entry] {
        &self.source.entries
    }

    /// The index of the entry so many further on, going round at the ends.
    pub fn neighbour(&self, by: isize) -> Option<usize> {
        let count = self.entries().len() as isize;
        (count > 1).then(|| (self.index as isize + by).rem_euclid(count) as usize)
    }

    /// Another entry. One that is broken opens empty, with its error.
    pub fn entry(&self, index: usize) -> Option<Opened> {
        let notes = Warnings::default();
        self.entries().get(index).filter(|_| index != self.index)?;
        let (origin, error) =
            match Self::new(&self.input, Arc::clone(&self.source), index, &self.flags, &notes) {
                Ok(origin) => (origin, None),
                Err(error) => {
                    (Self { index, scene: Scene::default(), ..self.clone() }, Some(error.to_string()))
                }
            };
        Some(Opened {
            scene: origin.scene.clone(),
            origin: Some(origin),
            material: None,
            warnings: notes.lines(),
            error,
        })
    }

    /// The same entry of the file as it is now, and its warnings.
    pub fn reopened(&self) -> Result<(Self, Vec<String>)> {
        let (source, notes) = (SceneFile::open_with(&self.input, self.flags.unknown)?, Warnings::default());
        let is_namesake = |entry: &Entry| entry.name == self.entries()[self.index].name;
        let index = match source.entries.get(self.index) {
            Some(entry) if is_namesake(entry) => self.index,
            _ => source
                .entries
                .iter()
                .position(is_namesake)
                .unwrap_or(self.index.min(source.entries.len() - 1)),
        };
        Ok((Self::new(&self.input, Arc::new(source), index, &self.flags, &notes)?, notes.lines()))
    }
}

/// Something that has been read, and is ready to be shown.
pub(crate) struct Opened {
    pub(super) scene: Scene,
    pub(super) origin: Option<Origin>,
    pub(super) material: Option<Material>,
    pub(super) warnings: Vec<String>,
    /// Why the scene is empty.
    pub(super) error: Option<String>,
}

impl Opened {
    /// A scene that no file holds.
    pub(super) fn of(scene: Scene) -> Self {
        Self { scene, origin: None, material: None, warnings: Vec::new(), error: None }
    }

    /// Reads anything that the window can show.
    pub fn read(input: &Path, flags: &Flags) -> Result<Self> {
        Self::open(input, flags, None)
    }

    /// A scene that is only a transformation is applied to `at_hand`, or else to a built-in picture.
    pub(super) fn open(input: &Path, flags: &Flags, at_hand: Option<Material>) -> Result<Self> {
        let notes = Warnings::default();
        let (material, origin) = match Material::open(input, flags.from.clone(), None, &notes)? {
            Some(material) => {
                (Some(material), flags.to.as_ref().map(|to| Origin::open(to, flags, &notes)).transpose()?)
            }
            None if flags.to.is_some() || flags.split.is_some() || flags.from.is_some() => {
                let cause = "‘to’, ‘from’ and ‘split’ go with a photograph, a mesh or a volume";
                return Err(Error::Usage(format!("{} is a scene; {cause}", input.display())));
            }
            None => {
                let origin = Origin::open(input, flags, &notes)?;
                let is_transformation = origin.scene.warp.has_grid() && origin.scene.maps.is_empty();
                let material =
                    is_transformation.then(|| at_hand.map_or_else(|| Material::usual(&origin.scene), Ok));
                (material.transpose()?, Some(origin))
            }
        };
        let scene = match (&origin, &material) {
            (Some(origin), _) => origin.scene.clone(),
            (None, material) => {
                let mut scene = Scene::default();
                Family::Split.impose(&mut scene.warp, material.as_ref().map_or(2, Material::dimensions));
                scene.warp.split = flags.split.clone().or(scene.warp.split);
                flags.overridden(scene)?
            }
        };
        let scene = material.iter().fold(scene, |scene, material| material.posed(scene));
        Ok(Self { scene, origin, material, warnings: notes.lines(), error: None })
    }

    /// Whether it is a photograph that came with no transformation of its own.
    pub(super) fn is_bare_photo(&self) -> bool {
        self.origin.is_none() && self.material.as_ref().is_some_and(|material| material.dimensions() == 2)
    }
}
