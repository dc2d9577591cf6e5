//! `frond render` of a 3D attractor into a cloud of points or a volume.

use std::path::Path;

use super::StorageArgs;
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::cli::Console;
use crate::cli::options::parse_number;
use crate::formats::output::Output;
use crate::formats::{mesh, volume};
use crate::mesh::MAX_ELEMENTS;
use crate::plan::solid::cloud::PointCloud;
use crate::render::engine::Engine;
use crate::scene::Scene;

const HEADING: &str = "3D export";

/// The most points that are counted into a volume.
const MAX_POINTS: f64 = 1e12;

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
    /// Whether `output` is a cloud or a volume, and no picture.
    pub fn claims(&self, output: &Path) -> bool {
        use volume::VolumeFormat::{Nhdr, Nrrd, Vox};
        let is_volume = matches!(volume::VolumeFormat::of_name(output), Some(Nrrd | Nhdr | Vox));
        is_volume || self.voxels.is_some() || mesh::MeshFormat::of_name(output).is_some()
    }

    fn count(&self, usual: f64, most: f64) -> Result<usize> {
        let count = self.points.unwrap_or(usual).round();
        crate::scene::check_range("--points", Some(count), 1.0..=most)
            .map_err(|error| Error::Usage(error.to_string()))?;
        Ok(count as usize)
    }

    pub fn write(&self, scene: &Scene, output: &Path, engine: &Engine, console: &Console) -> Result<()> {
        scene.require_maps()?;
        if scene.dimensions() != 3 {
            return Err(invalid!(
                "the maps are 2D, and only a 3D attractor makes a cloud or a volume; write a picture"
            ));
        }
        let progress = Progress::new(console);
        Output::check(output)?;
        let summary = match (mesh::MeshFormat::of_name(output), volume::VolumeFormat::of_name(output)) {
            (Some(mesh::MeshFormat::Stl), _) => {
                return Err(Error::Usage(
                    "STL holds triangles, and an attractor is points; write .ply".into(),
                ));
            }
            (Some(format), _) => {
                let count = self.count(1e6, MAX_ELEMENTS as f64)?;
                let cloud = PointCloud::of(scene)?.points(engine, count, progress)?;
                mesh::write(&cloud, output, format, self.storage.encoding(), progress)?;
                format!("{count} points")
            }
            (None, Some(format)) => {
                let side = self.voxels.unwrap_or(256);
                let count = self.count((2.0 * f64::from(side).powi(3)).max(1e6), MAX_POINTS)?;
                let mut grid = PointCloud::of(scene)?.volume(
                    engine,
                    side.into(),
                    count,
                    format == volume::VolumeFormat::Vox,
                    progress,
                )?;
                grid.notes.rows_from_top = format.is_pictures();
                let [x, y, z] = grid.layout.size;
                volume::write(grid, output, format, self.storage.compression.unwrap_or_default(), progress)?;
                format!("{x}×{y}×{z} voxels from {count} points")
            }
            (None, None) => {
                return Err(Error::Usage("--voxels makes a volume; write .nrrd, .npy, .vox or .tif".into()));
            }
        };
        console.note(&format!("wrote {}: {summary}", output.display()));
        Ok(())
    }
}
