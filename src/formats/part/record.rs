//! One record: a head of eight little-endian words, and then its payload.

use std::io::{self, Write};

pub(super) const HEAD_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Header = 1,
    /// A packed strip. Its place is its frame and its first row.
    Strip = 2,
    /// Packed sums. Their place is their left, top, width and height, in bins.
    Sums = 3,
    /// The same for the unfinished tile of a checkpoint.
    OpenSums = 4,
    Mark = 5,
    /// The last mark. Its place is the number of records before it.
    End = 6,
}

/// Sums that are ready to be written.
#[derive(Clone, Debug)]
pub(crate) struct SumsRecord {
    pub place: [i32; 4],
    pub payload: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordHead {
    pub kind: RecordKind,
    pub place: [i32; 4],
    pub(super) length: u32,
    /// The CRC-32 of the payload.
    pub(super) sum: u32,
}

impl RecordHead {
    pub(super) fn parse(bytes: &[u8; HEAD_BYTES]) -> Option<Self> {
        let word = |index: usize| u32::from_le_bytes(bytes.as_chunks().0[index]);
        let kinds = [
            RecordKind::Header,
            RecordKind::Strip,
            RecordKind::Sums,
            RecordKind::OpenSums,
            RecordKind::Mark,
            RecordKind::End,
        ];
        let kind = kinds.into_iter().find(|&kind| kind as u32 == word(0))?;
        let place = [1, 2, 3, 4].map(|index| word(index) as i32);
        (crc32fast::hash(&bytes[..HEAD_BYTES - 4]) == word(7)).then(|| Self {
            kind,
            place,
            length: word(5),
            sum: word(6),
        })
    }
}

/// Makes the checksums of a file right again, so that a fuzzer's changes reach what lies behind them.
#[cfg(any(fuzzing, test))]
pub(crate) fn reseal(file: &mut [u8]) {
    let mut rest = file.get_mut(super::PREAMBLE..).unwrap_or_default();
    while let Some((head, after)) = rest.split_first_chunk_mut::<HEAD_BYTES>() {
        let length = u32::from_le_bytes(head.as_chunks().0[5]) as usize;
        let Some((payload, after)) = after.split_at_mut_checked(length) else { return };
        head[24..28].copy_from_slice(&crc32fast::hash(payload).to_le_bytes());
        let sum = crc32fast::hash(&head[..28]);
        head[28..].copy_from_slice(&sum.to_le_bytes());
        rest = after;
    }
}

pub(super) fn write(
    out: &mut impl Write,
    kind: RecordKind,
    place: [i32; 4],
    payload: &[u8],
) -> io::Result<()> {
    let [a, b, c, d] = place.map(|number| number as u32);
    let words =
        [kind as u32, a, b, c, d, payload.len() as u32, crc32fast::hash(payload)].map(u32::to_le_bytes);
    out.write_all(words.as_flattened())?;
    out.write_all(&crc32fast::hash(words.as_flattened()).to_le_bytes())?;
    out.write_all(payload)
}
