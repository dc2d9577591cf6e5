//! Opening a mesh, a volume or a built-in shape.

use std::path::{Path, PathBuf};

use super::model::{Geometry, Model};
use super::output::ModelOutput;
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::formats::detect::{FileKind, file_kind, refuse_unread};
use crate::formats::mesh::{self, PathResolver, open_texture};
use crate::formats::volume;
use crate::geometry::Bounds;
use crate::mesh::{FileReference, Mesh, Placement, TextureImage, shapes};
use crate::scene::camera::{Camera, Up};
use crate::scene::check_range;
use crate::volume::planet;

const SHAPES: [&str; 3] = ["sphere", "spheres", "sheet"];

/// How the built-in sheet lies in the cube, unless the user says.
const SHEET_TILT: [f64; 3] = [40.0, 30.0, 0.0];

/// The longest edge that subdivision leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EdgeLength {
    /// In the mesh's units.
    Units(f64),
    /// As a share of the diagonal of the mesh's box.
    OfDiagonal(f64),
}

/// How [`Model::open_with`] reads a model, and lays it in the unit cube on which transformations act.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// Splits a mesh's triangles first, until no edge is longer.
    pub edge: Option<EdgeLength>,
    /// Degrees by which a mesh is turned about x, y and z while it is transformed, so that a flat one crumples.
    pub tilt: Option<[f64; 3]>,
    /// The lowest and the highest corner of the box that stands for the unit cube. By default it is the mesh's own.
    pub bounds: Option<[[f64; 3]; 2]>,
    /// Voxels or edges across a built-in shape. By default 256.
    pub detail: Option<u16>,
    /// The photograph on the shape `sheet`.
    pub texture: Option<PathBuf>,
    /// Lets a file name textures, materials and data outside its own folder.
    pub follow_paths: bool,
    /// The file that is to be made of the model, whose format decides whether `sphere` and `spheres` are
    /// meshes or volumes. By default they are coloured volumes, as for a picture.
    pub output: Option<PathBuf>,
}

enum Input {
    Shape(&'static str),
    Mesh,
    Volume,
}

fn recognize(input: &Path) -> Option<Input> {
    if !input.is_file()
        && let Some(shape) = SHAPES.into_iter().find(|shape| input.as_os_str().eq_ignore_ascii_case(shape))
    {
        return Some(Input::Shape(shape));
    }
    match file_kind(input) {
        FileKind::Mesh(_) => Some(Input::Mesh),
        FileKind::Volume(_) => Some(Input::Volume),
        _ => None,
    }
}

impl Model {
    /// Opens a mesh (GLB, glTF, OBJ, STL, PLY, OFF or 3MF), a cloud of points (XYZ or PTS),
    /// a volume (NRRD, `.npy`, `.vox`, a TIFF of several pages or a folder of
    /// slices), or one of the shapes `sphere`, `spheres` and `sheet`.
    pub fn open(input: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(input, &ModelOptions::default(), &())
    }

    /// As [`Self::open`], with options. The observer hears the reader's warnings.
    pub fn open_with(
        input: impl AsRef<Path>,
        options: &ModelOptions,
        observer: &dyn Observer,
    ) -> Result<Self> {
        options.validate().map_err(Error::into_usage)?;
        options.open(input.as_ref(), Progress::new(observer).between(0.0, 0.0))
    }

    /// Whether `input` is a mesh, a volume, a folder of slices or a built-in shape.
    pub(crate) fn is_named_by(input: &Path) -> bool {
        recognize(input).is_some()
    }
}

impl ModelOptions {
    fn validate(&self) -> Result<()> {
        let edge = self.edge.map(|(EdgeLength::Units(length) | EdgeLength::OfDiagonal(length))| length);
        check_range("edge", edge, f64::MIN_POSITIVE..=f64::MAX)?;
        check_range("detail", self.detail, 2.0..=2048.0)?;
        self.tilt
            .into_iter()
            .flatten()
            .try_for_each(|angle| check_range("tilt", Some(angle), f64::MIN..=f64::MAX))?;
        let mut sides = self.bounds.into_iter().flat_map(|[min, max]| Bounds { min, max }.size());
        sides.try_for_each(|side| check_range("a side of bounds", Some(side), 1e-30..=1e30))
    }

    fn open(&self, input: &Path, progress: Progress) -> Result<Model> {
        let (resolver, detail) =
            (PathResolver { of: input, anywhere: self.follow_paths }, self.detail.unwrap_or(256).into());
        let upright = |is_z: bool| Camera { up: is_z.then_some(Up::Z), ..Camera::default() };
        let (found, output) = (recognize(input), self.output.as_deref().map(ModelOutput::of).transpose()?);
        if self.texture.is_some() && !matches!(found, Some(Input::Shape("sheet"))) {
            return Err(Error::Usage("‘texture’ is for the shape `sheet`".into()));
        }
        let model = match found {
            Some(Input::Shape("sheet")) => Model {
                camera: Camera { yaw: Some(15.0), pitch: Some(12.0), ..Camera::default() },
                companions: self.texture.iter().cloned().collect(),
                ..self.place(self.sheet(detail)?, SHEET_TILT)?
            },
            Some(Input::Shape(name)) if matches!(output, Some(ModelOutput::Mesh(_))) => {
                let radii: &[f64] = if name == "sphere" { &[1.0] } else { &[1.0, 0.8, 0.6, 0.4, 0.2] };
                self.place(shapes::spheres(radii, detail), [0.0; 3])?
            }
            Some(Input::Shape(name)) => {
                let is_colored = !matches!(output, Some(ModelOutput::Volume(_)));
                Model::of(Geometry::Volume(planet::planet(detail, name == "spheres", is_colored)?))
            }
            Some(Input::Volume) => {
                use volume::VolumeFormat::{Nhdr, Nrrd, Vox};
                let volume::VolumeFile { volume, format, compression, companions } =
                    volume::read(input, resolver, progress)?;
                let camera = upright(matches!(format, Nrrd | Nhdr | Vox));
                Model { camera, compression, companions, ..Model::of(Geometry::Volume(volume)) }
            }
            Some(Input::Mesh) | None => {
                refuse_unread(input)?;
                let (mesh, format) = mesh::read(input, resolver, progress)?;
                let companions = mesh::companions(&mesh);
                let model = self.place(mesh, [0.0; 3]).map_err(|error| error.within(input.display()))?;
                Model {
                    companions,
                    camera: upright(matches!(
                        format,
                        mesh::MeshFormat::Stl | mesh::MeshFormat::ThreeMf | mesh::MeshFormat::Xyz
                    )),
                    ..model
                }
            }
        };
        let is_placed = self.edge.is_some() || self.tilt.is_some() || self.bounds.is_some();
        if is_placed && matches!(model.geometry, Geometry::Volume(_)) {
            return Err(Error::Usage(format!(
                "‘edge’, ‘tilt’ and ‘bounds’ are for meshes, and {} is a volume",
                input.display()
            )));
        }
        Ok(model)
    }

    fn sheet(&self, detail: usize) -> Result<Mesh> {
        let Some(path) = &self.texture else { return Ok(shapes::sheet(1.0, detail, None)) };
        let texture = FileReference {
            written: path.to_string_lossy().into_owned(),
            path: path.clone(),
            is_readable: true,
        };
        let picture = open_texture(&TextureImage::File(texture.clone()))?;
        Ok(shapes::sheet(f64::from(picture.width()) / f64::from(picture.height()), detail, Some(texture)))
    }

    pub(super) fn place(&self, mut mesh: Mesh, usual_tilt: [f64; 3]) -> Result<Model> {
        let tilt = self.tilt.unwrap_or(if self.bounds.is_some() { [0.0; 3] } else { usual_tilt });
        let placement = Placement::new(&mesh, tilt, self.bounds.map(|[min, max]| Bounds { min, max }));
        match self.edge {
            Some(EdgeLength::Units(length)) => mesh.subdivide(length)?,
            Some(EdgeLength::OfDiagonal(share)) => {
                mesh.subdivide((share * mesh.bounds().diagonal()).max(f64::MIN_POSITIVE))?
            }
            None => {}
        }
        Ok(Model::of(Geometry::Mesh(Box::new(mesh), Box::new(placement))))
    }
}
