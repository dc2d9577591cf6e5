//! Writing the materials of other formats as glTF's.

use image::{RgbaImage, imageops};
use serde_json::{Value, json};

use super::builder::GltfBuilder;
use super::json::push;
use super::{CLAMP_TO_EDGE, TEXTURE_TRANSFORM};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::formats::mesh::textures::{ALPHA, encode_png, is_same_image, open_levels, open_texture};
use crate::mesh::{Material, Texture, TextureImage, TextureRole, Tiling};

const USUAL_ROUGHNESS: f64 = 0.7;

/// What stands for no material, without which a surface would be metal, and seen from one side only.
pub(super) fn plain() -> Value {
    let pbr = json!({ "metallicFactor": 0.0, "roughnessFactor": USUAL_ROUGHNESS });
    json!({ "name": "plain", "pbrMetallicRoughness": pbr, "doubleSided": true })
}

fn unit_interval(value: f32) -> f32 {
    if value >= 0.0 { value.min(1.0) } else { 0.0 }
}

/// A picture, or white, with some of its channels replaced by the levels of other textures.
fn packed(color: Option<&Texture>, channels: &[(usize, &Texture)]) -> Result<TextureImage> {
    let color = color.map(|color| open_texture(&color.image)).transpose()?;
    let levels = channels.iter().map(|(_, texture)| open_levels(texture)).collect::<Result<Vec<_>>>()?;
    let sizes = color.iter().chain(&levels).map(RgbaImage::dimensions);
    let (width, height) =
        sizes.max_by_key(|&(width, height)| u64::from(width) * u64::from(height)).unwrap_or((1, 1));
    let fitted = |picture: RgbaImage| match picture.dimensions() == (width, height) {
        true => picture,
        false => imageops::resize(&picture, width, height, imageops::Triangle),
    };
    let mut packed = color.map_or_else(|| RgbaImage::from_pixel(width, height, [255; 4].into()), fitted);
    for (&(channel, _), levels) in channels.iter().zip(levels) {
        packed.pixels_mut().zip(fitted(levels).pixels()).for_each(|(pixel, level)| pixel[channel] = level[0]);
    }
    Ok(TextureImage::Embedded(encode_png(&packed)?.into()))
}

pub(super) struct MaterialWriter<'a> {
    builder: &'a mut GltfBuilder,
    /// The images that are stored, in order.
    images: Vec<TextureImage>,
    /// Without them no texture can be shown.
    has_coordinates: bool,
    progress: Progress<'a>,
}

impl<'a> MaterialWriter<'a> {
    pub fn new(builder: &'a mut GltfBuilder, has_coordinates: bool, progress: Progress<'a>) -> Self {
        Self { builder, images: Vec::new(), has_coordinates, progress }
    }

    fn image(&mut self, image: TextureImage) -> Result<usize> {
        if let Some(index) = self.images.iter().position(|known| is_same_image(known, &image)) {
            return Ok(index);
        }
        let stored = self.builder.image(&image, |media| matches!(media, Some("image/png" | "image/jpeg")))?;
        self.images.push(image);
        Ok(push(&mut self.builder.json, "images", stored))
    }

    /// The `textureInfo` of a picture with some channels from other textures. The first of them all places it.
    fn info(&mut self, color: Option<&Texture>, channels: &[(usize, Option<&Texture>)]) -> Option<Value> {
        let channels: Vec<_> =
            channels.iter().filter_map(|&(channel, texture)| Some((channel, texture?))).collect();
        let first = color.or(channels.first().map(|&(_, texture)| texture))?;
        let image = if channels.is_empty() { Ok(first.image.clone()) } else { packed(color, &channels) };
        let source = image.and_then(|image| self.image(image));
        let source =
            source.inspect_err(|cause| self.progress.warn(&format!("{cause} (it is left out)"))).ok()?;
        let (mut texture, root) = (json!({ "source": source }), &mut self.builder.json);
        if first.is_clamped {
            texture["sampler"] =
                push(root, "samplers", json!({ "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE })).into();
        }
        let mut info = json!({ "index": push(root, "textures", texture) });
        if first.tiling != Tiling::NONE {
            // glTF's v points down.
            let Tiling { scale, offset: [u, v] } = first.tiling;
            info["extensions"][TEXTURE_TRANSFORM] =
                json!({ "offset": [u, 1.0 - scale[1] - v], "scale": scale });
            self.builder.use_extension(TEXTURE_TRANSFORM);
        }
        Some(info)
    }

    fn extend(&mut self, material: &mut Value, extension: &str, fields: Value) {
        material["extensions"][extension] = fields;
        self.builder.use_extension(extension);
    }

    pub fn write(&mut self, material: &Material) {
        use TextureRole::{Color, Emission, Metallic, Normal, Opacity, Roughness};
        let has_coordinates = self.has_coordinates;
        // Why a texture may not be read was said when the mesh was.
        let map =
            |role| material.texture(role).filter(|texture| has_coordinates && texture.image.is_readable());
        // A factor of 0 beside a texture means that the texture alone counts.
        let beside = |texture: &Option<Value>, color: [f32; 3]| {
            if texture.is_some() && color == [0.0; 3] { [1.0; 3] } else { color }
        };
        let color = self
            .info(map(Color), &[(ALPHA, map(Opacity))])
            .or_else(|| map(Opacity).and_then(|_| self.info(map(Color), &[])));
        let surface = self.info(None, &[(1, map(Roughness)), (2, map(Metallic))]);
        let [r, g, b, alpha] = material.diffuse.unwrap_or([1.0; 4]).map(unit_interval);
        let [r, g, b] = beside(&color, [r, g, b]);
        let factor = |role, given: Option<f32>, usual: f64| match surface.as_ref().and(map(role)) {
            Some(_) => 1.0,
            None => given.map_or(usual, |given| unit_interval(given).into()),
        };
        let mut pbr = json!({
            "metallicFactor": factor(Metallic, material.metallic, 0.0),
            "roughnessFactor": factor(Roughness, material.roughness, USUAL_ROUGHNESS),
        });
        material.diffuse.iter().for_each(|_| pbr["baseColorFactor"] = json!([r, g, b, alpha]));
        color.into_iter().for_each(|info| pbr["baseColorTexture"] = info);
        surface.into_iter().for_each(|info| pbr["metallicRoughnessTexture"] = info);
        let mode = if alpha < 1.0 || map(Opacity).is_some() { "BLEND" } else { "OPAQUE" };
        let mut json = json!({ "name": material.name, "pbrMetallicRoughness": pbr, "doubleSided": true, "alphaMode": mode });
        if let Some(mut info) = self.info(map(Normal), &[]) {
            info["scale"] = json!(map(Normal).map(|normals| normals.strength));
            json["normalTexture"] = info;
        }
        let glow = self.info(map(Emission), &[]);
        let emission = beside(&glow, material.emission.unwrap_or_default());
        let strength = emission.into_iter().fold(1.0, f32::max);
        glow.into_iter().for_each(|info| json["emissiveTexture"] = info);
        if emission != [0.0; 3] {
            json["emissiveFactor"] = json!(emission.map(|channel| unit_interval(channel / strength)));
        }
        if strength > 1.0 {
            self.extend(
                &mut json,
                "KHR_materials_emissive_strength",
                json!({ "emissiveStrength": strength }),
            );
        }
        if let Some(index) = material.refractive_index {
            self.extend(&mut json, "KHR_materials_ior", json!({ "ior": index }));
        }
        push(&mut self.builder.json, "materials", json);
    }
}
