//! A plain writer of TIFFs after the specification, which shares no code with frond.

use std::collections::BTreeMap;
use std::io::Write;

pub const SUBFILE_TYPE: u16 = 254;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const FILL_ORDER: u16 = 266;
pub const DESCRIPTION: u16 = 270;
pub const ORIENTATION: u16 = 274;
pub const STRIP_BYTE_COUNTS: u16 = 279;
pub const PLANAR: u16 = 284;
pub const PREDICTOR: u16 = 317;
pub const COLOR_MAP: u16 = 320;
pub const EXTRA_SAMPLES: u16 = 338;
pub const SAMPLE_FORMAT: u16 = 339;
pub const ICC_PROFILE: u16 = 34675;

#[derive(Clone, Debug)]
pub enum Value {
    Shorts(Vec<u64>),
    Longs(Vec<u64>),
    /// Numerators and denominators in turn.
    Rationals(Vec<u64>),
    Bytes(Vec<u8>),
    /// Leaves out a field that would be written.
    Absent,
}

#[derive(Clone, Debug)]
pub struct Page {
    pub size: [usize; 2],
    pub bits: usize,
    /// Interleaved, by rows.
    pub samples: Vec<u64>,
    pub tile: Option<[usize; 2]>,
    pub strip_rows: usize,
    /// One strip's bytes, in place of what the samples would give.
    pub encoded: Option<Vec<u8>>,
    pub fields: BTreeMap<u16, Value>,
}

impl Page {
    /// Grey, or RGB with three channels or more.
    pub fn new(size: [usize; 2], bits: usize, samples: impl IntoIterator<Item = u64>) -> Self {
        let (samples, fields) = (samples.into_iter().collect(), BTreeMap::new());
        let page = Self { size, bits, samples, tile: None, strip_rows: size[1], encoded: None, fields };
        let photometric = if page.channels() < 3 { 1 } else { 2 };
        page.with(PHOTOMETRIC, [photometric])
    }

    pub fn with(self, tag: u16, shorts: impl IntoIterator<Item = u64>) -> Self {
        self.with_value(tag, Value::Shorts(shorts.into_iter().collect()))
    }

    pub fn with_value(mut self, tag: u16, value: Value) -> Self {
        self.fields.insert(tag, value);
        self
    }

    pub fn described(self, text: &str) -> Self {
        self.with_value(DESCRIPTION, Value::Bytes([text.as_bytes(), &[0]].concat()))
    }

    pub fn encoded(self, compression: u64, bytes: Vec<u8>) -> Self {
        Self { encoded: Some(bytes), ..self }.with(COMPRESSION, [compression])
    }

    /// As a little-endian, classic file.
    pub fn file(self) -> Vec<u8> {
        Container::default().file(&[self])
    }

    fn channels(&self) -> usize {
        self.samples.len() / (self.size[0] * self.size[1])
    }

    fn code(&self, tag: u16) -> u64 {
        if let Some(Value::Shorts(values)) = self.fields.get(&tag) { values[0] } else { 1 }
    }

    fn row(&self, mut values: Vec<u64>, step: usize, container: Container) -> Vec<u8> {
        let (bytes, predictor) = (self.bits / 8, self.code(PREDICTOR));
        if predictor == 3 {
            let plane = |byte: usize| values.iter().map(move |value| (value >> (8 * byte)) as u8);
            let mut row: Vec<u8> = (0..bytes).rev().flat_map(plane).collect();
            (step..row.len()).rev().for_each(|at| row[at] = row[at].wrapping_sub(row[at - step]));
            return row;
        } else if predictor == 2 {
            (step..values.len()).rev().for_each(|at| values[at] = values[at].wrapping_sub(values[at - step]));
        }
        // Whole numbers of 24 bits are packed, as by ImageMagick.
        if self.bits.is_multiple_of(8) && (self.bits != 24 || self.code(SAMPLE_FORMAT) == 3) {
            return values.iter().flat_map(|&value| container.number(value, bytes)).collect();
        }
        packed(values.iter().flat_map(|value| (0..self.bits).rev().map(move |bit| value >> bit & 1 == 1)))
    }

    fn compressed(&self, rows: Vec<u8>) -> Vec<u8> {
        let bytes = match self.code(COMPRESSION) {
            5 => {
                weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(&rows).unwrap()
            }
            8 => {
                let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
                encoder.write_all(&rows).and_then(|()| encoder.finish()).unwrap()
            }
            32773 => (rows.chunks(3))
                .flat_map(|run| match *run {
                    [a, b, c] if a == b && b == c => vec![128, 254, a],
                    _ => [&[run.len() as u8 - 1], run].concat(),
                })
                .collect(),
            50000 => {
                ruzstd::encoding::compress_to_vec(&rows[..], ruzstd::encoding::CompressionLevel::Fastest)
            }
            _ => rows,
        };
        if self.code(FILL_ORDER) == 2 {
            bytes.iter().map(|byte| byte.reverse_bits()).collect()
        } else {
            bytes
        }
    }

    fn chunks(&self, container: Container) -> Vec<Vec<u8>> {
        if let Some(bytes) = &self.encoded {
            return vec![bytes.clone()];
        }
        let ([width, height], channels, mut chunks) = (self.size, self.channels(), Vec::new());
        let [across, down] = self.tile.unwrap_or([width, self.strip_rows]);
        let together = if self.code(PLANAR) == 2 { 1 } else { channels };
        for plane in 0..channels / together {
            for top in (0..height).step_by(down) {
                for left in (0..width).step_by(across) {
                    let row = |y: usize| {
                        let sample = |at: usize| match (left + at / together, plane + at % together) {
                            (x, channel) if x < width && y < height => {
                                self.samples[(y * width + x) * channels + channel]
                            }
                            _ => 1,
                        };
                        self.row((0..across * together).map(sample).collect(), together, container)
                    };
                    let bottom = if self.tile.is_some() { top + down } else { height.min(top + down) };
                    chunks.push(self.compressed((top..bottom).flat_map(row).collect()));
                }
            }
        }
        chunks
    }
}

/// Bits in bytes, from the highest.
pub fn packed(bits: impl Iterator<Item = bool>) -> Vec<u8> {
    let byte =
        |bits: &[bool]| bits.iter().zip((0..8).rev()).map(|(&bit, at)| u8::from(bit) << at).sum::<u8>();
    bits.collect::<Vec<_>>().chunks(8).map(byte).collect()
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Container {
    pub is_big: bool,
    pub is_big_endian: bool,
}

impl Container {
    fn number(self, value: u64, bytes: usize) -> Vec<u8> {
        if self.is_big_endian {
            value.to_be_bytes()[8 - bytes..].into()
        } else {
            value.to_le_bytes()[..bytes].into()
        }
    }

    /// Each page's data, and then its directory.
    pub fn file(self, pages: &[Page]) -> Vec<u8> {
        let word = if self.is_big { 8 } else { 4 };
        let mut out = if self.is_big_endian { b"MM".to_vec() } else { b"II".to_vec() };
        let version: &[u64] = if self.is_big { &[43, 8, 0] } else { &[42] };
        out.extend(version.iter().flat_map(|&number| self.number(number, 2)));
        out.extend(self.number(0, word));
        for page in pages {
            let (link, chunks) = (out.len() - word, page.chunks(self));
            let mut append = |bytes: &Vec<u8>| {
                out.extend(bytes);
                (out.len() - bytes.len()) as u64
            };
            let offsets = Value::Longs(chunks.iter().map(&mut append).collect());
            let lengths = Value::Longs(chunks.iter().map(|chunk| chunk.len() as u64).collect());
            let long = |number: usize| Value::Longs(vec![number as u64]);
            let mut fields = BTreeMap::from([
                (256, long(page.size[0])),
                (257, long(page.size[1])),
                (258, Value::Shorts(vec![page.bits as u64; page.channels()])),
                (277, long(page.channels())),
            ]);
            match page.tile {
                Some([across, down]) => {
                    fields.extend([(322, long(across)), (323, long(down)), (324, offsets), (325, lengths)])
                }
                None => fields.extend([(273, offsets), (278, long(page.strip_rows)), (279, lengths)]),
            }
            fields.extend(page.fields.clone());
            let mut entries = Vec::new();
            for (tag, value) in fields {
                let all = |values: &[u64], bytes| {
                    values.iter().flat_map(|&value| self.number(value, bytes)).collect()
                };
                let (kind, count, mut bytes): (u64, usize, Vec<u8>) = match value {
                    Value::Shorts(values) => (3, values.len(), all(&values, 2)),
                    Value::Longs(values) => (4, values.len(), all(&values, 4)),
                    Value::Rationals(values) => (5, values.len() / 2, all(&values, 4)),
                    Value::Bytes(bytes) => (if tag == DESCRIPTION { 2 } else { 7 }, bytes.len(), bytes),
                    Value::Absent => continue,
                };
                if bytes.len() > word {
                    bytes = self.number(append(&bytes), word);
                }
                bytes.resize(word, 0);
                entries.push(
                    [
                        self.number(tag.into(), 2),
                        self.number(kind, 2),
                        self.number(count as u64, word),
                        bytes,
                    ]
                    .concat(),
                );
            }
            let count = self.number(entries.len() as u64, if self.is_big { 8 } else { 2 });
            let offset = append(&[count, entries.concat(), self.number(0, word)].concat());
            out[link..link + word].copy_from_slice(&self.number(offset, word));
        }
        out
    }
}
