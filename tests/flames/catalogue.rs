//! The manual's list of variations, which is made from the definitions. `FROND_BLESS=1` writes it.

use frond::Map;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/variations.md");
const HEADING: &str = "| Variation | Parameters and defaults |\n|---|---|\n";

fn list() -> String {
    let mut names: Vec<&str> = Map::variation_names().collect();
    names.sort_by_key(|name| name.to_lowercase());
    let row = |name: &&str| {
        let parameter =
            |(full, default): (String, f64)| format!("{} {}", &full[name.len() + 1..], default as f32);
        let parameters: Vec<String> =
            Map::variation_parameters(name).unwrap().into_iter().map(parameter).collect();
        format!("| `{name}` | {} |\n", parameters.join(", "))
    };
    names.iter().map(row).collect()
}

#[test]
fn the_manual_lists_every_variation_with_its_parameters() {
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (before, listed) = page.split_once(HEADING).unwrap();
    if std::env::var_os("FROND_BLESS").is_some() {
        return std::fs::write(PAGE, [before, HEADING, &list()].concat()).unwrap();
    }
    assert!(listed == list(), "docs/variations.md is out of date; run this test with FROND_BLESS=1");
}
