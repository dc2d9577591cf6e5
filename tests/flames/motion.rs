//! Films of flames, frame by frame against the flames that `flam3-genome` makes.

use std::collections::BTreeMap;

use frond::{Motion, Scene, SceneFile, SceneFormat, Timeline};
use toml::Value;

use super::flam3::{Flam3Render, run_flam3};
use super::{MAPS, PALETTE, flame};
use crate::support::{Folder, samples};

/// Whole levels in all entries, since the hue of a greyish colour depends on its rounding.
fn palette(steps: [u32; 3]) -> String {
    let entry = |index: u32| {
        let [red, green, blue] = steps.map(|step| (step * (index + 40)) % 256);
        format!(r#"<color index="{index}" rgb="{red} {green} {blue}"/>"#)
    };
    (0..256).map(entry).collect()
}

/// More maps than [`MAPS`], with variations that need each kind of stand-in, xaos, a mirror and a flat map.
const MORE_MAPS: &str = r#"
<xform weight="2" color="0.2" animate="0" julian="0.8" julian_power="3" julian_dist="-1" coefs="-0.7 0.1 -0.2 -0.6 0.2 0.1" chaos="0.5 0 2"/>
<xform weight="1" color="0.9" symmetry="0.6" linear="1" coefs="-0.5 0 0.1 0.4 0 0.3" post="0 1 -1 0 0.1 0" opacity="0.4"/>
<xform weight="1" color="0.4" pdj="0.5" pdj_a="1.5" pdj_c="-2" coefs="0 0 0.3 0.6 -0.2 0"/>
<xform weight="0.5" color="0.6" spherical="1" coefs="0.3 0.8 -0.9 0.2 0.5 0"/>
<xform weight="0.4" color="0" animate="0" curl="0.7" curl_c1="0.4" blob="0.2" blob_waves="5" coefs="0.5 -0.4 0.3 0.6 0 0.4"/>
<xform weight="0.3" color="1" fan="0.6" coefs="0.6 0.1 0 0.5 0.4 0.3"/>
<finalxform color="0.7" color_speed="0.2" perspective="1" perspective_angle="0.3" perspective_dist="2" coefs="0.9 0.2 -0.2 0.9 0 0"/>"#;

const MOVING_MAPS: &str = r#"
<xform weight="1" color="0.3" linear="1" animate="0" julian_power="4" coefs="0.5 0.1 0.2 0.5 0.3 0">
  <motion motion_frequency="2" motion_function="triangle" julian="0.3" weight="1.5" coefs="0.1 0.2 0.05 0 -0.1 0.3"/>
  <motion motion_frequency="1" julian_dist="0.5" color="0.9" post="0 0.2 0 0 0 0.1"/>
</xform>
<xform weight="1" color="1" curl="0.8" curl_c1="0.3" opacity="0.5" coefs="0.4 -0.3 0.3 0.5 -0.4 0.5">
  <motion motion_frequency="-3" motion_function="sin" curl_c1="0.2" curl_c2="0.1" color_speed="0.3" opacity="0.25"/>
</xform>
<finalxform color_speed="0" linear="1" coefs="1 0 0 1 0 0">
  <motion motion_frequency="1" motion_function="hill" bubble="0.4"/>
</finalxform>"#;

fn first(attributes: &str) -> String {
    flame(attributes, &format!("{MAPS}{}", palette([1, 2, 5])))
}

fn second(attributes: &str) -> String {
    let camera = r#"center="0.4 -0.2" scale="40" zoom="0.5" rotate="250" brightness="9" gamma="2" vibrancy="0.6" background="0.2 0 0.4" estimator_curve="0.6""#;
    flame(&format!("{camera} {attributes}"), &format!("{MORE_MAPS}{}", palette([4, 3, 1])))
}

fn moving(attributes: &str) -> String {
    flame(attributes, &format!("{MOVING_MAPS}{}", palette([2, 2, 2])))
}

fn symmetric(attributes: &str) -> String {
    flame(attributes, &format!("{MAPS}<symmetry kind=\"-6\"/>{}", palette([3, 7, 2])))
}

fn scenes(text: &str) -> Vec<Scene> {
    let file = SceneFile::parse(text).unwrap();
    (0..file.names().len()).map(|index| file.scene(index, &()).unwrap()).collect()
}

fn collect(path: String, value: &Value, found: &mut BTreeMap<String, f64>) {
    match value {
        Value::Table(table) => {
            table.iter().for_each(|(key, value)| collect(format!("{path}.{key}"), value, found))
        }
        Value::Array(items) => {
            (0..).zip(items).for_each(|(at, item)| collect(format!("{path}.{at}"), item, found))
        }
        Value::String(color) if let Some(hex) = color.strip_prefix('#') => {
            let levels = u32::from_str_radix(hex, 16).unwrap().to_be_bytes();
            found.extend((0..).zip(levels).map(|(at, level)| (format!("{path}.level{at}"), level.into())));
        }
        Value::String(text) => {
            let (above, below) = text.split_once('/').unwrap_or((text, "1"));
            found
                .extend(above.parse::<f64>().ok().zip(below.parse::<f64>().ok()).map(|(a, b)| (path, a / b)));
        }
        _ => {
            found.extend(value.as_float().or(value.as_integer().map(|whole| whole as f64)).map(|x| (path, x)))
        }
    }
}

/// Every number of a still picture by its path, with the variations' parameters spelt out.
fn numbers(scene: &Scene) -> BTreeMap<String, f64> {
    let anew = SceneFormat::Flame.write(&Scene::parse(scene.to_toml().unwrap()).unwrap(), &()).unwrap();
    let mut table: toml::Table = Scene::parse(anew).unwrap().to_toml().unwrap().parse().unwrap();
    table.retain(|key, _| key != "animation" && key != "name");
    let mut found = BTreeMap::new();
    collect(String::new(), &table.into(), &mut found);
    found.retain(|path, _| !path.contains(".oscillations.") && !path.contains(".resting_parameters."));
    found
}

/// Where a frame differs from flam3's by more than its six digits, or a colour by more than a level.
fn differences(ours: &Scene, theirs: &Scene) -> Vec<String> {
    let all = [ours, theirs].map(numbers);
    let differs = |path: &&String| {
        let (above, last) = path.rsplit_once('.').unwrap();
        let [ours, theirs] = all.each_ref().map(|numbers| {
            let is_plain = || !numbers.keys().any(|other| other.starts_with(above));
            numbers.get(*path).copied().or(match last {
                _ if above.ends_with("parameters") => None,
                "0" | "3" if above.ends_with("post") => Some(1.0),
                "linear" if is_plain() => Some(1.0),
                "opacity" | "samples_factor" => Some(1.0),
                _ if above.ends_with("transitions") => Some(1.0),
                "estimator_curve" => Some(0.4),
                _ => Some(0.0),
            })
        });
        ours.zip(theirs).is_some_and(|(ours, theirs)| {
            let gap = if last == "rotate" {
                (ours - theirs + 180.0).rem_euclid(360.0) - 180.0
            } else {
                ours - theirs
            };
            gap.abs() > if last.starts_with("level") { 1.0 } else { 2e-5 * theirs.abs().max(1.0) }
        })
    };
    // A key keeps places for its neighbour's maps, with no weight.
    let is_shown = |path: &&String| {
        let map: Vec<&str> = path.splitn(4, '.').take(3).collect();
        map[1] != "map"
            || all.iter().any(|numbers| numbers.get(&format!("{}.weight", map.join("."))) > Some(&1e-9))
    };
    let paths = all[0].keys().chain(all[1].keys().filter(|path| !all[0].contains_key(*path)));
    let shown = |path: &String| format!("{path}: {:?}, not {:?}", all[0].get(path), all[1].get(path));
    paths.filter(differs).filter(is_shown).map(shown).take(6).collect()
}

/// The flames that `flam3-genome` makes of some, with `command` as the variable that names their file.
fn genomes(flames: &str, command: &str, variables: &[(&str, &str)]) -> Option<String> {
    let folder = Folder::new();
    folder.write("in.flame", format!("<flames>{flames}</flames>"));
    let [text, _] = run_flam3(&folder, "flam3-genome", &[variables, &[(command, "in.flame")]].concat())?;
    // It prints a symmetry's maps, and the symmetry again.
    Some(text.lines().filter(|line| !line.contains("<symmetry")).flat_map(|line| [line, "\n"]).collect())
}

/// The frames in which a film differs from flam3's, which may have one more, to close a loop.
fn misses(flames: &str, motion: &Motion, theirs: &str) -> Vec<String> {
    let (film, theirs) = (Timeline::new(&scenes(flames), motion, &()).unwrap(), scenes(theirs));
    assert!((0..=1).contains(&(theirs.len() as i64 - i64::from(film.frames()))), "{} frames", film.frames());
    let miss = |(frame, theirs): (u32, &Scene)| {
        let found = differences(&film.scene(frame).unwrap(), theirs);
        (!found.is_empty()).then(|| format!("frame {frame}: {found:?}"))
    };
    (0..film.frames()).zip(&theirs).filter_map(miss).collect()
}

#[track_caller]
fn assert_as_flam3(flames: &str, motion: Motion, command: &str, variables: &[(&str, &str)]) {
    let misses = misses(flames, &motion, &genomes(flames, command, variables).unwrap());
    assert!(misses.is_empty(), "{}: {misses:#?}", flames.lines().next().unwrap());
}

#[test]
fn a_flame_spins_and_oscillates_as_in_flam3() {
    for flame in [first(""), second(""), symmetric(""), moving("")] {
        assert_as_flam3(&flame, Motion::default().with_frames(7), "sequence", &[("nframes", "7")]);
    }
    let theirs = genomes(&first(""), "sequence", &[("nframes", "3")]).unwrap();
    assert_eq!(misses(&first(""), &Motion::default().with_frames(3).with_spin(-1.0), &theirs).len(), 2);
}

#[test]
fn flames_are_interpolated_at_their_times_as_in_flam3() {
    for rules in [
        "",
        r#"interpolation_type="linear" palette_interpolation="hsv""#,
        r#"interpolation_type="old" palette_interpolation="sweep""#,
        r#"interpolation_type="older" palette_interpolation="rgb""#,
        r#"hsv_rgb_palette_blend="0.3""#,
        r#"interpolation="smooth""#,
    ] {
        let at = |time: u32| format!("time=\"{time}\" {rules}");
        let flames = [first(&at(2)), second(&at(5)), symmetric(&at(9)), moving(&at(11))].concat();
        assert_as_flam3(&flames, Motion::default(), "animate", &[]);
    }
}

#[test]
fn spinning_flames_are_interpolated_as_in_flam3() {
    for rules in ["", r#"interpolation_type="linear""#] {
        let flames = [first(rules), second(rules), moving(rules)].concat();
        let (spin, each) = (Motion::default().with_spin(1.0), ("nframes", "5"));
        assert_as_flam3(&flames, spin.with_frames(11), "sequence", &[each, ("loops", "0")]);
        assert_as_flam3(&flames, Motion::default().with_sequence().with_frames(26), "sequence", &[each]);
    }
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn real_flames_are_interpolated_as_in_flam3() {
    // flam3 restates each with no more than it knows, in whole levels, and then they get one size.
    let restated = |file: &std::path::PathBuf| {
        let text = std::fs::read_to_string(file).ok().filter(|_| file.extension().unwrap() == "flam3")?;
        let (_, flame) = text.split_once("<flame ")?;
        let flame = format!("<flame {}</flame>", flame.split_once("</flame>")?.0);
        let plain =
            genomes(&flame, "animate", &[("intpalette", "1")]).filter(|text| !text.contains("nan "))?;
        let (_, rest) = plain.split_once(" center=")?;
        Some(format!(" size=\"640 480\" center={}</flame>\n", rest.split_once("</flame>")?.0))
    };
    let flames: Vec<String> = samples("flame").iter().filter_map(restated).collect();
    assert!(flames.len() >= 6, "{} flames", flames.len());
    let timed: String =
        (0..).zip(&flames).map(|(index, rest)| format!("<flame time=\"{}\"{rest}", 3 * index)).collect();
    let spin = Motion::default().with_spin(1.0).with_frames(3 * flames.len() as u32 - 2);
    let mut found = misses(&timed, &Motion::default(), &genomes(&timed, "animate", &[]).unwrap());
    found.extend(misses(
        &timed,
        &spin,
        &genomes(&timed, "sequence", &[("nframes", "3"), ("loops", "0")]).unwrap(),
    ));
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_frame_between_flames_is_drawn_as_flam3_draws_it() {
    let flames = first(r#"time="0""#) + &second(r#"time="2""#);
    let theirs = genomes(&flames, "animate", &[("begin", "1"), ("end", "1")]).unwrap();
    let theirs = Flam3Render::of(&theirs).unwrap();
    theirs.folder.write("two.flame", flames);
    for backend in crate::support::BACKENDS {
        theirs.folder.ok(&format!("animate two.flame --all --backend {backend} -o {backend}-%d.png"));
        let excess =
            |frame| theirs.excess(&theirs.folder.image(&format!("{backend}-{frame}.png")).into_rgb8());
        assert!(excess(2) < 1.0 && excess(1) > 2.0, "{} and {}", excess(2), excess(1));
    }
}

#[test]
fn motion_survives_conversion() {
    let rules =
        r#"time="4" interpolation="smooth" interpolation_type="linear" palette_interpolation="sweep""#;
    let saw = r#"<xform weight="1" linear="1" animate_origin="1"><motion motion_frequency="0.5" motion_function="saw" motion_offset="0.2" weight="1"/></xform>"#;
    for flame in [moving(rules), second(r#"hsv_rgb_palette_blend="0.5""#), symmetric(""), flame("", saw)] {
        let scene = Scene::parse(&flame).unwrap();
        let from_toml = Scene::parse(scene.to_toml().unwrap()).unwrap();
        assert_eq!(from_toml, scene);
        let from_flame = Scene::parse(SceneFormat::Flame.write(&from_toml, &()).unwrap()).unwrap();
        let films = [&scene, &from_flame].map(|scene| {
            let motion = Motion::default().with_frames(5);
            let inputs =
                [vec![scene.clone()], vec![scene.clone(), Scene::parse(second(r#"time="9""#)).unwrap()]];
            inputs.map(|scenes| Timeline::new(&scenes, &motion, &()).unwrap().scene(1).unwrap())
        });
        for (ours, again) in films[0].iter().zip(&films[1]) {
            assert_eq!(differences(again, ours), [""; 0], "{flame}");
        }
    }
}

#[test]
fn an_origin_spins_and_a_saw_drops_as_in_fractorium() {
    let xform = r#"<xform weight="1" linear="1" animate="0" animate_origin="1" coefs="0.5 0 0 0.5 0.4 0">
        <motion motion_frequency="1" motion_function="saw" motion_offset="0.125" weight="0.4"/></xform>"#;
    let film = Timeline::new(&scenes(&flame("", xform)), &Motion::default().with_frames(4), &()).unwrap();
    for (frame, weight, origin) in [(1, 1.3, "0 0.4"), (2, 0.7, "-0.4 0")] {
        let xform = format!(r#"<xform weight="{weight}" linear="1" coefs="0.5 0 0 0.5 {origin}"/>"#);
        assert_eq!(differences(&film.scene(frame).unwrap(), &scenes(&flame("", &xform))[0]), [""; 0]);
    }
}

#[test]
fn flames_with_no_rising_times_are_evenly_spaced_whatever_their_names() {
    for times in
        [["", "", ""], ["time=\"3\"", "time=\"3\"", "time=\"1\""], ["time=\"0\"", "time=\"1\"", "time=\"2\""]]
    {
        let named = |index: usize| format!("name=\"{index}\" {}", times[index]);
        let keys = scenes(&[first(&named(0)), second(&named(1)), symmetric(&named(2))].concat());
        let film = Timeline::new(&keys, &Motion::default().with_frames(5), &()).unwrap();
        assert_eq!(differences(&film.scene(2).unwrap(), &keys[1]), [""; 0]);
        assert_eq!(film.scene(1).unwrap().name(), Some("0"));
        assert_eq!(Timeline::new(&keys, &Motion::default(), &()).unwrap().frames(), 240);
    }
    let own = ["1", "2"].map(|name| {
        Scene::parse(format!("name = \"{name}\"\n[[map]]\naffine = [0.5, 0, 0, 0.5, {name}, 0]")).unwrap()
    });
    assert!(Timeline::new(&own, &Motion::default().with_frames(3), &()).unwrap().scene(1).is_ok());
}

#[test]
fn what_only_one_scene_has_fades_in() {
    let plain = "[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n[[map]]\naffine = [0.5, 0, 0, 0.5, 1, 1]\n";
    let more = r##"
        direct_color = 0.5
        [color]
        palette_alpha = [0.2]
        background_gradient = ["#800000", "#800000", "#800000", "#800000"]
        [tone]
        contrast = 3
        curve = [[0, 0], [0.5, 0.75], [1, 1]]
        "##;
    for rules in ["", "[animation]\ninterpolation = {}"] {
        let ends = ["", more].map(|own| Scene::parse(format!("{plain}{own}{rules}")).unwrap());
        let half = Timeline::new(&ends, &Motion::default().with_frames(3), &()).unwrap().scene(1).unwrap();
        let mut found = BTreeMap::new();
        collect(String::new(), &half.to_toml().unwrap().parse::<toml::Table>().unwrap().into(), &mut found);
        for (path, value) in [
            (".map.1.direct_color", 0.75),
            (".color.palette_alpha.9", 0.6),
            (".color.background_gradient.4.level1", 64.0),
            (".tone.contrast", 2.0),
            (".tone.curve.16.1", 0.625),
        ] {
            assert!(found.get(path).is_some_and(|found| (found - value).abs() < 1e-9), "{rules}{path}");
        }
    }
}

#[test]
fn a_film_names_the_motion_that_it_does_not_show() {
    let folder = Folder::new();
    let bad = r#"<xform weight="1" linear="1" coefs="0.5 0 0 0.5 0 0"><motion motion_function="wobble" linear="1"/><motion nonsense="1"/></xform>"#;
    folder.write("a.flame", flame("", &format!(r#"{MAPS}{bad}<flame_motion zoom="1"/>{PALETTE}"#)));
    folder.write("b.flame", moving(""));
    let quickly = "--samples 1 --backend cpu";
    let still = folder.ok(&format!("render a.flame {quickly} -o a.png")).stderr;
    assert!(!still.contains("warning"), "{still}");
    let film = folder.ok(&format!("animate a.flame b.flame --frames 3 {quickly} -o a.gif")).stderr;
    for words in ["<flame_motion>", "wobble", "<motion> of nonsense", "only with --spin"] {
        assert!(film.contains(words), "{words}: {film}");
    }
}

#[test]
fn a_still_has_the_values_of_jwildfires_curves_at_its_frame() {
    let curve = |name: &str, kind: &str, points: &[[f64; 2]]| {
        let each = (0..).zip(points).map(|(at, [x, y])| format!(r#" {name}_x{at}="{x}" {name}_y{at}="{y}""#));
        let count = points.len();
        format!(r#" {name}_enabled="true" {name}_interpolation="{kind}" {name}_point_count="{count}""#)
            + &each.collect::<String>()
    };
    let peak = [[0.0, 0.0], [20.0, 0.8], [40.0, 0.0]];
    let jwildfire = |head: &str, xform: &str| {
        let xform = format!(r#"<xform weight="1" linear="1" {xform}/>{PALETTE}"#);
        Scene::parse(flame(&format!(r#"version="JWildfire" frame="10" {head}"#), &xform)).unwrap()
    };
    let curves = [
        r#"coefs="0.5 0 0 0.5 0 0" curl="1" curl_c1="0""#.to_owned(),
        curve("xyCoeff20Curve", "LINEAR", &peak),
        curve("xyCoeff21Curve", "BEZIER", &peak),
        curve("xyPostRotateCurve", "SPLINE", &[[0.0, 0.0], [5.0, 90.0]]),
        curve("curl_amountCurve", "SPLINE", &[[10.0, 0.25], [20.0, 0.0], [30.0, 1.0]]),
        curve("curl_c1", "SPLINE", &[[-10.0, 0.0], [0.0, 0.0], [20.0, 0.8], [30.0, 0.0]]),
    ];
    let gamma = r#"gamma="3""#.to_owned() + &curve("gammaCurve", "SPLINE", &[[0.0, 1.0], [40.0, 5.0]]);
    let moved = jwildfire(&gamma, &curves.concat());
    let settled = jwildfire(
        r#"gamma="2""#,
        r#"coefs="0.5 0 0 0.5 0.4 0.3" post="0 -1 1 0 0 0" curl="0.25" curl_c1="0.45""#,
    );
    assert_eq!(differences(&moved, &settled), [""; 0]);
}
