//! Bilinear and trilinear maps of the unit square and cube.

use std::array::from_fn;

use super::{Affine, Bounds, Point, difference};

/// The sets of axes, as bits, whose products the twists multiply: xy, xz, yz and xyz.
const PRODUCTS: [usize; 4] = [0b011, 0b101, 0b110, 0b111];

/// Stands for the preimage of a point that has none near the unit cube. As in `warp/shared/pair.wgsl`.
const FAR: f64 = 1e6;

/// The most steps of Newton's method for a trilinear inverse. As in `warp/shared/space.wgsl`.
const NEWTON_STEPS: usize = 12;

/// A map that is affine along each axis, and so is fixed by where the corners of the unit cube go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Multilinear<const D: usize> {
    pub affine: Affine<D>,
    /// The coefficients of xy, xz, yz and xyz. In 2D all but the first are zero.
    pub twists: [Point<D>; 4],
}

impl<const D: usize> From<Affine<D>> for Multilinear<D> {
    fn from(affine: Affine<D>) -> Self {
        Self { affine, twists: [[0.0; D]; 4] }
    }
}

/// A corner of the unit cube. Bit k of the index picks the high end of axis k.
pub(crate) fn unit_corner<const D: usize>(index: usize) -> Point<D> {
    from_fn(|axis| (index >> axis & 1) as f64)
}

impl<const D: usize> Multilinear<D> {
    const TWISTS: usize = if D == 2 { 1 } else { 4 };

    /// From where each corner goes, by the indices of [`unit_corner`].
    /// Corners that make a parallelogram, to within rounding, give an affine map.
    pub fn from_corners(corner: impl Fn(usize) -> Point<D>) -> Self {
        let mut terms: [Point<D>; 8] = from_fn(|index| if index < 1 << D { corner(index) } else { [0.0; D] });
        // Differences along each axis in turn leave the coefficient of each product of axes.
        for bit in (0..D).map(|axis| 1 << axis) {
            for index in (0..1 << D).filter(|index| index & bit != 0) {
                terms[index] = difference(terms[index], terms[index ^ bit]);
            }
        }
        let linear = from_fn(|row| from_fn(|axis| terms[1 << axis][row]));
        let twists =
            PRODUCTS.map(|axes| terms[axes].map(|value| if value.abs() < 1e-14 { 0.0 } else { value }));
        Self { affine: Affine { linear, offset: terms[0] }, twists }
    }

    /// From corners in a scene's order: anticlockwise from the origin, and in 3D again at z = 1.
    pub fn from_ring<const N: usize>(corners: &[Point<N>]) -> Self {
        Self::from_corners(|index| from_fn(|axis| corners[index ^ (index >> 1 & 1)][axis]))
    }

    pub fn corner(&self, index: usize) -> Point<D> {
        self.apply(unit_corner(index))
    }

    pub fn is_affine(&self) -> bool {
        self.twists == [[0.0; D]; 4]
    }

    #[inline(always)]
    pub fn apply(&self, point: Point<D>) -> Point<D> {
        let [x, y, z] = [point[0], point[1], point[D - 1]];
        let products = [x * y, x * z, y * z, x * y * z];
        let flat = self.affine.apply(point);
        from_fn(|row| (0..Self::TWISTS).fold(flat[row], |sum, k| sum + products[k] * self.twists[k][row]))
    }

    /// The derivative at a point, as a map with no offset.
    #[inline]
    pub fn jacobian(&self, point: Point<D>) -> Affine<D> {
        // The map is affine along an axis, so the derivative is a difference.
        let at = |axis: usize, end: f64| self.apply(from_fn(|k| if k == axis { end } else { point[k] }));
        let columns: [Point<D>; D] = from_fn(|axis| difference(at(axis, 1.0), at(axis, 0.0)));
        Affine { linear: from_fn(|row| from_fn(|axis| columns[axis][row])), offset: [0.0; D] }
    }

    fn corner_jacobians(&self) -> impl Iterator<Item = Affine<D>> {
        (0..1 << D).map(|index| self.jacobian(unit_corner(index)))
    }

    /// The most that the map stretches any length in the unit cube. A norm is convex, so that
    /// happens at a corner.
    pub fn contraction(&self) -> f64 {
        self.corner_jacobians().map(|jacobian| jacobian.contraction()).fold(0.0, f64::max)
    }

    /// The area or volume of the unit cube's image, by Gauss's two-point rule, which is exact here.
    pub fn volume(&self) -> f64 {
        let node = |index: usize| unit_corner(index).map(|end| 0.5 + (end - 0.5) / 3f64.sqrt());
        (0..1 << D).map(|index| self.jacobian(node(index)).determinant()).sum::<f64>().abs()
            / f64::from(1 << D)
    }

    /// Whether the image is flat or turned inside out at some corner. In 2D it has an inverse
    /// exactly when it is neither, which is when its corners make a convex figure.
    pub fn is_folded(&self) -> bool {
        let sign = self.affine.determinant().signum();
        self.corner_jacobians().any(|jacobian| sign * jacobian.determinant() <= 1e-12)
    }

    /// The smallest box around the image of a box.
    pub fn image_of(&self, bounds: Bounds<D>) -> Bounds<D> {
        Bounds::around(bounds.corners().map(|corner| self.apply(corner)))
    }

    /// The point of the unit cube that goes to `point`, or some point outside the cube if there
    /// is none. The map must not be [folded](Self::is_folded).
    #[inline(always)]
    pub fn invert(&self, point: Point<D>) -> Point<D> {
        if D == 2 { self.invert_bilinear(point) } else { self.invert_by_newton(point) }
    }

    /// With h = p − offset = a·u + b·v + t·uv, crossing with b + t·u removes v and leaves
    /// (a×t)·u² + (a×b − h×t)·u − h×b = 0. The root is taken in the form that divides by twice the
    /// Jacobian at (0, v), not by a×t, so it is as good for a parallelogram as for any other cell.
    #[inline(always)]
    fn invert_bilinear(&self, point: Point<D>) -> Point<D> {
        let (a, b, t) = (self.affine.column(0), self.affine.column(1), self.twists[0]);
        let sign = 1f64.copysign(a[0] * b[1] - a[1] * b[0]);
        let cross = |p: Point<D>, q: Point<D>| sign * (p[0] * q[1] - p[1] * q[0]);
        let h = difference(point, self.affine.offset);
        let middle = cross(a, b) - cross(h, t);
        let discriminant = middle * middle + 4.0 * cross(a, t) * cross(h, b);
        let at_least = |value: f64| if value > 1e-15 { value } else { 1e-15 };
        let u = 2.0 * cross(h, b) / at_least(middle + discriminant.abs().sqrt());
        let v = cross(a, h) / at_least(cross(a, b) + u * cross(a, t));
        if discriminant < 0.0 { [FAR; D] } else { from_fn(|axis| if axis == 0 { u } else { v }) }
    }

    /// Each step starts inside the cube, where the Jacobian is sound. For a point outside the
    /// image the last step then ends outside the cube.
    fn invert_by_newton(&self, point: Point<D>) -> Point<D> {
        let mut guess = [0.5; D];
        for _ in 0..NEWTON_STEPS {
            let start = guess.map(|value: f64| value.clamp(0.0, 1.0));
            let Some(inverse) = self.jacobian(start).inverse() else { return [FAR; D] };
            let next = difference(start, inverse.apply(difference(self.apply(start), point)));
            let change = super::distance(next, guess);
            guess = next;
            if change < 1e-8 {
                break;
            }
        }
        guess
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::distance;

    fn inverse_undoes<const D: usize>(numbers: &[f64], twist: f64, mirror: f64) {
        let corner = |index: usize| -> Point<D> {
            from_fn(|axis| {
                mirror * (unit_corner::<D>(index)[axis] + twist * (numbers[index * D + axis] - 0.5))
            })
        };
        let map = Multilinear::from_corners(corner);
        assert!(!map.is_folded());
        assert!((0..1 << D).all(|index| distance(map.corner(index), corner(index)) < 1e-13));
        let point: Point<D> = from_fn(|axis| numbers[24 + axis]);
        assert!(distance(map.invert(map.apply(point)), point) < 1e-12);
        let beyond = map.invert([2.0 * mirror; D]);
        assert!(beyond.iter().any(|value| !(0.0..=1.0).contains(value)));
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn the_inverse_is_stable_down_to_parallelograms(numbers in prop::collection::vec(0.0..1.0, 27), digits in 0..16) {
            let twist = 0.1f64.powi(digits);
            inverse_undoes::<2>(&numbers, 0.48 * twist, 1.0);
            inverse_undoes::<3>(&numbers, 0.3 * twist, 1.0);
            inverse_undoes::<3>(&numbers, 0.3 * twist, -1.0);
        }
    }

    #[test]
    fn a_dart_is_folded_and_a_trapezium_has_its_area() {
        let cell =
            |third: Point<2>| Multilinear::<2>::from_ring(&[[0.0, 0.0], [1.0, 0.0], third, [0.0, 1.0]]);
        assert!(cell([0.4, 0.4]).is_folded());
        assert!((cell([0.5, 1.0]).volume() - 0.75).abs() < 1e-14);
    }
}
