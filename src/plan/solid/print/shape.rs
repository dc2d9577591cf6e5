//! An attractor in its box, and whether it is built of boxes.

use std::array::from_fn;

use super::MeshSurface;
use crate::geometry::{Affine3, Bounds, Point, distance};
use crate::plan::solid::cloud::PointCloud;
use crate::scene::AffineSystem;

/// A side of the box that is shorter than this share of the longest counts as none.
const FLAT: f64 = 1e-6;

/// How far a coefficient may be from the one that was meant. Tables print a third as 0.333.
const MISPRINT: f64 = 3e-3;

/// An attractor in coordinates in which its box reaches from −1 to 1, or is 0 along an axis where it is flat.
pub(super) struct BoxedAttractor {
    pub system: AffineSystem<3>,
    /// Half the sides of its box in the cloud's coordinates.
    pub reach: Point<3>,
    /// k, if each map takes the box to a cell of a k×k×k lattice in it. The maps then do so exactly.
    pub lattice: Option<usize>,
}

impl BoxedAttractor {
    pub fn of(cloud: &PointCloud) -> Self {
        let reach = cloud.reach.map(|half| if half > FLAT { half } else { 0.0 });
        let to_box = Affine3::scale(reach.map(|half| if half > 0.0 { 1.0 / half } else { 0.0 }));
        let mut boxed =
            Self { system: cloud.system.conjugated(&Affine3::scale(reach), &to_box), reach, lattice: None };
        let largest =
            boxed.system.maps[0].linear.as_flattened().iter().fold(0.0, |most, it| it.abs().max(most));
        let cells = (1.0 / largest).round();
        let snapped = boxed.system.maps.iter().map(|map| boxed.snapped(map, cells)).collect();
        if let (2.0..=32.0, Some(maps)) = (cells, snapped) {
            (boxed.system.maps, boxed.lattice) = (maps, Some(cells as usize));
        }
        boxed
    }

    /// The map onto a cell of the lattice that `map` is a misprint of, if any.
    fn snapped(&self, map: &Affine3, cells: f64) -> Option<Affine3> {
        let linear = map.linear.map(|row| row.map(|entry| (entry * cells).round() / cells));
        let centre_of_cell = |place: f64| (2.0 * ((place + 1.0) * cells / 2.0).floor() + 1.0) / cells - 1.0;
        let offset =
            from_fn(|axis| if self.reach[axis] > 0.0 { centre_of_cell(map.offset[axis]) } else { 0.0 });
        let exact = Affine3 { linear, offset };
        let is_one_cell_wide = |axis: usize| {
            let width: f64 = linear[axis].iter().map(|entry| (entry * cells).abs().round()).sum();
            self.reach[axis] == 0.0 || width == 1.0
        };
        let is_near =
            map.coefficients().iter().zip(exact.coefficients()).all(|(a, b)| (a - b).abs() < MISPRINT);
        (is_near && (0..3).all(is_one_cell_wide)).then_some(exact)
    }

    /// Whether the boxes of its pieces are what one sees: its maps keep the axes, and they fit a lattice or it
    /// holds all the corners of its box.
    pub fn is_boxy(&self) -> bool {
        let maps = &self.system.maps;
        let keeps_axes = |row: &Point<3>| row.iter().filter(|entry| entry.abs() > MISPRINT).count() <= 1;
        let max = self.reach.map(f64::ceil).map(|half| half.min(1.0));
        let corners = || Bounds { min: max.map(|half| -half), max }.corners();
        let is_held = |corner: Point<3>| {
            maps.iter().any(|map| corners().any(|from| distance(map.apply(from), corner) < MISPRINT))
        };
        self.lattice.is_some()
            || maps.iter().flat_map(|map| &map.linear).all(keeps_axes) && corners().all(is_held)
    }

    pub fn usual_surface(&self) -> MeshSurface {
        if self.is_boxy() { MeshSurface::Blocks } else { MeshSurface::Smooth }
    }

    /// Voxels along the longest side. On a lattice they are the cells of one of its levels.
    pub fn usual_voxels(&self) -> usize {
        match self.lattice {
            Some(cells) => cells.pow(216usize.ilog(cells)),
            None if self.is_boxy() => 128,
            None => 256,
        }
    }
}
