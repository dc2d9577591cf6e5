//! The `<flame>` elements of a file, which need not be well-formed XML.

use std::cell::Cell;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::split::{self, Span, is_flame};
use crate::base::error::{Error, Result, invalid};
use crate::formats::entry::MAX_ENTRIES;
use crate::formats::text::{self, excerpt};

/// The most attributes of an element, and the most elements of a flame.
const MAX_PARTS: usize = 20_000;

#[derive(Debug, Default)]
pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub line: usize,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    /// For each attribute, whether the reader has asked for it. It accounts for the others at the end.
    is_read: Vec<Cell<bool>>,
}

impl Element {
    pub fn new(tag: &BytesStart, line: usize) -> Result<Self> {
        let (name, mut attributes) = (tag.name().0.to_ascii_lowercase(), Vec::new());
        if name.is_empty() || name.contains(['<', '"', '\'', '=', '&']) {
            return Err(broken_tag(line));
        }
        // JWildfire has parameters with spaces in their names. These are the words of one so far.
        let mut words = String::new();
        for attribute in tag.html_attributes().with_checks(false) {
            let attribute =
                attribute.map_err(|_| invalid!("line {line}: an attribute is broken; check its quotes"))?;
            // Quotes within a flame's name leave stray words, which do no harm.
            let is_stray_word = is_flame(&name) && attribute.value.is_empty();
            if attribute.key.0.contains('<') || attribute.key.0.contains(['"', '\'']) && !is_stray_word {
                return Err(broken_tag(line));
            }
            let key = attribute.key.0;
            let after_key = &tag[key.as_ptr().addr() - tag.as_ptr().addr() + key.len()..];
            if !after_key.trim_start().starts_with('=') && name.ends_with("xform") {
                words = format!("{words}{key} ");
                continue;
            }
            // Programs write a bare `&` into names.
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value.clone());
            attributes.push((std::mem::take(&mut words) + key, value.trim().to_owned()));
            if attributes.len() > MAX_PARTS {
                return Err(Error::Limit(format!(
                    "line {line}: more attributes than the limit of {MAX_PARTS}"
                )));
            }
        }
        if !words.is_empty() {
            return Err(broken_tag(line));
        }
        Ok(Self {
            name,
            line,
            is_read: vec![Cell::new(false); attributes.len()],
            attributes,
            text: String::new(),
        })
    }

    /// Of attributes with any of these names, the last.
    pub fn last_of(&self, names: &[&str]) -> Option<(&str, &str)> {
        let mut found = None;
        for (index, (key, value)) in self.attributes.iter().enumerate() {
            if names.iter().any(|name| key.eq_ignore_ascii_case(name)) {
                self.mark_read(index);
                found = Some((key.as_str(), value.as_str()));
            }
        }
        found
    }

    /// Changes an attribute, or adds it.
    pub fn set(&mut self, name: &str, value: String) {
        match self.attributes.iter_mut().rfind(|(key, _)| key.eq_ignore_ascii_case(name)) {
            Some((_, old)) => *old = value,
            None => self.attributes.push((name.to_owned(), value)),
        }
        self.is_read.resize(self.attributes.len(), Cell::new(false));
    }

    pub fn mark_read(&self, index: usize) {
        self.is_read.get(index).inspect(|is_read| is_read.set(true));
    }

    /// The attributes that nothing has asked for.
    pub fn unread(&self) -> impl Iterator<Item = (&str, &str)> {
        let unread = self.attributes.iter().zip(&self.is_read).filter(|(_, is_read)| !is_read.get());
        unread.map(|((key, value), _)| (key.as_str(), value.as_str()))
    }

    /// As [`Self::get`], for a reader that will not follow the attribute.
    pub fn peek(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .rfind(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.last_of(&[name]).map(|(_, value)| value)
    }

    pub fn complaint(&self, name: &str, expected: &str) -> Error {
        let value = excerpt(self.get(name).unwrap_or_default());
        invalid!("line {}: `{}` is \"{value}\"; it takes {expected}", self.line, excerpt(name))
    }

    /// Any count of numbers; none if the attribute is missing.
    pub fn list(&self, name: &str) -> Result<Vec<f64>> {
        let numbers: Option<_> = self.get(name).unwrap_or_default().split_whitespace().map(number).collect();
        numbers.ok_or_else(|| self.complaint(name, "finite numbers"))
    }

    pub fn numbers<const N: usize>(&self, name: &str) -> Result<Option<[f64; N]>> {
        let expected = || {
            self.complaint(
                name,
                &if N == 1 { "a finite number".into() } else { format!("{N} finite numbers") },
            )
        };
        self.get(name)
            .map(|_| self.list(name).ok().and_then(|list| list.try_into().ok()).ok_or_else(expected))
            .transpose()
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        Ok(self.numbers(name)?.map(|[number]| number))
    }
}

/// Under some system languages, programs write a decimal comma.
pub(super) fn number(word: &str) -> Option<f64> {
    text::number(word).or_else(|| text::number(&word.replacen(',', ".", 1)))
}

/// A flame's own attributes, and all that it holds, at any depth but for its history of edits.
#[derive(Debug)]
pub(super) struct Flame<'a> {
    /// As it was typed.
    pub text: &'a str,
    pub head: Element,
    pub parts: Result<Vec<Element>>,
}

impl<'a> Flame<'a> {
    fn read(span: &Span<'a>) -> Self {
        let mut head = None;
        let parts = if span.has_start {
            read_parts(span, &mut head)
        } else {
            let before = &span.text[..span.text.find("<xform").unwrap_or(0)];
            let line = span.line + before.matches('\n').count();
            Err(invalid!("line {line}: this <xform> is in no flame; mend the `<flame …>` before it"))
        };
        Self { text: span.text, head: head.unwrap_or_else(|| salvaged_head(span)), parts }
    }
}

/// What can be told of a flame whose start tag is broken: its name.
fn salvaged_head(span: &Span) -> Element {
    let tag = span.text.split("<xform").next().unwrap_or_default();
    let value = tag.rsplit_once(" name=").map_or("", |(_, rest)| rest.trim_start_matches(['"', '\'']));
    let value = value.split(['"', '\'', '\n', '>']).next().unwrap_or_default();
    // Without its closing quote, it runs on to the next attribute's `=`.
    let name =
        value.strip_suffix('=').and_then(|run_on| run_on.rsplit_once(' ')).map_or(value, |(name, _)| name);
    let name = quick_xml::escape::unescape(name).unwrap_or(name.into());
    Element { attributes: vec![("name".into(), name.trim().into())], ..Element::default() }
}

pub(super) fn lenient_reader(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
    config.expand_empty_elements = true;
    reader
}

/// The elements within a flame. `head` is set as soon as it is known, since it names a broken flame too.
fn read_parts(span: &Span, head: &mut Option<Element>) -> Result<Vec<Element>> {
    let mut reader = lenient_reader(span.text);
    let (mut parts, mut edits) = (Vec::<Element>::new(), 0usize);
    let (mut line, mut counted) = (span.line, 0);
    loop {
        let position = (reader.buffer_position() as usize).min(span.text.len());
        line += span.text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match reader.read_event().map_err(|cause| unclosed(line, &span.text[position..], &cause))? {
            Event::Start(tag) if head.is_none() => *head = Some(Element::new(&tag, line)?),
            Event::End(tag) if is_flame(tag.name().0) => return Ok(parts),
            Event::End(tag) if tag.name().0.contains('<') => return Err(broken_tag(line)),
            Event::Start(tag) if tag.name().0 == "edit" => edits += 1,
            Event::End(tag) if tag.name().0 == "edit" => edits = edits.saturating_sub(1),
            Event::Start(_) if parts.len() == MAX_PARTS => {
                return Err(Error::Limit(format!("more elements than the limit of {MAX_PARTS}")));
            }
            Event::Start(tag) if edits == 0 => parts.push(Element::new(&tag, line)?),
            Event::Text(content) if edits == 0 => {
                let content = content.into_inner();
                if let Some(at) = content.find("=\"").or(content.find("='")).filter(|_| content.contains('>'))
                {
                    return Err(broken_tag(line + content[..at].matches('\n').count()));
                } else if let Some(part) = parts.last_mut() {
                    part.text += content.trim();
                }
            }
            Event::Eof => {
                return Err(invalid!(
                    "line {}: this flame has no `</flame>`; add one, unless the file is cut short",
                    span.line
                ));
            }
            _ => {}
        }
    }
}

fn broken_tag(line: usize) -> Error {
    invalid!("line {line}: a tag is broken; check its quotes, its `<` and its `>`")
}

/// `rest` starts with what the parser could not finish.
fn unclosed(line: usize, rest: &str, cause: &quick_xml::Error) -> Error {
    match cause {
        _ if rest.starts_with("<!--") => {
            invalid!("line {line}: this comment never ends; close it with `-->`")
        }
        quick_xml::Error::Syntax(_) => {
            invalid!(
                "line {line}: this tag never ends; check its quotes and its `>`, unless the file is cut short"
            )
        }
        _ => invalid!("line {line}: the XML is broken ({cause}); mend it there"),
    }
}

/// Hands each flame to `take` as soon as it is read. A broken one does not spoil the others.
pub(super) fn for_each_flame(text: &str, mut take: impl FnMut(Flame)) -> Result<()> {
    for (index, span) in split::flames(text).enumerate() {
        if index == MAX_ENTRIES {
            return Err(Error::Limit(format!("more flames than the limit of {MAX_ENTRIES}")));
        }
        take(Flame::read(&span));
    }
    Ok(())
}
