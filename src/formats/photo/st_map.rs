//! Where each pixel came from, for compositors and for NumPy.

use std::io;
use std::path::Path;

use image::codecs::openexr::OpenExrEncoder;
use image::{ExtendedColorType, ImageEncoder};

use crate::base::error::{Error, Result};
use crate::formats::npy;
use crate::formats::output::{extension, write_file};
use crate::geometry::is_nowhere;

/// Fails for a name that is not a map's.
pub(crate) fn check(path: &Path) -> Result<()> {
    match extension(path).as_str() {
        "exr" | "npy" => Ok(()),
        _ => {
            Err(Error::Usage(format!("a map is an .exr or an .npy file, and {} is neither", path.display())))
        }
    }
}

/// Writes positions in the unit square, by rows from the top. An ST map has x in red and y in green,
/// and alpha 0 off the attractor; an array has NaN there.
pub(crate) fn write(path: &Path, [width, height]: [u32; 2], positions: &[[f32; 2]]) -> Result<()> {
    check(path)?;
    let found = positions.iter().map(|&position| Some(position).filter(|&position| !is_nowhere(position)));
    write_file(path, |out| {
        if extension(path) == "npy" {
            let values: Vec<f32> = found.flat_map(|position| position.unwrap_or([f32::NAN; 2])).collect();
            return npy::write_f32(out, &[height as usize, width as usize, 2], &values);
        }
        let pixels: Vec<[f32; 4]> =
            found.map(|position| position.map_or([0.0; 4], |[x, y]| [x, y, 0.0, 1.0])).collect();
        let encoder = OpenExrEncoder::new(out);
        encoder
            .write_image(bytemuck::cast_slice(&pixels), width, height, ExtendedColorType::Rgba32F)
            .map_err(io::Error::other)
    })
}
