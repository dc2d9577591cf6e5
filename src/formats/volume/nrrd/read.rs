//! Reading a NRRD's data, in any encoding and from any number of files.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use super::header::{MAX_HEADER_BYTES, NrrdHeader};
use crate::base::error::{Result, invalid};
use crate::base::memory;
use crate::formats::mesh::PathResolver;
use crate::formats::mesh::lines::{LineReader, number};
use crate::formats::text::excerpt;
use crate::formats::volume::{
    Compression, VolumeFile, VolumeFormat, damaged, open, read_data, too_little_data,
};
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelValue, with_sample};

impl NrrdHeader {
    /// Appends the `count` bytes that one file of `length` holds from its present place.
    fn read_share(
        &self,
        mut input: BufReader<File>,
        length: u64,
        count: usize,
        volume: &mut Volume,
        warn: &dyn Fn(&str),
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
            "ascii" | "text" | "txt" => {
                return read_text(input, count, volume, warn).map(|()| Compression::Raw);
            }
            "hex" => return read_hex(input, count, volume).map(|()| Compression::Raw),
            // Deflate cannot shrink anything more than 1032 times.
            "gzip" | "gz" if left.saturating_mul(1032) < count as u64 => {
                return Err(too_little_data(layout, format_args!("only {left}, compressed")));
            }
            "gzip" | "gz" => (Compression::Gzip, Box::new(flate2::bufread::MultiGzDecoder::new(input))),
            "bzip2" | "bz2" => (Compression::Bzip2, Box::new(bzip2::bufread::MultiBzDecoder::new(input))),
            _ => {
                return Err(invalid!(
                    "the encoding `{}` is not raw, gzip, bzip2, ascii or hex",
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

/// Appends one number of text.
fn push_value(word: &str, scalar: Scalar, data: &mut Vec<u8>) -> Result<()> {
    with_sample!(scalar, T => {
        let value = word.parse::<T>().or_else(|_| {
            let (exact, is_float) = (number(word)?, matches!(scalar, Scalar::F32 | Scalar::F64));
            let value = Some(T::from_f64(exact)).filter(|value| is_float || value.to_f64() == exact);
            value.ok_or_else(|| invalid!("`{}` does not fit the header's `type`; correct one of them", excerpt(word)))
        })?;
        data.extend_from_slice(bytemuck::bytes_of(&value));
    });
    Ok(())
}

/// Numbers stand apart by spaces or commas. Where they are too many for that, commas are decimal marks.
fn read_text(
    mut input: BufReader<File>,
    count: usize,
    Volume { layout, data, .. }: &mut Volume,
    warn: &dyn Fn(&str),
) -> Result<()> {
    let (start, wanted) = (input.stream_position().map_err(damaged)?, count / layout.scalar.bytes());
    let mut read = |separators: &[char], take: &mut dyn FnMut(&str) -> Result<()>| -> Result<()> {
        input.seek(SeekFrom::Start(start)).map_err(damaged)?;
        let mut lines = LineReader::new(&mut input);
        while let Some(line) = lines.line()? {
            let words = line.split('#').next().unwrap_or_default().split_whitespace();
            let mut words = words.flat_map(|word| word.split(separators)).filter(|word| !word.is_empty());
            words.try_for_each(&mut *take).map_err(|error| lines.locate(error).within("the data"))?;
        }
        Ok(())
    };
    let mut count_words = |separators: &[char]| {
        let mut found = 0;
        let counted = read(separators, &mut |_| {
            found += 1;
            Ok(())
        });
        counted.map(|()| found)
    };
    let (separators, found) = match count_words(&[',', ';'])? {
        found if found <= wanted => (&[',', ';'][..], found),
        found => match count_words(&[';'])? {
            fewer if fewer == wanted => (&[';'][..], fewer),
            fewer if fewer == found => (&[';'][..], found),
            _ => {
                return Err(invalid!(
                    "the data has {found} values, and the header's sizes take {wanted}; correct one of them"
                ));
            }
        },
    };
    if found < wanted {
        return Err(too_little_data(layout, data.len() + found * layout.scalar.bytes()));
    } else if found > wanted {
        warn(&format!(
            "the header's sizes take {wanted} of the data's {found} values, and the rest is left out"
        ));
    }
    memory::check(layout.bytes() as u64, "the volume")?;
    let end = data.len() + count;
    read(separators, &mut |word| {
        if data.len() < end { push_value(word, layout.scalar, data) } else { Ok(()) }
    })
}

fn read_hex(input: impl BufRead, count: usize, Volume { layout, data, .. }: &mut Volume) -> Result<()> {
    memory::check(layout.bytes() as u64, "the volume")?;
    let mut digits = input.bytes().filter(|byte| !byte.as_ref().is_ok_and(u8::is_ascii_whitespace));
    for _ in 0..count {
        let mut digit = || {
            let byte = digits.next().ok_or_else(|| too_little_data(layout, data.len()))?.map_err(damaged)?;
            char::from(byte).to_digit(16).ok_or_else(|| damaged("it is not hexadecimal"))
        };
        let byte = digit()? << 4 | digit()?;
        data.push(byte as u8);
    }
    Ok(())
}

pub(crate) fn read(
    mut input: BufReader<File>,
    length: u64,
    resolver: PathResolver,
    warn: &dyn Fn(&str),
) -> Result<VolumeFile> {
    let header = NrrdHeader::read(&mut input)?;
    let axes = header.axes(warn)?;
    let layout = axes.layout(header.scalar()?)?;
    let notes = VolumeMetadata {
        spacing: header.spacing(&axes),
        nrrd_axes: Some(axes.clone()),
        nrrd_fields: header.carried.clone(),
        ..VolumeMetadata::default()
    };
    let mut volume = Volume { layout, data: Vec::new(), notes };
    let names = header.data_files()?;
    let values = layout.voxels() * layout.channels;
    if values % names.len().max(1) != 0 {
        return Err(invalid!("{} data files cannot share {values} values equally", names.len()));
    }
    let mut compression = Compression::Raw;
    if names.is_empty() {
        compression = header.read_share(input, length, layout.bytes(), &mut volume, warn)?;
    }
    let mut companions = Vec::new();
    for name in &names {
        let reference = resolver.find(name);
        let (input, length) = open(reference.readable().map_err(|error| error.within("data file"))?)?;
        let share = header.read_share(input, length, layout.bytes() / names.len(), &mut volume, warn);
        compression = share.map_err(|error| error.within(excerpt(name)))?;
        companions.push(reference.path);
    }
    if layout.scalar.bytes() > 1 && !["ascii", "text", "txt"].contains(&&header.required("encoding")?[..]) {
        match &header.required("endian")?[..] {
            order @ ("big" | "little") => volume.convert_from_endian(order == "big"),
            other => return Err(invalid!("`endian` is `{}`; it must be big or little", excerpt(other))),
        }
    }
    axes.arrange(&mut volume.data)?;
    let format = if names.is_empty() { VolumeFormat::Nrrd } else { VolumeFormat::Nhdr };
    Ok(VolumeFile { volume, format, compression, companions })
}
