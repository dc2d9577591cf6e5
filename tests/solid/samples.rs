//! Other people's files, when `FROND_SAMPLES` names them.

use super::files::{IDENTITY, SPLIT, is_closed, npy_data, stl_triangles};
use crate::support::{Folder, quoted, samples};

/// The share of a picture that its subject covers.
fn coverage(folder: &Folder, command: &str) -> f64 {
    folder.ok(&format!("{command} --size 64x64 --background transparent --backend cpu -o out.png"));
    folder.image("out.png").into_rgba8().pixels().filter(|pixel| pixel[3] > 0).count() as f64 / 4096.0
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_mesh_is_transformed_and_drawn_and_stays_as_closed_as_it_was() {
    let (folder, files) = (Folder::new(), samples("mesh"));
    let mut closed = 0;
    for file in files.iter().map(|file| quoted(file)) {
        let [before, after] = [IDENTITY, &format!("{SPLIT} --edge 3%")].map(|flags| {
            folder.ok(&format!("warp {file} {flags} --backend cpu -o out.stl"));
            stl_triangles(&folder.read("out.stl"))
        });
        assert!(after.len() > before.len() && is_closed(&before) == is_closed(&after), "{file}");
        closed += usize::from(is_closed(&after));
        assert!((0.02..0.9).contains(&coverage(&folder, &format!("warp {file} {SPLIT}"))), "{file}");
    }
    assert!(closed >= 2);
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_volume_is_transformed_and_drawn() {
    let (folder, files) = (Folder::new(), samples("volume"));
    let raw = files.iter().find(|file| file.extension().is_some_and(|kind| kind == "raw")).unwrap();
    for file in files.iter().filter(|file| *file != raw).map(|file| quoted(file)) {
        assert!((0.1..0.9).contains(&coverage(&folder, &format!("warp {file} {SPLIT}"))), "{file}");
        folder.ok(&format!("warp {file} {IDENTITY} --backend cpu -o out.npy"));
        assert!(
            file.contains(".vox") || npy_data(&folder.read("out.npy")) == std::fs::read(raw).unwrap(),
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_3d_entry_of_fractint_s_file_is_drawn() {
    let (folder, files) = (Folder::new(), samples("ifs"));
    let file = files.iter().find(|file| file.ends_with("fractint.ifs")).unwrap();
    let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
    let names: Vec<_> = text.lines().filter_map(|line| Some(line.split_once(" (3D)")?.0)).collect();
    assert!(names.contains(&"3dfern"));
    for name in names {
        assert!(
            (0.03..0.9).contains(&coverage(&folder, &format!("render {} --entry {name}", quoted(file)))),
            "{name}"
        );
    }
}
