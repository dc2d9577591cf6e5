//! An attractor's picture or histogram, from the first band to the finished file.

use std::path::Path;

use super::shard::share_of;
use super::{Context, Negative, Order, Product, Tiling, rows_of, show_bytes};
use crate::base::error::{Error, Result};
use crate::formats::output::{Draft, Output, extension};
use crate::formats::part::{Content, Header, Shard, Split, Work};
use crate::formats::picture::{Kind, Sheet};
use crate::picture::Format;
use crate::plan::Plan;
use crate::render::review;
use crate::scene::Scene;

/// The extension of a kept histogram.
const HISTOGRAM: &str = "hist";

/// What a render's file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Picture(Kind),
    Histogram,
    /// Left open, the split is whichever wastes no work.
    Shard(Shard, Option<Split>),
}

impl Target {
    /// What a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        if extension(path) == HISTOGRAM { Ok(Self::Histogram) } else { Kind::of(path).map(Self::Picture) }
    }

    /// Plans a scene for this target, once it is known that the file can be written.
    pub fn plan(self, scene: &Scene, path: &Path, context: Context) -> Result<Plan> {
        self.check(scene, path)?;
        let scene = if let Self::Picture(kind) = self { &kind.adapt(scene) } else { scene };
        Plan::of(scene, context.progress.between(0.0, 0.0))
    }

    pub fn check(self, scene: &Scene, path: &Path) -> Result<()> {
        match self {
            Self::Picture(kind) => kind.check(scene).and_then(|()| kind.check_target(path)),
            _ => Output::check(path),
        }
    }
}

impl Negative<'_> {
    fn split(&self, asked: Option<Split>) -> Result<Split> {
        let method = self.plan.scene.render.method.unwrap_or_default();
        match (asked, self.plan.spread.is_some()) {
            (None, true) if !self.pays_by_tile() => Ok(Split::Samples),
            (Some(Split::Samples), true) => Ok(Split::Samples),
            (None | Some(Split::Tiles), _) => Ok(Split::Tiles),
            (Some(Split::Samples), false) => Err(Error::Usage(format!(
                "`{method}` draws a set, and has no samples to share; use ‘shard_by = tiles’"
            ))),
            (Some(Split::Frames), _) => {
                Err(Error::Usage("a picture has no frames; use ‘shard_by = tiles’ or samples".into()))
            }
        }
    }

    /// The work that the kept sums took.
    fn kept_work(&self) -> Work {
        let total = self.kept.iter().fold(Work::default(), |total, file| total + file.mark.work);
        // Shards of the samples all pass over the same tiles.
        match self.kept.first().and_then(|file| file.header.shard) {
            Some((shard, Split::Samples)) => Work { tiles: total.tiles / u64::from(shard.count), ..total },
            _ => total,
        }
    }

    /// How often samples have been added, with the fresh ones.
    pub(super) fn rounds(&self) -> u32 {
        let kept = match self.kept.first().map(|file| &file.header.content) {
            Some(Content::Histogram { rounds, .. }) => *rounds,
            _ => 0,
        };
        kept + self.fresh.len() as u32
    }

    /// Makes the file.
    pub fn write(self, target: Target, path: &Path, context: Context) -> Result<Work> {
        let (plan, scene) = (self.plan, self.plan.scene.to_toml()?);
        let shard =
            if let Target::Shard(shard, split) = target { Some((shard, self.split(split)?)) } else { None };
        let negative = Self { share: share_of(shard), ..self };
        let origin = self.kept.iter().map(|file| format!("{:08x}", file.digest())).collect();
        let Target::Picture(kind) = target else {
            let content = Content::Histogram { scene, rounds: self.rounds() };
            let header = Header { origin, shard, ..Header::new(context.engine.device(), content) };
            let order = Order { target: path, header, sink: None, is_long: false };
            return negative.fill(order, Product::Sums, 0, context);
        };
        let format = kind.format(&plan.scene);
        let is_counts = format == Format::Hits && plan.spread.is_some();
        let sheet = Sheet { is_counts, ..Sheet::for_scene(&plan.scene, format).carrying(scene) };
        let held = kind.held_within(sheet.layout, context.means.memory)?;
        let header = Header {
            origin,
            ..Header::new(context.engine.device(), Content::Pixels { sheet: sheet.clone(), timing: None })
        };
        let sink = |draft: Draft| kind.create(draft, &sheet);
        let order = Order { target: path, header, sink: Some(&sink), is_long: false };
        negative.fill(order, Product::Pixels(format, sheet.layout), held, context)
    }

    fn fill(&self, order: Order, product: Product, held_bytes: u64, context: Context) -> Result<Work> {
        let spans = rows_of(order.header.shard, self.plan.frame.size[1], self.pays_by_tile());
        let tallest = spans.iter().map(|span| span.len() as u32).max().unwrap_or(0);
        let tiling =
            Tiling::choose(&self.costs(context.engine, product, held_bytes), tallest, &context.means)?;
        let order = Order { is_long: tiling.bands_of(&spans, 0).len() > 1, ..order };
        order.deliver(context, |conveyor| {
            let bands = tiling.bands_of(&spans, conveyor.mark.row);
            self.announce(tiling.count(&bands), context);
            for (index, &band) in bands.iter().enumerate() {
                let rows = band.rows();
                let context = Context { progress: context.progress.part(index, bands.len()), ..context };
                let (cargo, work) =
                    self.draw_band(band, &tiling, product, Some((conveyor.workshop, rows.start)), context)?;
                conveyor.send(rows, cargo, work)?;
            }
            let (fresh, kept) = (conveyor.mark.work, self.kept_work());
            let tiles = if self.fresh.is_empty() { kept.tiles } else { fresh.tiles.max(kept.tiles) };
            let work = Work { tally: fresh.tally + kept.tally, tiles };
            // A shard may well be blank.
            if order.header.shard.is_none() {
                review(self.plan, work.tally, context.progress)?;
            }
            Ok(work)
        })
    }

    fn announce(&self, tiles: u64, context: Context) {
        if tiles > 1 && !self.pays_by_tile() {
            let over = if self.plan.spread.is_some() { "the orbits" } else { "the attractor" };
            let why = match context.means.tile {
                Some(_) => "one for each tile".to_owned(),
                None => format!(
                    "the fewest that ‘memory = {}’ and the backend allow",
                    show_bytes(context.means.memory)
                ),
            };
            (context.tell)(&format!("taking {tiles} passes over {over}, {why}"));
        }
    }
}
