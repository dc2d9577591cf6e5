//! A picture as the rows of text that `photocopy` starts from.

use std::path::Path;

use image::imageops::FilterType;

use crate::base::error::Result;
use crate::picture::Photo;
use crate::scene::MAX_START_SIDE;

/// The share of full contrast with the background from which a pixel counts as ink.
const CONTRAST: f32 = 0.25;

/// Ink is whatever differs from the top left corner, which is taken for the background.
pub(crate) fn open(path: &Path) -> Result<Vec<String>> {
    let photo = Photo::open(path)?;
    let pixels = image::RgbaImage::from_raw(photo.width(), photo.height(), photo.to_rgba8());
    let mut picture = image::DynamicImage::from(pixels.unwrap_or_default());
    let side = MAX_START_SIDE as u32;
    if picture.width().max(picture.height()) > side {
        picture = picture.resize(side, side, FilterType::Triangle);
    }
    let picture = picture.into_rgba32f();
    let premultiplied =
        |&image::Rgba([red, green, blue, alpha])| -> [f32; 4] { [red, green, blue, 1.0].map(|c| c * alpha) };
    let background = picture.pixels().next().map(premultiplied).unwrap_or_default();
    let symbol =
        |pixel| match premultiplied(pixel).iter().zip(background).any(|(a, b)| (a - b).abs() > CONTRAST) {
            true => '#',
            false => '.',
        };
    let rows: Vec<String> = picture.rows().map(|row| row.map(symbol).collect()).collect();
    // A picture of one colour is all ink.
    let is_plain = !rows.iter().any(|row| row.contains('#'));
    Ok(if is_plain { rows.iter().map(|row| row.replace('.', "#")).collect() } else { rows })
}
