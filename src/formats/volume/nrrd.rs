//! NRRD, with an attached or a detached header. Fields that say where the voxels lie, and the
//! user's own keys, are carried from reader to writer as text.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::{Compression, VolumeFile, VolumeFormat, damaged, open, read_data, too_little_data};
use crate::base::error::{Result, invalid};
use crate::formats::mesh::PathResolver;
use crate::formats::mesh::lines::{LineReader, number};
use crate::formats::output::write_file;
use crate::formats::text::{self, excerpt};
use crate::geometry::length;
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout, VoxelValue, with_sample};

/// Each type's names. The first is the one that is written.
const TYPES: [(Scalar, &[&str]); 10] = [
    (Scalar::U8, &["uint8", "uchar", "unsigned char"]),
    (Scalar::I8, &["int8", "signed char"]),
    (Scalar::U16, &["uint16", "ushort", "unsigned short", "unsigned short int"]),
    (Scalar::I16, &["int16", "short", "short int", "signed short", "signed short int"]),
    (Scalar::U32, &["uint32", "uint", "unsigned int"]),
    (Scalar::I32, &["int32", "int", "signed int"]),
    (Scalar::U64, &["uint64", "ulonglong", "unsigned long long", "unsigned long long int"]),
    (
        Scalar::I64,
        &["int64", "longlong", "long long", "long long int", "signed long long", "signed long long int"],
    ),
    (Scalar::F32, &["float"]),
    (Scalar::F64, &["double"]),
];

/// Fields that the writer makes afresh or that a transformation may make false, without spaces.
const NOT_CARRIED: [&str; 11] = [
    "type",
    "dimension",
    "sizes",
    "encoding",
    "endian",
    "datafile",
    "lineskip",
    "byteskip",
    "number",
    "min",
    "max",
];

const MAX_HEADER_BYTES: u64 = 16 << 20;

#[derive(Default)]
struct NrrdHeader {
    /// By name, in lower case and without spaces.
    fields: HashMap<String, String>,
    carried: Vec<String>,
    /// The names after `data file: LIST`.
    listed: Vec<String>,
}

impl NrrdHeader {
    fn read(input: &mut impl BufRead) -> Result<Self> {
        let (mut input, mut bytes) = (input.take(MAX_HEADER_BYTES), Vec::new());
        // Data follows the first empty line.
        while !bytes.ends_with(b"\n\n") && !bytes.ends_with(b"\n\r\n") {
            if input.read_until(b'\n', &mut bytes).map_err(damaged)? == 0 {
                break;
            }
        }
        let (text, mut header) = (text::decode(&bytes), Self::default());
        if !text.starts_with("NRRD") {
            return Err(invalid!("this is not NRRD, whose first line is `NRRD0004` or the like"));
        }
        for (number, line) in (1..).zip(text.lines().map(str::trim)).skip(1) {
            match line.split_once(':') {
                _ if line.is_empty() || line.starts_with('#') => {}
                _ if header.get("datafile").is_some_and(|name| name.starts_with("LIST")) => {
                    header.listed.push(line.into())
                }
                Some((_, value)) if value.starts_with('=') => header.carried.push(line.into()),
                Some((name, value)) => {
                    let (key, value) = (name.to_lowercase().replace(char::is_whitespace, ""), value.trim());
                    if !NOT_CARRIED.contains(&&key[..]) {
                        header.carried.push(format!("{name}: {value}"));
                    }
                    header.fields.insert(key, value.into());
                }
                None => {
                    return Err(invalid!(
                        "line {number}: `{}` is not `field: value`; data follows an empty line, in a header of UTF-8 whose lines end in LF",
                        excerpt(line)
                    ));
                }
            }
        }
        Ok(header)
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.fields.get(key).map(String::as_str)
    }

    fn required(&self, key: &str) -> Result<String> {
        let value =
            self.get(key).ok_or_else(|| invalid!("the header has no `{key}`; it may be cut short"))?;
        Ok(value.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" "))
    }

    fn skip(&self, key: &str) -> Result<i64> {
        let value = self.get(key).unwrap_or("0");
        value.parse().map_err(|_| invalid!("`{key}` is `{}`, not a whole number", excerpt(value)))
    }

    fn layout(&self) -> Result<VoxelLayout> {
        let (name, sizes) = (self.required("type")?, self.required("sizes")?);
        let found = TYPES.iter().find(|(_, names)| names.contains(&name.trim_end_matches("_t")));
        let &(scalar, _) =
            found.ok_or_else(|| invalid!("the type `{}` is no integer or float type", excerpt(&name)))?;
        let sides = sizes.split(' ').map(str::parse).collect::<Result<Vec<usize>, _>>().unwrap_or_default();
        let is_first_spatial =
            self.get("kinds").is_some_and(|kinds| kinds.starts_with("domain") || kinds.starts_with("space"));
        match (&self.required("dimension")?[..], &sides[..]) {
            ("3", &[x, y, z]) => VoxelLayout::new([x, y, z], 1, scalar),
            ("4", &[channels, x, y, z]) if !is_first_spatial && channels > 1 => {
                VoxelLayout::new([x, y, z], channels, scalar)
            }
            (dimension, _) => Err(invalid!(
                "`dimension: {}` with `sizes: {}` is no volume; it takes x, y and z, after the channels if there are any",
                excerpt(dimension),
                excerpt(&sizes)
            )),
        }
    }

    fn spacing(&self) -> Option<[f64; 3]> {
        let step = |vector: &str| {
            let parts = vector.split(')').next()?.split(',').map(text::number).collect::<Option<Vec<_>>>()?;
            Some(length::<3>(parts.try_into().ok()?))
        };
        let steps: Vec<f64> = match self.get("spacedirections") {
            Some(vectors) => vectors.split('(').skip(1).filter_map(step).collect(),
            None => self.get("spacings")?.split_whitespace().filter_map(text::number).map(f64::abs).collect(),
        };
        steps.last_chunk().copied().filter(|steps| steps.iter().all(|step| (1e-30..1e30).contains(step)))
    }

    /// The names of the data files: none if the data is attached, and otherwise equal shares of it.
    fn data_files(&self) -> Result<Vec<String>> {
        let Some(value) = self.get("datafile") else { return Ok(Vec::new()) };
        let words: Vec<&str> = value.split_whitespace().collect();
        let numbered = || {
            let (start, rest) = words.first()?.split_once('%')?;
            let (width, end) = rest.split_once('d')?;
            let width = if width.is_empty() { 0 } else { width.parse::<u8>().ok()?.into() };
            let [first, last, step] = [1, 2, 3].map(|at| words.get(at)?.parse::<i32>().ok().map(i64::from));
            let (first, step) = (first?, step?);
            let count = (last? - first).checked_div(step).filter(|count| (0..1 << 16).contains(count))?;
            Some((0..=count).map(|at| format!("{start}{:0width$}{end}", first + at * step)).collect())
        };
        match words.first() {
            Some(&"LIST") if self.listed.is_empty() => Err(invalid!("no names follow `data file: LIST`")),
            Some(&"LIST") => Ok(self.listed.clone()),
            _ => Ok(numbered().unwrap_or_else(|| vec![value.to_owned()])),
        }
    }

    /// Appends the `count` bytes that one file of `length` holds from its present place.
    fn read_share(
        &self,
        mut input: BufReader<File>,
        length: u64,
        count: usize,
        volume: &mut Volume,
    ) -> Result<Compression> {
        let Volume { layout, data, .. } = volume;
        for _ in 0..self.skip("lineskip")? {
            if input.skip_until(b'\n').map_err(damaged)? == 0 {
                break;
            }
        }
        let left = length.saturating_sub(input.stream_position().map_err(damaged)?);
        let (skip, encoding) = (self.skip("byteskip")?, self.required("encoding")?);
        let (compression, mut decoder): (_, Box<dyn Read>) = match &encoding[..] {
            "raw" => {
                // A skip of −1 means that the data ends the file.
                let skip = u64::try_from(skip).unwrap_or(left.saturating_sub(count as u64));
                if left.saturating_sub(skip) < count as u64 {
                    return Err(too_little_data(layout, data.len() as u64 + left.saturating_sub(skip)));
                }
                input.seek(SeekFrom::Current(skip as i64)).map_err(damaged)?;
                return read_data(input, count, layout, data).map(|()| Compression::Raw);
            }
            "ascii" | "text" | "txt" => return read_text(input, count, volume).map(|()| Compression::Raw),
            // Deflate cannot shrink anything more than 1032 times.
            "gzip" | "gz" if left.saturating_mul(1032) < count as u64 => {
                return Err(too_little_data(layout, format_args!("only {left}, compressed")));
            }
            "gzip" | "gz" => (Compression::Gzip, Box::new(flate2::bufread::MultiGzDecoder::new(input))),
            "bzip2" | "bz2" => (Compression::Bzip2, Box::new(bzip2::bufread::MultiBzDecoder::new(input))),
            _ => {
                return Err(invalid!(
                    "the encoding `{}` is not raw, gzip, bzip2 or ascii",
                    excerpt(&encoding)
                ));
            }
        };
        if !(0..=MAX_HEADER_BYTES as i64).contains(&skip) {
            return Err(invalid!("`byte skip: {skip}` does not suit compressed data; save the volume again"));
        }
        io::copy(&mut (&mut decoder).take(skip as u64), &mut io::sink()).map_err(damaged)?;
        read_data(&mut decoder, count, layout, data)?;
        // Reading on makes the decoder check its sum. What follows the stream does not matter.
        match decoder.read(&mut [0]) {
            Err(cause) if cause.to_string().contains("checksum") => Err(damaged(cause)),
            _ => Ok(compression),
        }
    }
}

fn read_text(input: impl Read, count: usize, Volume { layout, data, .. }: &mut Volume) -> Result<()> {
    let (mut lines, end) = (LineReader::new(input), data.len() + count);
    while data.len() < end {
        let word = lines.word()?.ok_or_else(|| too_little_data(layout, data.len()))?;
        with_sample!(layout.scalar, T => {
            let value = word.parse::<T>().or_else(|_| number(word).map(T::from_f64))?;
            data.extend_from_slice(bytemuck::bytes_of(&value));
        });
    }
    Ok(())
}

pub(super) fn read(mut input: BufReader<File>, length: u64, resolver: PathResolver) -> Result<VolumeFile> {
    let header = NrrdHeader::read(&mut input)?;
    let layout = header.layout()?;
    let notes = VolumeMetadata {
        spacing: header.spacing(),
        nrrd_fields: header.carried.clone(),
        ..VolumeMetadata::default()
    };
    let mut volume = Volume { layout, data: Vec::new(), notes };
    let names = header.data_files()?;
    if layout.voxels() % names.len().max(1) != 0 {
        return Err(invalid!("{} data files cannot share {} voxels equally", names.len(), layout.voxels()));
    }
    let mut compression = Compression::Raw;
    if names.is_empty() {
        compression = header.read_share(input, length, layout.bytes(), &mut volume)?;
    }
    let mut companions = Vec::new();
    for name in &names {
        let reference = resolver.find(name);
        let (input, length) = open(reference.readable().map_err(|error| error.within("data file"))?)?;
        let share = header.read_share(input, length, layout.bytes() / names.len(), &mut volume);
        compression = share.map_err(|error| error.within(excerpt(name)))?;
        companions.push(reference.path);
    }
    if layout.scalar.bytes() > 1 && !["ascii", "text", "txt"].contains(&&header.required("encoding")?[..]) {
        match &header.required("endian")?[..] {
            order @ ("big" | "little") => volume.convert_from_endian(order == "big"),
            other => return Err(invalid!("`endian` is `{}`; it must be big or little", excerpt(other))),
        }
    }
    let format = if names.is_empty() { VolumeFormat::Nrrd } else { VolumeFormat::Nhdr };
    Ok(VolumeFile { volume, format, compression, companions })
}

fn header_text(volume: &Volume, compression: Compression) -> String {
    let VoxelLayout { size: [x, y, z], channels, scalar } = volume.layout;
    let name = TYPES.iter().find(|(known, _)| *known == scalar).unwrap_or(&TYPES[0]).1[0];
    let sizes = if channels > 1 { format!("4\nsizes: {channels}") } else { "3\nsizes:".into() };
    let endian = if cfg!(target_endian = "big") { "big" } else { "little" };
    let encoding = format!("{compression:?}").to_lowercase();
    let mut lines = vec![format!("NRRD0005\ntype: {name}\ndimension: {sizes} {x} {y} {z}")];
    lines.extend(volume.notes.nrrd_fields.iter().cloned());
    if volume.notes.nrrd_fields.is_empty() {
        let (kind, none) = match channels {
            1 => ("", ""),
            3 => ("RGB-color ", "nan "),
            4 => ("RGBA-color ", "nan "),
            _ => ("list ", "nan "),
        };
        lines.push(format!("kinds: {kind}domain domain domain"));
        lines.extend(volume.notes.spacing.map(|[x, y, z]| format!("spacings: {none}{x} {y} {z}")));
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

pub(super) fn write(
    volume: &Volume,
    path: &Path,
    data_file: Option<&Path>,
    compression: Compression,
) -> Result<()> {
    let header = header_text(volume, compression);
    let Some(data_file) = data_file else {
        return write_file(path, |out| {
            writeln!(out, "{header}").and_then(|()| write_data(out, &volume.data, compression))
        });
    };
    write_file(data_file, |out| write_data(out, &volume.data, compression))?;
    let name = data_file.file_name().unwrap_or_default().to_string_lossy();
    write_file(path, |out| writeln!(out, "{header}data file: {name}"))
}
