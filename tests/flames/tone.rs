//! From a point's colour to the pixel, in each program's dialect.

use frond::Scene;

use super::flam3::assert_parity;
use super::{MAPS, flame};
use crate::support::{BACKENDS, Folder};

const APOPHYSIS: &str = r#"version="Apophysis 7x""#;
const FRACTORIUM: &str = r#"version="EMBER-WIN-1.0.0.19""#;
const JWILDFIRE: &str = r#"version="JWildfire V7.30" antialias_amount="0""#;

/// The middle of an even square, whose density is 1, and all of whose points have one colour.
fn square(attributes: &str, color: f64, palette: &str) -> String {
    let xform =
        |corner| format!(r#"<xform weight="1" color="{color}" linear="1" coefs="0.5 0 0 0.5 {corner}"/>"#);
    let xforms = ["0 0", "0 0.5", "0.5 0", "0.5 0.5"].map(xform).concat();
    let head = format!(
        r#"size="16 8" center="0.5 0.5" scale="24" quality="2000" estimator_radius="0" {attributes}"#
    );
    flame(&head, &format!(r#"{xforms}<palette count="256" format="RGB">{palette}</palette>"#))
}

#[track_caller]
fn assert_mean(flame: &str, expected: [f64; 3]) {
    let folder = Folder::new();
    folder.write("a.flame", flame);
    for backend in BACKENDS {
        folder.ok(&format!("render a.flame --backend {backend} --depth 16 -o a.png"));
        let picture = folder.image("a.png").into_rgb32f();
        let mean = [0, 1, 2].map(|k| picture.pixels().map(|pixel| f64::from(pixel[k])).sum::<f64>() / 128.0);
        let is_near = (0..3).all(|k| (mean[k] - expected[k]).abs() < 0.006);
        assert!(is_near, "{backend}: {mean:?}, not {expected:?}, for {}", &flame[..300]);
    }
}

#[test]
fn each_program_reads_the_palette_at_its_own_place() {
    // Entries 228 to 231 are white, red, green and blue. With a huge gamma, a pixel has its points' colour.
    let palette = ["000000".repeat(228), "FFFFFFFF000000FF000000FF".into(), "000000".repeat(24)].concat();
    let jwildfire = format!(r#"{JWILDFIRE} white_level="200""#);
    for (attributes, expected) in [
        // 0.901 times 256, 255 and 254 is 230.656, 229.755 and 228.854.
        (String::new(), [0.0, 1.0, 0.0]),
        (APOPHYSIS.into(), [1.0, 0.0, 0.0]),
        (FRACTORIUM.into(), [0.245, 0.755, 0.0]),
        (jwildfire.clone(), [1.0, 0.0, 0.0]),
        (format!(r#"{jwildfire} smooth_gradient="1""#), [1.0, 0.146, 0.146]),
    ] {
        let flame = square(&format!(r#"{attributes} gamma="9995""#), 0.901, &palette);
        assert_mean(&flame.replace(r#"quality="2000""#, r#"quality="20000""#), expected);
    }
}

#[test]
fn each_program_has_its_own_brightness() {
    let (palette, color) = ("CC6633".repeat(256), [0.8, 0.4, 0.2]);
    let lit = |light: f64| color.map(|channel| channel * light.sqrt());
    let tone = r#"brightness="1.2" gamma="2""#;
    assert_mean(&square(&format!("{FRACTORIUM} {tone}"), 0.5, &palette), lit(1.2 * 2f64.ln()));
    // A pixel has 2000·128/576 hits, which this makes a density of 4.
    let fixed = format!(r#"{FRACTORIUM} brightness="0.5" gamma="2" logscale_k2="0.009""#);
    assert_mean(&square(&fixed, 0.5, &palette), lit(0.5 * 5f64.ln()));
    // JWildfire's usual filter has a border of 2 pixels, and its usual white level is 220.
    let light = 2.0 * 0.8 * 1.2 * (1.0 + (20.0 * 12.0) / (16.0 * 8.0) / 0.8f64).log10();
    let [red, green, blue] = lit(light).map(|channel| channel * 200.0 / 220.0);
    let attributes = format!(r#"{JWILDFIRE} {tone} contrast="0.8" balancing_green="1.5""#);
    assert_mean(&square(&attributes, 0.5, &palette), [red, 1.5 * green, blue]);
}

#[test]
fn curves_act_in_their_old_form_and_their_new() {
    let plain = format!(r#"{FRACTORIUM} gamma="9995""#);
    let (straight, bent) = ("0 0 1 0 0 1 1 1 1 1 1 1 ", "0 0 1 0.4 0.6 1 0.7 0.8 1 1 1 1 ");
    let old = format!(r#"curves="{straight}{straight}{bent}{straight}""#);
    for (curves, expected) in [
        (format!(r#"curves="{}""#, straight.repeat(4)), [0.8, 0.4, 0.2]),
        (old.clone(), [0.8, 0.6, 0.2]),
        (format!(r#"{old} green_curve="1 1 0 0" blue_curve="0 1 1 0""#), [0.8, 0.4, 0.8]),
    ] {
        assert_mean(&square(&format!("{plain} {curves}"), 0.5, &"CC6633".repeat(256)), expected);
    }
}

#[test]
fn a_palettes_alpha_thins_points_as_in_flam3() {
    let palette: String =
        (0..256).map(|k| format!(r#"<color index="{k}" rgba="255 {k} 40 {k}"/>"#)).collect();
    let attributes = r#"estimator_radius="0" gamma="3" background="0 0 0.5""#;
    assert_parity([("alpha", flame(attributes, &(MAPS.to_owned() + &palette)))]);
}

const ADJUSTED: &str = r#"filter="1.5" filter_kernel="SINEPOW10" oversample="2" brightness="3.3" contrast="0.825"
    white_level="314" balancing_red="1.3" low_density_brightness="-2.3" saturation="1.2" fg_opacity="0.2"
    background_type="GRADIENT_2X2_C" background_ul="1 0 0" background_lr="0 0.4 0" background_cc="0 0 0.2""#;

#[test]
fn a_flames_tone_survives_toml_and_then_a_flame_again() {
    let ember =
        r#"supersample="2" filter="0" brightness="6.3087" logscale_k2="0.002" red_curve="0 0 0.3 0.2 1 1""#;
    for (attributes, entries) in
        [(format!("{JWILDFIRE} {ADJUSTED}"), 256), (format!("{FRACTORIUM} {ember}"), 336)]
    {
        let palette: String = (0..entries).map(|k| format!("{:06X}", 40_001 * k)).collect();
        let folder = Folder::new();
        folder.write("a.flame", square(&attributes, 0.5, &palette));
        folder.ok("convert a.flame -o a.toml");
        folder.ok("convert a.toml -o b.flame");
        let tables = |name| {
            let scene: toml::Table =
                Scene::parse(folder.text(name)).unwrap().to_toml().unwrap().parse().unwrap();
            ["tone", "color", "render"].map(|table| scene[table].clone())
        };
        assert_eq!(tables("a.flame"), tables("b.flame"));
    }
}

#[test]
fn tiles_and_a_kept_histogram_give_the_picture_of_one_piece() {
    let folder = Folder::new();
    // Most tiles are empty.
    let flame = square(&format!("{JWILDFIRE} {ADJUSTED}"), 0.5, &"CC6633".repeat(256));
    folder.write("a.flame", flame.replace(r#"scale="24""#, r#"scale="2""#));
    for backend in BACKENDS {
        let render = format!("render a.flame --size 200x136 --samples 2 --backend {backend}");
        folder.ok(&format!("{render} --keep a.hist -o whole.png"));
        folder.ok(&format!("{render} --tile 64 -o tiled.png"));
        folder.ok(&format!("render a.hist --backend {backend} -o toned.png"));
        let whole = folder.image("whole.png").into_rgb8();
        assert_eq!([whole[(0, 0)].0, whole[(199, 135)].0], [[255, 0, 0], [0, 102, 0]]);
        for name in ["tiled.png", "toned.png"] {
            assert!(folder.image(name).into_rgb8() == whole, "{name} on the {backend}");
        }
    }
}

#[test]
fn effects_that_are_not_drawn_are_named() {
    let folder = Folder::new();
    for (name, value) in [
        ("background_image", "sky.png"),
        ("gradient_map", "map.png"),
        ("sld_render_enabled", "1"),
        ("ai_post_denoiser", "OPTIX"),
        ("mixer_mode", "RGB"),
        ("post_blur_radius", "3"),
        ("filter_kernel", "MITCHELL_SINEPOW"),
    ] {
        folder.write("a.flame", square(&format!(r#"{JWILDFIRE} {name}="{value}""#), 0.5, "CC6633"));
        let run = folder.ok("convert a.flame -o a.toml");
        assert!(run.stderr.contains(name), "{name}: {}", run.stderr);
    }
}

#[test]
fn a_bad_adjustment_is_named() {
    for (table, key, value) in [
        ("tone", "contrast", "0"),
        ("tone", "balance", "[1, -1, 1]"),
        ("tone", "curve", "[]"),
        ("tone", "red_curve", "[[0.5, 0], [0.5, 1]]"),
        ("tone", "blue_curve", "[[0, 0], [1, nan]]"),
        ("color", "palette_alpha", "[]"),
        ("color", "palette_span", "0"),
        ("color", "background_gradient", "['red', 'blue']"),
        ("render", "density_filter", "1"),
    ] {
        let text = format!("[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n[{table}]\n{key} = {value}");
        let message = Scene::parse(text).unwrap_err().to_string();
        assert!(message.contains(&format!("`{key}`")), "{message}");
    }
}
