//! Copying pixels into a texture, without their leaving the device.

use wgpu::{Buffer, Texture, TextureDimension, TextureFormat, TextureUsages};

use crate::base::error::{Error, Result};
use crate::gpu::{Gpu, WORKGROUP, shader};
use crate::picture::PixelFormat;

const SOURCE: &str = shader!("progressive/texture");

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct TexelRows {
    width: u32,
    stride: u32,
}

/// A texture that was found fit to take a picture.
pub(super) struct TextureTarget<'a> {
    texture: &'a Texture,
    /// What [`Self::write`] takes.
    pub pixel_format: PixelFormat,
    /// The entry point that makes texels of such pixels.
    entry: &'static str,
    texel_words: u32,
}

impl<'a> TextureTarget<'a> {
    pub fn new(texture: &'a Texture, [width, height]: [u32; 2]) -> Result<Self> {
        let refuse = |fault: &str| Err(Error::Usage(format!("the texture {fault}")));
        let (pixel_format, entry, texel_words) = match texture.format().remove_srgb_suffix() {
            TextureFormat::Rgba8Unorm => (PixelFormat::Eight, "rgba8", 1),
            TextureFormat::Bgra8Unorm => (PixelFormat::Eight, "bgra8", 1),
            TextureFormat::Rgba16Float => (PixelFormat::Linear, "rgba16_float", 2),
            TextureFormat::Rgba32Float => (PixelFormat::Linear, "rgba32_float", 4),
            _ => {
                return refuse(&format!(
                    "has the format {:?}; use Rgba8Unorm or Bgra8Unorm, the Srgb form of either, \
                     Rgba16Float or Rgba32Float",
                    texture.format()
                ));
            }
        };
        if (texture.dimension(), texture.depth_or_array_layers(), texture.sample_count())
            != (TextureDimension::D2, 1, 1)
        {
            return refuse("must be 2D, with one layer and no multisampling");
        }
        if !texture.usage().contains(TextureUsages::COPY_DST) {
            return refuse("cannot be copied into; add COPY_DST to its usages");
        }
        if [texture.width(), texture.height()] != [width, height] {
            return refuse(&format!(
                "is {}×{} and the picture {width}×{height}; give both one size",
                texture.width(),
                texture.height()
            ));
        }
        Ok(Self { texture, pixel_format, entry, texel_words })
    }

    /// Submits the copy, without waiting.
    pub fn write(&self, gpu: &Gpu, pixels: &Buffer) -> Result<()> {
        let (width, height) = (self.texture.width(), self.texture.height());
        // A workgroup's words are the 256 bytes to which a copy's rows are aligned.
        let stride = (width * self.texel_words).next_multiple_of(WORKGROUP);
        let rows = gpu.uniform(&TexelRows { width, stride })?;
        let texels = gpu.zeroed::<u32>(stride as usize * height as usize)?;
        let bindings = [("rows", &rows), ("pixels", pixels), ("texels", &texels)];
        gpu.dispatch(&gpu.kernel(SOURCE, self.entry)?, &bindings, [stride / WORKGROUP, height])?;
        gpu.submit(|encoder| {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * stride), ..Default::default() };
            let source = wgpu::TexelCopyBufferInfo { buffer: &texels, layout };
            encoder.copy_buffer_to_texture(source, self.texture.as_image_copy(), self.texture.size());
        })
    }
}

/// A picture in 8-bit sRGB with straight alpha, all of whose work has been submitted.
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window shows a warp live"))]
pub(crate) struct DevicePicture {
    /// The stream that it is drawn on.
    pub gpu: Gpu,
    pub(super) size: [u32; 2],
    pub(super) pixels: Buffer,
    /// Whether it is known that no pixel is transparent.
    pub is_opaque: bool,
}

impl DevicePicture {
    /// Takes the 8-bit textures that [`super::Progressive::write_to`] takes, and does not wait.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window shows a warp live"))]
    pub fn write_to(&self, texture: &Texture) -> Result<()> {
        let target = TextureTarget::new(texture, self.size)?;
        if target.pixel_format != PixelFormat::Eight {
            return Err(Error::Usage("this picture needs a texture with 8 bits a channel".into()));
        }
        target.write(&self.gpu, &self.pixels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        assert_portable(SOURCE);
        assert_layout!(SOURCE, TexelRows { width, stride });
    }
}
