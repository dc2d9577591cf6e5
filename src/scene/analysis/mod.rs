//! What follows from a system's maps: whether it has an attractor, and its bounds and dimension.

mod contraction;
mod convergence;
mod dimension;
mod extent;
mod hull;
mod orbit;
mod orbits;
mod rounding;
mod walkers;

pub(crate) use contraction::{Contraction, Decay};
pub(crate) use convergence::{Convergence, ConvergenceVerdict, DivergentOrbit, fixed_point};
pub(crate) use dimension::{box_dimension, dimension};
pub(crate) use extent::Extent;
pub(crate) use hull::convex_hull;
pub(crate) use orbit::{AliasTable, likely_bounds};
pub(crate) use orbits::{Orbits, RARE};
pub(crate) use rounding::RoundingTrial;
pub(crate) use walkers::{Columns, WalkerBatch};

use super::AffineSystem;
use crate::base::error::Result;
use crate::geometry::{Affine, Bounds, Point};

/// An affine system that is known to have an attractor.
#[derive(Clone, Debug)]
pub(crate) struct Attractor<const D: usize> {
    pub system: AffineSystem<D>,
    pub contraction: Contraction,
    /// Proved, and tight, when [`Contraction::decay`] is known. Otherwise the attractor may have
    /// no bounds, and these hold all of an orbit but its strays.
    pub bounds: Bounds<D>,
}

impl<const D: usize> Attractor<D> {
    /// Fails, naming a map, when orbits do not settle.
    pub fn of(system: AffineSystem<D>) -> Result<Self> {
        let contraction = Contraction::of(&system)?;
        let bounds = match contraction.decay() {
            Some(decay) => Extent::new(&system.maps, decay).bounds(),
            None => likely_bounds(&orbit::orbit(&system, contraction.warm_up(&system, 1e-6), 1 << 17)),
        };
        Ok(Self { system, contraction, bounds })
    }

    /// Steps after which a walker is within `tolerance` times the attractor's size of where it
    /// would be had it walked for ever, and has forgotten its first colour.
    pub fn warm_up(&self, tolerance: f64) -> u64 {
        self.contraction.warm_up(&self.system, tolerance)
    }

    /// About how many steps' rounding errors add up in a walker's place.
    pub fn memory(&self) -> f64 {
        self.contraction.memory(&self.system)
    }

    /// The same `count` points of the attractor every time, by the maps' probabilities.
    pub fn orbit(&self, count: usize) -> Vec<Point<D>> {
        orbit::orbit(&self.system, self.warm_up(1e-6), count)
    }

    /// Where walkers start: a point of the attractor.
    pub fn start(&self) -> Point<D> {
        orbit::start(&self.system.maps)
    }

    /// From and to coordinates in which the bounds are centred on the origin, and reach to 1.
    pub fn unit_coordinates(&self) -> (Affine<D>, Affine<D>) {
        let (center, reach) =
            (self.bounds.center(), self.bounds.size().into_iter().fold(0.0, f64::max) / 2.0);
        let reach = if reach > 1e-100 { reach } else { 1.0 };
        (
            Affine::scale([reach; D]).then(&Affine::translation(center)),
            Affine::translation(center.map(|value| -value)).then(&Affine::scale([1.0 / reach; D])),
        )
    }
}
