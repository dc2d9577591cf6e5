//! Large pictures, resuming, kept histograms, shards, animation and video, through the binary.

#[path = "../support/mod.rs"]
mod support;

mod formats;
mod histograms;
mod resume;
mod shards;
mod tiles;

use support::Folder;

/// A flame that needs every kind of margin: oversampling, a filter and density estimation.
const FLAME: &str = r#"
[[map]]
affine = [0.56, -0.3, 0.3, 0.56, 0.4, 0]
variations = { spherical = 0.3, linear = 0.7 }
[[map]]
affine = [0.5, 0.2, -0.2, 0.5, -0.5, 0.3]
variations = { swirl = 1 }
[[map]]
affine = [0.5, 0, 0, 0.5, 0, -0.6]
[view]
center = [0, 0]
span = 2
[render]
oversample = 2
filter = 0.8
estimator_radius = 3
"#;

fn folder_with_flame() -> Folder {
    let folder = Folder::new();
    folder.write("flame.toml", FLAME);
    folder
}

/// Holds two files against each other, without printing them.
#[track_caller]
fn assert_same(folder: &Folder, one: &str, other: &str, case: &str) {
    assert!(folder.read(one) == folder.read(other), "{one} and {other} differ: {case}");
}

/// The names in a folder, in order.
fn listing(folder: &Folder, name: &str) -> Vec<String> {
    let entries = folder.path(name).read_dir().unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
