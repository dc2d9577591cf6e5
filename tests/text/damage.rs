//! A broken entry is named, and hides none of its neighbours.

use frond::{SceneFile, SceneFormat};
use proptest::prelude::*;

use super::{collection, scene};
use crate::support::{Folder, seeded};

const NAMES: [&str; 4] = ["first", "second", "third", "fourth"];

/// Each has a comment, whose end an unclosed one must not reach for.
fn entries(format: SceneFormat) -> Vec<String> {
    let scenes: Vec<_> = NAMES.iter().enumerate().map(|(index, name)| scene(index, name)).collect();
    let shortened = |text: &String| match text.split_once("  <palette") {
        Some((maps, _)) => {
            format!("{maps}  <!-- it's red -->\n  <color index=\"0\" rgb=\"255 0 0\"/>\n</flame>\n")
        }
        None => text.clone(),
    };
    collection(format, &scenes).iter().map(shortened).collect()
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn damage_to_one_entry_leaves_the_others_as_they_were(
        format in prop::sample::select(&[SceneFormat::Fractint, SceneFormat::Flame][..]),
        victim in 0..NAMES.len(),
        place in any::<prop::sample::Index>(),
        length in prop_oneof![0..3usize, 0..400usize],
        junk in r#"[<>/="'&{};#\[\\ \n]{0,2}|<!--|-->|<!\[CDATA\[|<\?|<edit>|</flame>|<flame "#,
        is_cut_short in prop::bool::weighted(0.1),
    ) {
        let mut texts = entries(format);
        let sound = SceneFile::parse(texts.concat()).unwrap();
        // Its last line break stays, since the next name would otherwise be damaged too.
        let end = texts[victim].len() - 1;
        let start = place.index(end);
        texts[victim].replace_range(start..if is_cut_short { end } else { end.min(start + length) }, &junk);
        texts.truncate(if is_cut_short { victim + 1 } else { NAMES.len() });
        let damaged = SceneFile::parse(texts.concat());
for index in (0..texts.len()).filter(|&index| index != victim) { let damaged = damaged.as_ref().unwrap();
            let found = damaged.names().position(|name| name == NAMES[index]).map(|at| damaged.scene(at, &()).unwrap());
            prop_assert_eq!(found, sound.scene(index, &()).ok(), "{}", texts.concat());
        }
    }
}

#[test]
fn the_broken_entry_is_named_with_its_line_and_keeps_its_place() {
    use SceneFormat::{Flame, Fractint};
    for (format, sound, broken, cause) in [
        (Flame, "rgb=\"", "rgb=\"1 index=\"", "line 11: this tag never ends"),
        (Flame, "second\"", "second", "line 7: this tag never ends"),
        (Flame, "/>", "/", "line 8: a tag is broken"),
        (Flame, "<xform", "xform", "line 8: a tag is broken"),
        (Flame, "<xform", "< <xform", "line 8: a tag is broken"),
        (Flame, "<flame", "flame", "line 8: this <xform> is in no flame"),
        (Flame, "</flame>", "", "line 7: this flame has no `</flame>`"),
        (Flame, "-->", "", "line 10: this comment never ends"),
        (Fractint, "}", "", "the `{` on line 5 is never closed"),
        (Fractint, "{", "", "line 6: no `{` comes before"),
        (Fractint, "0.25", "\"", "line 7: `\"` is not a number"),
    ] {
        let mut texts = entries(format);
        texts[1] = texts[1].replacen(sound, broken, 1);
        let file = SceneFile::parse(texts.concat()).unwrap();
        assert!(file.names().eq(NAMES), "{}", texts[1]);
        let error = file.scene(1, &()).expect_err(cause).to_string();
        assert!(error.contains(&format!("entry `second`: {cause}")), "{error}");
    }
}

#[test]
fn comments_and_raw_signs_in_names_are_no_damage() {
    let mut texts = entries(SceneFormat::Flame);
    texts[1] = format!("<!-- {} -->", texts[1].replace("<!-- it's red -->", ""));
    texts[2] = texts[2].replace("third", "a < b & <flame c>");
    let file = SceneFile::parse(texts.concat()).unwrap();
    assert!(file.names().eq(["first", "a < b & <flame c>", "fourth"]));
    assert!((0..3).all(|index| file.scene(index, &()).is_ok()));
}

#[test]
fn all_converts_the_rest_of_a_file_that_a_crash_has_cut_short() {
    let (folder, text) = (Folder::new(), entries(SceneFormat::Flame).concat());
    folder.write("a.flame", format!("{}\0\0\0\0", &text[..text.len() - 30]));
    folder.fails("convert a.flame --all -o a.ifs", 1, &["entry `fourth`", "cut short", "1 of 4"]);
    assert!(SceneFile::open(folder.path("a.ifs")).unwrap().names().eq(NAMES[..3].iter().copied()));
}
