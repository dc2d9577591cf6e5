//! Deep Zoom pyramids: `NAME.dzi`, and the tiles `NAME_files/LEVEL/COLUMN_ROW.png`.
//!
//! The top level is the picture, and each below it is half as large, down to one pixel at level 0.
//! Every level keeps only the rows of its unfinished row of tiles.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::mean::PixelAverager;
use super::png::PngWriter;
use super::{ImageMetadata, PixelLayout, Sink, Strip};
use crate::base::error::{Error, Result};
use crate::formats::filesystem::{self, ScratchFolder};
use crate::formats::output::{StagedFile, StagedPath};

/// With a pixel of each neighbour, a tile is 256 pixels wide.
pub(super) const TILE: u32 = 254;
const OVERLAP: u32 = 1;

pub(super) struct DeepZoomWriter {
    target: PathBuf,
    descriptor: StagedFile,
    /// Holds the tiles until all are there.
    staging: ScratchFolder,
    metadata: ImageMetadata,
    levels: Vec<PyramidLevel>,
}

struct PyramidLevel {
    layout: PixelLayout,
    rows: VecDeque<Vec<u8>>,
    /// The numbers of the first of `rows`, of the first not yet halved, and of the next row of tiles.
    first: u32,
    halved: u32,
    tile_row: u32,
}

/// The folder of tiles that goes with a `.dzi` file.
pub(crate) fn tiles_folder(target: &Path) -> PathBuf {
    let mut name = target.file_stem().unwrap_or_default().to_owned();
    name.push("_files");
    target.with_file_name(name)
}

/// Fails if the folder of tiles would replace anything but an older pyramid.
pub(super) fn check(target: &Path) -> Result<()> {
    let folder = tiles_folder(target);
    let is_level = |entry: io::Result<fs::DirEntry>| {
        entry.is_ok_and(|entry| {
            let name = entry.file_name();
            (entry.path().is_dir() && name.to_string_lossy().parse::<u8>().is_ok())
                || filesystem::is_system_file(&name)
        })
    };
    if folder.exists() && !folder.read_dir().is_ok_and(|mut entries| entries.all(is_level)) {
        let cause =
            "it is there already, and holds more than a pyramid's tiles; move it, or use another name";
        return Err(Error::writing(&folder, io::Error::other(cause)));
    }
    filesystem::check_holds_no_input(&folder)
}

/// The pixels along one axis of tile `index`, in a level that has `length` of them.
fn extent(index: u32, length: u32) -> std::ops::Range<u32> {
    (index * TILE).saturating_sub(OVERLAP)..length.min((index + 1) * TILE + OVERLAP)
}

impl PyramidLevel {
    fn received(&self) -> u32 {
        self.first + self.rows.len() as u32
    }

    fn row(&self, number: u32) -> &[u8] {
        &self.rows[(number - self.first) as usize]
    }

    /// The rows of the level below that can be made by now.
    fn halve(&mut self) -> Vec<Vec<u8>> {
        let (layout, pixel, averager) =
            (self.layout, self.layout.pixel_bytes(), PixelAverager::new(self.layout));
        let end = if self.received() == layout.size[1] { self.received() } else { self.received() & !1 };
        let halve = |top: u32| {
            let rows = [self.row(top), self.row((top + 1).min(end - 1))];
            let mut half = vec![0; layout.size[0].div_ceil(2) as usize * pixel];
            let squares = rows[0].chunks(2 * pixel).zip(rows[1].chunks(2 * pixel));
            for (out, (upper, lower)) in half.chunks_exact_mut(pixel).zip(squares) {
                let right = upper.len() - pixel;
                if upper.iter().eq(lower) && upper[..pixel].iter().eq(&upper[right..]) {
                    out.copy_from_slice(&upper[..pixel]);
                } else {
                    let square = [upper, &upper[right..], lower, &lower[right..]];
                    averager.write_mean(
                        square.iter().fold([0.0; 4], |sum, pixel| averager.add(sum, pixel)),
                        4,
                        out,
                    );
                }
            }
            half
        };
        let rows = (self.halved..end).into_par_iter().step_by(2).map(halve).collect();
        self.halved = end;
        rows
    }

    /// Writes the rows of tiles that are complete, and forgets their pixels.
    fn write_tiles(&mut self, folder: &Path, metadata: &ImageMetadata) -> io::Result<()> {
        let [width, height] = self.layout.size;
        while self.tile_row * TILE < height && extent(self.tile_row, height).end <= self.received() {
            (0..width.div_ceil(TILE)).into_par_iter().try_for_each(|column| {
                let (across, down) = (extent(column, width), extent(self.tile_row, height));
                let layout = PixelLayout { size: [across.len() as u32, down.len() as u32], ..self.layout };
                let left = across.start as usize * layout.pixel_bytes();
                let rows: Vec<&[u8]> = down.map(|y| &self.row(y)[left..][..layout.row_bytes()]).collect();
                let file = File::create(folder.join(format!("{column}_{}.png", self.tile_row)))?;
                let metadata =
                    ImageMetadata { profile: metadata.profile.clone(), ..ImageMetadata::plain(layout) };
                let mut writer = PngWriter::new(BufWriter::new(file), &metadata, None)?;
                writer.put(&[Strip::new(layout, rows.concat())])?;
                writer.end()
            })?;
            self.tile_row += 1;
            let needed = extent(self.tile_row, height).start.min(self.halved);
            self.rows.drain(..(needed - self.first) as usize);
            self.first = needed;
        }
        Ok(())
    }
}

impl DeepZoomWriter {
    pub fn create(staged: StagedPath, metadata: &ImageMetadata) -> Result<Self> {
        check(staged.target)?;
        let fail = |cause| Error::writing(staged.target, cause);
        let descriptor = StagedFile::of(staged)?;
        let beside = descriptor.path().parent().unwrap_or(Path::new("."));
        let folder = ScratchFolder::within(beside).map_err(fail)?;
        let top = metadata.layout.size[0].max(metadata.layout.size[1]).next_power_of_two().ilog2();
        let level = |number: u32| {
            let tiles = folder.path().join(format!("new/{number}"));
            filesystem::uninterrupted(|| fs::create_dir_all(tiles)).map_err(fail)?;
            let size = metadata.layout.size.map(|side| side.div_ceil(1 << (top - number)));
            let layout = PixelLayout { size, ..metadata.layout };
            Ok(PyramidLevel { layout, rows: VecDeque::new(), first: 0, halved: 0, tile_row: 0 })
        };
        let levels = (0..=top).map(level).collect::<Result<_>>()?;
        Ok(Self {
            target: staged.target.to_owned(),
            descriptor,
            staging: folder,
            metadata: metadata.clone(),
            levels,
        })
    }
}

impl Sink for DeepZoomWriter {
    fn put(&mut self, strips: Vec<Strip>) -> Result<()> {
        let mut rows = Vec::new();
        strips.into_iter().for_each(|strip| rows.extend(strip.rows().map(<[u8]>::to_vec)));
        for (number, level) in self.levels.iter_mut().enumerate().rev() {
            level.rows.extend(rows);
            rows = level.halve();
            let folder = self.staging.path().join(format!("new/{number}"));
            level
                .write_tiles(&folder, &self.metadata)
                .map_err(|cause| Error::writing(&self.target, cause))?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let (folder, [width, height]) = (tiles_folder(&self.target), self.metadata.layout.size);
        let text = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <Image xmlns=\"http://schemas.microsoft.com/deepzoom/2008\" \
             Format=\"png\" Overlap=\"{OVERLAP}\" TileSize=\"{TILE}\">\n  \
             <Size Width=\"{width}\" Height=\"{height}\"/>\n</Image>\n"
        );
        self.descriptor
            .file()
            .write_all(text.as_bytes())
            .map_err(|cause| Error::writing(&self.target, cause))?;
        check(&self.target)?;
        let fail = |cause| Error::writing(&folder, cause);
        let Self { descriptor, staging, .. } = *self;
        let [old, new] = ["old", "new"].map(|name| staging.path().join(name));
        filesystem::uninterrupted(|| {
            if folder.exists() {
                filesystem::rename(&folder, &old).map_err(fail)?;
            }
            let outcome = filesystem::rename(&new, &folder).map_err(fail).and_then(|()| descriptor.finish());
            if outcome.is_err() {
                // The older descriptor is still there, and gets its tiles back.
                let _ = filesystem::rename(&folder, &new);
                let _ = filesystem::rename(&old, &folder);
            }
            outcome
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn older_tiles_come_back_if_the_descriptor_cannot_be_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let (target, tile) = (folder.path().join("a.dzi"), folder.path().join("a_files/0/0_0.png"));
        fs::create_dir_all(tile.parent().unwrap()).unwrap();
        fs::write(&tile, "older").unwrap();
        let layout =
            PixelLayout { size: [1, 1], channels: 3, sample: crate::formats::picture::SampleType::U8 };
        let writer =
            DeepZoomWriter::create(StagedPath::beside(&target), &ImageMetadata::plain(layout)).unwrap();
        fs::create_dir(&target).unwrap();
        assert!(Box::new(writer).finish().is_err());
        assert_eq!(fs::read(tile).unwrap(), b"older");
    }
}
