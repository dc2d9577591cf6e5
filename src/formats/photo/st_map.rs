//! Where each pixel came from, as an ST map for compositors or an array for NumPy.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::formats::output::StagedPath;
use crate::formats::picture::{Delivery, ImageFormat, ImageMetadata, PixelLayout, SampleType, Strip};

fn format_of(path: &Path) -> Result<ImageFormat> {
    let format =
        ImageFormat::of_name(path).filter(|format| matches!(format, ImageFormat::Exr | ImageFormat::Npy));
    format.ok_or_else(|| {
        Error::Usage(format!("a map is an .exr or an .npy file, and {} is neither", path.display()))
    })
}

/// Fails for a name that is not a map's.
pub(crate) fn check(path: &Path) -> Result<()> {
    format_of(path).map(drop)
}

/// Writes positions in the unit square, by rows from the top, which are NaN off the attractor. An ST map
/// has x in red and y in green, and alpha 0 there.
pub(crate) fn write(path: &Path, size: [u32; 2], positions: &[[f32; 2]]) -> Result<()> {
    match format_of(path)? {
        ImageFormat::Npy => {
            write_as(ImageFormat::Npy, path, size, positions, |found| found.unwrap_or([f32::NAN; 2]))
        }
        format => {
            write_as(format, path, size, positions, |found| found.map_or([0.0; 4], |[x, y]| [x, y, 0.0, 1.0]))
        }
    }
}

fn write_as<const CHANNELS: usize>(
    format: ImageFormat,
    path: &Path,
    size: [u32; 2],
    positions: &[[f32; 2]],
    pixel: impl Fn(Option<[f32; 2]>) -> [f32; CHANNELS] + Sync,
) -> Result<()> {
    let layout = PixelLayout { size, channels: CHANNELS as u8, sample: SampleType::F32 };
    let mut strips = Strip::blank(layout)?;
    Strip::fill(&mut strips, [0; 2], size, |y, row| {
        let pixels = row.as_chunks_mut::<4>().0.as_chunks_mut::<CHANNELS>().0;
        for (bytes, &position) in pixels.iter_mut().zip(&positions[y * size[0] as usize..]) {
            *bytes = pixel((!position[0].is_nan()).then_some(position)).map(f32::to_le_bytes);
        }
    });
    format
        .writer(StagedPath::beside(path), &ImageMetadata::plain(layout), Delivery::Held)?
        .finish_with(strips)
}
