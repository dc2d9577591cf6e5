//! Between the anchor form and coefficients.

use proptest::prelude::*;

use crate::support::{Folder, seeded};

fn coefficients(scene: &str) -> Vec<f64> {
    let lists = scene.lines().filter_map(|line| line.strip_prefix("affine = ["));
    let number = |word: &str| match word.trim_matches([' ', '"', ']']).split_once('/') {
        Some((above, below)) => above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap(),
        None => word.trim_matches([' ', ']']).parse().unwrap(),
    };
    lists.flat_map(|list| list.split(',').map(number)).collect()
}

#[test]
fn the_papers_variant_is_its_equation_1() {
    let scene = Folder::new().ok("convert rao-sierpinski --form affine -o -").stdout;
    let expected =
        [[0.5, 0.0, 0.0, 0.5, 0.0, 0.0], [0.5, 0.0, 0.0, 0.5, 150.0, 0.0], [0.5, 0.0, 0.0, 0.5, 0.0, 150.0]];
    assert_eq!(coefficients(&scene), expected.as_flattened());
}

#[test]
fn formulas_that_are_affine_export_to_ifs_and_others_are_refused() {
    let folder = Folder::new();
    folder.ok("convert twig -o twig.ifs");
    assert_eq!(folder.json("info twig.ifs --json")["bounds"], folder.json("info twig --json")["bounds"]);
    folder.fails("convert twig-cubic -o twig.ifs", 1, &["map 2", "not affine"]);
    folder.fails("convert twig-cubic --form affine -o -", 1, &["map 2"]);
    folder.write("shift.toml", "[[map]]\naffine = [1, 0, 0, 1, 1, 0]");
    folder.fails("convert shift.toml --form anchor -o -", 1, &["map 1", "fixed point"]);
}

proptest! {
    #![proptest_config(seeded(12))]
    #[test]
    fn any_contraction_comes_back_from_the_anchor_form(map in prop::array::uniform6(-0.49..0.49f64)) {
        let folder = Folder::new();
        folder.write("a.toml", format!("[[map]]\naffine = {map:?}"));
        folder.ok("convert a.toml --form anchor -o b.toml");
        prop_assert!(folder.text("b.toml").contains("anchor = "));
        let back = coefficients(&folder.ok("convert b.toml --form affine -o -").stdout);
        prop_assert!(back.len() == 6 && back.iter().zip(map).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}
