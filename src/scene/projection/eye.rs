//! A perspective camera for the points of any system.

use super::{DepthBlur, Fog, evaluate, named};
use crate::base::error::{Result, invalid};
use crate::formula::Builder;
use crate::formula::variations::PointState;
use crate::geometry::{Affine3, Point, dot, length};
use crate::scene::Scene;
use crate::scene::camera::DEFAULT_FOV;

/// The least divisor of a point that lies before the eye.
const NEAR: f64 = 1e-8;

/// A camera with nothing left open. In its view space x is to the right, y up and z towards the eye, and a point
/// is seen at (`target`.x, `target`.y) + `zoom`·(x, y) / (`distance` − `perspective`·z).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Eye {
    pub to_view: Affine3,
    /// It is seen at its own x and y, however the camera turns.
    pub target: Point<3>,
    /// Whether a fitted view has the target in its middle.
    pub centers_target: bool,
    pub zoom: f64,
    pub distance: f64,
    pub perspective: f64,
    pub sees_behind: bool,
    /// A plane of view space, by its normal and offset. Points where they give more than 0 are hidden.
    pub cut: Option<[f64; 4]>,
    pub blur: Option<DepthBlur>,
    pub fog: Option<Fog>,
}

impl Eye {
    pub(super) fn lower(&self, builder: &mut Builder, mut state: PointState) -> PointState {
        let plane = |builder: &mut Builder, point, [a, b, c, d]: [f64; 4]| {
            let numbers = [("a", a), ("b", b), ("c", c), ("d", d)];
            evaluate::<1>(builder, "a*x + (b*y + (c*z + d))", &named(point), &numbers)[0]
        };
        let in_view = [0, 1, 2].map(|axis| {
            let [a, b, c] = self.to_view.linear[axis];
            plane(builder, state.position, [a, b, c, self.to_view.offset[axis]])
        });
        let z = in_view[2];
        let [x, y] = self.blur.as_ref().map_or([in_view[0], in_view[1]], |blur| blur.lower(builder, in_view));
        let numbers = [
            ("target_x", self.target[0]),
            ("target_y", self.target[1]),
            ("zoom", self.zoom),
            ("distance", self.distance),
            ("perspective", self.perspective),
            ("near", NEAR),
        ];
        let text = "divisor = distance - perspective*z; scale = zoom/divisor
            target_x + scale*x, target_y + scale*y, divisor < near";
        let [x, y, is_behind] = evaluate(builder, text, &named([x, y, z]), &numbers);
        let hidden = builder.constant(1.0);
        if !self.sees_behind {
            state.hidden = builder.choice(is_behind, hidden, state.hidden);
        }
        if let Some(cut) = self.cut {
            let past = plane(builder, in_view, cut);
            let [is_cut] = evaluate(builder, "past > 0", &[("past", past)], &[]);
            state.hidden = builder.choice(is_cut, hidden, state.hidden);
        }
        if let Some(fog) = &self.fog {
            state.paint = fog.lower(builder, z, state.paint);
        }
        PointState { position: [x, y, z], ..state }
    }
}

impl Scene {
    /// `None` where points are plotted at their own x and y. What the camera leaves open takes a short trial.
    pub(crate) fn eye(&self) -> Result<Option<Eye>> {
        let camera = &self.camera;
        if !self.is_projected() {
            return Ok(None);
        } else if camera.solidity.is_some_and(|solidity| solidity > 0.0) {
            return Err(invalid!("only an affine 3D attractor can shade itself; leave out ‘solidity’"));
        }
        let is_spatial = self.is_spatial();
        let fov = camera.fov.or((is_spatial && camera.perspective.is_none()).then_some(DEFAULT_FOV));
        let needs_subject = camera.target.is_none() || fov.is_some() || camera.cut.is_some();
        let subject = if needs_subject { self.subject()? } else { Default::default() };
        let target = camera.target.unwrap_or(subject.bounds.center());
        let [yaw, pitch] = self.yaw_and_pitch();
        let turn = camera.up.unwrap_or_default().turn(yaw, pitch);
        let to_view = Affine3::translation(target.map(|value| -value))
            .then(&turn)
            .then(&Affine3::translation(camera.shift.unwrap_or_default()));
        let distance = camera.distance.unwrap_or(1.0);
        let perspective = fov
            .map_or(camera.perspective.unwrap_or(0.0), |fov| (fov / 2.0).to_radians().sin() / subject.radius);
        let cut = camera.cut.map(|normal| {
            let normal = normal.map(|value| value / length(normal));
            let ([x, y, z], through) = (turn.apply(normal), camera.cut_point(&subject.bounds, normal));
            let offset = -dot([x, y, z], to_view.apply(through));
            let is_facing = z * distance + offset * perspective >= 0.0;
            [x, y, z, offset].map(|value| if is_facing { value } else { -value })
        });
        Ok(Some(Eye {
            to_view,
            target,
            centers_target: is_spatial && camera.target.is_some(),
            zoom: camera.zoom.unwrap_or(1.0),
            distance,
            perspective,
            sees_behind: camera.sees_behind == Some(true),
            cut,
            blur: camera.blur.clone(),
            fog: camera.fog.clone(),
        }))
    }
}
