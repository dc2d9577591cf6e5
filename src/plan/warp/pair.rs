//! Two systems with the same number of maps, and so a transformation.

use std::array::from_fn;

use super::{ControlGrid, WarpSystem};
use crate::base::error::{Result, invalid};
use crate::geometry::{Affine, Bounds};

/// Content laid on the attractor of `from` goes to the attractor of `to`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SystemPair<const D: usize> {
    pub from: WarpSystem<D>,
    pub to: WarpSystem<D>,
    /// The share of its way that each point goes.
    pub blend: f64,
    /// The box that stands for the unit cube. Points outside it stay where they are.
    pub region: Option<Bounds<D>>,
}

impl<const D: usize> SystemPair<D> {
    pub fn new(from: WarpSystem<D>, to: WarpSystem<D>) -> Result<Self> {
        let counts = (from.maps.len(), to.maps.len());
        if counts.0 != counts.1 {
            return Err(invalid!(
                "the source system has {} maps and the target {}; they need the same number, or leave the source out",
                counts.0,
                counts.1
            ));
        }
        Ok(Self { from, to, blend: 1.0, region: None })
    }

    /// The systems exchanged. A walk takes the target to the source, so to carry points such as
    /// vertices forwards, walk the inverse.
    pub fn inverse(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// Whether a point's address can be found, and then followed in the source system.
    pub fn has_addresses(&self) -> bool {
        self.from.formulas.is_empty() && (self.to.fills || self.to.is_affine())
    }

    /// Both grids, when each map has the same cell in both.
    pub fn grids(&self) -> Option<(&ControlGrid<D>, &ControlGrid<D>)> {
        self.from.plain_grid().zip(self.to.plain_grid()).filter(|(from, to)| from.matches(to))
    }

    /// Between grids the nodes go `strength` of their way, so the result is still a fractal
    /// homeomorphism with an exact inverse. For other pairs each point does.
    pub fn weakened(self, strength: f64) -> Self {
        match self.grids() {
            _ if strength == 1.0 => self,
            Some((from, to)) => Self { to: from.towards(to, strength).into(), ..self },
            None => Self { blend: self.blend * strength, ..self },
        }
    }

    /// From the unit cube to the region.
    pub fn placement(&self) -> Affine<D> {
        let Bounds { min, max } = self.region.unwrap_or(super::unit_cube());
        Affine { offset: min, ..Affine::scale(from_fn(|axis| max[axis] - min[axis])) }
    }

    /// From the picture's unit cube to the target system's coordinates.
    pub fn entry(&self) -> Affine<D> {
        self.placement().inverse().unwrap_or_else(Affine::identity).then(&self.to.to_system)
    }

    /// From the source system's coordinates to the picture's unit cube.
    pub fn exit(&self) -> Result<Affine<D>> {
        Ok(self.from.to_picture()?.then(&self.placement()))
    }
}
