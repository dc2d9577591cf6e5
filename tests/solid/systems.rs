//! Systems of eight maps that fill the unit cube, each for the reference and as a scene.

use std::array::from_fn;
use std::rc::Rc;

use super::Point;
use crate::reference::chebyshev_distance;
use crate::reference::masked_system::{Mask, MaskedSystem};
use crate::reference::multilinear::{Multilinear, corner};

/// Map i lies in the cube's corner i.
pub struct System {
    reference: MaskedSystem<3>,
    /// Where the masks part each axis, if the maps overlap.
    planes: Option<Point>,
}

impl System {
    fn grid(node: impl Fn([usize; 3]) -> Point) -> Self {
        let cell = |first: [usize; 3]| Multilinear::new(|offset| node(from_fn(|k| first[k] + offset[k])));
        let maps = (0..8).map(corner).map(cell).collect();
        Self { reference: MaskedSystem { maps, masks: Vec::new() }, planes: None }
    }

    /// Equation 3 of Barnsley and Harding.
    pub fn split(at: Point) -> Self {
        Self::grid(|node| from_fn(|axis| [0.0, at[axis], 1.0][node[axis]]))
    }

    /// A regular grid with only its middle node moved.
    pub fn bent(middle: Point) -> Self {
        Self::grid(|node| if node == [1; 3] { middle } else { node.map(|index| index as f64 / 2.0) })
    }

    pub fn overlapping(ratio: f64, planes: Point) -> Self {
        let cube = |at: [usize; 3]| {
            Multilinear::new(|offset| from_fn(|k| (1.0 - ratio) * at[k] as f64 + ratio * offset[k] as f64))
        };
        let mask = |at: [usize; 3]| -> Mask<3> {
            Rc::new(move |point| (0..3).all(|k| usize::from(point[k] > planes[k]) == at[k]))
        };
        let corners = (0..8).map(corner);
        let (maps, masks) = (corners.clone().map(cube).collect(), corners.map(mask).collect());
        Self { reference: MaskedSystem { maps, masks }, planes: Some(planes) }
    }

    pub fn to_toml(&self) -> String {
        let table = |(index, map): (usize, &Multilinear<3>)| {
            let corners = map.corners();
            let Some(planes) = self.planes else {
                return format!("[[map]]\ncorners = {:?}\n", [0, 1, 3, 2, 4, 5, 7, 6].map(|k| corners[k]));
            };
            let (ratio, [x, y, z]) = (corners[1][0] - corners[0][0], corners[0]);
            let tests = [0, 1, 2].map(|k| {
                format!("{} {} {}", ["x", "y", "z"][k], ["<=", ">"][corner::<3>(index)[k]], planes[k])
            });
            let numbers = [ratio, 0.0, 0.0, 0.0, ratio, 0.0, 0.0, 0.0, ratio, x, y, z];
            format!("[[map]]\naffine = {numbers:?}\nmask = \"{}\"\n", tests.join(" && "))
        };
        "format = 1\n".to_owned() + &self.reference.maps.iter().enumerate().map(table).collect::<String>()
    }

    /// The point of `other` that has the address which `point` has here.
    pub fn transform(&self, other: &Self, point: Point) -> Point {
        self.reference.transform(&other.reference, point)
    }
}

#[test]
fn the_reference_gives_the_values_that_follow_from_the_definition() {
    let image = System::split([0.5; 3]).transform(&System::split([0.4; 3]), [0.25, 0.75, 1.0 / 3.0]);
    assert!(chebyshev_distance(image, [0.16, 0.64, 4.0 / 19.0]) < 1e-6, "{image:?}");
}
