//! Finished pixels as textures, and drawing those among the controls. They never leave the device.

use egui::{PaintCallbackInfo, Painter, Rect};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use wgpu::{
    BindingResource, BlendComponent, BlendFactor, BlendState, FilterMode, RenderPipeline, TextureFormat,
    TextureUsages,
};

use crate::base::error::Result;
use crate::gpu::{Gpu, shader};

const SOURCE: &str = shader!("shared/srgb", "viewer/image");

/// The pixels are sRGB already, and reach the window as they would reach a file.
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// Pixels of the window along a square of the chequerboard.
const SQUARE: f64 = 12.0;

/// Keeps what the target has, by its straight alpha, and fills up the rest.
const UNDERLAY: BlendState = BlendState {
    color: BlendComponent {
        src_factor: BlendFactor::OneMinusDstAlpha,
        dst_factor: BlendFactor::DstAlpha,
        operation: wgpu::BlendOperation::Add,
    },
    alpha: BlendComponent::REPLACE,
};

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct ImageRect {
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
        format: FORMAT,
        usage,
        view_formats: &[],
    })
}

pub(super) fn attachment(
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
) -> Option<wgpu::RenderPassColorAttachment<'_>> {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    Some(wgpu::RenderPassColorAttachment { view, resolve_target: None, depth_slice: None, ops })
}

/// What draws images into one format of window.
#[derive(Clone)]
pub(super) struct ImagePipelines {
    gpu: Gpu,
    opaque: RenderPipeline,
    blended: RenderPipeline,
    chequerboard: RenderPipeline,
    nearest: wgpu::Sampler,
    linear: wgpu::Sampler,
}

pub(super) struct Image {
    pipelines: ImagePipelines,
    view: wgpu::TextureView,
}

impl ImagePipelines {
    pub fn new(gpu: &Gpu, format: TextureFormat) -> Result<Self> {
        let device = &gpu.device;
        gpu.guard(|| {
            let source = wgpu::ShaderSource::Wgsl(SOURCE.into());
            let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
            let pipeline =
                |[vertex, fragment]: [&str; 2], format: TextureFormat, blend: Option<BlendState>| {
                    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                        label: None,
                        layout: None,
                        vertex: wgpu::VertexState {
                            module,
                            entry_point: Some(vertex),
                            buffers: &[],
                            compilation_options: Default::default(),
                        },
                        fragment: Some(wgpu::FragmentState {
                            module,
                            entry_point: Some(fragment),
                            targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
                            compilation_options: Default::default(),
                        }),
                        primitive: Default::default(),
                        depth_stencil: None,
                        multisample: Default::default(),
                        multiview_mask: None,
                        cache: gpu.pipeline_cache(),
                    })
                };
            let [nearest, linear] = [FilterMode::Nearest, FilterMode::Linear].map(|filter| {
                device.create_sampler(&wgpu::SamplerDescriptor {
                    mag_filter: filter,
                    min_filter: filter,
                    ..Default::default()
                })
            });
            let entries = ["image_vertex", if format.is_srgb() { "decoded" } else { "encoded" }];
            let [opaque, blended] =
                [None, Some(BlendState::ALPHA_BLENDING)].map(|blend| pipeline(entries, format, blend));
            let chequerboard = pipeline(["chequerboard_vertex", "chequerboard"], FORMAT, Some(UNDERLAY));
            Self { gpu: gpu.clone(), opaque, blended, chequerboard, nearest, linear }
        })
    }
}

fn bind_group<'a>(
    gpu: &Gpu,
    pipeline: &RenderPipeline,
    resources: impl IntoIterator<Item = (u32, BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let entries: &Vec<_> = &resources
        .into_iter()
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    let layout = &pipeline.get_bind_group_layout(0);
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}

/// One triangle over the whole viewport.
struct DrawCall(RenderPipeline, wgpu::BindGroup);

impl CallbackTrait for DrawCall {
    fn paint(&self, _: PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        self.record(pass);
    }
}

impl DrawCall {
    fn record(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.0);
        pass.set_bind_group(0, &self.1, &[]);
        pass.draw(0..3, 0..1);
    }
}

impl Image {
    pub fn new(pipelines: &ImagePipelines, size: [u32; 2]) -> Result<Self> {
        let usage =
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::RENDER_ATTACHMENT;
        let gpu = &pipelines.gpu;
        let view = gpu.guard(|| texture(gpu, size, usage).create_view(&Default::default()))?;
        Ok(Self { pipelines: pipelines.clone(), view })
    }

    pub fn texture(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    /// Makes the image opaque, once, so that no frame has to blend it. Each of its pixels will be
    /// `downscale` pixels of the window wide.
    pub fn lay_on_chequerboard(&self, gpu: &Gpu, downscale: f64) -> Result<()> {
        let chequerboard = &self.pipelines.chequerboard;
        let square = gpu.uniform(&((SQUARE / downscale).max(1.0).floor() as f32))?;
        let color_attachments = &[attachment(&self.view, wgpu::LoadOp::Load)];
        gpu.render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() }, |pass| {
            let bindings = bind_group(gpu, chequerboard, [(3, square.as_entire_binding())]);
            DrawCall(chequerboard.clone(), bindings).record(pass);
        })
    }

    /// Stretches the image over a rectangle, which may reach far past the window.
    pub fn draw(&self, painter: &Painter, rect: Rect, opacity: f32) {
        let (ImagePipelines { gpu, opaque, blended, nearest, linear, .. }, seen) =
            (&self.pipelines, rect.intersect(painter.clip_rect()));
        let pixels = rect * painter.pixels_per_point();
        let inverse_size = [pixels.width().recip(), pixels.height().recip()];
        let image_rect = ImageRect { corner: pixels.min.into(), inverse_size, opacity, padding: 0 };
        let is_own_size = (pixels.width() - self.texture().width() as f32).abs() < 0.5;
        let pipeline = if opacity < 1.0 { blended } else { opaque };
        // A device that fails here fails the whole frame too, which reports it.
        let Some(image_rect) = seen.is_positive().then(|| gpu.uniform(&image_rect).ok()).flatten() else {
            return;
        };
        let resources = [
            image_rect.as_entire_binding(),
            BindingResource::TextureView(&self.view),
            BindingResource::Sampler(if is_own_size { nearest } else { linear }),
        ];
        let bindings = bind_group(gpu, pipeline, (0..).zip(resources));
        painter.add(Callback::new_paint_callback(seen, DrawCall(pipeline.clone(), bindings)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, ImageRect { corner, inverse_size, opacity });
    }
}
