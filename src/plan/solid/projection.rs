//! From a camera and what it looks at to a projection.

use std::array::from_fn;

use crate::geometry::{Affine3, Bounds, Point, difference, distance, dot};
use crate::mesh::{cross, unit};
use crate::scene::camera::{Camera, DEFAULT_FOV};

/// The share of the picture that a fitted subject fills.
const FILL: f64 = 0.92;

/// Where a subject is: a few thousand points that are spread over it, and its box.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub points: Vec<Point<3>>,
    pub bounds: Bounds<3>,
    /// Whether a fit is for the present yaw alone. Otherwise it allows for every yaw, so that a
    /// turntable holds still.
    pub is_still: bool,
}

/// A projection. In its view space x is to the right, y up and z towards the eye, and the subject
/// lies within 1 of the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Projection {
    pub to_view: Affine3,
    pub from_view: Affine3,
    /// A plane's unit normal and its offset. Points where they give more than 0 are cut away.
    pub cut: [f64; 4],
    /// 1 over the eye's z.
    pub perspective: f64,
    /// Only z within this of 0 is seen.
    pub depth: f64,
    /// Width and height in samples.
    pub size: [u32; 2],
    /// Samples a unit at z = 0.
    pub scale: f64,
    /// Where the origin is seen, in samples from the top left.
    pub shift: Point<2>,
}

impl Outline {
    /// Of many points it keeps a sample and those furthest along each axis. With none it is a
    /// unit cube.
    pub fn around(count: usize, point: impl Fn(usize) -> Point<3>) -> Self {
        let mut points: Vec<_> = (0..count).step_by((count / 20_000) | 1).map(&point).collect();
        if points.is_empty() {
            points.extend(Bounds { min: [0.0; 3], max: [1.0; 3] }.corners());
        }
        let mut extremes = [[points[0]; 2]; 3];
        for point in (0..count).map(point) {
            for (axis, [low, high]) in extremes.iter_mut().enumerate() {
                *low = if point[axis] < low[axis] { point } else { *low };
                *high = if point[axis] > high[axis] { point } else { *high };
            }
        }
        points.extend(extremes.as_flattened());
        Self { bounds: Bounds::around(points.iter().copied()), points, is_still: false }
    }

    /// The plane of [`Camera::cut`] in view space, facing the eye.
    fn cut(&self, camera: &Camera, turn: &Affine3, to_view: &Affine3, perspective: f64) -> [f64; 4] {
        let Some(normal) = camera.cut.and_then(unit) else { return Projection::UNCUT };
        let through = to_view.apply(camera.cut_point(&self.bounds, normal));
        let [x, y, z] = turn.apply(normal);
        let offset = -dot([x, y, z], through);
        [x, y, z, offset].map(|value| if z + offset * perspective < 0.0 { -value } else { value })
    }
}

impl Projection {
    pub const UNCUT: [f64; 4] = [0.0, 0.0, 0.0, -1.0];

    /// What `camera` sees of an outline.
    pub fn new(camera: &Camera, outline: &Outline, size: [u32; 2]) -> Self {
        let center = outline.bounds.center();
        let radius = outline.points.iter().map(|&point| distance(point, center)).fold(0.0, f64::max);
        let radius = if radius > 1e-100 { radius } else { 1.0 };
        let up = camera.up.unwrap_or_default();
        let (upright, nod) = (up.upright(), Affine3::rotation_about(0, camera.pitch()));
        let turn = up.turn(camera.yaw(), camera.pitch());
        let to_unit =
            Affine3::translation(center.map(|value| -value)).then(&Affine3::scale([1.0 / radius; 3]));
        let to_view = to_unit.then(&turn);
        let from_view =
            Affine3 { linear: from_fn(|axis| turn.column(axis).map(|value| value * radius)), offset: center };
        let perspective = (camera.fov.unwrap_or(DEFAULT_FOV) / 2.0).to_radians().sin();
        let cut = outline.cut(camera, &turn, &to_view, perspective);
        let depth = (0.95 / perspective).min(2.0);
        let mut projection =
            Self { to_view, from_view, cut, perspective, depth, size, scale: 1.0, shift: [0.0; 2] };

        let ring: [(f64, f64); 32] = from_fn(|step| (step as f64 * std::f64::consts::TAU / 32.0).sin_cos());
        let swept = outline.points.iter().flat_map(|&point| {
            let [x, y, z] = upright.apply(to_unit.apply(point));
            let reach = (x * x + z * z).sqrt();
            ring.map(|(sin, cos)| projection.project(nod.apply([reach * cos, y, reach * sin])))
        });
        let still = outline.points.iter().map(|&point| projection.project(to_view.apply(point)));
        let seen = if outline.is_still { Bounds::around(still) } else { Bounds::around(swept) };
        let room = |axis: usize| f64::from(size[axis]) / seen.size()[axis].max(1e-3);
        let target =
            camera.target.map(|target| to_view.apply(target)).map(|[x, y, z]| [x, y, z.clamp(-1.0, 1.0)]);
        let middle = target.map_or(seen.center(), |target| projection.project(target));
        projection.scale = FILL * camera.zoom.unwrap_or(1.0) * room(0).min(room(1));
        projection.shift = from_fn(|axis| f64::from(size[axis]) / 2.0 - projection.scale * middle[axis]);
        projection
    }

    /// The same projection of a model that `to_world` puts in place, and `from_world` takes back.
    pub fn of_model(&self, to_world: &Affine3, from_world: &Affine3) -> Self {
        Self { to_view: to_world.then(&self.to_view), from_view: self.from_view.then(from_world), ..*self }
    }

    /// A square parallel projection of the whole subject, from a `direction` of this view space,
    /// and the turn from this view space to that.
    pub fn seen_from(&self, direction: Point<3>, side: u32) -> (Self, Affine3) {
        let z = unit(direction).unwrap_or([0.0, 0.0, 1.0]);
        let x = unit(cross([0.0, 1.0, 0.0], z)).unwrap_or([1.0, 0.0, 0.0]);
        let turn = Affine3 { linear: [x, cross(z, x), z], offset: [0.0; 3] };
        let back = Affine3 { linear: from_fn(|axis| turn.column(axis)), offset: [0.0; 3] };
        let [a, b, c] = turn.apply(from_fn(|axis| self.cut[axis]));
        let projection = Self {
            to_view: self.to_view.then(&turn),
            from_view: back.then(&self.from_view),
            cut: [a, b, c, self.cut[3]],
            perspective: 0.0,
            depth: 2.0,
            size: [side; 2],
            scale: f64::from(side) / 2.2,
            shift: [f64::from(side) / 2.0; 2],
        };
        (projection, turn)
    }

    /// Where a point of view space is seen, in samples from the top left.
    #[inline(always)]
    pub fn project(&self, [x, y, z]: Point<3>) -> Point<2> {
        let scale = self.scale / (1.0 - z * self.perspective);
        [self.shift[0] + scale * x, self.shift[1] - scale * y]
    }

    /// The point at height `z` that is seen at `place`.
    #[inline(always)]
    pub fn unproject(&self, place: Point<2>, z: f64) -> Point<3> {
        let ([x, y], scale) = (difference(place, self.shift), (1.0 - z * self.perspective) / self.scale);
        [x * scale, -y * scale, z]
    }

    /// How far a point of view space is past the cutting plane. Above 0 it is cut away.
    #[inline(always)]
    pub fn past_cut(&self, point: Point<3>) -> f64 {
        dot(self.cut_normal(), point) + self.cut[3]
    }

    /// Whether a point of view space is neither cut away, nor too near or far.
    #[inline(always)]
    pub fn shows(&self, point: Point<3>) -> bool {
        (point[2].abs() < self.depth) & (self.past_cut(point) <= 0.0)
    }

    #[inline(always)]
    pub fn cut_normal(&self) -> Point<3> {
        [self.cut[0], self.cut[1], self.cut[2]]
    }

    pub fn samples(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(64))]
        #[test]
        fn a_fit_shows_everything_and_can_be_undone(
            points in prop::collection::vec([-9.0..9.0, 5.0..6.0, -1.0..1.0f64], 2..20),
            yaw in -180.0..180.0, pitch in -90.0..90.0, fov in 0.0..120.0,
        ) {
            let camera = Camera { yaw: Some(yaw), pitch: Some(pitch), fov: Some(fov), ..Camera::default() };
            let projection = Projection::new(&camera, &Outline::around(points.len(), |at| points[at]), [300, 200]);
            for point in points {
                let in_view = projection.to_view.apply(point);
                let place = projection.project(in_view);
                let picture = Bounds { min: [0.0; 2], max: [300.0, 200.0] };
                prop_assert!(picture.contains(place));
                prop_assert!(distance(projection.from_view.apply(projection.unproject(place, in_view[2])), point) < 1e-9);
            }
        }
    }
}
