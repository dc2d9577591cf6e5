//! Reading a glTF material, as far as pictures and other formats can show it.

use serde_json::Value;

use super::json::{as_index, numbers};
use super::{CLAMP_TO_EDGE, TEXTURE_TRANSFORM};
use crate::formats::mesh::textures::ALPHA;
use crate::geometry::Affine2;
use crate::mesh::{Material, Texture, TextureImage, TextureRole};

const REPEAT: usize = 10497;

/// The texture coordinates that a texture is read at.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Mapping {
    /// The `n` of `TEXCOORD_n`.
    pub set: usize,
    pub transform: Affine2,
}

impl Mapping {
    /// That of a `textureInfo`, or the usual one for `null`.
    pub fn of(info: &Value) -> Self {
        let transform = &info["extensions"][TEXTURE_TRANSFORM];
        let pair = |key, usual| numbers(transform, key).ok().flatten().unwrap_or([usual; 2]);
        // The turn is anticlockwise with v pointing down.
        let turn = Affine2::rotation(-transform["rotation"].as_f64().unwrap_or(0.0));
        Self {
            set: as_index(&transform["texCoord"]).or(as_index(&info["texCoord"])).unwrap_or(0),
            transform: Affine2::scale(pair("scale", 1.0))
                .then(&turn)
                .then(&Affine2::translation(pair("offset", 0.0))),
        }
    }
}

fn factor<const N: usize>(object: &Value, key: &str) -> Option<[f32; N]> {
    numbers(object, key).ok().flatten().map(|values| values.map(|value| value as f32))
}

fn scalar(value: &Value) -> Option<f32> {
    value.as_f64().map(|value| value as f32)
}

/// A material, and the one mapping that serves its textures in formats which have no more.
pub(super) fn read(root: &Value, source: &Value, images: &[Option<TextureImage>]) -> (Material, Mapping) {
    let (pbr, extensions) = (&source["pbrMetallicRoughness"], &source["extensions"]);
    let glossy = &extensions["KHR_materials_pbrSpecularGlossiness"];
    let color = if glossy.is_object() { &glossy["diffuseTexture"] } else { &pbr["baseColorTexture"] };
    let is_opaque = source["alphaMode"] != "BLEND" && source["alphaMode"] != "MASK";
    let diffuse = factor(glossy, "diffuseFactor").or(factor(pbr, "baseColorFactor"));
    let strength = scalar(&extensions["KHR_materials_emissive_strength"]["emissiveStrength"]).unwrap_or(1.0);
    let mut material = Material {
        name: source["name"].as_str().unwrap_or_default().to_owned(),
        diffuse: diffuse.map(|[r, g, b, alpha]| [r, g, b, if is_opaque { 1.0 } else { alpha }]),
        emission: factor(source, "emissiveFactor").map(|color| color.map(|channel| strength * channel)),
        roughness: scalar(&pbr["roughnessFactor"]).or(Some(1.0)),
        metallic: scalar(&pbr["metallicFactor"]).or(Some(if glossy.is_object() { 0.0 } else { 1.0 })),
        refractive_index: scalar(&extensions["KHR_materials_ior"]["ior"]),
        ..Material::default()
    };
    let maps = [
        (TextureRole::Color, color, None),
        (TextureRole::Opacity, if is_opaque { &Value::Null } else { color }, Some(ALPHA)),
        (TextureRole::Normal, &source["normalTexture"], None),
        (TextureRole::Emission, &source["emissiveTexture"], None),
        (TextureRole::Roughness, &pbr["metallicRoughnessTexture"], Some(1)),
        (TextureRole::Metallic, &pbr["metallicRoughnessTexture"], Some(2)),
    ];
    let mapping =
        Mapping::of(maps.iter().map(|map| map.1).find(|info| info.is_object()).unwrap_or(&Value::Null));
    for (role, info, channel) in maps {
        let Some(texture) = as_index(&info["index"]).map(|index| &root["textures"][index]) else { continue };
        // WebP and KTX2 are named by extensions.
        let others = texture["extensions"].as_object().into_iter().flat_map(|others| others.values());
        let index = [texture].into_iter().chain(others).find_map(|holder| as_index(&holder["source"]));
        let Some(image) = index.and_then(|index| images.get(index)?.clone()) else { continue };
        if Mapping::of(info) != mapping {
            material.unshared.push(format!("{role} map with its own coordinates"));
            continue;
        }
        let sampler = as_index(&texture["sampler"]).map_or(&Value::Null, |index| &root["samplers"][index]);
        let wraps = ["wrapS", "wrapT"].map(|key| as_index(&sampler[key]).unwrap_or(REPEAT));
        let is_clamped = wraps == [CLAMP_TO_EDGE; 2];
        if !is_clamped && wraps != [REPEAT; 2] {
            material.unshared.push("wrapS and wrapT".into());
        }
        let strength = scalar(&info["scale"]).unwrap_or(1.0);
        material.textures.push(Texture { channel, is_clamped, strength, ..Texture::new(role, image) });
    }
    let rest = [
        ("occlusionTexture", source["occlusionTexture"].is_object()),
        ("alphaCutoff", source["alphaMode"] == "MASK"),
    ];
    material.unshared.extend(rest.iter().filter(|(_, is_held)| *is_held).map(|(name, _)| (*name).to_owned()));
    (material, mapping)
}
