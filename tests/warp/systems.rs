//! Systems that fill the unit square, each for the reference and as a scene.

use std::rc::Rc;

use crate::reference::Point;
use crate::reference::masked_system::{Mask, MaskedSystem};
use crate::reference::multilinear::Multilinear;

/// A mask as a formula, and as a function.
pub type Condition = (&'static str, fn(Point) -> bool);

pub const CURVED_MASKS: [Condition; 4] = [
    ("x <= 0.43 + 0.1*y*y && y <= 0.56", |[x, y]| x <= 0.43 + 0.1 * y * y && y <= 0.56),
    ("y <= 0.56", |[_, y]| y <= 0.56),
    ("x > 0.52 - 0.07*y", |[x, y]| x > 0.52 - 0.07 * y),
    ("x < 0.6", |[x, _]| x < 0.6),
];

#[derive(Clone)]
pub struct System {
    pub reference: MaskedSystem<2>,
    mask_formulas: Vec<&'static str>,
}

impl System {
    fn unmasked(maps: Vec<Multilinear<2>>) -> Self {
        Self { reference: MaskedSystem { maps, masks: Vec::new() }, mask_formulas: Vec::new() }
    }

    /// A grid from its nodes, with maps along the rows, to and fro.
    pub fn grid(columns: usize, rows: usize, node: impl Fn(usize, usize) -> Point) -> Self {
        let cell = |index: usize| {
            let (j, along) = (index / columns, index % columns);
            let i = if j % 2 == 0 { along } else { columns - 1 - along };
            Multilinear::new(|[right, up]| node(i + right, j + up))
        };
        Self::unmasked((0..columns * rows).map(cell).collect())
    }

    /// Equation 2 of Barnsley and Harding.
    pub fn split(a: f64, b: f64) -> Self {
        Self::grid(2, 2, |i, j| [[0.0, a, 1.0][i], [0.0, b, 1.0][j]])
    }

    /// Equal cells, with one node moved.
    pub fn moved(columns: usize, rows: usize, node: (usize, usize), place: Point) -> Self {
        Self::grid(columns, rows, |i, j| {
            if (i, j) == node { place } else { [i as f64 / columns as f64, j as f64 / rows as f64] }
        })
    }

    /// A square in each corner, in tops order.
    pub fn overlapping(ratio: f64) -> Self {
        let square = |at: Point| {
            Multilinear::new(|corner| [0, 1].map(|k| at[k] * (1.0 - ratio) + corner[k] as f64 * ratio))
        };
        Self::unmasked([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(square).to_vec())
    }

    /// Squares of ratio 0.6 with masks that are curved.
    pub fn masked() -> Self {
        Self::overlapping(0.6).with_masks(CURVED_MASKS)
    }

    pub fn with_masks(mut self, conditions: [Condition; 4]) -> Self {
        self.reference.masks = conditions.map(|(_, holds)| Rc::new(holds) as Mask<2>).to_vec();
        self.mask_formulas = conditions.map(|(formula, _)| formula).to_vec();
        self
    }

    pub fn to_toml(&self) -> String {
        let table = |(index, map): (usize, &Multilinear<2>)| {
            let mask =
                self.mask_formulas.get(index).map_or(String::new(), |text| format!("mask = \"{text}\"\n"));
            format!("[[map]]\ncorners = {:?}\n{mask}", [0, 1, 3, 2].map(|corner| map.corners()[corner]))
        };
        self.reference.maps.iter().enumerate().map(table).collect()
    }

    /// Where a point of this system's attractor comes from in another's.
    pub fn source(&self, from: &Self, point: Point) -> Point {
        self.reference.transform(&from.reference, point)
    }
}
