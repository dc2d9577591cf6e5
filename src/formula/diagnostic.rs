//! A mistake in a formula, shown under the line that holds it.

use std::fmt;
use std::ops::Range;

use crate::base::error::Error;

/// Characters shown on each side of the caret when the line is long.
const CONTEXT: usize = 48;

/// What is wrong with a formula, and where.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic {
    /// How many lines of the formula come before the faulty one.
    pub lines_before: usize,
    cause: String,
    excerpt: String,
    /// The characters of `excerpt` to underline.
    carets: Range<usize>,
    is_past_limit: bool,
}

impl Diagnostic {
    /// `span` is in bytes of `text`.
    pub(super) fn new(text: &str, span: Range<usize>, cause: impl Into<String>) -> Self {
        let (before, after) = text.split_at(span.start);
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let mut head: Vec<char> = before[line_start..].trim_start().chars().rev().take(CONTEXT + 1).collect();
        let mut tail: Vec<char> = after.lines().next().unwrap_or("").chars().take(CONTEXT + 1).collect();
        for side in [&mut head, &mut tail] {
            if let Some(last) = side.get_mut(CONTEXT) {
                *last = '…';
            }
        }
        let width = text[span].chars().count().min(tail.len()).max(1);
        let printable = |letter: &char| if letter.is_control() { ' ' } else { *letter };
        Self {
            lines_before: before.matches('\n').count(),
            cause: cause.into(),
            excerpt: head.iter().rev().chain(&tail).map(printable).collect(),
            carets: head.len()..head.len() + width,
            is_past_limit: false,
        }
    }

    pub(super) fn past_limit(self) -> Self {
        Self { is_past_limit: true, ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (indent, carets) = (" ".repeat(self.carets.start), "^".repeat(self.carets.len()));
        write!(out, "{}\n    {}\n    {indent}{carets}", self.cause, self.excerpt)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        let text = diagnostic.to_string();
        if diagnostic.is_past_limit { Self::Limit(text) } else { Self::Invalid(text) }
    }
}
