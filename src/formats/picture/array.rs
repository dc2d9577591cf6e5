//! Pictures as `.npy` arrays of shape (height, width, channels), or (height, width) for one float a pixel.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use super::{Encoder, ImageMetadata, SampleType, Strip};
use crate::formats::npy;

pub(super) struct ArrayWriter {
    out: BufWriter<File>,
    /// Where the values start.
    start: u64,
    /// The sum so far, if the values are to become shares of it.
    total: Option<f64>,
}

impl ArrayWriter {
    pub fn new(mut out: BufWriter<File>, metadata: &ImageMetadata) -> io::Result<Self> {
        let [width, height] = metadata.layout.size.map(|side| side as usize);
        let shape = [height, width, metadata.layout.channels.into()];
        let (descr, axes) = match metadata.layout.sample {
            SampleType::U8 => ("|u1", 3),
            SampleType::U16 => ("<u2", 3),
            SampleType::F32 => ("<f4", if shape[2] == 1 { 2 } else { 3 }),
        };
        npy::write_header(&mut out, descr, &shape[..axes])?;
        let is_counts = metadata.is_counts && metadata.layout.sample == SampleType::F32;
        Ok(Self { start: out.stream_position()?, out, total: is_counts.then_some(0.0) })
    }
}

impl Encoder for ArrayWriter {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        for strip in strips {
            if let Some(total) = &mut self.total {
                let values = strip.bytes().as_chunks().0.iter();
                *total += values.map(|value| f64::from(f32::from_le_bytes(*value))).sum::<f64>();
            }
            self.out.write_all(strip.bytes())?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        let mut file = self.out.into_inner().map_err(io::IntoInnerError::into_error)?;
        let Some(total) = self.total.filter(|&total| total > 0.0) else { return Ok(()) };
        let (end, mut buffer) = (file.stream_position()?, vec![0; 1 << 20]);
        for place in (self.start..end).step_by(buffer.len()) {
            buffer.truncate(usize::try_from(end - place).unwrap_or(usize::MAX));
            file.seek(SeekFrom::Start(place))?;
            file.read_exact(&mut buffer)?;
            for value in buffer.as_chunks_mut().0 {
                *value = ((f64::from(f32::from_le_bytes(*value)) / total) as f32).to_le_bytes();
            }
            file.seek(SeekFrom::Start(place))?;
            file.write_all(&buffer)?;
        }
        Ok(())
    }
}
