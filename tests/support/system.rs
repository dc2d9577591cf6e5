//! Affine systems as the tests know them, with no help from the crate.

/// `a b c d e f`.
pub type Map = [f64; 6];

pub const FERN: [Map; 4] = [
    [0.0, 0.0, 0.0, 0.16, 0.0, 0.0],
    [0.85, 0.04, -0.04, 0.85, 0.0, 1.6],
    [0.2, -0.26, 0.23, 0.22, 0.0, 1.6],
    [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44],
];

pub const FERN_WEIGHTS: [f64; 4] = [0.01, 0.85, 0.07, 0.07];

/// The triangle with corners (0, 0), (1, 0) and (0, 1).
pub const GASKET: [Map; 3] =
    [[0.5, 0.0, 0.0, 0.5, 0.0, 0.0], [0.5, 0.0, 0.0, 0.5, 0.5, 0.0], [0.5, 0.0, 0.0, 0.5, 0.0, 0.5]];

pub fn apply([a, b, c, d, e, f]: &Map, [x, y]: [f64; 2]) -> [f64; 2] {
    [a * x + b * y + e, c * x + d * y + f]
}

/// A bare table. `weights` may be empty.
pub fn table(maps: &[Map], weights: &[f64]) -> String {
    let row = |(index, map): (usize, &Map)| {
        map.iter().chain(weights.get(index)).map(|number| format!("{number} ")).collect::<String>() + "\n"
    };
    maps.iter().enumerate().map(row).collect()
}

/// A square picture of part of the plane.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub center: [f64; 2],
    pub span: f64,
    pub side: usize,
}

impl View {
    pub fn flags(&self) -> String {
        format!("--size {} --center {},{} --span {}", self.side, self.center[0], self.center[1], self.span)
    }

    /// The point at the middle of a pixel.
    pub fn point(&self, column: usize, row: usize) -> [f64; 2] {
        let offset = |index: usize| ((index as f64 + 0.5) / self.side as f64 - 0.5) * self.span;
        [self.center[0] + offset(column), self.center[1] - offset(row)]
    }

    /// Pixels right of and below the top left corner.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x - self.center[0], self.center[1] - y].map(|offset| (offset / self.span + 0.5) * self.side as f64)
    }
}
