//! NumPy's `.npy` arrays, format 1.0.

use std::io::{self, Write};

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
