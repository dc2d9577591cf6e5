//! The device as the window and its threads share it, and drawing a frame.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use wgpu::TextureFormat;

use super::image::Press;
use crate::base::error::Result;
use crate::gpu::Gpu;

/// The longest that work in the background stands aside for one frame.
const LONGEST_TURN: Duration = Duration::from_millis(200);

/// No lock of the viewer guards anything that a panic could leave half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Clones share everything, and can go to other threads.
#[derive(Clone)]
pub(super) struct Screen {
    pub gpu: Gpu,
    pub context: egui::Context,
    pub press: Press,
    renderer: Arc<Mutex<Renderer>>,
    /// Counts the beginnings and the ends of frames, so it is odd during one.
    turns: Arc<(Mutex<u64>, Condvar)>,
}

/// Asks for one more frame, from any thread. egui answers a request with no delay with two.
pub(super) fn wake(context: &egui::Context) {
    context.request_repaint_after(Duration::from_millis(1));
}

impl Screen {
    pub fn new(gpu: Gpu, format: TextureFormat) -> Result<Self> {
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let renderer = gpu.guard(|| Renderer::new(&gpu.device, format, options))?;
        let context = egui::Context::default();
        super::ui::theme::install(&context);
        Ok(Self {
            press: Press::new(&gpu, format)?,
            gpu,
            context,
            renderer: Arc::new(Mutex::new(renderer)),
            turns: Arc::default(),
        })
    }

    /// The most pixels along a side of the window.
    pub fn largest_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// Runs a frame, for which [`Self::give_way`] holds back work in the background.
    pub fn take_turn<T>(&self, frame: impl FnOnce() -> T) -> T {
        let (turns, changed) = &*self.turns;
        *lock(turns) += 1;
        let value = frame();
        *lock(turns) += 1;
        changed.notify_all();
        value
    }

    /// Waits for the end of the frame that is being drawn, if one is, but never for the next.
    pub fn give_way(&self) {
        let (turns, changed) = &*self.turns;
        let turn = lock(turns);
        let seen = *turn;
        drop(changed.wait_timeout_while(turn, LONGEST_TURN, |turn| seen % 2 == 1 && *turn == seen));
    }

    /// Applies a frame's changes to egui's own textures, and draws it into `target` if there is one.
    pub fn draw(&self, output: &mut egui::FullOutput, target: Option<&wgpu::Texture>) -> Result<()> {
        let Gpu { device, queue, .. } = &self.gpu;
        let pixels_per_point = output.pixels_per_point;
        let meshes = self.context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        self.gpu.guard(|| {
            let mut renderer = lock(&self.renderer);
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
    let ops = wgpu::Operations {
        load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
        store: wgpu::StoreOp::Store,
    };
    let attachment = wgpu::RenderPassColorAttachment { view, resolve_target: None, depth_slice: None, ops };
    let descriptor =
        wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}
