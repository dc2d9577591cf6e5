//! Reading accessors: strided, sparse and normalised.

use std::collections::HashMap;

use serde_json::Value;

use super::container::Buffers;
use super::json::{item, required, whole, wrong};
use super::{COMPONENT_TYPES, VECTOR_TYPES};
use crate::base::error::{Result, invalid};
use crate::formats::mesh::check_count;
use crate::mesh::NumberType;

/// The one accessor of matrices that is read.
const MATRIX_WIDTH: usize = 16;

/// An accessor whose every element lies within its buffer.
pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Components of an element.
    pub width: usize,
    stored: NumberType,
    is_normalized: bool,
    /// From the first element on. With none, elements are zero.
    bytes: Option<&'a [u8]>,
    stride: usize,
    /// The elements that a sparse accessor replaces.
    replaced: HashMap<usize, &'a [u8]>,
}

pub(super) fn view_bytes<'a>(root: &Value, buffers: &'a Buffers, index: usize) -> Result<&'a [u8]> {
    let view = item(root, "bufferViews", index)?;
    let read = || {
        let (buffer, start) = (required(view, "buffer")?, whole(view, "byteOffset")?.unwrap_or(0));
        let end = start.saturating_add(required(view, "byteLength")?);
        item(root, "buffers", buffer)?;
        buffers.contents[buffer].get(start..end).ok_or_else(|| {
            let length = buffers.contents[buffer].len();
            invalid!("it ends at byte {end} of a buffer of {length}; the file is cut short, so copy or export it again")
        })
    };
    read().map_err(|error| error.within(format_args!("bufferViews[{index}]")))
}

fn component_type(object: &Value) -> Result<NumberType> {
    let code = required(object, "componentType")?;
    let known = COMPONENT_TYPES.iter().find(|(known, _)| *known == code).map(|&(_, found)| found);
    known.ok_or_else(|| wrong("componentType", &object["componentType"], "one of glTF's"))
}

impl<'a> Accessor<'a> {
    pub fn open(root: &Value, buffers: &'a Buffers, index: usize) -> Result<Self> {
        let accessor = item(root, "accessors", index)?;
        Self::of(root, buffers, accessor).map_err(|error| error.within(format_args!("accessors[{index}]")))
    }

    fn of(root: &Value, buffers: &'a Buffers, accessor: &Value) -> Result<Self> {
        let (count, stored) = (required(accessor, "count")?, component_type(accessor)?);
        check_count(count, "elements")?;
        let width = match VECTOR_TYPES.iter().position(|name| accessor["type"] == *name) {
            Some(place) => place + 1,
            None if accessor["type"] == "MAT4" => MATRIX_WIDTH,
            None => return Err(wrong("type", &accessor["type"], "a scalar, a vector or MAT4")),
        };
        let size = width * stored.size();
        // The bytes of `count` elements, of which the object names the view and the offset.
        let span = |object: &Value, count: usize, stride: usize, size: usize| {
            let view = view_bytes(root, buffers, required(object, "bufferView")?)?;
            let start = whole(object, "byteOffset")?.unwrap_or(0);
            let length =
                count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
            view.get(start..start.saturating_add(length)).ok_or_else(|| {
                invalid!(
                    "it claims {count} elements, more than its {} bytes hold; export the file again",
                    view.len()
                )
            })
        };
        let (mut bytes, mut stride, mut replaced) = (None, size, HashMap::new());
        if let Some(view) = whole(accessor, "bufferView")? {
            stride = whole(item(root, "bufferViews", view)?, "byteStride")?
                .filter(|&stride| stride > 0)
                .unwrap_or(size);
            bytes = Some(span(accessor, count, stride, size)?);
        }
        if let sparse @ Value::Object(_) = &accessor["sparse"] {
            let (changes, index_type) = (required(sparse, "count")?, component_type(&sparse["indices"])?);
            let places = span(&sparse["indices"], changes, index_type.size(), index_type.size())?;
            let places = places.chunks_exact(index_type.size()).map(|bytes| index_type.load(bytes) as usize);
            replaced = places.zip(span(&sparse["values"], changes, size, size)?.chunks_exact(size)).collect();
        }
        let is_normalized = accessor["normalized"] == true && !stored.is_float();
        Ok(Self { count, width, stored, is_normalized, bytes, stride, replaced })
    }

    /// A type that holds its values, if they are no indices.
    pub fn number_type(&self) -> NumberType {
        if self.is_normalized { NumberType::F32 } else { self.stored }
    }

    /// Fails unless it has this many elements at least, each of one of these widths.
    pub fn expect(self, name: &str, count: usize, widths: &[usize]) -> Result<Self> {
        if !widths.contains(&self.width) {
            return Err(invalid!(
                "{name} has {} components, and needs {}; export the file again",
                self.width,
                widths[0]
            ));
        } else if self.count < count {
            return Err(invalid!(
                "{name} has {} elements, and needs {count}; export the file again",
                self.count
            ));
        }
        Ok(self)
    }

    pub fn values(&self, element: usize) -> impl Iterator<Item = f64> {
        let own = || self.bytes.map(|bytes| &bytes[element * self.stride..]);
        let bytes = self.replaced.get(&element).copied().or_else(own);
        let (stored, full) = (self.stored, self.stored.decode(self.stored.encode(f64::MAX)));
        (0..self.width).map(move |component| {
            let value =
                bytes.map_or(0.0, |bytes| stored.decode(stored.load(&bytes[component * stored.size()..])));
            if self.is_normalized { (value / full).max(-1.0) } else { value }
        })
    }

    pub fn vector<const N: usize>(&self, element: usize) -> [f64; N] {
        let mut values = self.values(element);
        std::array::from_fn(|_| values.next().unwrap_or(0.0))
    }
}
