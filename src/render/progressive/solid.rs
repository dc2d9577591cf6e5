//! A mesh or a volume that is transformed and shaded where it lies on the device.

use super::texture::DevicePicture;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::Gpu;
use crate::gpu::solid::LiveWarp;
use crate::gpu::solid::ShadingBuffers;
use crate::plan::solid::{ShadingSetup, Subject};
use crate::plan::warp::WarpChain;
use crate::render::Renderer;

pub(crate) struct LiveSolid {
    gpu: Gpu,
    live: LiveWarp,
    /// What the subject on the device has been through, if that is known.
    warp_chain: Option<WarpChain>,
    shading: ShadingBuffers,
}

impl LiveSolid {
    pub fn new(renderer: &Renderer, subject: &Subject) -> Result<Self> {
        let gpu = renderer.texture_device()?;
        Ok(Self {
            live: LiveWarp::new(&gpu.without_waiting(), subject)?,
            gpu,
            warp_chain: None,
            shading: ShadingBuffers::default(),
        })
    }

    /// Whether the device has lost work, after which only a new one can draw.
    pub fn has_failed(&self) -> bool {
        self.gpu.has_lost_work()
    }

    /// The most pixels of a picture.
    pub fn capacity(renderer: &Renderer) -> Result<u64> {
        Ok(renderer.texture_device()?.binding_limit() / 16)
    }

    /// Transforms the subject from how it was at first, unless the transformation is the last one.
    pub fn warp(&mut self, warp_chain: WarpChain) -> Result<()> {
        if self.warp_chain.take().as_ref() != Some(&warp_chain) {
            self.live.warp(&self.gpu.without_waiting(), &warp_chain, Progress::new(&()))?;
        }
        self.warp_chain = Some(warp_chain);
        Ok(())
    }

    /// Shades in 8 bits, and submits a draft all at once. The next picture may overwrite this one.
    pub fn draw(
        &mut self,
        setup: &ShadingSetup,
        is_draft: bool,
        progress: Progress,
    ) -> Result<DevicePicture> {
        let gpu = if is_draft { self.gpu.without_waiting() } else { self.gpu.clone() };
        let pixels = self.shading.draw(&gpu, &mut self.live.subject, setup, progress)?.clone();
        Ok(DevicePicture { gpu, size: setup.size, pixels, is_opaque: setup.background[3] == 1.0 })
    }
}
