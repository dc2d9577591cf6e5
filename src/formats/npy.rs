//! NumPy's `.npy` arrays, which hold pictures and volumes. Format 1.0 is written, and any is read.

use std::io::{self, Read, Write};

use exr::prelude::f16;

use super::text::excerpt;
use crate::base::error::{Error, Result, invalid};
use crate::base::memory;
use crate::volume::{Scalar, transpose};

pub(crate) const SIGNATURE: &[u8] = b"\x93NUMPY";

/// NumPy's names of the types, without the byte order.
pub(crate) const TYPES: [(&str, Scalar); 11] = [
    ("b1", Scalar::Bool),
    ("u1", Scalar::U8),
    ("i1", Scalar::I8),
    ("u2", Scalar::U16),
    ("i2", Scalar::I16),
    ("u4", Scalar::U32),
    ("i4", Scalar::I32),
    ("u8", Scalar::U64),
    ("i8", Scalar::I64),
    ("f4", Scalar::F32),
    ("f8", Scalar::F64),
];

/// Writes the header of a row-major array. `descr` is NumPy's name for the type, such as `<f4`.
pub(crate) fn write_header(out: &mut impl Write, descr: &str, shape: &[usize]) -> io::Result<()> {
    const PREAMBLE: usize = 10;
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let text = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    // Spaces and a newline bring the data to a multiple of 64 bytes.
    let width = (PREAMBLE + text.len() + 1).next_multiple_of(64) - PREAMBLE - 1;
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(width as u16 + 1).to_le_bytes())?;
    writeln!(out, "{text:width$}")
}

pub(crate) struct ArrayHeader {
    /// From the slowest axis, as NumPy gives it.
    pub shape: Vec<usize>,
    /// The type that the values are read as.
    pub scalar: Scalar,
    /// Whether they are stored as float16, and read as float32.
    pub is_half: bool,
    is_big_endian: bool,
    is_fortran: bool,
    /// The bytes before the values.
    pub length: u64,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid!("the array is damaged or cut short ({cause}); copy or save it again")
}

impl ArrayHeader {
    pub fn read(input: &mut impl Read) -> Result<Self> {
        let (mut start, mut length) = ([0; 8], [0; 4]);
        input.read_exact(&mut start).map_err(damaged)?;
        if !start.starts_with(SIGNATURE) {
            return Err(invalid!("this is not a .npy array; save it with numpy.save"));
        }
        let width = if start[6] == 1 { 2 } else { 4 };
        input.read_exact(&mut length[..width]).map_err(damaged)?;
        let mut bytes = vec![0; u32::from_le_bytes(length).min(1 << 20) as usize];
        input.read_exact(&mut bytes).map_err(damaged)?;
        let text = String::from_utf8_lossy(&bytes).replace('"', "'");
        let value = |key: &str| -> Result<&str> {
            let after = text.split_once(&format!("'{key}'")).and_then(|(_, rest)| rest.split_once(':'));
            Ok(after.ok_or_else(|| damaged(format_args!("the header has no `{key}`")))?.1.trim_start())
        };
        let descr =
            value("descr")?.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or("record");
        let name = descr.trim_start_matches(['<', '>', '|', '=']);
        let found = TYPES.iter().find(|(known, _)| *known == name).map(|&(_, scalar)| scalar);
        let scalar = found.or((name == "f2").then_some(Scalar::F32)).ok_or_else(|| {
            invalid!(
                "the type `{}` is not bool, an integer or a float; convert it with astype",
                excerpt(descr)
            )
        })?;
        let sides = value("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default().split(',');
        let sides = sides.map(|side| side.trim().trim_end_matches('L')).filter(|side| !side.is_empty());
        Ok(Self {
            shape: sides
                .map(str::parse)
                .collect::<Result<_, _>>()
                .map_err(|_| damaged("its shape is garbled"))?,
            scalar,
            is_half: found.is_none(),
            is_big_endian: descr.starts_with('>'),
            is_fortran: value("fortran_order")?.starts_with("True"),
            length: (start.len() + width + bytes.len()) as u64,
        })
    }

    pub fn shape_text(&self) -> String {
        let sides: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        format!("({})", excerpt(&sides.join(", ")))
    }

    fn value_bytes(&self) -> usize {
        if self.is_half { size_of::<f16>() } else { self.scalar.bytes() }
    }

    /// The bytes of the values in the file.
    pub fn stored_bytes(&self) -> u64 {
        self.shape.iter().fold(self.value_bytes() as u64, |bytes, &side| bytes.saturating_mul(side as u64))
    }

    /// The values of an array that is not empty, by rows and in this machine's byte order.
    pub fn read_values(&self, input: impl Read) -> Result<Vec<u8>> {
        let (bytes, mut values) = (self.stored_bytes(), Vec::new());
        memory::check(bytes.saturating_mul(if self.is_half { 3 } else { 1 }), "the array")?;
        match input.take(bytes).read_to_end(&mut values) {
            Ok(read) if read as u64 == bytes => {}
            Ok(read) => return Err(damaged(format_args!("it has {read} of {bytes} bytes"))),
            Err(cause) if cause.kind() == io::ErrorKind::OutOfMemory => {
                return Err(Error::Limit(format!(
                    "too little memory for the array ({} MB)",
                    bytes / 1_000_000
                )));
            }
            Err(cause) => return Err(damaged(cause)),
        }
        if self.is_big_endian != cfg!(target_endian = "big") {
            values.chunks_exact_mut(self.value_bytes()).for_each(<[u8]>::reverse);
        }
        if self.is_fortran {
            transpose(&mut values, &self.shape, &(0..self.shape.len()).rev().collect::<Vec<_>>())?;
        }
        let widen = |half: &[u8; 2]| f16::from_ne_bytes(*half).to_f32().to_ne_bytes();
        Ok(if self.is_half { values.as_chunks().0.iter().flat_map(widen).collect() } else { values })
    }
}
