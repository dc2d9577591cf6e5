//! Other people's flames, when `FROND_SAMPLES` names them.

use super::flam3::Flam3Render;
use crate::support::{Folder, quoted, samples};

/// Parity on every flame takes some twenty minutes, so it is asked for by `FROND_PARITY=all`.
pub fn wants_all() -> bool {
    std::env::var("FROND_PARITY").is_ok_and(|value| value == "all")
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_flame_is_read_or_refused_for_its_real_defect() {
    let (folder, mut read) = (Folder::new(), 0);
    let files = samples("flame");
    for file in files {
        let run = folder.run(&format!("convert {} --all -o out/", quoted(&file)));
        read += run.stderr.matches("wrote").count();
        for error in
            run.stderr.lines().filter(|line| line.starts_with("error") && !line.contains("entries failed"))
        {
            assert!(
                ["does not know", "no maps", "no <flame>"].iter().any(|defect| error.contains(defect)),
                "{error}"
            );
        }
    }
    assert!(read >= 140, "only {read} flames were read");
}

/// The flame at 256 pixels wide and quality 100.
fn reduced(flame: &str) -> Option<String> {
    let (head, parts) = flame.split_once('>')?;
    let typed = |name: &str| Some(head.split_once(&format!(" {name}=\""))?.1.split_once('"')?.0);
    let numbers =
        |name: &str| typed(name)?.split(' ').map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>();
    let (size, scale) = (numbers("size")?, Some(numbers("scale")?[0]).filter(|scale| scale.is_finite())?);
    let mut rest = head.to_owned();
    for name in ["size", "scale", "quality"] {
        rest = rest.replace(&format!(" {name}=\"{}\"", typed(name).unwrap_or_default()), "");
    }
    let (height, scale) = (4.0 * (64.0 * size[1] / size[0]).round(), scale * 256.0 / size[0]);
    Some(format!("<flame size=\"256 {height}\" scale=\"{scale}\" quality=\"100\" {rest}>{parts}</flame>"))
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn the_flames_that_flam3_understands_match() {
    // flam3 remarks on these, and rightly passes over them.
    const HARMLESS: [&str; 7] = ["name", "var_color", "flatten", "log_base", "waves2_", "material", "mod_"];
    let files = samples("flame");
    let mut flames = Vec::new();
    for file in files {
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        let bodies = text.split("<flame ").skip(1).filter_map(|rest| rest.split_once("</flame>"));
        let label = |index: usize| format!("{}, flame {}", file.display(), index + 1);
        flames.extend(
            bodies
                .enumerate()
                .filter_map(|(index, (body, _))| Some((label(index), reduced(&format!(" {body}"))?))),
        );
    }
    let (mut compared, mut misses) = (0, Vec::new());
    // With no palette flam3 draws black, and frond uses its own.
    flames.retain(|(_, flame)| flame.contains("palette") || flame.contains("<color"));
    for (label, flame) in
        flames.iter().skip(if wants_all() { 0 } else { 24 }).step_by(if wants_all() { 1 } else { 45 })
    {
        let is_harmless = |warning: &str| {
            warning.contains("_fx_priority")
                || HARMLESS.iter().any(|name| warning.contains(&format!(" {name}")))
        };
        let is_understood = |theirs: &Flam3Render| {
            theirs.warnings.lines().filter(|line| line.contains("unrecognized")).all(is_harmless)
        };
        if let Some(theirs) = Flam3Render::of(flame).filter(is_understood) {
            compared += 1;
            misses.extend(theirs.misses(label));
        }
    }
    assert!(compared > 0 && misses.is_empty(), "of {compared} flames: {misses:#?}");
}
