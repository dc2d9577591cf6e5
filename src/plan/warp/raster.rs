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
    /// The index of a cell that is not in the box.
    pub const OUTSIDE: usize = usize::MAX;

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

    /// The centres from the `first` on, without end.
    #[inline(always)]
    pub fn centers(&self, first: usize) -> impl Iterator<Item = Point<D>> {
        let (mut index, mut column) = (first, (first % self.size[0] as usize) as u32);
        let mut center = self.center(first);
        std::iter::repeat_with(move || {
            if column == self.size[0] {
                (column, center) = (0, self.center(index));
            }
            center[0] = self.coordinate(0, column);
            (index, column) = (index + 1, column + 1);
            center
        })
    }

    /// The cells of the whole grid, in or out of the box.
    pub fn whole_count(&self) -> f64 {
        self.whole.into_iter().map(f64::from).product()
    }

    /// The index in the box of the cell that is nearest to a point, or [`Self::OUTSIDE`]; and the
    /// point's offset from that cell's centre, in cells.
    #[inline(always)]
    pub fn nearest(&self, point: Point<D>) -> (usize, Point<D>) {
        let (mut index, mut stride, mut is_inside) = (0usize, 1, true);
        let offset = from_fn(|axis| {
            let whole = self.whole[axis];
            let place = point[axis] * f64::from(whole);
            let cell = (place as u32).min(whole - 1);
            let stored = if axis == 1 && self.top_down { whole - 1 - cell } else { cell };
            let inner = stored.wrapping_sub(self.first[axis]);
            is_inside &= inner < self.size[axis];
            index += stride * inner.min(self.size[axis]) as usize;
            stride *= self.size[axis] as usize;
            place - f64::from(cell) - 0.5
        });
        (if is_inside { index } else { Self::OUTSIDE }, offset)
    }
}

/// Boxes of whole slices, or of rows of one slice, that follow each other in memory.
pub(crate) fn slabs(whole: [u32; 3], most: usize) -> Vec<Raster<3>> {
    let [width, height, depth] = whole;
    let rows = (most as u32 / width).clamp(1, height);
    let slices = if rows == height { (most as u32 / width / height).max(1) } else { 1 };
    let slab = |y: u32, z: u32| Raster {
        first: [0, y, z],
        size: [width, rows.min(height - y), slices.min(depth - z)],
        ..Raster::whole(whole, false)
    };
    (0..depth)
        .step_by(slices as usize)
        .flat_map(|z| (0..height).step_by(rows as usize).map(move |y| slab(y, z)))
        .collect()
}
