//! Flame files as they really are.

use proptest::prelude::*;

use super::{MAPS, PALETTE, flame};
use crate::support::{Folder, Run, seeded};

fn plain() -> String {
    flame("name='one'", &[MAPS, PALETTE].concat())
}

fn convert(text: impl AsRef<[u8]>, more: &str) -> Run {
    let folder = Folder::new();
    folder.write("a.flame", text);
    folder.run(&format!("convert a.flame {more} -o -"))
}

#[test]
fn what_has_no_bearing_on_the_picture_passes_silently() {
    let clean = convert(plain(), "");
    let noise = r#"name="x" var_color="1" material="2" mod_gamma="0" mod_hue_speed="1" julia_fx_priority="0"
        flatten="1" pdj_a="2" crackle="0" crackle_cellsize="1" julia="#;
    for text in [
        format!("\u{feff}<?xml version='1.0'?>\r\n<Flames name='a & b'>{}</Flames>", plain()),
        format!("Here is my flame:\n{}Enjoy!", plain()),
        plain().replace("julia=", noise).replace("linear=", "linear3D=").replace("swirl=", "swirl#1#="),
        plain().replace("</flame>", "<edit><edit><xform weight='9'/></edit></edit></flame>"),
        plain().replace("<flame", "<flame cam_pitch='0.0' curves='0 0 1 0.5 0.5 1'"),
        plain().replace("0.", "0,"),
    ] {
        let run = convert(&text, "");
        assert_eq!((&run.stdout, &run.stderr[..]), (&clean.stdout, ""), "{text}");
    }
}

#[test]
fn an_unknown_variation_is_an_error_unless_it_is_skipped() {
    let text = plain().replace("julia=", "crinkle='0.5' crinkle_cellsize='1' blur_zap='1' julia=");
    let refused = convert(&text, "");
    assert_eq!(refused.status, Some(1));
    assert!(refused.stderr.contains("blur_zap, crinkle; --skip-unknown"), "{}", refused.stderr);
    let skipped = convert(&text, "--skip-unknown");
    assert!(skipped.stdout == convert(plain(), "").stdout && skipped.stderr.contains("crinkle"));
}

#[test]
fn what_is_ignored_gets_one_warning() {
    let run = convert(plain().replace("<flame", "<flame passes='2' curves='0 0 1 0.2 0.6 1'"), "");
    assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1));
    assert!(run.stderr.contains("curves, passes"), "{}", run.stderr);
}

#[test]
fn a_missing_palette_or_camera_is_replaced_with_a_warning() {
    let folder = Folder::new();
    folder.write("a.flame", flame("palette='15' center='nan nan'", MAPS));
    let run: Run = folder
        .command("render a.flame -o a.png")
        .env("flam3_palettes", "missing.xml")
        .output()
        .unwrap()
        .into();
    assert!(
        run.stderr.contains("palette 15 is not installed") && run.stderr.contains("fitted"),
        "{}",
        run.stderr
    );
    assert!(folder.image("a.png").into_luma8().iter().any(|level| *level > 100));
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, words) in [
        (flame("", PALETTE), "no maps"),
        ("<sheep id='3'>none</sheep>".into(), "no <flame>"),
        (plain().replace("0.9 0.4", "0.9"), "line 3: `coefs`"),
        (plain().replace("swirl=\"0.7", "swirl=\"much"), "line 4: `swirl`"),
        (plain().replace("julia=", "chaos='0 0 0' julia="), "no map follow"),
        (plain().replace("</flame>", ""), "cut short"),
        (plain().replace("<color", "<symmetry kind='1e9'/><color"), "limit of 4096"),
    ] {
        let run = convert(&text, "");
        assert!(run.status == Some(1) && run.stderr.contains(words), "{words}: {}", run.stderr);
    }
}

#[test]
fn all_draws_every_flame_and_a_broken_one_does_not_stop_the_rest() {
    let folder = Folder::new();
    folder.write(
        "a.flame",
        [plain(), flame("name='empty'", ""), plain().replace("'one'", "'../two'")].concat(),
    );
    folder.fails("render a.flame --all -o out/", 1, &["entry `empty`", "1 of 3"]);
    assert!(folder.path("out/one.png").exists() && folder.path("out/two.png").exists());
}

proptest! {
    #![proptest_config(seeded(600))]
    #[test]
    fn no_damage_panics(at in 0..plain().len(), length in 0..12usize, junk in "[<>/=\"' &#0-9e.é-]{0,4}|nan|</flame>|<!--") {
        let text = plain();
        let damaged = [&text[..at], &junk, &text[(at + length).min(text.len())..]].concat();
        if let Ok(scene) = frond::Scene::parse(damaged) {
            prop_assert_eq!(frond::Scene::parse(scene.to_toml().unwrap()).unwrap(), scene);
        }
    }
}
