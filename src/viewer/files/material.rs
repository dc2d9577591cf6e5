//! What a transformation is applied to: a photograph, a mesh or a volume.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::progress::Warnings;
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
pub(in crate::viewer) struct Material {
    /// As the command line would name it. The window's own picture has no name.
    pub path: Option<PathBuf>,
    /// The source system, if one was given, and how it was named.
    pub from: Option<(PathBuf, Scene)>,
    /// For a mesh: triangles are split until no edge is longer than this percentage of its diagonal.
    pub edge: Option<u32>,
    pub shown: Shown,
}

#[derive(Clone)]
pub(in crate::viewer) enum Shown {
    Photo(Arc<Picture>),
    Solid(Arc<Solid>),
}

pub(in crate::viewer) struct Picture {
    pub original: Photo,
    /// For drafts and for full pictures, in 8 bits; `None` where the original serves.
    copies: [Option<Photo>; 2],
}

pub(in crate::viewer) struct Solid {
    pub subject: Subject,
    outline: Outline,
    /// How it is best seen.
    camera: Camera,
}

impl Picture {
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

impl Solid {
    pub fn stage(&self, scene: &Scene, size: [u32; 2], oversample: u32) -> Result<ShadingSetup> {
        let camera = Camera { cut: scene.camera.cut, ..scene.camera.or(&self.camera) };
        let stage = ShadingSetup::new(&camera, &self.subject.placement(), &self.outline, size, oversample)?;
        Ok(stage.against(scene.color.background))
    }
}

/// The nested spheres show nothing of themselves until they are cut.
pub(super) fn usual_camera(input: &Path, camera: Camera) -> Camera {
    let is_nested = input == Path::new("spheres") && !input.exists();
    Camera { cut: camera.cut.or(is_nested.then_some([0.0, 0.0, 1.0])), ..camera }
}

fn model_options(edge: Option<u32>) -> ModelOptions {
    let edge = edge.map(|percent| EdgeLength::OfDiagonal(f64::from(percent) / 100.0));
    ModelOptions { edge, ..ModelOptions::default() }
}

impl Material {
    fn of_photo(path: Option<&Path>, photo: Photo) -> Result<Self> {
        Ok(Self {
            path: path.map(Path::to_owned),
            from: None,
            edge: None,
            shown: Shown::Photo(Arc::new(Picture::new(photo)?)),
        })
    }

    /// `None` if the input is a scene.
    pub fn open(
        input: &Path,
        from: Option<(PathBuf, Scene)>,
        edge: Option<u32>,
        notes: &Warnings,
    ) -> Result<Option<Self>> {
        let material = if Model::is_named_by(input) {
            let model = Model::open_with(input, &model_options(edge), notes)?;
            let camera = usual_camera(input, model.camera.clone());
            let subject = model.into_subject(&Shading::default(), Progress::new(notes))?;
            let solid = Solid { outline: subject.outline(), subject, camera };
            Self { path: Some(input.to_owned()), from: None, edge, shown: Shown::Solid(Arc::new(solid)) }
        } else if file_kind(input).is_photo() {
            Self::of_photo(Some(input), photo::read(input, notes)?)?
        } else {
            return Ok(None);
        };
        Ok(Some(Self { from, ..material }))
    }

    /// A built-in picture to show a transformation on.
    pub fn usual(scene: &Scene) -> Result<Self> {
        match scene.name() {
            Some(RINGS) => Self::of_photo(Some(Path::new(RINGS)), rings::rings(1024)?),
            _ => Self::of_photo(None, super::card::landscape([1200, 800])?),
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
        matches!(&self.shown, Shown::Solid(solid) if matches!(solid.subject, Subject::Mesh(_)))
    }

    pub fn dimensions(&self) -> usize {
        match self.shown {
            Shown::Photo(_) => 2,
            Shown::Solid(_) => 3,
        }
    }

    /// Width over height, for a photograph.
    pub fn aspect(&self) -> f64 {
        match &self.shown {
            Shown::Photo(picture) => picture.aspect(),
            Shown::Solid(_) => 1.0,
        }
    }

    /// A scene with the camera that suits this, as far as it has none of its own.
    pub fn posed(&self, scene: Scene) -> Scene {
        match &self.shown {
            Shown::Solid(solid) => Scene { camera: scene.camera.or(&solid.camera), ..scene },
            Shown::Photo(_) => scene,
        }
    }

    /// The transformation that has a scene for its target.
    pub fn warp_chain(&self, scene: &Scene) -> WarpChain {
        WarpChain::of(WarpStep { from: self.from.as_ref().map(|(_, from)| from.clone()), to: scene.clone() })
    }
}
