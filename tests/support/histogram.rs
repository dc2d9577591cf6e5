//! Reading a `.hist` file, by the layout that docs/large.md gives.

use std::io::Read;

use crate::reference::histogram::{Bin, Histogram};

/// The kind of record that holds sums.
const SUMS: i32 = 3;

/// What one hit adds to a bin's weight, and white to each of its channels.
const FULL: f64 = 255.0;

/// The bins of a picture that has so many across and down. Those of its margin are left out.
pub fn decode(file: &[u8], [width, height]: [usize; 2]) -> Histogram {
    assert_eq!(file[..12], *b"\x89FROND\r\n\x01\0\0\0");
    let (mut histogram, mut rest) = (vec![Bin::default(); width * height], &file[12..]);
    while !rest.is_empty() {
        let [kind, left, top, across, down, length] =
            std::array::from_fn(|word| i32::from_le_bytes(rest.as_chunks().0[word]));
        let payload;
        (payload, rest) = rest[32..].split_at(length as usize);
        if kind != SUMS {
            continue;
        }
        let mut bytes = inflate(payload).into_iter();
        for (x, y) in (top..top + down).flat_map(|y| (left..left + across).map(move |x| (x, y))) {
            let hits = leb128(&mut bytes) / FULL;
            let color = [(); 3].map(|()| if hits > 0.0 { leb128(&mut bytes) / FULL } else { 0.0 });
            if (0..width as i32).contains(&x) && (0..height as i32).contains(&y) {
                histogram[y as usize * width + x as usize] = Bin { hits, color };
            }
        }
    }
    histogram
}

fn inflate(payload: &[u8]) -> Vec<u8> {
    let (length, blocks) = payload.split_first_chunk().unwrap();
    let mut bytes = vec![0; u32::from_le_bytes(*length) as usize];
    flate2::read::DeflateDecoder::new(blocks).read_exact(&mut bytes).unwrap();
    bytes
}

fn leb128(bytes: &mut impl Iterator<Item = u8>) -> f64 {
    let byte = bytes.next().unwrap();
    f64::from(byte & 0x7f) + if byte < 0x80 { 0.0 } else { 128.0 * leb128(bytes) }
}
