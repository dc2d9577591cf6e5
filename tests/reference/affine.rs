//! Affine maps of the plane.

use super::Point;

/// `a b c d e f`, for (x, y) ↦ (a·x + b·y + e, c·x + d·y + f).
pub type Affine = [f64; 6];

pub const IDENTITY: Affine = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];

pub fn apply([a, b, c, d, e, f]: &Affine, [x, y]: Point) -> Point {
    [a * x + b * y + e, c * x + d * y + f]
}

pub fn determinant([a, b, c, d, ..]: &Affine) -> f64 {
    a * d - b * c
}

/// The point that an invertible map takes to this one, by Cramer's rule.
pub fn apply_inverse(map @ [a, b, c, d, e, f]: &Affine, [x, y]: Point) -> Point {
    let (u, v) = (x - e, y - f);
    [(d * u - b * v) / determinant(map), (a * v - c * u) / determinant(map)]
}

/// The point that the map less the identity takes to the origin.
pub fn fixed_point(&[a, b, c, d, e, f]: &Affine) -> Point {
    apply_inverse(&[a - 1.0, b, c, d - 1.0, e, f], [0.0; 2])
}

/// The most that the map stretches any distance: its larger singular value. The matrix is the sum of a
/// scaled rotation and a scaled reflection, and in some direction their scales add.
pub fn contractivity([a, b, c, d, ..]: &Affine) -> f64 {
    (f64::hypot(a + d, c - b) + f64::hypot(a - d, c + b)) / 2.0
}
