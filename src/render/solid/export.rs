//! A 3D attractor into a file of points, of voxels or of triangles.

use super::ModelOptions;
use super::model::{Geometry, Model};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Progress;
use crate::formats::mesh::MeshFormat;
use crate::formats::output::StagedFile;
use crate::formats::volume::VolumeFormat;
use crate::mesh::MAX_ELEMENTS;
use crate::plan::solid::cloud::PointCloud;
use crate::render::{Destination, Renderer, Summary};
use crate::scene::{Scene, check_range};

/// The most points that are counted into a volume.
const MAX_POINTS: f64 = 1e12;

impl Destination {
    /// Whether an attractor becomes a cloud, a mesh or a volume here, and no picture.
    pub(in crate::render) fn is_cloud_or_volume(&self) -> bool {
        use VolumeFormat::{Nhdr, Nrrd, Vox};
        let is_volume = matches!(VolumeFormat::of_name(&self.path), Some(Nrrd | Nhdr | Vox));
        is_volume || self.voxels.is_some() || MeshFormat::of_name(&self.path).is_some()
    }

    /// How many points are counted into a grid whose longest side has `side` voxels.
    pub(super) fn points_for_voxels(&self, side: usize) -> Result<usize> {
        self.point_count((2.0 * (side as f64).powi(3)).max(1e6), MAX_POINTS)
    }

    fn point_count(&self, usual: f64, most: f64) -> Result<usize> {
        let count = self.points.unwrap_or(usual).round();
        check_range("points", Some(count), 1.0..=most)
            .map_err(|_| Error::Usage(format!("‘points’ is {count}; it must be from 1 to {most}")))?;
        Ok(count as usize)
    }
}

impl Renderer {
    pub(in crate::render) fn export_attractor(
        &self,
        scene: &Scene,
        destination: &Destination,
        progress: Progress,
    ) -> Result<Summary> {
        scene.validate()?;
        scene.require_maps()?;
        if scene.dimensions() != 3 && scene.has_z() {
            return Err(invalid!(
                "only an affine 3D attractor makes a cloud, a mesh or a volume; write a picture"
            ));
        } else if scene.dimensions() != 3 {
            return Err(invalid!(
                "the maps are 2D, and only a 3D attractor makes a cloud, a mesh or a volume; write a picture"
            ));
        }
        StagedFile::check(&destination.path)?;
        let (model, summary) = match (
            MeshFormat::of_name(&destination.path),
            VolumeFormat::of_name(&destination.path),
        ) {
            (Some(format), _) if destination.is_solid(format) => {
                return self.export_solid(scene, destination, format, progress);
            }
            (Some(_), _) => {
                let count = destination.point_count(1e6, MAX_ELEMENTS as f64)?;
                let points = PointCloud::of(scene)?.points(&self.current().engine, count, progress)?;
                (ModelOptions::default().place(points, [0.0; 3])?, format!("{count} points"))
            }
            (None, Some(format)) => {
                let (side, as_labels) = (destination.voxels.unwrap_or(256), format == VolumeFormat::Vox);
                let count = destination.points_for_voxels(side.into())?;
                let mut volume = PointCloud::of(scene)?.volume(
                    &self.current().engine,
                    side.into(),
                    count,
                    as_labels,
                    progress,
                )?;
                volume.notes.rows_from_top = format.is_pictures();
                let model = Model::of(Geometry::Volume(volume));
                let summary = format!("{} from {count} points", model.size_in_words());
                (model, summary)
            }
            (None, None) => {
                return Err(Error::Usage(
                        "‘voxels’ makes a volume or a mesh; write .nrrd, .npy, .vox or .tif, or .stl, .obj, .ply or .glb".into(),
                    ));
            }
        };
        model.save(destination, progress.observer()).map(|()| Summary(summary))
    }
}
