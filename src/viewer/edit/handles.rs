//! The handles of a map of the plane, and what dragging each one does.
//!
//! An affine map is shown as the parallelogram into which it takes a box around the attractor.

use std::array::from_fn;

use super::tidy;
use crate::geometry::{Affine2, Bounds, Point, difference, dot, length};
use crate::scene::Shape;
use crate::scene::nonlinear::{Formulas, Nonlinear, Nonlinearity};

/// Variations act near the origin whatever the attractor's size, so their box is fixed.
const VARIATION_BOX: Bounds<2> = Bounds { min: [-0.5; 2], max: [0.5; 2] };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::viewer) enum MapHandle {
    Move,
    Turn,
    Scale,
    /// The far edge along an axis. The near one stays, so this stretches and shears.
    Edge(usize),
    Anchor,
    /// One corner of a bilinear map.
    Corner(usize),
}

/// What is drawn of a map.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::viewer) struct Gizmo {
    /// The images of the box's corners, anticlockwise from the bottom left; none for an anchor.
    pub outline: Vec<Point<2>>,
    /// The first stands for the whole map.
    pub handles: Vec<(MapHandle, Point<2>)>,
}

/// A drag so far, in the scene's units.
#[derive(Clone, Copy, Debug)]
pub(in crate::viewer) struct Drag {
    pub from: Point<2>,
    pub to: Point<2>,
    /// The width of a pixel. Numbers get no more digits than that calls for.
    pub pixel: f64,
    /// Keeps a move to one axis, a turn to steps of 15°, a scale to twentieths, and an edge from shearing.
    pub is_constrained: bool,
}

/// The box for an attractor with these bounds. It has some height even if the attractor is a line.
pub(in crate::viewer) fn reference_box(bounds: Bounds<2>) -> Bounds<2> {
    let (center, size) = (bounds.center(), bounds.size());
    let longest = Some(size[0].max(size[1])).filter(|side| side.is_normal()).unwrap_or(1.0);
    let half = size.map(|side| side.max(0.2 * longest) / 2.0);
    Bounds { min: difference(center, half), max: plus(center, half, 1.0) }
}

fn plus(point: Point<2>, vector: Point<2>, times: f64) -> Point<2> {
    from_fn(|axis| point[axis] + times * vector[axis])
}

/// A box's image: its middle, and the vectors from there to the middles of two edges.
struct Parallelogram {
    center: Point<2>,
    arms: [Point<2>; 2],
}

impl Parallelogram {
    fn of(map: &Affine2, reference: Bounds<2>) -> Self {
        let arms = from_fn(|axis| map.column(axis).map(|value| value * reference.size()[axis] / 2.0));
        Self { center: map.apply(reference.center()), arms }
    }

    fn at(&self, [x, y]: Point<2>) -> Point<2> {
        plus(plus(self.center, self.arms[0], x), self.arms[1], y)
    }

    fn gizmo(&self) -> Gizmo {
        let handles = [
            (MapHandle::Move, [0.0, 0.0]),
            (MapHandle::Edge(0), [1.0, 0.0]),
            (MapHandle::Edge(1), [0.0, 1.0]),
            (MapHandle::Scale, [1.0, 1.0]),
            (MapHandle::Turn, [-1.0, 1.0]),
        ];
        Gizmo {
            outline: [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
                .map(|corner| self.at(corner))
                .to_vec(),
            handles: handles.map(|(handle, place)| (handle, self.at(place))).to_vec(),
        }
    }
}

/// The affine part of a map that has no anchor, and the box that shows it.
fn affine_part(map: &Nonlinear, reference: Bounds<2>) -> (Affine2, Bounds<2>) {
    let reference =
        if matches!(map.nonlinearity, Nonlinearity::Variations(_)) { VARIATION_BOX } else { reference };
    (map.affine.unwrap_or_else(Affine2::identity), reference)
}

/// `None` for a map of space.
pub(in crate::viewer) fn gizmo(shape: &Shape, reference: Bounds<2>) -> Option<Gizmo> {
    Some(match shape {
        Shape::Affine(map) => Parallelogram::of(map, reference).gizmo(),
        Shape::Corners(corners) => {
            let middle = corners.iter().fold([0.0; 2], |sum, corner| plus(sum, *corner, 0.25));
            let each = corners.iter().enumerate().map(|(index, corner)| (MapHandle::Corner(index), *corner));
            Gizmo {
                outline: corners.to_vec(),
                handles: std::iter::once((MapHandle::Move, middle)).chain(each).collect(),
            }
        }
        Shape::Nonlinear(map) => match (shape.anchor(), affine_part(map, reference)) {
            (Some(anchor), _) => Gizmo { outline: Vec::new(), handles: vec![(MapHandle::Anchor, anchor)] },
            (None, (affine, reference)) => Parallelogram::of(&affine, reference).gizmo(),
        },
        Shape::Affine3(_) | Shape::Corners3(_) => return None,
    })
}

impl Drag {
    fn shift(&self) -> Point<2> {
        match difference(self.to, self.from) {
            [x, y] if self.is_constrained && x.abs() >= y.abs() => [x, 0.0],
            [_, y] if self.is_constrained => [0.0, y],
            free => free,
        }
    }

    fn moved(&self, point: Point<2>) -> Point<2> {
        let moved = plus(point, self.shift(), 1.0);
        from_fn(|axis| settle(point[axis], moved[axis], self.pixel))
    }

    fn stepped(&self, value: f64, step: f64) -> f64 {
        if self.is_constrained { (value / step).round() * step } else { value }
    }
}

/// A number that a drag has not changed keeps all of its digits.
fn settle(old: f64, new: f64, precision: f64) -> f64 {
    if (new - old).abs() < 1e-6 * precision { old } else { tidy(new, precision) }
}

fn dragged_affine(map: &Affine2, reference: Bounds<2>, handle: MapHandle, drag: Drag) -> Affine2 {
    let Parallelogram { mut center, mut arms } = Parallelogram::of(map, reference);
    let [from, to] = [drag.from, drag.to].map(|point| difference(point, center));
    let mut pixel = drag.pixel;
    match handle {
        MapHandle::Turn => {
            let angle = (from[0] * to[1] - from[1] * to[0]).atan2(dot(from, to));
            let turn = Affine2::rotation(drag.stepped(angle, 15f64.to_radians()));
            arms = arms.map(|arm| turn.apply(arm));
            // Steps are for tilings, whose pieces must meet exactly.
            pixel *= if drag.is_constrained { 1e-6 } else { 1.0 };
        }
        MapHandle::Scale if length(from) > 0.0 => {
            let factor = drag.stepped(dot(from, to) / dot(from, from), 0.05);
            arms = arms.map(|arm| arm.map(|value| value * factor));
        }
        MapHandle::Edge(axis) => {
            let (arm, mut shift) = (arms[axis], difference(drag.to, drag.from));
            if drag.is_constrained && length(arm) > 0.0 {
                shift = plus([0.0; 2], arm, dot(shift, arm) / dot(arm, arm));
            }
            (center, arms[axis]) = (plus(center, shift, 0.5), plus(arm, shift, 0.5));
        }
        _ => center = plus(center, drag.shift(), 1.0),
    }
    let size = reference.size();
    let entry = |row: usize, axis: usize| {
        settle(map.linear[row][axis], 2.0 * arms[axis][row] / size[axis], pixel / size[axis])
    };
    let linear = from_fn(|row| from_fn(|axis| entry(row, axis)));
    let offset = difference(center, Affine2 { linear, offset: [0.0; 2] }.apply(reference.center()));
    Affine2 { linear, offset: from_fn(|axis| settle(map.offset[axis], offset[axis], pixel)) }
}

/// What `shape`, as it was when the drag began, becomes.
pub(in crate::viewer) fn dragged(
    shape: &Shape,
    reference: Bounds<2>,
    handle: MapHandle,
    drag: Drag,
) -> Shape {
    let mut shape = shape.clone();
    match (&mut shape, handle) {
        _ if drag.from == drag.to => {}
        (Shape::Affine(map), _) => *map = dragged_affine(map, reference, handle, drag),
        (Shape::Corners(corners), MapHandle::Corner(index)) => corners[index] = drag.moved(corners[index]),
        (Shape::Corners(corners), _) => *corners = corners.map(|corner| drag.moved(corner)),
        (Shape::Nonlinear(map), _) => match &mut map.nonlinearity {
            Nonlinearity::Formulas(Formulas { anchor: Some(anchor), .. }) => *anchor = drag.moved(*anchor),
            _ => {
                let (affine, reference) = affine_part(map, reference);
                map.affine = Some(dragged_affine(&affine, reference, handle, drag));
            }
        },
        (Shape::Affine3(_) | Shape::Corners3(_), _) => {}
    }
    shape
}
