//! What EXIF data says about how a picture is shown.

use image::metadata::Orientation;

const ORIENTATION: u32 = 0x0112;
const EXIF_DIRECTORY: u32 = 0x8769;
const INTEROPERABILITY_DIRECTORY: u32 = 0xa005;
const INTEROPERABILITY_INDEX: u32 = 1;

/// JPEG puts this before the data, and so do some writers of WebP and PNG.
pub(super) const PREFIX: &[u8] = b"Exif\0\0";

/// A TIFF header and its directories.
#[derive(Clone, Copy)]
pub(super) struct Exif<'a>(&'a [u8]);

impl<'a> Exif<'a> {
    pub fn new(mut bytes: &'a [u8]) -> Self {
        while let Some(rest) = bytes.strip_prefix(PREFIX) {
            bytes = rest;
        }
        Self(bytes)
    }

    fn number(self, at: usize, length: usize) -> Option<u32> {
        let (bytes, push) =
            (self.0.get(at..)?.get(..length)?, |sum: u32, byte: &u8| sum << 8 | u32::from(*byte));
        match self.0.first_chunk()? {
            b"MM" => Some(bytes.iter().fold(0, push)),
            b"II" => Some(bytes.iter().rev().fold(0, push)),
            _ => None,
        }
    }

    /// Where the entry of a tag lies in the directory at `start`.
    fn entry(self, start: u32, tag: u32) -> Option<usize> {
        let (start, count) = (start as usize, self.number(start as usize, 2)? as usize);
        (0..count).map(|index| start + 2 + 12 * index).find(|&at| self.number(at, 2) == Some(tag))
    }

    /// A tag's value, which is a SHORT or a LONG.
    fn value(self, start: u32, tag: u32) -> Option<u32> {
        let at = self.entry(start, tag)?;
        self.number(at + 8, if self.number(at + 2, 2)? == 3 { 2 } else { 4 })
    }

    pub fn orientation(self) -> Option<Orientation> {
        Orientation::from_exif(self.value(self.number(4, 4)?, ORIENTATION)?.try_into().ok()?)
    }

    /// Cameras mark Adobe RGB by DCF's rule `R03`, and embed no profile.
    pub fn is_adobe_rgb(self) -> bool {
        let index = || {
            let exif = self.value(self.number(4, 4)?, EXIF_DIRECTORY)?;
            let at = self.entry(self.value(exif, INTEROPERABILITY_DIRECTORY)?, INTEROPERABILITY_INDEX)?;
            self.0.get(at + 8..at + 11)
        };
        index() == Some(b"R03")
    }
}
