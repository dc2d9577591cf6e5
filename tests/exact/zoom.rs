//! Zoom far past what doubles can hold.

use dashu_int::IBig;

use super::coverage::{Footprint, NO_ERRORS};
use crate::reference::affine::Affine;
use crate::reference::attractor::{framing, points};
use crate::support::system::{FERN, table};
use crate::support::{BACKENDS, Folder};

/// Three pieces that lie well apart, with a turn, a shear and a mirror, and no coefficient that a
/// double holds exactly.
const DUST: [Affine; 3] = [
    [0.41, -0.13, 0.13, 0.41, 0.01, 0.03],
    [0.39, 0.03, 0.0, 0.37, 1.1, 0.07],
    [-0.07, 0.43, 0.41, 0.07, 0.3, 1.3],
];

/// The piece of a long word, whose maps have coefficients in hundredths.
struct Piece {
    /// The image of the first map's fixed point, to 115 decimals.
    center: String,
    /// That fixed point, and the word's linear part.
    origin: [f64; 2],
    linear: [f64; 4],
}

/// Takes maps from `symbols` until the piece is under `size` times the attractor.
fn piece(maps: &[Affine], symbols: impl Iterator<Item = usize>, size: f64) -> Piece {
    let (mut word, mut linear) = (Vec::new(), [1.0, 0.0, 0.0, 1.0f64]);
    for symbol in symbols {
        let ([a, b, c, d, ..], [p, q, r, s]) = (maps[symbol], linear);
        linear = [p * a + q * c, p * b + q * d, r * a + s * c, r * b + s * d];
        word.push(symbol);
        if linear.iter().all(|entry| entry.abs() < size) {
            break;
        }
    }
    let unit = IBig::from(10).pow(135);
    let step = |[x, y]: [IBig; 2], &symbol: &usize| {
        let [a, b, c, d, e, f] = maps[symbol].map(|number| IBig::from((number * 100.0).round() as i64));
        [(a * &x + b * &y + e * &unit) / 100, (c * &x + d * &y + f * &unit) / 100]
    };
    let fixed = [0; 500].iter().fold([IBig::ZERO, IBig::ZERO], step);
    let origin = fixed.each_ref().map(|number| format!("{number}e-135").parse().unwrap());
    let [x, y] = word.iter().rev().fold(fixed, step).map(|number| number / IBig::from(10).pow(20));
    Piece { center: format!("{x}e-115,{y}e-115"), origin, linear }
}

impl Piece {
    /// Where a point of the attractor lies in a picture of the piece, 128 pixels and 1e-100 across.
    fn place(&self, point: [f64; 2]) -> [f64; 2] {
        let ([a, b, c, d], x, y) = (self.linear, point[0] - self.origin[0], point[1] - self.origin[1]);
        [64.0 + (a * x + b * y) * 128e100, 64.0 - (c * x + d * y) * 128e100]
    }

    fn footprint(&self, points: &[[f64; 2]]) -> Footprint {
        Footprint::new(128, points.iter().map(|point| self.place(*point)))
    }

    fn flags(&self) -> String {
        format!("a.txt --size 128 --span 1e-100 --center {}", self.center)
    }
}

/// A word with no pattern, of the maps in `choices`.
fn scrambled(choices: &[usize]) -> impl Iterator<Item = usize> {
    (1u64..).map(|k| {
        choices[(k.wrapping_mul(k).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % choices.len()]
    })
}

#[test]
fn a_view_of_1e_minus_100_shows_the_right_piece() {
    let folder = Folder::new();
    folder.write("a.txt", table(&DUST, &[]));
    // The piece is larger than the view, so that no other shows.
    let piece = piece(&DUST, scrambled(&[0, 1, 2]), 2e-100);
    let footprint = piece.footprint(&points(&DUST, &framing(&DUST, 512), 6));
    for backend in BACKENDS {
        let errors = |method: &str| {
            let drawn =
                folder.render_array(&format!("{} --method {method} --backend {backend}", piece.flags()));
            footprint.compare(&drawn)
        };
        assert_eq!(errors("escape"), NO_ERRORS, "{backend}");
        let sampled = errors("stratified");
        assert!(
            sampled.missed < 0.01 && sampled.isolated == 0.0 && sampled.stray == 0.0,
            "{backend}: {sampled:?}"
        );
    }
}

#[test]
fn a_deep_view_is_well_exposed_and_keeps_its_digits() {
    let folder = Folder::new();
    folder.write("a.txt", table(&FERN, &[]));
    let piece = piece(&FERN, scrambled(&[1, 1, 1, 2, 3]), 2e-101);
    let run = folder.ok(&format!("render {} --palette white -o deep.png", piece.flags()));
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    let lit: Vec<f64> = folder
        .image("deep.png")
        .into_luma8()
        .iter()
        .filter(|&&level| level > 0)
        .map(|&level| level.into())
        .collect();
    assert!(
        lit.len() > 500 && (100.0..240.0).contains(&(lit.iter().sum::<f64>() / lit.len() as f64)),
        "{} {}",
        lit.len(),
        lit.iter().sum::<f64>()
    );
    folder.ok("convert deep.png -o deep.toml");
    folder.ok("render deep.toml -o again.png");
    assert!(folder.read("deep.png") == folder.read("again.png"));
    let points = points(&FERN, &framing(&FERN, 256), 2);
    let drawn = folder.render_array("deep.toml --method escape");
    assert_eq!(piece.footprint(&points).compare(&drawn).missed, 0.0);
}

#[test]
fn the_ferns_stem_is_a_line_at_any_depth() {
    let folder = Folder::new();
    for backend in BACKENDS {
        let drawn = folder.render_array(&format!(
            "fern --size 33 --center 0,0.3 --span 1e-100 --method escape --backend {backend}"
        ));
        assert!(drawn.cells().all(|(column, _, value)| (value > 0.0) == (column == 16)), "{backend}");
    }
}

#[test]
fn a_third_is_a_third_and_spans_pass_the_range_of_doubles() {
    let folder = Folder::new();
    // The carpet's corner (1, 1) looks the same at every power of 3.
    let span = format!("{}e-500", IBig::from(10).pow(500) / IBig::from(3).pow(840));
    let draw = |span: &str| {
        folder.render_array(&format!("carpet --size 100 --center 1,1 --span {span} --method escape"))
    };
    let shallow = draw("1");
    assert!(shallow == draw(&span) && shallow.values.contains(&0.0) && shallow.values.contains(&1.0));
}

#[test]
fn heavy_overlap_meets_a_stated_limit() {
    let folder = Folder::new();
    folder.write("a.txt", "0.7 0 0 0.7 0 0\n0.7 0 0 0.7 0.3 0\n0.7 0 0 0.7 0 0.3\n0.7 0 0 0.7 0.3 0.3\n");
    let flags = "render a.txt --size 32 --center 0.4,0.45 --span 1e-12 -o a.png";
    folder.fails(&format!("{flags} --method escape"), 1, &["overlap", "2048", "stratified"]);
    assert!(folder.ok(flags).stderr.contains("approximate"));
    assert!(folder.image("a.png").into_rgb8().pixels().all(|pixel| pixel.0 != [0; 3]));
}
