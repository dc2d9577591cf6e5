//! Fractal transformations of the unit cube, straight from their definition, in f64.

use std::array::from_fn;

pub type Point = [f64; 3];

/// Eight trilinear maps, each given by where the cube's corners go. Bit k of an index is axis k.
pub struct System {
    cells: [[Point; 8]; 8],
    /// Where the masks part each axis, if the maps overlap.
    lines: Option<Point>,
}

fn bits(index: usize) -> [usize; 3] {
    from_fn(|axis| index >> axis & 1)
}

fn apply(corners: &[Point; 8], point: Point) -> Point {
    let weight = |corner: usize| (0..3).map(|k| [1.0 - point[k], point[k]][bits(corner)[k]]).product::<f64>();
    from_fn(|axis| (0..8).map(|corner| weight(corner) * corners[corner][axis]).sum())
}

/// The cells are near enough to boxes for steps along their axes to converge.
fn invert(corners: &[Point; 8], point: Point) -> Point {
    let side = |axis: usize| {
        apply(corners, from_fn(|k| 0.5 + f64::from(k == axis)))[axis] - apply(corners, [0.5; 3])[axis]
    };
    let (sides, mut guess): (Point, Point) = (from_fn(side), [0.5; 3]);
    for _ in 0..200 {
        let image = apply(corners, guess.map(|value| value.clamp(0.0, 1.0)));
        let next = from_fn(|axis| guess[axis].clamp(0.0, 1.0) + (point[axis] - image[axis]) / sides[axis]);
        if gap(std::mem::replace(&mut guess, next), next) < 1e-15 {
            break;
        }
    }
    guess
}

/// The largest difference along any axis.
pub fn gap(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).abs()).fold(0.0, f64::max)
}

impl System {
    fn grid(node: impl Fn([usize; 3]) -> Point) -> Self {
        let cell =
            |cell: usize| from_fn(|corner| node(from_fn(|axis| bits(cell)[axis] + bits(corner)[axis])));
        Self { cells: from_fn(cell), lines: None }
    }

    /// Equation 3 of Barnsley and Harding.
    pub fn split(at: Point) -> Self {
        Self::grid(|node| from_fn(|axis| [0.0, at[axis], 1.0][node[axis]]))
    }

    /// A regular grid with only its middle node moved.
    pub fn bent(middle: Point) -> Self {
        Self::grid(|node| if node == [1; 3] { middle } else { node.map(|index| index as f64 / 2.0) })
    }

    pub fn overlapping(ratio: f64, lines: Point) -> Self {
        let place = |cell: usize, corner: usize| {
            from_fn(|k| (1.0 - ratio) * bits(cell)[k] as f64 + ratio * bits(corner)[k] as f64)
        };
        Self { cells: from_fn(|cell| from_fn(|corner| place(cell, corner))), lines: Some(lines) }
    }

    /// As a scene file.
    pub fn scene(&self) -> String {
        let map = |(index, cell): (usize, &[Point; 8])| match self.lines {
            None => format!("[[map]]\ncorners = {:?}\n", [0, 1, 3, 2, 4, 5, 7, 6].map(|corner| cell[corner])),
            Some(lines) => {
                let (ratio, [x, y, z]) = (cell[1][0] - cell[0][0], cell[0]);
                let tests = [0, 1, 2]
                    .map(|k| format!("{} {} {}", ["x", "y", "z"][k], ["<=", ">"][bits(index)[k]], lines[k]));
                let numbers = [ratio, 0.0, 0.0, 0.0, ratio, 0.0, 0.0, 0.0, ratio, x, y, z];
                format!("[[map]]\naffine = {numbers:?}\nmask = \"{}\"\n", tests.join(" && "))
            }
        };
        "format = 1\n".to_owned() + &self.cells.iter().enumerate().map(map).collect::<String>()
    }

    fn step(&self, point: Point) -> (usize, Point) {
        let attempt = |symbol: usize| (symbol, invert(&self.cells[symbol], point));
        let (symbol, before) = match self.lines {
            Some(lines) => attempt((0..3).map(|axis| usize::from(point[axis] > lines[axis]) << axis).sum()),
            None => {
                (0..8).map(attempt).min_by(|a, b| gap(a.1, [0.5; 3]).total_cmp(&gap(b.1, [0.5; 3]))).unwrap()
            }
        };
        (symbol, before.map(|value| value.clamp(0.0, 1.0)))
    }

    /// The point of `other` that has the address which `point` has here, to within 1e-6.
    pub fn carry(&self, other: &Self, point: Point) -> Point {
        let (mut address, mut rest, mut size) = (Vec::new(), point, 1.0);
        while size > 1e-7 {
            let symbol;
            (symbol, rest) = self.step(rest);
            size *= gap(other.cells[symbol][0], other.cells[symbol][7]).max(0.5);
            address.push(symbol);
        }
        address.iter().rev().fold(rest, |point, &symbol| apply(&other.cells[symbol], point))
    }
}

#[test]
fn the_oracle_gives_the_values_that_follow_from_the_definition() {
    let carried = System::split([0.5; 3]).carry(&System::split([0.4; 3]), [0.25, 0.75, 1.0 / 3.0]);
    assert!(gap(carried, [0.16, 0.64, 4.0 / 19.0]) < 1e-6, "{carried:?}");
}
