//! Non-linear systems from formulas, through the binary.

mod anchor_form;
mod convergence;
mod mistakes;
mod statistics;
mod wrap;

use crate::reference::Point;
use crate::reference::view::View;
use crate::support::Array;

/// Three maps of the paper's anchors, with one formula in x and p that serves y and q too.
fn triangle(formula: &str) -> String {
    let of_y = formula.replace('x', "y").replace('p', "q");
    let map = |anchor| format!("[[map]]\nanchor = [{anchor}]\nx = \"{formula}\"\ny = \"{of_y}\"\n");
    ["0, 0", "300, 0", "0, 300"].map(map).concat()
}

/// It meets the paper's rule, with 0.3 + 0.6 < 1.
const DIVERGING: &str = "x + 0.3*p + 0.6*p^2/350";

/// The mean point of a picture of shares.
fn mean(shares: &Array, view: &View) -> Point {
    shares.cells().fold([0.0; 2], |[x, y], (column, row, share)| {
        let center = view.pixel_center(column, row);
        [x + share * center[0], y + share * center[1]]
    })
}

/// The share of the mass that would have to move to turn one picture into the other.
fn total_variation(first: &Array, second: &Array) -> f64 {
    first.values.iter().zip(&second.values).map(|(a, b)| f64::from(a - b).abs()).sum::<f64>() / 2.0
}
