//! Where a mesh lies in the unit cube, on which transformations act.

use std::array::from_fn;

use super::Mesh;
use crate::geometry::{Affine3, Bounds, Point, difference};

/// The way between a mesh's own coordinates and the unit cube's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    turn: Affine3,
    /// The box that is the unit cube, after the turn.
    cube: Bounds<3>,
    /// The mesh has no thickness along some axis of the cube.
    pub is_flat: bool,
}

impl Placement {
    /// Turns the mesh by `tilt` degrees about x, y and z in that order, and takes its bounding box
    /// then for the cube, or `cube` if that is given. Along an axis where the box has no
    /// thickness, the mesh lies on a face of a cube as thick as its longest side, and so keeps its plane.
    pub fn new(mesh: &Mesh, tilt: [f64; 3], cube: Option<Bounds<3>>) -> Self {
        let turn = (0..3)
            .fold(Affine3::identity(), |turn, axis| turn.then(&Affine3::rotation_about(axis, tilt[axis])));
        let mut cube = cube.unwrap_or_else(|| Bounds::around(mesh.positions.iter().map(|&p| turn.apply(p))));
        let size = cube.size();
        let longest = size.into_iter().fold(0.0, f64::max);
        let thickness = if longest > 0.0 { longest } else { 1.0 };
        let flat_axes = (0..3).filter(|&axis| size[axis] <= 1e-9 * longest);
        for axis in flat_axes.clone() {
            cube.max[axis] = cube.min[axis] + thickness;
        }
        Self { turn, cube, is_flat: flat_axes.count() > 0 }
    }

    /// Divides rather than multiplying by a reciprocal, so that the box's faces and middle come
    /// to exactly 0, ½ and 1, where a transformation is at its steepest.
    pub fn enter(&self, position: Point<3>) -> Point<3> {
        let (offset, size) = (difference(self.turn.apply(position), self.cube.min), self.cube.size());
        from_fn(|axis| offset[axis] / size[axis])
    }

    pub fn leave(&self, point: Point<3>) -> Point<3> {
        let Bounds { min, max } = self.cube;
        let turned = from_fn(|axis| min[axis] * (1.0 - point[axis]) + max[axis] * point[axis]);
        from_fn(|axis| crate::geometry::dot(self.turn.column(axis), turned))
    }

    /// [`Placement::leave`] as a map.
    pub fn leaving(&self) -> Affine3 {
        let turn_back = Affine3 { linear: from_fn(|axis| self.turn.column(axis)), offset: [0.0; 3] };
        Affine3 { offset: self.cube.min, ..Affine3::scale(self.cube.size()) }.then(&turn_back)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::distance;

    #[test]
    fn a_flat_mesh_lies_on_a_face_unless_tilted() {
        let positions = vec![[1.0, 1.0, 7.0], [5.0, 1.0, 7.0], [1.0, 3.0, 7.0]];
        let mesh = Mesh { positions, ..Mesh::default() };
        let level = Placement::new(&mesh, [0.0; 3], None);
        assert!(level.is_flat);
        assert_eq!(level.enter([5.0, 1.0, 7.0]), [1.0, 0.0, 0.0]);
        let tilted = Placement::new(&mesh, [30.0, 40.0, 10.0], None);
        assert!(!tilted.is_flat);
        let inside = Bounds::around(mesh.positions.iter().map(|&position| tilted.enter(position)));
        assert_eq!(inside, Bounds { min: [0.0; 3], max: [1.0; 3] });
        assert!(mesh.positions.iter().all(|&p| distance(tilted.leave(tilted.enter(p)), p) < 1e-12));
    }
}
