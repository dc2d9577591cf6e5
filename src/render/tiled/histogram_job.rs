//! Drawing one band of an attractor's picture, with checkpoints where that takes long.

use std::time::{Duration, Instant};

use super::checkpoint::CheckpointDir;
use super::{Band, JobContext, MemoryCosts, Tiling};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::formats::part::{
    PartFile, ProgressMark, RecordKind, SumsRecord, TileProgress, WorkDone, pack_sums,
};
use crate::formats::picture::{PixelLayout, Strip};
use crate::picture::{BinWindow, HostHistogram, PixelFormat, Tile};
use crate::plan::{Plan, Share};
use crate::render::Accumulator;
use crate::render::engine::Engine;

/// The slices of a tile's samples. A run of 2ⁿ of them that starts at a multiple of 2ⁿ is a [`Share`].
const SLICES: u32 = 1 << 16;

/// The first run of slices has this many points for each second between checkpoints: a twentieth
/// of what a small CPU draws.
const FIRST_POINTS_A_SECOND: f64 = 5e6;

/// About the most bytes of a bin in a file.
const PACKED_BIN_BYTES: u64 = 8;

/// What a tile is turned into.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TileOutput {
    Pixels(PixelFormat, PixelLayout),
    Sums,
}

/// All that goes into a picture's histogram.
#[derive(Clone, Copy)]
pub(crate) struct HistogramJob<'a> {
    /// Its frame and its curve are the picture's.
    pub plan: &'a Plan,
    pub saved: &'a [PartFile],
    /// Plans whose points are drawn on top of the saved sums.
    pub fresh: &'a [Plan],
    pub share: Share,
}

/// A band under way.
struct PartialBand<'a> {
    area: Tile,
    contents: Band,
    mark: ProgressMark,
    pause: TileProgress,
    checkpoints: Option<(&'a CheckpointDir, Duration)>,
    last_save: Instant,
}

impl PartialBand<'_> {
    fn save_when_due(&mut self, accumulator: Option<&Accumulator>) -> Result<()> {
        let Some((checkpoints, _)) =
            self.checkpoints.filter(|(_, interval)| self.last_save.elapsed() >= *interval)
        else {
            return Ok(());
        };
        let pack = |sums: &HostHistogram| {
            pack_sums(sums, sums.window, None).map_err(|cause| checkpoints.failure(cause))
        };
        let open =
            accumulator.map(|accumulator| accumulator.with_sums(pack)).transpose()?.unwrap_or_default();
        checkpoints.save(&ProgressMark { pause: Some(self.pause), ..self.mark }, |writer| {
            self.contents.write(writer, [0; 2])?;
            writer.sums(RecordKind::OpenSums, &open)
        })?;
        self.last_save = Instant::now();
        Ok(())
    }

    /// Takes up a checkpoint of this band, if its tiles were the same.
    fn resume(&mut self, product: TileOutput) -> Result<Option<PartFile>> {
        let file = self.checkpoints.and_then(|(checkpoints, _)| checkpoints.checkpoint(self.mark.row));
        let pause =
            file.as_ref().and_then(|file| file.mark.pause).filter(|pause| pause.tile == self.pause.tile);
        let (Some(file), Some(pause)) = (file, pause) else { return Ok(None) };
        let finished: Vec<_> =
            file.entries.iter().filter(|entry| entry.head.kind != RecordKind::OpenSums).copied().collect();
        self.contents = match product {
            TileOutput::Pixels(_, layout) => {
                Band::Strips(file.strips(&finished, layout.with_rows(self.area.size[1]))?)
            }
            TileOutput::Sums => Band::Sums(
                file.read(&finished, |head, payload| Some(SumsRecord { place: head.place, payload }))?,
            ),
        };
        (self.mark.work, self.pause) = (file.mark.work, pause);
        Ok(Some(file))
    }
}

impl<'a> HistogramJob<'a> {
    /// A plan's own picture.
    pub fn of(plan: &'a Plan) -> Self {
        Self { plan, saved: &[], fresh: std::slice::from_ref(plan), share: Share::WHOLE }
    }

    pub fn pays_by_tile(&self) -> bool {
        self.fresh.iter().all(|plan| plan.method_plan.pays_by_tile())
    }

    pub fn costs(&self, engine: &Engine, product: TileOutput, held_bytes: u64) -> MemoryCosts {
        let frame = &self.plan.framing;
        let (format, pixel_bytes) = match product {
            TileOutput::Pixels(format, layout) => (format, layout.pixel_bytes() as u64),
            TileOutput::Sums => (PixelFormat::Hits, PACKED_BIN_BYTES * u64::from(frame.oversample.pow(2))),
        };
        MemoryCosts {
            size: frame.size,
            oversample: frame.oversample,
            margin: self.plan.tone_curve.margin(),
            bin_bytes: Accumulator::bin_bytes(engine, self.fresh, format),
            capacity: Accumulator::capacity(engine),
            pixel_bytes,
            held_bytes,
            pays_by_tile: self.pays_by_tile(),
        }
    }

    /// Draws a band. With a checkpoint folder, and the band's first row in the job, it can resume.
    pub fn draw_band(
        &self,
        area: Tile,
        tiling: &Tiling,
        product: TileOutput,
        saving: Option<(&CheckpointDir, u64)>,
        context: JobContext,
    ) -> Result<(Band, WorkDone)> {
        let mut band = PartialBand {
            area,
            contents: match product {
                TileOutput::Pixels(_, layout) => Band::Strips(Strip::blank(layout.with_rows(area.size[1]))?),
                TileOutput::Sums => Band::Sums(Vec::new()),
            },
            mark: ProgressMark { row: saving.map_or(0, |(_, row)| row), ..ProgressMark::default() },
            pause: TileProgress { tile: tiling.tile, slices: 0 },
            checkpoints: saving.and_then(|(checkpoints, _)| Some((checkpoints, checkpoints.interval?))),
            last_save: Instant::now(),
        };
        let mut checkpoint = band.resume(product)?;
        if let Some(file) = &checkpoint {
            context.progress.note(&format!("resuming from {}", file.path.display()));
        }
        let (tiles, first) = (tiling.tiles(area), band.mark.work.tiles as usize);
        for (index, &tile) in tiles.iter().enumerate().skip(first) {
            let progress = context.progress.part(index - first, tiles.len() - first);
            let open = checkpoint.take().filter(|_| band.pause.slices > 0);
            let (accumulator, before) =
                (self.accumulator(context.engine, tile, open.as_ref())?, band.mark.work.counts.plotted);
            self.accumulate(&accumulator, tile, &mut band, progress)?;
            // Set methods paint around the set too.
            let is_empty = band.mark.work.counts.plotted == before
                && open.is_none()
                && self.saved.is_empty()
                && self.plan.density.is_some();
            self.take(context.engine, (!is_empty).then_some(accumulator), tile, product, &mut band)?;
            (band.mark.work.tiles, band.pause.slices) = (index as u64 + 1, 0);
            progress.report(1.0)?;
            if index + 1 < tiles.len() {
                band.save_when_due(None)?;
            }
        }
        Ok((band.contents, band.mark.work))
    }

    /// A tile's accumulator, with the sums of a checkpoint or else those of the saved histogram.
    fn accumulator(&self, engine: &Engine, tile: Tile, checkpoint: Option<&PartFile>) -> Result<Accumulator> {
        if checkpoint.is_none() && self.saved.is_empty() {
            return Accumulator::blank(engine, self.plan, tile);
        }
        let sums = HostHistogram::new(self.plan.window(tile))?;
        match checkpoint {
            Some(file) => file.add_sums(RecordKind::OpenSums, &sums, None)?,
            None => self
                .saved
                .iter()
                .try_for_each(|file| file.add_sums(RecordKind::Sums, &sums, self.plan.tone_curve.period))?,
        }
        Accumulator::of_sums(engine, self.plan, sums)
    }

    /// Draws the fresh points, in runs of slices that grow until they take a good part of the time
    /// between checkpoints. The sums do not depend on the runs.
    fn accumulate(
        &self,
        accumulator: &Accumulator,
        tile: Tile,
        band: &mut PartialBand,
        progress: Progress,
    ) -> Result<()> {
        let ([plan], Some((_, interval)), Some(_)) = (self.fresh, band.checkpoints, self.plan.density) else {
            for (index, plan) in self.fresh.iter().enumerate() {
                let counts =
                    accumulator.accumulate(plan, self.share, progress.part(index, self.fresh.len()))?;
                band.mark.work.counts = band.mark.work.counts + counts;
            }
            return Ok(());
        };
        let part =
            if self.pays_by_tile() { tile.pixels() as f64 / plan.framing.pixels() as f64 } else { 1.0 };
        let points = plan.samples as f64 * part / f64::from(self.share.count);
        let wanted = FIRST_POINTS_A_SECOND * interval.as_secs_f64().max(0.2) / points * f64::from(SLICES);
        let (mut longest, first) = ((wanted as u32).clamp(1, SLICES).next_power_of_two(), band.pause.slices);
        while band.pause.slices < SLICES {
            let (done, started) = (band.pause.slices, Instant::now());
            let length = longest.min(1 << (done | SLICES).trailing_zeros());
            let runs = SLICES / length;
            let share =
                Share { index: self.share.index * runs + done / length, count: self.share.count * runs };
            let [from, to] =
                [done, done + length].map(|slices| f64::from(slices - first) / f64::from(SLICES - first));
            band.mark.work.counts =
                band.mark.work.counts + accumulator.accumulate(plan, share, progress.between(from, to))?;
            band.pause.slices += length;
            if length == longest && started.elapsed() < interval / 4 {
                longest *= 2;
            }
            if band.pause.slices < SLICES {
                band.save_when_due(Some(accumulator))?;
            }
        }
        Ok(())
    }

    /// Adds a finished tile to its band. One with no accumulator is empty.
    fn take(
        &self,
        engine: &Engine,
        accumulator: Option<Accumulator>,
        tile: Tile,
        product: TileOutput,
        band: &mut PartialBand,
    ) -> Result<()> {
        let (origin, curve) = ([tile.origin[0], tile.origin[1] - band.area.origin[1]], &self.plan.tone_curve);
        let accumulator = match (accumulator, product) {
            (None, TileOutput::Pixels(..)) if !curve.has_even_background() => {
                Some(Accumulator::blank(engine, self.plan, tile)?)
            }
            (accumulator, _) => accumulator,
        };
        match (&mut band.contents, product, accumulator) {
            (Band::Strips(strips), TileOutput::Pixels(format, _), Some(accumulator)) => {
                Strip::paste(strips, origin, &accumulator.tonemap(curve, tile.size, format)?);
            }
            (Band::Strips(strips), TileOutput::Pixels(format, layout), None) => {
                let pixel = Accumulator::blank(engine, self.plan, Tile::whole([1; 2]))?
                    .tonemap(curve, [1; 2], format)?;
                let pixel = Strip::of_pixels(PixelLayout { size: [1; 2], ..layout }, &pixel)?;
                let background = pixel[0].bytes().repeat(tile.size[0] as usize);
                Strip::fill(strips, origin, tile.size, |_, row| row.copy_from_slice(&background));
            }
            (Band::Sums(records), _, Some(accumulator)) => records.extend(accumulator.with_sums(|sums| {
                pack_sums(sums, self.own_bins(tile), curve.period)
                    .map_err(|cause| Error::Limit(cause.to_string()))
            })?),
            _ => {}
        }
        Ok(())
    }

    /// A tile's own bins, and those of its margin that lie past the edge of a picture that does not wrap.
    fn own_bins(&self, tile: Tile) -> BinWindow {
        let (frame, curve) = (&self.plan.framing, &self.plan.tone_curve);
        let margin = if curve.period.is_some() { 0 } else { curve.margin() };
        let mut own = BinWindow::around(tile, frame.oversample, 0);
        for axis in 0..2 {
            let before = if tile.origin[axis] == 0 { margin } else { 0 };
            let after = if tile.origin[axis] + tile.size[axis] == frame.size[axis] { margin } else { 0 };
            own.origin[axis] -= before as i32;
            own.size[axis] += before + after;
        }
        own
    }
}
