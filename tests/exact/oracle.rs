//! Where an attractor is, by brute force.

use proptest::prelude::*;

use crate::support::system::{Map, View, apply};
use crate::support::{Array, Folder};

/// The maps of a preset.
pub fn preset(folder: &Folder, name: &str) -> Vec<Map> {
    folder.ok(&format!("convert {name} -o preset.txt"));
    let row =
        |line: &str| line.split_whitespace().filter_map(number).take(6).collect::<Vec<f64>>().try_into().ok();
    folder.text("preset.txt").lines().filter_map(row).collect()
}

fn number(word: &str) -> Option<f64> {
    let (above, below) = word.split_once('/').unwrap_or((word, "1"));
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}

/// Two to four maps, each a turn, a squeeze that may flatten or mirror, and another turn.
pub fn random_system() -> impl Strategy<Value = Vec<Map>> {
    let thin = prop_oneof![6 => -1.0..1.0, 1 => Just(0.0), 1 => Just(0.01)];
    let map = (0.3..0.8f64, thin, [0.0..6.3f64, 0.0..6.3], [-1.0..1.0f64, -1.0..1.0]);
    let coefficients = |(long, thin, turns, [e, f]): (f64, f64, [f64; 2], [f64; 2])| {
        let ([(s, c), (t, d)], short) = (turns.map(f64::sin_cos), long * thin);
        let row = |p: f64, q: f64| [p * long * d + q * short * t, q * short * d - p * long * t];
        let ([a, b], [c, d]) = (row(c, -s), row(s, c));
        [a, b, c, d, e, f]
    };
    prop::collection::vec(map.prop_map(coefficients), 2..5)
}

/// True points of the attractor, one in each cell of a grid over `view` that is `fineness` times
/// finer than its pixels: every map is applied to every point found, until no cell is new.
pub fn points(maps: &[Map], view: &View, fineness: usize) -> Vec<[f64; 2]> {
    let side = view.side * fineness;
    let mut is_taken = vec![false; side * side];
    let mut points = vec![(0..2000).fold([0.0; 2], |point, _| apply(&maps[0], point))];
    let mut next = 0;
    while let Some(&point) = points.get(next) {
        for image in maps.iter().map(|map| apply(map, point)) {
            let [x, y] = view.place(image).map(|pixels| ((pixels * fineness as f64) as usize).min(side - 1));
            if !std::mem::replace(&mut is_taken[y * side + x], true) {
                points.push(image);
            }
        }
        next += 1;
    }
    points
}

/// A view of the whole attractor, a little off centre so that no edge lies on a pixel's.
pub fn framing(maps: &[Map], side: usize) -> View {
    let mut view = View { center: [0.0; 2], span: 4000.0, side };
    for _ in 0..4 {
        let points = points(maps, &view, 2);
        let range = |axis: usize| {
            points.iter().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p[axis]), high.max(p[axis])))
        };
        let [(left, right), (bottom, top)] = [0, 1].map(range);
        let span = 1.15 * (right - left).max(top - bottom) + 0.03 * view.span;
        view = View {
            center: [(left + right) / 2.0 + 0.003 * span, (bottom + top) / 2.0 - 0.007 * span],
            span,
            side,
        };
    }
    view
}

/// How a drawn set compares with points of the attractor. Each field is a share, from 0 to 1.
#[derive(Debug, PartialEq)]
pub struct Verdict {
    /// Pixels that hold a point and are not drawn.
    pub missed: f64,
    /// Pixels that hold a point and have no drawn pixel within 1.
    pub stranded: f64,
    /// Drawn pixels whose middle is more than 2 pixels from every point.
    pub stray: f64,
}

/// `places` are in pixels from the top left, and may lie outside the picture.
pub fn judge(drawn: &Array, places: impl Iterator<Item = [f64; 2]>) -> Verdict {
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
        assert!(!among.is_empty(), "the picture, or the oracle's, is blank");
        among.iter().filter(|&&at| is(at % side, at / side)).count() as f64 / among.len() as f64
    };
    Verdict {
        missed: share(&|at| holds[at], &|x, y| !is_drawn(x, y)),
        stranded: share(&|at| holds[at], &|x, y| !(0..9).any(|k| is_drawn(x + k % 3 - 1, y + k / 3 - 1))),
        stray: share(&|at| drawn.values[at] > 0.0, &|x, y| !is_near[(y * side + x) as usize]),
    }
}

pub const PERFECT: Verdict = Verdict { missed: 0.0, stranded: 0.0, stray: 0.0 };
