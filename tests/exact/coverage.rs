//! How well a drawn set covers the reference's points of an attractor.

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

/// `places` are in pixels from the top left, and may lie outside the picture.
pub fn compare(drawn: &Array, places: impl Iterator<Item = [f64; 2]>) -> Errors {
    let side = drawn.shape[0] as i64;
    let index = |x: i64, y: i64| {
        ((0..side).contains(&x) && (0..side).contains(&y)).then_some((y * side + x) as usize)
    };
    let (mut holds, mut is_near) = (vec![false; drawn.values.len()], vec![false; drawn.values.len()]);
    for [x, y] in places {
        let [column, row] = [x.floor() as i64, y.floor() as i64];
        index(column, row).into_iter().for_each(|at| holds[at] = true);
        for (across, down) in
            (column - 2..=column + 2).flat_map(|across| (row - 2..=row + 2).map(move |down| (across, down)))
        {
            let is_close = (across as f64 + 0.5 - x).powi(2) + (down as f64 + 0.5 - y).powi(2) <= 4.0;
            index(across, down).into_iter().for_each(|at| is_near[at] |= is_close);
        }
    }
    let is_drawn = |x: i64, y: i64| index(x, y).is_some_and(|at| drawn.values[at] > 0.0);
    let share = |among: &dyn Fn(usize) -> bool, is: &dyn Fn(i64, i64) -> bool| {
        let among: Vec<i64> = (0..side * side).filter(|&at| among(at as usize)).collect();
        assert!(!among.is_empty(), "the picture, or the reference's, is blank");
        among.iter().filter(|&&at| is(at % side, at / side)).count() as f64 / among.len() as f64
    };
    Errors {
        missed: share(&|at| holds[at], &|x, y| !is_drawn(x, y)),
        isolated: share(&|at| holds[at], &|x, y| !(0..9).any(|k| is_drawn(x + k % 3 - 1, y + k / 3 - 1))),
        stray: share(&|at| drawn.values[at] > 0.0, &|x, y| !is_near[(y * side + x) as usize]),
    }
}

pub const NO_ERRORS: Errors = Errors { missed: 0.0, isolated: 0.0, stray: 0.0 };
