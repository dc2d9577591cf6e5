//! The numbers after a PLY file's header.

use std::io::{BufRead, Read};

use super::header::{END, Element, Encoding, Header};
use crate::base::error::{Error, Result, invalid};
use crate::formats::mesh::lines::{LineReader, number};
use crate::formats::text::{self, excerpt};
use crate::mesh::{Arity, NumberBits, NumberType};

/// The most items of a list. A whole mesh may be one list of strips.
const LONGEST_LIST: f64 = 1e8;

#[derive(Clone, Copy)]
pub(super) struct PlyValue {
    /// With all the digits of a text file, whatever type its header claims.
    pub number: f64,
    /// In the header's type.
    pub bits: NumberBits,
}

/// The values of each property of one vertex or face.
pub(super) type Row = [Vec<PlyValue>];

pub(super) enum PlyValueReader<R> {
    Text(LineReader<R>),
    Binary { input: R, is_big_endian: bool },
}

fn cut_short() -> Error {
    invalid!("the file is cut short; copy or export it again")
}

impl<R: BufRead> PlyValueReader<R> {
    pub fn open(mut input: R) -> Result<(Header, Self)> {
        let head = input.fill_buf().map_err(|cause| invalid!("reading failed: {cause}"))?;
        let is_end = |window: &[u8]| b"\r\n".contains(&window[0]) && window[1..] == *END.as_bytes();
        let end = head.windows(END.len() + 1).position(is_end).map(|at| at + END.len() + 1);
        let is_binary = |&end: &usize| text::decode(&head[..end]).contains("format binary");
        let Some(end) = end.filter(is_binary) else {
            let mut lines = LineReader::new(input);
            return Ok((Header::read(&mut lines)?, Self::Text(lines)));
        };
        let header = Header::read(&mut LineReader::new(&head[..end]))?;
        let line_end = if head[end..].starts_with(b"\r\n") { 2 } else { 1 };
        input.consume(end + line_end);
        let is_big_endian = header.encoding == Encoding::BigEndian;
        Ok((header, Self::Binary { input, is_big_endian }))
    }
}

impl<R: Read> PlyValueReader<R> {
    fn next(&mut self, number_type: NumberType) -> Result<PlyValue> {
        match self {
            Self::Binary { input, is_big_endian } => {
                let mut bytes = [0; 8];
                let used = &mut bytes[..number_type.size()];
                input.read_exact(used).map_err(|_| cut_short())?;
                if *is_big_endian {
                    used.reverse();
                }
                let bits = u64::from_le_bytes(bytes);
                Ok(PlyValue { number: number_type.decode(bits), bits })
            }
            Self::Text(lines) => {
                let word = lines.word()?.ok_or_else(cut_short)?;
                let is_long = matches!(number_type, NumberType::I64 | NumberType::U64);
                let exact = if is_long { word.parse::<i128>().ok() } else { None };
                // Normals and measurements are often NaN.
                let number = word.parse().or_else(|_| number(word)).map_err(|error| lines.locate(error))?;
                Ok(PlyValue {
                    number,
                    bits: exact.map_or_else(|| number_type.encode(number), |exact| exact as u64),
                })
            }
        }
    }

    /// Reads every row of an element.
    pub fn rows(&mut self, element: &Element, mut take: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut row = vec![Vec::new(); element.properties.len()];
        let mut read_row = || {
            for (values, property) in row.iter_mut().zip(&element.properties) {
                let count = match property.arity {
                    Arity::Fixed(count) => count as f64,
                    Arity::List(length) => self.next(length)?.number,
                };
                if !(0.0..=LONGEST_LIST).contains(&count) || count.fract() != 0.0 {
                    return Err(invalid!("a list claims {count} items; the file is damaged"));
                }
                values.clear();
                for _ in 0..count as usize {
                    values.push(self.next(property.number_type)?);
                }
            }
            take(&row)
        };
        let (name, count) =
            (excerpt(&element.name), if element.properties.is_empty() { 0 } else { element.count });
        (1..=count).try_for_each(|at| {
            read_row().map_err(|error| error.within(format_args!("{name} {at} of {count}")))
        })
    }

    /// Fails if a text file goes on after its last element.
    pub fn finish(mut self) -> Result<()> {
        if let Self::Text(lines) = &mut self
            && lines.word()?.is_some()
        {
            return Err(
                lines.locate(invalid!("there are more numbers than the header's counts allow; correct them"))
            );
        }
        Ok(())
    }
}
