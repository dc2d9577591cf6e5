//! Writing a model's file.

use std::path::{Path, PathBuf};

use super::model::{Geometry, Model};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::formats::mesh::{self, MeshEncoding};
use crate::formats::output::StagedFile;
use crate::formats::picture::ImageFormat;
use crate::formats::volume;
use crate::render::Destination;

/// What a file holds of a model.
#[derive(Clone, Copy)]
pub(crate) enum ModelOutput {
    Mesh(mesh::MeshFormat),
    Volume(volume::VolumeFormat),
    Picture(ImageFormat),
}

impl ModelOutput {
    pub fn of(output: &Path) -> Result<Self> {
        let solid = mesh::MeshFormat::of_name(output)
            .map(Self::Mesh)
            .or(volume::VolumeFormat::of_name(output).map(Self::Volume));
        solid.or(ImageFormat::of(output).ok().map(Self::Picture)).ok_or_else(|| {
            Error::Usage(format!(
                "cannot tell a format from the name {}; a mesh ends in .obj, .stl, .ply, .glb or .gltf, a volume in .nrrd, \
                 .nhdr, .npy, .vox, .tif or / for a folder of slices, and a picture in {}",
                output.display(),
 ImageFormat::list(|format| !matches!(format, ImageFormat::Tiff | ImageFormat::Npy))
            ))
        })
    }
}

impl Destination {
    /// What a model becomes here. Fails now if that could not be written later.
    pub(crate) fn model_output(&self) -> Result<ModelOutput> {
        let output = ModelOutput::of(&self.path)?;
        if self.shard.is_some() {
            return Err(Error::Usage("a mesh or a volume is not made in shards; leave out ‘shard’".into()));
        } else if !matches!(output, ModelOutput::Volume(volume::VolumeFormat::Slices)) {
            StagedFile::check(&self.path)?;
        }
        Ok(output)
    }
}

impl Model {
    /// Writes a mesh as `.obj`, `.stl`, `.ply`, `.glb` or `.gltf`, or a volume as `.nrrd`, `.nhdr`, `.npy`, `.vox`,
    /// `.tif` or a `folder/` of slices. It takes the model, since a volume may be rearranged where it lies.
    pub fn save(self, destination: &Destination, observer: &dyn Observer) -> Result<()> {
        let (output, path, progress) =
            (destination.model_output()?, &destination.path, Progress::new(observer));
        match (output, self.geometry) {
            (ModelOutput::Mesh(format), Geometry::Mesh(mesh, _)) => {
                let encoding = if destination.ascii { MeshEncoding::Text } else { MeshEncoding::Binary };
                mesh::write(&mesh, path, format, encoding, progress)
            }
            (ModelOutput::Volume(format), Geometry::Volume(volume)) => volume::write(
                volume,
                path,
                format,
                destination.compression.unwrap_or(self.compression),
                progress,
            ),
            (_, Geometry::Mesh(..)) => {
                Err(Error::Usage("a mesh is saved as .obj, .stl, .ply, .glb or .gltf".into()))
            }
            (_, Geometry::Volume(_)) => {
                Err(Error::Usage("a volume is saved as .nrrd, .nhdr, .npy, .vox, .tif or slices".into()))
            }
        }
    }

    /// Every file that saving it would replace.
    pub(crate) fn files_written(&self, destination: &Destination) -> Vec<PathBuf> {
        let is_detached =
            volume::VolumeFormat::of_name(&destination.path) == Some(volume::VolumeFormat::Nhdr);
        let compression = destination.compression.unwrap_or(self.compression);
        let data = is_detached.then(|| volume::data_file(&destination.path, compression));
        let beside = match (&self.geometry, mesh::MeshFormat::of_name(&destination.path)) {
            (Geometry::Mesh(mesh, _), Some(format)) => mesh::files_beside(mesh, &destination.path, format),
            _ => Vec::new(),
        };
        [destination.path.clone()].into_iter().chain(data).chain(beside).collect()
    }
}
