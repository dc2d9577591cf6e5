//! The address of a point.

use super::{BoxedSystem, size, touches};
use crate::geometry::{Affine2, Point};
use crate::scene::analysis::Attractor;

/// The most words that are tried for one point.
const MAX_TRIES: usize = 1 << 20;

/// Where in the attractor a point lies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Address {
    /// The maps' numbers in the scene, from 1, the outermost first.
    pub maps: Vec<usize>,
    /// A point of the attractor near the one that was asked for, and where undoing each map takes it.
    pub orbit: Vec<Point<2>>,
}

impl Attractor<2> {
    /// The top address, the first in dictionary order, among the pieces no larger than `tolerance`
    /// that come that near to the point. `None` if there is none, or the attractor has no bounds.
    pub fn address(&self, point: Point<2>, tolerance: f64) -> Option<Address> {
        self.contraction.decay()?;
        let boxed = BoxedSystem::of(self);
        let (maps, tolerance) = (&boxed.system.maps, tolerance.max(1e-13 * self.bounds.diagonal()));
        // Each piece on the way down, and how many of its children have been tried.
        let mut path: Vec<(Affine2, usize)> = vec![(boxed.from_box, 0)];
        for _ in 0..MAX_TRIES {
            let (parent, tried) = path.last_mut()?;
            let Some(child) = maps.get(*tried).map(|map| map.then(parent)) else {
                path.pop();
                continue;
            };
            *tried += 1;
            match touches(&child, point, [tolerance / 2.0; 2]) {
                true if size(&child) <= tolerance => {
                    let word: Vec<usize> = path.iter().map(|(_, tried)| tried - 1).collect();
                    // Forwards from the far end, since a map may have no inverse.
                    let mut orbit = vec![boxed.from_box.apply(boxed.anchor)];
                    word.iter()
                        .rev()
                        .for_each(|&map| orbit.push(self.system.maps[map].apply(orbit[orbit.len() - 1])));
                    orbit.reverse();
                    return Some(Address {
                        maps: word.into_iter().map(|map| self.system.numbers[map]).collect(),
                        orbit,
                    });
                }
                true => path.push((child, 0)),
                false => {}
            }
        }
        None
    }
}
