//! NumPy arrays of shape (z, y, x), or (z, y, x, channels).

use std::io::{Read, Write};
use std::path::Path;

use super::{damaged, read_data, too_little_data};
use crate::base::error::{Result, invalid};
use crate::formats::npy::write_header;
use crate::formats::output::write_file;
use crate::formats::text::excerpt;
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout};

const TYPES: [(&str, Scalar); 11] = [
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

/// The header's text, and how many bytes of the file it ends after.
fn read_header(input: &mut impl Read) -> Result<(String, u64)> {
    let (mut start, mut length) = ([0; 8], [0; 4]);
    input.read_exact(&mut start).map_err(damaged)?;
    if !start.starts_with(b"\x93NUMPY") {
        return Err(invalid!("this is not a .npy array; save it with numpy.save"));
    }
    let width = if start[6] == 1 { 2 } else { 4 };
    input.read_exact(&mut length[..width]).map_err(damaged)?;
    let mut text = vec![0; u32::from_le_bytes(length).min(1 << 20) as usize];
    input.read_exact(&mut text).map_err(damaged)?;
    Ok((String::from_utf8_lossy(&text).replace('"', "'"), (8 + width + text.len()) as u64))
}

pub(super) fn read(mut input: impl Read, length: u64) -> Result<Volume> {
    let (header, start) = read_header(&mut input)?;
    let value = |key: &str| -> Result<&str> {
        let after = header.split_once(&format!("'{key}'")).and_then(|(_, rest)| rest.split_once(':'));
        Ok(after.ok_or_else(|| damaged(format_args!("the header has no `{key}`")))?.1.trim_start())
    };
    let descr = value("descr")?.split('\'').nth(1).unwrap_or_default();
    let found = TYPES.iter().find(|(name, _)| descr.trim_start_matches(['<', '>', '|', '=']) == *name);
    let &(_, scalar) = found.ok_or_else(|| {
        invalid!(
            "the type `{}` is not bool, an integer, float32 or float64; convert it with astype",
            excerpt(descr)
        )
    })?;
    let shape = value("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default();
    let sides =
        shape.split(',').map(|side| side.trim().trim_end_matches('L')).filter(|side| !side.is_empty());
    let layout = match sides.map(str::parse).collect::<Result<Vec<usize>, _>>().as_deref() {
        Ok(&[z, y, x]) => VoxelLayout::new([x, y, z], 1, scalar)?,
        Ok(&[z, y, x, channels]) => VoxelLayout::new([x, y, z], channels, scalar)?,
        _ => {
            return Err(invalid!(
                "the shape is ({}); a volume has (z, y, x) or (z, y, x, channels)",
                excerpt(shape)
            ));
        }
    };
    if length.saturating_sub(start) < layout.bytes() as u64 {
        return Err(too_little_data(&layout, length.saturating_sub(start)));
    }
    let mut volume = Volume { layout, data: Vec::new(), notes: VolumeMetadata::default() };
    read_data(input, layout.bytes(), &layout, &mut volume.data)?;
    volume.convert_from_endian(descr.starts_with('>'));
    if value("fortran_order")?.starts_with("True") { in_row_order(&volume) } else { Ok(volume) }
}

/// The same array from one in Fortran's order, so that `a[k, j, i]` means what it does in NumPy.
fn in_row_order(stored: &Volume) -> Result<Volume> {
    let VoxelLayout { size: [width, height, depth], channels, scalar } = stored.layout;
    let (mut volume, bytes) = (Volume::zeroed(stored.layout, VolumeMetadata::default())?, scalar.bytes());
    for (row, values) in volume.data.chunks_exact_mut(width * channels * bytes).enumerate() {
        for (at, value) in values.chunks_exact_mut(bytes).enumerate() {
            let (channel, x, y, z) = (at % channels, at / channels, row % height, row / height);
            value.copy_from_slice(
                &stored.data[(z + depth * (y + height * (x + width * channel))) * bytes..][..bytes],
            );
        }
    }
    Ok(volume)
}

pub(super) fn write(volume: &Volume, path: &Path) -> Result<()> {
    let VoxelLayout { size: [x, y, z], channels, scalar } = volume.layout;
    let order = match scalar.bytes() {
        1 => '|',
        _ if cfg!(target_endian = "big") => '>',
        _ => '<',
    };
    let name = TYPES.iter().find(|(_, known)| *known == scalar).map_or("", |(name, _)| name);
    write_file(path, |out| {
        write_header(
            out,
            &format!("{order}{name}"),
            &[z, y, x, channels][..if channels > 1 { 4 } else { 3 }],
        )?;
        out.write_all(&volume.data)
    })
}
