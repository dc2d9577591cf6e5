//! A film's layers, each of which moves as a scene of its own would.

use super::motion::Motion;
use super::timeline::Timeline;
use crate::base::error::Result;
use crate::scene::Scene;

/// The scene with no layers but its own maps.
pub(super) fn bare(scene: &Scene) -> Scene {
    Scene { layers: Vec::new(), ..scene.clone() }
}

/// One for each layer that any of the scenes has. Where a scene lacks it, its share of the samples is 0.
pub(super) fn timelines(scenes: &[Scene], motion: &Motion) -> Result<Vec<Timeline>> {
    let motion = Motion { keys: Vec::new(), turntable: None, flight: None, ..motion.clone() };
    let timeline = |index: usize| {
        let any = scenes.iter().find_map(|scene| scene.layers.get(index))?;
        let of_scene = |scene: &Scene| {
            let own = scene.layers.get(index);
            let mut layer = scene.of_layer(own.unwrap_or(any));
            layer.orbit.share = Some(own.map_or(0.0, |own| own.orbit.share.unwrap_or(1.0)));
            layer
        };
        Some(Timeline::unframed(&scenes.iter().map(of_scene).collect::<Vec<_>>(), &motion))
    };
    (0..).map_while(timeline).collect()
}
