//! The flags of the scene's `[camera]` table.

use crate::base::error::{Error, Result, invalid};
use crate::cli::options::parse_number;
use crate::scene::Scene;
use crate::scene::camera::{Camera, Up};

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct CameraArgs {
    /// Go round to the right of the front [default: 30, or a flame's]
    #[arg(long, value_name = "DEGREES", value_parser = parse_number, allow_hyphen_values = true, help_heading = HEADING)]
    yaw: Option<f64>,
    /// Look from above the level [default: 20, or a flame's]
    #[arg(long, value_name = "DEGREES", value_parser = parse_number, allow_hyphen_values = true, help_heading = HEADING)]
    pitch: Option<f64>,
    /// Show the subject larger than the fit [default: 1]
    #[arg(long, value_name = "TIMES", value_parser = parse_number, help_heading = HEADING)]
    zoom: Option<f64>,
    /// The angle that the subject fills; 0 is a parallel projection [default: 25]
    #[arg(long, value_name = "DEGREES", value_parser = parse_number, help_heading = HEADING)]
    fov: Option<f64>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_numbers::<3>, allow_hyphen_values = true, help_heading = HEADING)]
    target: Option<[f64; 3]>,
    /// The axis that points up [default: z for STL, 3MF, XYZ, NRRD and .vox, and otherwise y]
    #[arg(long, value_enum, value_name = "AXIS", ignore_case = true, help_heading = HEADING)]
    up: Option<Up>,
    /// Take away the camera's side of a plane that is square to x, y, z or a direction X,Y,Z
    #[arg(long, value_name = "AXIS", value_parser = parse_normal, allow_hyphen_values = true, help_heading = HEADING)]
    cut: Option<[f64; 3]>,
    /// Where that plane crosses the subject, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "SHARE", value_parser = parse_number, help_heading = HEADING)]
    cut_at: Option<f64>,
    /// An attractor glows through at 0, and hides and shades itself at 1 [default: 0.8]
    #[arg(long, value_name = "SHARE", value_parser = parse_number, help_heading = HEADING)]
    solidity: Option<f64>,
}

const HEADING: &str = "3D camera";

impl CameraArgs {
    /// Puts the flags' values in place of a scene's own. They tilt a flame, and refuse another flat scene.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if *self != Self::default() && (scene.render.orbit_length.is_some() || scene.is_turnable()) {
            scene.start_projecting();
        }
        let camera = self.over(&scene.camera)?;
        if camera != scene.camera && !scene.is_projected() && !scene.maps.is_empty() {
            return Err(invalid!(
                "the scene is 2D and has no 3D camera; frame it with --center, --span and --rotate"
            ));
        }
        scene.camera = camera;
        Ok(())
    }

    /// `base` with the flags' values in place of its own.
    pub fn over(&self, base: &Camera) -> Result<Camera> {
        let Self { yaw, pitch, zoom, fov, target, up, cut, cut_at, solidity } = *self;
        let camera =
            Camera { yaw, pitch, zoom, fov, target, up, cut, cut_at, solidity, ..Camera::default() }.or(base);
        if cut_at.is_some() && camera.cut.is_none() {
            return Err(Error::Usage("--cut-at places a plane; say which with --cut x, y or z".into()));
        }
        camera.validate().map_err(Error::into_usage)?;
        Ok(camera)
    }
}

pub(super) fn parse_numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let numbers = text.split(',').map(parse_number).collect::<Result<Vec<_>, _>>().ok();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("expected {N} numbers with commas between them"))
}

fn parse_normal(text: &str) -> Result<[f64; 3], String> {
    match ["x", "y", "z"].iter().position(|axis| text.eq_ignore_ascii_case(axis)) {
        Some(axis) => Ok(std::array::from_fn(|k| f64::from(k == axis))),
        None => parse_numbers(text).map_err(|_| "expected x, y, z, or a direction such as 1,0,1".into()),
    }
}
