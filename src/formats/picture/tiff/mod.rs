//! TIFF and BigTIFF, for pictures and for the pages of volumes.
//!
//! The codecs are other crates'. The container is read and written here, since no TIFF crate reads both
//! what scanners write (fax codes, missing fields) and what microscopes do (packed samples, stacks with one
//! directory), or writes tiles on several threads.

mod container;
mod read;
mod tag;
mod write;

pub(crate) use read::{is_stack, page_count, read_photo, read_volume};
pub(crate) use write::write_volume;
pub(super) use write::{BIG_EXTENSION, TILE, TiffStorage, TiffWriter};

/// Whether a file starts as a TIFF or a BigTIFF does, in either byte order.
pub(crate) fn has_signature(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}
