//! A name of any spelling survives every writer and reader.

use frond::{Scene, SceneFile, SceneFormat};
use proptest::prelude::*;

use super::{collection, scene};
use crate::support::{Folder, seeded};

/// What has a meaning in some format, or starts a file of some kind.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "=", "{", "}", ";", "#", "[", "]", "<", ">", "&", "\"", "'", "'''", "\\", "%", "%20", "(3D)", " ", "\t", "\n", "\r",
    "\0", "\u{1a}", "\u{85}", "\u{a0}", "\u{feff}", "\u{ffff}", "\u{200b}", "−", "1", "0.5 0 0 0.5 0 0", "BM", "solid",
    "ply", "NRRD", "GIF89a", "glTF", "comment", "unnamed", "name", "[[map]]", "\n[[map]]\n", "<flame ", "</flame>", "<xform ",
    "<!--", "&amp;", "<td>", "\\begin{", "frond:name", "-",
];

fn names() -> impl Strategy<Value = String> {
    let piece = prop_oneof![4 => prop::sample::select(PIECES).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    let repeats = prop_oneof![9 => Just(1), 1 => Just(300)];
    (prop::collection::vec(piece, 0..5), repeats)
        .prop_map(|(pieces, repeats)| pieces.concat().repeat(repeats))
}

proptest! {
    #![proptest_config(seeded(250))]
    #[test]
    fn any_names_come_back_from_every_format(names in prop::collection::vec(names(), 1..4)) {
        let scenes: Vec<Scene> = names.iter().chain(&names[..1]).enumerate().map(|(index, name)| scene(index, name)).collect();
        prop_assert_eq!(&Scene::parse(scenes[0].to_toml().unwrap()).unwrap(), &scenes[0]);
        for format in [SceneFormat::Fractint, SceneFormat::Flame] {
            let texts = collection(format, &scenes);
            let file = SceneFile::parse(texts.concat()).unwrap();
            prop_assert_eq!(file.names().len(), scenes.len());
            for (index, written) in scenes.iter().enumerate() {
                let found = file.scene(index, &()).unwrap();
                prop_assert_eq!(found.name(), written.name());
                prop_assert_eq!(collection(SceneFormat::Table, &[found]), collection(SceneFormat::Table, &scenes[index..=index]));
            }
            // What XML and Fractint can read.
            prop_assert!(!texts.concat().contains(|c: char| c.is_control() && c != '\n'));
            prop_assert!(format == SceneFormat::Flame || texts.concat().lines().all(|line| line.len() < 200));
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]
    #[test]
    fn any_name_chooses_its_entry_and_comes_back_from_a_picture(name in names()) {
        let (folder, name) = (Folder::new(), name.replace('\0', ""));
        for (format, file) in [(SceneFormat::Fractint, "a.ifs"), (SceneFormat::Flame, "a.flame")] {
            folder.write(file, collection(format, &[scene(0, "another"), scene(1, &name)]).concat());
            let mut command = folder.command(&format!("render {file} --size 8 --samples 1 --backend cpu -o a.png"));
            prop_assert!(command.args(["--entry", &name]).output().unwrap().status.success());
            let found = Scene::open(folder.path("a.png")).unwrap();
            prop_assert_eq!(found.name(), Some(&name[..]));
        }
    }
}

#[test]
fn other_programs_see_an_ordinary_name_and_may_change_it() {
    let written = |format, name| collection(format, &[scene(0, name)]).concat();
    assert!(written(SceneFormat::Fractint, "fern").starts_with("fern {\n  0.5 "));
    assert!(written(SceneFormat::Flame, "my <fern>").starts_with("<flame name=\"my &lt;fern&gt;\" version="));
    for (format, ordinary) in [(SceneFormat::Fractint, "my_fern"), (SceneFormat::Flame, "my fern")] {
        let renamed = written(format, "my\tfern").replacen(ordinary, "leaf", 1);
        assert_eq!(Scene::parse(renamed).unwrap().name(), Some("leaf"));
    }
}

#[test]
fn an_entry_answers_to_its_word_too_and_is_no_other_kind_of_file() {
    let folder = Folder::new();
    for name in ["GIF89a fern", "solid", "ply", "NRRD0004"] {
        folder.write("a.ifs", collection(SceneFormat::Fractint, &[scene(1, name)]).concat());
        let word = name.replace(' ', "_");
        folder.ok(&format!(
            "animate a.ifs --entry {word} --spin 1 --frames 1 --size 8 --backend cpu -o a-%d.png"
        ));
    }
}

#[test]
fn other_programs_names_do_not_change_the_format() {
    for name in ["r=0.5", "#1", "[a]", "<a>", "name=a", "Lévy–C", "1"] {
        let file =
            SceneFile::parse(format!("{name} {{\n.5 0 0 .5 0 0\n}}\nb {{\n.5 0 0 .5 1 0\n}}\n")).unwrap();
        assert!(file.names().eq([name, "b"]), "{name}");
    }
}
