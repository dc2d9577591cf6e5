//! Which directories of a file are its pages, and which are thumbnails, levels of a pyramid or masks.

use std::cell::Cell;

use super::super::tag::Tag;
use super::damaged;
use super::directory::{Directory, TiffFile};
use crate::base::error::{Error, Result, invalid};

/// The most directories below the first that are looked at.
const MAX_CHILDREN: usize = 32;

/// Bits of `NewSubfileType`.
const REDUCED: u64 = 1;
const MASK: u64 = 4;

pub(super) struct Contents<'a> {
    /// One at least.
    pub pages: Vec<Directory<'a>>,
    /// Whether the chain of directories breaks off, so that pages may be missing.
    pub is_cut_short: bool,
    /// How many pictures were taken for thumbnails by their size alone.
    unmarked_thumbnails: usize,
    has_mask: bool,
}

impl<'a> Contents<'a> {
    pub fn of(file: &'a TiffFile<'a>) -> Result<Self> {
        let allowance = Cell::new(file.length);
        let (mut chain, is_cut_short) = file.chain(&allowance)?;
        let offsets = chain[0].numbers(Tag::SubIfds, MAX_CHILDREN).unwrap_or_default();
        let children: Vec<Directory> =
            offsets.into_iter().filter_map(|offset| file.directory(offset, &allowance).ok()).collect();
        if has_raw_signature(file) || chain.iter().chain(&children).any(is_sensor_data) {
            return Err(camera_raw());
        }
        let is_from_camera = chain[0].has(Tag::Make) || chain[0].has(Tag::DngVersion);
        let has_mask = chain.iter().any(|page| subfile_type(page) & MASK != 0);
        let is_picture = |page: &Directory| area(page) > 0 && subfile_type(page) & MASK == 0;
        let is_full = |page: &Directory| is_picture(page) && subfile_type(page) & REDUCED == 0;
        // TIFF/EP puts the picture below its thumbnail.
        if !chain.iter().any(is_full) {
            chain.extend(children);
        }
        chain.retain(is_picture);
        let has_full = chain.iter().any(is_full);
        if has_full {
            chain.retain(is_full);
        }
        let largest = chain.iter().max_by_key(|page| area(page)).map(Directory::size);
        let largest = largest.ok_or_else(|| damaged("it has no picture with a size"))?;
        // Some writers mark every page as reduced. A camera's thumbnail is told by its size.
        if !has_full && is_from_camera && largest.iter().all(|&side| side <= 640) {
            return Err(camera_raw());
        }
        let count = chain.len();
        // Two pages alike are no thumbnails, whatever follows them.
        let full = match &chain[..] {
            [first, second, ..] if first.size() == second.size() => first.size(),
            _ => largest,
        };
        chain.retain(|page| !is_reduction(page.size(), full));
        let unmarked_thumbnails = if has_full { count - chain.len() } else { 0 };
        Ok(Self { pages: chain, is_cut_short, unmarked_thumbnails, has_mask })
    }

    pub fn warn_of_left_out(&self, warn: &dyn Fn(&str)) {
        match self.unmarked_thumbnails {
            0 => {}
            1 => warn("a smaller page is taken for a thumbnail, and left out"),
            count => warn(&format!("{count} smaller pages are taken for thumbnails, and left out")),
        }
        if self.has_mask {
            warn("its transparency mask is left out; save it with an alpha channel to keep that");
        }
    }
}

fn subfile_type(page: &Directory) -> u64 {
    let number = |tag| page.number(tag).ok().flatten();
    number(Tag::NewSubfileType).unwrap_or(if number(Tag::SubfileType) == Some(2) { REDUCED } else { 0 })
}

fn area(page: &Directory) -> u64 {
    let [width, height] = page.size();
    width.saturating_mul(height)
}

/// Whether a size is another's at about half or less, but for rounding.
fn is_reduction(size: [u64; 2], full: [u64; 2]) -> bool {
    let ([width, height], [full_width, full_height]) = (size.map(|n| n as f64), full.map(|n| n as f64));
    let has_its_shape = (width * full_height - height * full_width).abs() <= full_width + full_height;
    has_its_shape && size != full && size[0] <= full[0].div_ceil(2) && size[1] <= full[1].div_ceil(2)
}

/// Canon's CR2 and Phase One's IIQ, whose first directory is a preview that nothing marks.
fn has_raw_signature(file: &TiffFile) -> bool {
    file.read(8, 8).is_ok_and(|bytes| {
        matches!(&bytes[..], [b'C', b'R', 2, 0, ..] | [b'I', b'I', b'I', b'I', _, b'w', b'a', b'R'])
    })
}

fn is_sensor_data(page: &Directory) -> bool {
    let number = |tag| page.number(tag).ok().flatten();
    // A colour filter array or linear raw; and the codes of Sony, Epson, Samsung, Nikon, Kodak and Pentax.
    matches!(number(Tag::PhotometricInterpretation), Some(32803 | 34892))
        || matches!(number(Tag::Compression), Some(32767 | 32769 | 32770 | 34713 | 65000 | 65535))
        || page.has(Tag::CfaPattern) && number(Tag::SamplesPerPixel).unwrap_or(1) == 1
}

fn camera_raw() -> Error {
    invalid!(
        "this is a camera's raw file (such as DNG, NEF, CR2 or ARW) or its thumbnail, which is not read; \
         develop it first, as with `darktable-cli IN OUT.png`"
    )
}
