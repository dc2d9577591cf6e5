//! Host work that both backends share: the camera, the method, sample budgets, exposure and tiles.

mod chaos;
mod color;
pub(crate) mod copies;
pub(crate) mod cover;
pub(crate) mod debruijn;
pub(crate) mod escape;
mod exposure;
mod filter;
pub(crate) mod footprint;
mod framing;
mod grading;
mod layers;
pub(crate) mod lookahead;
mod method;
mod mixing;
mod precision;
mod set_coloring;
mod share;
pub(crate) mod solid;
pub(crate) mod stratified;
mod tone;
pub(crate) mod warp;

pub(crate) use chaos::{AffineWalk, ChaosGame, GeneralWalk};
pub(crate) use color::{FULL_WEIGHT, PackedColor, PackedPalette, PaletteLookup, palette_entry};
pub(crate) use exposure::DensityStats;
pub(crate) use filter::{Estimator, RadialFilter, Splat};
pub(crate) use framing::Framing;
pub(crate) use grading::{Gradient, Grading, spline};
pub(crate) use method::MethodPlan;
pub(crate) use mixing::mixing_time;
pub(crate) use precision::Imprecision;
pub(crate) use set_coloring::SetColoring;
pub(crate) use share::Share;
pub(crate) use tone::ToneCurve;

use std::sync::OnceLock;

use self::method::MethodRequest;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::picture::{BinWindow, Tile};
use crate::scene::Scene;
use crate::scene::projection::Symmetry;

/// The most points of a picture.
const MAX_SAMPLES: f64 = 1e15;

/// The most hits that a bin can count, with some room to spare.
const MAX_HITS: f64 = 1e12;

/// Everything that is decided before the first point is drawn. Any tile can be drawn from it alone.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The scene with its view and method settled, which draws the same picture again.
    pub scene: Scene,
    pub framing: Framing,
    pub chaos_game: ChaosGame,
    pub method_plan: MethodPlan,
    /// Points of a sampling method.
    pub samples: u64,
    pub seed: u64,
    pub packed_palette: PackedPalette,
    /// `None` for a set method.
    pub density: Option<DensityStats>,
    pub tone_curve: ToneCurve,
    /// Surveyed when it is first asked for.
    imprecision: OnceLock<Option<Imprecision>>,
}

impl Plan {
    /// Fails for a scene that has no attractor, or that its method cannot serve.
    pub fn of(scene: &Scene, progress: Progress) -> Result<Self> {
        let _span = timing::span(Phase::Reading);
        scene.validate()?;
        Self::with_game(scene, ChaosGame::of(scene)?, progress)
    }

    /// The same for a valid scene whose game is known.
    pub fn with_game(scene: &Scene, chaos_game: ChaosGame, progress: Progress) -> Result<Self> {
        let framing =
            Framing::fit(scene, &chaos_game.outline(scene.view.rotate.is_some_and(|angle| angle != 0.0)));
        let chaos_game = match chaos_game {
            // Jitter is measured in bins, whose size is known only now.
            ChaosGame::General(_) if scene.render.jitter.is_some() && scene.view.span.is_none() => {
                ChaosGame::general(&Scene { view: framing.view(), ..scene.clone() })?
            }
            game => game,
        };
        let samples = (scene.render.samples() * framing.pixels() as f64).round().max(1.0);
        // The margin depends on the filters alone, and not on the density.
        let margin = tone_curve(scene, &framing, Some(&DensityStats::of(&[], framing.bins())), 1).margin();
        let request = MethodRequest { scene, chaos_game: &chaos_game, framing: &framing, margin, samples };
        let (method_plan, density) = request.prepare(progress)?;
        let samples = match (&method_plan, &density) {
            (MethodPlan::Debruijn(sequence), _) => sequence.length,
            (_, Some(density)) => countable(samples, density)?,
            (_, None) => 0,
        };
        let mut scene = scene.clone();
        scene.view = framing.view();
        scene.render.size = Some(framing.size);
        scene.render.method = Some(request.method());
        Ok(Self {
            packed_palette: packed_palette(&scene, &chaos_game, density.is_some()),
            tone_curve: tone_curve(&scene, &framing, density.as_ref(), samples),
            seed: scene.render.seed(),
            method_plan,
            density,
            scene,
            framing,
            chaos_game,
            samples,
            imprecision: OnceLock::new(),
        })
    }

    /// Why the plan's points need f64, if they do.
    pub fn imprecision(&self) -> Option<Imprecision> {
        *self.imprecision.get_or_init(|| {
            let _span = timing::span(Phase::Reading);
            Imprecision::of(self)
        })
    }

    /// Has the points drawn in f64, whatever the plan's own survey would say.
    pub fn require_f64(&mut self, imprecision: Imprecision) {
        self.imprecision = Some(imprecision).into();
    }

    /// The tone curve that this plan's histogram would get under another scene's tone and background.
    pub fn tone_curve_for(&self, scene: &Scene) -> ToneCurve {
        tone_curve(scene, &self.framing, self.density.as_ref(), self.samples)
    }

    /// The bins that a tile's pixels are made from.
    pub fn window(&self, tile: Tile) -> BinWindow {
        BinWindow::around(tile, self.framing.oversample, self.tone_curve.margin())
    }

    /// Why nothing might have been drawn.
    pub fn why_blank(&self) -> &'static str {
        match self.method_plan {
            MethodPlan::Chaos => "no point of the chaos game landed in the view",
            MethodPlan::Lookahead(_) => "every orbit escaped",
            _ => "the attractor is not in the view",
        }
    }
}

fn packed_palette(scene: &Scene, chaos_game: &ChaosGame, is_sampled: bool) -> PackedPalette {
    let mut palette = PackedPalette::of(&scene.color.palette.clone().unwrap_or_default());
    if let Some(alphas) = scene.color.alpha_table().filter(|_| is_sampled) {
        palette = palette.faded(alphas);
    }
    match chaos_game {
        ChaosGame::General(_) => palette.dimmed(scene.plotted_intensity()),
        _ => palette.resampled(PaletteLookup::of(&scene.color)),
    }
}

fn tone_curve(scene: &Scene, framing: &Framing, density: Option<&DensityStats>, samples: u64) -> ToneCurve {
    let bins = framing.pixels() as f64 * f64::from(framing.oversample.pow(2));
    match density {
        Some(density) if let Some(brightness) = scene.tone.brightness => {
            let copies = scene.symmetry.as_ref().map_or(1.0, Symmetry::copies);
            ToneCurve::for_flame(scene, framing, brightness / copies, density.mass / samples as f64)
        }
        Some(density) => ToneCurve::for_measure(scene, density, samples as f64 * density.in_view / bins),
        None => ToneCurve::for_set(scene),
    }
}

fn countable(samples: f64, density: &DensityStats) -> Result<u64> {
    if samples > MAX_SAMPLES || samples * density.hottest > MAX_HITS {
        return Err(Error::Limit(format!(
            "{samples:.1e} points are past the limit of {MAX_SAMPLES:e} a picture and {MAX_HITS:e} a pixel; \
             lower ‘samples’"
        )));
    }
    Ok(samples as u64)
}
