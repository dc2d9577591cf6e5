//! Flags that replace what a scene says. Each has a key of the same name in the scene file.

use std::path::{Path, PathBuf};

use super::options::{parse_number, parse_point, parse_size};
use crate::base::error::{Error, Result};
use crate::formats::{palette_map, stencil};
use crate::geometry::Decimal;
use crate::scene::{Background, Coloring, EscapeTime, Method, Palette, Scene};

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct Overrides {
    /// Pixels [default: 1024x1024, or the file's]
    #[arg(long, value_name = "WxH", value_parser = parse_size, help_heading = "View")]
    size: Option<[u32; 2]>,
    /// Pixels an inch in print, stored in a PNG, a TIFF or a JPEG
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = "View")]
    dpi: Option<f64>,
    /// The middle of the view, with any number of digits [default: the file's, or a fit]
    #[arg(long, alias = "centre", value_name = "X,Y", value_parser = parse_point)]
    #[arg(allow_hyphen_values = true, help_heading = "View")]
    center: Option<[Decimal; 2]>,
    /// Units across the view [default: the file's, or a fit]
    #[arg(long, value_name = "S", allow_hyphen_values = true, help_heading = "View")]
    span: Option<Decimal>,
    /// Turn the attractor anticlockwise
    #[arg(long, value_name = "DEGREES", value_parser = parse_number)]
    #[arg(allow_hyphen_values = true, help_heading = "View")]
    rotate: Option<f64>,
    /// Make a tile with no seam: what leaves one side enters at the other
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", help_heading = "View")]
    wrap: Option<bool>,
    /// Give a named parameter of the scene's formulas another value
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_assignment, help_heading = "View")]
    set: Vec<(String, f64)>,

    /// How the attractor is drawn [default: auto]
    #[arg(long, value_enum, help_heading = "Sampling")]
    method: Option<Method>,
    /// Orbit points for each pixel of the picture [default: 50, or the file's]
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = "Sampling")]
    samples: Option<f64>,
    /// The seed of the random numbers [default: 0]
    #[arg(long, value_name = "N", help_heading = "Sampling")]
    seed: Option<u64>,
    /// Histogram bins along each side of a pixel, from 1 to 8; more give smoother edges [default: 1]
    #[arg(long, value_name = "N", help_heading = "Sampling")]
    oversample: Option<u32>,
    /// The radius in pixels of the Gaussian filter; 0 takes the mean of a pixel's bins [default: 0]
    #[arg(long, value_name = "RADIUS", value_parser = parse_number, help_heading = "Sampling")]
    filter: Option<f64>,
    /// Density estimation: blur thin parts by up to this many pixels [default: 0, or the file's]
    #[arg(long, value_name = "RADIUS", value_parser = parse_number, help_heading = "Sampling")]
    estimator_radius: Option<f64>,

    /// A name from `frond presets`, a Fractint .map file, or colours such as "#f80,white,navy"
    #[arg(long, help_heading = "Colour")]
    palette: Option<String>,
    /// A colour, or `transparent` [default: black]
    #[arg(long, value_name = "COLOUR", help_heading = "Colour")]
    background: Option<Background>,
    /// Brighten, or with a negative number darken
    #[arg(long, value_name = "STOPS", value_parser = parse_number)]
    #[arg(allow_hyphen_values = true, help_heading = "Colour")]
    exposure: Option<f64>,
    /// A higher gamma brings out faint parts [default: 2.2, or the file's]
    #[arg(long, value_parser = parse_number, help_heading = "Colour")]
    gamma: Option<f64>,
    /// Bits a channel in a PNG or a TIFF: 8 or 16 [default: 8]
    #[arg(long, value_name = "BITS", help_heading = "Colour")]
    depth: Option<u8>,

    /// What the colours of a set method show [default: address]
    #[arg(long, alias = "colouring", value_enum, help_heading = "Set methods")]
    coloring: Option<Coloring>,
    /// lookahead: steps ahead [default: 2]
    #[arg(long, value_name = "N", help_heading = "Set methods")]
    tau: Option<u32>,
    /// lookahead: the radius of the ball that orbits escape [default: from the view and the attractor]
    #[arg(long, value_name = "R", value_parser = parse_number, help_heading = "Set methods")]
    radius: Option<f64>,
    /// lookahead: how near to the attractor a point is drawn [default: a pixel]
    #[arg(long, value_name = "D", value_parser = parse_number, help_heading = "Set methods")]
    delta: Option<f64>,
    /// lookahead: how long an orbit is followed [default: variable]
    #[arg(long, value_enum, value_name = "RULE", help_heading = "Set methods")]
    escape_time: Option<EscapeTime>,
    /// fixed-point and photocopy: stop after N steps
    #[arg(long, value_name = "N", help_heading = "Set methods")]
    stage: Option<u32>,
    /// photocopy: the picture to start from; what differs from its top left corner is ink [default: a box]
    #[arg(long, value_name = "PICTURE", help_heading = "Set methods")]
    start: Option<PathBuf>,

    #[command(flatten)]
    camera: super::solid::CameraArgs,
}

impl Overrides {
    pub fn sets_samples(&self) -> bool {
        self.samples.is_some()
    }

    /// The scene with the flags' values in place of its own.
    pub fn apply(&self, mut scene: Scene) -> Result<Scene> {
        macro_rules! replace {
            ($($table:ident: $($key:ident),+;)+) => {$($(
                scene.$table.$key = self.$key.clone().or(scene.$table.$key.take());
            )+)+};
        }
        replace! {
            view: center, span, rotate;
            render: size, method, samples, seed, oversample, filter, depth, dpi;
            render: wrap, estimator_radius;
            render: coloring, tau, radius, delta, escape_time, stage;
            color: background;
            tone: exposure, gamma;
        }
        self.camera.apply(&mut scene)?;
        for (name, value) in &self.set {
            scene.set_parameter(name, *value)?;
        }
        if let Some(palette) = &self.palette {
            scene.color.palette = Some(open_palette(palette)?);
        }
        if let Some(picture) = &self.start {
            scene.render.start = Some(stencil::open(picture)?);
        }
        // The scene was sound before, so any fault lies with a flag.
        scene.validate().map_err(Error::into_usage)?;
        Ok(scene)
    }
}

fn parse_assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a number, such as bend=60")?;
    Ok((name.trim().to_owned(), parse_number(value)?))
}

pub(super) fn open_palette(text: &str) -> Result<Palette> {
    let wrong = |cause: String| Error::Usage(format!("--palette: {cause}"));
    if Path::new(text).is_file() || text.contains(['.', '/']) {
        return palette_map::open(Path::new(text));
    }
    match (Palette::named(text), text.split(',').map(str::parse).collect()) {
        (Ok(palette), _) => Ok(palette),
        (_, Ok(colors)) => Palette::of(colors),
        (_, Err(cause)) if text.contains([',', '#']) => Err(wrong(cause)),
        (Err(error), _) => Err(wrong(error.to_string())),
    }
}
