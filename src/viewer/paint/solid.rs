//! Meshes and volumes, transformed where they lie on the device and shaded as `frond warp` shades them.

use std::sync::Arc;

use super::{Draft, Easel, Facts, Job};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::gpu::Gpu;
use crate::gpu::solid::Studio;
use crate::gpu::solid::live::Live;
use crate::plan::solid::Stage;
use crate::plan::warp::{Recipe, Step};
use crate::scene::Scene;
use crate::viewer::files::Solid;

pub(in crate::viewer) struct SolidEasel {
    gpu: Gpu,
    solid: Arc<Solid>,
    from: Option<Scene>,
    live: Option<Live>,
    /// What the subject on the device has been through.
    recipe: Option<Recipe>,
    studio: Studio,
    stage: Option<Stage>,
    pixels: Option<wgpu::Buffer>,
}

impl SolidEasel {
    pub fn new(gpu: &Gpu, solid: &Arc<Solid>, from: Option<Scene>) -> Self {
        let (gpu, solid, studio) = (gpu.clone(), Arc::clone(solid), Studio::default());
        Self { gpu, solid, from, studio, live: None, recipe: None, stage: None, pixels: None }
    }
}

impl Easel for SolidEasel {
    fn begin(&mut self, job: &Job, size: [u32; 2], draft: Option<Draft>) -> Result<Facts> {
        let live = match &mut self.live {
            Some(live) => live,
            absent => absent.insert(Live::new(&self.gpu, &self.solid.subject)?),
        };
        // Going round the subject does not transform it again.
        let to = Scene { camera: Default::default(), ..job.scene.clone() };
        let recipe = Recipe::of(Step { from: self.from.clone(), to });
        if self.recipe.take().as_ref() != Some(&recipe) {
            live.warp(&self.gpu, &recipe, Progress::new(&()))?;
        }
        self.recipe = Some(recipe);
        self.stage = Some(self.solid.stage(&job.scene, size, if draft.is_some() { 1 } else { 2 })?);
        Ok(Facts::of_pixels(size))
    }

    fn advance(&mut self, progress: Progress) -> Result<f64> {
        let (live, stage) = self.live.as_mut().zip(self.stage.as_ref()).ok_or(Error::Cancelled)?;
        self.pixels = Some(self.studio.draw(&self.gpu, &mut live.subject, stage, progress)?.clone());
        Ok(1.0)
    }

    fn develop(&mut self, _done: f64) -> Result<wgpu::Buffer> {
        self.pixels.clone().ok_or(Error::Cancelled)
    }

    fn capacity(&self, _: &Job) -> u64 {
        self.gpu.binding_limit() / 16
    }
}
