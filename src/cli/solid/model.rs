//! Opening a mesh, a volume or a built-in shape as the flags ask.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::HEADING;
use super::camera::parse_numbers;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::cli::options::parse_number;
use crate::formats::mesh::{self, PathResolver, open_texture};
use crate::formats::volume::{self, Compression};
use crate::geometry::Bounds;
use crate::mesh::{FileReference, Mesh, Placement, shapes};
use crate::plan::solid::{RenderMesh, RenderVolume, Subject};
use crate::scene::camera::{Camera, Up};
use crate::volume::{Volume, planet};

const SHAPES: [&str; 3] = ["sphere", "spheres", "sheet"];

/// How the built-in sheet lies in the cube, unless the user says.
const SHEET_TILT: [f64; 3] = [40.0, 30.0, 0.0];

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct ModelArgs {
    /// Split triangles first, until no edge is longer: in the mesh's units, or with % of its diagonal
    #[arg(long, alias = "subdivide", value_name = "LENGTH", value_parser = parse_edge, help_heading = HEADING)]
    edge: Option<Edge>,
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

#[derive(Clone, Copy, Debug)]
enum Edge {
    Units(f64),
    OfDiagonal(f64),
}

fn parse_edge(text: &str) -> Result<Edge, String> {
    let length = parse_number(text)
        .ok()
        .filter(|&length| length > 0.0)
        .ok_or("expected a length above 0, such as 0.5 or 1%")?;
    Ok(if text.trim_end().ends_with('%') { Edge::OfDiagonal(length) } else { Edge::Units(length) })
}

fn parse_box(text: &str) -> Result<Bounds<3>, String> {
    let [a, b, c, d, e, f] = parse_numbers(text)?;
    let cube = Bounds { min: [a, b, c], max: [d, e, f] };
    let is_sound = cube.size().iter().all(|side| (1e-30..1e30).contains(side));
    if is_sound { Ok(cube) } else { Err("expected the lowest corner, and then the highest".into()) }
}

pub(crate) enum Model {
    Mesh(Box<Mesh>, Box<Placement>),
    Volume(Volume),
}

/// What is to be made, which decides the form of a built-in shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Mesh,
    Volume,
    Picture,
}

pub(crate) struct Opened {
    pub model: Model,
    /// How it is best seen.
    pub camera: Camera,
    pub compression: Compression,
    /// The other files that it was read from.
    pub companions: Vec<PathBuf>,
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
    let (mut head, length) = (Vec::new(), input.metadata().map_or(0, |found| found.len()));
    if input.is_file() {
        std::fs::File::open(input).and_then(|file| file.take(4096).read_to_end(&mut head)).ok();
    }
    match (volume::VolumeFormat::of_content(&head), volume::VolumeFormat::of_name(input)) {
        (Some(volume::VolumeFormat::Pages), _) => volume::has_several_pages(input).then_some(Input::Volume),
        (Some(_), _) => Some(Input::Volume),
        _ if mesh::MeshFormat::of_content(&head, length).is_some() => Some(Input::Mesh),
        _ if image::guess_format(&head).is_ok() => None,
        (None, Some(named)) => (named != volume::VolumeFormat::Pages).then_some(Input::Volume),
        (None, None) => mesh::MeshFormat::of_name(input).map(|_| Input::Mesh),
    }
}

/// Whether `input` is a mesh, a volume, a folder of slices or a built-in shape.
pub(crate) fn claims(input: &Path) -> bool {
    recognize(input).is_some()
}

impl ModelArgs {
    /// Every default but --detail, and --edge as a share of the diagonal.
    #[cfg(feature = "viewer")]
    pub fn with(detail: Option<u16>, edge: Option<f64>) -> Self {
        Self { detail, edge: edge.map(Edge::OfDiagonal), ..Self::default() }
    }

    pub fn open(&self, input: &Path, purpose: Purpose, progress: Progress) -> Result<Opened> {
        let (neighbours, detail) =
            (PathResolver { of: input, anywhere: self.follow_paths }, self.detail.unwrap_or(256).into());
        let upright = |is_z: bool| Camera { up: is_z.then_some(Up::Z), ..Camera::default() };
        let plain =
            |model, camera| Opened { model, camera, compression: Compression::Raw, companions: Vec::new() };
        let found = recognize(input);
        if self.texture.is_some() && !matches!(found, Some(Input::Shape("sheet"))) {
            return Err(Error::Usage("--texture is for the shape `sheet`".into()));
        }
        let opened = match found {
            Some(Input::Shape("sheet")) => {
                let camera = Camera { yaw: Some(15.0), pitch: Some(12.0), ..Camera::default() };
                let model = self.place(self.sheet(detail)?, SHEET_TILT)?;
                Opened { companions: self.texture.iter().cloned().collect(), ..plain(model, camera) }
            }
            Some(Input::Shape(name)) if purpose == Purpose::Mesh => {
                let radii: &[f64] = if name == "sphere" { &[1.0] } else { &[1.0, 0.8, 0.6, 0.4, 0.2] };
                plain(self.place(shapes::spheres(radii, detail), [0.0; 3])?, Camera::default())
            }
            Some(Input::Shape(name)) => {
                let ball = planet::planet(detail, name == "spheres", purpose == Purpose::Picture)?;
                plain(Model::Volume(ball), Camera::default())
            }
            Some(Input::Volume) => {
                let volume::VolumeFile { volume, format, compression, companions } =
                    volume::read(input, neighbours, progress)?;
                let camera = upright(matches!(
                    format,
                    volume::VolumeFormat::Nrrd | volume::VolumeFormat::Nhdr | volume::VolumeFormat::Vox
                ));
                Opened { model: Model::Volume(volume), camera, compression, companions }
            }
            Some(Input::Mesh) | None => {
                let (mesh, format) = mesh::read(input, neighbours, progress)?;
                let textures = mesh.materials.iter().flat_map(|material| &material.texture);
                let companions = textures.map(|texture| texture.path.clone()).collect();
                let model = self.place(mesh, [0.0; 3]).map_err(|error| error.within(input.display()))?;
                Opened { companions, ..plain(model, upright(format == mesh::MeshFormat::Stl)) }
            }
        };
        if matches!(opened.model, Model::Volume(_))
            && (self.edge.is_some() || self.tilt.is_some() || self.cube.is_some())
        {
            return Err(Error::Usage(format!(
                "--edge, --tilt and --box are for meshes, and {} is a volume",
                input.display()
            )));
        }
        Ok(opened)
    }

    fn sheet(&self, detail: usize) -> Result<Mesh> {
        let Some(path) = &self.texture else { return Ok(shapes::sheet(1.0, detail, None)) };
        let picture = open_texture(path)?;
        let texture = FileReference {
            written: path.to_string_lossy().into_owned(),
            path: path.clone(),
            is_readable: true,
        };
        Ok(shapes::sheet(f64::from(picture.width()) / f64::from(picture.height()), detail, Some(texture)))
    }

    fn place(&self, mut mesh: Mesh, usual_tilt: [f64; 3]) -> Result<Model> {
        let tilt = self.tilt.unwrap_or(if self.cube.is_some() { [0.0; 3] } else { usual_tilt });
        let placement = Placement::new(&mesh, tilt, self.cube);
        match self.edge {
            Some(Edge::Units(length)) => mesh.subdivide(length)?,
            Some(Edge::OfDiagonal(share)) => {
                mesh.subdivide((share * mesh.bounds().diagonal()).max(f64::MIN_POSITIVE))?
            }
            None => {}
        }
        Ok(Model::Mesh(Box::new(mesh), Box::new(placement)))
    }

    /// A model made ready to be drawn.
    pub fn subject(&self, model: Model, progress: Progress) -> Result<Subject> {
        Ok(match model {
            Model::Mesh(mesh, placement) => {
                // Why a texture may not be read was said when the mesh was.
                let open = |texture: &FileReference| {
                    open_texture(texture.readable().ok()?)
                        .inspect_err(|cause| progress.warn(&cause.to_string()))
                        .ok()
                };
                let textures: Vec<_> =
                    mesh.materials.iter().map(|material| material.texture.as_ref().and_then(open)).collect();
                Subject::Mesh(RenderMesh::new(&mesh, &placement, &textures))
            }
            Model::Volume(volume) => {
                let palette =
                    crate::cli::overrides::open_palette(self.palette.as_deref().unwrap_or("ocean"))?;
                Subject::Volume(RenderVolume::new(&volume, self.threshold, &palette)?)
            }
        })
    }
}
