//! Drawing one band of an attractor's picture, with checkpoints where that takes long.

use std::time::{Duration, Instant};

use super::checkpoint::Workshop;
use super::{Cargo, Context, Costs, Tiling};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::formats::part::{Kind, Mark, PartFile, Pause, Record, Work, pack_sums};
use crate::formats::picture::{Layout, Strip};
use crate::picture::{Format, Histogram, Tile, Window};
use crate::plan::{Plan, Share};
use crate::render::Film;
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
pub(crate) enum Product {
    Pixels(Format, Layout),
    Sums,
}

/// All that goes into a picture's histogram.
#[derive(Clone, Copy)]
pub(crate) struct Negative<'a> {
    /// Its frame and its curve are the picture's.
    pub plan: &'a Plan,
    pub kept: &'a [PartFile],
    /// Plans whose points are drawn on top of the kept sums.
    pub fresh: &'a [Plan],
    pub share: Share,
}

/// A band under way.
struct Band<'a> {
    area: Tile,
    cargo: Cargo,
    mark: Mark,
    pause: Pause,
    workshop: Option<(&'a Workshop, Duration)>,
    saved: Instant,
}

impl Band<'_> {
    fn save_when_due(&mut self, film: Option<&Film>) -> Result<()> {
        let Some((workshop, _)) = self.workshop.filter(|(_, interval)| self.saved.elapsed() >= *interval)
        else {
            return Ok(());
        };
        let pack =
            |sums: &Histogram| pack_sums(sums, sums.window, None).map_err(|cause| workshop.failure(cause));
        let open = film.map(|film| film.with_sums(pack)).transpose()?.unwrap_or_default();
        workshop.save(&Mark { pause: Some(self.pause), ..self.mark }, |writer| {
            self.cargo.write(writer, [0; 2])?;
            writer.sums(Kind::OpenSums, &open)
        })?;
        self.saved = Instant::now();
        Ok(())
    }

    /// Takes up a checkpoint of this band, if its tiles were the same.
    fn resume(&mut self, product: Product) -> Result<Option<PartFile>> {
        let file = self.workshop.and_then(|(workshop, _)| workshop.checkpoint(self.mark.row));
        let pause =
            file.as_ref().and_then(|file| file.mark.pause).filter(|pause| pause.tile == self.pause.tile);
        let (Some(file), Some(pause)) = (file, pause) else { return Ok(None) };
        let finished: Vec<_> =
            file.entries.iter().filter(|entry| entry.head.kind != Kind::OpenSums).copied().collect();
        self.cargo = match product {
            Product::Pixels(_, layout) => {
                Cargo::Strips(file.strips(&finished, layout.with_rows(self.area.size[1]))?)
            }
            Product::Sums => Cargo::Sums(
                file.read(&finished, |head, payload| Some(Record { place: head.place, payload }))?,
            ),
        };
        (self.mark.work, self.pause) = (file.mark.work, pause);
        Ok(Some(file))
    }
}

impl<'a> Negative<'a> {
    /// A plan's own picture.
    pub fn of(plan: &'a Plan) -> Self {
        Self { plan, kept: &[], fresh: std::slice::from_ref(plan), share: Share::WHOLE }
    }

    pub fn pays_by_tile(&self) -> bool {
        self.fresh.iter().all(|plan| plan.drawing.pays_by_tile())
    }

    pub fn costs(&self, engine: &Engine, product: Product, held_bytes: u64) -> Costs {
        let frame = &self.plan.frame;
        let (format, pixel_bytes) = match product {
            Product::Pixels(format, layout) => (format, layout.pixel_bytes() as u64),
            Product::Sums => (Format::Hits, PACKED_BIN_BYTES * u64::from(frame.oversample.pow(2))),
        };
        Costs {
            size: frame.size,
            oversample: frame.oversample,
            margin: self.plan.curve.margin(),
            bin_bytes: Film::bin_bytes(engine, format),
            capacity: Film::capacity(engine),
            pixel_bytes,
            held_bytes,
            pays_by_tile: self.pays_by_tile(),
        }
    }

    /// Draws a band. With a workshop, and the band's first row in the job, it can resume.
    pub fn draw_band(
        &self,
        area: Tile,
        tiling: &Tiling,
        product: Product,
        saving: Option<(&Workshop, u64)>,
        context: Context,
    ) -> Result<(Cargo, Work)> {
        let mut band = Band {
            area,
            cargo: match product {
                Product::Pixels(_, layout) => Cargo::Strips(Strip::blank(layout.with_rows(area.size[1]))?),
                Product::Sums => Cargo::Sums(Vec::new()),
            },
            mark: Mark { row: saving.map_or(0, |(_, row)| row), ..Mark::default() },
            pause: Pause { tile: tiling.tile, slices: 0 },
            workshop: saving.and_then(|(workshop, _)| Some((workshop, workshop.interval?))),
            saved: Instant::now(),
        };
        let mut checkpoint = band.resume(product)?;
        if let Some(file) = &checkpoint {
            (context.tell)(&format!("resuming from {}", file.path.display()));
        }
        let (tiles, first) = (tiling.tiles(area), band.mark.work.tiles as usize);
        for (index, &tile) in tiles.iter().enumerate().skip(first) {
            let progress = context.progress.part(index - first, tiles.len() - first);
            let open = checkpoint.take().filter(|_| band.pause.slices > 0);
            let (film, before) =
                (self.film(context.engine, tile, open.as_ref())?, band.mark.work.tally.plotted);
            self.expose(&film, tile, &mut band, progress)?;
            // Set methods paint around the set too.
            let is_empty = band.mark.work.tally.plotted == before
                && open.is_none()
                && self.kept.is_empty()
                && self.plan.spread.is_some();
            self.take(context.engine, (!is_empty).then_some(film), tile, product, &mut band)?;
            (band.mark.work.tiles, band.pause.slices) = (index as u64 + 1, 0);
            progress.report(1.0)?;
            if index + 1 < tiles.len() {
                band.save_when_due(None)?;
            }
        }
        Ok((band.cargo, band.mark.work))
    }

    /// A tile's film, with the sums of a checkpoint or else those that were kept.
    fn film(&self, engine: &Engine, tile: Tile, checkpoint: Option<&PartFile>) -> Result<Film> {
        if checkpoint.is_none() && self.kept.is_empty() {
            return Film::blank(engine, self.plan, tile);
        }
        let sums = Histogram::new(self.plan.window(tile))?;
        match checkpoint {
            Some(file) => file.add_sums(Kind::OpenSums, &sums, None)?,
            None => self
                .kept
                .iter()
                .try_for_each(|file| file.add_sums(Kind::Sums, &sums, self.plan.curve.period))?,
        }
        Film::of_sums(engine, self.plan, sums)
    }

    /// Draws the fresh points, in runs of slices that grow until they take a good part of the time
    /// between checkpoints. The sums do not depend on the runs.
    fn expose(&self, film: &Film, tile: Tile, band: &mut Band, progress: Progress) -> Result<()> {
        let ([plan], Some((_, interval)), Some(_)) = (self.fresh, band.workshop, self.plan.spread) else {
            for (index, plan) in self.fresh.iter().enumerate() {
                let tally = film.expose(plan, self.share, progress.part(index, self.fresh.len()))?;
                band.mark.work.tally = band.mark.work.tally + tally;
            }
            return Ok(());
        };
        let part = if self.pays_by_tile() { tile.pixels() as f64 / plan.frame.pixels() as f64 } else { 1.0 };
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
            band.mark.work.tally =
                band.mark.work.tally + film.expose(plan, share, progress.between(from, to))?;
            band.pause.slices += length;
            if length == longest && started.elapsed() < interval / 4 {
                longest *= 2;
            }
            if band.pause.slices < SLICES {
                band.save_when_due(Some(film))?;
            }
        }
        Ok(())
    }

    /// Adds a finished tile to its band. One with no film is empty.
    fn take(
        &self,
        engine: &Engine,
        film: Option<Film>,
        tile: Tile,
        product: Product,
        band: &mut Band,
    ) -> Result<()> {
        let (origin, curve) = ([tile.origin[0], tile.origin[1] - band.area.origin[1]], &self.plan.curve);
        match (&mut band.cargo, product, film) {
            (Cargo::Strips(strips), Product::Pixels(format, _), Some(film)) => {
                Strip::paste(strips, origin, &film.develop(curve, tile.size, format)?);
            }
            (Cargo::Strips(strips), Product::Pixels(format, layout), None) => {
                let pixel =
                    Film::blank(engine, self.plan, Tile::whole([1; 2]))?.develop(curve, [1; 2], format)?;
                let pixel = Strip::of_pixels(Layout { size: [1; 2], ..layout }, &pixel)?;
                let background = pixel[0].bytes().repeat(tile.size[0] as usize);
                Strip::fill(strips, origin, tile.size, |_, row| row.copy_from_slice(&background));
            }
            (Cargo::Sums(records), _, Some(film)) => records.extend(film.with_sums(|sums| {
                pack_sums(sums, self.own_bins(tile), curve.period)
                    .map_err(|cause| Error::Limit(cause.to_string()))
            })?),
            _ => {}
        }
        Ok(())
    }

    /// A tile's own bins, and those of its margin that lie past the edge of a picture that does not wrap.
    fn own_bins(&self, tile: Tile) -> Window {
        let (frame, curve) = (&self.plan.frame, &self.plan.curve);
        let margin = if curve.period.is_some() { 0 } else { curve.margin() };
        let mut own = Window::around(tile, frame.oversample, 0);
        for axis in 0..2 {
            let before = if tile.origin[axis] == 0 { margin } else { 0 };
            let after = if tile.origin[axis] + tile.size[axis] == frame.size[axis] { margin } else { 0 };
            own.origin[axis] -= before as i32;
            own.size[axis] += before + after;
        }
        own
    }
}
