//! Drawing a visibility buffer, the nearest triangle at each sample, with the device's rasteriser.

use wgpu::{Buffer, Texture, TextureFormat, TextureUsages};

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::{Gpu, shader};

const SOURCE: &str = shader!("shared/projection", "solid/raster");

/// The triangles of one submission.
const BATCH: u32 = 1 << 19;

pub(super) struct Rasteriser {
    pipeline: wgpu::RenderPipeline,
    /// For the sizes drawn lately: the eye's and the sun's.
    targets: Vec<RenderTarget>,
}

#[derive(Clone)]
struct RenderTarget {
    size: [u32; 2],
    triangles: Texture,
    depths: Texture,
    nearest: Buffer,
}

impl RenderTarget {
    fn new(gpu: &Gpu, size: [u32; 2]) -> Result<Self> {
        let texture = |format| {
            gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
                view_formats: &[],
            })
        };
        let nearest = gpu.zeroed::<u32>(size[0].next_multiple_of(64) as usize * size[1] as usize)?;
        gpu.guard(|| Self {
            size,
            triangles: texture(TextureFormat::R32Uint),
            depths: texture(TextureFormat::Depth32Float),
            nearest,
        })
    }
}

fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
    wgpu::Operations {
        load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
        store: wgpu::StoreOp::Store,
    }
}

impl Rasteriser {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let pipeline = gpu.guard(|| {
            let source = wgpu::ShaderSource::Wgsl(SOURCE.into());
            let module =
                &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("raster"),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                primitive: Default::default(),
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: TextureFormat::Depth32Float,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::Less),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: Default::default(),
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    targets: &[Some(TextureFormat::R32Uint.into())],
                }),
                multiview_mask: None,
                cache: gpu.pipeline_cache(),
            })
        })?;
        Ok(Self { pipeline, targets: Vec::new() })
    }

    fn target(&mut self, gpu: &Gpu, size: [u32; 2]) -> Result<RenderTarget> {
        let known = self.targets.iter().position(|target| target.size == size);
        let target =
            known.map_or_else(|| RenderTarget::new(gpu, size), |index| Ok(self.targets.remove(index)))?;
        self.targets.truncate(1);
        self.targets.insert(0, target.clone());
        Ok(target)
    }

    /// Draws `count` triangles. `buffers` are the projection, the positions and the triangles. The result
    /// holds triangles from 1, or 0, in rows that are padded to a multiple of 64.
    pub fn nearest(
        &mut self,
        gpu: &Gpu,
        buffers: [&Buffer; 3],
        count: u32,
        size: [u32; 2],
        progress: Progress,
    ) -> Result<Buffer> {
        let target = self.target(gpu, size)?;
        let entry = |binding: u32| wgpu::BindGroupEntry {
            binding,
            resource: buffers[binding as usize].as_entire_binding(),
        };
        let [triangles, depths] = gpu.guard(|| {
            [&target.triangles, &target.depths].map(|texture| texture.create_view(&Default::default()))
        })?;
        for first in (0..count).step_by(BATCH as usize) {
            gpu.make_room()?;
            let descriptor = wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &triangles,
                    depth_slice: None,
                    resolve_target: None,
                    ops: operations((first == 0).then_some(wgpu::Color::TRANSPARENT)),
                })],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &depths,
                    depth_ops: Some(operations((first == 0).then_some(1.0))),
                    stencil_ops: None,
                }),
                ..Default::default()
            };
            gpu.render_pass(&descriptor, |pass| {
                let layout = &self.pipeline.get_bind_group_layout(0);
                let group = wgpu::BindGroupDescriptor { label: None, layout, entries: &[0, 1, 2].map(entry) };
                pass.set_pipeline(&self.pipeline);
                pass.set_bind_group(0, &gpu.device.create_bind_group(&group), &[]);
                pass.draw(3 * first..3 * count.min(first + BATCH), 0..1);
            })?;
            progress.report(f64::from(first) / f64::from(count))?;
        }
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * size[0].next_multiple_of(64)),
            ..Default::default()
        };
        let copy = wgpu::TexelCopyBufferInfo { buffer: &target.nearest, layout };
        gpu.submit(|encoder| {
            encoder.copy_texture_to_buffer(target.triangles.as_image_copy(), copy, target.triangles.size())
        })?;
        Ok(target.nearest)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::check::assert_portable(super::SOURCE);
    }
}
