//! Meshes and volumes, transformed where they lie on the device and shaded as `frond warp` shades them.

use std::sync::Arc;

use super::{Draft, Facts, Job, PreviewRenderer};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::gpu::Gpu;
use crate::gpu::solid::ShadingBuffers;
use crate::gpu::solid::live::LiveWarp;
use crate::plan::solid::ShadingSetup;
use crate::plan::warp::{WarpChain, WarpStep};
use crate::scene::Scene;
use crate::viewer::files::Solid;

pub(in crate::viewer) struct SolidEasel {
    gpu: Gpu,
    solid: Arc<Solid>,
    from: Option<Scene>,
    live: Option<LiveWarp>,
    /// What the subject on the device has been through.
    warp_chain: Option<WarpChain>,
    shading: ShadingBuffers,
    stage: Option<ShadingSetup>,
    pixels: Option<wgpu::Buffer>,
}

impl SolidEasel {
    pub fn new(gpu: &Gpu, solid: &Arc<Solid>, from: Option<Scene>) -> Self {
        let (gpu, solid, shading) = (gpu.clone(), Arc::clone(solid), ShadingBuffers::default());
        Self { gpu, solid, from, shading, live: None, warp_chain: None, stage: None, pixels: None }
    }
}

impl PreviewRenderer for SolidEasel {
    fn begin(&mut self, job: &Job, size: [u32; 2], draft: Option<Draft>) -> Result<Facts> {
        let live = match &mut self.live {
            Some(live) => live,
            absent => absent.insert(LiveWarp::new(&self.gpu, &self.solid.subject)?),
        };
        // Going round the subject does not transform it again.
        let to = Scene { camera: Default::default(), ..job.scene.clone() };
        let warp_chain = WarpChain::of(WarpStep { from: self.from.clone(), to });
        if self.warp_chain.take().as_ref() != Some(&warp_chain) {
            live.warp(&self.gpu, &warp_chain, Progress::new(&()))?;
        }
        self.warp_chain = Some(warp_chain);
        self.stage = Some(self.solid.stage(&job.scene, size, if draft.is_some() { 1 } else { 2 })?);
        Ok(Facts::of_pixels(size))
    }

    fn advance(&mut self, progress: Progress) -> Result<f64> {
        let (live, stage) = self.live.as_mut().zip(self.stage.as_ref()).ok_or(Error::Cancelled)?;
        self.pixels = Some(self.shading.draw(&self.gpu, &mut live.subject, stage, progress)?.clone());
        Ok(1.0)
    }

    fn tonemap(&mut self, _done: f64) -> Result<wgpu::Buffer> {
        self.pixels.clone().ok_or(Error::Cancelled)
    }

    fn capacity(&self, _: &Job) -> u64 {
        self.gpu.binding_limit() / 16
    }
}
