//! A shaded picture of a mesh or a volume.

use super::model::{Geometry, Model};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::progress::{Observer, Progress};
use crate::formats::mesh::color_textures;
use crate::gpu::solid::{ResidentSubject, ShadingBuffers};
use crate::picture::{Photo, PixelFormat, Pixels};
use crate::plan::solid::{Outline, RenderMesh, RenderVolume, ShadingSetup, Subject};
use crate::render::Renderer;
use crate::render::engine::Engine;
use crate::render::warp::Warp;
use crate::scene::camera::Camera;
use crate::scene::{Background, Palette, RenderSettings};

/// How a model is shown in a picture.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shading {
    /// What it leaves open comes from the transformation's first target, and then from the model.
    pub camera: Camera,
    /// A volume's values above this are solid. By default it follows from the values.
    pub threshold: Option<f64>,
    /// The colours of a volume's values. By default `ocean`.
    pub palette: Option<Palette>,
}

impl Model {
    /// The model as the passes that draw it take it.
    pub(crate) fn into_subject(self, shading: &Shading, progress: Progress) -> Result<Subject> {
        Ok(match self.geometry {
            Geometry::Mesh(mesh, placement) => {
                let mesh = mesh.visible();
                memory::check(2 * mesh.memory(), "drawing the mesh")?;
                if !mesh.triangles.is_empty() && !mesh.loose.is_empty() {
                    progress.warn("a picture shows the mesh's triangles, and not its lines and points");
                }
                let (pictures, textures) = color_textures(&mesh, progress);
                Subject::Mesh(RenderMesh::new(&mesh, &placement, &pictures, &textures))
            }
            Geometry::Volume(volume) => {
                let palette = shading.palette.clone().map_or_else(|| Palette::named("ocean"), Ok)?;
                Subject::Volume(RenderVolume::new(&volume, shading.threshold, &palette)?)
            }
        })
    }
}

impl Renderer {
    /// Transforms a model and draws it, lit and shaded, at the transformation's size and on its background.
    pub fn render_model(
        &self,
        model: Model,
        warp: &Warp,
        shading: &Shading,
        observer: &dyn Observer,
    ) -> Result<Photo> {
        warp.validate_for_models(true)?;
        let pixels = self.shade(model, warp, shading, PixelFormat::Eight, Progress::new(observer))?;
        Ok(Photo::of_srgb(pixels, warp.background == Some(Background::Transparent)))
    }

    pub(super) fn shade(
        &self,
        mut model: Model,
        warp: &Warp,
        shading: &Shading,
        format: PixelFormat,
        progress: Progress,
    ) -> Result<Pixels> {
        let camera = shading.camera.or(&warp.camera()).or(&model.camera);
        camera.validate().map_err(Error::into_usage)?;
        if let Geometry::Mesh(mesh, placement) = &mut model.geometry {
            // A picture takes its normals from the triangles.
            mesh.normals = Vec::new();
            self.warp_mesh(mesh, placement, warp, progress.between(0.0, 0.3))?;
        }
        // A volume is coloured first, so that it is its surface that is blended.
        let mut subject = model.into_subject(shading, progress)?;
        if let Subject::Volume(voxels) = &mut subject {
            voxels.volume =
                self.warp_volume(&voxels.volume, voxels.is_blocky, warp, progress.between(0.0, 0.3))?;
            if voxels.rim().is_empty() {
                return Err(Error::Invalid(
                    "the picture would be blank: no voxel is solid; lower ‘threshold’".into(),
                ));
            }
        }
        let size = warp.size.unwrap_or(RenderSettings::default().size());
        let outline = Outline { is_still: true, ..subject.outline() };
        let setup = ShadingSetup::new(&camera, &subject.placement(), &outline, size, 2)?;
        let setup = ShadingSetup { format, ..setup.against(warp.background) };
        let pixels = subject.picture(&self.current().engine, &setup, progress.between(0.3, 1.0))?;
        let first = &pixels.words[..format.words()];
        if pixels.words.chunks_exact(first.len()).all(|pixel| pixel == first) {
            progress.warn("the picture is of one colour; check ‘cut_at’, ‘zoom’ and ‘target’");
        }
        Ok(pixels)
    }
}

impl Warp {
    /// The camera of the first target's scene.
    pub(crate) fn camera(&self) -> Camera {
        self.warp_chain.steps.first().map(|step| step.to.camera.clone()).unwrap_or_default()
    }
}

impl Subject {
    pub fn picture(&self, engine: &Engine, setup: &ShadingSetup, progress: Progress) -> Result<Pixels> {
        match engine {
            Engine::Gpu(gpu) => {
                ShadingBuffers::default().picture(gpu, &mut ResidentSubject::new(gpu, self)?, setup, progress)
            }
            Engine::Cpu => crate::cpu::solid::picture(self, setup, progress),
        }
    }
}
