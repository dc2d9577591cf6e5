//! Wording that messages share.

use std::fmt::Display;

/// A count with its noun, which takes a plain `s`: "1 tile", "6 tiles".
pub(crate) fn counted<N: Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    let ending = if count == N::from(1) { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
