//! Writing and reading glTF files in tests, with no code of frond's.

use std::array::from_fn;

use base64::Engine;
use serde_json::{Value, json};

use super::Point;

pub struct Gltf {
    pub json: Value,
    pub buffer: Vec<u8>,
}

pub fn index(value: &Value) -> usize {
    value.as_u64().unwrap_or_else(|| panic!("{value} is no index")) as usize
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The file of a picture of one row.
pub fn png(pixels: &[[u8; 4]]) -> Vec<u8> {
    let (picture, mut bytes) =
        (image::RgbaImage::from_raw(pixels.len() as u32, 1, pixels.concat()), Vec::new());
    picture.unwrap().write_to(&mut std::io::Cursor::new(&mut bytes), image::ImageFormat::Png).unwrap();
    bytes
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes))
}

impl Gltf {
    pub fn new() -> Self {
        Self {
            json: json!({ "asset": { "version": "2.0" }, "accessors": [], "bufferViews": [] }),
            buffer: Vec::new(),
        }
    }

    pub fn set(&mut self, fields: Value) {
        self.json.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    }

    pub fn push(&mut self, name: &str, item: Value) -> usize {
        self.json[name].as_array_mut().unwrap().push(item);
        list(&self.json[name]).len() - 1
    }

    pub fn view<T: bytemuck::Pod>(&mut self, items: &[T]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": size_of_val(items) });
        self.buffer.extend_from_slice(bytemuck::cast_slice(items));
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor<T: bytemuck::Pod, const N: usize>(&mut self, component: u32, rows: &[[T; N]]) -> usize {
        let (view, kind) = (self.view(rows), ["SCALAR", "VEC2", "VEC3", "VEC4", "MAT4"][N.min(5) - 1]);
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "count": rows.len(), "type": kind }),
        )
    }

    pub fn floats<const N: usize>(&mut self, rows: &[[f32; N]]) -> usize {
        self.accessor(5126, rows)
    }

    /// The JSON, with the buffer at a URI.
    pub fn text(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"] = json!([{ "uri": uri, "byteLength": self.buffer.len() }]);
        json.to_string()
    }

    pub fn embedded(&self) -> String {
        self.text(&data_uri(&self.buffer))
    }

    /// Reads a GLB, whose indices and bounds must be valid.
    pub fn read(bytes: &[u8]) -> Self {
        use gltf_json::validation::{Error, Validate};
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        let root: gltf_json::Root = serde_json::from_slice(&bytes[20..end]).unwrap();
        root.validate(&root, gltf_json::Path::new, &mut |path, fault| {
            // That crate knows no custom attributes.
            assert!(fault == Error::Invalid && path().as_str().contains("attributes"), "{}: {fault}", path());
        });
        Self { json: serde_json::from_slice(&bytes[20..end]).unwrap(), buffer: bytes[end + 8..].to_vec() }
    }

    pub fn bytes(&self, view: &Value) -> &[u8] {
        let view = &self.json["bufferViews"][index(view)];
        &self.buffer[index(&view["byteOffset"])..][..index(&view["byteLength"])]
    }

    /// The picture of a `textureInfo`.
    pub fn picture(&self, info: &Value) -> Vec<u8> {
        let image = &self.json["images"][index(&self.json["textures"][index(&info["index"])]["source"])];
        image::load_from_memory(self.bytes(&image["bufferView"])).unwrap().into_rgba8().into_raw()
    }

    /// The elements of an accessor of f32 or u16 that has a view to itself.
    pub fn rows<const N: usize>(&self, accessor: &Value) -> Vec<[f64; N]> {
        let accessor = &self.json["accessors"][index(accessor)];
        let bytes = self.bytes(&accessor["bufferView"]);
        let numbers: Vec<f64> = match index(&accessor["componentType"]) {
            5126 => bytes.as_chunks().0.iter().map(|&word| f32::from_le_bytes(word).into()).collect(),
            _ => bytes.as_chunks().0.iter().map(|&short| u16::from_le_bytes(short).into()).collect(),
        };
        assert_eq!(numbers.len(), N * index(&accessor["count"]));
        numbers.as_chunks().0.to_vec()
    }

    /// The first primitive of a node.
    pub fn primitive(&self, node: usize) -> &Value {
        &self.json["meshes"][index(&self.json["nodes"][node]["mesh"])]["primitives"][0]
    }

    pub fn attribute<const N: usize>(&self, node: usize, name: &str) -> Vec<[f64; N]> {
        self.rows(&self.primitive(node)["attributes"][name])
    }

    /// An attribute at the corners of each triangle of a node's first primitive.
    pub fn corners<const N: usize>(&self, node: usize, name: &str) -> Vec<[[f64; N]; 3]> {
        let (values, indices) =
            (self.attribute(node, name), self.rows::<1>(&self.primitive(node)["indices"]));
        indices.chunks(3).map(|triangle| from_fn(|corner| values[triangle[corner][0] as usize])).collect()
    }
}

#[track_caller]
pub fn assert_near(found: &[Point], due: &[Point]) {
    let errors = found.as_flattened().iter().zip(due.as_flattened()).map(|(found, due)| (found - due).abs());
    assert!(found.len() == due.len() && errors.fold(0.0, f64::max) < 1e-5, "{found:?} is not {due:?}");
}
