//! Axis-aligned grids, whose transformation acts on each axis alone.

use super::{SystemPair, WarpSystem};

/// The transformation of one axis, between two ways of cutting the interval from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AxisMap {
    /// The cuts rise from 0 to 1, and are as many in both.
    from: Vec<f64>,
    to: Vec<f64>,
}

impl AxisMap {
    /// Where a point of the target comes from, to the last digit. It rises with `target`.
    pub fn source(&self, target: f64) -> f64 {
        let (mut point, mut start, mut width) = (target.clamp(0.0, 1.0), 0.0, 1.0);
        // An end of the interval stays where it is, and the limit serves cuts that barely contract.
        for _ in 0..4096 {
            if width < 1e-17 || point == 0.0 || point == 1.0 {
                break;
            }
            let part = self.to[1..self.to.len() - 1].partition_point(|&cut| cut <= point);
            point = ((point - self.to[part]) / (self.to[part + 1] - self.to[part])).min(1.0);
            start += width * self.from[part];
            width *= self.from[part + 1] - self.from[part];
        }
        start + width * point
    }
}

impl<const D: usize> SystemPair<D> {
    /// The transformation of each axis, if the pair is of the axis-aligned family.
    pub fn axes(&self) -> Option<[AxisMap; D]> {
        let cuts = |system: &WarpSystem<D>| system.plain_grid()?.cuts();
        let is_plain = self.grids().is_some() && self.region.is_none() && self.blend == 1.0;
        let (from, to) = (cuts(&self.from)?, cuts(&self.to).filter(|_| is_plain)?);
        Some(std::array::from_fn(|axis| AxisMap { from: from[axis].clone(), to: to[axis].clone() }))
    }
}
