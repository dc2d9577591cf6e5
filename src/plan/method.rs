//! Choosing a method, and doing the host's part of it.

use std::sync::Arc;

use super::copies::{Copies, CopySystem};
use super::debruijn::Debruijn;
use super::escape::EscapeSearch;
use super::lookahead::Lookahead;
use super::stratified::Strata;
use super::{AffineWalk, ChaosGame, DensityStats, Framing, SetColoring};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::scene::analysis::{Attractor, Decay};
use crate::scene::{Coloring, Method, Scene, brief};

/// A method, with what the host has worked out for it.
#[derive(Clone, Debug)]
pub(crate) enum MethodPlan {
    Chaos,
    Stratified(Arc<Strata>),
    Debruijn(Arc<Debruijn>),
    Escape(Arc<EscapeSearch>),
    Lookahead(Arc<Lookahead>),
    /// `fixed-point` and `photocopy`.
    Copies(Arc<Copies>),
}

/// What a method is asked to draw.
#[derive(Clone, Copy)]
pub(super) struct MethodRequest<'a> {
    pub scene: &'a Scene,
    pub chaos_game: &'a ChaosGame,
    pub framing: &'a Framing,
    /// Bins around the picture that have a bearing on it.
    pub margin: u32,
    pub samples: f64,
}

/// The scene's method, with `auto` settled.
pub(super) fn settled_method(scene: &Scene, chaos_game: &ChaosGame) -> Method {
    let is_bounded = chaos_game.planar().is_some_and(|attractor| attractor.contraction.decay().is_some());
    match scene.render.method.unwrap_or_default() {
        Method::Auto if scene.render.start.is_some() => Method::Photocopy,
        Method::Auto if is_bounded && scene.render.coloring.is_some() => Method::Escape,
        Method::Auto if is_bounded => Method::Stratified,
        Method::Auto => Method::Chaos,
        method => method,
    }
}

impl MethodRequest<'_> {
    pub fn method(&self) -> Method {
        settled_method(self.scene, self.chaos_game)
    }

    /// The method's plan, and for a sampling method the density of its points.
    pub fn prepare(&self, progress: Progress) -> Result<(MethodPlan, Option<DensityStats>)> {
        let (Self { scene, framing, margin, samples, .. }, method) = (*self, self.method());
        self.warn_of_idle_settings(progress);
        if method == Method::Chaos {
            if !(framing.to_bins().is_finite() && framing.to_bins().contraction() < 1e20) {
                let remedy = if self.chaos_game.planar().is_some() {
                    "use ‘method = stratified’"
                } else {
                    "widen ‘span’"
                };
                return Err(Error::Limit(format!(
                    "the view is too small or too far for the chaos game; {remedy}"
                )));
            }
            return Ok((MethodPlan::Chaos, Some(self.chaos_game.density(scene, framing))));
        }
        let coloring = scene.render.coloring.unwrap_or_default();
        let copies = |system: CopySystem, set_coloring: SetColoring| match set_coloring.paints_outside() {
            true => Err(Error::Usage(format!(
                "{method} colours only the set; use ‘method = escape’ for this colouring"
            ))),
            false => Ok((
                MethodPlan::Copies(Arc::new(Copies::new(
                    system,
                    method,
                    framing,
                    &scene.render,
                    set_coloring,
                )?)),
                None,
            )),
        };
        if let (Method::Photocopy, Some(orbits)) = (method, self.chaos_game.orbits()) {
            return copies(CopySystem::general(scene, orbits)?, SetColoring::plain(coloring));
        }
        let (attractor, decay) = self.bounded_attractor()?;
        let set_coloring = SetColoring::new(coloring, &attractor.system);
        Ok(match method {
            Method::Escape => (
                MethodPlan::Escape(Arc::new(EscapeSearch::new(
                    attractor,
                    framing,
                    margin,
                    set_coloring,
                    progress,
                )?)),
                None,
            ),
            Method::Lookahead => (
                MethodPlan::Lookahead(Arc::new(Lookahead::new(
                    attractor,
                    framing,
                    &scene.render,
                    set_coloring,
                )?)),
                None,
            ),
            Method::FixedPoint | Method::Photocopy => {
                copies(CopySystem::affine(attractor, decay), set_coloring)?
            }
            Method::Debruijn => {
                // The sequence has each map equally often, whatever its weight.
                let mut even = attractor.clone();
                even.system.probabilities.fill(1.0 / attractor.system.maps.len() as f64);
                let (to_bins, size) = (framing.to_bins(), attractor.bounds.diagonal());
                let plan = Debruijn::new(
                    AffineWalk::new(&even, &to_bins),
                    decay,
                    size * to_bins.contraction(),
                    samples,
                )?;
                (MethodPlan::Debruijn(Arc::new(plan)), Some(ChaosGame::Affine(even).density(scene, framing)))
            }
            _ => {
                let (strata, density) =
                    Strata::new(attractor, framing, margin, samples, scene.render.seed(), progress)?;
                (MethodPlan::Stratified(Arc::new(strata)), Some(density))
            }
        })
    }

    /// What every exact method needs.
    fn bounded_attractor(&self) -> Result<(&Attractor<2>, Decay)> {
        let method = self.method();
        let Some(attractor) = self.chaos_game.planar() else {
            let fault =
                self.scene.affine_system::<2>().err().map(|error| error.to_string()).unwrap_or_default();
            let copyable =
                self.chaos_game.orbits().is_some_and(|orbits| orbits.system.beyond_tints().is_none())
                    && self.scene.feature_of_orbits().is_none();
            let others = if copyable { "chaos or photocopy" } else { "chaos" };
            return Err(invalid!(
                "{method} needs affine maps of the plane, and {fault}; use ‘method = {others}’"
            ));
        };
        let (system, slowest) = (&attractor.system, attractor.system.slowest());
        let decay = attractor.contraction.decay().ok_or_else(|| {
            invalid!(
                "{method} needs maps that contract, and map {} scales lengths by up to {}; use ‘method = chaos’",
                system.numbers[slowest],
                brief(system.maps[slowest].contraction())
            )
        })?;
        Ok((attractor, decay))
    }

    fn warn_of_idle_settings(&self, progress: Progress) {
        let (settings, method) = (&self.scene.render, self.method());
        let is_sampled = matches!(method, Method::Chaos | Method::Stratified | Method::Debruijn);
        let is_lookahead = method == Method::Lookahead;
        let idle = [
            (
                "coloring",
                is_sampled && settings.coloring.is_some_and(|coloring| coloring != Coloring::Address),
            ),
            ("tau", !is_lookahead && settings.tau.is_some()),
            ("radius", !is_lookahead && settings.radius.is_some()),
            ("delta", !is_lookahead && settings.delta.is_some()),
            ("escape_time", !is_lookahead && settings.escape_time.is_some()),
            ("stage", !matches!(method, Method::FixedPoint | Method::Photocopy) && settings.stage.is_some()),
            ("start", method != Method::Photocopy && settings.start.is_some()),
        ];
        for (name, _) in idle.into_iter().filter(|(_, is_idle)| *is_idle) {
            progress.warn(&format!("‘{name}’ has no effect on the method {method}"));
        }
    }
}

impl MethodPlan {
    /// Whether a tile costs only what it shows. The other methods draw the whole attractor for each.
    pub fn pays_by_tile(&self) -> bool {
        matches!(self, Self::Stratified(_) | Self::Escape(_) | Self::Lookahead(_))
    }

    /// Whether the picture gets noisier the less of the attractor it shows.
    pub fn wastes_points_outside(&self) -> bool {
        matches!(self, Self::Chaos)
    }
}
