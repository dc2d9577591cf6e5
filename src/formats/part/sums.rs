//! A histogram's sums in records, each a block of bins.
//!
//! A payload is a length in 4 bytes, and a deflated run of that many bytes. They hold each bin's
//! weight, row by row, and after one that is not 0 its red, green and blue, all in LEB128.
//! A block with nothing in it has no record.

use std::io;

use rayon::prelude::*;

use super::{PartFile, RecordEntry, RecordKind, SumsRecord};
use crate::base::error::Result;
use crate::formats::deflate;
use crate::picture::{BinWindow, HostHistogram, Tile};

/// The most bins across and down a block.
const BLOCK: [u32; 2] = [2048, 32];

/// The most bytes of a number. Sums have 49 bits at most, so those of all shards cannot overflow.
const NUMBER_BYTES: usize = 7;

fn push(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take(bytes: &mut std::slice::Iter<u8>) -> Option<u64> {
    let mut number = 0;
    for (digit, byte) in bytes.take(NUMBER_BYTES).enumerate() {
        number |= u64::from(byte & 0x7f) << (7 * digit);
        if *byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// The records of a region that lies in the histogram's window. With a `period`, the window's bins
/// from there on stand for its first ones.
pub(crate) fn pack_sums(
    histogram: &HostHistogram,
    region: BinWindow,
    period: Option<[u32; 2]>,
) -> io::Result<Vec<SumsRecord>> {
    let period = period.unwrap_or(histogram.window.size).map(|side| side as usize);
    let pack = |block: Tile| {
        let origin = [0, 1].map(|axis| region.origin[axis] + block.origin[axis] as i32);
        let [left, top] = [0, 1].map(|axis| (origin[axis] - histogram.window.origin[axis]) as usize);
        let ([width, height], across) =
            (block.size.map(|side| side as usize), histogram.window.size[0] as usize);
        let mut bytes = Vec::with_capacity(2 * block.pixels());
        let columns: Vec<usize> = (left..left + width).map(|x| x % period[0]).collect();
        for first in (top..top + height).map(|y| y % period[1] * across) {
            for [red, green, blue, weight] in columns.iter().map(|x| histogram.get(first + x)) {
                push(&mut bytes, weight);
                if weight != 0 {
                    [red, green, blue].into_iter().for_each(|sum| push(&mut bytes, sum));
                }
            }
        }
        (bytes.len() > block.pixels()).then(|| {
            let payload = [&(bytes.len() as u32).to_le_bytes()[..], &deflate::fragment(&bytes)?].concat();
            Ok(SumsRecord { place: [origin[0], origin[1], width as i32, height as i32], payload })
        })
    };
    Tile::whole(region.size).split(BLOCK).into_par_iter().filter_map(pack).collect()
}

/// Adds what lies in `window` of one block, from the histogram's first bin on. `None` if the block
/// is malformed.
fn add_block(histogram: &HostHistogram, window: BinWindow, place: [i32; 4], payload: &[u8]) -> Option<()> {
    let [left, top, width, height] = place.map(i64::from);
    let (length, fragment) = payload.split_first_chunk()?;
    let length = u32::from_le_bytes(*length) as usize;
    let fits = (1..=BLOCK[0].into()).contains(&width) && (1..=BLOCK[1].into()).contains(&height);
    if !fits || length > (width * height) as usize * 4 * NUMBER_BYTES {
        return None;
    }
    let bytes = deflate::inflate(fragment, length)?;
    let (bytes, BinWindow { origin, size }) = (&mut bytes.iter(), window);
    let ([across, down], [left, top]) =
        (size.map(i64::from), [left - i64::from(origin[0]), top - i64::from(origin[1])]);
    for y in top..top + height {
        for x in left..left + width {
            let weight = take(bytes)?;
            if weight != 0 {
                let sums = [take(bytes)?, take(bytes)?, take(bytes)?, weight];
                if (0..across).contains(&x) && (0..down).contains(&y) {
                    histogram.add_alone(y as usize * histogram.window.size[0] as usize + x as usize, sums);
                }
            }
        }
    }
    bytes.next().is_none().then_some(())
}

impl PartFile {
    /// Adds the file's sums of one kind to a histogram, as far as they lie in its window.
    /// With a `period` they repeat, and fill no more of the window than one period.
    pub fn add_sums(
        &self,
        kind: RecordKind,
        histogram: &HostHistogram,
        period: Option<[u32; 2]>,
    ) -> Result<()> {
        let BinWindow { origin, size } = histogram.window;
        let Some(period) = period else { return self.add_window(kind, histogram, histogram.window) };
        let size = [0, 1].map(|axis| size[axis].min(period[axis]));
        let [lefts, tops] = [0, 1].map(|axis| {
            [0, period[axis] as i32].map(|back| origin[axis].rem_euclid(period[axis] as i32) - back)
        });
        let mut origins = lefts.into_iter().flat_map(|left| tops.map(|top| [left, top]));
        origins.try_for_each(|origin| self.add_window(kind, histogram, BinWindow { origin, size }))
    }

    fn add_window(&self, kind: RecordKind, histogram: &HostHistogram, window: BinWindow) -> Result<()> {
        let bounds = window.bounds();
        let first_below = |y: f64| self.entries.partition_point(|entry| f64::from(entry.head.place[1]) < y);
        let near =
            &self.entries[first_below(bounds.min[1] - f64::from(BLOCK[1]))..first_below(bounds.max[1])];
        let meets = |entry: &&RecordEntry| {
            let [left, top, width, height] = entry.head.place.map(f64::from);
            left < bounds.max[0] && left + width > bounds.min[0] && top + height > bounds.min[1]
        };
        let wanted: Vec<RecordEntry> =
            near.iter().filter(|entry| entry.head.kind == kind).filter(meets).copied().collect();
        // The blocks of one file share no bin.
        self.read(&wanted, |head, payload| add_block(histogram, window, head.place, &payload)).map(drop)
    }
}
