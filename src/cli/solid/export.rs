//! `frond render` of a 3D attractor into a cloud of points or a volume.

use std::path::Path;

use super::StorageArgs;
use crate::cli::options::parse_number;
use crate::render::Destination;

const HEADING: &str = "3D export";

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct ExportArgs {
    /// Points of a .ply, .obj or .glb cloud [default: a million], or those counted into a volume
    /// [default: 2 for each voxel of a cube]
    #[arg(long, value_name = "N", value_parser = parse_number, help_heading = HEADING)]
    points: Option<f64>,
    /// Voxels along the longest side of a .nrrd or .vox volume [default: 256]; with it, .npy and .tif are volumes too
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=2048), help_heading = HEADING)]
    voxels: Option<u16>,
    #[command(flatten)]
    storage: StorageArgs,
}

impl ExportArgs {
    pub fn destination(&self, path: &Path) -> Destination {
        Destination { points: self.points, voxels: self.voxels, ..self.storage.destination(path) }
    }
}
