//! The way from one affine map to another that turns it.
//!
//! Blending coefficients takes a map and its half turn through a point. Here a matrix is a stretch
//! and then a rotation (Shoemake and Duff, "Matrix Animation and Polar Decomposition"). The rotation
//! goes the short way round and the stretch is blended, so the map contracts all the way if it does
//! at both ends. Only between a map and a mirrored one must it go flat, as a card does when flipped.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use super::lerp;
use crate::geometry::{Affine, Affine2, Affine3, dot};

/// A unit quaternion, with its real part first.
type Quaternion = [f64; 4];

fn linear_part<const D: usize>(map: &Affine<D>) -> Affine<D> {
    Affine { offset: [0.0; D], ..*map }
}

fn transposed<const D: usize>(map: &Affine<D>) -> Affine<D> {
    Affine { linear: from_fn(|row| map.column(row)), offset: [0.0; D] }
}

/// The rotations nearest to two matrices of the plane, and the one `part` of the way between them.
fn plane_rotations(ends: [Affine2; 2], part: f64) -> [Affine2; 3] {
    let [from, to] = ends.map(|Affine2 { linear: [[a, b], [c, d]], .. }| {
        // A plain mirror is as near to every rotation.
        let is_clear = (a + d).hypot(c - b) > 1e-9 * (a - d).hypot(c + b);
        is_clear.then(|| (c - b).atan2(a + d))
    });
    let (from, to) = (from.or(to).unwrap_or(0.0), to.or(from).unwrap_or(0.0));
    let sweep = PI - (PI - (to - from)).rem_euclid(TAU);
    [from, to, from + part * sweep].map(Affine2::rotation)
}

/// The rotation nearest to a matrix: the top eigenvector of Horn's matrix ("Closed-form solution of
/// absolute orientation using unit quaternions"), found by squaring that again and again.
fn nearest_quaternion(map: &Affine3) -> Quaternion {
    let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = map.linear;
    // The shift leaves no eigenvalue negative.
    let shift = 3.0 * map.contraction() + 1e-100;
    let mut power = [
        [shift + xx + yy + zz, zy - yz, xz - zx, yx - xy],
        [zy - yz, shift + xx - yy - zz, xy + yx, xz + zx],
        [xz - zx, xy + yx, shift - xx + yy - zz, yz + zy],
        [yx - xy, xz + zx, yz + zy, shift - xx - yy + zz],
    ];
    for _ in 0..40 {
        let trace: f64 = (0..4).map(|k| power[k][k]).sum();
        power = from_fn(|row| from_fn(|column| dot(power[row], power[column]) / (trace * trace)));
    }
    unit(power[(0..4).rev().max_by(|&a, &b| power[a][a].total_cmp(&power[b][b])).unwrap_or(0)])
}

fn unit(quaternion: Quaternion) -> Quaternion {
    quaternion.map(|value| value / dot(quaternion, quaternion).sqrt())
}

fn space_rotations(ends: [Affine3; 2], part: f64) -> [Affine3; 3] {
    let [from, to] = ends.each_ref().map(nearest_quaternion);
    let to = to.map(|value| value * 1f64.copysign(dot(from, to)));
    let angle = dot(from, to).min(1.0).acos().max(1e-9);
    let between = unit(from_fn(|k| from[k] * ((1.0 - part) * angle).sin() + to[k] * (part * angle).sin()));
    [from, to, between].map(|[w, x, y, z]| Affine3 {
        linear: [
            [1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y - w * z), 2.0 * (x * z + w * y)],
            [2.0 * (x * y + w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z - w * x)],
            [2.0 * (x * z - w * y), 2.0 * (y * z + w * x), 1.0 - 2.0 * (x * x + y * y)],
        ],
        offset: [0.0; 3],
    })
}

fn between<const D: usize>(
    ends: [&Affine<D>; 2],
    part: f64,
    rotations: fn([Affine<D>; 2], f64) -> [Affine<D>; 3],
) -> Affine<D> {
    if part <= 0.0 || part >= 1.0 || ends[0] == ends[1] {
        return *ends[usize::from(part >= 1.0)];
    }
    // Two mirrored maps are turned as their mirror images are.
    let is_mirrored =
        ends.iter().all(|map| map.determinant() <= 0.0) && ends.iter().any(|map| map.determinant() < 0.0);
    let mirror = Affine::scale(from_fn(|axis| if is_mirrored && axis == 0 { -1.0 } else { 1.0 }));
    let matrices = ends.map(|map| mirror.then(&linear_part(map)));
    let turns = rotations(matrices, part);
    let [from, to] = [0, 1].map(|end| matrices[end].then(&transposed(&turns[end])));
    let stretch = Affine {
        linear: from_fn(|row| from_fn(|column| lerp(from.linear[row][column], to.linear[row][column], part))),
        offset: [0.0; D],
    };
    let offset = from_fn(|axis| lerp(ends[0].offset[axis], ends[1].offset[axis], part));
    Affine { offset, ..mirror.then(&stretch).then(&turns[2]) }
}

/// The map that is `part` of the way from one to another.
pub(super) fn turn2(from: &Affine2, to: &Affine2, part: f64) -> Affine2 {
    between([from, to], part, plane_rotations)
}

pub(super) fn turn3(from: &Affine3, to: &Affine3, part: f64) -> Affine3 {
    between([from, to], part, space_rotations)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn laws_hold<const D: usize>(
        numbers: &[f64],
        part: f64,
        turn: fn(&Affine<D>, &Affine<D>, f64) -> Affine<D>,
    ) {
        let ends = [numbers, &numbers[12..]].map(Affine::<D>::from_coefficients);
        let map = turn(&ends[0], &ends[1], part);
        assert!(map.contraction() <= ends[0].contraction().max(ends[1].contraction()) + 1e-9);
        let [from, to] = ends.map(|end| end.determinant());
        if from * to > 0.0 {
            assert!(map.determinant() * from.signum() >= from.abs().min(to.abs()) - 1e-9, "it collapses");
        }
        for (end, part) in ends.iter().zip([1e-9, 1.0 - 1e-9]) {
            let near = turn(&ends[0], &ends[1], part).coefficients();
            assert!(near.iter().zip(end.coefficients()).all(|(near, end)| (near - end).abs() < 1e-7));
        }
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn a_turning_map_neither_grows_nor_collapses_nor_jumps(
            numbers in prop::collection::vec(-1.0..1.0, 24),
            part in 0.0..1.0,
        ) {
            laws_hold(&numbers, part, turn2);
            laws_hold(&numbers, part, turn3);
        }
    }
}
