//! Binary glTF 2.0, with its textures inside.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use bytemuck::Pod;
use serde_json::{Value, json};

use super::open_texture;
use crate::formats::detect::picture_codec;
use crate::formats::picture::{PixelLayout, png};
use crate::geometry::{Bounds, Point, difference};
use crate::mesh::{Corners, Material, Mesh};
use crate::picture::PixelFormat;
use crate::picture::srgb::to_linear;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const POINTS: u32 = 0;

/// The binary chunk, and the lists that describe it.
#[derive(Default)]
struct GltfBuilder {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    images: Vec<Value>,
}

impl GltfBuilder {
    fn view<T: Pod>(&mut self, items: impl Iterator<Item = T>) -> usize {
        let start = self.bytes.len();
        items.for_each(|item| self.bytes.extend_from_slice(bytemuck::bytes_of(&item)));
        self.views.push(json!({ "buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start }));
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.views.len() - 1
    }

    /// Stores items of one to four 32-bit components.
    fn accessor<T: Pod>(&mut self, component: u32, items: impl ExactSizeIterator<Item = T>) -> usize {
        let (count, kind) = (items.len(), ["SCALAR", "VEC2", "VEC3", "VEC4"][size_of::<T>() / 4 - 1]);
        let view = self.view(items);
        self.accessors
            .push(json!({ "bufferView": view, "componentType": component, "count": count, "type": kind }));
        self.accessors.len() - 1
    }

    fn positions(
        &mut self,
        positions: impl ExactSizeIterator<Item = Point<3>> + Clone,
        origin: Point<3>,
    ) -> usize {
        let rounded = positions.map(|position| difference(position, origin).map(|value| value as f32));
        let bounds = Bounds::around(rounded.clone().map(|position| position.map(f64::from)));
        let accessor = self.accessor(FLOAT, rounded);
        self.accessors[accessor]["min"] = json!(bounds.min);
        self.accessors[accessor]["max"] = json!(bounds.max);
        accessor
    }

    fn colors(&mut self, colors: impl ExactSizeIterator<Item = [f32; 4]>) -> usize {
        let linear = |[r, g, b, a]: [f32; 4]| [to_linear(r), to_linear(g), to_linear(b), a];
        self.accessor(FLOAT, colors.map(|color| linear(color.map(|channel| channel.clamp(0.0, 1.0)))))
    }

    /// glTF takes PNG and JPEG as they are; anything else becomes PNG.
    fn image(&mut self, path: &Path) -> io::Result<usize> {
        let mut bytes = std::fs::read(path)?;
        let format = match picture_codec(&bytes) {
            Some(format @ (image::ImageFormat::Png | image::ImageFormat::Jpeg)) => format,
            _ => {
                bytes.clear();
                let picture = open_texture(path).map_err(io::Error::other)?;
                let layout = PixelLayout::of(picture.dimensions().into(), PixelFormat::Eight, true);
                png::write_untagged(&mut bytes, layout, &picture)?;
                image::ImageFormat::Png
            }
        };
        let view = self.view(bytes.into_iter());
        self.images.push(json!({ "bufferView": view, "mimeType": format.to_mime_type() }));
        Ok(self.images.len() - 1)
    }

    fn material(&mut self, material: &Material) -> io::Result<Value> {
        let factor =
            material.diffuse.unwrap_or([1.0; 4]).map(|value| if value >= 0.0 { value.min(1.0) } else { 0.0 });
        let mut pbr = json!({ "baseColorFactor": factor, "metallicFactor": 0.0, "roughnessFactor": 0.7 });
        if let Some(path) = material.texture.as_ref().and_then(|texture| texture.readable().ok()) {
            pbr["baseColorTexture"] = json!({ "index": self.image(path)? });
        }
        let mode = if factor[3] < 1.0 { "BLEND" } else { "OPAQUE" };
        Ok(
            json!({ "name": material.name, "pbrMetallicRoughness": pbr, "doubleSided": true, "alphaMode": mode }),
        )
    }

    /// glTF has one index a corner, so a vertex is repeated where anything jumps at it.
    fn primitive(
        &mut self,
        mesh: &Mesh,
        normals: &[[f32; 3]],
        triangles: Range<usize>,
        origin: Point<3>,
    ) -> Value {
        let uvs = mesh.texture_coordinates.as_ref();
        let uv = |uvs: &Corners<[f32; 2]>, corner: u32| uvs.of(corner as usize / 3)[corner as usize % 3];
        let (mut known, mut corners) = (HashMap::new(), Vec::new());
        let vertex = |&corner: &u32| mesh.triangles.as_flattened()[corner as usize] as usize;
        let indices = (3 * triangles.start as u32..3 * triangles.end as u32).map(|corner| {
            let color =
                mesh.face_colors.get(corner as usize / 3).map(|color| color.map(|c| (255.0 * c) as u8));
            let key = (vertex(&corner) as u32, uvs.map(|uvs| uv(uvs, corner).map(f32::to_bits)), color);
            *known.entry(key).or_insert_with(|| {
                corners.push(corner);
                corners.len() as u32 - 1
            })
        });
        let indices = self.accessor(UNSIGNED_INT, indices);
        drop(known);
        let mut attributes = json!({
            "POSITION": self.positions(corners.iter().map(|corner| mesh.positions[vertex(corner)]), origin),
            "NORMAL": self.accessor(FLOAT, corners.iter().map(|corner| normals[vertex(corner)])),
        });
        if let Some(uvs) = uvs {
            let from_top = corners.iter().map(|&corner| uv(uvs, corner)).map(|[u, v]| [u, 1.0 - v]);
            attributes["TEXCOORD_0"] = json!(self.accessor(FLOAT, from_top));
        }
        if mesh.color_at(0, 0).is_some() {
            let color =
                |&corner: &u32| mesh.color_at(corner as usize / 3, corner as usize % 3).unwrap_or_default();
            attributes["COLOR_0"] = json!(self.colors(corners.iter().map(color)));
        }
        json!({ "attributes": attributes, "indices": indices })
    }
}

pub(super) fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    // Positions are f32, and a node's translation is not.
    let origin = if mesh.suits_f32() { [0.0; 3] } else { mesh.bounds().center() };
    let mut builder = GltfBuilder::default();
    // With no material a surface would be metal, and seen from one side only.
    let plain = Material { name: "plain".into(), ..Material::default() };
    let materials = mesh.materials.iter().chain([&plain]).map(|material| builder.material(material));
    let materials = materials.collect::<io::Result<Vec<_>>>()?;
    let normals = mesh.vertex_normals();
    let mut primitives = Vec::new();
    for (triangles, part) in mesh.runs() {
        let mut primitive = builder.primitive(mesh, &normals, triangles, origin);
        primitive["material"] = json!(part.and_then(|part| part.material).unwrap_or(mesh.materials.len()));
        primitives.push(primitive);
    }
    if mesh.triangles.is_empty() {
        let mut attributes = json!({ "POSITION": builder.positions(mesh.positions.iter().copied(), origin) });
        if !mesh.vertex_colors.is_empty() {
            attributes["COLOR_0"] = json!(builder.colors(mesh.vertex_colors.iter().copied()));
        }
        primitives.push(json!({ "attributes": attributes, "mode": POINTS }));
    }
    let GltfBuilder { bytes, views, accessors, images } = builder;
    let textures: Vec<_> = (0..images.len()).map(|image| json!({ "source": image })).collect();
    let mut root = json!({
        "asset": { "version": "2.0", "generator": "frond" },
        "scene": 0, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }], "meshes": [{ "primitives": primitives }],
        "materials": materials, "textures": textures, "images": images,
        "accessors": accessors, "bufferViews": views, "buffers": [{ "byteLength": bytes.len() }],
    });
    // The schema forbids empty lists.
    if let Some(fields) = root.as_object_mut() {
        fields.retain(|_, value| value.as_array().is_none_or(|list| !list.is_empty()));
    }
    if origin != [0.0; 3] {
        root["nodes"][0]["translation"] = json!(origin);
    }
    let mut text = serde_json::to_vec(&root)?;
    text.resize(text.len().next_multiple_of(4), b' ');
    let length = u32::try_from(28 + text.len() + bytes.len())
        .map_err(|_| io::Error::other("GLB is limited to 4 GiB; write .ply"))?;
    out.write_all(&[*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].concat())?;
    [(b"JSON", text), (b"BIN\0", bytes)].iter().try_for_each(|(kind, chunk)| {
        out.write_all(&[(chunk.len() as u32).to_le_bytes(), **kind].concat())?;
        out.write_all(chunk)
    })
}
