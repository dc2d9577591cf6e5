//! Part files: shards, saved histograms, and the saved work of a job that can resume.
//!
//! A file is 8 bytes of signature, the format's version in 4, and then records. The first record is
//! the [`PartHeader`] and the last a [`ProgressMark`] that counts the others. Records are only ever appended,
//! and each has its own checksums, so what a kill leaves of a file is known to be good up to a mark.
//! `docs/large.md` gives the layout.

mod header;
mod read;
mod record;
mod sums;
mod write;

pub(crate) use header::{FrameTiming, PartContent, PartHeader, ProgressMark, TileProgress, WorkDone};
pub use header::{Shard, ShardBy};
pub(crate) use read::{PartFile, RecordEntry};
#[cfg(any(fuzzing, test))]
pub(crate) use record::reseal;
pub(crate) use record::{RecordKind, SumsRecord};
pub(crate) use sums::pack_sums;
pub(crate) use write::PartWriter;

pub(super) const SIGNATURE: &[u8; 8] = b"\x89FROND\r\n";

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;

/// Bytes before the first record.
const PREAMBLE: usize = SIGNATURE.len() + 4;
