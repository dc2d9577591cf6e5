//! Telling a row from a title or a caption, and its numbers from its label and its remark.

use super::cells::{Cell, Line};
use super::heading::Heading;
use crate::base::error::Result;

/// Whether a line is a row, however mistyped. `previous` is the row or the header before it.
pub(super) fn is_row(line: &Line, previous: Option<&Line>) -> bool {
    let (numbers, filled, run) = (line.count_numbers(), line.filled().count(), line.run().len());
    let is_total = |cell: &Cell| {
        ["total", "totals", "sum", "summe", "σ"]
            .contains(&cell.text.trim_end_matches(':').to_lowercase().as_str())
    };
    if line.is_comment || numbers == 0 || line.filled().next().is_some_and(is_total) {
        return false;
    }
    let is_coefficient = |cell: &Cell| cell.number().is_some_and(|number| number.abs() < 1.0);
    let is_named = line.filled().next().is_some_and(|cell| Heading::of(&cell.text).is_known());
    // Two numbers and a word may be a date, or a page of a book.
    let is_mostly_numbers = 2 * numbers > filled
        && (numbers > 2 || numbers == filled || is_named || line.filled().any(is_coefficient));
    let is_labelled =
        is_named && run > 1 && run == numbers && line.run().end == line.cells.len() && filled <= run + 2;
    let meant = numbers + line.filled().filter(|cell| cell.is_damaged_number()).count();
    let is_labelled = is_labelled || is_named && filled > 2 && meant + 1 == filled;
    let is_like = |previous: &Line| {
        let is_mistyped = filled >= 6 && (meant >= 3 || line.is_delimited);
        run >= 4 || line.cells.len() == previous.cells.len() && is_mistyped
    };
    is_mostly_numbers
        || is_labelled
        || run >= 6
        || meant >= 5 && 2 * meant > filled
        || previous.is_some_and(is_like)
}

/// Where a line's numbers start. Before enough of them for a map, a label may hold a number too.
pub(super) fn start(line: &Line) -> usize {
    let first = line.cells.iter().position(|cell| cell.value.is_some()).unwrap_or(0);
    let is_label =
        |cell: &Cell| !cell.text.is_empty() && cell.number().is_none_or(|number| number.fract() == 0.0);
    let run = line.run();
    if run.len() >= 6 && line.cells[first..run.start].iter().all(is_label) { run.start } else { first }
}

/// A row in its parts.
pub(super) struct Row<'a> {
    pub line: usize,
    pub label: String,
    pub numbers: &'a [Cell],
    /// From its first cell that is not empty.
    pub remark: &'a [Cell],
}

impl<'a> Row<'a> {
    /// Divides each line. Columns that are empty in every row are a margin; any other empty cell is a missing number.
    pub fn all(lines: &[&'a Line]) -> Result<Vec<Self>> {
        let first_column = lines.iter().filter(|line| line.is_delimited).map(|line| start(line)).min();
        let row = |line: &&'a Line| {
            Self::new(line, first_column.filter(|_| line.is_delimited).unwrap_or(start(line)))
        };
        lines.iter().map(row).collect()
    }

    fn new(line: &'a Line, start: usize) -> Result<Self> {
        let (label, rest) = line.cells.split_at(start);
        let (numbers, after) = rest.split_at(rest.iter().take_while(|cell| cell.value.is_some()).count());
        let remark = &after[after.iter().take_while(|cell| cell.text.is_empty()).count()..];
        let is_gap = numbers.is_empty() || remark.first().is_some_and(|cell| cell.value.is_some());
        let fault = (label_fault(label).or(after.first().filter(|_| is_gap)))
            .or(remark.first().filter(|cell| cell.is_damaged_number()));
        if let Some(cell) = fault {
            return Err(cell.complaint(line.number));
        }
        let words: Vec<&str> = label.iter().map(|cell| cell.text.as_str()).collect();
        Ok(Self {
            line: line.number,
            label: words.join(" ").trim_matches([' ', '=', ':']).into(),
            numbers,
            remark,
        })
    }

    pub fn has_words(&self) -> bool {
        !self.label.is_empty() || !self.remark.is_empty()
    }
}

/// The cell of a label that is rather a mistyped number, or a sign that has come off the first one.
pub(super) fn label_fault(label: &[Cell]) -> Option<&Cell> {
    let sign = label.last().filter(|cell| ["-", "±", "√"].contains(&cell.text.as_str()));
    label.iter().find(|cell| cell.is_damaged_number()).or(sign)
}

/// Whether the numbers are whole, and each one more than the last.
pub(super) fn are_consecutive(numbers: &[f64]) -> bool {
    numbers.first().is_some_and(|first| *first >= 0.0 && first.fract() == 0.0)
        && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// Whether there are several, and they are whole and rise, as the numbers of rows or of lines do.
pub(super) fn are_rising(numbers: &[f64]) -> bool {
    numbers.len() > 1
        && numbers.iter().all(|number| number.fract() == 0.0)
        && numbers.is_sorted_by(|a, b| a < b)
}

/// Whether they go 1, 2, …, or on for too long to be coefficients.
pub(super) fn are_counting(numbers: &[f64]) -> bool {
    are_consecutive(numbers) && (numbers[0] == 1.0 || numbers.len() > 2)
}

/// Whether the numbers are probabilities, as nearly as a printed table has them.
pub(super) fn sum_to_one(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| *number >= 0.0) && (numbers.iter().sum::<f64>() - 1.0).abs() <= 0.021
}

/// As [`sum_to_one`], and none is 0, as some of a map's coefficients nearly always are.
pub(super) fn are_probabilities(numbers: &[f64]) -> bool {
    sum_to_one(numbers) && !numbers.contains(&0.0)
}
