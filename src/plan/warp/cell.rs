//! A target map, made ready for the CPU to ask whether its image holds a point, and to undo it.

use std::array::from_fn;

use super::system::excess;
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Affine, Point, difference, dot};

/// The larger of two numbers, in one instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TargetCell<const D: usize> {
    map: Multilinear<D>,
    /// If the map is affine.
    pub inverse: Option<Affine<D>>,
    /// For the low faces and for the high ones, how far a point is beyond each. `None` for a
    /// trilinear map, whose faces are curved.
    pub faces: Option<[Affine<D>; 2]>,
}

impl<const D: usize> TargetCell<D> {
    pub fn new(map: &Multilinear<D>) -> Self {
        // A face is where the inverse of the map's tangent at one of its corners is 0, or 1.
        let faces = |end: f64, outwards: f64| {
            let undo = map.jacobian([end; D]).inverse()?;
            let corner = Affine::translation(difference([0.0; D], map.apply([end; D])));
            Some(corner.then(&undo).then(&Affine::scale([outwards; D])))
        };
        let faces = faces(0.0, -1.0).zip(faces(1.0, 1.0)).filter(|_| D == 2 || map.is_affine());
        Self {
            map: *map,
            inverse: map.affine.inverse().filter(|_| map.is_affine()),
            faces: faces.map(Into::into),
        }
    }

    /// How far a point is beyond the farthest of some faces; 0 inside them all.
    #[inline(always)]
    pub fn beyond([low, high]: &[Affine<D>; 2], point: Point<D>) -> f64 {
        let past = |faces: &Affine<D>, axis: usize| faces.offset[axis] + dot(faces.linear[axis], point);
        (0..D).fold(0.0, |most, axis| larger(most, larger(past(low, axis), past(high, axis))))
    }

    /// About how far a point is outside the image, in the image's own sides; 0 inside it.
    #[inline(always)]
    pub fn miss(&self, point: Point<D>) -> f64 {
        match &self.faces {
            Some(faces) => Self::beyond(faces, point),
            None => excess(self.map.invert(point)),
        }
    }

    /// The preimage in the unit cube of a point that is in the image, to within rounding.
    #[inline(always)]
    pub fn undo(&self, point: Point<D>) -> Point<D> {
        let before = match &self.inverse {
            Some(inverse) => inverse.apply(point),
            None => self.map.invert(point),
        };
        from_fn(|axis| if before[axis] < 1.0 { larger(before[axis], 0.0) } else { 1.0 })
    }
}
