//! The `<flame>` elements of a file, which need not be well-formed XML.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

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
}

impl Element {
    fn new(tag: &BytesStart, line: usize) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in tag.html_attributes().with_checks(false) {
            let attribute =
                attribute.map_err(|_| invalid!("line {line}: an attribute is broken; check its quotes"))?;
            // Programs write a bare `&` into names.
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value.clone());
            attributes.push((attribute.key.0.to_owned(), value.trim().to_owned()));
            if attributes.len() > MAX_PARTS {
                return Err(Error::Limit(format!(
                    "line {line}: more attributes than the limit of {MAX_PARTS}"
                )));
            }
        }
        Ok(Self { name: tag.name().0.to_ascii_lowercase(), line, attributes, text: String::new() })
    }

    /// Of attributes with any of these names, the last.
    pub fn last_of(&self, names: &[&str]) -> Option<(&str, &str)> {
        let found =
            self.attributes.iter().rfind(|(key, _)| names.iter().any(|name| key.eq_ignore_ascii_case(name)));
        found.map(|(key, value)| (key.as_str(), value.as_str()))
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
pub(super) struct Flame {
    pub head: Element,
    pub parts: Result<Vec<Element>>,
}

impl Flame {
    fn add(&mut self, part: Result<Element>) {
        match (&mut self.parts, part) {
            (Ok(parts), Ok(part)) if parts.len() < MAX_PARTS => parts.push(part),
            (Ok(_), Ok(_)) => {
                self.parts = Err(Error::Limit(format!("more elements than the limit of {MAX_PARTS}")))
            }
            (Ok(_), Err(error)) => self.parts = Err(error),
            (Err(_), _) => {}
        }
    }

    fn abandon(mut self) -> Self {
        self.add(Err(invalid!(
            "line {}: this flame has no `</flame>`; the file may be cut short",
            self.head.line
        )));
        self
    }
}

fn is_flame(name: &str) -> bool {
    name.eq_ignore_ascii_case("flame") || name.eq_ignore_ascii_case("jwf-flame")
}

/// Hands each flame to `take` as soon as it is read. A broken one does not spoil those before it.
pub(super) fn for_each_flame(text: &str, mut take: impl FnMut(Flame)) -> Result<()> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
    config.expand_empty_elements = true;
    let (mut open, mut count, mut edits) = (None::<Flame>, 0, 0usize);
    let (mut line, mut counted) = (1, 0);
    loop {
        let position = (reader.buffer_position() as usize).min(text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match (reader.read_event(), &mut open) {
            (Ok(Event::Start(tag)), _) if is_flame(tag.name().0) => {
                open.take().map(Flame::abandon).map(&mut take);
                (count, edits) = (count + 1, 0);
                if count > MAX_ENTRIES {
                    return Err(Error::Limit(format!("more flames than the limit of {MAX_ENTRIES}")));
                }
                open = Some(match Element::new(&tag, line) {
                    Ok(head) => Flame { head, parts: Ok(Vec::new()) },
                    Err(error) => Flame { head: Element::default(), parts: Err(error) },
                });
            }
            (Ok(Event::End(tag)), _) if is_flame(tag.name().0) => drop(open.take().map(&mut take)),
            (Ok(Event::Start(tag)), _) if tag.name().0 == "edit" => edits += 1,
            (Ok(Event::End(tag)), _) if tag.name().0 == "edit" => edits = edits.saturating_sub(1),
            (Ok(Event::Start(tag)), Some(flame)) if edits == 0 => flame.add(Element::new(&tag, line)),
            (Ok(Event::Text(content)), Some(Flame { parts: Ok(parts), .. })) if edits == 0 => {
                if let Some(part) = parts.last_mut() {
                    part.text += content.into_inner().trim();
                }
            }
            (Err(cause), None) if count == 0 => {
                return Err(invalid!("line {line}: this is not XML ({cause})"));
            }
            (Err(cause), _) => {
                let mut flame = open.unwrap_or(Flame { head: Element::default(), parts: Ok(Vec::new()) });
                flame.add(Err(invalid!(
                    "line {line}: the XML breaks off ({cause}); the file may be cut short"
                )));
                take(flame);
                return Ok(());
            }
            (Ok(Event::Eof), _) => {
                open.map(Flame::abandon).map(take);
                return Ok(());
            }
            (Ok(_), _) => {}
        }
    }
}
