//! A file's header and directories (IFDs). A field's values are read only when they are asked for.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashSet;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::super::has_signature;
use super::super::tag::{FieldType, Tag};
use super::damaged;
use crate::base::error::{Error, Result, invalid, zeroed};
use crate::base::memory;
use crate::formats::filesystem::open_input;

enum Source<'a> {
    Bytes(&'a [u8]),
    File(Mutex<File>, &'a Path),
}

pub(super) struct TiffFile<'a> {
    source: Source<'a>,
    pub length: u64,
    pub is_big_endian: bool,
    /// Of an offset or a count: 4 in a classic TIFF, and 8 in a BigTIFF.
    offset_bytes: usize,
}

impl<'a> TiffFile<'a> {
    pub fn of_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::new(Source::Bytes(bytes), bytes.len() as u64)
    }

    pub fn of_path(path: &'a Path) -> Result<Self> {
        let fail = |source| Error::reading(path, source);
        let file = open_input(path).map_err(fail)?;
        let length = file.metadata().map_err(fail)?.len();
        Self::new(Source::File(Mutex::new(file), path), length)
    }

    fn new(source: Source<'a>, length: u64) -> Result<Self> {
        let file = Self { source, length, is_big_endian: false, offset_bytes: 4 };
        let head = file.read(0, 4)?.into_owned();
        if !has_signature(&head) {
            return Err(invalid!("this is not a TIFF; give it the extension of its own format"));
        }
        Ok(Self {
            is_big_endian: head[0] == b'M',
            offset_bytes: if head.contains(&43) { 8 } else { 4 },
            ..file
        })
    }

    /// Whether reading borrows its bytes.
    pub fn is_in_memory(&self) -> bool {
        matches!(self.source, Source::Bytes(_))
    }

    pub fn read(&self, offset: u64, length: u64) -> Result<Cow<'a, [u8]>> {
        if offset.saturating_add(length) > self.length {
            return Err(damaged(format_args!("it ends before byte {}", offset.saturating_add(length))));
        }
        match &self.source {
            Source::Bytes(bytes) => Ok(Cow::Borrowed(&bytes[offset as usize..][..length as usize])),
            Source::File(file, path) => {
                memory::check(length, "a part of the TIFF")?;
                let mut bytes = zeroed(length as usize, "a part of the TIFF")?;
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                (file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)))
                    .map_err(|source| Error::reading(path, source))?;
                Ok(Cow::Owned(bytes))
            }
        }
    }

    /// The number in up to 8 bytes.
    fn unsigned(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }

    /// The chain of directories, and whether it breaks off. It has one at least.
    pub fn chain(&self, allowance: &Cell<u64>) -> Result<(Vec<Directory<'_>>, bool)> {
        let mut offset = self.unsigned(&self.read(self.offset_bytes as u64, self.offset_bytes as u64)?);
        let (mut directories, mut seen) = (Vec::new(), HashSet::from([0]));
        while seen.insert(offset) {
            match self.directory(offset, allowance) {
                Ok(directory) => {
                    offset = directory.next;
                    directories.push(directory);
                }
                Err(Error::Invalid(_)) if !directories.is_empty() => return Ok((directories, true)),
                Err(error) => return Err(error),
            }
        }
        if directories.is_empty() { Err(damaged("it has no directory")) } else { Ok((directories, false)) }
    }

    /// `allowance` is how many bytes of the file can still be directories, which bounds the work on
    /// ones that overlap.
    pub fn directory(&self, offset: u64, allowance: &Cell<u64>) -> Result<Directory<'_>> {
        let (word, count_bytes) = (self.offset_bytes, if self.offset_bytes == 8 { 8 } else { 2 });
        let count = self.unsigned(&self.read(offset, count_bytes)?);
        let (start, length) = (offset + count_bytes, count.saturating_mul(4 + 2 * word as u64));
        let table = self.read(start, length)?;
        let left = allowance.get().checked_sub(count_bytes + length);
        allowance.set(left.ok_or_else(|| damaged("its directories overlap"))?);
        let field = |entry: &[u8]| {
            let tag = Tag::from_repr(self.unsigned(&entry[..2]) as u16)?;
            let value_type = FieldType::from_repr(self.unsigned(&entry[2..4]) as u16)?;
            let (count, mut value) = (self.unsigned(&entry[4..4 + word]), [0; 8]);
            value[..word].copy_from_slice(&entry[4 + word..]);
            (count > 0).then_some(Field { tag, value_type, count, value })
        };
        let fields = table.chunks_exact(4 + 2 * word).filter_map(field).collect();
        // Some writers end the file without the last link.
        let next = self.read(start + length, word as u64).map_or(0, |link| self.unsigned(&link));
        Ok(Directory { file: self, fields, next })
    }
}

struct Field {
    tag: Tag,
    value_type: FieldType,
    count: u64,
    /// The values if they fit, and otherwise their offset.
    value: [u8; 8],
}

/// The fields of one picture. One that is absent has no values.
pub(super) struct Directory<'a> {
    pub file: &'a TiffFile<'a>,
    fields: Vec<Field>,
    next: u64,
}

impl Directory<'_> {
    fn field(&self, tag: Tag) -> Option<&Field> {
        self.fields.iter().find(|field| field.tag == tag)
    }

    pub fn has(&self, tag: Tag) -> bool {
        self.field(tag).is_some()
    }

    pub fn count(&self, tag: Tag) -> u64 {
        self.field(tag).map_or(0, |field| field.count)
    }

    /// The bytes of a field's first values, up to `most` of them.
    fn first_bytes<'f>(&'f self, field: &'f Field, most: u64) -> Result<Cow<'f, [u8]>> {
        let length = |count: u64| count.saturating_mul(field.value_type.bytes() as u64);
        let (word, wanted) = (self.file.offset_bytes, length(field.count.min(most)));
        if length(field.count) <= word as u64 {
            return Ok(Cow::Borrowed(&field.value[..wanted as usize]));
        }
        self.file.read(self.file.unsigned(&field.value[..word]), wanted)
    }

    pub fn bytes(&self, tag: Tag) -> Result<Cow<'_, [u8]>> {
        self.field(tag).map_or(Ok(Cow::Borrowed(&[])), |field| self.first_bytes(field, u64::MAX))
    }

    /// A field's first whole numbers, up to `most` of them.
    pub fn numbers(&self, tag: Tag, most: usize) -> Result<Vec<u64>> {
        let Some(field) = self.field(tag) else { return Ok(Vec::new()) };
        let bytes = self.first_bytes(field, most as u64)?;
        Ok(bytes.chunks_exact(field.value_type.bytes()).map(|value| self.file.unsigned(value)).collect())
    }

    pub fn number(&self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(tag, 1)?.pop())
    }

    /// A field's first values, if it has so many and they are finite.
    pub fn reals<const N: usize>(&self, tag: Tag) -> Option<[f64; N]> {
        let field = self.field(tag)?;
        let unsigned = |bytes: &[u8]| self.file.unsigned(bytes);
        let real = |value: &[u8]| match field.value_type {
            FieldType::Rational => unsigned(&value[..4]) as f64 / unsigned(&value[4..]) as f64,
            FieldType::SignedRational => {
                f64::from(unsigned(&value[..4]) as i32) / f64::from(unsigned(&value[4..]) as i32)
            }
            FieldType::Float => f32::from_bits(unsigned(value) as u32).into(),
            FieldType::Double => f64::from_bits(unsigned(value)),
            _ => unsigned(value) as f64,
        };
        let bytes = self.first_bytes(field, N as u64).ok()?;
        let values = bytes.chunks_exact(field.value_type.bytes()).map(real);
        values.filter(|value| value.is_finite()).collect::<Vec<f64>>().try_into().ok()
    }

    /// The width and the height as stored, or zeros.
    pub fn size(&self) -> [u64; 2] {
        [Tag::ImageWidth, Tag::ImageLength].map(|tag| self.number(tag).ok().flatten().unwrap_or(0))
    }
}
