//! Each part of a flame, against flam3.

use super::flam3::{Flam3Render, assert_parity};
use super::{MAPS, PALETTE, flame};
use crate::support::{BACKENDS, Folder};

fn with_attributes(attributes: &str) -> (&str, String) {
    (attributes, flame(attributes, &[MAPS, PALETTE].concat()))
}

/// With `more` in the second map.
fn with_map(more: &str) -> (&str, String) {
    (more, flame("", &(MAPS.replace("julia=", &format!("{more} julia=")) + PALETTE)))
}

fn with_part(part: &str) -> (&str, String) {
    (part, flame("", &[MAPS, part, PALETTE].concat()))
}

#[test]
fn the_camera_and_the_tone_match() {
    assert_parity(
        [
            r#"center="0.3 -0.4" rotate="25" zoom="0.6""#,
            r#"brightness="30" gamma="2" highlight_power="1" background="0.2 0.4 0.1""#,
            r#"brightness="12" vibrancy="0.4" gamma_threshold="0.3" highlight_power="-0.4""#,
            r#"oversample="2" filter="1.5" estimator_radius="5" estimator_curve="0.7" quality="4""#,
            r#"supersample="3" filter="0" estimator_radius="4" estimator_minimum="2""#,
            r#"estimator_radius="0" filter="2" filter_shape="lanczos3""#,
        ]
        .map(with_attributes),
    );
}

#[test]
fn a_wrong_picture_is_found_out() {
    let theirs = Flam3Render::of(&with_attributes("").1).unwrap();
    assert!(theirs.excess(&theirs.draw("in.flame")) < 1.0);
    for wrong in ["--rotate 3", "--exposure 0.3", "--gamma 3"] {
        assert!(theirs.excess(&theirs.draw(&format!("in.flame {wrong}"))) > 1.0, "{wrong}");
    }
}

#[test]
fn every_filter_shape_matches() {
    // A lone point's picture is the filter itself.
    let point =
        r#"<xform weight="1" linear="1" coefs="0 0 0 0 0.01 0.02"/><color index="0" rgb="255 255 255"/>"#;
    for shape in "gaussian hermite box triangle bell bspline mitchell blackman catrom hanning hamming lanczos3 lanczos2 quadratic".split(' ') {
        let attributes = format!(r#"size="16 16" oversample="2" filter="2.3" filter_shape="{shape}" estimator_radius="0" gamma="1" brightness="8""#);
        let theirs = Flam3Render::of(&flame(&attributes, point)).unwrap();
        let ours = theirs.draw("in.flame --backend cpu");
        let worst = ours.iter().zip(theirs.pictures[0].iter()).map(|(a, b)| a.abs_diff(*b)).max();
        assert!(worst <= Some(1) && ours.iter().max() > Some(&30), "{shape}: {worst:?}");
    }
}

#[test]
fn what_a_map_can_have_matches() {
    assert_parity(
        [r#"post="0.8 0.3 -0.1 1.1 0.2 0.4""#, r#"chaos="0 3 ""#, r#"opacity="0.4" symmetry="0.8""#]
            .map(with_map),
    );
}

#[test]
fn final_maps_symmetry_and_solo_match() {
    assert_parity(
        [
            r#"<finalxform color="1" color_speed="0.3" opacity="0.7" eyefish="0.8" coefs="1 0.2 0 1 0.1 0.3"/>"#,
            r#"<symmetry kind="-3"/>"#,
        ]
        .map(with_part)
        .into_iter()
        .chain([with_attributes(r#"soloxform="1""#)]),
    );
}

#[test]
fn every_form_of_palette_matches() {
    let hex = |prefix: &str| {
        (0..256).map(|k| format!("{prefix}{k:02x}{:02x}{:02X} ", 255 - k, k % 2 * 255)).collect::<String>()
    };
    let with_colors = |attributes, colors: String| flame(attributes, &(MAPS.to_owned() + &colors));
    assert_parity([
        ("colors", with_colors("", format!(r#"<colors count="256" data="{}"/>"#, hex("00")))),
        (
            "palette",
            with_colors(
                r#"palette_mode="linear""#,
                format!(r#"<palette count="256" format="RGB">{}</palette>"#, hex("")),
            ),
        ),
        (
            "gaps",
            with_colors("", r#"<color index="60" rgb="255 0 0"/><color index="150" rgb="0 0 255"/>"#.into()),
        ),
        with_attributes(r#"palette="15" hue="0.3""#),
    ]);
}

#[test]
fn two_hundred_maps_match() {
    let map = |k: u32| {
        let (variation, angle) =
            (["linear", "spherical", "disc", "julia", "bubble"][k as usize % 5], f64::from(k));
        let [x, y] = [angle.cos(), (1.7 * angle).sin()];
        let chaos = if k.is_multiple_of(50) { "chaos='0 90 0 40'" } else { "" };
        format!(
            "<xform weight='{}' color='{}' {variation}='0.1' coefs='1 0.3 0 1 0 0.1' post='1 0 0 1 {x} {y}' {chaos}/>",
            1 + k % 3,
            angle / 200.0
        )
    };
    assert_parity([("200 maps", flame("", &((0..200).map(map).collect::<String>() + PALETTE)))]);
}

#[test]
fn a_transparent_picture_over_the_background_is_the_opaque_one() {
    let folder = Folder::new();
    folder.write("a.flame", with_attributes(r#"background="0.2 0.6 1" brightness="9" vibrancy="0.8""#).1);
    for backend in BACKENDS {
        folder.ok(&format!("render a.flame --backend {backend} -o opaque.png"));
        folder.ok(&format!("render a.flame --backend {backend} --background transparent -o clear.png"));
        let (opaque, clear) =
            (folder.image("opaque.png").into_rgb8(), folder.image("clear.png").into_rgba8());
        assert!(clear.pixels().any(|pixel| (50..200).contains(&pixel[3])));
        for (opaque, clear) in opaque.pixels().zip(clear.pixels()) {
            for (channel, behind) in [51.0, 153.0, 255.0].into_iter().enumerate() {
                let laid = behind + (f64::from(clear[channel]) - behind) * f64::from(clear[3]) / 255.0;
                assert!(
                    (laid - f64::from(opaque[channel])).abs() <= 1.5,
                    "{backend}: {clear:?} against {opaque:?}"
                );
            }
        }
    }
}
