//! Reading and writing the pictures that are transformed.

mod array;
mod bmp;
pub(crate) mod carrier;
mod deep_zoom;
mod exif;
mod exr;
mod jpeg;
mod png;
mod raster;
mod read;
pub(crate) mod st_map;
mod write;

use std::path::Path;

pub(crate) use array::is_picture_shaped;
pub(super) use deep_zoom::is_descriptor as is_deep_zoom;
pub(crate) use read::read;
pub(super) use read::{MAX_FILE_BYTES, decode};
pub(crate) use write::write;

use crate::base::error::Result;
use crate::base::progress::Observer;
use crate::picture::Photo;

impl Photo {
    /// Reads a PNG, JPEG, TIFF, OpenEXR, WebP, GIF, BMP, Deep Zoom or `.npy` file, whatever its extension,
    /// and turns it upright as its EXIF data says.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &())
    }

    /// As [`Self::open`]. The observer hears the reader's warnings.
    pub fn open_with(path: impl AsRef<Path>, observer: &dyn Observer) -> Result<Self> {
        read(path.as_ref(), observer)
    }

    /// Writes a file in the format that its extension names, as deep as that format allows: PNG, JPEG,
    /// TIFF, WebP, BMP, OpenEXR, Deep Zoom or `.npy`. A failure leaves an older file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write(path.as_ref(), self, None, &())
    }
}
