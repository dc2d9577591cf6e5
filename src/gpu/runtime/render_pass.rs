//! Render passes that sign their receipt, by a last draw of one fragment.

use wgpu::{RenderPass, RenderPassDescriptor, RenderPipeline, TextureFormat};

use super::lock;
use super::stream::Work;
use crate::base::error::Result;
use crate::gpu::{Gpu, shader};

const SOURCE: &str = shader!("shared/receipt", "shared/last_draw");

/// The formats of a pass's one colour attachment, and of its depth.
pub(super) type Attachments = (Option<TextureFormat>, Option<TextureFormat>);

impl Gpu {
    /// Submits a render pass with one colour attachment, without waiting. It should take tens of
    /// milliseconds at most.
    pub fn render_pass(
        &self,
        descriptor: &RenderPassDescriptor,
        draw: impl FnOnce(&mut RenderPass),
    ) -> Result<()> {
        let color = descriptor.color_attachments.iter().flatten().next().map(|color| color.view);
        let depth = descriptor.depth_stencil_attachment.as_ref().map(|depth| depth.view);
        let [color, depth] = [color, depth].map(|view| view.map(|view| view.texture().format()));
        let last_draw = self.last_draw((color, depth))?;
        self.submit_work(Work { signatures: 1, load: 1.0, ..Work::default() }, |encoder, receipt| {
            let entries = &[receipt.binding()];
            let group = wgpu::BindGroupDescriptor {
                label: None,
                layout: &last_draw.get_bind_group_layout(0),
                entries,
            };
            let mut pass = encoder.begin_render_pass(descriptor);
            draw(&mut pass);
            #[cfg(test)]
            if self.suffers(super::faults::Fault::CutShort) {
                return;
            }
            pass.set_pipeline(&last_draw);
            pass.set_bind_group(0, &self.device.create_bind_group(&group), &[]);
            pass.set_scissor_rect(0, 0, 1, 1);
            pass.draw(0..3, 0..1);
        })
        .map(drop)
    }

    /// The pipeline that signs, and writes to no attachment.
    fn last_draw(&self, attachments @ (color, depth): Attachments) -> Result<RenderPipeline> {
        if let Some(pipeline) = lock(&self.shared.last_draws).get(&attachments) {
            return Ok(pipeline.clone());
        }
        let is_whole =
            color.and_then(|format| format.sample_type(None, None)) == Some(wgpu::TextureSampleType::Uint);
        let pipeline = self.guard(|| {
            let source = wgpu::ShaderSource::Wgsl(SOURCE.into());
            let module =
                &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
            let target = |format| wgpu::ColorTargetState {
                format,
                blend: None,
                write_mask: wgpu::ColorWrites::empty(),
            };
            self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("last draw"),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(if is_whole { "sign_whole" } else { "sign_real" }),
                    compilation_options: Default::default(),
                    targets: &[color.map(target)],
                }),
                depth_stencil: depth.map(|format| wgpu::DepthStencilState {
                    format,
                    depth_write_enabled: Some(false),
                    depth_compare: Some(wgpu::CompareFunction::Always),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                primitive: Default::default(),
                multisample: Default::default(),
                multiview_mask: None,
                cache: self.pipeline_cache(),
            })
        })?;
        lock(&self.shared.last_draws).insert(attachments, pipeline.clone());
        Ok(pipeline)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::check::assert_portable(super::SOURCE);
    }
}
