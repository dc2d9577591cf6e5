//! `frond render` of a 3D attractor into a cloud of points, a volume or a mesh.

use std::path::Path;

use super::StorageArgs;
use crate::cli::options::parse_number;
use crate::plan::solid::print::MeshSurface;
use crate::render::Destination;

const HEADING: &str = "3D export";

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct ExportArgs {
    /// Points of a .ply, .obj or .glb cloud [default: a million], or those counted into a volume
    /// [default: 2 for each voxel of a cube]
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = HEADING)]
    points: Option<f64>,
    /// Voxels along the longest side of a .nrrd or .vox volume [default: 256]; with it, .npy and .tif are
    /// volumes too. Also those of a closed mesh for printing: an .stl, or with this flag or one of the next three
    /// an .obj, .ply or .glb [default: 256, or fewer for an attractor of boxes, such as 81 for the sponge]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=2048), help_heading = HEADING)]
    voxels: Option<u16>,
    /// The longest side of the finished mesh [default: 100]
    #[arg(long, visible_alias = "mm", alias = "millimeters", value_name = "MM", value_parser = parse_number, help_heading = HEADING)]
    millimetres: Option<f64>,
    /// Thicken the mesh until its thinnest parts are this many millimetres thick [default: one voxel]
    #[arg(long, value_name = "MM", value_parser = parse_number, help_heading = HEADING)]
    thickness: Option<f64>,
    /// How the mesh follows its voxels [default: blocks for an attractor of boxes, and otherwise smooth]
    #[arg(long, value_enum, help_heading = HEADING)]
    surface: Option<MeshSurface>,
    #[command(flatten)]
    storage: StorageArgs,
}

impl ExportArgs {
    pub fn destination(&self, path: &Path) -> Destination {
        let Self { points, voxels, millimetres, thickness, surface, .. } = *self;
        Destination { points, voxels, millimetres, thickness, surface, ..self.storage.destination(path) }
    }
}
