//! Each program's meaning of a flame, and writing it back.

use frond::{Dialect, ReadOptions, Scene, SceneFile};

use super::{MAPS, PALETTE, flame};
use crate::support::Folder;

const APOPHYSIS: &str = "version='Apophysis 7x' new_linear='1'";
const FRACTORIUM: &str = "version='EMBER-WIN-1.0.0.19'";
const JWILDFIRE: &str = "version='JWildfire V7.30'";

/// A flame whose first xform has these attributes.
fn with_xform(program: &str, attributes: &str) -> String {
    flame(program, &format!("<xform weight='1' coefs='0.5 0 0 0.5 0 0' {attributes}/>{MAPS}{PALETTE}"))
}

/// The first map's variations and parameters, in words.
fn terms(program: &str, attributes: &str) -> String {
    let scene = Scene::parse(with_xform(program, attributes)).unwrap();
    let map = &scene.maps()[0];
    let words = map
        .variation_weights()
        .into_iter()
        .chain(map.parameters())
        .map(|(name, value)| format!("{name}={value}"));
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_name_means_what_the_program_that_saved_it_means() {
    for (program, typed, meant) in [
        ("", "sin='1' curl='2'", "sin=1 curl=2"),
        (APOPHYSIS, "sin='1'", "sin=1"),
        (FRACTORIUM, "sin='1'", "sin_fractorium=1"),
        ("sub_batch_size='10240'", "sin='1'", "sin_fractorium=1"),
        ("version='FLAM3-LNX-3.1' sub_batch_size='10240'", "sin='1'", "sin=1"),
        (JWILDFIRE, "disc='1' sunvoroni='0' sunvoroni_outline color='9'", "disc=1"),
        (JWILDFIRE, "curl='1'", "curl=1 curl_c1=0.1"),
        ("cam_zoom='1'", "curl='1' curl_c1='3'", "curl=1 curl_c1=3"),
        (FRACTORIUM, "flatten='1' post_ztranslate='1' disc='1'", "post_ztranslate=1 disc=1 flatten=1"),
        (FRACTORIUM, "pre_disc='2'", "pre_disc=2 linear=1"),
    ] {
        assert_eq!(terms(program, typed), meant, "{program}");
    }
}

#[test]
fn plug_ins_parameters_are_found_under_their_old_names() {
    for (typed, meant) in [
        ("mobius='1' Re_A='3'", "mobius_re_a=3"),
        ("oscilloscope='1' oscope_damping='3'", "oscilloscope_damping=3"),
        ("post_scrop='1' post_scrop_power='3'", "post_smartcrop_power=3"),
        ("q_ode='1' q_ode02='3'", "q_ode_02=3"),
        ("pixel_flow='1' len='3'", "pixel_flow_len=3"),
        ("linearT='1' lT_powX='3'", "lineart_powx=3"),
    ] {
        assert!(terms(APOPHYSIS, typed).to_lowercase().contains(meant), "{}", terms(APOPHYSIS, typed));
    }
}

#[test]
fn jwildfire_moves_and_repeats_variations() {
    for (typed, meant) in [
        ("disc='1' swirl='2' swirl_fx_priority='-1'", "disc=1 pre_add_swirl=2"),
        ("disc='1' swirl='2' swirl_fx_priority='1'", "disc=1 post_add_swirl=2"),
        ("disc='1' pre_blur='2' pre_blur_fx_priority='0'", "disc=1"),
        ("post_spherical='1' post_spherical_fx_priority='0' disc='1'", "amid_spherical=1 disc=1"),
        ("curl='1' curl_c1='2' curl#1#='3' curl#1#_c1='4'", "curl=1 curl__2=3 curl__2_c1=4 curl_c1=2"),
    ] {
        assert_eq!(terms(JWILDFIRE, typed).replace("_jwildfire", ""), meant);
        // By way of TOML nothing is left of the text, so the writer has only the scene.
        let scene =
            Scene::parse(Scene::parse(with_xform(JWILDFIRE, typed)).unwrap().to_toml().unwrap()).unwrap();
        let again = Scene::parse(frond::SceneFormat::Flame.write(&scene, &()).unwrap()).unwrap();
        assert_eq!(again.maps()[0].variation_weights(), scene.maps()[0].variation_weights());
    }
}

#[test]
fn a_dialect_can_be_chosen_and_is_then_kept() {
    let folder = Folder::new();
    folder.write("a.flame", with_xform("", "sin='1'"));
    let scene = |arguments: &str| folder.ok(&format!("convert {arguments} -o -")).stdout;
    assert_eq!(scene("a.flame --dialect auto"), scene("a.flame --dialect flam3"));
    assert!(scene("a.flame --dialect fractorium").contains("sin_fractorium"));
    folder.ok("convert a.flame --dialect fractorium -o b.flame");
    assert_eq!(scene("b.flame"), scene("a.flame --dialect fractorium"));
    folder.fails("render a.flame --dialect chaotica -o a.png", 2, &["jwildfire"]);
    let mut options = ReadOptions::default();
    options.dialect = Some(Dialect::Fractorium);
    let by_library = SceneFile::open_as(folder.path("a.flame"), options).unwrap().scene(0, &()).unwrap();
    assert_eq!(by_library.to_toml().unwrap(), scene("b.flame"));
}

#[test]
fn what_frond_cannot_draw_is_named() {
    let folder = Folder::new();
    for (program, typed, status, words) in [
        ("", "linear='1' post_nonsense='1' post='1 0 0 1 0 0'", 1, "post_nonsense"),
        ("", "linear='1' mirror_w='1'", 1, "mirror_w"),
        ("", "spherical_wf='1'", 1, "spherical_wf"),
        ("", "curl='1' curl_c3='1'", 0, "curl_c3"),
        (JWILDFIRE, "blur='1' blur_wf='1' blur_wf_fx_priority='0'", 1, "blur_wf"),
        (JWILDFIRE, "custom_wf='1' custom_wf_a='2' custom_wf_code='696D70'", 1, "custom_wf (embedded Java"),
        (
            JWILDFIRE,
            "obj_mesh_wf='1' obj_mesh_wf_obj_filename='612E'",
            1,
            "obj_mesh_wf (it reads an outside file",
        ),
        (FRACTORIUM, "crackle='1' crackle_distort='1'", 0, "crackle: "),
        ("cam_zoom='1' sld_render_enabled='1'", "linear='1'", 0, "shaded as a solid"),
    ] {
        folder.write("a.flame", with_xform(program, typed));
        let run = folder.run("convert a.flame -o -");
        assert!(run.status == Some(status) && run.stderr.contains(words), "{typed}: {}", run.stderr);
    }
}

#[test]
fn a_previews_quality_is_pointed_out_until_it_is_raised() {
    let folder = Folder::new();
    for (program, flags, is_told) in
        [(APOPHYSIS, "", true), (FRACTORIUM, "", true), (FRACTORIUM, "--samples 1", false), ("", "", false)]
    {
        folder.write("a.flame", with_xform(&format!("{program} quality='1'"), "linear='1'"));
        let said = folder.ok(&format!("render a.flame {flags} --backend cpu -o a.png")).stderr;
        assert_eq!(said.contains("`quality` of 1") && said.contains("--samples"), is_told, "{said}");
    }
}

#[test]
fn a_flame_is_written_back_with_all_that_has_not_changed() {
    let folder = Folder::new();
    for program in ["", APOPHYSIS, FRACTORIUM, "version='JWildfire V7.30' cam_zoom='1.5'"] {
        let text = with_xform(&format!("{program} nick='ann'"), "swirl='0.250' julia='0' name='arm'")
            .replace("weight='1'", "weight='7.50'")
            .replace("</flame>", "<edit by='ann'><edit/></edit></flame>");
        folder.write("a.flame", &text);
        folder.ok("convert a.flame -o same.flame");
        assert_eq!(folder.text("same.flame"), text);
        for flags in ["--size 300x200 --gamma 3", "--palette ember", "--span 3 --samples 9"] {
            let said = folder.ok(&format!("convert a.flame {flags} -o b.flame")).stderr;
            assert!(!said.contains("warning"), "{program} {flags}: {said}");
            let written = folder.text("b.flame").replace('"', "'");
            let version = program.split_inclusive('\'').take(2).collect::<String>();
            for kept in [
                &version,
                "nick='ann'",
                "weight='7.50'",
                "swirl='0.250' julia='0' name='arm'",
                "<edit by='ann'>",
            ] {
                assert!(written.contains(kept), "{kept} is not in {written}");
            }
            let [changed, read_back] = [&format!("a.flame {flags}"), "b.flame"].map(|input| {
                folder.ok(&format!("render {input} --backend cpu -o out.png"));
                folder.image("out.png").into_rgb8()
            });
            assert!(super::flam3::block_difference(&changed, &read_back) < 0.01, "{program} {flags}");
        }
    }
}

#[test]
fn a_map_keeps_its_attributes_when_another_is_removed() {
    let text = with_xform(FRACTORIUM, "linear='1' name='first'").replace("swirl=", "name='last' swirl=");
    let mut scene = Scene::parse(text).unwrap();
    scene.maps_mut().remove(0);
    scene.maps_mut()[2].weight = Some(4.0);
    let written = frond::SceneFormat::Flame.write(&scene, &()).unwrap();
    assert!(
        written.contains(r#"weight="4" color="1" name="last""#) && !written.contains("first"),
        "{written}"
    );
}

#[test]
fn an_unsigned_flame_has_a_z_if_it_needs_one() {
    let has_z = |program, typed| {
        Scene::parse(with_xform(program, typed)).unwrap().to_toml().unwrap().contains("z = true")
    };
    assert!(has_z("", "hemisphere='1'") && has_z("cam_pitch='0.3'", "bubble='1'"));
    // flam3 has none, and nor has a scene of the plane that frond wrote for flam3.
    assert!(!has_z("", "bubble='1'") && !has_z("version='frond 0.1.0'", "hemisphere='1'"));
}
