//! Host work that both backends share: the camera, the method, sample budgets, exposure and tiles.

mod curve;
mod exposure;
mod filter;
mod frame;
mod game;
mod ink;
mod pixels;
mod tiles;

pub(crate) use curve::Curve;
pub(crate) use exposure::Spread;
pub(crate) use filter::{Estimator, Splat};
pub(crate) use frame::Frame;
pub(crate) use game::{AffineWalk, Game, GeneralWalk};
pub(crate) use ink::{FULL_WEIGHT, Ink, Inks, palette_entry};
pub(crate) use pixels::{Format, Pixels};
pub(crate) use tiles::{Share, Tally, Tile, Window};

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::scene::{Method, Scene};

/// The most points of a picture.
const MAX_SAMPLES: f64 = 1e15;

/// The most hits that a bin can count, with some room to spare.
const MAX_HITS: f64 = 1e12;

/// Everything that is decided before the first point is drawn. Any tile can be drawn from it alone.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The scene with its view and method settled, which draws the same picture again.
    pub scene: Scene,
    pub frame: Frame,
    pub game: Game,
    pub drawing: Drawing,
    /// Points of a sampling method.
    pub samples: u64,
    pub seed: u64,
    pub inks: Inks,
    /// `None` for a set method.
    pub spread: Option<Spread>,
    pub curve: Curve,
}

/// A method, with what the host has worked out for it.
#[derive(Clone, Debug)]
pub(crate) enum Drawing {
    Chaos,
}

impl Drawing {
    /// Whether the method draws the whole attractor, however little of it the view shows.
    pub fn wastes_points_outside(&self) -> bool {
        matches!(self, Self::Chaos)
    }
}

impl Plan {
    pub fn of(scene: &Scene, _progress: Progress) -> Result<Self> {
        scene.validate()?;
        let game = Game::of(scene)?;
        let frame = Frame::fit(scene, &game.outline(scene.view.rotate.is_some_and(|angle| angle != 0.0)));
        let spread = game.spread(scene, &frame);
        let samples = sample_count(scene, &frame, &spread)?;
        let mut scene = scene.clone();
        scene.view = frame.view();
        scene.render.size = Some(frame.size);
        scene.render.method = Some(Method::Chaos);
        Ok(Self {
            inks: Inks::of(&scene.color.palette.clone().unwrap_or_default()),
            curve: curve(&scene, &frame, Some(&spread), samples),
            seed: scene.render.seed(),
            drawing: Drawing::Chaos,
            spread: Some(spread),
            scene,
            frame,
            game,
            samples,
        })
    }

    /// The curve that this plan's histogram would get under another scene's tone and background.
    pub fn curve_for(&self, scene: &Scene) -> Curve {
        curve(scene, &self.frame, self.spread.as_ref(), self.samples)
    }

    /// The bins that a tile's pixels are made from.
    pub fn window(&self, tile: Tile) -> Window {
        Window::around(tile, self.frame.oversample, self.curve.margin())
    }

    /// Why nothing might have been drawn.
    pub fn why_blank(&self) -> &'static str {
        match self.drawing {
            Drawing::Chaos => "no point of the chaos game landed in the view",
        }
    }
}

fn curve(scene: &Scene, frame: &Frame, spread: Option<&Spread>, samples: u64) -> Curve {
    let bins = frame.pixels() as f64 * f64::from(frame.oversample.pow(2));
    match spread {
        Some(spread) if let Some(brightness) = scene.tone.brightness => {
            Curve::for_flame(scene, frame, brightness, spread.mass / samples as f64)
        }
        Some(spread) => Curve::for_measure(scene, spread, samples as f64 * spread.in_view / bins),
        None => Curve::for_set(scene),
    }
}

fn sample_count(scene: &Scene, frame: &Frame, spread: &Spread) -> Result<u64> {
    let samples = (scene.render.samples() * frame.pixels() as f64).round().max(1.0);
    if samples > MAX_SAMPLES || samples * spread.hottest > MAX_HITS {
        return Err(Error::Limit(format!(
            "{samples:.1e} points are past the limit of {MAX_SAMPLES:e} a picture and {MAX_HITS:e} a pixel; \
             lower --samples"
        )));
    }
    Ok(samples as u64)
}
