//! Affine maps.

use std::array::from_fn;

use super::{Point, dot};
use crate::base::canonical::{Canonical, Digest};

/// The map p ↦ `linear`·p + `offset` in `D` dimensions, where `D` is 2 or 3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine<const D: usize> {
    /// By rows.
    pub linear: [[f64; D]; D],
    pub offset: Point<D>,
}

pub(crate) type Affine2 = Affine<2>;
pub(crate) type Affine3 = Affine<3>;

impl<const D: usize> Affine<D> {
    pub fn identity() -> Self {
        Self::scale([1.0; D])
    }

    pub fn scale(factors: [f64; D]) -> Self {
        let linear = from_fn(|row| from_fn(|column| if row == column { factors[row] } else { 0.0 }));
        Self { linear, offset: [0.0; D] }
    }

    pub fn translation(offset: Point<D>) -> Self {
        Self { offset, ..Self::identity() }
    }

    /// From the matrix by rows and then the translation: Fractint's order.
    /// Takes the first D·(D + 1) numbers, which must be there.
    pub fn from_coefficients(numbers: &[f64]) -> Self {
        Self {
            linear: from_fn(|row| from_fn(|column| numbers[row * D + column])),
            offset: from_fn(|axis| numbers[D * D + axis]),
        }
    }

    /// The matrix by rows, and then the translation.
    pub fn coefficients(&self) -> Vec<f64> {
        [self.linear.as_flattened(), &self.offset].concat()
    }

    #[inline]
    pub fn apply(&self, point: Point<D>) -> Point<D> {
        from_fn(|row| (0..D).fold(self.offset[row], |sum, k| sum + self.linear[row][k] * point[k]))
    }

    /// Applies the linear part alone.
    #[inline]
    pub fn apply_to_vector(&self, vector: Point<D>) -> Point<D> {
        self.linear.map(|row| dot(row, vector))
    }

    /// The image of the unit vector along `axis`.
    #[inline]
    pub fn column(&self, axis: usize) -> Point<D> {
        self.linear.map(|row| row[axis])
    }

    /// This map first, and `next` after it.
    #[inline]
    pub fn then(&self, next: &Self) -> Self {
        Self {
            linear: next.linear.map(|row| from_fn(|column| dot(row, self.column(column)))),
            offset: next.apply(self.offset),
        }
    }

    fn cofactor(&self, row: usize, column: usize) -> f64 {
        let at = |down: usize, across: usize| self.linear[(row + down) % D][(column + across) % D];
        match D {
            2 if row == column => at(1, 1),
            2 => -at(1, 1),
            _ => at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1),
        }
    }

    /// The signed factor by which areas or volumes change.
    pub fn determinant(&self) -> f64 {
        (0..D).map(|column| self.linear[0][column] * self.cofactor(0, column)).sum()
    }

    /// `None` when the map is singular to within rounding: its rows are parallel, or one is zero.
    pub fn inverse(&self) -> Option<Self> {
        let determinant = self.determinant();
        let largest_possible: f64 = self.linear.map(super::length).iter().product();
        if !determinant.is_normal() || determinant.abs() <= 1e-14 * largest_possible {
            return None;
        }
        let linear = from_fn(|row| from_fn(|column| self.cofactor(column, row) / determinant));
        let offset = linear.map(|row| -dot(row, self.offset));
        Some(Self { linear, offset })
    }

    /// The one point that stays, or `None` when there is none or a whole line of them.
    pub fn fixed_point(&self) -> Option<Point<D>> {
        let mut displacement = *self;
        (0..D).for_each(|axis| displacement.linear[axis][axis] -= 1.0);
        displacement.inverse().map(|inverse| inverse.offset.map(|value| value + 0.0))
    }

    /// The factors by which lengths change along the principal axes, largest first.
    pub fn singular_values(&self) -> [f64; D] {
        // One-sided Jacobi: turn pairs of rows until they are orthogonal, and measure them.
        // Two rows need one turn; three converge quadratically.
        let mut rows = self.linear;
        for _ in 0..if D == 2 { 1 } else { 8 } {
            for i in 0..D {
                for j in i + 1..D {
                    let (u, v) = (rows[i], rows[j]);
                    let angle = 0.5 * (2.0 * dot(u, v)).atan2(dot(u, u) - dot(v, v));
                    let (sin, cos) = angle.sin_cos();
                    rows[i] = from_fn(|k| cos * u[k] + sin * v[k]);
                    rows[j] = from_fn(|k| cos * v[k] - sin * u[k]);
                }
            }
        }
        let mut values = rows.map(super::length);
        values.sort_by(|a, b| b.total_cmp(a));
        values
    }

    /// The most that the map stretches any length. It contracts if this is under 1.
    #[inline]
    pub fn contraction(&self) -> f64 {
        if D != 2 {
            return self.singular_values()[0];
        }
        // The map is a turn plus a mirrored turn, and their sizes add.
        let [a, b, c, d] = [self.linear[0][0], self.linear[0][1], self.linear[1][0], self.linear[1][1]];
        0.5 * (super::length([a + d, c - b]) + super::length([a - d, c + b]))
    }

    /// Whether every length changes by the same factor, to within a relative `tolerance`.
    pub fn is_similarity(&self, tolerance: f64) -> bool {
        let values = self.singular_values();
        values[0] - values[D - 1] <= tolerance * values[0]
    }

    pub fn is_finite(&self) -> bool {
        self.linear.as_flattened().iter().chain(&self.offset).all(|value| value.is_finite())
    }
}

impl Affine3 {
    /// The turn about an axis, anticlockwise as seen from its tip.
    pub fn rotation_about(axis: usize, degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let mut turn = Self::identity();
        (turn.linear[u][u], turn.linear[u][v], turn.linear[v][u], turn.linear[v][v]) = (cos, -sin, sin, cos);
        turn
    }
}

impl Affine2 {
    /// x′ = a·x + b·y + e, y′ = c·x + d·y + f.
    pub const fn new([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self { linear: [[a, b], [c, d]], offset: [e, f] }
    }

    /// An anticlockwise turn about the origin, in radians.
    pub fn rotation(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new([cos, -sin, sin, cos, 0.0, 0.0])
    }
}

impl<const D: usize> Canonical for Affine<D> {
    fn write(&self, digest: &mut Digest) {
        digest.fill("Affine { linear: %, offset: % }", &[&self.linear, &self.offset]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{distance, length};

    fn laws_hold<const D: usize>(numbers: &[f64]) {
        let (first, second) =
            (Affine::<D>::from_coefficients(numbers), Affine::from_coefficients(&numbers[12..]));
        let point: Point<D> = from_fn(|axis| numbers[24 + axis]);
        assert!(distance(first.then(&second).apply(point), second.apply(first.apply(point))) < 1e-12);
        let values = first.singular_values();
        assert!((values.iter().product::<f64>() - first.determinant().abs()).abs() < 1e-12);
        assert!((values[0] - first.contraction()).abs() < 1e-12);
        assert!(length(first.apply_to_vector(point)) <= values[0] * length(point) + 1e-12);
        if values[D - 1] > 1e-3 {
            assert!(distance(first.inverse().unwrap().apply(first.apply(point)), point) < 1e-9);
        }
        if values[0] < 0.99 {
            let fixed = first.fixed_point().unwrap();
            assert!(distance(first.apply(fixed), fixed) < 1e-9);
        }
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn composition_inverse_and_singular_values_agree(numbers in prop::collection::vec(-1.0..1.0, 27)) {
            laws_hold::<2>(&numbers);
            laws_hold::<3>(&numbers);
        }
    }

    #[test]
    fn a_flattening_map_has_no_inverse() {
        assert_eq!(Affine2::new([0.0, 0.0, 0.0, 0.16, 0.0, 0.0]).inverse(), None);
        assert_eq!(Affine2::new([0.1, 0.2, 0.3, 0.6, 1.0, 0.0]).inverse(), None);
    }
}
