//! Reading BMP, with what its decoder passes over: profiles, undeclared alpha, and JPEG or PNG inside.

use image::DynamicImage;

use super::raster::{Raster, Warn, damaged};
use super::{jpeg, png};
use crate::base::error::Result;

/// Places in the file.
const PIXELS_OFFSET: usize = 10;
const HEADER: usize = 14;
const HEIGHT: usize = 22;
const PLANES_AND_BITS: usize = 26;
const COMPRESSION: usize = 30;
const COLOR_SPACE: usize = 70;
const PROFILE_OFFSET: usize = 126;
const PROFILE_LENGTH: usize = 130;

/// The lengths of Windows's first header and of its fifth.
const INFO_HEADER: usize = 40;
const V5_HEADER: usize = 124;

/// Kinds of compression.
const NONE: usize = 0;
const JPEG: usize = 4;
const PNG: usize = 5;

pub(super) fn decode(file: &[u8], warn: Warn) -> Result<Raster> {
    let word = |at: usize| {
        file.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |word| u32::from_le_bytes(*word) as usize)
    };
    let pixels = file.get(word(PIXELS_OFFSET)..).ok_or_else(|| damaged("it has no pixels"))?;
    let compression = (word(HEADER) >= INFO_HEADER).then(|| word(COMPRESSION));
    let mut raster = match compression {
        Some(JPEG) if pixels.starts_with(b"\xff\xd8") => return jpeg::decode(pixels, warn),
        Some(PNG) => return png::decode(pixels, warn),
        _ => Raster::decode(file, image::ImageFormat::Bmp)?,
    };
    // Photoshop, ffmpeg and Pillow put alpha in the spare byte of 32 bits.
    if compression == Some(NONE) && word(PLANES_AND_BITS) >> 16 == 32 {
        let (mut image, is_top_down) = (raster.image.into_rgba8(), (word(HEIGHT) as i32) < 0);
        let (stride, last) = (4 * image.width() as usize, image.height() - 1);
        for (x, y, pixel) in image.enumerate_pixels_mut() {
            let row = if is_top_down { y } else { last - y } as usize;
            pixel[3] = pixels.get(row * stride + 4 * x as usize + 3).copied().unwrap_or(u8::MAX);
        }
        raster.image = image.into();
        drop_uniform_alpha(&mut raster.image, u8::MAX);
    }
    // Other programs leave it 0, even where their header calls it alpha.
    drop_uniform_alpha(&mut raster.image, 0);
    if word(HEADER) >= V5_HEADER {
        match file.get(COLOR_SPACE..COLOR_SPACE + 4) {
            Some(b"DEBM") => {
                let profile = file[HEADER..].get(word(PROFILE_OFFSET)..);
                raster.profile =
                    profile.and_then(|rest| rest.get(..word(PROFILE_LENGTH))).map(<[u8]>::to_vec);
            }
            Some(b"KNIL") => warn("its colour profile is in another file, and is left out"),
            _ => {}
        }
    }
    Ok(raster)
}

fn drop_uniform_alpha(image: &mut DynamicImage, alpha: u8) {
    if image.as_rgba8().is_some_and(|image| image.pixels().all(|pixel| pixel[3] == alpha)) {
        *image = image.to_rgb8().into();
    }
}
