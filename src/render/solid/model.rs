//! A mesh or a volume, as the library's users hold it.

use std::fmt;
use std::path::PathBuf;

use super::ModelOptions;
use crate::base::error::{Error, Result, invalid};
use crate::formats::volume::Compression;
use crate::mesh::{MAX_ELEMENTS, Mesh, Placement};
use crate::scene::camera::Camera;
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout, VoxelValue, with_sample};

#[derive(Clone)]
pub(super) enum Geometry {
    Mesh(Box<Mesh>, Box<Placement>),
    Volume(Volume),
}

/// A triangle mesh, a cloud of points or a volume. A mesh's box, or a volume's grid, fills the unit cube on
/// which a [`Warp`](crate::Warp) acts. What its file holds besides, such as colours and materials, is kept.
#[derive(Clone)]
pub struct Model {
    pub(super) geometry: Geometry,
    /// How it is best seen.
    pub(crate) camera: Camera,
    /// How its file was stored.
    pub(super) compression: Compression,
    /// The other files that it was read from.
    pub(super) companions: Vec<PathBuf>,
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Model({})", self.size_in_words())
    }
}

impl Model {
    pub(super) fn of(geometry: Geometry) -> Self {
        Self { geometry, camera: Camera::default(), compression: Compression::Raw, companions: Vec::new() }
    }

    /// A mesh whose triangles are anticlockwise from outside, or with none a cloud of points.
    pub fn from_mesh(positions: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        if !(1..=MAX_ELEMENTS).contains(&positions.len()) || triangles.len() > MAX_ELEMENTS {
            return Err(Error::Limit(format!(
                "a mesh has 1 to {MAX_ELEMENTS} vertices, and at most as many triangles"
            )));
        } else if let Some(vertex) =
            positions.iter().position(|point| !point.iter().all(|value| value.is_finite()))
        {
            return Err(invalid!("the position at index {vertex} is not finite"));
        } else if let Some(index) =
            triangles.as_flattened().iter().find(|&&index| index as usize >= positions.len())
        {
            return Err(invalid!(
                "a triangle has the index {index}, and the last position is {}",
                positions.len() - 1
            ));
        }
        ModelOptions::default().place(Mesh { positions, triangles, ..Mesh::default() }, [0.0; 3])
    }

    /// A volume of one value a voxel. x runs fastest, then y, then z.
    pub fn from_voxels(size: [usize; 3], values: &[f32]) -> Result<Self> {
        let layout = VoxelLayout::new(size, 1, Scalar::F32)?;
        if values.len() != layout.voxels() {
            let [x, y, z] = size;
            return Err(Error::Usage(format!("{} values are not {x}×{y}×{z} voxels", values.len())));
        }
        let data = bytemuck::cast_slice(values).to_vec();
        Ok(Self::of(Geometry::Volume(Volume { layout, data, notes: VolumeMetadata::default() })))
    }

    /// A mesh's vertices, in its own units. A volume has none.
    pub fn positions(&self) -> &[[f64; 3]] {
        if let Geometry::Mesh(mesh, _) = &self.geometry { &mesh.positions } else { &[] }
    }

    /// A mesh's triangles, as indices into [`Self::positions`].
    pub fn triangles(&self) -> &[[u32; 3]] {
        if let Geometry::Mesh(mesh, _) = &self.geometry { &mesh.triangles } else { &[] }
    }

    /// A volume's voxels along x, y and z. `None` for a mesh.
    pub fn grid(&self) -> Option<[usize; 3]> {
        if let Geometry::Volume(volume) = &self.geometry { Some(volume.layout.size) } else { None }
    }

    /// A volume's values, whatever type holds them. A voxel's channels run fastest, then x, y and z.
    pub fn voxels(&self) -> Vec<f64> {
        let Geometry::Volume(Volume { layout, data, .. }) = &self.geometry else { return Vec::new() };
        let values = 0..layout.voxels() * layout.channels;
        with_sample!(layout.scalar, T => values.map(|index| T::load(data, index).to_f64()).collect())
    }

    /// The files that it was read from, besides the one that was named: materials, textures and buffers, or a volume's data.
    pub fn companions(&self) -> &[PathBuf] {
        &self.companions
    }

    pub(super) fn size_in_words(&self) -> String {
        match &self.geometry {
            Geometry::Mesh(mesh, _) => {
                format!("{} vertices, {} triangles", mesh.positions.len(), mesh.triangles.len())
            }
            Geometry::Volume(Volume { layout: VoxelLayout { size: [x, y, z], .. }, .. }) => {
                format!("{x}×{y}×{z} voxels")
            }
        }
    }
}
