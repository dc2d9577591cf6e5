//! Finished pixels as textures, and drawing those among the controls. They never leave the device.

use egui::{PaintCallbackInfo, Painter, Rect};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use wgpu::{BindingResource, Buffer, FilterMode, RenderPipeline, TextureFormat, TextureUsages};

use crate::base::error::Result;
use crate::gpu::{Gpu, WORKGROUP, shader};

const PAD: &str = shader!("viewer/pad");
const DRAW: &str = shader!("viewer/image");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Rows {
    size: [u32; 2],
    stride: u32,
    square: u32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Placement {
    corner: [f32; 2],
    inverse_size: [f32; 2],
    opacity: f32,
    padding: u32,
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

/// Makes images for one format of window.
#[derive(Clone)]
pub(super) struct Press {
    gpu: Gpu,
    opaque: RenderPipeline,
    blended: RenderPipeline,
    nearest: wgpu::Sampler,
    linear: wgpu::Sampler,
}

pub(super) struct Image {
    press: Press,
    view: wgpu::TextureView,
    width: u32,
}

impl Press {
    pub fn new(gpu: &Gpu, format: TextureFormat) -> Result<Self> {
        let device = &gpu.device;
        gpu.guard(|| {
            let source = wgpu::ShaderSource::Wgsl(DRAW.into());
            let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
            let pipeline = |blend: Option<wgpu::BlendState>| {
                device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                    label: None,
                    layout: None,
                    vertex: wgpu::VertexState {
                        module,
                        entry_point: Some("cover"),
                        buffers: &[],
                        compilation_options: Default::default(),
                    },
                    fragment: Some(wgpu::FragmentState {
                        module,
                        entry_point: Some(if format.is_srgb() { "decoded" } else { "encoded" }),
                        targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
                        compilation_options: Default::default(),
                    }),
                    primitive: Default::default(),
                    depth_stencil: None,
                    multisample: Default::default(),
                    multiview_mask: None,
                    cache: None,
                })
            };
            let [nearest, linear] = [FilterMode::Nearest, FilterMode::Linear].map(|filter| {
                device.create_sampler(&wgpu::SamplerDescriptor {
                    mag_filter: filter,
                    min_filter: filter,
                    ..Default::default()
                })
            });
            let [opaque, blended] = [None, Some(wgpu::BlendState::ALPHA_BLENDING)].map(pipeline);
            Self { gpu: gpu.clone(), opaque, blended, nearest, linear }
        })
    }

    /// A copy of 8-bit pixels, each of which will be `coarseness` pixels of the window wide.
    pub fn image(&self, pixels: &Buffer, size: [u32; 2], coarseness: f64) -> Result<Image> {
        let gpu = &self.gpu;
        let stride = size[0].next_multiple_of(WORKGROUP);
        let rows = gpu.uniform(&Rows { size, stride, square: (12.0 / coarseness).max(1.0) as u32 })?;
        let padded = gpu.zeroed::<u32>(stride as usize * size[1] as usize)?;
        let bindings = [("rows", &rows), ("pixels", pixels), ("padded", &padded)];
        gpu.dispatch(&gpu.kernel(PAD, "pad")?, &bindings, [stride / WORKGROUP, size[1]])?;
        let texture =
            gpu.guard(|| texture(gpu, size, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST))?;
        gpu.submit(|encoder| {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * stride), ..Default::default() };
            let source = wgpu::TexelCopyBufferInfo { buffer: &padded, layout };
            encoder.copy_buffer_to_texture(source, texture.as_image_copy(), texture.size());
        })?;
        let view = gpu.guard(|| texture.create_view(&Default::default()))?;
        Ok(Image { press: self.clone(), view, width: size[0] })
    }
}

struct Drawing(RenderPipeline, wgpu::BindGroup);

impl CallbackTrait for Drawing {
    fn paint(&self, _: PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        pass.set_pipeline(&self.0);
        pass.set_bind_group(0, &self.1, &[]);
        pass.draw(0..3, 0..1);
    }
}

impl Image {
    /// Stretches the image over a rectangle, which may reach far past the window.
    pub fn draw(&self, painter: &Painter, rect: Rect, opacity: f32) {
        let (Press { gpu, opaque, blended, nearest, linear }, seen) =
            (&self.press, rect.intersect(painter.clip_rect()));
        let pixels = rect * painter.pixels_per_point();
        let inverse_size = [pixels.width().recip(), pixels.height().recip()];
        let placement = Placement { corner: pixels.min.into(), inverse_size, opacity, padding: 0 };
        let is_own_size = (pixels.width() - self.width as f32).abs() < 0.5;
        let pipeline = if opacity < 1.0 { blended } else { opaque };
        // A device that fails here fails the whole frame too, which reports it.
        let Some(placement) = seen.is_positive().then(|| gpu.uniform(&placement).ok()).flatten() else {
            return;
        };
        let resources = [
            placement.as_entire_binding(),
            BindingResource::TextureView(&self.view),
            BindingResource::Sampler(if is_own_size { nearest } else { linear }),
        ];
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let descriptor = wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        };
        painter.add(Callback::new_paint_callback(
            seen,
            Drawing(pipeline.clone(), gpu.device.create_bind_group(&descriptor)),
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shaders_are_portable_and_laid_out_as_the_host_is() {
        [PAD, DRAW].into_iter().for_each(assert_portable);
        assert_layout!(PAD, Rows { size, stride, square });
        assert_layout!(DRAW, Placement { corner, inverse_size, opacity });
    }
}
