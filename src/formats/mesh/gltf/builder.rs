//! A glTF file as it is put together: its JSON and its one buffer.

use serde_json::{Value, json};

use super::json::{items, names, push, remove};
use super::{COMPONENT_TYPES, VECTOR_TYPES};
use crate::base::error::Result;
use crate::formats::mesh::textures::{encode_png, file_bytes, media_type, open_texture};
use crate::geometry::{Bounds, Point};
use crate::mesh::{Arity, Attribute, NumberType, TextureImage};

const ARRAY_BUFFER: usize = 34962;
const ELEMENT_ARRAY_BUFFER: usize = 34963;

pub(super) struct GltfBuilder {
    pub json: Value,
    buffer: Vec<u8>,
    /// The places of the accessors that are `null`, the lowest last. New ones go there first.
    free_accessors: Vec<usize>,
    free_views: Vec<usize>,
}

impl GltfBuilder {
    /// Goes on from a file's JSON, and the bytes of each of its buffer views.
    pub fn new(json: Value, views: &[Vec<u8>]) -> Self {
        let free =
            |list: &Value| (0..items(list).len()).rev().filter(|&index| list[index].is_null()).collect();
        let (free_accessors, free_views) = (free(&json["accessors"]), free(&json["bufferViews"]));
        let mut builder = Self { json, buffer: Vec::new(), free_accessors, free_views };
        for (index, bytes) in views.iter().enumerate() {
            if let view @ Value::Object(_) = &mut builder.json["bufferViews"][index] {
                (view["buffer"], view["byteOffset"]) = (0.into(), builder.buffer.len().into());
                builder.buffer.extend(bytes);
                builder.align();
            }
        }
        builder
    }

    fn align(&mut self) {
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
    }

    fn insert(json: &mut Value, list: &str, free: &mut Vec<usize>, item: Value) -> usize {
        let Some(index) = free.pop() else { return push(json, list, item) };
        json[list][index] = item;
        index
    }

    /// Makes a view of the buffer from `start` to its end.
    fn view(&mut self, start: usize) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start });
        self.align();
        Self::insert(&mut self.json, "bufferViews", &mut self.free_views, view)
    }

    fn accessor(&mut self, view: usize, number_type: NumberType, width: usize, count: usize) -> usize {
        let code = COMPONENT_TYPES.iter().find(|(_, known)| *known == number_type).map(|(code, _)| code);
        let accessor = json!({ "bufferView": view, "componentType": code, "count": count, "type": VECTOR_TYPES[width - 1] });
        Self::insert(&mut self.json, "accessors", &mut self.free_accessors, accessor)
    }

    /// Stores a row of `width` numbers, from 1 to 4, for each vertex. Types of over 16 bits become f32.
    pub fn rows<R: IntoIterator<Item = f64>>(
        &mut self,
        number_type: NumberType,
        width: usize,
        rows: impl ExactSizeIterator<Item = R>,
    ) -> usize {
        let number_type = if number_type.size() > 2 { NumberType::F32 } else { number_type };
        let (start, count, size) = (self.buffer.len(), rows.len(), width * number_type.size());
        for row in rows {
            // glTF allows no NaN and no infinity.
            let finite =
                row.into_iter().take(width).map(|value| if (value as f32).is_finite() { value } else { 0.0 });
            finite.for_each(|value| number_type.store(number_type.encode(value), &mut self.buffer));
            self.align();
        }
        let view = self.view(start);
        self.json["bufferViews"][view]["target"] = ARRAY_BUFFER.into();
        if size % 4 != 0 {
            self.json["bufferViews"][view]["byteStride"] = size.next_multiple_of(4).into();
        }
        self.accessor(view, number_type, width, count)
    }

    pub fn floats<const N: usize>(&mut self, rows: impl ExactSizeIterator<Item = [f32; N]>) -> usize {
        self.rows(NumberType::F32, N, rows.map(|row| row.map(f64::from)))
    }

    /// Stores the rows of the given vertices, of an attribute with one to four numbers in each.
    pub fn attribute(&mut self, attribute: &Attribute, vertices: &[u32]) -> usize {
        let width = if let Arity::Fixed(width) = attribute.arity { width } else { 1 };
        self.rows(
            attribute.number_type,
            width,
            vertices.iter().map(|&vertex| attribute.values(vertex as usize)),
        )
    }

    pub fn positions(&mut self, positions: impl ExactSizeIterator<Item = Point<3>> + Clone) -> usize {
        let rounded = positions.map(|position| {
            position.map(|value| Some(value as f32).filter(|x| x.is_finite()).unwrap_or(0.0))
        });
        let bounds = Bounds::around(rounded.clone().map(|position| position.map(f64::from)));
        let index = self.floats(rounded);
        let accessor = &mut self.json["accessors"][index];
        (accessor["min"], accessor["max"]) = (json!(bounds.min), json!(bounds.max));
        index
    }

    pub fn indices(&mut self, indices: &[u32]) -> usize {
        let is_short = indices.iter().all(|&index| index < u16::MAX.into());
        let (start, number_type) =
            (self.buffer.len(), if is_short { NumberType::U16 } else { NumberType::U32 });
        indices.iter().for_each(|&index| number_type.store(index.into(), &mut self.buffer));
        let view = self.view(start);
        self.json["bufferViews"][view]["target"] = ELEMENT_ARRAY_BUFFER.into();
        self.accessor(view, number_type, 1, indices.len())
    }

    /// Stores a picture as it is if `is_allowed` passes its media type, and otherwise as PNG. Returns the
    /// fields of its `image`.
    pub fn image(
        &mut self,
        image: &TextureImage,
        is_allowed: impl Fn(Option<&str>) -> bool,
    ) -> Result<Value> {
        let mut bytes = file_bytes(image)?;
        let mut media = media_type(&bytes).map(|(media, _)| media);
        if !is_allowed(media) {
            (bytes, media) = (encode_png(&open_texture(image)?)?.into(), Some("image/png"));
        }
        let start = self.buffer.len();
        self.buffer.extend_from_slice(&bytes);
        Ok(json!({ "bufferView": self.view(start), "mimeType": media }))
    }

    pub fn use_extension(&mut self, name: &str) {
        if names(&self.json["extensionsUsed"]).all(|used| used != name) {
            push(&mut self.json, "extensionsUsed", name.into());
        }
    }

    /// The JSON, with no `null` among its accessors and views, and the buffer.
    pub fn finish(mut self) -> (Value, Vec<u8>) {
        let stand_ins = [
            (
                "accessors",
                json!({ "componentType": COMPONENT_TYPES[0].0, "count": 1, "type": VECTOR_TYPES[0] }),
            ),
            ("bufferViews", json!({ "buffer": 0, "byteLength": 4 })),
        ];
        for (list, stand_in) in stand_ins {
            let Some(items) = self.json[list].as_array_mut() else { continue };
            while items.pop_if(|last| last.is_null()).is_some() {}
            items.iter_mut().filter(|item| item.is_null()).for_each(|item| *item = stand_in.clone());
        }
        // The schema forbids empty lists.
        let fields = self.json.as_object().into_iter().flatten();
        let empty =
            fields.filter(|(key, value)| *key != "extras" && value.as_array().is_some_and(Vec::is_empty));
        for key in empty.map(|(key, _)| key.clone()).collect::<Vec<_>>() {
            remove(&mut self.json, &key);
        }
        (self.json, self.buffer)
    }
}
