//! The device as the window uses it: textures of finished pixels, and drawing the controls over them.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use wgpu::{Buffer, TextureFormat, TextureUsages};

use crate::error::Result;
use crate::gpu::{Gpu, WORKGROUP, shader};

const SOURCE: &str = shader!("viewer/show");

/// The longest that work in the background stands aside for one frame.
const LONGEST_TURN: Duration = Duration::from_millis(200);

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Rows {
    size: [u32; 2],
    stride: u32,
    square: u32,
}

/// No lock of the viewer guards anything that a panic could leave half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Clones share everything, and can go to other threads.
#[derive(Clone)]
pub(super) struct Screen {
    pub gpu: Gpu,
    pub context: egui::Context,
    renderer: Arc<Mutex<Renderer>>,
    /// Counts the beginnings and the ends of frames, so it is odd during one.
    turns: Arc<(Mutex<u64>, Condvar)>,
}

/// A picture that egui can draw. It never leaves the device.
pub(super) struct Image {
    pub id: egui::TextureId,
    renderer: Arc<Mutex<Renderer>>,
}

impl Drop for Image {
    fn drop(&mut self) {
        lock(&self.renderer).free_texture(&self.id);
    }
}

/// Asks for one more frame, from any thread. egui answers a request with no delay with two.
pub(super) fn wake(context: &egui::Context) {
    context.request_repaint_after(Duration::from_millis(1));
}

pub(super) fn texture(gpu: &Gpu, [width, height]: [u32; 2], usage: TextureUsages) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        // The pixels are sRGB already, and reach the window as they would reach a file.
        format: TextureFormat::Rgba8Unorm,
        usage,
        view_formats: &[],
    })
}

impl Screen {
    pub fn new(gpu: Gpu, format: TextureFormat) -> Result<Self> {
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let renderer = gpu.guard(|| Renderer::new(&gpu.device, format, options))?;
        let context = egui::Context::default();
        super::ui::theme::install(&context);
        Ok(Self { gpu, context, renderer: Arc::new(Mutex::new(renderer)), turns: Arc::default() })
    }

    /// The most pixels along a side of the window.
    pub fn largest_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// A copy of 8-bit pixels, each of which will be `coarseness` pixels of the window wide.
    pub fn image(&self, pixels: &Buffer, size: [u32; 2], coarseness: f64) -> Result<Image> {
        let gpu = &self.gpu;
        let stride = size[0].next_multiple_of(WORKGROUP);
        let rows = gpu.uniform(&Rows { size, stride, square: (12.0 / coarseness).max(1.0) as u32 })?;
        let padded = gpu.zeroed::<u32>(stride as usize * size[1] as usize)?;
        let bindings = [("rows", &rows), ("pixels", pixels), ("padded", &padded)];
        gpu.dispatch(&gpu.kernel(SOURCE, "pad")?, &bindings, [stride / WORKGROUP, size[1]])?;
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let texture = gpu.guard(|| texture(gpu, size, usage))?;
        gpu.submit(|encoder| {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * stride), ..Default::default() };
            let source = wgpu::TexelCopyBufferInfo { buffer: &padded, layout };
            encoder.copy_buffer_to_texture(source, texture.as_image_copy(), texture.size());
        })?;
        let filter = if coarseness == 1.0 { wgpu::FilterMode::Nearest } else { wgpu::FilterMode::Linear };
        let id = gpu.guard(|| {
            let view = texture.create_view(&Default::default());
            lock(&self.renderer).register_native_texture(&gpu.device, &view, filter)
        })?;
        Ok(Image { id, renderer: Arc::clone(&self.renderer) })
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, Rows { size, stride, square });
    }
}
