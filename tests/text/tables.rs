//! Tables as books, web pages and programs print them.
//!
//! Each case in the text files beside this one starts with `====` and the system that it must give, or the
//! start of its error. Only a case that names a warning may have one.

use std::sync::Mutex;

use frond::{Observer, Scene, SceneFile, SceneFormat};
use proptest::prelude::*;

use crate::support::{Folder, seeded};

const FILES: [&str; 3] =
    [include_str!("printed.txt"), include_str!("code.txt"), include_str!("doubtful.txt")];

#[derive(Default)]
struct Warnings(Mutex<String>);

impl Observer for Warnings {
    fn warning(&self, text: &str) {
        *self.0.lock().unwrap() += text;
    }
}

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().flat_map(|file| file.split("==== ").skip(1)).map(|case| case.split_once('\n').unwrap())
}

fn expected(system: &str) -> Scene {
    let root = 3f64.sqrt() / 6.0;
    let rows = match system {
        "fern" => {
            "0 0 0 .16 0 0 .01\n.85 .04 -.04 .85 0 1.6 .85\n.2 -.26 .23 .22 0 1.6 .07\n-.15 .28 .26 .24 0 .44 .07"
        }
        "triangle" => ".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n.5 0 0 .5 0 .5",
        "koch" => &format!(
            "1/3 0 0 1/3 0 0\n1/6 -{root} {root} 1/6 1/3 0\n1/6 {root} -{root} 1/6 .5 {root}\n1/3 0 0 1/3 2/3 0"
        ),
        "skew" => "0 0 .5 .25 1 2\n.5 -.25 0 0 0 0",
        "pyramid" => ".5 0 0 0 .5 0 0 0 .25 0 0 0\n.5 .1 0 0 .5 0 .2 0 .5 1 2 3",
        other => panic!("no system is called {other}"),
    };
    let mark = if system == "pyramid" { "(3D)" } else { "" };
    Scene::parse(format!("{system} {mark} {{\n{rows}\n}}")).unwrap()
}

/// Each map's coefficients and probability.
fn numbers(scene: &Scene) -> Vec<f64> {
    let text = SceneFormat::Table.write(scene, &()).unwrap();
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn each_table_gives_its_system_or_its_error() {
    assert!(cases().count() > 100);
    for (title, text) in cases() {
        let warnings = Warnings::default();
        let scene = SceneFile::parse(text).and_then(|file| file.scene(0, &warnings));
        let (outcome, words) = title.split_once(": ").unwrap();
        if outcome == "error" {
            let error = scene.expect_err(title).to_string();
            assert!(error.contains(words), "{title}: {error}");
            continue;
        }
        let found = numbers(&scene.unwrap_or_else(|error| panic!("{title}: {error}")));
        let wanted = numbers(&expected(outcome.trim_end_matches(", warning")));
        let is_near =
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-15);
        assert!(is_near, "{title}: {found:?}");
        let warnings = warnings.0.into_inner().unwrap();
        assert!(
            if outcome.ends_with("warning") { warnings.contains(words) } else { warnings.is_empty() },
            "{title}: {warnings}"
        );
    }
}

#[test]
fn right_angles_are_exact_and_small_ones_are_questioned() {
    let folder = Folder::new();
    folder.write("a.txt", "r s theta phi e f\n0.5 0.5 90 90 0 0\n0.5 0.5 180 180 1 0\n");
    let run = folder.ok("convert a.txt -o -");
    assert!(run.stdout.contains("[0, -0.5, 0.5, 0, 0, 0]") && run.stderr.is_empty(), "{run:?}");
    folder.write("a.txt", "r s theta phi e f\n0.5 0.5 1.57 1.57 0 0\n");
    assert!(folder.ok("convert a.txt -o -").stderr.contains("read as degrees"));
}

#[test]
fn several_tables_or_lists_are_several_entries() {
    let (one, other) = (".5, 0, 0, .5, 0, 0, .5", ".25, 0, 0, .25, 1, 0, .5");
    for text in [
        format!("left\na,b,c,d,e,f,p\n{one}\n{one}\n\nright\na,b,c,d,e,f,p\n{other}\n{other}\n"),
        format!("left = [[{one}], [{one}]]\nright = [[{other}], [{other}]]\n"),
    ] {
        let file = SceneFile::parse(&text).unwrap();
        assert!(file.names().eq(["left", "right"]), "{text}");
        assert_eq!(numbers(&file.scene(1, &()).unwrap()), [0.25, 0.0, 0.0, 0.25, 1.0, 0.0, 0.5].repeat(2));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    /// Six or seven maps make a square table, which must not turn.
    #[test]
    fn any_order_of_headings_gives_the_same_maps_by_rows_or_by_columns(
        maps in prop::collection::vec((prop::array::uniform6(-0.9..0.9f64), 1.0..9.0f64), 2..9),
        order in Just(Vec::from_iter(0..7usize)).prop_shuffle(),
        divider in prop::sample::select(&[" ", "\t", ",", ";", " | ", " & "][..]),
    ) {
        let rows: Vec<Vec<String>> = maps.iter().map(|(map, weight)| map.iter().chain([weight]).map(f64::to_string).collect()).collect();
        let text = |rows: &[Vec<String>], divider: &str| rows.iter().map(|row| row.join(divider) + "\n").collect::<String>();
        let plain = Scene::parse(text(&rows, " ")).unwrap();
        let mut grid = vec![["map", "a", "b", "c", "d", "e", "f", "p"].map(String::from).to_vec()];
        grid.extend((1..).zip(rows).map(|(number, row)| [vec![format!("w{number}")], row].concat()));
        let by_columns: Vec<Vec<String>> = [0].into_iter().chain(order.iter().map(|at| at + 1)).map(|at| grid.iter().map(|row| row[at].clone()).collect()).collect();
        let by_rows: Vec<Vec<String>> = (0..grid.len()).map(|at| by_columns.iter().map(|column| column[at].clone()).collect()).collect();
        for table in [by_rows, by_columns] {
            prop_assert_eq!(&Scene::parse(text(&table, divider)).unwrap(), &plain);
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]
    #[test]
    fn no_damage_to_a_table_panics(
        (_, text) in prop::sample::select(cases().collect::<Vec<_>>()),
        place in any::<prop::sample::Index>(),
        length in 0..30usize,
        junk in r#"[\[\](){}<>&|,;:=#%$\\"'*/^ \n0-9a-fθ°√-]{0,3}"#,
    ) {
        let mut characters: Vec<char> = text.chars().collect();
        let start = place.index(characters.len());
        characters.splice(start..(start + length).min(characters.len()), junk.chars());
        if let Ok(scene) = Scene::parse(String::from_iter(characters)) {
            prop_assert_eq!(Scene::parse(scene.to_toml().unwrap()).unwrap(), scene);
        }
    }
}
