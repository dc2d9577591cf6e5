//! A PLY file's header.

use std::io::Read;

use crate::base::error::{Result, invalid};
use crate::formats::mesh::check_count;
use crate::formats::mesh::lines::LineReader;
use crate::formats::text::excerpt;
use crate::mesh::{Arity, NumberType};

pub(super) const END: &str = "end_header";

const MAX_LINES: usize = 1 << 14;

/// Each type's two names. Those of 64-bit integers are trimesh's.
const TYPES: [(NumberType, [&str; 2]); 10] = [
    (NumberType::I8, ["char", "int8"]),
    (NumberType::U8, ["uchar", "uint8"]),
    (NumberType::I16, ["short", "int16"]),
    (NumberType::U16, ["ushort", "uint16"]),
    (NumberType::I32, ["int", "int32"]),
    (NumberType::U32, ["uint", "uint32"]),
    (NumberType::I64, ["int64"; 2]),
    (NumberType::U64, ["uint64"; 2]),
    (NumberType::F32, ["float", "float32"]),
    (NumberType::F64, ["double", "float64"]),
];

pub(super) fn type_name(number_type: NumberType) -> &'static str {
    TYPES.iter().find(|(known, _)| *known == number_type).map_or("", |(_, names)| names[0])
}

fn type_named(name: &str) -> Option<NumberType> {
    TYPES.iter().find(|(_, names)| names.contains(&name)).map(|(number_type, _)| *number_type)
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    #[default]
    Text,
    LittleEndian,
    BigEndian,
}

pub(super) struct Property {
    pub name: String,
    pub number_type: NumberType,
    /// One number, or a list.
    pub arity: Arity,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

#[derive(Default)]
pub(super) struct Header {
    pub encoding: Encoding,
    /// With the lines of `obj_info`, which keep that word.
    pub comments: Vec<String>,
    pub elements: Vec<Element>,
}

impl Header {
    pub fn read(lines: &mut LineReader<impl Read>) -> Result<Self> {
        let mut header = Self::default();
        for _ in 0..MAX_LINES {
            let Some(line) = lines.line()? else { break };
            if line.eq_ignore_ascii_case(END) {
                return Ok(header);
            } else if header.statement(line).is_none() {
                let error = invalid!("the header's line `{}` is not PLY", excerpt(line));
                return Err(lines.locate(error));
            }
        }
        Err(invalid!("the header has no `{END}`; the file is cut short, or not PLY"))
    }

    fn statement(&mut self, line: &str) -> Option<()> {
        let lower = line.to_lowercase();
        let words: Vec<&str> = lower.split_whitespace().collect();
        // Names keep their case, and some have spaces.
        let mut property = |skipped, number_type, arity| {
            let name = line.split_whitespace().skip(skipped).collect::<Vec<_>>().join("_");
            self.elements
                .last_mut()
                .map(|element| element.properties.push(Property { name, number_type, arity }))
        };
        match words[..] {
            [] | ["ply"] => {}
            ["property", "list", length, item, _, ..] => {
                property(4, type_named(item)?, Arity::List(type_named(length)?))?
            }
            ["property", number_type, _, ..] => property(2, type_named(number_type)?, Arity::Fixed(1))?,
            ["format", "ascii", ..] => self.encoding = Encoding::Text,
            ["format", "binary_little_endian", ..] => self.encoding = Encoding::LittleEndian,
            ["format", "binary_big_endian", ..] => self.encoding = Encoding::BigEndian,
            ["element", name, count] if self.element(name).is_none() => self.elements.push(Element {
                name: name.into(),
                count: count.parse().ok()?,
                properties: Vec::new(),
            }),
            [first, ..] if first.starts_with("comment") => {
                self.comments.push(line.get(7..)?.trim().to_owned())
            }
            // Blender once left out the word before `Created by Blender3D`.
            ["obj_info" | "created", ..] => self.comments.push(line.to_owned()),
            _ => return None,
        }
        Some(())
    }

    pub fn element(&self, name: &str) -> Option<&Element> {
        self.elements.iter().find(|element| element.name == name)
    }

    /// Holds the counts against the file's length, before anything is allocated.
    pub fn check_claims(&self, length: u64) -> Result<()> {
        let mut room = length;
        for element in &self.elements {
            let least = |property: &Property| match (self.encoding, property.arity) {
                (Encoding::Text, _) => 2,
                (_, Arity::List(length)) => length.size() as u64,
                (_, Arity::Fixed(_)) => property.number_type.size() as u64,
            };
            let row: u64 = element.properties.iter().map(least).sum();
            room = room.checked_sub(row.saturating_mul(element.count as u64)).ok_or_else(|| {
                let (count, name) = (element.count, excerpt(&element.name));
                invalid!("the header claims {count} of `{name}`, more than {length} bytes can hold; the file is cut short")
            })?;
            check_count(element.count, "vertices or faces")?;
        }
        Ok(())
    }
}
