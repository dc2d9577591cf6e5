//! Which scenes a camera projects, and ways to say the same view otherwise.

use super::{DepthBlur, Fog, Symmetry};
use crate::base::error::Result;
use crate::geometry::{Affine2, Affine3, Decimal, difference};
use crate::scene::Scene;
use crate::scene::camera::{Camera, Up};

impl Scene {
    /// Whether it is a system in space, which has no front. A flame is made to be seen flat, whatever its maps.
    pub(crate) fn is_spatial(&self) -> bool {
        let mut maps = self.every_map().chain(self.layers.iter().flat_map(|layer| &layer.maps));
        self.dimensions() == 3 || self.render.orbit_length.is_none() && maps.any(|map| map.shape.is_spatial())
    }

    /// Whether it is seen through its camera. A scene of the plane may hold a camera that is meant for a mesh, so
    /// one without z must ask, by a key that meshes lack.
    pub(crate) fn is_projected(&self) -> bool {
        let camera = &self.camera;
        let has_z = self.has_z() || self.layers.iter().any(|layer| layer.orbit.z == Some(true));
        self.is_spatial() || camera.has_lens() || has_z && *camera != Camera::default()
    }

    /// Whether there is more to see of it from another side. This may compile its maps.
    pub(crate) fn is_turnable(&self) -> bool {
        let has_depth =
            |scene: &Self| scene.has_z() && scene.general_system().is_ok_and(|system| system.lanes.has_depth);
        self.is_projected()
            || has_depth(self)
            || self.layers.iter().any(|layer| has_depth(&self.of_layer(layer)))
    }

    /// In degrees. A flat scene is seen from the front unless it says otherwise.
    pub(crate) fn yaw_and_pitch(&self) -> [f64; 2] {
        let camera = &self.camera;
        match self.is_spatial() {
            true => [camera.yaw(), camera.pitch()],
            false => [camera.yaw, camera.pitch].map(|angle| angle.unwrap_or(0.0)),
        }
    }

    /// Gives a flat view a camera that shows the same, and turns about the middle of the picture.
    pub(crate) fn start_projecting(&mut self) {
        if !self.is_projected() {
            let target = self.view.center.as_ref().map(|[x, y]| [x.to_f64(), y.to_f64(), 0.0]);
            self.camera = Camera { target, perspective: Some(0.0), ..Camera::default() };
        }
    }

    /// As [`Self::start_projecting`], with whichever of x and y up that is nearer to upright in the picture.
    pub(crate) fn put_on_turntable(&mut self) {
        if !self.is_projected() {
            self.start_projecting();
            let lies_on_its_side = self.view.rotate.unwrap_or(0.0).to_radians().tan().abs() > 1.0;
            if lies_on_its_side && self.camera.target.is_some() {
                self.stand_on(Up::X);
            }
        }
    }

    /// Fills in the angles, and the `target` and the `perspective` that a trial finds.
    pub(crate) fn settle_camera(&mut self) -> Result<()> {
        if let Some(eye) = self.eye()? {
            [self.camera.yaw, self.camera.pitch] = self.yaw_and_pitch().map(Some);
            let camera = &mut self.camera;
            (camera.target, camera.perspective, camera.fov) = (Some(eye.target), Some(eye.perspective), None);
        }
        Ok(())
    }

    /// Has the view do what a camera would that also turned its picture anticlockwise about its own axis, by so
    /// many degrees. What the scene says in view space is taken to be for that camera, which needs a `target`.
    pub(crate) fn roll(&mut self, degrees: f64) {
        if degrees == 0.0 {
            return;
        }
        let (back, camera) = (Affine3::rotation_about(2, -degrees), &mut self.camera);
        let [x, y, _] = camera.target.unwrap_or_default();
        if let Some(center) = &mut self.view.center {
            let offset = difference(center.each_ref().map(Decimal::to_f64), [x, y]);
            let [across, up] = Affine2::rotation(-degrees.to_radians()).apply(offset);
            *center = [x + across, y + up].map(Decimal::from_f64);
        }
        self.view.rotate = Some(self.view.rotate.unwrap_or(0.0) + degrees).filter(|angle| *angle != 0.0);
        camera.shift = camera.shift.map(|shift| back.apply(shift));
        if let Some(blur) = &mut camera.blur {
            blur.focus = blur.focus.map(|focus| back.apply(focus));
            if blur.shape.is_some() || blur.stretch.is_some() {
                blur.angle = Some(blur.angle.unwrap_or(0.0) - degrees);
            }
        }
    }

    /// Gives the camera any rotation, as a yaw and a pitch with this axis up, and a [roll](Self::roll).
    pub(crate) fn orient(&mut self, turn: &Affine3, up: Up) {
        let undo = |turn: Affine3| Affine3 { linear: [0, 1, 2].map(|axis| turn.column(axis)), ..turn };
        let [right, above, front] = undo(up.turn(0.0, 0.0)).then(turn).linear[2];
        let level = right.hypot(front);
        // From straight above, yaw and roll are one.
        let yaw = if level < 1e-9 { 0.0 } else { right.atan2(front).to_degrees() };
        let pitch = above.atan2(level).to_degrees();
        let [[cos, _, _], [sin, _, _], _] = undo(up.turn(yaw, pitch)).then(turn).linear;
        (self.camera.up, self.camera.yaw, self.camera.pitch) = (Some(up), Some(yaw), Some(pitch));
        self.roll(if sin.abs() < 1e-12 && cos > 0.0 { 0.0 } else { sin.atan2(cos).to_degrees() });
    }

    /// Says the same view with another axis up.
    pub(crate) fn stand_on(&mut self, up: Up) {
        let (old, [yaw, pitch]) = (self.camera.up.unwrap_or_default(), self.yaw_and_pitch());
        if old != up {
            self.orient(&old.turn(yaw, pitch), up);
        }
    }

    /// Gives each scene, at values that do nothing, what only others have between a point and the picture. A morph
    /// then leads smoothly from one picture to the next.
    pub(crate) fn match_projections(scenes: &mut [Self]) -> Result<()> {
        let has_offset = scenes.iter().any(|scene| scene.render.offset.is_some());
        let has_jitter = scenes.iter().any(|scene| scene.render.jitter.is_some());
        let symmetry = scenes.iter().find_map(|scene| scene.symmetry.clone());
        for scene in scenes.iter_mut() {
            scene.render.offset = scene.render.offset.or(has_offset.then_some([0.0; 2]));
            scene.render.jitter = scene.render.jitter.or(has_jitter.then_some(0.0));
            if let Some(symmetry) = &symmetry {
                let idle = || Symmetry { opacity: Some(0.0), ..symmetry.clone() };
                scene.symmetry.get_or_insert_with(idle).opacity.get_or_insert(1.0);
            }
        }
        if scenes.iter().any(|scene| scene.dimensions() == 3) || !scenes.iter().any(Self::is_projected) {
            return Ok(());
        }
        scenes.iter_mut().for_each(Self::start_projecting);
        // Systems in space each find their own middle at every moment.
        if !scenes.iter().all(Self::is_spatial) {
            scenes.iter_mut().try_for_each(Self::settle_camera)?;
        }
        let cameras = || scenes.iter().map(|scene| &scene.camera);
        let up = [Up::Z, Up::X].into_iter().find(|up| cameras().any(|camera| camera.up == Some(*up)));
        let idle = Camera {
            zoom: Some(1.0),
            distance: Some(1.0),
            shift: Some([0.0; 3]),
            blur: cameras()
                .find_map(|camera| camera.blur.clone())
                .map(|blur| DepthBlur { amount: 0.0, ..blur }),
            fog: cameras().find_map(|camera| camera.fog.clone()).map(|fog| Fog { density: 0.0, ..fog }),
            ..Camera::default()
        };
        for scene in scenes {
            scene.stand_on(up.unwrap_or_default());
            [scene.camera.yaw, scene.camera.pitch] = scene.yaw_and_pitch().map(Some);
            scene.camera = scene.camera.or(&idle);
        }
        Ok(())
    }
}
