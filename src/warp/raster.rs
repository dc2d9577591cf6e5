//! The points at which a transformation is sampled.

use std::array::from_fn;

use crate::geometry::Point;

/// The centres of a box of cells, out of a grid that fills the unit cube. x runs fastest.
/// A cell's centre does not depend on the box, so boxes computed alone fit together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Raster<const D: usize> {
    /// Cells along each axis of the whole grid.
    pub whole: [u32; D],
    pub first: [u32; D],
    pub size: [u32; D],
    /// Whether row 0 is at y = 1, as in a picture.
    pub top_down: bool,
}

impl<const D: usize> Raster<D> {
    pub fn whole(size: [u32; D], top_down: bool) -> Self {
        Self { whole: size, first: [0; D], size, top_down }
    }

    pub fn count(&self) -> usize {
        self.size.iter().map(|&side| side as usize).product()
    }

    /// The coordinate of the centres that are `cell` cells into the box along an axis.
    #[inline(always)]
    pub fn coordinate(&self, axis: usize, cell: u32) -> f64 {
        let (cell, whole) = (self.first[axis] + cell, self.whole[axis]);
        let cell = if axis == 1 && self.top_down { whole - 1 - cell } else { cell };
        (f64::from(cell) + 0.5) / f64::from(whole)
    }

    #[inline(always)]
    pub fn center(&self, index: usize) -> Point<D> {
        let mut rest = index;
        from_fn(|axis| {
            let side = self.size[axis] as usize;
            let cell = rest % side;
            rest /= side;
            self.coordinate(axis, cell as u32)
        })
    }

    /// The index of the whole grid's cell that is nearest to a point, and the point's offset from
    /// its centre, in cells.
    #[inline(always)]
    pub fn nearest(&self, point: Point<D>) -> (usize, Point<D>) {
        let (mut index, mut stride) = (0, 1);
        let offset = from_fn(|axis| {
            let whole = self.whole[axis];
            let place = point[axis] * f64::from(whole);
            let cell = (place as u32).min(whole - 1);
            index += stride * (if axis == 1 && self.top_down { whole - 1 - cell } else { cell }) as usize;
            stride *= whole as usize;
            place - f64::from(cell) - 0.5
        });
        (index, offset)
    }
}
