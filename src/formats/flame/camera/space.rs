//! A flame's 3D camera. It looks down the z axis, and its pitch is measured from there.

use super::super::attributes::XmlAttributes;
use super::super::context::Context;
use super::super::xml::Element;
use super::{last_number, lens, nonzero, number_or, tidy};
use crate::base::error::{Error, Result, invalid};
use crate::formula::variations::Dialect;
use crate::geometry::{Affine3, Decimal};
use crate::scene::Scene;
use crate::scene::camera::{Camera, Up};
use crate::scene::projection::Eye;

fn degrees(head: &Element, name: &str) -> Result<f64> {
    Ok(tidy(number_or(head, name, 0.0)?.to_degrees()))
}

/// The part that all programs share, and whether it does anything.
fn turned(head: &Element) -> Result<(Camera, bool)> {
    let (yaw, pitch) = (degrees(head, "cam_yaw")?, degrees(head, "cam_pitch")?);
    let perspective = last_number(head, &["cam_persp", "cam_perspective"])?.unwrap_or(0.0);
    let is_turned = yaw != 0.0 || pitch != 0.0;
    let camera = Camera {
        up: is_turned.then_some(Up::Z),
        yaw: is_turned.then_some(0.0 - yaw),
        pitch: is_turned.then_some(tidy(90.0 - pitch)),
        target: Some([0.0; 3]),
        perspective: Some(perspective),
        ..Camera::default()
    };
    Ok((camera, is_turned || nonzero(perspective).is_some()))
}

/// As Apophysis and Fractorium have it.
pub(super) fn read_ember(head: &Element, scene: &mut Scene) -> Result<()> {
    let ((camera, acts), blur) = (turned(head)?, lens::read_ember_blur(head, scene)?);
    let target = Some([0.0, 0.0, number_or(head, "cam_zpos", 0.0)?]);
    if acts || blur.is_some() {
        scene.camera = Camera { target, blur, sees_behind: Some(true), ..camera };
    }
    Ok(())
}

pub(super) fn read_jwildfire(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    let ((camera, acts), bank) = (turned(head)?, degrees(head, "cam_roll")?);
    let (blur, fog) = (lens::read_jwildfire_blur(head, context)?, lens::read_fog(head)?);
    let position = |axis| number_or(head, &format!("cam_pos_{axis}"), 0.0);
    let shift =
        Some([position("x")?, 0.0 - position("y")?, position("z")?]).filter(|shift| *shift != [0.0; 3]);
    let stereo = head.get("stereo3d_mode").filter(|mode| *mode != "NONE");
    context.ignored.extend(stereo.map(|_| "stereo3d_mode".into()));
    let is_solid = head.peek("sld_render_enabled") == Some("1");
    if !(acts || is_solid || bank != 0.0 || shift.is_some() || blur.is_some() || fog.is_some()) {
        return Ok(());
    }
    let distance = shift.and_then(|[_, _, z]| nonzero(z)).map(|z| 1.0 + z);
    scene.camera = Camera { shift, distance, blur, fog, ..camera };
    // In 3D `rotate` turns the camera about its own axis, and no longer the picture about its centre.
    let roll = scene.view.rotate.take().unwrap_or(0.0);
    if bank == 0.0 {
        scene.roll(roll);
    } else {
        let steps = [(2, degrees(head, "cam_yaw")?), (1, bank), (0, -degrees(head, "cam_pitch")?), (2, roll)];
        let then = |turn: Affine3, (axis, degrees)| turn.then(&Affine3::rotation_about(axis, degrees));
        scene.orient(&steps.into_iter().fold(Affine3::identity(), then), Up::Z);
        let angles = [&mut scene.camera.yaw, &mut scene.camera.pitch, &mut scene.view.rotate];
        angles.into_iter().for_each(|angle| *angle = angle.map(tidy));
    }
    if let (Some(center), Some(span)) = (&mut scene.view.center, &scene.view.span) {
        *center = center.each_ref().map(|value| value.rounded_to(span.magnitude() - 9));
    }
    Ok(())
}

fn refusal(what: &str, dialect: Dialect) -> Error {
    let dialect: &str = dialect.into();
    invalid!("a flame of the dialect {dialect} cannot have {what}; use .toml")
}

/// Measures depth from the origin, and has the divisor be 1 there. `None` if the eye is at or past it.
fn levelled(mut eye: Eye) -> Option<Eye> {
    let depth = std::mem::take(&mut eye.to_view.offset[2]);
    let divisor = Some(eye.distance - eye.perspective * depth).filter(|divisor| *divisor > 0.0)?;
    (eye.distance, eye.zoom, eye.perspective) = (1.0, eye.zoom / divisor, eye.perspective / divisor);
    eye.blur.iter_mut().for_each(|blur| blur.focus.get_or_insert_default()[2] -= depth);
    eye.fog.iter_mut().for_each(|fog| *fog.start.get_or_insert(0.0) -= depth);
    Some(eye)
}

/// Changes the view to show the same where the camera's axis, which met the plane at `axis`, meets it at 0.
fn recenter(scene: &mut Scene, axis: [f64; 2], zoom: f64) {
    if let Some(center) = &mut scene.view.center {
        *center = [0, 1].map(|k| Decimal::from_f64((center[k].to_f64() - axis[k]) / zoom));
    }
    scene.view.span = scene.view.span.as_ref().map(|span| Decimal::from_f64(span.to_f64() / zoom));
}

/// Writes the camera, and leaves `scene` with the view that must be written beside it.
pub(super) fn write(tag: &mut XmlAttributes, scene: &mut Scene, dialect: Dialect) -> Result<()> {
    let refuse = |what| refusal(what, dialect);
    let Some(open) = scene.eye()? else { return Ok(()) };
    if dialect == Dialect::Flam3 {
        return Err(refuse("a 3D camera"));
    } else if open.cut.is_some() {
        return Err(invalid!("a flame cannot be cut; remove ‘cut’, or use .toml"));
    }
    scene.settle_camera()?;
    scene.stand_on(Up::Z);
    let [yaw, pitch] = scene.yaw_and_pitch();
    let [yaw, pitch] = [0.0 - yaw, 90.0 - pitch].map(|angle| tidy(angle).to_radians());
    let mut roll = 0.0;
    if dialect == Dialect::JWildfire {
        roll = scene.view.rotate.unwrap_or(0.0);
        scene.roll(-roll);
    }
    let mut eye = scene.eye()?.unwrap_or(open);
    tag.numbers("cam_yaw", [yaw]);
    tag.numbers("cam_pitch", [pitch]);
    if dialect == Dialect::JWildfire {
        let shift = scene.camera.shift.unwrap_or_default();
        let turned =
            Affine3::rotation_about(2, roll).apply(crate::geometry::difference(eye.to_view.offset, shift));
        eye.to_view.offset = [0, 1, 2].map(|axis| tidy(turned[axis] + shift[axis]));
        if (eye.distance - 1.0 - eye.to_view.offset[2]).abs() > 1e-9 {
            eye = levelled(eye).ok_or_else(|| refuse("an eye past the origin"))?;
        }
        let [x, y, z] = eye.to_view.offset;
        [("cam_pos_x", x), ("cam_pos_y", 0.0 - y), ("cam_pos_z", z), ("cam_roll", 0.0)]
            .into_iter()
            .for_each(|(name, value)| tag.numbers(name, [value]));
        lens::write_jwildfire_blur(tag, eye.blur.as_ref()).ok_or_else(|| refuse("this `blur`"))?;
        eye.fog.iter().for_each(|fog| lens::write_fog(tag, fog));
        recenter(scene, [eye.target[0], eye.target[1]], eye.zoom);
        scene.view.rotate = nonzero(roll);
        let is_flat =
            [yaw, pitch, eye.perspective, x, y, z].into_iter().all(|value| nonzero(value).is_none());
        if is_flat && eye.blur.is_none() && eye.fog.is_none() {
            // A flat camera's `rotate` is about the centre.
            (scene.view.rotate, scene.camera.target) = (None, None);
            scene.roll(roll);
        }
    } else {
        let [x, y, z] = scene.camera.target.unwrap_or_default();
        let is_on_axis = [x, y] == [0.0; 2] && scene.camera.shift.is_none_or(|shift| shift == [0.0; 3]);
        if eye.fog.is_some() || !eye.blur.iter().all(lens::suits_ember) {
            return Err(refuse("this `blur` or `fog`"));
        } else if !is_on_axis && (eye.perspective != 0.0 || eye.blur.is_some()) {
            return Err(refuse("perspective or blur about a `target` off the z axis"));
        }
        (eye.zoom, eye.perspective) = (eye.zoom / eye.distance, eye.perspective / eye.distance);
        if !(eye.zoom.is_finite() && eye.zoom > 0.0) {
            return Err(refuse("an eye past the target"));
        }
        let moved =
            |k: usize| if is_on_axis { 0.0 } else { eye.target[k] + eye.zoom * eye.to_view.offset[k] };
        recenter(scene, [0, 1].map(moved), eye.zoom);
        tag.numbers("cam_zpos", [if is_on_axis { z } else { 0.0 }]);
        lens::write_ember_blur(tag, eye.blur.as_ref(), scene);
    }
    // Apophysis knows only the longer name.
    tag.numbers(
        if dialect == Dialect::Apophysis { "cam_perspective" } else { "cam_persp" },
        [eye.perspective],
    );
    Ok(())
}
