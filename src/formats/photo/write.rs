//! Writing a picture that is held whole, with as much of its depth, alpha and profile as the format holds.

use std::borrow::Cow;
use std::path::Path;

use crate::base::error::Result;
use crate::base::memory;
use crate::base::progress::Observer;
use crate::base::timing::{self, Phase};
use crate::formats::output::StagedPath;
use crate::formats::picture::{Conversion, Delivery, ImageFormat, ImageMetadata};
use crate::picture::{Photo, PixelFormat, Pixels, Tile};

/// `note` is the keyword and the text of a chunk for a PNG.
pub(crate) fn write(
    path: &Path,
    photo: &Photo,
    note: Option<(&str, &str)>,
    observer: &dyn Observer,
) -> Result<()> {
    let _span = timing::span(Phase::Encoding);
    let format = ImageFormat::of(path)?;
    format.check_size(photo.pixels.size)?;
    let warn = |text: &str| observer.warning(&format!("{}: {text}", path.display()));
    let (depth, mut photo) = (format.depth(photo.pixels.format), Cow::Borrowed(photo));
    if depth.words() < photo.pixels.format.words() {
        warn("this format is not as deep as the picture; a .tif would keep all of it");
    }
    if format == ImageFormat::Jpeg && photo.has_alpha {
        if photo.pixels.format == PixelFormat::Linear {
            photo = Cow::Owned(photo.in_srgb().unwrap_or(Photo { profile: None, ..photo.into_owned() }));
        }
        let words = photo.recolored(depth, |[red, green, blue, _]| [red, green, blue, 1.0]);
        if words != photo.words_as(depth) {
            warn("a JPEG cannot be transparent, so the picture is laid on black; a .png would keep it");
        }
        photo = Cow::Owned(photo.with_pixels(Pixels { size: photo.pixels.size, format: depth, words }));
    }
    let conversion = Conversion::new(format, &photo);
    if conversion.loses_profile(format, &photo) {
        warn("the picture's colour profile is left out; a .tif would keep it");
    }
    let layout = conversion.stored.layout;
    let converted =
        if photo.pixels.format == depth { 0 } else { 4 * depth.words() * Tile::whole(layout.size).pixels() };
    let held = format.held_within(layout, u64::MAX)?;
    memory::check(layout.bytes() + held.max(converted as u64), "encoding the picture")?;
    let note = note.map(|(keyword, text)| (keyword.to_owned(), text.to_owned()));
    let metadata = ImageMetadata { note, ..conversion.stored.clone() };
    let writer = format.writer(StagedPath::beside(path), &metadata, Delivery::Held)?;
    writer.finish_with(conversion.strips(&photo)?)
}
