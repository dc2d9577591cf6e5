//! What an affine map of space has beyond one of the plane.

use crate::formula::{Builder, Value};
use crate::geometry::{Affine2, Affine3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ZTerms {
    /// What z adds to x′ and y′.
    pub column: [f64; 2],
    /// What x, y, z and 1 add to z′.
    pub row: [f64; 4],
}

impl ZTerms {
    /// z stays as it is, and has no effect.
    pub const IDLE: Self = Self { column: [0.0; 2], row: [0.0, 0.0, 1.0, 0.0] };

    pub fn split(map: &Affine3) -> (Affine2, Self) {
        let Affine3 { linear: [[a, b, to_x], [c, d, to_y], [of_x, of_y, of_z]], offset: [e, f, shift] } =
            *map;
        (Affine2::new([a, b, c, d, e, f]), Self { column: [to_x, to_y], row: [of_x, of_y, of_z, shift] })
    }

    pub fn joined(self, planar: &Affine2) -> Affine3 {
        let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = *planar;
        let Self { column: [to_x, to_y], row: [of_x, of_y, of_z, shift] } = self;
        Affine3 { linear: [[a, b, to_x], [c, d, to_y], [of_x, of_y, of_z]], offset: [e, f, shift] }
    }

    /// The same where y is multiplied by the first sign before the map, and by the second after it.
    pub(super) fn with_signs_of_y(mut self, before: f64, after: f64) -> Self {
        self.row[1] *= before;
        self.column[1] *= after;
        self
    }

    /// The image of a point, given that of its x and y under the map of the plane.
    pub(super) fn lower(self, builder: &mut Builder, point: [Value; 3], planar: [Value; 2]) -> [Value; 3] {
        let shift = builder.parameter(self.row[3]);
        let mut add = |total: Value, factor: f64, value: Value| {
            let factor = builder.parameter(factor);
            let term = builder.product(factor, value);
            builder.sum(term, total)
        };
        let [x, y] = [0, 1].map(|axis| add(planar[axis], self.column[axis], point[2]));
        [x, y, (0..3).fold(shift, |total, axis| add(total, self.row[axis], point[axis]))]
    }
}
