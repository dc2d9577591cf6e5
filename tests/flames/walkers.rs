//! What walkers carry besides a place and a colour, against closed forms, and how each program runs its maps.

use frond::{Map, Scene};

use super::{PALETTE, flame};
use crate::reference::histogram::Histogram;
use crate::support::{Folder, Run, histogram};

/// Bins a side, each a unit wide, from (0, 0) to (4, 4).
const SIDE: usize = 4;
const SAMPLES: f64 = 20_000.0;

/// A share of all 320,000 points has a standard error of at most 0.001, or a few times that along orbits.
const TOLERANCE: f64 = 0.008;

const FROM_THE_FRONT: &str = "camera = { yaw = 0, pitch = 0, perspective = 0, target = [0, 0, 0] }";

/// The CPU, and the GPU with its walkers alone or in pools, and in segments.
const WAYS: [(&str, &str); 3] = [("cpu", "software"), ("gpu", "software"), ("gpu", "hardware")];

/// The histogram that one way draws of a scene's maps.
#[track_caller]
fn drawn(name: &str, text: &str, (backend, tuning): (&str, &str)) -> Histogram {
    let folder = Folder::new();
    folder.write(name, text);
    let flags = format!("--size {SIDE}x{SIDE} --center 2,2 --span 4 --oversample 1 --samples {SAMPLES}");
    let mut command = folder.command(&format!("render {name} {flags} --backend {backend} -o out.hist"));
    let run: Run = command.env("FROND_TUNING", tuning).output().unwrap().into();
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    println!("{backend}, {tuning}:\n{text}");
    histogram::decode(&folder.read("out.hist"), [SIDE; 2])
}

#[track_caller]
fn for_each_way(name: &str, text: &str, check: impl Fn(&Histogram)) {
    WAYS.into_iter().for_each(|way| check(&drawn(name, text, way)));
}

/// The share of all points that each column has.
#[track_caller]
fn assert_columns(histogram: &Histogram, expected: [f64; SIDE]) {
    let share = |column| {
        histogram.iter().skip(column).step_by(SIDE).map(|bin| bin.hits).sum::<f64>() / (SAMPLES * 16.0)
    };
    let found: [f64; SIDE] = std::array::from_fn(share);
    assert!(found.iter().zip(expected).all(|(found, share)| (found - share).abs() < TOLERANCE), "{found:?}");
}

/// The mean colour of a column's points, in levels.
#[track_caller]
fn assert_color(histogram: &Histogram, column: usize, expected: [f64; 3]) {
    let bins = || histogram.iter().skip(column).step_by(SIDE);
    let hits: f64 = bins().map(|bin| bin.hits).sum();
    let found = [0, 1, 2].map(|channel| 255.0 * bins().map(|bin| bin.color[channel]).sum::<f64>() / hits);
    assert!(found.iter().zip(expected).all(|(found, level)| (found - level).abs() < 2.5), "{found:?}");
}

/// z shifts in the binary digits that the maps choose, the second three times as often as the first.
fn digits(settings: &str, transitions: &str) -> String {
    format!(
        "{FROM_THE_FRONT}\n{settings}
        [[map]]\naffine = [0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0, 0.5, 0]\nweight = 1\n{transitions}
        [[map]]\nanchor = [0, 0.5, 4]\nx = '0'\ny = 'y + q'\nz = 'z + r/2'\nweight = 3
        [final]\nx = 'min(z, 3.9)'\ny = 'y'\nz = '0'"
    )
}

#[test]
fn z_goes_from_step_to_step_and_reaches_the_picture() {
    // The last map gives the first digit.
    for settings in ["", "render = { orbit_length = 10000 }"] {
        let independent = [1.0, 3.0, 3.0, 9.0].map(|share| share / 16.0);
        for_each_way("a.toml", &digits(settings, ""), |drawn| assert_columns(drawn, independent));
    }
    // The first map is never taken twice, and so 1 step in 5.
    let text = digits("render = { orbit_length = 10000 }", "transitions = [0, 1]");
    for_each_way("a.toml", &text, |drawn| assert_columns(drawn, [0.0, 0.2, 0.2, 0.6]));
}

#[test]
fn z_is_as_old_as_its_orbit_in_every_segment() {
    // z counts the steps, so it is never forgotten, and a GPU needs pilots.
    let text = format!(
        "{FROM_THE_FRONT}\norbit = {{ skip = 0 }}\nrender = {{ orbit_length = 1000 }}
        [[map]]\nx = '0'\ny = '0.5'\nz = 'z + 1'\n[final]\nx = 'min((z - 0.5)/50, 3.5)'\ny = 'y'\nz = '0'"
    );
    for_each_way("a.toml", &text, |drawn| assert_columns(drawn, [0.05, 0.05, 0.05, 0.85]));
}

#[test]
fn a_hidden_point_stays_so_only_if_the_scene_says() {
    let maps = "[[map]]\nx = '0.5'\ny = '0.5'\nhide = 'new_x < 1'\n[[map]]\nx = '1.5'\ny = '0.5'\nhide = '0'
        [[map]]\naffine = [0, 0, 0, 0, 2.5, 0.5]";
    let third = 1.0 / 3.0;
    for_each_way("a.toml", maps, |drawn| assert_columns(drawn, [0.0, third, third, 0.0]));
    let kept = format!("orbit = {{ keep_hidden = true }}\n{maps}");
    for_each_way("a.toml", &kept, |drawn| assert_columns(drawn, [0.0, third, third / 2.0, 0.0]));
}

#[test]
fn formulas_write_and_read_the_colour() {
    // The first map's colour is half way from its tint, 0, to 0.6. The second goes where the colour says.
    let text = "color = { palette = ['#000000', '#ff0000'] }
        [[map]]\nx = '0.5'\ny = '0.5'\nnew_color = '0.6'\ncolor = 0\ncolor_speed = 1\ndirect_color = 0.5
        [[map]]\nx = '5*color + 1'\ny = '0.5'\nnew_color = 'color'\ncolor_speed = 0";
    for_each_way("a.toml", text, |drawn| {
        assert_columns(drawn, [0.5, 0.0, 0.5, 0.0]);
        [0, 2].into_iter().for_each(|column| assert_color(drawn, column, [76.5, 0.0, 0.0]));
    });
}

#[test]
fn a_paint_stands_for_the_palette_s_colour() {
    // All of the fog's colour, at half its intensity.
    let text = "orbit = { intensity = 0.5 }\nrender = { orbit_length = 10000 }
        camera = { target = [0, 0, 0], fog = { density = 1e6, start = 1, color = '#c86428' } }
        [[map]]\naffine = [0, 0, 0, 0, 0.5, 0.5]";
    for_each_way("a.toml", text, |drawn| assert_color(drawn, 0, [100.0, 50.0, 20.0]));
    // A variation's lasts through a final map, and not through the next step.
    let text = "color = { palette = ['#0000ff', '#0000ff'] }\n[final]\naffine = [1, 0, 0, 1, 1, 0]
        [[map]]\naffine = [0, 0, 0, 0, 1.5, 0.5]
        [[map]]\naffine = [0, 0, 0, 0, 0.3, 0.2]\nvariations = { dc_hexagons = 1 }
        parameters = { dc_hexagons_ColorOnly = 1 }";
    let first = std::cell::OnceCell::new();
    for_each_way("a.toml", text, |drawn| {
        // The palette is plotted dimmer, so that JWildfire's paints can outshine it.
        assert_color(drawn, 2, [0.0, 0.0, 255.0 * 200.0 / 256.0]);
        let bin = drawn[(SIDE - 1) * SIDE + 1];
        let paint = *first.get_or_init(|| bin.color.map(|sum| 255.0 * sum / bin.hits));
        assert!(paint[0] > 5.0 || paint[2] < 194.0, "{paint:?}");
        assert_color(drawn, 1, paint);
    });
}

/// A flame of a program, in which y points down, and whose points are not jittered.
fn of_program(version: &str, attributes: &str, parts: &str) -> String {
    flame(&format!("version=\"{version}\" antialias_amount=\"0\" {attributes}"), parts)
}

/// An xform that puts every point at x, in the bottom row.
fn to_place(x: f64, attributes: &str) -> String {
    format!("<xform weight=\"1\" linear=\"1\" coefs=\"0 0 0 0 {x} -0.5\" {attributes}/>")
}

fn plain_palette(rgb: &str) -> String {
    format!("<palette count=\"256\" format=\"RGB\">{}</palette>", rgb.repeat(256))
}

#[test]
fn opacity_is_a_weight_outside_flam3_however_faint() {
    let parts =
        [to_place(0.5, "opacity=\"0.5\""), to_place(1.5, "opacity=\"0.01\""), plain_palette("C86432")]
            .concat();
    for_each_way("a.flame", &of_program("EMBER-1", "", &parts), |drawn| {
        assert_columns(drawn, [0.25, 0.005, 0.0, 0.0]);
        assert_color(drawn, 0, [200.0, 100.0, 50.0]);
    });
    for_each_way("a.flame", &flame("", &parts), |drawn| assert_columns(drawn, [0.05, 0.0, 0.0, 0.0]));
}

#[test]
fn layers_share_the_samples_and_have_their_own_palettes_weights_and_final_maps() {
    let shift = r#"<finalxform linear="1" coefs="1 0 0 1 1 0"/>"#;
    let layers = [
        ("weight=\"2\"", [to_place(0.5, ""), plain_palette("F00000")].concat()),
        ("visible=\"0\"", [to_place(1.5, ""), plain_palette("FFFFFF")].concat()),
        ("density=\"0.5\"", [to_place(1.5, ""), shift.repeat(2), plain_palette("00F000")].concat()),
    ];
    let parts: String =
        layers.map(|(attributes, parts)| format!("<layer {attributes}>{parts}</layer>")).concat();
    let text = of_program("JWildfire", "", &parts).replace("flame", "jwf-flame");
    for_each_way("a.flame", &text, |drawn| {
        assert_columns(drawn, [0.5, 0.0, 0.0, 0.125]);
        assert_color(drawn, 0, [240.0, 0.0, 0.0]);
        assert_color(drawn, 3, [0.0, 120.0, 0.0]);
    });
    assert_round_trips(&text);
    let folder = Folder::new();
    folder.write("a.flame", &text);
    folder.write("b.flame", of_program("JWildfire", "", &[to_place(0.5, ""), PALETTE.into()].concat()));
    let scenes = ["a.flame", "b.flame"].map(|name| Scene::open(folder.path(name)).unwrap());
    let film = frond::Timeline::new(&scenes, &frond::Motion::default().with_frames(3), &()).unwrap();
    assert!(film.scene(1).unwrap().to_toml().unwrap().contains("share = 0.5"));
}

#[test]
fn jwildfire_s_undefined_walkers_idle_until_it_looks_for_them() {
    // One step in 512 ends a walker.
    let parts = r#"<xform weight="511" linear="1" coefs="0.5 0 0 0.5 0.25 -0.25"/>
        <xform weight="1" exp="1" coefs="0 0 0 0 1e29 1" post="1e30 0 0 1e30 0 0"/>"#;
    let text = of_program("JWildfire", "", &[parts, PALETTE].concat());
    let defined = (44..1044).map(|step| (511.0f64 / 512.0).powi(step)).sum::<f64>() / 1000.0;
    let hits: f64 = drawn("a.flame", &text, WAYS[0]).iter().map(|bin| bin.hits).sum();
    // The trial's 503 walkers know the share to about 0.016.
    assert!((hits / (16.0 * SAMPLES) - defined).abs() < 0.05, "{hits} for {defined}");
}

#[test]
fn a_scene_with_layers_is_written_for_the_program_that_has_them() {
    let folder = Folder::new();
    let maps = "map = [{ affine = [0.5, 0, 0, 0.5, 0, 0] }, { affine = [0.5, 0, 0, 0.5, 1, 1] }]";
    folder.write("a.toml", format!("{maps}\n[[layer]]\npalette = 'ember'\n{maps}"));
    let warnings = folder.ok("convert a.toml -o a.flame").stderr;
    assert_eq!(folder.text("a.flame").matches("<layer ").count(), 2, "{warnings}");
}

/// Through TOML, and from that to a flame again.
#[track_caller]
fn assert_round_trips(text: &str) {
    let folder = Folder::new();
    folder.write("a.flame", text);
    folder.ok("convert a.flame -o a.toml");
    let warnings = folder.ok("convert a.toml -o b.flame").stderr;
    assert!(!warnings.contains("cannot hold"), "{warnings}");
    assert_eq!(Scene::open(folder.path("a.toml")).unwrap(), Scene::open(folder.path("a.flame")).unwrap());
}

#[test]
fn each_program_has_its_rule_for_z() {
    // The first xform lifts points to z = 2. After the second, the final xform shows z as x.
    let parts = |last: &str| {
        let first = r#"<xform weight="1" ztranslate="2" opacity="0" chaos="0 1"/>"#;
        let second = to_place(0.5, "chaos=\"1 0\"");
        format!("{first}{second}<finalxform linear3D=\"1\" {last}/>{PALETTE}")
    };
    let (turned, sheared) = ("pre_rotate_y=\"-1\" post=\"1 0 0 1 0.5 0\"", "zxCoefs=\"1 0 1 1 0 0\"");
    for (version, attributes, last, column) in [
        ("JWildfire", "", sheared, 0),
        ("JWildfire", "preserve_z=\"1\"", sheared, 2),
        ("Apophysis 7X", "", turned, 0),
        ("Apophysis 7X", "new_linear=\"1\"", turned, 2),
        ("frond 0.1.0", "", turned, 0),
    ] {
        let text = of_program(version, attributes, &parts(last));
        let expected = std::array::from_fn(|at| if at == column { 0.5 } else { 0.0 });
        assert_columns(&drawn("a.flame", &text, WAYS[0]), expected);
        assert_round_trips(&text);
    }
}

#[test]
fn what_jwildfire_does_and_frond_does_not_is_named() {
    let attributes =
        r#"color_type="TARGET" mod_hue="0.5" wfield_type="PERLIN_NOISE" wfield_color_intensity="0.1""#;
    let folder = Folder::new();
    folder
        .write("a.flame", of_program("JWildfire", "", &[to_place(0.5, attributes), PALETTE.into()].concat()));
    let warnings = folder.ok("convert a.flame -o a.toml").stderr;
    assert!(warnings.contains("color_type TARGET, mod_hue, weighting fields"), "{warnings}");
}

#[test]
fn jobs_of_the_plane_refuse_what_they_cannot_follow() {
    let folder = Folder::new();
    image::RgbImage::new(8, 8).save(folder.path("photo.png")).unwrap();
    let other = "[[map]]\naffine = [0.5, 0, 0, 0.5, 0.5, 0.5]";
    for (keys, cause) in
        [("x = 'z/2'\nz = 'x/2 + 1'", "points with a z"), ("x = 'x/2'\nhide = 'x > 0.5'", "hides points")]
    {
        folder.write("a.toml", format!("[[map]]\ny = 'y/2'\n{keys}\n{other}"));
        folder.fails("render a.toml --method photocopy -o a.png", 1, &[cause]);
        folder.fails("warp photo.png --to a.toml -o a.png", 1, &[cause]);
        folder.fails("convert a.toml -o a.ifs", 1, &["map 1"]);
        folder.fails("convert a.toml -o a.flame", 1, &["use .toml"]);
        assert_eq!(folder.json("info a.toml --json")["convergence"]["verdict"], "likely");
    }
}

#[test]
fn builders_make_the_scenes_that_files_do() -> frond::Result<()> {
    let lifted = [0.5, 0.0, 0.1, 0.0, 0.5, 0.0, 0.2, 0.0, 0.5, 0.0, 0.0, 1.0];
    let first = Map::formulas_3d("x + p/2", "y + q/2", "z + r/2").with_anchor(&[0.0, 1.0, 2.0])?;
    let first = first.with_color_formula("new_z/2")?.with_hide_formula("color > 0.9")?;
    let second = Map::variations([("swirl", 0.5)])?
        .with_affine_3d(lifted)?
        .with_post_3d(lifted)?
        .with_preserve_z(true)?;
    let last = Map::variations([("eyefish", 1.0)])?.followed_by(Map::affine_3d(lifted));
    let scene =
        Scene::new([first, second])?.with_final_map(last).with_layer(Scene::new([Map::affine([0.5; 6])])?);
    let text = format!(
        "[[map]]\nanchor = [0, 1, 2]\nx = 'x + p/2'\ny = 'y + q/2'\nz = 'z + r/2'\nnew_color = 'new_z/2'\nhide = 'color > 0.9'
        [[map]]\naffine = {lifted:?}\nvariations = {{ swirl = 0.5 }}\npost = {lifted:?}\npreserve_z = true
        [final]\nvariations = {{ eyefish = 1 }}\nthen = {{ affine = {lifted:?} }}
        [[layer]]\n[[layer.map]]\naffine = [0.5, 0.5, 0.5, 0.5, 0.5, 0.5]"
    );
    assert_eq!(Scene::parse(text)?, scene);
    assert_eq!(Scene::parse(scene.to_toml()?)?, scene);
    Ok(())
}

#[test]
fn a_scene_s_own_r_and_color_come_first() {
    let text = "parameters = { color = 3 }\n[[map]]\nanchor = [0, 0, 0]\ndefine = 'r = 0.5'\nx = 'color + r'\ny = 'r'\nz = 'z/2'";
    let text = format!("{FROM_THE_FRONT}\n{text}");
    for_each_way("a.toml", &text, |drawn| assert_columns(drawn, [0.0, 0.0, 0.0, 1.0]));
}
