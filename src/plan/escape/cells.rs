//! The pieces that each cell of bins has to search, culled down a quadtree.

use rayon::prelude::*;

use super::{EscapeSearch, MAX_ENTRY_SIZE};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::geometry::{Affine2, Bounds, Point, difference, dot, length};
use crate::picture::BinWindow;
use crate::plan::cover::{MAX_PIECES, Piece};

/// Bins along a side of a cell.
pub(crate) const CELL: i32 = 16;

/// Pieces are not split once a square has this many. Where they overlap heavily, a search that stops
/// at the first hit is cheaper than a list of them all.
const ENOUGH: usize = 48;

/// The most pieces of a cell.
const MAX_ENTRIES: usize = 4 * MAX_PIECES;

/// Cells are counted from this far before the picture's corner, past any margin.
const BEFORE: i32 = 4096;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchGoal {
    /// The first small piece that touches the bin.
    Touching,
    /// The piece that is nearest to the bin.
    Nearest,
}

/// A rectangle of cells, row by row, and each one's pieces in the order of their addresses.
pub(crate) struct Cells {
    /// The first cell's corner, in bins.
    pub origin: [i32; 2],
    pub across: usize,
    pub lists: Vec<Vec<Piece>>,
}

impl Cells {
    pub fn corner(&self, index: usize) -> [i32; 2] {
        [0, 1].map(|axis| self.origin[axis] + CELL * [index % self.across, index / self.across][axis] as i32)
    }
}

type List = ([i32; 2], Vec<Piece>);

impl EscapeSearch {
    /// The cells that meet a window. They come from halving one square around the whole picture, so
    /// a cell's list is the same in whatever window it is asked for.
    pub fn cells(&self, window: BinWindow, goal: SearchGoal) -> Result<Cells> {
        let origin = window.origin.map(|start| start.div_euclid(CELL) * CELL);
        let [across, down] = [0, 1].map(|axis| {
            (window.size[axis] as usize + (window.origin[axis] - origin[axis]) as usize)
                .div_ceil(CELL as usize)
        });
        let side = (self.side + 2 * BEFORE as u32).next_power_of_two() as i32;
        let mut lists = vec![Vec::new(); across * down];
        for (corner, list) in self.divide([-BEFORE; 2], side, &self.roots, window, goal)? {
            let [x, y] = [0, 1].map(|axis| ((corner[axis] - origin[axis]) / CELL) as usize);
            lists[y * across + x] = list;
        }
        Ok(Cells { origin, across, lists })
    }

    fn divide(
        &self,
        corner: [i32; 2],
        side: i32,
        pieces: &[Piece],
        window: BinWindow,
        goal: SearchGoal,
    ) -> Result<Vec<List>> {
        let meets = |axis: usize| {
            corner[axis] < window.origin[axis] + window.size[axis] as i32
                && window.origin[axis] < corner[axis] + side
        };
        if !(meets(0) && meets(1)) || pieces.is_empty() {
            return Ok(Vec::new());
        }
        let pieces = self.narrow(pieces, corner, side, goal)?;
        if side == CELL {
            return Ok(vec![(corner, pieces)]);
        }
        let half = side / 2;
        let quarter = |k: i32| {
            self.divide([corner[0] + k % 2 * half, corner[1] + k / 2 * half], half, &pieces, window, goal)
        };
        let quarters: Vec<Vec<List>> = match side > 4 * CELL {
            true => (0..4).into_par_iter().map(quarter).collect::<Result<_>>()?,
            false => (0..4).map(quarter).collect::<Result<_>>()?,
        };
        Ok(quarters.into_iter().flatten().collect())
    }

    /// Those of `pieces` that matter to a square, split until they are about its size.
    fn narrow(&self, pieces: &[Piece], corner: [i32; 2], side: i32, goal: SearchGoal) -> Result<Vec<Piece>> {
        let square = Bounds { min: corner.map(f64::from), max: corner.map(|start| f64::from(start + side)) }
            .grown(0.05);
        let (center, radius) = (square.center(), square.diagonal() / 2.0);
        let to_anchor = |piece: &Piece| length(difference(piece.map.apply(self.boxed.anchor), center));
        let (mut pieces, mut split_above) = (pieces.to_vec(), f64::INFINITY);
        loop {
            let (parents, mut small) = (std::mem::take(&mut pieces), 1.5 * f64::from(side));
            // Children are culled as they are made, since there are as many as the maps for each parent.
            let for_each_candidate = |visit: &mut dyn FnMut(Piece)| {
                for &parent in &parents {
                    match parent.size() > split_above {
                        true => self.boxed.children(parent).for_each(&mut *visit),
                        false => visit(parent),
                    }
                }
            };
            let mut farthest = f64::INFINITY;
            if goal == SearchGoal::Nearest {
                for_each_candidate(&mut |piece| {
                    farthest = farthest.min(self.weight(&piece) * (to_anchor(&piece) + radius));
                });
            }
            for_each_candidate(&mut |piece| {
                let matters = match goal {
                    SearchGoal::Touching => piece.meets(&square),
                    SearchGoal::Nearest => {
                        self.weight(&piece) * (least_distance(&piece.map, center) - radius) <= farthest
                    }
                };
                if matters && pieces.len() <= MAX_ENTRIES {
                    pieces.push(piece);
                }
            });
            if goal == SearchGoal::Nearest {
                small = small.max(pieces.iter().map(to_anchor).fold(f64::INFINITY, f64::min) / 4.0);
            }
            let small = if pieces.len() < ENOUGH { small } else { small.max(MAX_ENTRY_SIZE) };
            let small = if side == CELL { small.min(MAX_ENTRY_SIZE) } else { small };
            if pieces.len() > MAX_ENTRIES {
                return Err(Error::Limit(format!(
                    "the maps overlap so heavily that more than {MAX_ENTRIES} pieces of the attractor meet one \
                     pixel; use ‘method = stratified’"
                )));
            } else if pieces.iter().all(|piece| piece.size() <= small) {
                pieces.shrink_to_fit();
                return memory::check(0, "the pieces that it searches").map(|()| pieces);
            }
            split_above = small;
        }
    }
}

/// No point of the box's image is nearer to `point` than this.
#[inline]
pub(crate) fn least_distance(map: &Affine2, point: Point<2>) -> f64 {
    let away = difference(map.offset, point);
    let distance = length(away);
    distance - (dot(away, map.column(0)).abs() + dot(away, map.column(1)).abs()) / distance.max(1e-6)
}
