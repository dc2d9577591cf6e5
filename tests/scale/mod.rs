//! Large pictures, resuming, kept histograms, shards, animation and video, through the binary.

mod farm;
mod films;
mod fixtures;
mod formats;
mod histograms;
mod keyframes;
mod morphs;
mod motion;
mod photos;
mod precision;
mod resume;
mod shards;
mod tiles;
mod video;

use crate::support::{Folder, difference};
use image::{Rgb, RgbImage};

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

/// Runs a command into a fresh folder of frames, and reads them.
#[track_caller]
fn frames(folder: &Folder, command: &str) -> Vec<RgbImage> {
    let _ = std::fs::remove_dir_all(folder.path("frames"));
    folder.ok(&format!("{command} -o frames/"));
    listing(folder, "frames").iter().map(|name| folder.image(&format!("frames/{name}")).into_rgb8()).collect()
}

#[track_caller]
fn still(folder: &Folder, command: &str) -> RgbImage {
    folder.ok(&format!("{command} -o still.png"));
    folder.image("still.png").into_rgb8()
}

fn mean_level(picture: &RgbImage) -> f64 {
    picture.iter().map(|&level| f64::from(level)).sum::<f64>() / picture.len() as f64
}

/// A folder with `photo.png`, whose red and green say where a pixel is.
fn folder_with_photo() -> Folder {
    let folder = Folder::new();
    let pixel = |x: u32, y: u32| {
        Rgb([5 * x as u8, 7 * y as u8, if (x / 6 + y / 6).is_multiple_of(2) { 40 } else { 200 }])
    };
    RgbImage::from_fn(48, 36, pixel).save(folder.path("photo.png")).unwrap();
    folder
}
