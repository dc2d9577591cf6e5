//! What a transformation is applied to: a photograph, a mesh or a volume.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::progress::{Progress, Warnings};
use crate::formats::detect::file_kind;
use crate::formats::photo;
use crate::picture::{Photo, PixelFormat, rings};
use crate::plan::solid::{Outline, ShadingSetup, Subject};
use crate::plan::warp::{WarpChain, WarpStep};
use crate::render::Renderer;
use crate::render::engine::Backend;
use crate::render::solid::{EdgeLength, Model, ModelOptions, Shading};
use crate::render::warp::Warp;
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// The most pixels of the copies that drafts and full pictures read. The larger fits any GPU's buffers.
const COPY_PIXELS: [f64; 2] = [7e5, 3e7];

/// The built-in picture that `frond warp` knows too, and the preset that is made for it.
pub(super) const RINGS: &str = "rings";

#[derive(Clone)]
pub(in crate::viewer) struct WarpInput {
    /// As the command line would name it. The window's own picture has no name.
    pub path: Option<PathBuf>,
    /// The source system, if one was given, and how it was named.
    pub from: Option<(PathBuf, Scene)>,
    /// For a mesh: triangles are split until no edge is longer than this percentage of its diagonal.
    pub edge: Option<u32>,
    pub data: InputData,
}

#[derive(Clone)]
pub(in crate::viewer) enum InputData {
    Photo(Arc<LoadedPhoto>),
    Solid(Arc<LoadedSolid>),
}

pub(in crate::viewer) struct LoadedPhoto {
    pub original: Photo,
    /// For drafts and for full pictures, in 8 bits; `None` where the original serves.
    copies: [Option<Photo>; 2],
}

pub(in crate::viewer) struct LoadedSolid {
    pub subject: Subject,
    outline: Outline,
    /// How it is best seen.
    camera: Camera,
}

impl LoadedPhoto {
    pub fn new(original: Photo) -> Result<Self> {
        let copy = |most: f64| -> Result<Option<Photo>> {
            let share = (most / f64::from(original.width()) / f64::from(original.height())).sqrt();
            if share >= 1.0 {
                return Ok((original.pixels.format != PixelFormat::Eight)
                    .then(|| original.converted(PixelFormat::Eight)));
            }
            let [width, height] = original.pixels.size.map(|side| (f64::from(side) * share).max(1.0) as u32);
            let reduced = Renderer::new(Backend::Cpu)?
                .warp(&original, &Warp::split(0.5, 0.5).with_size(width, height))?;
            Ok(Some(reduced.converted(PixelFormat::Eight)))
        };
        Ok(Self { copies: [copy(COPY_PIXELS[0])?, copy(COPY_PIXELS[1])?], original })
    }

    /// What the window reads.
    pub fn copy(&self, is_full: bool) -> &Photo {
        self.copies[usize::from(is_full)].as_ref().unwrap_or(&self.original)
    }

    pub fn aspect(&self) -> f64 {
        f64::from(self.original.width()) / f64::from(self.original.height())
    }
}

impl LoadedSolid {
    pub fn shading_setup(&self, scene: &Scene, size: [u32; 2], oversample: u32) -> Result<ShadingSetup> {
        let camera = Camera { cut: scene.camera.cut, ..scene.camera.or(&self.camera) };
        let setup = ShadingSetup::new(&camera, &self.subject.placement(), &self.outline, size, oversample)?;
        Ok(setup.against(scene.color.background))
    }
}

/// The nested spheres show nothing of themselves until they are cut.
pub(super) fn usual_camera(path: &Path, camera: Camera) -> Camera {
    let is_nested = path == Path::new("spheres") && !path.exists();
    Camera { cut: camera.cut.or(is_nested.then_some([0.0, 0.0, 1.0])), ..camera }
}

fn model_options(edge: Option<u32>) -> ModelOptions {
    let edge = edge.map(|percent| EdgeLength::OfDiagonal(f64::from(percent) / 100.0));
    ModelOptions { edge, ..ModelOptions::default() }
}

impl WarpInput {
    fn of_photo(path: Option<&Path>, photo: Photo) -> Result<Self> {
        Ok(Self {
            path: path.map(Path::to_owned),
            from: None,
            edge: None,
            data: InputData::Photo(Arc::new(LoadedPhoto::new(photo)?)),
        })
    }

    /// `None` if the path names a scene.
    pub fn open(
        path: &Path,
        from: Option<(PathBuf, Scene)>,
        edge: Option<u32>,
        warnings: &Warnings,
    ) -> Result<Option<Self>> {
        let input = if Model::is_named_by(path) {
            let model = Model::open_with(path, &model_options(edge), warnings)?;
            let camera = usual_camera(path, model.camera.clone());
            let subject = model.into_subject(&Shading::default(), Progress::new(warnings))?;
            let solid = LoadedSolid { outline: subject.outline(), subject, camera };
            Self { path: Some(path.to_owned()), from: None, edge, data: InputData::Solid(Arc::new(solid)) }
        } else if file_kind(path).is_photo() {
            Self::of_photo(Some(path), photo::read(path, warnings)?)?
        } else {
            return Ok(None);
        };
        Ok(Some(Self { from, ..input }))
    }

    /// A built-in picture to show a transformation on.
    pub fn usual(scene: &Scene) -> Result<Self> {
        match scene.name() {
            Some(RINGS) => Self::of_photo(Some(Path::new(RINGS)), rings::rings(1024)?),
            _ => Self::of_photo(None, super::landscape::landscape([1200, 800])?),
        }
    }

    /// The same file as it is now.
    pub fn reopened(self) -> Result<Self> {
        let Some(path) = &self.path else { return Ok(self) };
        let found = Self::open(path, self.from.clone(), self.edge, &Warnings::default())?;
        found.ok_or_else(|| {
            crate::base::error::invalid!(
                "{} is gone, or is no longer a photograph, a mesh or a volume",
                path.display()
            )
        })
    }

    /// How a mesh or a volume is read.
    pub fn model_options(&self) -> ModelOptions {
        model_options(self.edge)
    }

    pub fn is_mesh(&self) -> bool {
        matches!(&self.data, InputData::Solid(solid) if matches!(solid.subject, Subject::Mesh(_)))
    }

    pub fn dimensions(&self) -> usize {
        match self.data {
            InputData::Photo(_) => 2,
            InputData::Solid(_) => 3,
        }
    }

    /// Width over height, for a photograph.
    pub fn aspect(&self) -> f64 {
        match &self.data {
            InputData::Photo(photo) => photo.aspect(),
            InputData::Solid(_) => 1.0,
        }
    }

    /// A scene with the camera that suits this, as far as it has none of its own.
    pub fn with_camera(&self, scene: Scene) -> Scene {
        match &self.data {
            InputData::Solid(solid) => Scene { camera: scene.camera.or(&solid.camera), ..scene },
            InputData::Photo(_) => scene,
        }
    }

    /// The transformation that has a scene for its target.
    pub fn warp_chain(&self, scene: &Scene) -> WarpChain {
        WarpChain::of(WarpStep { from: self.from.as_ref().map(|(_, from)| from.clone()), to: scene.clone() })
    }
}
