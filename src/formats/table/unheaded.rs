//! The rules for a table that has no header. `docs/tables.md` states them.

use super::cells::Cell;
use super::meaning::{Letters, USUAL_LETTERS};
use super::row::{self, Row};
use super::value::AngleUnit;
use crate::base::error::{Error, Result, invalid};
use crate::formats::rows::{self, NumberRow};
use crate::formats::text::excerpt;

/// Whether so many numbers are one map, flat or in space, with or without its probability.
pub(super) fn is_whole(count: usize) -> bool {
    matches!(count, 6 | 7 | 12 | 13)
}

pub(super) fn uneven(line: usize, count: usize, usual: usize) -> Error {
    invalid!("line {line} has {count} numbers, and another row has {usual}; give each row as many")
}

/// Among labels and remarks, a row that is short may have a mistyped number.
pub(super) fn check_even(rows: &[Row]) -> Result<()> {
    let most = rows.iter().map(|row| row.numbers.len()).max().unwrap_or(0);
    let Some(short) = rows.iter().find(|row| row.numbers.len() < most) else { return Ok(()) };
    let have_labels = rows.iter().all(|row| !row.label.is_empty());
    Err(match short.remark.first() {
        _ if !have_labels && !short.label.is_empty() => Cell::word(&short.label).complaint(short.line),
        Some(cell) => cell.complaint(short.line),
        None => uneven(short.line, short.numbers.len(), most),
    })
}

fn column(rows: &[Row], at: usize) -> Vec<f64> {
    rows.iter().filter_map(|row| row.numbers.get(at)?.number()).collect()
}

/// Whether the first number of each row is its label.
pub(super) fn has_counted_labels(rows: &[Row]) -> bool {
    let (width, firsts) = (rows[0].numbers.len(), column(rows, 0));
    rows.iter().all(|row| row.numbers.len() == width)
        && match width {
            8 => row::are_consecutive(&firsts),
            14 => row::are_counting(&firsts),
            7 | 13 => {
                let is_long =
                    rows.len() > 2 || rows.len() == 2 && !row::are_probabilities(&column(rows, width - 1));
                is_long && row::are_counting(&firsts)
            }
            _ => false,
        }
}

/// A row for each map. `are_columns_maps` if the line above has said so.
pub(super) fn maps(
    rows: Vec<Row>,
    are_columns_maps: bool,
    letters: Letters,
    warnings: &mut Vec<String>,
) -> Result<Vec<NumberRow>> {
    let mut maps = if are_columns_maps && is_whole(rows.len()) && rows.iter().all(|row| row.label.is_empty())
    {
        check_even(&rows)?;
        transposed(&plain_rows(&rows, warnings)?)
    } else {
        one_a_row(&rows, warnings)?
    };
    if letters != USUAL_LETTERS && maps.iter().all(|map| map.numbers.len() <= 7) {
        warnings.push(
            "the columns are taken for a b c d e f, with the meaning that the formula beside them gives"
                .into(),
        );
        for map in &mut maps {
            let ordered = letters.map(|letter| map.numbers[letter as usize - 'a' as usize]);
            map.numbers[..6].copy_from_slice(&ordered);
        }
    }
    Ok(maps)
}

/// The numbers of each row, without a label, and with a probability that ends its remark.
fn plain_rows(rows: &[Row], warnings: &mut Vec<String>) -> Result<Vec<NumberRow>> {
    let is_counted = has_counted_labels(rows);
    if is_counted && is_whole(rows[0].numbers.len()) && rows[0].label.is_empty() {
        warnings.push(format!(
            "line {}: the first column counts the rows, so it is read as labels",
            rows[0].line
        ));
    }
    let ends: Option<Vec<f64>> = rows.iter().map(|row| row.remark.last()?.number()).collect();
    let weights = ends.filter(|ends| row::sum_to_one(ends));
    let plain = |(index, row): (usize, &Row)| {
        let is_angle = |cell: &&Cell| cell.value.is_some_and(|value| value.unit == Some(AngleUnit::Degrees));
        if let Some(angle) = row.numbers.iter().find(is_angle) {
            return Err(invalid!(
                "line {}: `{}` is an angle; name the columns in a header, such as r s theta phi e f",
                row.line,
                excerpt(&angle.text)
            ));
        }
        let mut numbers: Vec<f64> =
            row.numbers[usize::from(is_counted)..].iter().filter_map(Cell::number).collect();
        numbers.extend(
            weights.as_ref().filter(|_| matches!(numbers.len(), 6 | 12)).map(|weights| weights[index]),
        );
        Ok(NumberRow { line: row.line, numbers })
    };
    rows.iter().enumerate().map(plain).collect()
}

fn transposed(rows: &[NumberRow]) -> Vec<NumberRow> {
    let column = |at: usize| NumberRow {
        line: rows[0].line,
        numbers: rows.iter().map(|row| row.numbers[at]).collect(),
    };
    (0..rows[0].numbers.len()).map(column).collect()
}

fn one_a_row(labelled: &[Row], warnings: &mut Vec<String>) -> Result<Vec<NumberRow>> {
    let rows = plain_rows(labelled, warnings)?;
    let (line, width, height) = (rows[0].line, rows[0].numbers.len(), rows.len());
    let is_even = rows.iter().all(|row| row.numbers.len() == width);
    let has_labels = labelled.iter().any(|row| !row.label.is_empty());
    if labelled.iter().any(Row::has_words) {
        check_even(labelled)?;
        match labelled[0].remark.first() {
            _ if is_whole(width) => {}
            _ if has_labels && is_whole(height) => {
                return Err(invalid!(
                    "line {line}: frond does not understand the label `{}`; if each column is a map, name the rows \
                     a b c d e f p",
                    excerpt(&labelled[0].label)
                ));
            }
            Some(cell) if width < 6 && !is_whole(height) => return Err(cell.complaint(line)),
            _ => {}
        }
    }
    let ambiguous = |readings: &str| {
        invalid!("line {line}: {readings}; put each map on one line, under a header such as a b c d e f p")
    };
    let could_be_columns = is_even && width > 1 && is_whole(height);
    let ends_in_weights =
        could_be_columns && height % 2 == 1 && row::are_probabilities(&rows[height - 1].numbers);
    if rows.iter().all(|row| is_whole(row.numbers.len())) {
        let last_column: Vec<f64> = rows.iter().filter_map(|row| row.numbers.last().copied()).collect();
        if ends_in_weights && !(width % 2 == 1 && row::sum_to_one(&last_column)) {
            return Err(ambiguous("the last row sums to 1, so each column could be a map, or each row"));
        } else if rows.iter().all(|row| row.numbers.len() >= 12) {
            return Ok(rows);
        }
    } else if ends_in_weights {
        return Ok(transposed(&rows));
    }
    let columns = could_be_columns.then(|| transposed(&rows));
    match (rows::regroup(rows, 6), columns) {
        (Ok(maps), _) if is_even && matches!(width, 2 | 3) => {
            let is_flat =
                |map: &&NumberRow| map.numbers[0] * map.numbers[3] == map.numbers[1] * map.numbers[2];
            if 2 * maps.iter().filter(is_flat).count() > maps.len() {
                return Err(ambiguous(
                    "these could be wrapped rows, matrices with their translations, or a map a column",
                ));
            }
            warnings.push(format!("line {line}: the rows are read as wrapped, in the order a b c d e f"));
            Ok(maps)
        }
        (Err(_), Some(maps)) if maps.iter().all(is_plausible) => {
            warnings.push(format!("line {line}: no row is a map, so each column is read as one"));
            Ok(maps)
        }
        (maps, _) => maps,
    }
}

/// Whether no entry of the matrix is above 1, and no probability below 0.
fn is_plausible(map: &NumberRow) -> bool {
    let (entries, coefficients) = if map.numbers.len() < 12 { (4, 6) } else { (9, 12) };
    map.numbers[..entries].iter().all(|entry| entry.abs() <= 1.0)
        && map.numbers[coefficients..].iter().all(|weight| *weight >= 0.0)
}
