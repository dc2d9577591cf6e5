//! Affine systems to draw.

use proptest::prelude::*;

use crate::reference::affine::Affine;
use crate::support::Folder;

/// The maps of a preset.
pub fn preset(folder: &Folder, name: &str) -> Vec<Affine> {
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
pub fn random_system() -> impl Strategy<Value = Vec<Affine>> {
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
