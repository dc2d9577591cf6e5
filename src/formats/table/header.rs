//! Telling a header from a title.

use super::cells::Line;
use super::heading::{self, Heading};
use super::meaning::{Fault, Letters, Meaning, Role};
use super::value::AngleUnit;
use crate::base::error::{Error, invalid};
use crate::formats::text::excerpt;

/// Words of sentences and titles, which head no column of numbers.
#[rustfmt::skip]
const PROSE: &[&str] = &[
    "the", "an", "of", "for", "from", "with", "and", "by", "to", "on", "as", "at", "is", "are", "my", "our", "this",
    "these", "after", "here", "der", "die", "das", "von", "nach", "de", "la", "le", "du", "del", "ifs", "table", "figure",
    "fractal", "system", "code", "coefficients", "affine", "fern", "triangle", "gasket", "carpet", "curve", "dragon",
    "tree", "leaf", "barnsley", "sierpinski", "koch",
];

/// What programs call columns that have no name, before each one's number.
const UNNAMED_COLUMNS: [&str; 6] = ["", "v", "var", "col", "column", "field"];

/// What books call maps, before each one's number.
const NUMBERED_MAPS: [&str; 8] = ["set", "map", "w", "f", "t", "s", "transform", "transformation"];

/// The headings of the columns, or of the rows where each column is a map.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub line: usize,
    pub names: Vec<String>,
}

impl Header {
    pub fn meaning(&self, letters: Letters) -> Result<Meaning, Error> {
        Meaning::of(&self.names, letters).map_err(|fault| match fault {
            Fault::Repeated(at) => invalid!(
                "line {}: the heading `{}` says what an earlier one does; rename or remove one of them",
                self.line,
                excerpt(&self.names[at])
            ),
            Fault::Incomplete => self.complaint(),
        })
    }

    pub fn complaint(&self) -> Error {
        invalid!(
            "line {}: frond does not understand the header `{}`; name the numbers a b c d e f or r s theta phi e f, \
             and any probability p, or put `#` before the line if it is a title",
            self.line,
            excerpt(self.names.join(" ").trim())
        )
    }

    /// The header that a line is, whether it gives a whole map or only has many of the right headings.
    pub fn find(line: &Line, letters: Letters) -> Option<Self> {
        let is_formula = line.cells.iter().any(|cell| cell.text.contains(['=', '+'])) && !has_columns(line);
        let readings = readings(line);
        let understood = readings.iter().find_map(|names| Some((names, Meaning::of(names, letters).ok()?)));
        let names = match understood {
            _ if is_formula => return None,
            Some((names, meaning)) => {
                let is_scattered =
                    meaning.roles.split(|role| !role.is_read()).filter(|run| !run.is_empty()).count() > 1;
                Some(names).filter(|_| has_columns(line) || !is_scattered || !is_sentence(line))?
            }
            None => readings.iter().find(|names| {
                let known = names.iter().filter(|name| Heading::of(name).is_known()).count();
                let filled = names.iter().filter(|name| !name.is_empty()).count();
                let is_plausible =
                    if line.is_comment { filled >= 6 && known + 2 >= filled } else { 2 * known >= filled };
                known >= 4 && is_plausible && (has_columns(line) && !line.is_comment || !is_sentence(line))
            })?,
        };
        Some(Self { line: line.number, names: names.clone() })
    }

    /// The line as a header of unknown words, if it has one for each column and does not read as a title.
    pub fn unknown(line: &Line, numbers: usize, has_words: bool, warnings: &mut Vec<String>) -> Option<Self> {
        let names: Vec<String> =
            readings(line).swap_remove(0).into_iter().filter(|name| !name.is_empty()).collect();
        let is_symbol =
            |name: &String| name.chars().count() <= 3 || name.contains(|c: char| c == '_' || c.is_numeric());
        let capitals =
            || names.iter().filter(|name| !is_symbol(name)).map(|name| name.starts_with(char::is_uppercase));
        let is_title = if has_columns(line) { line.count_numbers() > 0 } else { is_sentence(line) };
        let is_mixed = !has_columns(line)
            && capitals().min() != capitals().max()
            && !names.iter().any(|name| name.len() > 1 && Heading::of(name).is_known());
        // The probability may have no heading.
        let fits = (numbers - usize::from(matches!(numbers, 7 | 13))
            ..=numbers + usize::from(has_words) + usize::from(has_columns(line)))
            .contains(&names.len())
            || names.len() + 1 >= numbers && names.iter().all(is_symbol);
        let is_numbering = numbered(line, numbers).is_some_and(|stem| UNNAMED_COLUMNS.contains(&&*stem));
        let header = (fits && !is_title && !is_numbering).then_some(Self { line: line.number, names })?;
        if is_mixed {
            warnings.push(format!(
                "line {}: `{}` is taken for a title, and not for a header",
                line.number,
                excerpt(&line.text())
            ));
        }
        Some(header).filter(|_| !is_mixed)
    }

    /// Whether it says no more than a table without a header does.
    pub fn is_usual(meaning: &Meaning) -> bool {
        let count = meaning.dimensions * (meaning.dimensions + 1);
        let usual = (0..count).map(Role::Coefficient).chain([Role::Weight]);
        meaning.roles.len() <= count + 1
            && meaning.roles.iter().zip(usual).all(|(role, usual)| *role == usual)
    }
}

/// Whether each cell stands over its column.
pub(super) fn has_columns(line: &Line) -> bool {
    line.is_delimited && line.filled().count() > 1
}

fn is_sentence(line: &Line) -> bool {
    let text = line.text();
    line.count_numbers() > 0
        || text.ends_with(['.', ':'])
        || text.contains('=')
        || heading::words(&text).iter().any(|word| PROSE.contains(&word.as_str()))
}

/// The ways to divide a line into headings. Among spaces a heading may be two words, and have a unit after it.
fn readings(line: &Line) -> Vec<Vec<String>> {
    if has_columns(line) {
        return vec![line.cells.iter().map(|cell| cell.text.clone()).collect()];
    }
    let (mut single, mut depth) = (Vec::<String>::new(), 0usize);
    let text = line.text();
    let list = text.trim_start_matches(['(', '[']).trim_end_matches(']');
    for word in list.split([' ', '\t', ',']).filter(|word| !["", "and"].contains(word)) {
        let is_unit =
            word.starts_with(['(', '[']) && !word.ends_with(',') || AngleUnit::named(word).is_some();
        match single.last_mut().filter(|_| depth > 0 || is_unit) {
            Some(last) => *last += &format!(" {word}"),
            None => single.push(word.into()),
        }
        depth = (depth + word.matches(['(', '[']).count()).saturating_sub(word.matches([')', ']']).count());
    }
    let (mut paired, mut rest) = (Vec::new(), &single[..]);
    while let Some(first) = rest.first() {
        let pair =
            rest.get(..2).filter(|pair| pair.iter().any(|word| word.len() > 2)).map(|pair| pair.join(" "));
        let is_one = |pair: &String| match Heading::of(pair) {
            Heading::Weight => Heading::of(&rest[1]) == Heading::Weight,
            heading => heading.is_known(),
        };
        let pair = pair.filter(is_one);
        rest = &rest[1 + usize::from(pair.is_some())..];
        paired.push(pair.unwrap_or_else(|| first.clone()));
    }
    vec![single, paired]
}

/// The word before each number, if a line numbers `count` things, as `set 1  set 2` does.
fn numbered(line: &Line, count: usize) -> Option<String> {
    let words = heading::words(&line.text());
    let digits = words.iter().flat_map(|word| word.split(|c: char| !c.is_ascii_digit()));
    let numbers = digits.filter_map(|digits| digits.parse::<usize>().ok());
    let is_counted = [0, 1].into_iter().any(|first| numbers.clone().eq(first..first + count));
    let mut stems =
        words.iter().rev().take(2).map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit()));
    is_counted.then(|| stems.find(|stem| !stem.is_empty()).unwrap_or_default().to_owned())
}

/// Whether a line names `count` maps, one over each column.
pub(super) fn names_maps(line: &Line, count: usize) -> bool {
    numbered(line, count).is_some_and(|stem| NUMBERED_MAPS.contains(&&*stem))
}
