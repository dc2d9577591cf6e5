//! Short words of maps, laid out with skip pointers, so that a search through them needs no stack.

use crate::base::error::{Error, Result};
use crate::geometry::Affine2;
use crate::plan::cover::{BoxedSystem, size};
use crate::scene::Tint;

/// The most words of a tree.
const MAX_WORDS: usize = 1 << 15;

/// How far the leaves shrink the box: the first of these that takes few enough words.
const RATIOS: [f64; 9] = [1.0 / 48.0, 1.0 / 16.0, 0.125, 0.25, 0.5, 0.7, 0.85, 0.92, 0.96];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    /// From the box into the box.
    pub map: Affine2,
    pub tint: Tint,
    /// The index of the next word that does not begin with this one. For a leaf, that is the next.
    pub skip: u32,
}

/// Words in the order of their addresses, each before those that it begins. Below a leaf a search
/// goes on through the same tree, so it keeps one index for each time that it does.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub words: Vec<Word>,
    /// No leaf leaves a piece larger than this share of its size.
    ratio: f64,
}

impl Tree {
    pub fn of(boxed: &BoxedSystem) -> Result<Self> {
        RATIOS.into_iter().find_map(|ratio| Self::down_to(boxed, ratio)).ok_or_else(|| {
            Error::Limit(format!(
                "map {} contracts too slowly for ‘method = escape’; use stratified",
                boxed.system.numbers[boxed.system.slowest()]
            ))
        })
    }

    fn down_to(boxed: &BoxedSystem, ratio: f64) -> Option<Self> {
        let system = &boxed.system;
        let mut words: Vec<Word> = Vec::new();
        // Each open word's index, and the next of its children.
        let mut open: Vec<(Option<usize>, usize)> = vec![(None, 0)];
        while let Some((parent, child)) = open.pop() {
            if child == system.maps.len() {
                let end = words.len() as u32;
                parent.into_iter().for_each(|parent| words[parent].skip = end);
                continue;
            }
            let (map, tint) =
                parent.map_or((Affine2::identity(), Tint::NONE), |at| (words[at].map, words[at].tint));
            let map = system.maps[child].then(&map);
            open.push((parent, child + 1));
            if size(&map) / 2.0 > ratio {
                open.push((Some(words.len()), 0));
            }
            words.push(Word { map, tint: system.tints[child].then(tint), skip: words.len() as u32 + 1 });
            if words.len() > MAX_WORDS {
                return None;
            }
        }
        Some(Self { words, ratio })
    }

    /// How often a search can pass a leaf before a piece `from` large is `to` large.
    pub fn depth(&self, from: f64, to: f64) -> u32 {
        ((to / from).ln() / self.ratio.ln()).ceil().max(0.0) as u32 + 1
    }
}
