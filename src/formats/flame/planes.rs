//! JWildfire's affine maps of space: one in the xy plane, then one in yz, then one in xz. The three
//! translations are added at the end. Here y points down.

use crate::geometry::{Affine2, Affine3};

/// The axes of each plane.
const PLANES: [[usize; 2]; 3] = [[0, 1], [1, 2], [0, 2]];

/// The linear part of a plane's map, as a map of space.
fn embedded(axes: [usize; 2], linear: [[f64; 2]; 2]) -> Affine3 {
    let mut map = Affine3::identity();
    for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        map.linear[axes[row]][axes[column]] = linear[row][column];
    }
    map
}

pub(super) fn composed(maps: [Affine2; 3]) -> Affine3 {
    let (mut whole, mut offset) = (Affine3::identity(), [0.0; 3]);
    for (axes, map) in PLANES.into_iter().zip(maps) {
        whole = whole.then(&embedded(axes, map.linear));
        axes.into_iter().zip(map.offset).for_each(|(axis, shift)| offset[axis] += shift);
    }
    Affine3 { offset, ..whole }
}

/// Three maps that compose to this one. A few have none.
///
/// The last is undone by mixing the rows for x and z, until x takes nothing from z, and y and z take the
/// same mixture of x and y. What is left is the product of the first two.
pub(super) fn factored(map: &Affine3) -> Option<[Affine2; 3]> {
    let [for_x, for_y, for_z] = map.linear;
    let cross = |one: [f64; 3], other: [f64; 3]| one[0] * other[1] - one[1] * other[0];
    let mixed = |[of_x, of_z]: [f64; 2]| [0, 1, 2].map(|k| of_x * for_x[k] + of_z * for_z[k]);
    let unit =
        |[a, b]: [f64; 2]| Some([a, b].map(|value| value / a.hypot(b))).filter(|_| a != 0.0 || b != 0.0);
    let across = |[a, b]: [f64; 2]| [0.0 - b, a];
    let (first, second) =
        match [unit([for_z[2], 0.0 - for_x[2]]), unit([0.0 - cross(for_z, for_y), cross(for_x, for_y)])] {
            [Some(first), Some(second)] => (first, second),
            [Some(first), None] => (first, across(first)),
            [None, Some(second)] => (across(second), second),
            [None, None] => ([1.0, 0.0], [0.0, 1.0]),
        };
    let last = Affine2 { linear: [first, second], offset: [0.0; 2] }.inverse()?;
    let (x, z) = (mixed(first), mixed(second));
    let longer = if for_y[0].hypot(for_y[1]) >= z[0].hypot(z[1]) { for_y } else { z };
    let shared = unit([longer[0], longer[1]]).unwrap_or([0.0, 1.0]);
    let along = |row: [f64; 3]| [row[0] * shared[0] + row[1] * shared[1], row[2]];
    let [shift_x, shift_y, shift_z] = map.offset;
    Some([
        Affine2 { linear: [[x[0], x[1]], shared], offset: [shift_x, shift_y] },
        Affine2 { linear: [along(for_y), along(z)], offset: [0.0, shift_z] },
        last,
    ])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn the_factors_of_a_map_compose_to_it(numbers in any::<[[i8; 6]; 3]>(), are_idle in any::<[bool; 3]>()) {
            let plane = |k: usize| Affine2::new(numbers[k].map(|number| f64::from(number) / 61.0));
            let maps = [0, 1, 2].map(|k| if are_idle[k] { Affine2::identity() } else { plane(k) });
            let whole = composed(maps);
            prop_assume!(whole.determinant().abs() > 1e-3);
            let again = composed(factored(&whole).unwrap());
            for (ours, theirs) in again.coefficients().into_iter().zip(whole.coefficients()) {
                prop_assert!((ours - theirs).abs() < 1e-8, "{again:?} for {whole:?}");
            }
        }
    }
}
