//! Each of flam3's 99 variations, against flam3.

use std::collections::HashSet;

use image::{RgbImage, imageops};

use super::flam3::{Flam3Render, assert_parity, run_flam3};
use super::{PALETTE, flame};
use crate::support::{BACKENDS, Folder};

/// A flame that `flam3-genome` makes of one variation, 256 pixels wide.
fn genome(number: u32) -> String {
    let (folder, [number, seed]) = (Folder::new(), [number, number + 1].map(|value| value.to_string()));
    folder.write("template.flame", r#"<flame size="256 192" quality="100"/>"#);
    let variables = [
        ("use_vars", &number[..]),
        ("seed", &seed),
        ("isaac_seed", &seed),
        ("template", "template.flame"),
        ("tries", "0"),
    ];
    let [text, _] = run_flam3(&folder, "flam3-genome", &variables).unwrap();
    text
}

/// A line for each variation: its attributes in the first map of its [`genome`], at a weight of 0.7. They are
/// stored because `flam3-genome` spends a third of a second on each, in framing and colouring the flame.
/// It gives no `twintrian` and no parameters for `separation`, so those two lines are ours.
const ATTRIBUTES: &str = include_str!("variations.txt");

/// Nine variations side by side. Each is shown what it makes of an even square of points, since
/// its map follows only the unseen map that draws those.
fn grid_of(variations: &[&str]) -> String {
    let mut maps = r#"<xform weight="1" square="3" coefs="1 0 0 1 0 0" opacity="0" chaos="0"/>"#.to_owned();
    for (index, variation) in variations.iter().enumerate() {
        let [x, y] = [index % 3, index / 3].map(|place| 4.0 * (place as f64 - 1.0));
        maps += &format!(
            r#"<xform weight="1" {variation} coefs="0.9 0.2 -0.3 0.7 0.4 0.6" post="1 0 0 1 {x} {y}" chaos="1{}"/>"#,
            " 0".repeat(9)
        );
    }
    flame(
        r#"size="144 144" scale="12" quality="50" brightness="30" gamma="2" estimator_radius="0""#,
        &(maps + PALETTE),
    )
}

fn cell(index: usize) -> impl Fn(&RgbImage) -> RgbImage {
    move |picture| {
        imageops::crop_imm(picture, 48 * (index as u32 % 3), 48 * (index as u32 / 3), 48, 48).to_image()
    }
}

#[test]
fn every_variation_maps_a_square_as_in_flam3() {
    let (all, mut misses) = (ATTRIBUTES.lines().collect::<Vec<_>>(), Vec::new());
    let names: HashSet<&str> = all.iter().map(|line| line.split_once('=').unwrap().0).collect();
    assert_eq!(names.len(), 99);
    for variations in all.chunks(9) {
        let theirs = Flam3Render::of(&grid_of(variations)).unwrap();
        for backend in BACKENDS {
            let ours = theirs.draw(&format!("in.flame --backend {backend}"));
            let missed = variations
                .iter()
                .enumerate()
                .filter(|(index, _)| theirs.excess_in(&ours, cell(*index)) > 1.0);
            misses.extend(missed.map(|(_, variation)| format!("{backend}: {variation}")));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn a_wrong_variation_is_found_out() {
    let theirs = Flam3Render::of(&grid_of(&["eyefish='0.7'"; 9])).unwrap();
    theirs.folder.write("wrong.flame", grid_of(&["fisheye='0.7'"; 9]));
    assert!(theirs.excess_in(&theirs.draw("wrong.flame"), cell(4)) > 1.0);
}

/// One of them; all with `FROND_PARITY=all`.
#[test]
fn genomes_of_one_variation_match() {
    let labels: Vec<(u32, String)> = (0..99).map(|number| (number, format!("variation {number}"))).collect();
    let chosen = labels.iter().skip(if super::samples::wants_all() { 0 } else { 98 });
    assert_parity(chosen.map(|(number, label)| (&label[..], genome(*number))));
}
