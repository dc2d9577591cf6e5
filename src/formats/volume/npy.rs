//! NumPy arrays of shape (z, y, x), (z, y, x, channels) or (channels, z, y, x).

use std::io::{Read, Write};
use std::path::Path;

use super::too_little_data;
use crate::base::error::{Result, invalid};
use crate::formats::npy::{ArrayHeader, TYPES, write_header};
use crate::formats::output::write_file;
use crate::volume::{StoredAxes, Volume, VolumeMetadata};

pub(super) fn read(mut input: impl Read, length: u64, warn: &dyn Fn(&str)) -> Result<Volume> {
    let header = ArrayHeader::read(&mut input)?;
    // A batch of one, as neural networks save it, has further axes of length 1 before the others.
    let is_batch = header.shape.iter().rev().skip(4).all(|&side| side == 1);
    if header.shape.len() < 3 || !is_batch {
        return Err(invalid!(
            "the shape is {}; a volume has (z, y, x) or (z, y, x, channels)",
            header.shape_text()
        ));
    }
    let sizes: Vec<usize> = header.shape.iter().rev().copied().collect();
    let axes = match sizes[..] {
        [_, _, _, 1, _, ..] => StoredAxes::spatial_from(&sizes, 0),
        _ => StoredAxes::guess(&sizes),
    };
    let (layout, stored) = (axes.layout(header.scalar)?, length.saturating_sub(header.length));
    if stored < header.stored_bytes() {
        return Err(too_little_data(&layout, stored));
    }
    if layout.channels > 1 && axes.0[0].is_spatial {
        warn(&format!("the shape {} is read as (channels, z, y, x)", header.shape_text()));
    }
    if header.is_half {
        warn("its float16 values are read as float32");
    }
    let mut data = header.read_values(input)?;
    axes.arrange(&mut data)?;
    Ok(Volume { layout, data, notes: VolumeMetadata { array_axes: Some(axes), ..VolumeMetadata::default() } })
}

pub(super) fn write(Volume { layout, mut data, notes }: Volume, path: &Path) -> Result<()> {
    let order = match layout.scalar.bytes() {
        1 => '|',
        _ if cfg!(target_endian = "big") => '>',
        _ => '<',
    };
    let name = TYPES.iter().find(|(_, known)| *known == layout.scalar).map_or("", |(name, _)| name);
    let axes = notes.array_axes.unwrap_or_else(|| StoredAxes::of(&layout));
    axes.restore(&mut data)?;
    let shape: Vec<usize> = axes.sizes().into_iter().rev().collect();
    write_file(path, |out| {
        write_header(out, &format!("{order}{name}"), &shape).and_then(|()| out.write_all(&data))
    })
}
