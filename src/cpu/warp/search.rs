//! The top address of a point on or near an attractor that does not fill the cube, by depth-first search.

use std::array::from_fn;

use crate::geometry::{Affine, Point, dot};
use crate::plan::warp::{AddressSearch, Walk};

/// A word whose children are being tried.
#[derive(Clone, Copy)]
struct SearchLevel<const D: usize> {
    /// From the attractor's box to the word's piece, in cells from the point.
    piece: Affine<D>,
    /// The product of the source maps' factors.
    scale: f64,
    /// The child that is tried first: the one that the masks choose.
    favorite: usize,
    /// How many children were tried.
    tried: usize,
}

impl<const D: usize> SearchLevel<D> {
    /// The symbol of the child that was tried last.
    fn symbol(&self) -> usize {
        match self.tried - 1 {
            0 => self.favorite,
            turn if turn <= self.favorite => turn - 1,
            turn => turn,
        }
    }
}

#[derive(Default)]
pub(super) struct SearchStack<const D: usize> {
    levels: Vec<SearchLevel<D>>,
}

/// Half the sides of the box around a piece.
#[inline(always)]
fn extents<const D: usize>(piece: &Affine<D>) -> Point<D> {
    piece.linear.map(|row| row.iter().map(|entry| entry.abs()).sum())
}

/// Whether a piece comes within `reach` of the origin on every axis, as far as the axes and the
/// piece's own faces can tell.
#[inline(always)]
fn meets<const D: usize>(piece: &Affine<D>, reach: f64) -> bool {
    let extents = extents(piece);
    if (0..D).any(|axis| piece.offset[axis].abs() > extents[axis] + reach) {
        return false;
    }
    (0..D).all(|face| {
        let [a, b] = [1, 2].map(|ahead| piece.column((face + ahead) % D));
        let normal: Point<D> = match D {
            2 => from_fn(|k| if k == 0 { a[1] } else { -a[0] }),
            _ => from_fn(|k| a[(k + 1) % D] * b[(k + 2) % D] - a[(k + 2) % D] * b[(k + 1) % D]),
        };
        let slack = reach * normal.iter().map(|entry| entry.abs()).sum::<f64>();
        dot(normal, piece.offset).abs() <= dot(normal, piece.column(face)).abs() + slack
    })
}

/// The first map whose mask holds where the point's orbit has got to.
fn favorite<const D: usize>(walk: &Walk<D>, search: &AddressSearch<D>, piece: &Affine<D>) -> usize {
    let masks = &walk.pair.to.masks;
    let orbit = (!masks.is_empty()).then(|| piece.inverse()).flatten();
    let point = orbit.map(|inverse| search.unbox.apply(inverse.offset));
    point
        .and_then(|point| masks.iter().position(|mask| mask.as_ref().is_none_or(|mask| mask.holds(point))))
        .unwrap_or(0)
}

impl<const D: usize> SearchStack<D> {
    /// The source system's point for a point of the picture. That comes from the point's own top
    /// address if it is on the attractor, and otherwise from the top piece that meets its cell.
    pub fn find(&mut self, walk: &Walk<D>, search: &AddressSearch<D>, point: Point<D>) -> Option<Point<D>> {
        let root = search.root(point);
        let near = self.descend(walk, search, root, AddressSearch::<D>::CELL, f64::INFINITY)?;
        Some(self.descend(walk, search, root, AddressSearch::<D>::CENTER, walk.threshold).unwrap_or(near))
    }

    fn descend(
        &mut self,
        walk: &Walk<D>,
        search: &AddressSearch<D>,
        root: Affine<D>,
        [reach, leaf]: [f64; 2],
        threshold: f64,
    ) -> Option<Point<D>> {
        let (source, levels) = (&walk.pair.from, &mut self.levels);
        let level = |piece: Affine<D>, scale: f64| SearchLevel {
            piece,
            scale,
            favorite: favorite(walk, search, &piece),
            tried: 0,
        };
        levels.clear();
        levels.extend(meets(&root, reach).then(|| level(root, 1.0)));
        // A search that runs out of pieces is in a thicket of them, and takes the word that it is on.
        for _ in 0..AddressSearch::<D>::BUDGET {
            let depth = levels.len();
            let parent = levels.last_mut()?;
            if parent.tried == search.maps.len() {
                levels.pop();
                continue;
            }
            parent.tried += 1;
            let symbol = parent.symbol();
            let piece = search.maps[symbol].then(&parent.piece);
            if meets(&piece, reach) {
                let scale = parent.scale * source.factors[symbol];
                let is_small = scale <= threshold && extents(&piece).iter().all(|&extent| extent <= leaf);
                if is_small || depth == search.depth {
                    break;
                }
                levels.push(level(piece, scale));
            }
        }
        let word = levels.iter().rev().filter(|level| level.tried > 0);
        Some(word.fold(walk.seed.offset, |point, level| source.maps[level.symbol()].apply(point)))
    }
}
