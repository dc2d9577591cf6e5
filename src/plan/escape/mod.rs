//! The exact escape criterion, made affordable.
//!
//! Criterion (4) of Valantinas and Žumbakis asks whether some word of inverse maps keeps a point
//! near the attractor. Read forwards, it asks whether some small piece's parallelogram touches the
//! pixel, which needs no inverse. A depth-first search answers that, and leaves every branch whose
//! parallelogram misses. The host does the top of it for whole cells of pixels at once.

mod cells;
mod tree;

pub(crate) use cells::{CELL, SearchGoal, least_distance};
pub(crate) use tree::{Tree, Word};

use super::cover::{BoxedSystem, Frontier, Overflow, Piece};
use super::{Framing, SetColoring};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::scene::analysis::Attractor;

/// A piece this small, in bins, that touches a bin puts it in the set. A point of the attractor is
/// then in the bin or in one beside it.
pub(crate) const LEAF_SIZE: f64 = 0.7;

/// Half a bin, and room for f32's rounding in a piece of [`MAX_ENTRY_SIZE`].
pub(crate) const HALF_BIN: f64 = 0.51;

/// The largest piece that a kernel is given, in bins.
pub(crate) const MAX_ENTRY_SIZE: f64 = 8192.0;

/// A distance to the attractor is good to this share of it.
pub(crate) const DISTANCE_TOLERANCE: f64 = 0.02;

/// The most pieces that are tried for one bin.
pub(crate) const MAX_TRIES: u64 = 1 << 22;

#[derive(Clone, Debug)]
pub(crate) struct EscapeSearch {
    pub boxed: BoxedSystem,
    pub tree: Tree,
    pub set_coloring: SetColoring,
    roots: Vec<Piece>,
    /// The picture's longer side and its diagonal, in bins.
    side: u32,
    pub diagonal: f64,
}

impl EscapeSearch {
    /// For the framing and `margin` bins around it.
    pub fn new(
        attractor: &Attractor<2>,
        framing: &Framing,
        margin: u32,
        set_coloring: SetColoring,
        progress: Progress,
    ) -> Result<Self> {
        let boxed = BoxedSystem::of(attractor);
        let (side, diagonal) = (framing.bins()[0].max(framing.bins()[1]), framing.bounds().diagonal());
        // The nearest point of the attractor may lie outside the picture.
        let margin = f64::from(margin) + if set_coloring.paints_outside() { diagonal } else { 1.0 };
        let mut frontier = Frontier::new(attractor, &boxed, framing, margin, Overflow::Fail);
        frontier.refine(MAX_ENTRY_SIZE.max(8.0 * f64::from(side)), progress)?;
        let roots = frontier.pieces();
        Ok(Self { tree: Tree::of(&boxed)?, boxed, set_coloring, roots, side, diagonal })
    }

    /// What a distance to a piece is multiplied by. Criterion (2) divides it by the first map's factor.
    pub fn weight(&self, piece: &Piece) -> f64 {
        self.set_coloring.weights.get(usize::from(piece.first.unwrap_or(0))).copied().unwrap_or(1.0)
    }

    /// From 1 on the attractor to 0 a picture away. An orbit's escape time falls in the same way,
    /// with the logarithm of its distance.
    pub fn closeness(&self, distance: f64) -> f64 {
        1.0 - distance.ln_1p() / self.diagonal.ln_1p()
    }
}

/// The error for a search that is past a limit.
pub(crate) fn too_much_overlap() -> Error {
    Error::Limit(format!(
        "the maps overlap so heavily that a pixel needs more than {MAX_TRIES} pieces of the attractor \
         tried; use ‘method = stratified’ or photocopy"
    ))
}
