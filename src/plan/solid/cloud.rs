//! A 3D attractor, ready to be scattered as points.

use crate::base::error::Result;
use crate::geometry::{Affine3, Point};
use crate::scene::analysis::Attractor;
use crate::scene::{AffineSystem, Scene};

/// Points that one walker gives.
pub(crate) const RUN: usize = 512;

/// An attractor in coordinates in which it lies within 1 of the origin.
pub(crate) struct PointCloud {
    pub system: AffineSystem<3>,
    pub start: Point<3>,
    pub warm_up: u64,
    pub from_unit: Affine3,
    /// Half the sides of its box.
    pub reach: Point<3>,
    /// Whether that box is proved to hold all of it.
    pub is_bounded: bool,
    pub seed: u64,
    /// The palette, as sRGB and alpha.
    pub colors: [[u8; 4]; 256],
}

impl PointCloud {
    pub fn of(scene: &Scene) -> Result<Self> {
        let attractor = Attractor::<3>::of(scene.affine_system()?)?;
        let (from_unit, to_unit) = attractor.unit_coordinates();
        let table = scene.color.palette.clone().unwrap_or_default().table();
        Ok(Self {
            system: attractor.system.conjugated(&from_unit, &to_unit),
            start: to_unit.apply(attractor.start()),
            warm_up: attractor.warm_up(1e-7),
            from_unit,
            reach: attractor.bounds.mapped(&to_unit).max,
            is_bounded: attractor.contraction.decay().is_some(),
            seed: scene.render.seed(),
            colors: table.map(|color| [color.0[0], color.0[1], color.0[2], 255]),
        })
    }
}
