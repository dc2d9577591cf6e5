//! An attractor's picture or histogram, from the first band to the finished file.

use std::path::Path;

use super::shard::share_of;
use super::{HistogramJob, JobContext, OutputSpec, TileOutput, Tiling, rows_of};
use crate::base::error::{Error, Result};
use crate::base::memory::show_bytes;
use crate::formats::output::{StagedFile, StagedPath, extension};
use crate::formats::part::{PartContent, PartHeader, Shard, ShardBy, WorkDone};
use crate::formats::picture::{ImageFormat, ImageMetadata};
use crate::picture::PixelFormat;
use crate::plan::Plan;
use crate::render::review;
use crate::scene::Scene;

/// The extension of a saved histogram.
const HISTOGRAM: &str = "hist";

/// What a render's file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputKind {
    Picture(ImageFormat),
    Histogram,
    /// Left open, the split is whichever wastes no work.
    Shard(Shard, Option<ShardBy>),
}

impl OutputKind {
    /// What a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        if extension(path) == HISTOGRAM {
            Ok(Self::Histogram)
        } else {
            ImageFormat::of(path).map(Self::Picture)
        }
    }

    /// Plans a scene for this target, once it is known that the file can be written.
    pub fn plan(self, scene: &Scene, path: &Path, context: JobContext) -> Result<Plan> {
        self.check(scene, path)?;
        let scene = if let Self::Picture(kind) = self { &kind.adapt(scene) } else { scene };
        Plan::of(scene, context.progress.between(0.0, 0.0))
    }

    pub fn check(self, scene: &Scene, path: &Path) -> Result<()> {
        match self {
            Self::Picture(kind) => kind.check(scene).and_then(|()| kind.check_target(path)),
            _ => StagedFile::check(path),
        }
    }
}

impl HistogramJob<'_> {
    fn split(&self, asked: Option<ShardBy>) -> Result<ShardBy> {
        let method = self.plan.scene.render.method.unwrap_or_default();
        match (asked, self.plan.density.is_some()) {
            (None, true) if !self.pays_by_tile() => Ok(ShardBy::Samples),
            (Some(ShardBy::Samples), true) => Ok(ShardBy::Samples),
            (None | Some(ShardBy::Tiles), _) => Ok(ShardBy::Tiles),
            (Some(ShardBy::Samples), false) => Err(Error::Usage(format!(
                "`{method}` draws a set, and has no samples to share; use ‘shard_by = tiles’"
            ))),
            (Some(ShardBy::Frames), _) => {
                Err(Error::Usage("a picture has no frames; use ‘shard_by = tiles’ or samples".into()))
            }
        }
    }

    /// The work that the saved sums took.
    fn saved_work(&self) -> WorkDone {
        let total = self.saved.iter().fold(WorkDone::default(), |total, file| total + file.mark.work);
        // Shards of the samples all pass over the same tiles.
        match self.saved.first().and_then(|file| file.header.shard) {
            Some((shard, ShardBy::Samples)) => {
                WorkDone { tiles: total.tiles / u64::from(shard.count), ..total }
            }
            _ => total,
        }
    }

    /// How often samples have been added, with the fresh ones.
    pub(super) fn rounds(&self) -> u32 {
        let saved = match self.saved.first().map(|file| &file.header.content) {
            Some(PartContent::Histogram { rounds, .. }) => *rounds,
            _ => 0,
        };
        saved + self.fresh.len() as u32
    }

    /// Makes the file.
    pub fn write(self, target: OutputKind, path: &Path, context: JobContext) -> Result<WorkDone> {
        let (plan, scene) = (self.plan, self.plan.scene.to_toml()?);
        let shard = if let OutputKind::Shard(shard, split) = target {
            Some((shard, self.split(split)?))
        } else {
            None
        };
        let job = Self { share: share_of(shard), ..self };
        let origin = self.saved.iter().map(|file| format!("{:08x}", file.digest())).collect();
        let OutputKind::Picture(kind) = target else {
            let content = PartContent::Histogram { scene, rounds: self.rounds() };
            let header = PartHeader { origin, shard, ..PartHeader::new(context.engine.device(), content) };
            let order = OutputSpec { target: path, header, sink: None, is_long: false };
            return job.fill(order, TileOutput::Sums, 0, context);
        };
        let format = kind.format(&plan.scene);
        let is_counts = format == PixelFormat::Hits && plan.density.is_some();
        let metadata =
            ImageMetadata { is_counts, ..ImageMetadata::for_scene(&plan.scene, format).carrying(scene) };
        let held = kind.held_within(metadata.layout, context.limits.memory)?;
        let header = PartHeader {
            origin,
            ..PartHeader::new(
                context.engine.device(),
                PartContent::Pixels { metadata: metadata.clone(), timing: None },
            )
        };
        let sink = |staged: StagedPath| kind.create(staged, &metadata);
        let order = OutputSpec { target: path, header, sink: Some(&sink), is_long: false };
        job.fill(order, TileOutput::Pixels(format, metadata.layout), held, context)
    }

    fn fill(
        &self,
        order: OutputSpec,
        product: TileOutput,
        held_bytes: u64,
        context: JobContext,
    ) -> Result<WorkDone> {
        context.engine.warn_of_imprecision(self.fresh, context.progress);
        let spans = rows_of(order.header.shard, self.plan.framing.size[1], self.pays_by_tile());
        let tallest = spans.iter().map(|span| span.len() as u32).max().unwrap_or(0);
        let tiling =
            Tiling::choose(&self.costs(context.engine, product, held_bytes), tallest, &context.limits)?;
        let order = OutputSpec { is_long: tiling.bands_of(&spans, 0).len() > 1, ..order };
        order.write(context, |band_writer| {
            let bands = tiling.bands_of(&spans, band_writer.mark.row);
            self.announce(tiling.count(&bands), context);
            for (index, &band) in bands.iter().enumerate() {
                let rows = band.rows();
                let context = JobContext { progress: context.progress.part(index, bands.len()), ..context };
                let (contents, work) = self.draw_band(
                    band,
                    &tiling,
                    product,
                    Some((band_writer.checkpoints, rows.start)),
                    context,
                )?;
                band_writer.send(rows, contents, work)?;
            }
            let (fresh, saved) = (band_writer.mark.work, self.saved_work());
            let tiles = if self.fresh.is_empty() { saved.tiles } else { fresh.tiles.max(saved.tiles) };
            let work = WorkDone { counts: fresh.counts + saved.counts, tiles };
            // A shard may well be blank.
            if order.header.shard.is_none() {
                review(self.plan, work.counts, context.progress)?;
            }
            Ok(work)
        })
    }

    fn announce(&self, tiles: u64, context: JobContext) {
        if tiles > 1 && !self.pays_by_tile() {
            let over = if self.plan.density.is_some() { "the orbits" } else { "the attractor" };
            let why = match context.limits.tile {
                Some(_) => "one for each tile".to_owned(),
                None => format!(
                    "the fewest that ‘memory = {}’ and the backend allow",
                    show_bytes(context.limits.memory)
                ),
            };
            context.progress.note(&format!("taking {tiles} passes over {over}, {why}"));
        }
    }
}
