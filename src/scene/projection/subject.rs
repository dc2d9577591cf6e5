//! Where in space the points of a general system lie.

use crate::base::error::Result;
use crate::geometry::{Bounds, Point, distance};
use crate::scene::analysis::Orbits;
use crate::scene::camera::Camera;
use crate::scene::{Scene, View};

/// The bulk of what a scene plots, without its stray points.
pub(super) struct Subject {
    pub bounds: Bounds<3>,
    /// Of a ball round the middle of the bounds.
    pub radius: f64,
}

impl Default for Subject {
    fn default() -> Self {
        Self { bounds: Bounds { min: [-1.0; 3], max: [1.0; 3] }, radius: 1.0 }
    }
}

impl Scene {
    /// From one trial, which is seen from the front and from the side.
    pub(super) fn subject(&self) -> Result<Subject> {
        let seen_from = |yaw| {
            let (yaw, pitch, target, perspective) = (Some(yaw), Some(0.0), Some([0.0; 3]), Some(0.0));
            let camera = Camera { yaw, pitch, target, perspective, ..Camera::default() };
            let orbits = Orbits::of(&Self { camera, view: View::default(), ..self.clone() });
            orbits.map(|orbits| (orbits.bulk(&orbits.shown), orbits.shown))
        };
        let ((front, in_front), (side, in_side)) = (seen_from(0.0)?, seen_from(-90.0)?);
        if front == Bounds::EMPTY || side == Bounds::EMPTY {
            return Ok(Subject::default());
        }
        let bounds = Bounds {
            min: [front.min[0], front.min[1], side.min[0]],
            max: [front.max[0], front.max[1], side.max[0]],
        };
        let points = in_front.iter().zip(&in_side).map(|([x, y], [z, _])| [*x, *y, *z]);
        let from_middle = |point: Point<3>| distance(point, bounds.center());
        let radius = points.filter(|point| bounds.contains(*point)).map(from_middle).fold(0.0, f64::max);
        Ok(Subject { bounds, radius: if radius > 1e-30 { radius } else { 1.0 } })
    }
}
