//! Reading and writing the pictures that are transformed.

pub(crate) mod carrier;
mod read;
pub(crate) mod st_map;
mod write;

use std::path::Path;

pub(crate) use read::read;
pub(crate) use write::write;

use crate::base::error::Result;
use crate::picture::Photo;

impl Photo {
    /// Reads a PNG, JPEG, TIFF, OpenEXR, WebP, GIF or BMP file, whatever its extension, and turns
    /// it upright as its EXIF data says.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        read(path.as_ref(), &())
    }

    /// Writes a file in the format that its extension names, as deep as that format allows: PNG, JPEG,
    /// TIFF, WebP, BMP, OpenEXR, Deep Zoom or `.npy`. A failure leaves an older file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write(path.as_ref(), self, None, &())
    }
}
