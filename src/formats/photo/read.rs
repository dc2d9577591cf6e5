//! Decoding a picture. Content decides the format.

use std::io::Cursor;
use std::path::Path;

use image::ImageFormat as Codec;

use super::raster::{Raster, Warn, damaged};
use super::{array, bmp, deep_zoom, exr, jpeg, png};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::base::timing::{self, Phase};
use crate::formats::decoder_panic::caught;
use crate::formats::detect::{self, picture_codec};
use crate::formats::picture::tiff;
use crate::formats::{npy, text, video};
use crate::picture::Photo;

/// The most bytes of a picture's file.
pub(crate) const MAX_FILE_BYTES: u64 = 4 << 30;

/// Reads a file, or standard input for `-`.
pub(crate) fn read(path: &Path, observer: &dyn Observer) -> Result<Photo> {
    let _span = timing::span(Phase::Reading);
    let warn = |text: &str| observer.warning(&format!("{}: {text}", path.display()));
    detect::refuse_unread(path)?;
    let bytes = text::read_bytes(path, MAX_FILE_BYTES)?;
    let photo = || match deep_zoom::is_descriptor(&bytes) {
        true => deep_zoom::read(path, &bytes, &warn),
        false => decode(&bytes, &warn),
    };
    caught(path, || photo().map_err(|error| error.within(path.display())))
}

pub(crate) fn decode(bytes: &[u8], warn: Warn) -> Result<Photo> {
    detect::content_kind(bytes, bytes.len() as u64).refuse_unread()?;
    if video::is_animated(Cursor::new(bytes)) {
        warn("it is animated, and only its first frame is used; warp it alone into a film to keep them all");
    }
    let raster = match picture_codec(bytes) {
        _ if bytes.starts_with(npy::SIGNATURE) => return array::decode(bytes, warn),
        Some(Codec::OpenExr) => return exr::decode(bytes, warn),
        Some(Codec::Tiff) => return tiff::read_photo(bytes, warn),
        Some(Codec::Gif) => {
            let explain = |error| if matches!(error, Error::Invalid(_)) { damaged(error) } else { error };
            return video::first_gif_frame(bytes).map_err(explain);
        }
        Some(Codec::Png) => png::decode(bytes, warn),
        Some(Codec::Jpeg) => jpeg::decode(bytes, warn),
        Some(Codec::Bmp) => bmp::decode(bytes, warn),
        Some(codec) => Raster::decode(bytes, codec),
        None => Err(invalid!(
            "this is not a picture that frond reads; give a PNG, JPEG, TIFF, OpenEXR, WebP, GIF or BMP"
        )),
    };
    Ok(raster?.into_photo(warn))
}
