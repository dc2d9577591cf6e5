//! Scenes, pictures and carriers that users stored with earlier releases.

use crate::support::{Folder, difference, fixture, quoted};

#[test]
fn a_scene_keeps_every_key() {
    let folder = Folder::new();
    let stored: toml::Table = std::fs::read_to_string(fixture("scene-1.toml")).unwrap().parse().unwrap();
    let read: toml::Table =
        folder.ok(&format!("convert {} -o -", quoted(&fixture("scene-1.toml")))).stdout.parse().unwrap();
    assert_eq!(stored, read);
}

#[test]
fn a_picture_draws_itself_again() {
    let folder = Folder::new();
    folder.ok(&format!("render {} --backend cpu -o again.png", quoted(&fixture("picture-1.png"))));
    let stored = image::open(fixture("picture-1.png")).unwrap().into_rgba8();
    assert!(difference(&folder.image("again.png").into_rgba8(), &stored) < 1.0);
}

#[test]
fn a_carrier_gives_back_both_its_pictures() {
    let folder = Folder::new();
    folder.ok(&format!("unpack {} a.png b.png", quoted(&fixture("carrier-1.png"))));
    let first =
        image::RgbImage::from_fn(8, 6, |x, y| image::Rgb([30 * x, 40 * y, 200].map(|level| level as u8)));
    let second =
        image::RgbImage::from_fn(5, 7, |x, y| image::Rgb([10, 50 * x, 35 * y].map(|level| level as u8)));
    assert!(folder.image("a.png") == first.into() && folder.image("b.png") == second.into());
}
