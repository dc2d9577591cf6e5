//! The exact escape criterion, by a depth-first search through a hierarchy of bounding parallelograms.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::{Affine2, Point, distance};
use crate::picture::{BinWindow, HostHistogram, SampleCounts};
use crate::plan::cover::{Piece, size, touches};
use crate::plan::escape::{
    CELL, DISTANCE_TOLERANCE, EscapeSearch, HALF_BIN, LEAF_SIZE, MAX_TRIES, SearchGoal, Word, least_distance,
    too_much_overlap,
};
use crate::plan::{PackedColor, PackedPalette};

/// Bins along a side of a block, whose cells' lists are held at once.
const BLOCK: u32 = 1024;

enum Traversal {
    Skip,
    Descend,
    Found,
}

pub(crate) fn search(
    search: &EscapeSearch,
    packed_palette: &PackedPalette,
    histogram: &HostHistogram,
    progress: Progress,
) -> Result<SampleCounts> {
    let (blocks, mut plotted) = (histogram.window.split(BLOCK), 0);
    let label = |piece: &Piece| search.set_coloring.label(piece.first.unwrap_or(0).into());
    for (index, &block) in blocks.iter().enumerate() {
        let progress = progress.part(index, blocks.len());
        plotted +=
            for_each_bin(search, block, SearchGoal::Touching, histogram, progress, |center, pieces| {
                Ok(touching(search, pieces, center)?
                    .map(|(piece, color)| search.set_coloring.inside(packed_palette, color, label(piece))))
            })?;
        if search.set_coloring.paints_outside() {
            for_each_bin(search, block, SearchGoal::Nearest, histogram, progress, |center, pieces| {
                let (piece, distance) = nearest(search, pieces, center)?;
                Ok(Some(search.set_coloring.outside(
                    packed_palette,
                    search.closeness(distance),
                    label(piece),
                )))
            })?;
        }
        progress.report(1.0)?;
    }
    Ok(SampleCounts { plotted, ..SampleCounts::default() })
}

/// Offers each empty bin's centre, with its cell's pieces, to `color_of`. Returns how many bins got a colour.
fn for_each_bin(
    search: &EscapeSearch,
    block: BinWindow,
    goal: SearchGoal,
    histogram: &HostHistogram,
    progress: Progress,
    color_of: impl Fn(Point<2>, &[Piece]) -> Result<Option<PackedColor>> + Sync,
) -> Result<u64> {
    let cells = search.cells(block, goal)?;
    let fill = |(index, pieces): (usize, &Vec<Piece>)| {
        let ([left, top], mut plotted) = (cells.corner(index), 0);
        for cell in (top..top + CELL).flat_map(|y| (left..left + CELL).map(move |x| [x, y])) {
            if let (Some(_), Some(bin)) = (block.index(cell), histogram.window.index(cell))
                && (goal == SearchGoal::Touching || histogram.get(bin)[3] == 0)
                && let Some(packed_color) = color_of(cell.map(|start| f64::from(start) + 0.5), pieces)?
            {
                histogram.add_alone(bin, packed_color.channels().map(u64::from));
                plotted += 1;
            }
        }
        progress.report(0.0).map(|()| plotted)
    };
    cells.lists.par_iter().enumerate().filter(|(_, pieces)| !pieces.is_empty()).map(fill).sum()
}

/// The first of `pieces` with a small piece that touches the bin, and that piece's colour.
fn touching<'a>(
    search: &EscapeSearch,
    pieces: &'a [Piece],
    center: Point<2>,
) -> Result<Option<(&'a Piece, f64)>> {
    let mut test_piece = |map: &Affine2| match touches(map, center, [HALF_BIN; 2]) {
        false => Traversal::Skip,
        true if size(map) <= LEAF_SIZE => Traversal::Found,
        true => Traversal::Descend,
    };
    let mut descent = Descent::new(search);
    for piece in pieces {
        if let Some(color) = descent.enter(&piece.map, &mut test_piece)? {
            return Ok(Some((piece, piece.tint.apply(color))));
        }
    }
    Ok(None)
}

/// The nearest of `pieces`, of which there is at least one, and how far it is.
fn nearest<'a>(search: &EscapeSearch, pieces: &'a [Piece], center: Point<2>) -> Result<(&'a Piece, f64)> {
    let to_anchor = |map: &Affine2| distance(map.apply(search.boxed.anchor), center);
    let first = pieces.iter().map(|piece| (piece, search.weight(piece) * to_anchor(&piece.map)));
    let mut best =
        first.fold((&pieces[0], f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best });
    let mut descent = Descent::new(search);
    for piece in pieces {
        let weight = search.weight(piece);
        descent.enter(&piece.map, &mut |map: &Affine2| {
            let reached = weight * to_anchor(map);
            best = if reached < best.1 { (piece, reached) } else { best };
            let could_win = weight * least_distance(map, center) < best.1 * (1.0 - DISTANCE_TOLERANCE);
            if could_win && size(map) > LEAF_SIZE { Traversal::Descend } else { Traversal::Skip }
        })?;
    }
    Ok(best)
}

/// One bin's depth-first search. Its functions return the colour of what was found, before the tint
/// of the piece that they were given.
struct Descent<'a> {
    words: &'a [Word],
    mean_color: f64,
    tries: u64,
}

impl<'a> Descent<'a> {
    fn new(search: &'a EscapeSearch) -> Self {
        Self { words: &search.tree.words, mean_color: search.set_coloring.mean_color, tries: 0 }
    }

    #[inline]
    fn enter(
        &mut self,
        map: &Affine2,
        test_piece: &mut impl FnMut(&Affine2) -> Traversal,
    ) -> Result<Option<f64>> {
        match test_piece(map) {
            Traversal::Skip => Ok(None),
            Traversal::Found => Ok(Some(self.mean_color)),
            Traversal::Descend => self.below(map, test_piece),
        }
    }

    fn below(
        &mut self,
        base: &Affine2,
        test_piece: &mut impl FnMut(&Affine2) -> Traversal,
    ) -> Result<Option<f64>> {
        let mut index = 0;
        while let Some(word) = self.words.get(index) {
            let map = word.map.then(base);
            self.tries += 1;
            index = match test_piece(&map) {
                Traversal::Skip => word.skip as usize,
                Traversal::Found => return Ok(Some(word.tint.apply(self.mean_color))),
                Traversal::Descend if word.skip as usize > index + 1 => index + 1,
                Traversal::Descend => match self.below(&map, test_piece)? {
                    Some(color) => return Ok(Some(word.tint.apply(color))),
                    None => index + 1,
                },
            };
        }
        if self.tries > MAX_TRIES { Err(too_much_overlap()) } else { Ok(None) }
    }
}
