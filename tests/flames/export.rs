//! `convert` to and from flames.

use super::flam3::{Flam3Render, block_difference};
use super::{MAPS, PALETTE, flame};
use crate::support::Folder;

#[test]
fn a_flame_becomes_a_scene_and_goes_back() {
    let more = r#"<xform weight="0.2" julian="0.5" julian_power="3" pre_blur="0.1" opacity="0.5" chaos="2 0"
        coefs="1 0.2 0 1 0.1 0.3" post="1 0 0.1 1 0 0.2"/><finalxform bubble="2" symmetry="1" coefs="1 0 0 1 0 0.1"/>"#;
    let attributes = r#"name="a &amp; &quot;b&quot;" center="0.1 0.2" rotate="10" zoom="0.5" background="0.2 0 0" oversample="2""#;
    let folder = Folder::new();
    folder.write("a.flame", flame(attributes, &[MAPS, more, PALETTE].concat()));
    folder.ok("convert a.flame -o b.toml");
    folder.ok("convert b.toml -o c.flame");
    assert_eq!(folder.json("info c.flame --json")["name"], "a & \"b\"");
    let [first, rest @ ..] = ["a.flame", "b.toml", "c.flame", "out.png"].map(|input| {
        folder.ok(&format!("render {input} --overwrite-input -o out.png"));
        folder.image("out.png").into_rgb8()
    });
    assert!(rest.iter().all(|picture| block_difference(&first, picture) < 0.01));
    assert!(Flam3Render::of(&folder.text("c.flame")).unwrap().excess(&first) < 1.0);
}

#[test]
fn an_affine_scene_exports_to_a_flame_that_flam3_draws_alike() {
    let folder = Folder::new();
    folder.ok("convert twig --size 96x64 --rotate 20 -o twig.flame");
    let theirs = Flam3Render::of(&folder.text("twig.flame")).unwrap();
    // flam3 bends its curve by the scene's units, so only the shape and the white point carry over.
    let ours = theirs.draw("twig --size 96x64 --rotate 20");
    let mirrored = image::imageops::flip_vertical(&ours);
    assert!(theirs.excess(&theirs.draw("in.flame")) < 1.0);
    assert!(
        4.0 * block_difference(&theirs.pictures[0], &ours) < block_difference(&theirs.pictures[0], &mirrored)
    );
}

#[test]
fn y_points_up_once_a_flame_is_read() {
    let folder = Folder::new();
    folder.write("a.flame", flame("", "<xform weight='1' linear='1' coefs='0.1 0.2 0.3 0.4 0.5 0.6'/>"));
    assert!(folder.ok("convert a.flame -o -").stdout.contains("affine = [0.1, -0.3, -0.2, 0.4, 0.5, -0.6]"));
}

#[test]
fn formulas_cannot_be_a_flame() {
    Folder::new().fails("convert rao-cubic -o a.flame", 1, &["map 1", ".toml"]);
}
