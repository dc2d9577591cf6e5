//! Previews of transformed meshes and volumes.

use std::sync::Arc;

use super::{DraftQuality, PreviewInfo, PreviewRenderer, PreviewRequest};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::gpu::Gpu;
use crate::plan::solid::ShadingSetup;
use crate::plan::warp::{WarpChain, WarpStep};
use crate::render::Renderer;
use crate::render::progressive::solid::LiveSolid;
use crate::render::progressive::texture::DevicePicture;
use crate::scene::Scene;
use crate::viewer::files::LoadedSolid;

pub(in crate::viewer) struct SolidPreview {
    renderer: Renderer,
    solid: Arc<LoadedSolid>,
    from: Option<Scene>,
    live: Option<LiveSolid>,
    setup: Option<ShadingSetup>,
    is_draft: bool,
    picture: Option<DevicePicture>,
}

impl SolidPreview {
    pub fn new(renderer: &Renderer, solid: &Arc<LoadedSolid>, from: Option<Scene>) -> Self {
        let (renderer, solid) = (renderer.clone(), Arc::clone(solid));
        Self { renderer, solid, from, live: None, setup: None, is_draft: false, picture: None }
    }
}

impl PreviewRenderer for SolidPreview {
    fn begin(
        &mut self,
        request: &PreviewRequest,
        size: [u32; 2],
        draft: Option<DraftQuality>,
    ) -> Result<PreviewInfo> {
        self.live.take_if(|live| live.has_failed());
        self.is_draft = draft.is_some();
        let live = match &mut self.live {
            Some(live) => live,
            absent => absent.insert(LiveSolid::new(&self.renderer, &self.solid.subject)?),
        };
        // Going round the subject does not transform it again.
        let to = Scene { camera: Default::default(), ..request.scene.clone() };
        live.warp(WarpChain::of(WarpStep { from: self.from.clone(), to }))?;
        self.setup =
            Some(self.solid.shading_setup(&request.scene, size, if draft.is_some() { 1 } else { 2 })?);
        Ok(PreviewInfo::of_pixels(size))
    }

    fn advance(&mut self, observer: &dyn Observer) -> Result<f64> {
        let (live, setup) = self.live.as_mut().zip(self.setup.as_ref()).ok_or(Error::Cancelled)?;
        self.picture = Some(live.draw(setup, self.is_draft, Progress::new(observer))?);
        Ok(1.0)
    }

    fn write_to(&mut self, texture: &wgpu::Texture) -> Result<Gpu> {
        let picture = self.picture.as_ref().ok_or(Error::Cancelled)?;
        picture.write_to(texture).map(|()| picture.gpu.clone())
    }

    fn is_opaque(&self) -> bool {
        self.picture.as_ref().is_some_and(|picture| picture.is_opaque)
    }

    fn capacity(&self, _: &PreviewRequest) -> Result<u64> {
        LiveSolid::capacity(&self.renderer)
    }
}
