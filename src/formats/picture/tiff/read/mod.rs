//! Reading a TIFF as a picture or as a volume.
//!
//! ```text
//! file ──> directories ──> contents ──> page ──> raster ──> levels, colour ──> Photo
//!                             └──> description ──> stack of rasters ──> Volume
//! ```

mod color;
mod compression;
mod contents;
mod description;
mod directory;
mod fax;
mod levels;
mod page;
mod raster;
mod stack;

use std::fmt::Display;
use std::path::Path;

use self::contents::Contents;
use self::directory::TiffFile;
use self::page::Page;
use crate::base::error::{Error, Result, invalid};
use crate::picture::Photo;
use crate::volume::Volume;

/// The first picture of a file, upright. Thumbnails are passed over.
pub(crate) fn read_photo(bytes: &[u8], warn: &dyn Fn(&str)) -> Result<Photo> {
    let file = TiffFile::of_bytes(bytes)?;
    let contents = Contents::of(&file)?;
    let photo = color::photo(&Page::of(&contents.pages[0])?, warn)?;
    contents.warn_of_left_out(warn);
    match stack::plane_count(&contents) {
        1 if contents.is_cut_short => warn("it is damaged or cut short after its first page, which is read"),
        1 => {}
        count => warn(&format!("only the first of its {count} pages is read")),
    }
    Ok(photo)
}

/// The slices of a file, each with its first row at the top.
pub(crate) fn read_volume(path: &Path, warn: &dyn Fn(&str)) -> Result<Volume> {
    let file = TiffFile::of_path(path)?;
    let contents = Contents::of(&file)?;
    contents.warn_of_left_out(warn);
    stack::volume(&contents, warn)
}

/// Whether a file has several pages of one size.
pub(crate) fn is_stack(path: &Path) -> bool {
    TiffFile::of_path(path).is_ok_and(|file| Contents::of(&file).is_ok_and(|found| stack::is_stack(&found)))
}

/// The pages of a file, without its thumbnails. 0 if it cannot be read.
pub(crate) fn page_count(path: &Path) -> u64 {
    let count = |file: TiffFile| Contents::of(&file).map(|contents| stack::plane_count(&contents) as u64);
    TiffFile::of_path(path).and_then(count).unwrap_or(0)
}

fn damaged(cause: impl Display) -> Error {
    invalid!("the TIFF is damaged or cut short ({cause}); copy or save it again")
}

/// For a sound file of a kind that ImageMagick reads and frond does not.
fn unsupported(kind: impl Display) -> Error {
    invalid!("a TIFF with {kind} is not read; convert it, as with `magick IN.tif OUT.png`")
}
