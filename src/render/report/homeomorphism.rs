//! Whether a pair's transformation is a homeomorphism (theorem 3 of the paper).

use std::array::from_fn;

use crate::base::error::Result;
use crate::cpu::warp::AddressWalker;
use crate::geometry::{Point, distance};
use crate::plan::warp::{Accuracy, Addressing, SystemPair, Walk, probe_point, show};
use crate::scene::brief;

/// Segments along which a jump is looked for, in each direction.
const SEGMENTS: usize = 400;

/// The least jump that is reported, where the picture is 1 across. Rounding gives far less.
const LEAST_JUMP: f64 = 1e-3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct HomeomorphismVerdict<const D: usize> {
    /// `None` when it is not known.
    pub is_homeomorphism: Option<bool>,
    pub reason: String,
    /// A point that shows that it is none.
    pub witness: Option<Point<D>>,
}

impl<const D: usize> SystemPair<D> {
    pub fn verdict(&self) -> Result<HomeomorphismVerdict<D>> {
        let known = |answer: Option<bool>, reason: &str| HomeomorphismVerdict {
            is_homeomorphism: answer,
            reason: reason.into(),
            witness: None,
        };
        let whole = Self { region: None, blend: 1.0, ..self.clone() };
        let walks = [whole.clone(), whole.inverse()]
            .map(|pair| pair.has_addresses().then(|| Walk::new(&pair, Accuracy::within(1e-6))));
        let [backwards, forwards] = walks;
        // A folded target is an error, and a folded source only has no inverse.
        let backwards = backwards.transpose()?;
        if self.from == self.to {
            return Ok(known(Some(true), "the systems are equal, so it is the identity"));
        } else if self.from.fills && self.from.maps.iter().any(|map| map.is_folded()) {
            return Ok(known(Some(false), "a cell of the source is folded, so several points come from one"));
        }
        if self.grids().is_some_and(|(from, to)| from.borders_match() && to.borders_match()) {
            return Ok(match self.region {
                None => known(
                    Some(true),
                    "both systems are grids with the same cells, each with its opposite borders cut alike",
                ),
                Some(_) => {
                    known(None, "it is one inside the region, and points slide along the region's border")
                }
            });
        }
        for (walk, side) in [(backwards, "target"), (forwards.and_then(Result::ok), "source")] {
            if let Some((point, size)) = walk.as_ref().and_then(largest_jump) {
                let reason =
                    format!("it tears the {side} at {}, where points jump by {}", show(point), brief(size));
                return Ok(HomeomorphismVerdict {
                    is_homeomorphism: Some(false),
                    reason,
                    witness: Some(point),
                });
            }
        }
        Ok(match (self.from.fills, self.to.fills) {
            (true, true) => {
                known(None, "no tear was found, but the pair is of no family for which that is proved")
            }
            _ => known(None, "an attractor does not fill the picture, and no rule is known for such pairs"),
        })
    }
}

/// The largest jump that is found across a line where the first symbol changes. A point of that
/// line has two addresses, and both are followed, so a steep stretch is not taken for a jump.
fn largest_jump<const D: usize>(walk: &Walk<D>) -> Option<(Point<D>, f64)> {
    let Addressing::Orbit(bins) = &walk.addressing else { return None };
    let mut walker = AddressWalker::default();
    let jump = |index: usize| {
        let mut ends: [Point<D>; 2] = [probe_point(index), probe_point(index * index + SEGMENTS)];
        let symbols = |ends: &[Point<D>; 2]| ends.map(|end| walk.symbol_alone(bins, end));
        for _ in 0..60 {
            let middle: Point<D> = from_fn(|axis| 0.5 * (ends[0][axis] + ends[1][axis]));
            let side = usize::from(walk.symbol_alone(bins, middle) != symbols(&ends)[0]);
            ends[side] = middle;
        }
        let [first, second] = symbols(&ends);
        // A point that rounding left just off a cell's border is put back on it.
        let snap = |value: f64| if (value - value.round()).abs() < 1e-12 { value.round() } else { value };
        let mut images = ends.map(|end| walk.entry_back.apply(walk.step_alone(bins, end).1.map(snap)));
        walker.walk(walk, &mut images);
        let place = |symbol: usize, image: Point<D>| {
            walk.exit.apply(walk.pair.from.maps[symbol].apply(walk.exit_back.apply(image)))
        };
        let size = distance(place(first, images[0]), place(second, images[1]));
        (first != second && (LEAST_JUMP..1e20).contains(&size)).then_some((ends[0], size))
    };
    (0..SEGMENTS).filter_map(jump).max_by(|a, b| a.1.total_cmp(&b.1))
}
