//! From lines of text to cells.

use std::ops::Range;

use super::value::{self, Value};
use super::{latex, web};
use crate::base::error::{Error, Result, invalid};
use crate::formats::rows;
use crate::formats::text::excerpt;

/// Divides the cells of a row that markup has given.
pub(super) const DIVIDER: char = '\u{1f}';

/// A line of a file, or a row of its markup.
pub(super) struct TextLine {
    /// From 1.
    pub number: usize,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub text: String,
    pub value: Option<Value>,
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        Self { text: value.number.to_string(), value: Some(value) }
    }
}

impl Cell {
    /// Quotes and Markdown's emphasis are no part of it.
    fn new(text: &str) -> Self {
        let text = text.trim().trim_matches(['"', '\'', '`', '*']).trim();
        Self { text: text.into(), value: value::of_cell(&text.replace(',', ".")) }
    }

    pub fn word(text: &str) -> Self {
        Self { text: text.into(), value: None }
    }

    pub fn number(&self) -> Option<f64> {
        self.value.map(|value| value.number)
    }

    pub fn require_value(&self, line: usize) -> Result<Value> {
        self.value.ok_or_else(|| self.complaint(line))
    }

    pub fn complaint(&self, line: usize) -> Error {
        match self.text.as_str() {
            "" => invalid!("line {line} has an empty cell; write 0 if that is what it means"),
            text => invalid!("line {line}: `{}` is not a number", excerpt(text)),
        }
    }

    /// Whether it is a mistyped or missing number, and so no label or remark.
    pub fn is_damaged_number(&self) -> bool {
        let word = self.text.split_whitespace().next().unwrap_or_default().to_lowercase();
        let has_fraction =
            word.split(['.', ',']).skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let ending = word.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_ordinal = ["", ")", ":", ".", "st", "nd", "rd", "th"].contains(&ending);
        let is_missing = ["nan", "inf", "-inf", "na", "n/a", "null", "none", "?"].contains(&word.as_str());
        let is_signed =
            word.strip_prefix(['-', '+', '±']).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        let is_grouped =
            self.text.contains(' ') && self.text.chars().all(|c| c.is_ascii_digit() || " .,".contains(c));
        self.value.is_none()
            && (has_fraction
                || is_grouped
                || is_missing
                || is_signed
                || word.starts_with('#')
                || ending != word && !is_ordinal)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    /// From 1.
    pub number: usize,
    /// Up to the last that is not empty.
    pub cells: Vec<Cell>,
    /// Otherwise each word is a cell, and a cell's place says little about its column.
    pub is_delimited: bool,
    pub is_comment: bool,
}

impl Line {
    pub fn of(number: usize, cells: Vec<Cell>) -> Self {
        Self { number, cells, is_delimited: true, is_comment: false }
    }

    pub fn comment(number: usize, text: &str) -> Self {
        let cells = split(&text.replace(['[', ']', '{', '}', '|', ';'], " "), None);
        Self { number, cells, is_delimited: false, is_comment: true }
    }

    pub fn text(&self) -> String {
        let words: Vec<&str> = self.filled().map(|cell| cell.text.as_str()).collect();
        words.join(" ")
    }

    pub fn filled(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| !cell.text.is_empty())
    }

    pub fn count_numbers(&self) -> usize {
        count_numbers(&self.cells)
    }

    /// Where the longest run of numbers lies.
    pub fn run(&self) -> Range<usize> {
        longest_run(&self.cells)
    }
}

fn count_numbers(cells: &[Cell]) -> usize {
    cells.iter().filter(|cell| cell.value.is_some()).count()
}

fn longest_run(cells: &[Cell]) -> Range<usize> {
    let (mut longest, mut start) = (0..0, 0);
    for (at, cell) in cells.iter().enumerate() {
        if cell.value.is_none() {
            start = at + 1;
        } else if at + 1 - start > longest.len() {
            longest = start..at + 1;
        }
    }
    longest
}

/// Where a line's comment starts. A spreadsheet's error, such as `#DIV/0!` or `#N/A`, is none.
fn comment_start(line: &str) -> Option<usize> {
    let is_error = |text: &str| {
        let rest = text.trim_start_matches(|c: char| c.is_uppercase() || "/0".contains(c));
        text.starts_with("N/A") || rest.len() < text.len() && rest.starts_with(['!', '?'])
    };
    let code = line.trim_start();
    if ["%", "//", "-- ", "!", "REM ", "/*"].iter().any(|mark| code.starts_with(mark)) {
        return Some(line.len() - code.len());
    }
    let hash = line.match_indices('#').map(|(at, _)| at).find(|at| !is_error(&line[at + 1..]));
    hash.filter(|_| !line.contains(DIVIDER))
}

fn split(line: &str, delimiter: Option<char>) -> Vec<Cell> {
    let mut cells: Vec<Cell> = match delimiter {
        None => {
            let code = line.split(';').next().unwrap_or_default().replace(['"', '|'], " ");
            // A lone sign stays a cell, so that it is never dropped unseen.
            rows::words(&code.replace(" %", "%").replace(" °", "°"))
                .iter()
                .map(|word| Cell::new(word))
                .collect()
        }
        Some(delimiter) => {
            let mut is_quoted = false;
            let divides = |character: char| {
                is_quoted ^= character == '"' && delimiter != DIVIDER;
                character == delimiter && !is_quoted
            };
            line.split(divides).map(Cell::new).collect()
        }
    };
    while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
    cells
}

/// What divides the cells of these lines. `None` stands for spaces and commas alike.
fn delimiter(lines: &[&str]) -> Option<char> {
    let runs = |delimiter| -> Vec<usize> {
        lines.iter().map(|line| longest_run(&split(line, delimiter)).len()).collect()
    };
    let spaced = runs(None);
    let longest = spaced.iter().copied().max().unwrap_or(0);
    let present = || {
        [';', '|', '&', ',', '\t'].into_iter().filter(|&sign| lines.iter().any(|line| line.contains(sign)))
    };
    let most_numbers =
        |sign| lines.iter().map(|line| count_numbers(&split(line, Some(sign)))).max().unwrap_or(0);
    let sign = present()
        .find(|&sign| most_numbers(sign) >= 6)
        .or_else(|| present().find(|&sign| most_numbers(sign) >= longest.max(2)))?;
    let rows = || lines.iter().zip(&spaced).filter(|(_, run)| **run >= longest.min(4));
    match sign {
        // Tabs that only line the numbers up leave gaps, and differ from row to row.
        '\t' => {
            let tabs = |(line, _): (&&str, _)| line.matches('\t').count();
            let is_even = rows().map(tabs).min() == rows().map(tabs).max();
            let is_whole = rows().all(|(line, run)| count_numbers(&split(line, Some('\t'))) + 1 >= *run);
            (is_even && is_whole && rows().any(|(line, _)| !line.trim().contains("\t\t"))).then_some('\t')
        }
        // In `DATA 0.5, 0, …` a word shares the first number's cell.
        ',' => {
            let is_header =
                |line: &&str| line.matches(',').count() >= 5 && count_numbers(&split(line, Some(','))) == 0;
            let shares = |(line, run): (&&str, &usize)| longest_run(&split(line, Some(','))).len() < *run;
            (lines.iter().any(is_header) || longest < 6 || !rows().all(shares)).then_some(',')
        }
        _ => Some(sign),
    }
}

/// A line without the markup that may stand in any kind of table.
fn unmarked(line: &str) -> String {
    let mut line = line.replace(['│', '┃', '║', '¦'], "|");
    if line.contains("</") || line.contains("&minus;") || line.contains("&nbsp;") {
        line = web::inline(&line);
    }
    if line.contains('\\') || line.contains("_{") || line.matches('$').count() > 1 {
        line = latex::inline(&line);
    }
    line
}

/// The lines of a text that has no markup. If it is all on one line, `;` may end each of its rows.
pub(super) fn plain_lines(text: &str) -> Vec<TextLine> {
    let parts = || text.split(';').filter(|part| !part.trim().is_empty());
    if !text.trim().contains('\n') && parts().all(|part| count_numbers(&split(part, None)) >= 6) {
        return parts().map(|part| TextLine { number: 1, text: part.trim().into() }).collect();
    }
    (1..).zip(text.lines()).map(|(number, text)| TextLine { number, text: text.into() }).collect()
}

/// The cells of each line that has a letter or a digit.
pub(super) fn read(lines: &[TextLine]) -> Vec<Line> {
    let texts: Vec<String> = lines.iter().map(|line| unmarked(&line.text)).collect();
    let code: Vec<&str> =
        texts.iter().map(|text| &text[..comment_start(text).unwrap_or(text.len())]).collect();
    let common = delimiter(&code);
    let line = |((line, text), code): ((&TextLine, &String), &str)| {
        let delimiter = if text.contains(DIVIDER) { Some(DIVIDER) } else { common };
        let is_empty = |cells: &[Cell]| !cells.iter().any(|cell| cell.text.contains(char::is_alphanumeric));
        let cells = split(code, delimiter);
        if !is_empty(&cells) {
            return Some(Line { is_delimited: delimiter.is_some(), ..Line::of(line.number, cells) });
        }
        let remark = text.trim_start().trim_start_matches(['%', '/', '*', '!', '-']).replace('#', " ");
        let comment = match delimiter.filter(|&delimiter| remark.matches(delimiter).count() > 1) {
            Some(_) => Line { is_comment: true, ..Line::of(line.number, split(&remark, delimiter)) },
            None => Line::comment(line.number, &remark),
        };
        Some(comment).filter(|comment| !is_empty(&comment.cells))
    };
    lines.iter().zip(&texts).zip(code).filter_map(line).collect()
}
