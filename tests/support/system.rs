//! Affine systems and views that many tests use, and how the binary is told of them.

use crate::reference::affine::Affine;
use crate::reference::view::View;

pub const FERN: [Affine; 4] = [
    [0.0, 0.0, 0.0, 0.16, 0.0, 0.0],
    [0.85, 0.04, -0.04, 0.85, 0.0, 1.6],
    [0.2, -0.26, 0.23, 0.22, 0.0, 1.6],
    [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44],
];

pub const FERN_WEIGHTS: [f64; 4] = [0.01, 0.85, 0.07, 0.07];

/// The triangle with corners (0, 0), (1, 0) and (0, 1).
pub const GASKET: [Affine; 3] =
    [[0.5, 0.0, 0.0, 0.5, 0.0, 0.0], [0.5, 0.0, 0.0, 0.5, 0.5, 0.0], [0.5, 0.0, 0.0, 0.5, 0.0, 0.5]];

/// A bare table. `weights` may be empty.
pub fn table(maps: &[Affine], weights: &[f64]) -> String {
    let row = |(index, map): (usize, &Affine)| {
        map.iter().chain(weights.get(index)).map(|number| format!("{number} ")).collect::<String>() + "\n"
    };
    maps.iter().enumerate().map(row).collect()
}

/// The flags that ask for a view.
pub fn view_flags(&View { center: [x, y], span, rotate, size: [width, height] }: &View) -> String {
    format!("--size {width}x{height} --center {x},{y} --span {span} --rotate {rotate}")
}
