//! A job's identity: the CRC-32 of a canonical text of all that decides its result. Shards merge, and
//! saved work resumes, only where identities are equal.
//!
//! The text is part of format 1 of shards. Every word of it is a literal, so no name in the program, no
//! order of fields and no dependency can change it. Never edit a template. Write a new field only when
//! it is set, so that a job which does not use it keeps its identity.

use std::collections::BTreeMap;

/// A value that has a canonical text.
pub(crate) trait Canonical {
    fn write(&self, digest: &mut Digest);
}

/// Implements [`Canonical`] by templates for [`Digest::fill`]: one for a struct, or one for each pattern.
/// Both forms are exhaustive, so a new field or variant cannot be left out by accident.
/// A struct's later fields follow `if set`, and are written only where they differ from their defaults.
macro_rules! canonical {
    ($($name:ident)::+ { $($field:ident),+ } => $template:literal if set { $($later:ident: $text:literal),+ }) => {
        impl $crate::base::canonical::Canonical for $($name)::+ {
            fn write(&self, digest: &mut $crate::base::canonical::Digest) {
                let Self { $($field,)+ $($later),+ } = self;
                digest.fill($template, &[$($field),+]);
                $(digest.fill_if_set($text, $later);)+
            }
        }
    };
    ($($name:ident)::+ { $($field:ident),+ } => $template:literal) => {
        $crate::base::canonical::canonical!($($name)::+: Self { $($field),+ } => $template $(, $field)+);
    };
    ($name:ty: $($pattern:pat => $template:literal $(, $value:ident)*);+) => {
        impl $crate::base::canonical::Canonical for $name {
            fn write(&self, digest: &mut $crate::base::canonical::Digest) {
                match self {
                    $($pattern => digest.fill($template, &[$($value),*]),)+
                }
            }
        }
    };
}
pub(crate) use canonical;

/// The hash of the text that has been written.
pub(crate) struct Digest(crc32fast::Hasher);

impl Digest {
    /// The hash of a filled template, in hexadecimal.
    pub fn of(template: &str, values: &[&dyn Canonical]) -> String {
        let mut digest = Self(crc32fast::Hasher::new());
        digest.fill(template, values);
        format!("{:08x}", digest.0.finalize())
    }

    pub fn text(&mut self, text: &str) {
        self.0.update(text.as_bytes());
    }

    /// As [`Self::text`], for a text of which only the CRC-32 and the length in bytes are known.
    pub fn text_with_checksum(&mut self, checksum: u32, length: u64) {
        self.0.combine(&crc32fast::Hasher::new_with_initial_len(checksum, length));
    }

    /// Writes a template with the next value in place of each `%`.
    pub fn fill(&mut self, template: &str, values: &[&dyn Canonical]) {
        debug_assert_eq!(template.matches('%').count(), values.len(), "{template}");
        let mut values = values.iter();
        for text in template.split('%') {
            self.text(text);
            values.next().inspect(|value| value.write(self));
        }
    }

    /// As [`Self::fill`], but nothing is written for a default value.
    pub fn fill_if_set<T: Canonical + Default + PartialEq>(&mut self, template: &str, value: &T) {
        if *value != T::default() {
            self.fill(template, &[value]);
        }
    }

    fn table<'a, T: Canonical + 'a>(&mut self, entries: impl IntoIterator<Item = (&'a String, &'a T)>) {
        self.text("{");
        for (index, (key, value)) in entries.into_iter().enumerate() {
            self.fill(if index == 0 { "%: %" } else { ", %: %" }, &[key, value]);
        }
        self.text("}");
    }
}

/// Text that is written as it is, with no quotes.
pub(crate) struct Verbatim<'a>(pub &'a str);

impl Canonical for Verbatim<'_> {
    fn write(&self, digest: &mut Digest) {
        digest.text(self.0);
    }
}

macro_rules! as_displayed {
    ($($name:ty),+) => {$(
        impl Canonical for $name {
            fn write(&self, digest: &mut Digest) {
                digest.text(&self.to_string());
            }
        }
    )+};
}
as_displayed!(bool, u8, u32, u64, i64);

/// The shortest decimal that reads back as the number, with a point or else an exponent.
impl Canonical for f64 {
    fn write(&self, digest: &mut Digest) {
        digest.text(&match self.abs() {
            size if size != 0.0 && !(1e-4..1e16).contains(&size) => format!("{self:e}"),
            size if size.fract() == 0.0 => format!("{self}.0"),
            _ => self.to_string(),
        });
    }
}

/// As a Rust literal.
impl Canonical for str {
    fn write(&self, digest: &mut Digest) {
        let escaped = |c: char| if c == '\'' { c.to_string() } else { c.escape_debug().to_string() };
        digest.text(&format!("\"{}\"", self.chars().map(escaped).collect::<String>()));
    }
}

impl<T: Canonical> Canonical for [T] {
    fn write(&self, digest: &mut Digest) {
        digest.text("[");
        for (index, item) in self.iter().enumerate() {
            digest.fill(if index == 0 { "%" } else { ", %" }, &[item]);
        }
        digest.text("]");
    }
}

/// Implements [`Canonical`] for what only holds a value that has it.
macro_rules! as_contents {
    ($([$($generics:tt)*] $name:ty => $contents:ty;)+) => {$(
        impl<$($generics)*> Canonical for $name {
            fn write(&self, digest: &mut Digest) {
                <$contents as Canonical>::write(self, digest);
            }
        }
    )+};
}
as_contents! {
    [] String => str;
    [T: Canonical] Vec<T> => [T];
    [T: Canonical, const N: usize] [T; N] => [T];
    [T: Canonical] Box<T> => T;
    [T: Canonical + ?Sized] &T => T;
}

impl<T: Canonical> Canonical for Option<T> {
    fn write(&self, digest: &mut Digest) {
        match self {
            Some(value) => digest.fill("Some(%)", &[value]),
            None => digest.text("None"),
        }
    }
}

impl<A: Canonical, B: Canonical> Canonical for (A, B) {
    fn write(&self, digest: &mut Digest) {
        digest.fill("(%, %)", &[&self.0, &self.1]);
    }
}

impl<T: Canonical> Canonical for BTreeMap<String, T> {
    fn write(&self, digest: &mut Digest) {
        digest.table(self);
    }
}

impl Canonical for toml::Table {
    fn write(&self, digest: &mut Digest) {
        digest.table(self);
    }
}

impl Canonical for toml::Value {
    fn write(&self, digest: &mut Digest) {
        match self {
            Self::String(text) => digest.fill("String(%)", &[text]),
            Self::Integer(number) => digest.fill("Integer(%)", &[number]),
            Self::Float(number) => digest.fill("Float(%)", &[number]),
            Self::Boolean(truth) => digest.fill("Boolean(%)", &[truth]),
            Self::Datetime(time) => digest.fill("Datetime(%)", &[&time.to_string()]),
            Self::Array(items) => digest.fill("Array(%)", &[items]),
            Self::Table(table) => digest.fill("Table(%)", &[table]),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn hash(text: &str) -> String {
        format!("{:08x}", crc32fast::hash(text.as_bytes()))
    }

    #[test]
    fn plain_values_have_the_text_of_format_1() {
        let numbers = [0.0, -0.0, 2.0, 0.1, 1e-4, 9e-5, 1e15, 1e16, -2.5e-30];
        let text = "[0.0, -0.0, 2.0, 0.1, 0.0001, 9e-5, 1000000000000000.0, 1e16, -2.5e-30]";
        assert_eq!(Digest::of("%", &[&numbers]), hash(text));
        let name = (Some("it's \"é\"\n"), None::<u8>);
        assert_eq!(Digest::of("a %", &[&name]), hash(r#"a (Some("it's \"é\"\n"), None)"#));
        let table: toml::Table = "b = [1, 2.0]\na = { c = true }".parse().unwrap();
        let text = r#"{"b": Array([Integer(1), Float(2.0)]), "a": Table({"c": Boolean(true)})}"#;
        assert_eq!(Digest::of("%", &[&table]), hash(text));
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(64))]
        #[test]
        fn a_checksum_stands_for_its_text(before in any::<Vec<u8>>(), text in any::<Vec<u8>>()) {
            let mut digest = Digest(crc32fast::Hasher::new());
            digest.0.update(&before);
            digest.text_with_checksum(crc32fast::hash(&text), text.len() as u64);
            prop_assert_eq!(digest.0.finalize(), crc32fast::hash(&[before, text].concat()));
        }
    }
}
