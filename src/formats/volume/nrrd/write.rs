//! Writing a NRRD, with the axes and the fields of the one that it was read from.

use std::io::{self, Write};
use std::path::Path;

use super::header::TYPES;
use crate::base::error::Result;
use crate::formats::output::write_file;
use crate::formats::volume::Compression;
use crate::volume::{Axis, StoredAxes, Volume, VoxelLayout};

fn header_text(volume: &Volume, axes: &StoredAxes, compression: Compression) -> String {
    let VoxelLayout { channels, scalar, .. } = volume.layout;
    let name = TYPES.iter().find(|(known, _)| *known == scalar).unwrap_or(&TYPES[0]).1[0];
    let for_each_axis =
        |entry: &mut dyn FnMut(&Axis) -> String| axes.0.iter().map(entry).collect::<Vec<_>>().join(" ");
    let (dimension, sizes) = (axes.0.len(), for_each_axis(&mut |axis| axis.size.to_string()));
    let endian = if cfg!(target_endian = "big") { "big" } else { "little" };
    let encoding = format!("{compression:?}").to_lowercase();
    let mut lines = vec![format!("NRRD0005\ntype: {name}\ndimension: {dimension}\nsizes: {sizes}")];
    lines.extend(volume.notes.nrrd_fields.iter().cloned());
    if volume.notes.nrrd_fields.is_empty() {
        let kind = |axis: &Axis| match channels {
            _ if axis.is_spatial => "domain",
            3 if axis.size == 3 => "RGB-color",
            4 if axis.size == 4 => "RGBA-color",
            _ => "list",
        };
        lines.push(format!("kinds: {}", for_each_axis(&mut |axis| kind(axis).to_owned())));
        if let Some(spacing) = volume.notes.spacing {
            let mut steps = spacing.iter().map(f64::to_string);
            let step =
                &mut |axis: &Axis| axis.is_spatial.then(|| steps.next()).flatten().unwrap_or("nan".into());
            lines.push(format!("spacings: {}", for_each_axis(step)));
            lines.extend(volume.notes.unit.iter().filter(|unit| !unit.contains(['"', '\\'])).map(|unit| {
                let quoted = &mut |axis: &Axis| format!("\"{}\"", if axis.is_spatial { unit } else { "" });
                format!("units: {}", for_each_axis(quoted))
            }));
        }
    }
    lines.push(format!("endian: {endian}\nencoding: {encoding}\n"));
    lines.join("\n")
}

fn write_data(out: &mut impl Write, data: &[u8], compression: Compression) -> io::Result<()> {
    match compression {
        Compression::Raw => out.write_all(data),
        Compression::Gzip => {
            let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::new(3));
            encoder.write_all(data).and_then(|()| encoder.try_finish())
        }
        Compression::Bzip2 => {
            let mut encoder = bzip2::write::BzEncoder::new(out, bzip2::Compression::default());
            encoder.write_all(data).and_then(|()| encoder.try_finish())
        }
    }
}

pub(crate) fn write(
    mut volume: Volume,
    path: &Path,
    data_file: Option<&Path>,
    compression: Compression,
) -> Result<()> {
    let axes = volume.notes.nrrd_axes.take().unwrap_or_else(|| StoredAxes::of(&volume.layout));
    axes.restore(&mut volume.data)?;
    let header = header_text(&volume, &axes, compression);
    let Some(data_file) = data_file else {
        return write_file(path, |out| {
            writeln!(out, "{header}").and_then(|()| write_data(out, &volume.data, compression))
        });
    };
    write_file(data_file, |out| write_data(out, &volume.data, compression))?;
    let name = data_file.file_name().unwrap_or_default().to_string_lossy();
    write_file(path, |out| writeln!(out, "{header}data file: {name}"))
}
