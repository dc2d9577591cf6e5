//! Previews of attractors.

use std::time::Duration;

use super::{DraftQuality, PreviewInfo, PreviewRenderer, PreviewRequest};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Warnings};
use crate::geometry::Bounds;
use crate::gpu::Gpu;
use crate::render::Renderer;
use crate::render::progressive::Progressive;
use crate::scene::{Background, Scene};

pub(in crate::viewer) struct AttractorPreview {
    renderer: Renderer,
    progressive: Option<Progressive>,
    is_draft: bool,
    warnings: Warnings,
}

/// Passes everything on to an observer but the warnings, which it logs.
struct Logging<'a>(&'a dyn Observer, &'a Warnings);

impl Observer for Logging<'_> {
    fn progress(&self, done: f64) {
        self.0.progress(done);
    }

    fn warning(&self, text: &str) {
        self.1.warning(text);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl AttractorPreview {
    pub fn new(renderer: &Renderer) -> Self {
        Self { renderer: renderer.clone(), progressive: None, is_draft: false, warnings: Warnings::default() }
    }
}

/// The scene at a size. A draft has few samples, and none of the filters that cost time.
fn sized(scene: &Scene, size: [u32; 2], draft: Option<DraftQuality>) -> Scene {
    let mut scene = scene.clone();
    let render = &mut scene.render;
    render.size = Some(size);
    if let Some(draft) = draft {
        (render.samples, render.samples_factor) = (Some(draft.samples.min(render.samples()).max(1e-6)), None);
        (render.oversample, render.filter, render.estimator_radius) = (None, None, None);
    }
    scene
}

impl PreviewRenderer for AttractorPreview {
    fn begin(
        &mut self,
        request: &PreviewRequest,
        size: [u32; 2],
        draft: Option<DraftQuality>,
    ) -> Result<PreviewInfo> {
        // A draft must not hide a mistake in the settings that it leaves out.
        request.scene.validate()?;
        let scene = sized(&request.scene, size, draft);
        self.warnings = Warnings::default();
        let progressive = match &mut self.progressive {
            // Samples that were kept would make the time of a draft, and the rate, mean nothing.
            Some(progressive) => progressive.restart(&scene, &self.warnings).map(|()| progressive)?,
            absent => absent.insert(self.renderer.progressive_with(&scene, &self.warnings)?),
        };
        self.is_draft = draft.is_some();
        if self.is_draft {
            progressive.make_rough();
        }
        let plan = progressive.plan();
        Ok(PreviewInfo {
            size,
            frame: Some(plan.framing.clone()),
            fitted: Some(plan.framing.clone()),
            pairs: Vec::new(),
            bounds: Some(Bounds::around(plan.chaos_game.outline(false))),
            method: plan.scene.render.method,
            samples: if plan.density.is_some() { plan.samples } else { plan.framing.pixels() },
            is_sampled: plan.density.is_some(),
            has_depth: plan.chaos_game.orbits().is_some_and(|orbits| orbits.system.lanes.has_depth),
        })
    }

    fn advance(&mut self, observer: &dyn Observer) -> Result<f64> {
        let progressive = self.progressive.as_mut().ok_or(Error::Cancelled)?;
        if self.is_draft {
            return progressive.submit_step(observer);
        }
        progressive.refine_with(Duration::ZERO, &Logging(observer, &self.warnings))?;
        Ok(progressive.done())
    }

    fn write_to(&mut self, texture: &wgpu::Texture) -> Result<Gpu> {
        let progressive = self.progressive.as_mut().ok_or(Error::Cancelled)?;
        progressive.submit_write_to(texture).map(|()| progressive.stream().clone())
    }

    fn retone(&mut self, old: &PreviewRequest, new: &PreviewRequest) -> bool {
        let Some(progressive) = &mut self.progressive else { return false };
        let scene = sized(&new.scene, [progressive.width(), progressive.height()], None);
        old.size == new.size
            && new.scene.validate().is_ok()
            && progressive.keeps_samples_for(&scene)
            && progressive.set_scene(&scene).is_ok()
    }

    fn warnings(&self) -> Vec<String> {
        match self.progressive.as_ref().filter(|progressive| progressive.is_blank()) {
            Some(blank) => {
                vec![format!("Nothing to see here: {}. Press F to fit the view.", blank.plan().why_blank())]
            }
            None => self.warnings.lines(),
        }
    }

    fn is_opaque(&self) -> bool {
        self.progressive
            .as_ref()
            .is_some_and(|progressive| progressive.scene().background() != Background::Transparent)
    }

    fn capacity(&self, request: &PreviewRequest) -> Result<u64> {
        let render = &request.scene.render;
        let oversample = f64::from(render.oversample.unwrap_or(1));
        // Filters reach past the picture on every side.
        let margin = 8.0 * render.filter.unwrap_or(0.0) + 2.0 * render.estimator_radius.unwrap_or(0.0) + 4.0;
        let shorter = f64::from(request.size[0].min(request.size[1]).max(1000));
        let bins_a_pixel = (oversample * (1.0 + 2.0 * margin / shorter)).powi(2);
        Ok((Progressive::capacity(&self.renderer) as f64 / bins_a_pixel) as u64)
    }
}
