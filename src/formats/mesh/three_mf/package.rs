//! The ZIP archive round a 3MF model, and the XML of its parts.

use std::borrow::Cow;
use std::io::{BufReader, Read, Seek};

use percent_encoding::percent_decode_str;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use crate::base::error::{Error, Result, invalid};
use crate::base::memory;
use crate::formats::text::excerpt;

pub(super) struct Package<R>(ZipArchive<R>);

/// An element's start.
pub(super) struct Tag<'a>(&'a BytesStart<'a>);

/// The one spelling of a part's name. Names are URIs, and their case does not count.
pub(super) fn part_name(uri: &str) -> String {
    percent_decode_str(uri)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches(['.', '/'])
        .to_lowercase()
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid!("the file is damaged or cut short ({cause}); copy or export it again")
}

impl<R: Read + Seek> Package<R> {
    pub fn open(input: R) -> Result<Self> {
        ZipArchive::new(input).map(Self).map_err(damaged)
    }

    /// The names of its parts, in the archive's order.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.0.file_names().map(|name| name.map(|name| part_name(&name)).unwrap_or_default())
    }

    fn part(&mut self, name: &str) -> Result<zip::read::ZipFile<'_, R>> {
        let index = self.names().position(|found| found == name);
        let index =
            index.ok_or_else(|| invalid!("the archive lacks `{}`; export the model again", excerpt(name)))?;
        self.0.by_index(index).map_err(damaged)
    }

    pub fn bytes(&mut self, name: &str) -> Result<Vec<u8>> {
        let (part, mut bytes) = (self.part(name)?, Vec::new());
        let length = part.size();
        memory::check(length.saturating_mul(2), "a texture")?;
        part.take(length).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }

    /// Gives `visit` each element of a part, and how many elements it lies in. What lies in an element for
    /// which that returns `false` is passed over.
    pub fn walk(&mut self, name: &str, mut visit: impl FnMut(Tag, usize) -> Result<bool>) -> Result<()> {
        let mut reader = Reader::from_reader(BufReader::with_capacity(1 << 16, self.part(name)?));
        reader.config_mut().expand_empty_elements = true;
        let (mut buffer, mut depth, mut deepest_seen) = (Vec::new(), 0usize, usize::MAX);
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(start) => {
                    if depth <= deepest_seen {
                        let place = |error: Error| {
                            error.within(format_args!("{name}, byte {}", reader.buffer_position()))
                        };
                        deepest_seen =
                            if visit(Tag(&start), depth).map_err(place)? { usize::MAX } else { depth };
                    }
                    depth += 1;
                }
                Event::End(_) => depth = depth.saturating_sub(1),
                Event::Eof if depth > 0 => {
                    return Err(damaged(format_args!("{name} ends within an element")));
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

/// A name without the prefix of its namespace.
fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or_default()
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        local(self.0.name().0)
    }

    pub fn get(&self, key: &str) -> Option<Cow<'_, str>> {
        let found = self.0.attributes().with_checks(false).flatten().find(|it| local(it.key.0) == key)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).unwrap_or(found.value))
    }

    /// An attribute that must be there, as `parse` reads it.
    pub fn require<T>(&self, key: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        let missing = || invalid!("a `{}` has no `{key}`; export the model again", self.name());
        self.optional(key, parse)?.ok_or_else(missing)
    }

    pub fn optional<T>(&self, key: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>> {
        let Some(text) = self.get(key).filter(|text| !text.is_empty()) else { return Ok(None) };
        let wrong = || {
            invalid!("a `{}` cannot have {key}=\"{}\"; export the model again", self.name(), excerpt(&text))
        };
        parse(text.trim()).map(Some).ok_or_else(wrong)
    }
}
