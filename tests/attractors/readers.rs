//! Files as people save them give what a clean file gives.

use proptest::prelude::*;

use crate::support::system::table;
use crate::support::{Folder, seeded};

const CLEAN: &str = "0.5 0 0 0.5 0 0 0.25\n0.5 -0.25 0 0.5 1 0 0.75\n";

/// The maps of a file, as a bare table.
fn maps_of(folder: &Folder, name: &str, flags: &str) -> String {
    folder.ok(&format!("convert {flags} -o out.txt -- '{name}'"));
    folder.text("out.txt")
}

#[test]
fn encodings_separators_and_typography_change_nothing() {
    let folder = Folder::new();
    folder.write("clean.txt", CLEAN);
    let expected = maps_of(&folder, "clean.txt", "");
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let toml = "[[map]]\naffine = [\"1/2\", 0, 0, 0.5, 0, 0]\nweight = 0.25\n[[map]]\naffine = [0.5, -0.25, 0, 0.5, 1, 0]\nweight = 0.75\n";
    let variants: [(&str, Vec<u8>); 15] = [
        ("bom.txt", format!("\u{feff}{CLEAN}").into()),
        ("le.txt", utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes)),
        ("be.txt", utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes)),
        ("cp1252.ifs", [b"Foug\xe8re {\n", CLEAN.as_bytes(), b"} fin \x1a"].concat()),
        ("crlf.TXT", CLEAN.replace('\n', "\r\n").into()),
        ("cr.txt", CLEAN.replace('\n', "\r").into()),
        ("minus.txt", CLEAN.replace('-', "\u{2212}").replace(' ', "\u{a0}").into()),
        ("fractions.txt", CLEAN.replace("0.25", "1/4").into()),
        ("wrapped.ifs", format!("a {{ ; remark\n{}}}", CLEAN.replace("0.5 1", "0.5\n 1")).into()),
        ("sheet.csv", format!("My system\nA,B,C,D,E,F,P\n,,,,,,\n{}", CLEAN.replace(' ', ",")).into()),
        (
            "margin.csv",
            CLEAN
                .replace(' ', ",")
                .lines()
                .map(|line| format!(",,{line} # a note\n"))
                .collect::<String>()
                .into(),
        ),
        ("german.csv", format!("a;b;c;d;e;f;p\n{}", CLEAN.replace(' ', ";").replace('.', ",")).into()),
        ("misnamed.ifs", toml.into()),
        ("utf16.toml", utf16(&format!("\u{feff}{}", toml.replace('\n', "\r\n")), u16::to_le_bytes)),
        ("-папоротник 蕨.txt", CLEAN.into()),
    ];
    for (name, bytes) in variants {
        folder.write(name, bytes);
        assert_eq!(maps_of(&folder, name, ""), expected, "{name}");
    }
}

#[test]
fn a_spreadsheets_empty_or_failed_cell_is_named() {
    let folder = Folder::new();
    for header in ["", "a,b,c,d,e,f,p\n"] {
        for (cell, cause) in [("", "empty cell"), ("#DIV/0!", "`#DIV/0!`"), ("#N/A", "`#N/A`")] {
            folder.write("a.csv", format!("{header}{}", CLEAN.replace(' ', ",").replacen("0.5", cell, 1)));
            folder.fails("info a.csv", 1, &[cause]);
        }
    }
}

#[test]
fn a_system_of_endless_text_is_refused_by_its_length() {
    let (folder, rows) = (Folder::new(), CLEAN.repeat(100_000));
    let scene = "[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n".repeat(1 << 20);
    for (text, limit) in [(format!("a {{\n{rows}}}"), "4 MiB"), (rows, "4 MiB"), (scene, "32 MiB")] {
        folder.write("long.txt", text);
        folder.fails("info long.txt", 1, &[limit]);
    }
}

#[test]
fn an_entry_is_chosen_by_name_in_any_case_or_by_number() {
    let folder = Folder::new();
    folder.write("clean.txt", CLEAN);
    folder.write("two.ifs", format!("first {{ 0.1 0 0 0.1 0 0 1 }}\nSecond {{\n{CLEAN}}}"));
    let expected = maps_of(&folder, "clean.txt", "");
    assert_eq!(maps_of(&folder, "two.ifs", "--entry SECOND"), expected);
    assert_eq!(maps_of(&folder, "two.ifs", "--index 2"), expected);
    assert_ne!(maps_of(&folder, "two.ifs", ""), expected);
    folder.fails("info two.ifs --entry secnd", 1, &["did you mean `Second`?"]);
    folder.fails("info two.ifs --entry 2", 1, &["--index 2"]);
    folder.fails("info two.ifs --index 3", 1, &["1 to 2"]);
}

#[test]
fn a_scene_cannot_name_a_file_outside_its_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("inner")).unwrap();
    folder.write("outer.map", "1 2 3\n");
    folder.write(
        "inner/a.toml",
        "[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n[color]\npalette = \"../outer.map\"\n",
    );
    folder.fails("info inner/a.toml", 1, &["not in the scene's folder"]);
}

proptest! {
    #![proptest_config(seeded(12))]
    #[test]
    fn every_format_keeps_every_digit(maps in prop::collection::vec(prop::array::uniform6(-2.0..2.0f64), 1..6)) {
        let folder = Folder::new();
        folder.write("a.txt", table(&maps, &[]));
        for (from, to) in [("a.txt", "b.toml"), ("b.toml", "c.ifs"), ("c.ifs", "d.csv"), ("d.csv", "e.txt")] {
            folder.ok(&format!("convert {from} -o {to}"));
        }
        let text = folder.text("e.txt");
        let rows = text.lines().map(|line| line.split_whitespace().filter_map(|word| word.parse().ok()).take(6).collect());
        prop_assert_eq!(rows.filter(|row: &Vec<f64>| !row.is_empty()).collect::<Vec<_>>(), maps);
    }
}
