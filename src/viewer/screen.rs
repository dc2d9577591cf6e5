//! The device as the window and its threads share it, and drawing a frame.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use egui_wgpu::{RendererOptions, ScreenDescriptor};
use wgpu::TextureFormat;

use super::image::{ImagePipelines, attachment};
use crate::base::error::Result;
use crate::gpu::Gpu;
use crate::render::Renderer;

/// The longest that work in the background stands aside for one frame.
const LONGEST_YIELD: Duration = Duration::from_millis(200);

/// No lock of the viewer guards anything that a panic could leave half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Clones share everything, and can go to other threads.
#[derive(Clone)]
pub(super) struct Screen {
    pub gpu: Gpu,
    /// Draws pictures on `gpu`.
    pub renderer: Renderer,
    pub context: egui::Context,
    pub image_pipelines: ImagePipelines,
    ui_renderer: Arc<Mutex<egui_wgpu::Renderer>>,
    /// Counts the beginnings and the ends of frames, so it is odd during one.
    frame_edges: Arc<(Mutex<u64>, Condvar)>,
}

/// Asks for one more frame, from any thread. egui answers a request with no delay with two.
pub(super) fn wake(context: &egui::Context) {
    context.request_repaint_after(Duration::from_millis(1));
}

impl Screen {
    pub fn new(gpu: Gpu, format: TextureFormat) -> Result<Self> {
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let ui_renderer = gpu.guard(|| egui_wgpu::Renderer::new(&gpu.device, format, options))?;
        let context = egui::Context::default();
        super::ui::theme::install(&context);
        Ok(Self {
            image_pipelines: ImagePipelines::new(&gpu, format)?,
            renderer: Renderer::on_gpu(gpu.clone()),
            gpu,
            context,
            ui_renderer: Arc::new(Mutex::new(ui_renderer)),
            frame_edges: Arc::default(),
        })
    }

    /// The most pixels along a side of the window.
    pub fn largest_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// Runs a frame, for which [`Self::yield_to_frame`] holds back work in the background.
    pub fn in_foreground<T>(&self, frame: impl FnOnce() -> T) -> T {
        let (frame_edges, changed) = &*self.frame_edges;
        *lock(frame_edges) += 1;
        let value = frame();
        *lock(frame_edges) += 1;
        changed.notify_all();
        value
    }

    /// Waits for the end of the frame that is being drawn, if one is, but never for the next.
    pub fn yield_to_frame(&self) {
        let (frame_edges, changed) = &*self.frame_edges;
        let edges = lock(frame_edges);
        let seen = *edges;
        drop(changed.wait_timeout_while(edges, LONGEST_YIELD, |edges| seen % 2 == 1 && *edges == seen));
    }

    /// Applies a frame's changes to egui's own textures, and draws it into `target` if there is one.
    pub fn draw(&self, output: &mut egui::FullOutput, target: Option<&wgpu::Texture>) -> Result<()> {
        let Gpu { device, queue, .. } = &self.gpu;
        let pixels_per_point = output.pixels_per_point;
        let meshes = self.context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        self.gpu.guard(|| {
            let mut renderer = lock(&self.ui_renderer);
            for (id, changes) in output.textures_delta.set.drain() {
                changes.iter().for_each(|change| renderer.update_texture(device, queue, id, change));
            }
            let mut encoder = device.create_command_encoder(&Default::default());
            if let Some(target) = target {
                let size_in_pixels = [target.width(), target.height()];
                let screen = ScreenDescriptor { size_in_pixels, pixels_per_point };
                renderer.update_buffers(device, queue, &mut encoder, &meshes, &screen);
                let mut pass = clear(&mut encoder, &target.create_view(&Default::default()));
                renderer.render(&mut pass, &meshes, &screen);
            }
            queue.submit([encoder.finish()]);
            output.textures_delta.free.drain().for_each(|id| renderer.free_texture(&id));
        })
    }
}

/// Panels have no fill of their own: clearing costs a software driver far less than blending.
fn clear(encoder: &mut wgpu::CommandEncoder, view: &wgpu::TextureView) -> wgpu::RenderPass<'static> {
    let [r, g, b, a] = super::ui::theme::PANEL.to_array().map(|channel| f64::from(channel) / 255.0);
    let color_attachments = &[attachment(view, wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }))];
    encoder
        .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() })
        .forget_lifetime()
}
