//! The fax codes of ITU-T T.4 and T.6. The `fax` crate has their tables, but its decoders lack Group 3's
//! two-dimensional rows and TIFF's own variant.

use fax::BitReader;
use fax::maps::{Mode, black, mode, white};

use super::damaged;
use crate::base::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FaxCoding {
    /// Runs, with each row starting on a byte.
    ModifiedHuffman,
    /// Runs, with an end-of-line code (EOL) before each row.
    Group3,
    /// After each EOL, a bit says whether the row is runs, or differences from the row above.
    Group3Mixed,
    /// Differences alone.
    Group4,
}

/// The zeros that start an EOL, and no other code.
const EOL_ZEROS: u8 = 11;

/// Bits from the highest of each byte, with zeros after the last.
struct Bits<'a> {
    data: &'a [u8],
    position: usize,
}

impl BitReader for Bits<'_> {
    type Error = ();

    fn peek(&self, bits: u8) -> Option<u16> {
        let byte = |at: usize| self.data.get(self.position / 8 + at).copied().unwrap_or(0);
        let word = u32::from_be_bytes([byte(0), byte(1), byte(2), 0]) << (self.position % 8);
        Some(word.unbounded_shr(32 - u32::from(bits)) as u16)
    }

    fn consume(&mut self, bits: u8) -> Result<(), ()> {
        self.position += usize::from(bits);
        if self.position <= 8 * self.data.len() { Ok(()) } else { Err(()) }
    }

    fn bits_to_byte_boundary(&self) -> u8 {
        (self.position.wrapping_neg() % 8) as u8
    }
}

impl Bits<'_> {
    fn take_bit(&mut self) -> Option<bool> {
        let bit = self.peek(1)?;
        self.consume(1).ok().map(|()| bit == 1)
    }

    fn is_at_eol(&self) -> bool {
        self.peek(EOL_ZEROS) == Some(0)
    }

    /// Goes to the EOL after the row whose own is at `start`.
    fn skip_row(&mut self, start: usize) -> Option<()> {
        self.position = start;
        self.skip_eol()?;
        while !self.is_at_eol() {
            self.take_bit()?;
        }
        Some(())
    }

    /// Passes an EOL and the zeros that pad it, if one comes next.
    fn skip_eol(&mut self) -> Option<()> {
        if self.is_at_eol() {
            while !self.take_bit()? {}
        }
        Some(())
    }

    /// The length of the run that follows so many changes of colour. A row starts white.
    fn run(&mut self, changes: usize) -> Option<usize> {
        let mut length = 0;
        loop {
            let part = if changes.is_multiple_of(2) { white::decode(self) } else { black::decode(self) }?;
            length += usize::from(part);
            if part < 64 {
                return Some(length);
            }
        }
    }

    /// The columns at which a row of runs changes colour.
    fn runs(&mut self, width: usize) -> Option<Vec<usize>> {
        let (mut changes, mut column) = (Vec::new(), 0);
        while column < width {
            column += self.run(changes.len())?;
            changes.push(column);
        }
        (column == width).then_some(changes)
    }

    /// The same for a row of differences. The names are T.4's.
    fn differences(&mut self, width: usize, above: &[usize]) -> Option<Vec<usize>> {
        let (mut changes, mut a0): (Vec<usize>, Option<usize>) = (Vec::new(), None);
        while a0 < Some(width) {
            // The first change above that is right of a0, and to the other colour.
            let next = above.partition_point(|&change| Some(change) <= a0);
            let next = next + (next + changes.len()) % 2;
            let [b1, b2] = [next, next + 1].map(|at| above.get(at).copied().unwrap_or(width));
            let start = a0.unwrap_or(0);
            let end = match mode::decode(self)? {
                Mode::Pass => b2,
                Mode::Vertical(shift) => {
                    let a1 = b1.checked_add_signed(shift.into())?;
                    changes.push(a1);
                    a1
                }
                Mode::Horizontal => {
                    let a1 = start + self.run(changes.len())?;
                    let a2 = a1 + self.run(changes.len() + 1)?;
                    changes.extend([a1, a2]);
                    a2
                }
                Mode::Extension | Mode::EOF => return None,
            };
            a0 = Some((start..=width).contains(&end).then_some(end)?);
        }
        Some(changes)
    }

    fn row(&mut self, coding: FaxCoding, width: usize, above: &[usize]) -> Option<Vec<usize>> {
        let is_runs = match coding {
            FaxCoding::ModifiedHuffman => self.consume(self.bits_to_byte_boundary()).ok().map(|()| true)?,
            FaxCoding::Group3 => self.skip_eol().map(|()| true)?,
            FaxCoding::Group3Mixed => self.skip_eol().and_then(|()| self.take_bit())?,
            FaxCoding::Group4 => false,
        };
        if is_runs { self.runs(width) } else { self.differences(width, above) }
    }
}

/// Sets the bits of the black runs in `out`, whose rows start on bytes. As on a fax machine, a Group 3 row
/// that the line damaged repeats the one above. Returns how many did.
pub(super) fn decode(data: &[u8], coding: FaxCoding, width: usize, out: &mut [u8]) -> Result<usize> {
    let (mut bits, mut changes, mut mended) = (Bits { data, position: 0 }, Vec::new(), 0);
    let has_eols = matches!(coding, FaxCoding::Group3 | FaxCoding::Group3Mixed) && bits.is_at_eol();
    let rows = out.len() / width.div_ceil(8);
    for (index, row) in out.chunks_exact_mut(width.div_ceil(8)).enumerate() {
        let (start, is_last) = (bits.position, index + 1 == rows);
        match bits.row(coding, width, &changes).filter(|_| !has_eols || is_last || bits.is_at_eol()) {
            Some(found) => changes = found,
            None if has_eols && bits.skip_row(start).is_some() => mended += 1,
            None => return Err(damaged(format_args!("row {} of a strip has wrong fax codes", index + 1))),
        }
        for run in changes.chunks(2) {
            for column in run[0]..run.get(1).copied().unwrap_or(width) {
                row[column / 8] |= 0x80 >> (column % 8);
            }
        }
    }
    Ok(mended)
}
