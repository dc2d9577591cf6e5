//! Opening an INPUT: a file, standard input or a preset. Content decides the format.

use std::path::{Component, Path};

use image::ImageFormat::{Jpeg, Png};

use super::decoder_panic::caught;
use super::detect::{FileKind, content_kind, file_kind};
use super::dialect::{SceneDialect, scene_dialect};
use super::entry::{EntryChoice, SceneEntry};
use super::flame::{self, ReadOptions, UnknownVariations};
use super::part::PartFile;
use super::picture::{genome, png};
use super::{fractint, palette_map, presets, table, text, toml};
use crate::base::error::{Error, Result, invalid, nearest};
use crate::base::progress::Observer;
use crate::base::timing::{self, Phase};
use crate::scene::{Palette, Scene};

/// The most bytes of an input, which may be a large picture that carries a scene.
const MAX_INPUT_BYTES: u64 = text::MAX_TEXT_BYTES;

/// The entries of a file in any format that frond reads; at least one. A broken one does not spoil the others.
#[derive(Debug)]
pub struct SceneFile {
    /// How messages name the input.
    pub(crate) label: String,
    pub(crate) entries: Vec<SceneEntry>,
}

impl SceneFile {
    /// Reads a file, a preset, or for `-` standard input. A file comes before a preset of the same name.
    pub fn open(input: impl AsRef<Path>) -> Result<Self> {
        let _span = timing::span(Phase::Reading);
        Self::open_with(input, UnknownVariations::default())
    }

    /// As [`Self::open`], with a rule for the variations of a flame that frond does not know.
    pub fn open_with(input: impl AsRef<Path>, unknown: UnknownVariations) -> Result<Self> {
        Self::open_as(input, ReadOptions { unknown, ..ReadOptions::default() })
    }

    /// As [`Self::open`], with options for flames.
    pub fn open_as(input: impl AsRef<Path>, options: ReadOptions) -> Result<Self> {
        caught(input.as_ref(), || Self::read(input.as_ref(), options))
    }

    fn read(input: &Path, options: ReadOptions) -> Result<Self> {
        let name = input.to_string_lossy();
        let is_stdin = name == "-";
        let label = if is_stdin { "standard input".to_owned() } else { name.to_string() };
        let is_bare_word = !is_stdin && !name.contains(['.', '/', '\\']);
        let entries = if is_bare_word && !input.is_file() {
            Ok(vec![SceneEntry::new(presets::scene(&name).map_err(|_| neither_file_nor_preset(&name))?)])
        } else {
            match file_kind(input) {
                FileKind::Unread(format) => Err(format.error()),
                FileKind::Part => read_text(PartFile::open(input)?.scene()?, None, options),
                // A picture of any size is read only in part, even to be refused.
                FileKind::ScenePng | FileKind::Picture(Png) | FileKind::AnimatedPicture(Png) => {
                    png::read_scene(input).and_then(|scene| read_text(&scene, None, options))
                }
                // Text is tried as a scene whatever else it looks like, since a scene was asked for.
                _ => {
                    let folder = input.parent().filter(|_| !is_stdin);
                    read_bytes(&text::read_bytes(input, MAX_INPUT_BYTES)?, folder, options)
                }
            }
        };
        Ok(Self { entries: entries.map_err(|error| error.within(&label))?, label })
    }

    /// Reads a file's contents.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self> {
        Ok(Self {
            label: "the text".into(),
            entries: read_bytes(contents.as_ref(), None, ReadOptions::default())?,
        })
    }

    /// Each entry's name, which is empty where the file gives none.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    /// How messages name an entry.
    pub(crate) fn place(&self, index: usize) -> String {
        match self.entries[index].name.as_str() {
            _ if self.entries.len() == 1 => self.label.clone(),
            "" => format!("{}, entry {}", self.label, index + 1),
            name if self.names().filter(|other| *other == name).nth(1).is_some() => {
                format!("{}, entry {} (`{}`)", self.label, index + 1, text::excerpt(name))
            }
            name => format!("{}, entry `{}`", self.label, text::excerpt(name)),
        }
    }

    pub(crate) fn find(&self, choice: &EntryChoice) -> Result<usize> {
        choice.find(&self.entries).map_err(|error| error.within(&self.label))
    }

    /// The scene of the entry at `index`, from 0. The observer hears the reader's warnings about it.
    pub fn scene(&self, index: usize, observer: &dyn Observer) -> Result<Scene> {
        let missing = || Error::Usage(format!("{} has no entry at index {index}", self.label));
        let (entry, place) = (self.entries.get(index).ok_or_else(missing)?, || self.place(index));
        entry.warnings.iter().for_each(|warning| observer.warning(&format!("{}: {warning}", place())));
        entry.scene.as_ref().cloned().map_err(|error| invalid!("{}: {error}", place()))
    }
}

fn neither_file_nor_preset(name: &str) -> Error {
    match nearest(name, presets::names().chain(presets::warp_descriptions().map(|(name, _)| name))) {
        Some(preset) => invalid!("`{name}` is neither a file nor a preset; did you mean `{preset}`?"),
        None => invalid!("`{name}` is neither a file nor a preset; `frond presets` lists those"),
    }
}

fn read_bytes(bytes: &[u8], folder: Option<&Path>, options: ReadOptions) -> Result<Vec<SceneEntry>> {
    let kind = content_kind(bytes, bytes.len() as u64);
    kind.refuse_unread()?;
    if kind == FileKind::Picture(Png) {
        return read_text(&png::carried_scene(std::io::Cursor::new(bytes))?, None, options);
    }
    if kind == FileKind::Picture(Jpeg)
        && let Some(flame) = genome::read(std::io::Cursor::new(bytes))?
    {
        return read_text(&flame, None, options);
    }
    let text = text::decode(bytes);
    // A file that a crash has cut short can end in zeros.
    let text = text.trim_end_matches('\0');
    if text.contains('\0') || kind == FileKind::Picture(Jpeg) {
        return Err(invalid!(
            "this is not text, nor a picture that carries a scene; give a scene, an .ifs or a .flame file"
        ));
    }
    read_text(text::unfenced(text), folder, options)
}

/// `folder` is where files that the text names may lie.
fn read_text(text: &str, folder: Option<&Path>, options: ReadOptions) -> Result<Vec<SceneEntry>> {
    let entries = match scene_dialect(text) {
        SceneDialect::Flame => flame::read(text, options)?,
        SceneDialect::Toml => vec![SceneEntry::new(toml::read(text, &|name| open_palette(folder, name))?)],
        SceneDialect::Fractint => fractint::read(text)?,
        SceneDialect::Table => table::read(text)?,
    };
    if entries.is_empty() { Err(invalid!("found no entry with maps")) } else { Ok(entries) }
}

/// A scene may name files in its own folder and below, and no others.
fn open_palette(folder: Option<&Path>, name: &str) -> Result<Palette> {
    let outside =
        || invalid!("the palette `{name}` is not in the scene's folder; move it there, or use ‘palette’");
    let folder = Path::new(".").join(folder.ok_or_else(outside)?);
    let name = &name.replace('\\', "/");
    if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        return Err(outside());
    }
    let resolve = |path: &Path| path.canonicalize().map_err(|source| Error::reading(path, source));
    let path = folder.join(name);
    if resolve(&path)?.starts_with(resolve(&folder)?) { palette_map::open(&path) } else { Err(outside()) }
}

impl Scene {
    /// One of the scenes that `frond presets` lists.
    pub fn preset(name: &str) -> Result<Self> {
        presets::scene(name)
    }

    /// The first entry of a file in any format that frond reads. [`SceneFile`] tells the reader's warnings too.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        SceneFile::open(path.as_ref())?.scene(0, &())
    }

    /// The entry of this name in a file that holds several.
    pub fn open_entry(path: impl AsRef<Path>, name: &str) -> Result<Self> {
        let file = SceneFile::open(path.as_ref())?;
        file.scene(file.find(&EntryChoice::Named(name.to_owned()))?, &())
    }

    /// The first entry of a file's contents, in any format that frond reads.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self> {
        read_bytes(contents.as_ref(), None, ReadOptions::default())?.swap_remove(0).scene
    }

    /// The scene file that describes this scene.
    pub fn to_toml(&self) -> Result<String> {
        toml::write(self)
    }
}
