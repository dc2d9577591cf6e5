//! The structure of a little-endian TIFF or BigTIFF: a header, data, and a chain of directories (IFDs),
//! one after each page's data.

use std::io::{self, Seek, SeekFrom, Write};

use super::tag::{FieldType, Tag};

/// An entry of a directory.
pub(super) struct TiffField {
    tag: Tag,
    value_type: FieldType,
    count: usize,
    bytes: Vec<u8>,
}

impl TiffField {
    pub fn shorts(tag: Tag, values: &[u16]) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        Self { tag, value_type: FieldType::Short, count: values.len(), bytes }
    }

    pub fn long(tag: Tag, value: u32) -> Self {
        Self { tag, value_type: FieldType::Long, count: 1, bytes: value.to_le_bytes().into() }
    }

    pub fn rational(tag: Tag, fraction: [u32; 2]) -> Self {
        Self {
            tag,
            value_type: FieldType::Rational,
            count: 1,
            bytes: fraction.map(u32::to_le_bytes).concat(),
        }
    }

    pub fn text(tag: Tag, text: &str) -> Self {
        Self {
            tag,
            value_type: FieldType::Ascii,
            count: text.len() + 1,
            bytes: [text.as_bytes(), &[0]].concat(),
        }
    }

    pub fn opaque(tag: Tag, bytes: &[u8]) -> Self {
        Self { tag, value_type: FieldType::Undefined, count: bytes.len(), bytes: bytes.into() }
    }
}

pub(super) struct TiffContainer<W> {
    out: W,
    is_big: bool,
    /// The file's length so far.
    written: u64,
    /// Where each directory's offset belongs, and that offset. They are written last, since seeking is slow.
    links: Vec<(u64, u64)>,
    /// Where the next directory's offset belongs.
    next_link: u64,
}

impl<W: Write + Seek> TiffContainer<W> {
    pub fn new(out: W, is_big: bool) -> io::Result<Self> {
        let header: &[u8] = if is_big { b"II\x2b\0\x08\0\0\0" } else { b"II\x2a\0" };
        let mut container =
            Self { out, is_big, written: 0, links: Vec::new(), next_link: header.len() as u64 };
        container.append(&[header, &container.offset(0)?].concat())?;
        Ok(container)
    }

    /// An offset or a count, which has 32 bits in a classic TIFF and 64 in a BigTIFF.
    fn offset(&self, value: u64) -> io::Result<Vec<u8>> {
        if self.is_big {
            return Ok(value.to_le_bytes().into());
        }
        Ok(u32::try_from(value).map_err(|_| io::ErrorKind::FileTooLarge)?.to_le_bytes().into())
    }

    pub fn offsets(&self, tag: Tag, values: impl Iterator<Item = u64>) -> io::Result<TiffField> {
        let values: Vec<Vec<u8>> = values.map(|value| self.offset(value)).collect::<io::Result<_>>()?;
        let value_type = if self.is_big { FieldType::Long8 } else { FieldType::Long };
        Ok(TiffField { tag, value_type, count: values.len(), bytes: values.concat() })
    }

    /// Writes bytes at an even offset, and returns that.
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<u64> {
        self.append_parts([bytes])
    }

    /// The same for bytes that come in parts.
    pub fn append_parts(&mut self, parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> io::Result<u64> {
        let offset = self.written;
        for part in parts {
            self.out.write_all(part.as_ref())?;
            self.written += part.as_ref().len() as u64;
        }
        self.out.write_all(&[0][..(self.written % 2) as usize])?;
        self.written = self.written.next_multiple_of(2);
        Ok(offset)
    }

    /// Ends a page with its directory.
    pub fn end_page(&mut self, mut fields: Vec<TiffField>) -> io::Result<()> {
        fields.sort_by_key(|field| field.tag as u16);
        let (count_bytes, offset_bytes) = if self.is_big { (8, 8) } else { (2, 4) };
        let mut directory = (fields.len() as u64).to_le_bytes()[..count_bytes].to_vec();
        for TiffField { tag, value_type, count, mut bytes } in fields {
            // Values that fit stand in place of their offset.
            if bytes.len() > offset_bytes {
                let offset = self.append(&bytes)?;
                bytes = self.offset(offset)?;
            }
            bytes.resize(offset_bytes, 0);
            directory.extend([tag as u16, value_type as u16].map(u16::to_le_bytes).as_flattened());
            directory.extend([self.offset(count as u64)?, bytes].concat());
        }
        directory.extend(self.offset(0)?);
        let offset = self.append(&directory)?;
        self.links.push((self.next_link, offset));
        self.next_link = self.written - offset_bytes as u64;
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        for &(link, offset) in &self.links {
            let bytes = self.offset(offset)?;
            self.out.seek(SeekFrom::Start(link))?;
            self.out.write_all(&bytes)?;
        }
        self.out.flush()
    }
}
