//! The paper's definition in plain f64, sharing no code with the product.

pub type Point = [f64; 2];

/// Where (0,0), (1,0), (1,1) and (0,1) go.
type Quad = [Point; 4];

/// As text, and as a function.
pub type Mask = (&'static str, fn(Point) -> bool);

#[derive(Clone, Debug)]
pub struct System {
    pub quads: Vec<Quad>,
    pub masks: Vec<Mask>,
}

fn apply([a, b, c, d]: &Quad, [u, v]: Point) -> Point {
    [0, 1].map(|k| (1.0 - v) * ((1.0 - u) * a[k] + u * b[k]) + v * ((1.0 - u) * d[k] + u * c[k]))
}

/// By Newton's method, for a point of the quad.
fn invert(quad: &Quad, point: Point) -> Point {
    let mut guess = [0.5; 2];
    for _ in 0..20 {
        let at = apply(quad, guess);
        let [du, dv] = [[guess[0] + 1.0, guess[1]], [guess[0], guess[1] + 1.0]].map(|next| apply(quad, next));
        let ([a, c], [b, d]) = ([du[0] - at[0], du[1] - at[1]], [dv[0] - at[0], dv[1] - at[1]]);
        let [x, y] = [point[0] - at[0], point[1] - at[1]];
        guess = [guess[0] + (d * x - b * y) / (a * d - b * c), guess[1] + (a * y - c * x) / (a * d - b * c)];
        if x.abs() + y.abs() < 1e-9 {
            break;
        }
    }
    guess.map(|value| value.clamp(0.0, 1.0))
}

/// For a quad that runs anticlockwise.
fn holds(quad: &Quad, [x, y]: Point) -> bool {
    let is_left = |a: Point, b: Point| (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) >= -1e-14;
    (0..4).all(|side| is_left(quad[side], quad[(side + 1) % 4]))
}

impl System {
    /// A grid from its nodes, with maps along the rows, to and fro.
    pub fn grid(columns: usize, rows: usize, node: impl Fn(usize, usize) -> Point) -> Self {
        let cell = |index: usize| {
            let (j, along) = (index / columns, index % columns);
            let i = if j % 2 == 0 { along } else { columns - 1 - along };
            [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]
        };
        Self { quads: (0..columns * rows).map(cell).collect(), masks: Vec::new() }
    }

    /// Equation 2.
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
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let square =
            |at: Point| corners.map(|corner| [0, 1].map(|k| at[k] * (1.0 - ratio) + corner[k] * ratio));
        Self { quads: corners.map(square).to_vec(), masks: Vec::new() }
    }

    /// Squares of ratio 0.6 with masks that are curved.
    pub fn masked() -> Self {
        let masks: [Mask; 4] = [
            ("x <= 0.43 + 0.1*y*y && y <= 0.56", |[x, y]| x <= 0.43 + 0.1 * y * y && y <= 0.56),
            ("y <= 0.56", |[_, y]| y <= 0.56),
            ("x > 0.52 - 0.07*y", |[x, y]| x > 0.52 - 0.07 * y),
            ("x < 0.6", |[x, _]| x < 0.6),
        ];
        Self { masks: masks.to_vec(), ..Self::overlapping(0.6) }
    }

    pub fn to_toml(&self) -> String {
        let table = |(index, quad): (usize, &Quad)| {
            let mask =
                self.masks.get(index).map_or(String::new(), |(text, _)| format!("mask = \"{text}\"\n"));
            format!("[[map]]\ncorners = {quad:?}\n{mask}")
        };
        self.quads.iter().enumerate().map(table).collect()
    }

    /// Where a point of this system's attractor comes from in another's.
    pub fn source(&self, from: &Self, mut point: Point) -> Point {
        let (mut address, mut size) = (Vec::new(), 1.0);
        while size > 1e-6 {
            let takes = |index: &usize| {
                self.masks.get(*index).map_or_else(|| holds(&self.quads[*index], point), |mask| mask.1(point))
            };
            let symbol = (0..self.quads.len()).find(takes).unwrap();
            point = invert(&self.quads[symbol], point);
            let quad = from.quads[symbol];
            size *= (0..4)
                .map(|k| (quad[k][0] - quad[(k + 1) % 4][0]).hypot(quad[k][1] - quad[(k + 1) % 4][1]))
                .fold(0.0, f64::max);
            address.push(symbol);
        }
        address.iter().rev().fold([0.5; 2], |point, &symbol| apply(&from.quads[symbol], point))
    }
}
