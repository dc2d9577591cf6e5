//! Telling whether two pictures show the same, so that a wrong kernel cannot win.

use std::path::Path;

use image::RgbImage;

use crate::base::error::{Result, invalid};

/// Pictures are compared in squares of this side, which evens out their noise.
const SQUARE: u32 = 4;

pub(super) fn open(path: &Path) -> Result<RgbImage> {
    let photo = crate::formats::photo::read(path, &())?;
    let samples = photo.to_rgba8().chunks_exact(4).flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
    RgbImage::from_raw(photo.width(), photo.height(), samples)
        .ok_or_else(|| invalid!("{} is damaged", path.display()))
}

/// The mean difference in levels of 255, over the squares that are not black in both, so that an
/// empty background does not hide a fault. Blank pictures, and those of two sizes, differ by 255.
pub(super) fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    let (a_squares, b_squares) = (squares(a), squares(b));
    let lit = a_squares.iter().zip(&b_squares).filter(|(a, b)| a.iter().chain(*b).any(|&level| level > 0.0));
    let (sum, count) = lit.fold((0.0, 0.0), |(sum, count), (a, b)| {
        (sum + (0..3).map(|channel| (a[channel] - b[channel]).abs()).sum::<f64>(), count + 3.0)
    });
    if count == 0.0 || a.dimensions() != b.dimensions() { 255.0 } else { sum / count }
}

/// The root mean square difference of two pictures that differ only in their seeds.
pub(super) fn noise(a: &RgbImage, b: &RgbImage) -> f64 {
    (a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum::<f64>() / a.len() as f64)
        .sqrt()
}

fn squares(picture: &RgbImage) -> Vec<[f64; 3]> {
    let across = picture.width().div_ceil(SQUARE);
    let mut limits = vec![[0.0; 3]; (across * picture.height().div_ceil(SQUARE)) as usize];
    for (x, y, pixel) in picture.enumerate_pixels() {
        let mean = &mut limits[(y / SQUARE * across + x / SQUARE) as usize];
        (0..3).for_each(|channel| mean[channel] += f64::from(pixel[channel]) / f64::from(SQUARE * SQUARE));
    }
    limits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_wrong_or_blank_picture_differs_and_noise_does_not() {
        let square = |left: u32, flicker: u8| {
            let level = move |x: u32, y: u32| 200 + flicker * ((x + y) % 2) as u8 - flicker / 2;
            RgbImage::from_fn(256, 256, |x, y| {
                image::Rgb([if x.wrapping_sub(left) < 8 && y < 8 { level(x, y) } else { 0 }; 3])
            })
        };
        assert_eq!(difference(&square(0, 0), &square(0, 40)), 0.0);
        assert!(difference(&square(0, 0), &square(4, 0)) > 100.0);
        assert_eq!(difference(&RgbImage::new(8, 8), &RgbImage::new(8, 8)), 255.0);
    }
}
