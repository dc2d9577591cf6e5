//! Appending records to a part file.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use super::{PartFile, PartHeader, ProgressMark, RecordKind, SIGNATURE, SumsRecord, VERSION, record};
use crate::formats::filesystem;
use crate::formats::picture::Strip;

pub(crate) struct PartWriter {
    out: BufWriter<File>,
    records: i32,
}

impl PartWriter {
    pub fn create(path: &Path, header: &PartHeader) -> io::Result<Self> {
        let mut writer = Self { out: BufWriter::with_capacity(1 << 18, File::create(path)?), records: 0 };
        writer.out.write_all(&[&SIGNATURE[..], &VERSION.to_le_bytes()].concat())?;
        writer.record(RecordKind::Header, [0; 4], &serde_json::to_vec(header)?)?;
        Ok(writer)
    }

    /// Goes on from the end of what was recovered of a file.
    pub fn reopen(recovered: &PartFile) -> io::Result<Self> {
        let mut file = File::options().write(true).open(&recovered.path)?;
        file.set_len(recovered.length)?;
        file.seek(SeekFrom::End(0))?;
        Ok(Self { out: BufWriter::with_capacity(1 << 18, file), records: recovered.records })
    }

    fn record(&mut self, kind: RecordKind, place: [i32; 4], payload: &[u8]) -> io::Result<()> {
        self.records = self.records.wrapping_add(1);
        record::write(&mut self.out, kind, place, payload)
    }

    /// Strips that follow each other in one frame, from row `top`.
    pub fn strips(&mut self, frame: u32, mut top: u32, strips: &[Strip]) -> io::Result<()> {
        for (strip, packed) in strips.iter().zip(Strip::pack_all(strips)?) {
            self.record(RecordKind::Strip, [frame as i32, top as i32, 0, 0], &packed.fragment)?;
            top += strip.layout.size[1];
        }
        Ok(())
    }

    pub fn sums(&mut self, kind: RecordKind, records: &[SumsRecord]) -> io::Result<()> {
        records.iter().try_for_each(|record| self.record(kind, record.place, &record.payload))
    }

    /// Makes all that is written so far outlast this process.
    pub fn mark(&mut self, mark: &ProgressMark) -> io::Result<()> {
        self.record(RecordKind::Mark, [0; 4], &serde_json::to_vec(mark)?)?;
        self.out.flush()
    }

    pub fn end(mut self, mark: &ProgressMark) -> io::Result<()> {
        self.record(RecordKind::End, [self.records, 0, 0, 0], &serde_json::to_vec(mark)?)?;
        self.out.flush()?;
        filesystem::sync(self.out.get_ref())
    }
}
