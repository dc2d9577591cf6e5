//! One flame as a tree of elements, which can be changed and printed.

use std::fmt;

use quick_xml::events::Event;

use super::attributes::XmlAttributes;
use super::xml::{self, Element};

/// The deepest element that is kept. Only a history of edits nests at all.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Node {
    /// In lower case.
    pub name: String,
    pub attributes: XmlAttributes,
    pub text: String,
    pub children: Vec<Node>,
}

impl Node {
    /// The element that `text` starts with, or `None` if it is broken.
    pub fn parse(text: &str) -> Option<Self> {
        let (mut reader, mut open, mut too_deep) = (xml::lenient_reader(text), Vec::<Self>::new(), 0usize);
        loop {
            match reader.read_event().ok()? {
                Event::Start(_) if open.len() == MAX_DEPTH => too_deep += 1,
                Event::End(_) if too_deep > 0 => too_deep -= 1,
                Event::Start(tag) => {
                    let Element { name, attributes, .. } = Element::new(&tag, 0).ok()?;
                    open.push(Self { name, attributes: XmlAttributes(attributes), ..Self::default() });
                }
                Event::Text(content) => open.last_mut()?.text += &content.into_inner(),
                Event::End(_) => {
                    let closed = open.pop()?;
                    match open.last_mut() {
                        Some(parent) => parent.children.push(closed),
                        None => return Some(closed),
                    }
                }
                Event::Eof => return None,
                _ => {}
            }
        }
    }

    fn print(&self, out: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        let (Self { name, attributes, text, children }, indent) = (self, "  ".repeat(depth));
        if text.trim().is_empty() && children.is_empty() {
            return writeln!(out, "{indent}<{name}{attributes}/>");
        }
        writeln!(out, "{indent}<{name}{attributes}>")?;
        text.trim().lines().try_for_each(|line| writeln!(out, "{indent}  {}", line.trim()))?;
        children.iter().try_for_each(|child| child.print(out, depth + 1))?;
        writeln!(out, "{indent}</{name}>")
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(out, 0)
    }
}
