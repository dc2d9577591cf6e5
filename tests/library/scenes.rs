//! Scenes built and inspected in code, and readers' warnings.

use frond::{Background, Map, Method, Palette, Report, Rgb, Scene, SceneFile, SceneFormat, Warnings, Warp};
use proptest::prelude::*;

use super::{assert_refused, cpu};
use crate::support::{Folder, seeded};

const FILE: &str = r##"
name = "built"
[parameters]
k = 0.25
[[map]]
affine = [0.5, 0.1, -0.1, 0.5, 1, 2]
weight = 2
color = 0.25
[[map]]
x = "k*x + m"
y = "y/2"
parameters = { m = 3 }
[[map]]
affine = [1, 0, 0, 1, 0.3, 0]
variations = { julian = 0.5, linear = 0.25 }
parameters = { julian_power = 3 }
post = [0, 1, 1, 0, 0, 0]
[final]
variations = { sinusoidal = 1 }
[view]
center = [0, 0.5]
span = 3
rotate = 10
[color]
palette = ["#ff0000", "#0000ff"]
background = "transparent"
[tone]
gamma = 3
[render]
oversample = 2
"##;

#[test]
fn code_builds_what_a_file_says_and_reads_it_back() -> frond::Result<()> {
    let flame = Map::variations([("julian", 0.5), ("linear", 0.25)])?.with_parameter("julian_power", 3.0)?;
    let mut scene = Scene::default().with_name("built").with_parameter("k", 0.25);
    scene.maps_mut().extend([
        Map::affine([0.5, 0.1, -0.1, 0.5, 1.0, 2.0]).with_weight(2.0).with_color(0.25),
        Map::formulas("k*x + m", "y/2").with_parameter("m", 3.0)?,
        flame.with_affine([1.0, 0.0, 0.0, 1.0, 0.3, 0.0])?.with_post([0.0, 1.0, 1.0, 0.0, 0.0, 0.0])?,
    ]);
    (scene.tone_mut().gamma, scene.settings_mut().oversample) = (Some(3.0), Some(2));
    let scene = (scene.with_final_map(Map::variations([("sinusoidal", 1.0)])?))
        .with_view("0", "0.5", "3")?
        .with_rotation(10.0)
        .with_palette(Palette::of(vec![Rgb([255, 0, 0]), Rgb([0, 0, 255])])?)
        .with_background(Background::Transparent);
    let read = Scene::parse(FILE)?;
    assert_eq!(scene, read);

    let [affine, formulas, flame] = read.maps() else { panic!("three maps") };
    assert_eq!(affine.coefficients(), Some(vec![0.5, 0.1, -0.1, 0.5, 1.0, 2.0]));
    assert_eq!((formulas.formula_texts(), formulas.coefficients()), (Some(["k*x + m", "y/2"]), None));
    assert_eq!(flame.variation_weights(), [("julian", 0.5), ("linear", 0.25)]);
    assert_eq!(flame.parameters().collect::<Vec<_>>(), [("julian_power", 3.0)]);
    assert_eq!(flame.post(), Some(vec![0.0, 1.0, 1.0, 0.0, 0.0, 0.0]));
    assert_eq!(read.view().unwrap(), ["0", "0.5", "3"]);
    assert_eq!(read.palette().unwrap().colors()[1], Rgb([0, 0, 255]));
    Ok(())
}

#[test]
fn a_malformed_scene_is_refused_by_every_job() {
    assert_refused(Map::variations([("sperical", 1.0)]), "did you mean `spherical`");
    assert_refused(Map::affine([0.5; 6]).with_post([0.5; 6]), "only a map of formulas or of variations");
    assert_refused(Scene::new([Map::affine([0.5; 6]), Map::formulas("x +", "y")]), "map 2");
    assert_refused(Scene::new([Map::affine([0.5; 6]), Map::affine_3d([0.1; 12])]), "differ in dimension");

    let (folder, mut scene) = (Folder::new(), Scene::preset("sponge").unwrap());
    scene.maps_mut()[1] = Map::affine_3d([f64::NAN; 12]);
    assert_refused(cpu().render(&scene), "map 2");
    assert_refused(cpu().render_to_file(&scene, folder.path("cloud.ply"), &()), "map 2");
    assert_refused(cpu().accumulate(&scene, &()), "map 2");
    assert_refused(Report::of(&scene), "map 2");
    assert_refused(SceneFormat::Fractint.write(&scene, &()), "map 2");
    assert_refused(frond::Timeline::new(std::slice::from_ref(&scene), &Default::default(), &()), "map 2");
    assert_refused(Report::of_warp(&Warp::onto(scene)), "map 2");
}

#[test]
fn an_error_names_the_setting_and_the_command_line_its_flag() {
    let scene = Scene::preset("flame").unwrap().with_method(Method::Escape);
    assert_refused(cpu().render(&scene), "use ‘method = chaos");
    Folder::new().fails("render flame --method escape -o never.png", 1, &["use --method chaos"]);
}

#[test]
fn a_reader_s_warnings_and_errors_are_told_for_each_entry() {
    let flame = |name: &str, extra: &str, variation: &str| {
        format!(
            r#"<flame name="{name}" {extra}><xform weight="1" {variation}="1" coefs=".5 0 0 .5 0 0"/></flame>"#
        )
    };
    let text = flame("tilted", r#"version="FLAM3-3.1" passes="4""#, "linear") + &flame("odd", "", "wobble");
    let (file, warnings) = (SceneFile::parse(text).unwrap(), Warnings::default());
    assert_eq!(file.names().collect::<Vec<_>>(), ["tilted", "odd"]);
    assert_eq!(file.scene(0, &warnings).unwrap().maps().len(), 1);
    assert!(
        warnings.lines().iter().any(|line| line.contains("tilted") && line.contains("passes")),
        "{warnings:?}"
    );
    assert_refused(file.scene(1, &warnings), "wobble");
    assert_refused(file.scene(2, &warnings), "no entry");
}

#[test]
fn a_report_is_what_info_prints() {
    let report = Report::of(&Scene::preset("carpet").unwrap()).unwrap();
    assert!((report.number("dimension.value").unwrap() - 8f64.ln() / 3f64.ln()).abs() < 1e-9);
    assert_eq!(report.number("maps.7.map"), Some(8.0));
    assert_eq!(report.number("maps.8.map"), None);
    assert!(Folder::new().ok("info carpet").stdout.ends_with(&report.to_string()));
}

proptest! {
    #![proptest_config(seeded(32))]
    #[test]
    fn a_built_scene_survives_its_file(
        coefficients in any::<[i16; 6]>(),
        name in proptest::sample::select(Map::variation_names().collect::<Vec<_>>()),
        weight in 0.01..10f64,
    ) {
        let coefficients = coefficients.map(|value| f64::from(value) / 7e3);
        let varied = Map::variations([(name, weight)])?.with_affine(coefficients)?;
        let scene = Scene::new([Map::affine(coefficients).with_weight(weight), varied])?;
        prop_assert_eq!(Scene::parse(scene.to_toml()?)?, scene);
    }
}
