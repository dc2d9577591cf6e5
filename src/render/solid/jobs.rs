//! The library's ways to transform a mesh or a volume.

use super::model::{Geometry, Model};
use super::output::ModelOutput;
use super::{Shading, mesh, volume};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::cpu::solid::gather::VoxelFilter;
use crate::formats::picture;
use crate::mesh::{Mesh, Placement};
use crate::plan::solid::forward_walks;
use crate::plan::warp::{Filter, Walk, WarpMethod};
use crate::render::warp::Warp;
use crate::render::{Destination, Renderer, Summary};
use crate::scene::{Background, Scene};
use crate::volume::{Scalar, Volume};

impl Renderer {
    /// Moves a mesh's vertices, or resamples a volume in its own grid. Under the default filter labels are
    /// read at the nearest voxel, and other values are blended.
    pub fn warp_model(&self, mut model: Model, warp: &Warp, observer: &dyn Observer) -> Result<Model> {
        warp.validate_for_models(false)?;
        self.warp_geometry(&mut model.geometry, warp, Progress::new(observer)).map(|_| model)
    }

    /// Transforms a model into a file: one of its own kind, as [`Model::save`] writes it, or a picture, as
    /// [`Self::render_model`] draws it. Vertices that were apart stay apart in the file's precision.
    pub fn warp_model_to(
        &self,
        mut model: Model,
        warp: &Warp,
        shading: &Shading,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        let (output, progress) = (destination.model_output()?, Progress::new(observer));
        warp.validate_for_models(matches!(output, ModelOutput::Picture(_)))?;
        let redone = match (output, &mut model.geometry) {
            (ModelOutput::Picture(format), _) => {
                let mut plain = Scene::default();
                plain.color.background = warp.background;
                format.check(&plain)?;
                let pixels = self.shade(model, warp, shading, format.format(&plain), progress)?;
                let is_transparent = warp.background == Some(Background::Transparent);
                picture::write_plain(&destination.path, format, &pixels, is_transparent)?;
                return Ok(Summary(format!("{}×{}", pixels.size[0], pixels.size[1])));
            }
            (ModelOutput::Mesh(format), Geometry::Mesh(mesh, placement)) => {
                let places = mesh.places();
                let redone = self.warp_mesh(mesh, placement, warp, progress)?;
                mesh.keep_places(&places, format.is_single(mesh));
                redone
            }
            (ModelOutput::Volume(_), geometry @ Geometry::Volume(_)) => {
                self.warp_geometry(geometry, warp, progress)?
            }
            (ModelOutput::Mesh(_), _) => {
                return Err(Error::Usage(
                    "the input is a volume; write .nrrd, .npy, .vox, slices or a picture".into(),
                ));
            }
            (ModelOutput::Volume(_), _) => {
                return Err(Error::Usage(
                    "the input is a mesh; write .obj, .stl, .ply, .glb or a picture".into(),
                ));
            }
        };
        let summary = match redone {
            0 => model.size_in_words(),
            1 => format!("{}, 1 vertex redone in f64", model.size_in_words()),
            _ => format!("{}, {redone} vertices redone in f64", model.size_in_words()),
        };
        model.save(destination, observer).map(|()| Summary(summary))
    }

    /// Returns how many vertices the GPU left to f64.
    fn warp_geometry(&self, geometry: &mut Geometry, warp: &Warp, progress: Progress) -> Result<usize> {
        match geometry {
            Geometry::Mesh(mesh, placement) => self.warp_mesh(mesh, placement, warp, progress),
            Geometry::Volume(volume) => {
                let has_labels = volume.notes.palette.is_some() || volume.layout.scalar == Scalar::Bool;
                *volume = self.warp_volume(volume, has_labels, warp, progress)?;
                Ok(0)
            }
        }
    }

    pub(super) fn warp_mesh(
        &self,
        mesh: &mut Mesh,
        placement: &Placement,
        warp: &Warp,
        progress: Progress,
    ) -> Result<usize> {
        let method = warp.options.method;
        if !matches!(method, WarpMethod::Auto | WarpMethod::PerPixel) {
            return Err(Error::Usage(format!(
                "{method} fills a grid, and a mesh has none; leave out ‘method’"
            )));
        }
        let walks = forward_walks(&warp.warp_chain)?;
        if placement.is_flat && walks.iter().all(|walk| walk.pair.grids().is_some() && !walk.is_identity()) {
            progress
                .warn("the mesh is flat and stays flat; ‘tilt = 40,30,0’ with ‘edge = 1%’ would crumple it");
        }
        if mesh.triangles.is_empty() && !mesh.normals.is_empty() && !walks.iter().all(Walk::is_identity) {
            progress
                .warn("the points keep their old normals, since there is no surface to make new ones from");
        }
        mesh::warp_mesh(&self.current().engine, &walks, mesh, placement, progress)
    }

    pub(super) fn warp_volume(
        &self,
        source: &Volume,
        has_labels: bool,
        warp: &Warp,
        progress: Progress,
    ) -> Result<Volume> {
        let is_rough =
            matches!(warp.options.method, WarpMethod::Chaos | WarpMethod::Hybrid | WarpMethod::Chaining);
        let filter = match warp.filter {
            Filter::Area if has_labels || is_rough => VoxelFilter::Nearest,
            Filter::Nearest => VoxelFilter::Nearest,
            Filter::Area | Filter::Bilinear => VoxelFilter::Trilinear,
        };
        if filter == VoxelFilter::Trilinear && source.notes.palette.is_some() {
            let cause = "these voxels are places in a palette, which do not blend; use ‘filter = nearest’";
            return Err(Error::Usage(cause.into()));
        }
        let pairs = warp.warp_chain.pairs([1.0; 3], [1.0; 3])?;
        volume::warp_volume(&self.current().engine, &pairs, source, filter, &warp.options, progress)
    }
}

impl Warp {
    /// Fails for what only a photograph has a use for.
    pub(crate) fn validate_for_models(&self, makes_picture: bool) -> Result<()> {
        if self.mask.is_some() {
            return Err(Error::Usage("‘mask’ is for pictures, not for meshes and volumes".into()));
        } else if self.size.is_some() && !makes_picture {
            return Err(Error::Usage(
                "‘size’ is for pictures: a volume keeps its grid, and a mesh has none".into(),
            ));
        }
        self.validate()
    }
}
