//! The flags that say how a mesh or a volume is read and coloured.

use std::path::{Path, PathBuf};

use super::HEADING;
use super::camera::parse_numbers;
use crate::base::error::Result;
use crate::cli::options::parse_number;
use crate::cli::overrides::open_palette;
use crate::geometry::Bounds;
use crate::render::solid::{EdgeLength, ModelOptions, Shading};

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct ModelArgs {
    /// Split triangles first, until no edge is longer: in the mesh's units, or with % of its diagonal
    #[arg(long, alias = "subdivide", value_name = "LENGTH", value_parser = parse_edge, help_heading = HEADING)]
    edge: Option<EdgeLength>,
    /// Turn a mesh in the cube about x, y and z while it is transformed, so that a flat one crumples
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_numbers::<3>, allow_hyphen_values = true, help_heading = HEADING)]
    tilt: Option<[f64; 3]>,
    /// The box that stands for the unit cube, for meshes that must still fit together [default: the mesh's own]
    #[arg(long = "box", value_name = "X0,Y0,Z0,X1,Y1,Z1", value_parser = parse_box, conflicts_with = "tilt")]
    #[arg(id = "box", allow_hyphen_values = true, help_heading = HEADING)]
    cube: Option<Bounds<3>>,
    /// Voxels or edges across the shapes `sphere`, `spheres` and `sheet` [default: 256]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=2048), help_heading = HEADING)]
    detail: Option<u16>,
    /// The photograph on the shape `sheet`
    #[arg(long, value_name = "PICTURE", help_heading = HEADING)]
    texture: Option<PathBuf>,
    /// In a picture of a volume, values above this are solid [default: from the values]
    #[arg(long, value_name = "VALUE", value_parser = parse_number, allow_hyphen_values = true, help_heading = HEADING)]
    threshold: Option<f64>,
    /// The colours of a volume's values in a picture, as for `render`
    #[arg(long, help_heading = HEADING)]
    palette: Option<String>,
    /// Let a file name textures, materials and data outside its own folder
    #[arg(long, help_heading = HEADING)]
    follow_paths: bool,
}

fn parse_edge(text: &str) -> Result<EdgeLength, String> {
    let length = parse_number(text)
        .ok()
        .filter(|&length| length > 0.0)
        .ok_or("expected a length above 0, such as 0.5 or 1%")?;
    Ok(if text.trim_end().ends_with('%') {
        EdgeLength::OfDiagonal(length)
    } else {
        EdgeLength::Units(length)
    })
}

fn parse_box(text: &str) -> Result<Bounds<3>, String> {
    let [a, b, c, d, e, f] = parse_numbers(text)?;
    let cube = Bounds { min: [a, b, c], max: [d, e, f] };
    let is_sound = cube.size().iter().all(|side| (1e-30..1e30).contains(side));
    if is_sound { Ok(cube) } else { Err("expected the lowest corner, and then the highest".into()) }
}

impl ModelArgs {
    pub fn options(&self, output: &Path) -> ModelOptions {
        ModelOptions {
            edge: self.edge,
            tilt: self.tilt,
            bounds: self.cube.map(|Bounds { min, max }| [min, max]),
            detail: self.detail,
            texture: self.texture.clone(),
            follow_paths: self.follow_paths,
            output: Some(output.to_owned()),
        }
    }

    pub fn shading(&self) -> Result<Shading> {
        let palette = self.palette.as_deref().map(open_palette).transpose()?;
        Ok(Shading { threshold: self.threshold, palette, ..Shading::default() })
    }
}
