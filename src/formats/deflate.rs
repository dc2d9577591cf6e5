//! Deflate in fragments, which threads make apart and which join into one stream.

use std::io;

use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Inflate, InflateFlush, Strategy};

/// What starts a zlib stream.
pub(crate) const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];

/// Raw deflate blocks that end on a whole byte, of which none is the last.
///
/// Only runs of one byte are matched. On filtered pixels that is several times as fast as a search,
/// and about as small.
pub(crate) fn fragment(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let config = DeflateConfig { level: 2, window_bits: -15, strategy: Strategy::Rle, ..Default::default() };
    let mut deflate = Deflate::new_with_config(config);
    let (mut fragment, mut buffer) = (Vec::new(), [0; 1 << 14]);
    loop {
        let rest = &bytes[deflate.total_in() as usize..];
        (deflate.compress(rest, &mut buffer, DeflateFlush::SyncFlush))
            .map_err(|cause| io::Error::other(cause.as_str()))?;
        let made = deflate.total_out() as usize - fragment.len();
        fragment.extend_from_slice(&buffer[..made]);
        if made < buffer.len() {
            return Ok(fragment);
        }
    }
}

/// The `length` bytes that a [`fragment`] was made of, if it holds exactly so many.
pub(crate) fn inflate(fragment: &[u8], length: usize) -> Option<Vec<u8>> {
    /// The most that deflate can shrink anything.
    const BEST_RATIO: usize = 1032;
    if length / BEST_RATIO > fragment.len() {
        return None;
    }
    let (mut inflate, mut bytes) = (Inflate::new(false, 15), vec![0; length + 1]);
    inflate.decompress(fragment, &mut bytes, InflateFlush::SyncFlush).ok()?;
    bytes.pop();
    (inflate.total_out() == length as u64).then_some(bytes)
}

/// The Adler-32 sum of some bytes, which ends a zlib stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Adler32 {
    sum: u32,
    length: u64,
}

impl Adler32 {
    pub fn of(bytes: &[u8]) -> Self {
        Self { sum: zlib_rs::adler32::adler32(1, bytes), length: bytes.len() as u64 }
    }

    /// The sum of these bytes followed by those of `next`.
    pub fn then(self, next: Self) -> Self {
        let sum = zlib_rs::adler32::adler32_combine(self.sum, next.sum, next.length);
        Self { sum, length: self.length + next.length }
    }

    /// An empty last block, and the sum.
    pub fn zlib_trailer(self) -> [u8; 6] {
        let [a, b, c, d] = self.sum.to_be_bytes();
        [0x03, 0x00, a, b, c, d]
    }
}

/// A whole zlib stream.
pub(crate) fn zlib(bytes: &[u8]) -> io::Result<Vec<u8>> {
    Ok([&ZLIB_HEADER[..], &fragment(bytes)?, &Adler32::of(bytes).zlib_trailer()].concat())
}
