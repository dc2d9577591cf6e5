//! The product as a whole: its manual, its benchmark, its second shader compiler and its stored files.

mod bench;
#[cfg(target_os = "linux")]
mod driver;
mod fixtures;
mod help;
mod manual;
#[cfg(target_os = "linux")]
mod opengl;
#[cfg(target_os = "linux")]
mod validation;
mod variables;

/// Writes `photo.jpg` and `second.jpg`, which have smooth colours and sharp edges.
fn write_photos(folder: &crate::support::Folder) {
    for (name, square) in [("photo.jpg", 16), ("second.jpg", 11)] {
        let pixel = |x: u32, y: u32| {
            image::Rgb([2 * x, 3 * y, 255 * ((x / square + y / square) % 2)].map(|level| level as u8))
        };
        image::RgbImage::from_fn(96, 72, pixel).save(folder.path(name)).unwrap();
    }
}
