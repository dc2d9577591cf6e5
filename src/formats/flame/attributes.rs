//! The attributes of an element that is being written.

use std::fmt::Display;

use crate::geometry::Decimal;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct XmlAttributes(pub Vec<(String, String)>);

impl XmlAttributes {
    pub fn text(&mut self, name: &str, value: impl Display) {
        self.0.push((name.to_owned(), value.to_string()));
    }

    pub fn get(&self, name: &str) -> Option<&String> {
        self.0.iter().rfind(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    /// Changes an attribute where it stands, or adds it.
    pub fn set(&mut self, name: &str, value: &str) {
        match self.0.iter_mut().rfind(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some((_, old)) => value.clone_into(old),
            None => self.text(name, value),
        }
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|(known, _)| !known.eq_ignore_ascii_case(name));
    }

    /// Nothing is written for no numbers.
    pub fn numbers(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        let words: Vec<String> =
            numbers.into_iter().map(|number| Decimal::from_f64(number).to_string()).collect();
        if !words.is_empty() {
            self.text(name, words.join(" "));
        }
    }
}

/// Each with a space before it.
impl Display for XmlAttributes {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0
            .iter()
            .try_for_each(|(name, value)| write!(out, " {name}=\"{}\"", quick_xml::escape::escape(value)))
    }
}
