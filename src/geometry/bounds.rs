//! Boxes with sides along the axes.

use std::array::from_fn;

use super::{Affine, Point};

/// A closed box. It is empty when `min` passes `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds<const D: usize> {
    pub min: Point<D>,
    pub max: Point<D>,
}

impl<const D: usize> Bounds<D> {
    pub const EMPTY: Self = Self { min: [f64::INFINITY; D], max: [f64::NEG_INFINITY; D] };

    /// The smallest box that holds the points.
    pub fn around(points: impl IntoIterator<Item = Point<D>>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| Self {
            min: from_fn(|axis| bounds.min[axis].min(point[axis])),
            max: from_fn(|axis| bounds.max[axis].max(point[axis])),
        })
    }

    pub fn center(&self) -> Point<D> {
        from_fn(|axis| 0.5 * (self.min[axis] + self.max[axis]))
    }

    pub fn size(&self) -> [f64; D] {
        from_fn(|axis| self.max[axis] - self.min[axis])
    }

    pub fn diagonal(&self) -> f64 {
        super::length(self.size())
    }

    pub fn contains(&self, point: Point<D>) -> bool {
        (0..D).all(|axis| self.min[axis] <= point[axis] && point[axis] <= self.max[axis])
    }

    /// With `margin` added on every side.
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.map(|low| low - margin), max: self.max.map(|high| high + margin) }
    }

    /// The 2^D corners. Bit k of a corner's index picks the high end of axis k.
    pub fn corners(self) -> impl Iterator<Item = Point<D>> {
        (0..1usize << D).map(move |index| from_fn(|axis| [self.min, self.max][index >> axis & 1][axis]))
    }

    /// The smallest box that holds this one's image.
    pub fn mapped(&self, map: &Affine<D>) -> Self {
        Self::around(self.corners().map(|corner| map.apply(corner)))
    }
}
