//! Transformations for tests.

use crate::plan::warp::{Accuracy, Walk, WarpChain, WarpStep};
use crate::scene::Scene;
use crate::scene::warp::WarpSettings;

/// Onto a scene, exact enough for `side` samples along each axis.
pub(crate) fn walk_of<const D: usize>(to: Scene, side: u32) -> Walk<D> {
    let pairs = WarpChain::of(WarpStep { from: None, to }).pairs([1.0; D], [1.0; D]).unwrap();
    Walk::new(&pairs[0], Accuracy::for_sizes([side; D], [side; D])).unwrap()
}

/// The scene with this `[warp]` table.
pub(crate) fn grid(table: &str) -> Scene {
    Scene::parse(format!("[warp]\n{table}")).unwrap()
}

/// Onto the cube, cut into eight at a point.
pub(crate) fn split(at: [f64; 3]) -> WarpChain {
    WarpChain::of(WarpSettings { split: Some(at.into()), ..WarpSettings::default() }.into())
}
