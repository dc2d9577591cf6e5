//! A plan's layers, each as a plan of its own for the same histogram.

use std::borrow::Cow;

use super::{ChaosGame, Plan, packed_palette};
use crate::base::random::Random;

impl Plan {
    /// The plans that the chaos game plays for this one. They share out its samples.
    pub fn layers(&self) -> Vec<Cow<'_, Self>> {
        let Some(orbits) = self.chaos_game.orbits().filter(|orbits| !orbits.layers.is_empty()) else {
            return vec![Cow::Borrowed(self)];
        };
        let shares: Vec<f64> =
            self.scene.orbits_of_layers().map(|orbit| orbit.share.unwrap_or(1.0)).collect();
        let before = |layer: usize| {
            (shares[..layer].iter().sum::<f64>() / shares.iter().sum::<f64>() * self.samples as f64) as u64
        };
        let later = self.scene.drawn_layers().zip(&orbits.layers).map(|(scene, orbits)| {
            let chaos_game = ChaosGame::General(orbits.clone());
            Self {
                packed_palette: packed_palette(&scene, &chaos_game, true),
                chaos_game,
                scene,
                ..self.clone()
            }
        });
        let plans = [self.clone()].into_iter().chain(later).enumerate().map(|(layer, plan)| Self {
            samples: before(layer + 1) - before(layer),
            seed: Random::new(self.seed, layer as u64).bits(),
            ..plan
        });
        plans.filter(|plan| plan.samples > 0).map(Cow::Owned).collect()
    }
}
