//! The entries of a file, and choosing among them.

use super::fractint::one_word;
use crate::base::error::{Error, Result, invalid, suggestion};
use crate::scene::Scene;

/// The most entries of a file.
pub(crate) const MAX_ENTRIES: usize = 100_000;

/// One system of a file that may hold several. A broken one does not spoil the others.
#[derive(Debug)]
pub(crate) struct SceneEntry {
    /// Empty when the file gives none.
    pub name: String,
    pub scene: Result<Scene>,
    /// What the user should hear if this entry is used.
    pub warnings: Vec<String>,
}

impl SceneEntry {
    pub fn new(scene: Scene) -> Self {
        Self { name: scene.name.clone().unwrap_or_default(), scene: Ok(scene), warnings: Vec::new() }
    }

    /// Gives the name to the scene too.
    pub fn named(name: Option<String>, scene: Result<Scene>, warnings: Vec<String>) -> Self {
        Self {
            name: name.clone().unwrap_or_default(),
            scene: scene.map(|scene| Scene { name, ..scene }),
            warnings,
        }
    }
}

/// Which entry is wanted.
#[derive(Clone, Debug, Default)]
pub(crate) enum EntryChoice {
    #[default]
    First,
    Named(String),
    /// From 1.
    Numbered(usize),
}

impl EntryChoice {
    /// The entry's index. A name in exactly the case given wins over one in another, and that over
    /// the word that stands for it in a Fractint file. Of equal names, the first is taken.
    pub fn find(&self, entries: &[SceneEntry]) -> Result<usize> {
        let count = entries.len();
        match self {
            Self::First => Ok(0),
            Self::Numbered(number) if (1..=count).contains(number) => Ok(number - 1),
            Self::Numbered(number) => Err(invalid!("there is no entry {number}; choose from 1 to {count}")),
            Self::Named(name) => (entries.iter().position(|entry| entry.name == *name))
                .or_else(|| {
                    entries.iter().position(|entry| entry.name.to_lowercase() == name.trim().to_lowercase())
                })
                .or_else(|| entries.iter().position(|entry| one_word(&entry.name).eq_ignore_ascii_case(name)))
                .ok_or_else(|| unknown(name, entries)),
        }
    }
}

fn unknown(name: &str, entries: &[SceneEntry]) -> Error {
    let names = entries.iter().map(|entry| entry.name.as_str()).filter(|name| !name.is_empty());
    match names.clone().next() {
        _ if name.parse::<usize>().is_ok() => {
            invalid!("no entry is named `{name}`; for a number, use ‘index = {name}’")
        }
        Some(_) => invalid!("there is no entry `{name}`; {}", suggestion(name, names)),
        None => {
            invalid!("there is no entry `{name}`, since its entries have no names; choose one with ‘index’")
        }
    }
}
