//! How well a drawn set covers the reference's points of an attractor.

use crate::reference::Point;
use crate::reference::affine::Affine;
use crate::reference::attractor::points;
use crate::reference::view::View;
use crate::support::Array;

/// How a drawn set compares with points of the attractor. Each field is a share, from 0 to 1.
#[derive(Debug, PartialEq)]
pub struct Errors {
    /// Pixels that hold a point and are not drawn.
    pub missed: f64,
    /// Pixels that hold a point and have no drawn pixel within 1.
    pub isolated: f64,
    /// Drawn pixels whose middle is more than 2 pixels from every point.
    pub stray: f64,
}

/// The pixels of a square picture that points of an attractor lie in, and near.
pub struct Footprint {
    side: i64,
    holds_point: Vec<bool>,
    is_near_point: Vec<bool>,
}

/// The number of a pixel, if it is in the picture.
fn index(side: i64, x: i64, y: i64) -> Option<usize> {
    ((0..side).contains(&x) && (0..side).contains(&y)).then(|| (y * side + x) as usize)
}

impl Footprint {
    /// That of the reference's points, on a grid `fineness` times finer than the pixels.
    pub fn of(maps: &[Affine], view: &View, fineness: usize) -> Self {
        Self::new(view.size[0], points(maps, view, fineness).into_iter().map(|point| view.project(point)))
    }

    /// `places` are in pixels from the top left, and may lie outside the picture.
    pub fn new(side: usize, places: impl Iterator<Item = Point>) -> Self {
        let (mut holds_point, mut is_near_point) = (vec![false; side * side], vec![false; side * side]);
        let side = side as i64;
        for [x, y] in places {
            let [column, row] = [x.floor() as i64, y.floor() as i64];
            if let Some(at) = index(side, column, row) {
                holds_point[at] = true;
            }
            for down in (row - 2).max(0)..(row + 3).min(side) {
                for across in (column - 2).max(0)..(column + 3).min(side) {
                    let (dx, dy) = (across as f64 + 0.5 - x, down as f64 + 0.5 - y);
                    is_near_point[(down * side + across) as usize] |= dx * dx + dy * dy <= 4.0;
                }
            }
        }
        Self { side, holds_point, is_near_point }
    }

    pub fn compare(&self, drawn: &Array) -> Errors {
        let Self { side, ref holds_point, ref is_near_point } = *self;
        assert_eq!(drawn.shape, [side as usize; 2]);
        let is_drawn = |x: i64, y: i64| index(side, x, y).is_some_and(|at| drawn.values[at] > 0.0);
        let share = |among: &dyn Fn(usize) -> bool, is: &dyn Fn(i64, i64) -> bool| {
            let among: Vec<i64> = (0..side * side).filter(|&at| among(at as usize)).collect();
            assert!(!among.is_empty(), "the picture, or the reference's, is blank");
            among.iter().filter(|&&at| is(at % side, at / side)).count() as f64 / among.len() as f64
        };
        Errors {
            missed: share(&|at| holds_point[at], &|x, y| !is_drawn(x, y)),
            isolated: share(&|at| holds_point[at], &|x, y| {
                !(0..9).any(|k| is_drawn(x + k % 3 - 1, y + k / 3 - 1))
            }),
            stray: share(&|at| drawn.values[at] > 0.0, &|x, y| !is_near_point[(y * side + x) as usize]),
        }
    }
}

pub const NO_ERRORS: Errors = Errors { missed: 0.0, isolated: 0.0, stray: 0.0 };
