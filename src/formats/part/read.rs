//! Reading a part file: first its records' heads, and then whichever payloads are wanted.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::record::{HEAD_BYTES, RecordHead};
use super::{PREAMBLE, PartContent, PartHeader, ProgressMark, RecordKind, SIGNATURE, VERSION};
use crate::base::error::{Error, Result, invalid};
use crate::formats::filesystem::open_input;
use crate::formats::picture::{PixelLayout, STRIP_ROWS, Strip};

/// The most bytes of a payload. The widest strip of floats has a quarter as many.
const MAX_PAYLOAD: u32 = 1 << 28;

/// A record, and where its payload lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordEntry {
    pub head: RecordHead,
    offset: u64,
}

/// It keeps no file open, since a merge may have thousands.
#[derive(Debug)]
pub(crate) struct PartFile {
    pub path: PathBuf,
    pub header: PartHeader,
    /// The last mark.
    pub mark: ProgressMark,
    /// Strips in the order of a film, and sums from the top.
    pub entries: Vec<RecordEntry>,
    /// Bytes and records up to the end of the last mark.
    pub(super) length: u64,
    pub(super) records: i32,
}

fn damaged(path: &Path, how: &str) -> Error {
    invalid!("{} is damaged: {how}; copy it or render it again", path.display())
}

impl RecordEntry {
    fn end(&self) -> u64 {
        self.offset + u64::from(self.head.length)
    }

    fn payload(&self, file: &mut File, path: &Path) -> Result<Vec<u8>> {
        let mut payload = vec![0; self.head.length as usize];
        (file.seek(SeekFrom::Start(self.offset)).and_then(|_| file.read_exact(&mut payload)))
            .map_err(|cause| Error::reading(path, cause))?;
        if crc32fast::hash(&payload) != self.head.sum {
            return Err(damaged(path, &format!("the checksum fails at byte {}", self.offset)));
        }
        Ok(payload)
    }

    fn json<T: serde::de::DeserializeOwned>(&self, file: &mut File, path: &Path) -> Result<T> {
        serde_json::from_slice(&self.payload(file, path)?).map_err(|cause| damaged(path, &cause.to_string()))
    }
}

/// The file, its length, and its records as far as their heads are sound.
fn scan(path: &Path) -> Result<(File, u64, Vec<RecordEntry>)> {
    let fail = |cause: io::Error| Error::reading(path, cause);
    if !path.metadata().map_err(fail)?.is_file() {
        return Err(fail(io::Error::other("it is a folder or a device; name a file")));
    }
    let mut file = open_input(path).map_err(fail)?;
    let (length, mut preamble) = (file.metadata().map_err(fail)?.len(), [0; PREAMBLE]);
    if file.read_exact(&mut preamble).is_err() || !preamble.starts_with(SIGNATURE) {
        crate::formats::detect::refuse_unread(path)?;
        let name = path.display();
        return Err(invalid!(
            "{name} is neither a shard nor a histogram, or its start is damaged; ‘shard’ writes shards"
        ));
    }
    let version = u32::from_le_bytes(preamble.as_chunks().0[2]);
    if version != VERSION {
        let name = path.display();
        return Err(invalid!(
            "{name} has format {version}, and this version of frond reads format {VERSION}; update frond"
        ));
    }
    let (mut entries, mut place, mut bytes) = (Vec::new(), PREAMBLE as u64, [0; HEAD_BYTES]);
    while place + HEAD_BYTES as u64 <= length {
        file.seek(SeekFrom::Start(place)).and_then(|_| file.read_exact(&mut bytes)).map_err(fail)?;
        let entry =
            RecordHead::parse(&bytes).map(|head| RecordEntry { head, offset: place + HEAD_BYTES as u64 });
        let Some(entry) = entry.filter(|entry| entry.head.length <= MAX_PAYLOAD && entry.end() <= length)
        else {
            break;
        };
        place = entry.end();
        entries.push(entry);
    }
    Ok((file, length, entries))
}

impl PartFile {
    /// A finished file. Its payloads are checked as they are read.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, length, entries) = scan(path)?;
        let is_end = |last: &RecordEntry| {
            last.head.kind == RecordKind::End
                && last.end() == length
                && last.head.place[0] == (entries.len() - 1) as i32
        };
        if !entries.last().is_some_and(is_end) {
            let sound = entries.last().map_or(PREAMBLE as u64, RecordEntry::end);
            return Err(damaged(path, &format!("it is cut short or garbled after byte {sound}")));
        }
        Self::of(path, file, entries)
    }

    /// What is sound of a file that was being written, up to a mark. `None` if that is nothing.
    pub fn recover(path: &Path) -> Option<Self> {
        let (mut file, _, mut entries) = scan(path).ok()?;
        let sound = entries.iter().take_while(|entry| entry.payload(&mut file, path).is_ok()).count();
        entries.truncate(1 + entries[..sound].iter().rposition(|entry| entry.head.kind == RecordKind::Mark)?);
        Self::of(path, file, entries).ok()
    }

    /// `entries` end with a mark.
    fn of(path: &Path, mut file: File, mut entries: Vec<RecordEntry>) -> Result<Self> {
        let (first, last, records) = (entries[0], entries[entries.len() - 1], entries.len() as i32);
        let header: PartHeader = first.json(&mut file, path)?;
        if !header.is_sound() {
            return Err(damaged(path, "its header is out of range"));
        }
        let mark = last.json(&mut file, path)?;
        for entry in entries.iter().filter(|entry| entry.head.kind == RecordKind::Mark) {
            entry.payload(&mut file, path)?;
        }
        entries.retain(|entry| {
            matches!(entry.head.kind, RecordKind::Strip | RecordKind::Sums | RecordKind::OpenSums)
        });
        entries.sort_by_key(|entry| match (entry.head.kind, entry.head.place) {
            (RecordKind::Strip, [frame, row, ..]) => (frame, row),
            (_, [_, top, ..]) => (0, top),
        });
        Ok(Self { path: path.to_owned(), header, mark, entries, length: last.end(), records })
    }

    /// The text of the scene whose histogram this is.
    pub fn scene(&self) -> Result<&str> {
        match &self.header.content {
            PartContent::Histogram { scene, .. } => Ok(scene),
            PartContent::Pixels { .. } => Err(invalid!(
                "{} is a shard of finished pixels; give it to `frond merge`",
                self.path.display()
            )),
        }
    }

    pub fn damaged(&self, how: &str) -> Error {
        damaged(&self.path, how)
    }

    /// A number that differs between files of different content.
    pub fn digest(&self) -> u32 {
        let sums: Vec<u8> = self.entries.iter().flat_map(|entry| entry.head.sum.to_le_bytes()).collect();
        crc32fast::hash(&sums)
    }

    /// Gives some records' payloads to `read`, on all threads.
    pub fn read<T: Send>(
        &self,
        entries: &[RecordEntry],
        read: impl Fn(&RecordHead, Vec<u8>) -> Option<T> + Sync,
    ) -> Result<Vec<T>> {
        let read = |file: &mut io::Result<File>, entry: &RecordEntry| {
            let file = file.as_mut().map_err(|cause| Error::reading(&self.path, cause.kind().into()))?;
            read(&entry.head, entry.payload(file, &self.path)?)
                .ok_or_else(|| self.damaged(&format!("the record at byte {} does not unpack", entry.offset)))
        };
        entries.par_iter().map_init(|| open_input(&self.path), read).collect()
    }

    /// The strips of some entries, in a picture or a band of this layout.
    pub fn strips(&self, entries: &[RecordEntry], layout: PixelLayout) -> Result<Vec<Strip>> {
        self.read(entries, |head, payload| {
            let rows = layout.size[1].checked_sub(head.place[1] as u32).filter(|&rows| rows > 0)?;
            Strip::unpack(layout.with_rows(rows.min(STRIP_ROWS)), payload)
        })
    }
}
