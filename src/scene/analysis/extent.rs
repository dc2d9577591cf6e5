//! How far an attractor reaches in a direction, by branch and bound.

use std::array::from_fn;

use super::{Decay, orbit};
use crate::geometry::{Affine, Bounds, Point, distance, dot, length};

/// Answers are this near to the truth, as a share of the attractor's size, unless the search runs
/// out of words first.
const TOLERANCE: f64 = 1e-10;

/// The most words tried for one answer.
const WORDS: usize = 60_000;

/// A system with a ball that holds its attractor.
pub(crate) struct Extent<'a, const D: usize> {
    maps: &'a [Affine<D>],
    /// Points of the attractor.
    anchors: Vec<Point<D>>,
    center: Point<D>,
    radius: f64,
}

impl<'a, const D: usize> Extent<'a, D> {
    pub fn new(maps: &'a [Affine<D>], decay: Decay) -> Self {
        // A point of the attractor is c plus the sum over k of (k maps)·(f(c) − c).
        let center = orbit::start(maps);
        let step = maps.iter().map(|map| distance(map.apply(center), center)).fold(0.0, f64::max);
        let anchors = maps.iter().take(16).filter_map(Affine::fixed_point).chain([center]).collect();
        let mut extent = Self { maps, anchors, center, radius: step * decay.overshoot / (1.0 - decay.rate) };
        // That ball is loose, and a tighter one prunes far more, which may give a tighter one still.
        for _ in 0..32 {
            let (bounds, before) = (extent.bounds(), extent.radius);
            if bounds.diagonal() / 2.0 < before {
                (extent.center, extent.radius) = (bounds.center(), bounds.diagonal() / 2.0);
            }
            let reached = Bounds::around(extent.anchors.iter().copied()).diagonal();
            if extent.radius >= 0.9 * before || extent.radius <= reached {
                break;
            }
        }
        extent
    }

    /// A box that holds the attractor.
    pub fn bounds(&self) -> Bounds<D> {
        let side =
            |axis: usize, sign: f64| sign * self.reach(from_fn(|k| if k == axis { sign } else { 0.0 })) + 0.0;
        Bounds { min: from_fn(|axis| side(axis, -1.0)), max: from_fn(|axis| side(axis, 1.0)) }
    }

    /// A bound on direction·p over the attractor.
    pub fn reach(&self, direction: Point<D>) -> f64 {
        // Over the piece of a word, direction·p is `offset` + `pull`·a, for a in the attractor.
        type Branch<const D: usize> = (Point<D>, f64);
        let bound =
            |(pull, offset): &Branch<D>| offset + dot(*pull, self.center) + length(*pull) * self.radius;
        let slack = TOLERANCE * self.radius * length(direction);
        let (mut pieces, mut tried) = (vec![(direction, 0.0)], 0);
        let (mut reached, mut pruned) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        while !pieces.is_empty() && tried + pieces.len() * self.maps.len() <= WORDS.max(40 * self.maps.len())
        {
            let child = |(pull, offset): Branch<D>, map: &Affine<D>| -> Branch<D> {
                (from_fn(|axis| dot(pull, map.column(axis))), offset + dot(pull, map.offset))
            };
            pieces =
                pieces.iter().flat_map(|&piece| self.maps.iter().map(move |map| child(piece, map))).collect();
            tried += pieces.len();
            for (pull, offset) in &pieces {
                reached =
                    self.anchors.iter().fold(reached, |most, anchor| most.max(offset + dot(*pull, *anchor)));
            }
            pieces.retain(|piece| {
                let is_open = bound(piece) > reached + slack;
                pruned = if is_open { pruned } else { pruned.max(bound(piece)) };
                is_open
            });
            // Along a flat side every piece ties. Of those that pull alike, the farthest will do.
            let key = |pull: &Point<D>| pull.map(|value| (value + 0.0).to_bits() >> 8);
            pieces.sort_unstable_by(|a, b| key(&a.0).cmp(&key(&b.0)).then(b.1.total_cmp(&a.1)));
            pieces.dedup_by_key(|piece| key(&piece.0));
        }
        pieces.iter().map(bound).fold(pruned.max(reached), f64::max)
    }
}
