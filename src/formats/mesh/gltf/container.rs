//! The bytes of a glTF file: GLB's chunks, and what URIs lead to.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use base64::write::EncoderWriter;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::json::{items, wrong};
use crate::base::error::{Error, Result, invalid};
use crate::base::memory;
use crate::formats::mesh::{MeshFormat, PathResolver};
use crate::formats::text::{self, excerpt};
use crate::mesh::FileReference;

const MAGIC: [u8; 4] = *b"glTF";
const JSON_CHUNK: [u8; 4] = *b"JSON";
const BINARY_CHUNK: [u8; 4] = *b"BIN\0";

/// The file's lists of objects.
const LISTS: [&str; 13] = [
    "accessors",
    "animations",
    "buffers",
    "bufferViews",
    "cameras",
    "images",
    "materials",
    "meshes",
    "nodes",
    "samplers",
    "scenes",
    "skins",
    "textures",
];

/// What is escaped in the path of a URI.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn old_version() -> Error {
    invalid!("this is glTF 1.0, and frond reads 2.0; convert it with `npx gltf-pipeline -i OLD -o NEW.glb`")
}

/// A GLB file's JSON and its binary chunk.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let cut_short = || invalid!("the file is cut short; copy or export it again");
    let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk::<4>).copied().ok_or_else(cut_short);
    let number = |at| word(at).map(|word| u32::from_le_bytes(word) as usize);
    match number(4)? {
        1 => return Err(old_version()),
        2 => {}
        other => {
            return Err(invalid!("this is GLB of version {other}, and frond reads 2; export it as glTF 2.0"));
        }
    }
    let (mut at, end, mut text, mut binary) = (12, number(8)?, None, None);
    while at + 8 <= end {
        let chunk =
            bytes.get(at + 8..).and_then(|rest| rest.get(..number(at).ok()?)).ok_or_else(cut_short)?;
        match word(at + 4)? {
            JSON_CHUNK => text = text.or(Some(chunk)),
            BINARY_CHUNK => binary = binary.or(Some(chunk)),
            _ => {}
        }
        at += 8 + chunk.len();
    }
    Ok((text.ok_or_else(|| invalid!("the file has no JSON chunk; export it again"))?, binary))
}

/// A file's JSON, which is an object whose lists hold objects, and its binary chunk.
pub(super) fn parse(bytes: &[u8]) -> Result<(Value, Option<&[u8]>)> {
    /// About the bytes that a value takes when it is parsed.
    const EXPANSION: usize = 200;
    let (text, binary) = if bytes.starts_with(&MAGIC) { chunks(bytes)? } else { (bytes, None) };
    let values = text.iter().filter(|byte| b",[{".contains(byte)).count();
    memory::check((3 * text.len() + EXPANSION * values) as u64, "the file's JSON")?;
    let root: Value = serde_json::from_str(text::decode(text).trim_end_matches('\0')).map_err(|cause| {
        let what = if cause.is_eof() { "is cut short" } else { "is damaged" };
        invalid!("the file's JSON {what} ({cause}); copy or export it again")
    })?;
    let version = &root["asset"]["version"];
    if version.to_string().trim_start_matches('"').starts_with(['0', '1']) || root["meshes"].is_object() {
        return Err(old_version());
    } else if !root["asset"].is_object() {
        return Err(invalid!("this JSON is not glTF: it has no `asset`"));
    }
    let are_objects =
        |list: &Value| list.is_null() || list.is_array() && items(list).iter().all(Value::is_object);
    let lists = LISTS.iter().map(|&name| (name, &root[name]));
    let primitives = items(&root["meshes"]).iter().map(|mesh| ("primitives", &mesh["primitives"]));
    if let Some((name, list)) = lists.chain(primitives).find(|(_, list)| !are_objects(list)) {
        return Err(wrong(name, list, "a list of objects"));
    }
    Ok((root, binary))
}

/// Where a URI leads.
pub(super) enum Resource {
    Data(Vec<u8>),
    File(FileReference),
}

impl Resource {
    pub fn at(uri: &str, resolver: PathResolver) -> Result<Self> {
        let data = uri.split_at_checked(5).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data:"));
        let Some((kind, data)) = data.and_then(|(_, rest)| rest.split_once(',')) else {
            let decoded = percent_decode_str(uri.strip_prefix("file://").unwrap_or(uri)).decode_utf8_lossy();
            // Some exporters do not escape a `%`.
            let [escaped, literal] =
                [&decoded[..], uri].map(|name| move || resolver.locate(resolver.of, name));
            let found = Some(escaped()).filter(|file| file.path.is_file() || !literal().path.is_file());
            return Ok(Self::File(found.unwrap_or_else(literal)));
        };
        let mut bytes: Vec<u8> = percent_decode_str(data).collect();
        if kind.ends_with("base64") {
            bytes.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
            bytes = STANDARD_NO_PAD
                .decode(bytes)
                .map_err(|cause| invalid!("its data is not base64 ({cause}); export the file again"))?;
        }
        Ok(Self::Data(bytes))
    }
}

pub(super) fn uri_of(path: &str) -> String {
    utf8_percent_encode(path, RESERVED).to_string()
}

/// The bytes of every buffer.
pub(super) struct Buffers<'a> {
    pub contents: Vec<Cow<'a, [u8]>>,
    /// Those that are files of their own.
    pub files: Vec<PathBuf>,
}

impl<'a> Buffers<'a> {
    pub fn load(root: &Value, chunk: Option<&'a [u8]>, resolver: PathResolver) -> Result<Self> {
        let mut buffers = Self { contents: Vec::new(), files: Vec::new() };
        for (index, buffer) in items(&root["buffers"]).iter().enumerate() {
            let bytes = match buffer["uri"].as_str() {
                None => chunk.filter(|_| index == 0).unwrap_or_default().into(),
                Some(uri) => buffers
                    .fetch(uri, resolver)
                    .map_err(|error| error.within(format_args!("buffers[{index}]")))?
                    .into(),
            };
            buffers.contents.push(bytes);
        }
        Ok(buffers)
    }

    fn fetch(&mut self, uri: &str, resolver: PathResolver) -> Result<Vec<u8>> {
        let file = match Resource::at(uri, resolver)? {
            Resource::Data(bytes) => return Ok(bytes),
            Resource::File(file) => file,
        };
        if !file.is_readable && uri.starts_with("http") && uri.contains("://") {
            return Err(invalid!(
                "`{}` is not fetched; download it, and put it beside this file",
                excerpt(uri)
            ));
        }
        let path = file.readable()?;
        let length = path.metadata().map_err(|cause| Error::reading(path, cause))?.len();
        memory::check(length, "the buffer")?;
        self.files.push(path.to_owned());
        text::read_bytes(path, length)
    }
}

/// Writes a file whose one buffer has the `length` bytes that `fill` gives, which are a multiple of 4.
pub(in crate::formats::mesh) fn write(
    out: &mut impl Write,
    format: MeshFormat,
    mut root: Value,
    length: usize,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    const DATA: &str = "data:application/octet-stream;base64,";
    root.as_object_mut().and_then(|fields| fields.shift_remove("buffers"));
    root["buffers"] = json!([{ "byteLength": length }]);
    if format == MeshFormat::Gltf {
        root["buffers"][0]["uri"] = DATA.into();
        let text = serde_json::to_string_pretty(&root)?;
        // The buffer's URI is the last string.
        let (head, tail) = text.split_at(text.rfind('"').unwrap_or_default());
        out.write_all(head.as_bytes())?;
        let mut encoder = EncoderWriter::new(out, &STANDARD);
        fill(&mut encoder)?;
        return encoder.finish()?.write_all(tail.as_bytes());
    }
    let mut text = serde_json::to_vec(&root)?;
    text.resize(text.len().next_multiple_of(4), b' ');
    let whole = u32::try_from(28 + text.len() + length)
        .map_err(|_| io::Error::other("GLB is limited to 4 GiB; write .ply"))?;
    out.write_all(&[MAGIC, 2u32.to_le_bytes(), whole.to_le_bytes()].concat())?;
    out.write_all(&[(text.len() as u32).to_le_bytes(), JSON_CHUNK].concat())?;
    out.write_all(&text)?;
    out.write_all(&[(length as u32).to_le_bytes(), BINARY_CHUNK].concat())?;
    fill(out)
}
