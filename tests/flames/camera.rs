//! From a point to the picture. Most flames here are a single point, whose place has a closed form.

use super::{PALETTE, flame};
use crate::support::{Array, Folder};

const EMBER: &str = r#"version="EMBER-WIN-1.0.0.19""#;
const APOPHYSIS: &str = r#"version="Apophysis 7x""#;
const JWILDFIRE: &str = r#"version="JWildfire V7.30" antialias_amount="0""#;

/// As a flame has it, with y down.
const POINT: [f64; 3] = [0.5, -0.25, 0.375];
const SCALE: f64 = 100.0;
const SIDE: f64 = 256.0;

fn dot(attributes: &str) -> String {
    let [x, y, z] = POINT;
    let xform = format!(
        r#"<xform weight="1" color="0" ztranslate="{z}" coefs="1 0 0 1 0 0" post="1 0 0 1 {x} {y}"/>"#
    );
    let view = format!(r#"size="{SIDE} {SIDE}" scale="{SCALE}" quality="0.3" estimator_radius="0""#);
    flame(&format!("{view} {attributes}"), &(xform + PALETTE))
}

fn drawn(attributes: &str, flags: &str) -> Array {
    let folder = Folder::new();
    folder.write("a.flame", dot(attributes));
    folder.render_array(&format!("a.flame {flags}"))
}

/// The mean of a function of the place, in pixels right of and below the middle.
fn mean(array: &Array, of: impl Fn([f64; 2]) -> f64) -> f64 {
    let place = |index: usize| index as f64 + 0.5 - SIDE / 2.0;
    let sum: f64 = array.cells().map(|(x, y, mass)| mass * of([place(x), place(y)])).sum();
    sum / array.cells().map(|(_, _, mass)| mass).sum::<f64>()
}

fn middle(array: &Array) -> [f64; 2] {
    [0, 1].map(|axis| mean(array, |place| place[axis]))
}

/// The root mean square distance from the middle, in pixels.
fn spread(array: &Array) -> f64 {
    let [x, y] = middle(array);
    mean(array, |[u, v]| (u - x).powi(2) + (v - y).powi(2)).sqrt()
}

#[track_caller]
fn assert_at(array: &Array, pixels: [f64; 2]) {
    let found = middle(array);
    assert!((0..2).all(|axis| (found[axis] - pixels[axis]).abs() <= 0.501), "{found:?} is not {pixels:?}");
}

/// Turns the first of two axes towards the second.
fn turned(mut point: [f64; 3], [a, b]: [usize; 2], radians: f64) -> [f64; 3] {
    let (sin, cos) = radians.sin_cos();
    (point[a], point[b]) = (cos * point[a] - sin * point[b], sin * point[a] + cos * point[b]);
    point
}

const EMBER_CAMERA: &str =
    r#"cam_yaw="0.7" cam_pitch="1.1" cam_perspective="0.4" cam_zpos="-0.3" center="0.2 -0.1" rotate="35""#;

fn by_ember() -> [f64; 2] {
    let [x, y, z] = turned(turned([POINT[0], POINT[1], POINT[2] + 0.3], [0, 1], -0.7), [1, 2], 1.1);
    let divisor = 1.0 - 0.4 * z;
    let [x, y, _] = turned([x / divisor - 0.2, y / divisor + 0.1, 0.0], [0, 1], 35f64.to_radians());
    [SCALE * x, SCALE * y]
}

const JWILDFIRE_CAMERA: &str = r#"cam_yaw="0.7" cam_pitch="1.1" cam_persp="0.4" center="0.2 -0.1" rotate="35"
    cam_zoom="1.5" cam_pos_x="0.1" cam_pos_y="0.3" cam_pos_z="0.2""#;

fn by_jwildfire(bank: f64) -> [f64; 2] {
    let steps = [([0, 1], -0.7), ([2, 0], bank), ([1, 2], 1.1), ([0, 1], 35f64.to_radians())];
    let [x, y, z] = steps.into_iter().fold(POINT, |point, (axes, angle)| turned(point, axes, angle));
    let divisor = 1.2 - 0.4 * (z + 0.2);
    [(x + 0.1) / divisor - 0.2, (y + 0.3) / divisor + 0.1].map(|value| 1.5 * SCALE * value - 0.5)
}

#[test]
fn each_program_zooms_in_its_own_way() {
    let at = |times: f64| [times * SCALE * POINT[0] + 0.01, times * SCALE * POINT[1] - 0.01];
    assert_at(&drawn(&format!(r#"{APOPHYSIS} zoom="-1""#), ""), at(0.5));
    assert_at(&drawn(&format!(r#"{EMBER} zoom="-1""#), ""), at(1.0));
    let jwildfire = drawn(&format!(r#"{JWILDFIRE} zoom="3" cam_zoom="2.005""#), "");
    // 100.25 and −50.125 lie in other pixels once they are moved by half of one.
    assert_eq!(middle(&jwildfire), [99.5, -50.5]);
}

#[test]
fn a_point_lands_where_its_program_projects_it() {
    for backend in ["--backend cpu", "--backend gpu"] {
        assert_at(&drawn(&format!("{EMBER} {EMBER_CAMERA}"), backend), by_ember());
        assert_at(
            &drawn(&format!(r#"{JWILDFIRE} {JWILDFIRE_CAMERA} cam_roll="0.5""#), backend),
            by_jwildfire(0.5),
        );
    }
    assert_at(&drawn(&format!("{APOPHYSIS} {EMBER_CAMERA}"), ""), by_ember());
    assert_at(&drawn(&format!("{JWILDFIRE} {JWILDFIRE_CAMERA}"), ""), by_jwildfire(0.0));
}

#[test]
fn only_jwildfire_hides_what_is_behind_the_eye() {
    assert_at(&drawn(&format!(r#"{EMBER} cam_persp="8""#), ""), [-25.0, 12.5]);
    let folder = Folder::new();
    folder.write("a.flame", dot(&format!(r#"{JWILDFIRE} cam_persp="8""#)));
    assert!(folder.run("render a.flame -o a.png").stderr.contains("blank"));
}

#[test]
fn blur_has_each_programs_radius() {
    let uniform = 3f64.sqrt().recip();
    let off_axis = (POINT[0].hypot(POINT[1]) * SCALE / (SIDE / 2.0)).powi(2);
    let focused = r#"cam_dof="5" new_dof="1" cam_xfocus="0.5" cam_yfocus="0.35" cam_zfocus="0.375""#;
    for (program, attributes, radius) in [
        (EMBER, r#"cam_dof="8""#, 0.8 * POINT[2] * uniform),
        (EMBER, r#"cam_dof="8" blur_curve="5""#, 0.8 * POINT[2] * uniform * 5.0 * off_axis),
        (JWILDFIRE, r#"cam_dof="8""#, 0.0),
        (JWILDFIRE, r#"cam_dof="2" cam_zpos="1.375" cam_dof_scale="2" cam_dof_fade="0""#, 0.4),
        (
            JWILDFIRE,
            r#"cam_dof="5" cam_zpos="1.375" cam_dof_fade="0" cam_dof_shape="RECT" cam_dof_param1="2""#,
            0.5 * (5f64 / 12.0).sqrt(),
        ),
        (JWILDFIRE, focused, 0.5 * 0.6 * uniform),
        (JWILDFIRE, &format!(r#"{focused} cam_dof_area="1.1""#), 0.0),
        (JWILDFIRE, &format!(r#"{focused} cam_dof_area="0.2" cam_dof_exponent="1""#), 0.5 * 0.36 * uniform),
    ] {
        let found = spread(&drawn(&format!("{program} {attributes}"), ""));
        assert!(
            (found - SCALE * radius).abs() <= 2.0 * radius,
            "{attributes}: {found}, not {}",
            SCALE * radius
        );
    }
}

#[test]
fn antialiasing_moves_its_share_of_points_by_pixels_at_any_size() {
    let attributes = r#"version="JWildfire V7.30" antialias_amount="0.4" antialias_radius="2""#;
    for flags in ["", "--size 512x512"] {
        let array =
            drawn(&format!(r#"{attributes} center="0.495 -0.255""#), &format!("{flags} --samples 0.3"));
        let middle = array.shape[0] as f64 / 2.0;
        let far = |(x, y, _): &(usize, usize, f64)| (*x as f64 - middle).hypot(*y as f64 - middle) > 10.0;
        let share: f64 = array.cells().filter(far).map(|(_, _, mass)| mass).sum();
        let expected = 0.4 * (-(11f64.ln() / 2.0).powi(2)).exp();
        assert!((share - expected).abs() < 0.01, "{share}, not {expected}");
    }
}

#[test]
fn post_symmetry_plots_every_copy_in_full() {
    let with =
        |attributes: &str| drawn(&format!(r#"{JWILDFIRE} post_symmetry_centre_x="0.25" {attributes}"#), "");
    let share_near = |array: &Array, [x, y, _]: [f64; 3]| {
        mean(array, |[u, v]| f64::from((u - SCALE * (x + 0.25)).hypot(v - SCALE * y) < 2.0))
    };
    let mirror = r#"post_symmetry_distance="0.2" post_symmetry_rotation="30" post_symmetry_type"#;
    let [x, y, _] = turned([0.35, -0.25, 0.0], [0, 1], -30f64.to_radians());
    let [u, v, _] = turned([0.25, -0.15, 0.0], [0, 1], -30f64.to_radians());
    let thirds = |turns: f64| turned([0.25, -0.25, 0.0], [0, 1], std::f64::consts::TAU * turns / 3.0);
    for (attributes, copies) in [
        (format!(r#"{mirror}="X_AXIS""#), vec![([x, y, 0.0], 0.5), ([-x, y, 0.0], 0.5)]),
        (format!(r#"{mirror}="Y_AXIS""#), vec![([u, v, 0.0], 0.5), ([u, -v, 0.0], 0.5)]),
        (
            r#"post_symmetry_type="POINT""#.into(),
            vec![(thirds(0.0), 0.5), (thirds(1.0), 0.25), (thirds(2.0), 0.25)],
        ),
    ] {
        let array = with(&attributes);
        for (place, share) in copies {
            assert!((share_near(&array, place) - share).abs() < 0.02, "{attributes}: {place:?}");
        }
    }
}

/// The red of the brightest pixel, under a tone curve that is linear in the light.
fn red(tables: &str) -> f64 {
    let folder = Folder::new();
    let scene = "[[map]]\naffine = [0, 0, 0, 0, 0.3, 0.3]\n[color]\npalette = 'white'\n[view]\ncenter = [0, 0]\nspan = 2\n\
        [render]\nsize = [16, 16]\nsamples = 200\norbit_length = 1000\n[tone]\nbrightness = 0.2\ngamma = 1\n";
    folder.write("a.toml", format!("{scene}{tables}"));
    folder.ok("render a.toml -o a.png");
    folder.image("a.png").to_rgb8().pixels().map(|pixel| f64::from(pixel[0])).fold(0.0, f64::max)
}

#[test]
fn copies_share_the_brightness_and_fog_takes_colour() {
    let plain = red("");
    assert!((200.0..250.0).contains(&plain), "{plain}");
    assert!((red("[symmetry]\nkind = 'rotation'\norder = 4") - plain / 4.0).abs() <= 1.5);
    let fog = "[camera]\ntarget = [0, 0, 0]\nfog = { density = 0.25, start = 2 }";
    assert!((red(fog) - plain / std::f64::consts::E).abs() <= 3.0);
}

#[test]
fn cameras_are_written_again() {
    let lens = r#"cam_dof="2" new_dof="1" cam_xfocus="0.3" cam_dof_shape="RECT" cam_dof_param1="3" cam_dof_rotate="20"
        cam_zdimish="0.2" cam_zdimcolor="0 1 0" post_symmetry_type="Y_AXIS" cam_roll="0.5""#;
    let folder = Folder::new();
    for attributes in [
        format!(r#"{EMBER} {EMBER_CAMERA} cam_dof="1" blur_curve="4""#),
        format!("{JWILDFIRE} {JWILDFIRE_CAMERA} {lens}"),
    ] {
        folder.write("a.flame", dot(&attributes));
        folder.ok("convert a.flame -o a.toml");
        folder.ok("convert a.toml -o b.flame");
        let [before, after] = ["a.flame", "b.flame"].map(|file| folder.render_array(file));
        assert_at(&after, middle(&before));
        assert!((spread(&after) / spread(&before) - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_flat_camera_turns_about_the_middle_of_its_picture() {
    let attributes = format!(r#"{EMBER} center="0.25 0""#);
    assert_at(&drawn(&attributes, "--yaw 90"), [-37.5, -25.0]);
    assert_at(&drawn(&attributes, "--pitch 90"), [25.0, 37.5]);
    let folder = Folder::new();
    folder.write("a.flame", dot(&attributes));
    let scene = frond::Scene::parse(folder.text("a.flame")).unwrap();
    let motion = frond::Motion::default().with_turntable(1.0).with_frames(4);
    let turned = frond::Timeline::new(&[scene], &motion, &()).unwrap().scene(1).unwrap();
    folder.write("turned.toml", turned.to_toml().unwrap());
    folder.ok("convert turned.toml -o turned.flame");
    for file in ["turned.toml", "turned.flame"] {
        assert_at(&folder.render_array(file), [-37.5, -25.0]);
    }
}

#[test]
fn a_morph_leaves_a_flat_camera_without_a_jump() {
    let folder = Folder::new();
    let ends = [format!(r#"{EMBER} rotate="10""#), format!(r#"{EMBER} {EMBER_CAMERA} cam_dof="1""#)];
    let motion = frond::Motion::default().with_frames(3);
    let scenes = ends.each_ref().map(|end| frond::Scene::parse(dot(end)).unwrap());
    let timeline = frond::Timeline::new(&scenes, &motion, &()).unwrap();
    for (frame, end) in [0, 2].into_iter().zip(&ends) {
        folder.write("frame.toml", timeline.scene(frame).unwrap().to_toml().unwrap());
        let (found, expected) = (folder.render_array("frame.toml"), drawn(end, ""));
        assert_at(&found, middle(&expected));
        assert!((spread(&found) - spread(&expected)).abs() < 0.2);
    }
    assert!((30.0..89.0).contains(&timeline.scene(1).unwrap().camera().pitch.unwrap()));
}

#[test]
fn a_system_in_space_fills_its_frame_and_never_leaves_it() {
    let folder = Folder::new();
    let mut scene = frond::Scene::preset("rao-lily").unwrap();
    scene.settings_mut().size = Some([64, 64]);
    let motion = frond::Motion::default().with_frames(7);
    let timeline = frond::Timeline::new(&[scene], &motion, &()).unwrap();
    for frame in [0, 3] {
        folder.write("frame.toml", timeline.scene(frame).unwrap().to_toml().unwrap());
        let array = folder.render_array("frame.toml");
        let columns = array.cells().filter(|(_, _, mass)| *mass > 0.0).map(|(x, _, _)| x);
        assert!(columns.collect::<std::collections::BTreeSet<_>>().len() > 48);
        assert!(array.cells().map(|(_, _, mass)| mass).sum::<f64>() > 0.99999);
    }
}

#[test]
fn info_describes_a_system_in_space() {
    // The Sierpinski tetrahedron, of dimension 2, as formulas.
    let map = |anchor| format!("[[map]]\nanchor = {anchor:?}\nx = 'x + p/2'\ny = 'y + q/2'\nz = 'z + r/2'\n");
    let scene = frond::Scene::parse([[0, 0, 0], [2, 2, 0], [2, 0, 2], [0, 2, 2]].map(map).concat()).unwrap();
    let report = frond::Report::of(&scene).unwrap();
    for (path, expected) in [
        ("dimensions", 3.0),
        ("bounds.max.2", 2.0),
        ("dimension.value", 2.0),
        ("camera.target.2", 1.0),
        ("camera.pitch", 20.0),
    ] {
        assert!((report.number(path).unwrap() - expected).abs() < 0.15, "{path}: {report}");
    }
}

#[test]
fn jitter_moves_its_share_of_the_points_as_far_as_its_formula_says() {
    let folder = Folder::new();
    let scene = "[[map]]\nx = '0*sin(x)'\ny = '0'\n[view]\ncenter = [0, 0]\nspan = 1
        [render]\nsize = [41, 41]\nsamples = 600\norbit_length = 1000\njitter = 0.4\njitter_radius = 1";
    folder.write("a.toml", scene);
    for backend in crate::support::BACKENDS {
        let array = folder.render_array(&format!("a.toml --backend {backend}"));
        let offsets = || array.cells().map(|(x, y, mass)| ([x, y].map(|at| at as f64 - 20.0), mass));
        for rim in [2.5, 4.5, 8.5] {
            let disc = || offsets().filter(|([x, y], _)| x.hypot(*y) <= rim);
            // The radius of a true disc with these pixels' area.
            let reach = (disc().count() as f64 / std::f64::consts::PI).sqrt();
            let within: f64 = disc().map(|(_, mass)| mass).sum();
            let expected = 1.0 - 0.4 * (-reach.ln_1p().powi(2)).exp();
            assert!((within - expected).abs() < 0.003, "{backend}, {reach}: {within}, not {expected}");
        }
        let side =
            |of: fn([f64; 2]) -> f64| offsets().map(|(at, mass)| of(at).clamp(-1.0, 1.0) * mass).sum::<f64>();
        assert!(
            [side(|[x, _]| x), side(|[_, y]| y), side(|[x, y]| x * y)].iter().all(|bias| bias.abs() < 0.005)
        );
    }
}
