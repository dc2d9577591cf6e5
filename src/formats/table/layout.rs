//! From cells to a layout: which lines are rows, which way the maps run, and what each column is called.

use super::cells::{Cell, Line};
use super::header::{self, Header};
use super::heading::{self, Heading};
use super::meaning::Letters;
use super::row::{self, Row};
use super::unheaded;
use crate::base::error::{Result, invalid};
use crate::formats::rows::NumberRow;

/// Maps, one a row.
pub(super) enum Table {
    /// Each cell lies under its heading.
    Headed(Header, Vec<Line>),
    /// Coefficients in the usual order, and perhaps a probability.
    Unheaded(Vec<NumberRow>),
}

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub tables: Vec<Table>,
    /// Probabilities that have a line to themselves.
    pub weights: Option<NumberRow>,
    /// Titles, captions, headers and comments.
    pub texts: Vec<&'a Line>,
}

/// The rows from one header to the next.
#[derive(Default)]
struct Block<'a> {
    header: Option<(&'a Line, Header)>,
    /// The last text before the rows, but for comments.
    above: Option<&'a Line>,
    rows: Vec<&'a Line>,
}

pub(super) fn arrange<'a>(
    lines: &'a [Line],
    letters: Letters,
    warnings: &mut Vec<String>,
) -> Result<Layout<'a>> {
    let (mut layout, mut block) = (Layout::default(), Block::default());
    for line in lines {
        if row::is_row(line, block.rows.last().copied().or(block.header.as_ref().map(|(line, _)| *line))) {
            block.rows.push(line);
            continue;
        }
        layout.texts.push(line);
        // A comment does not replace a header.
        let is_headed = block.header.as_ref().is_some_and(|(old, _)| !old.is_comment);
        match Header::find(line, letters).filter(|_| !(line.is_comment && is_headed)) {
            Some(header) => {
                if !block.rows.is_empty() {
                    std::mem::take(&mut block).add_to(&mut layout, letters, warnings)?;
                }
                // Nor does a line of units or types replace one that is understood.
                let is_better = |(old_line, old): &(&Line, Header)| {
                    old.meaning(letters).is_ok()
                        && header.meaning(letters).is_err()
                        && (line.is_comment || !old_line.is_comment)
                };
                block.header = block.header.take().filter(is_better).or(Some((line, header)));
            }
            None if block.rows.is_empty() && !line.is_comment => block.above = Some(line),
            None => {}
        }
    }
    if !block.rows.is_empty() {
        block.add_to(&mut layout, letters, warnings)?;
    }
    Ok(layout)
}

fn numbers(cells: &[Cell]) -> Vec<f64> {
    cells.iter().filter_map(Cell::number).collect()
}

fn label(line: &Line) -> String {
    let words: Vec<&str> = line.cells[..row::start(line)].iter().map(|cell| cell.text.as_str()).collect();
    words.join(" ").trim_matches([' ', '=', ':']).into()
}

impl<'a> Block<'a> {
    fn add_to(mut self, layout: &mut Layout<'a>, letters: Letters, warnings: &mut Vec<String>) -> Result<()> {
        self.take_numbering();
        if self.has_coefficients_for_labels(letters) {
            layout.tables.extend(by_columns(&Row::all(&self.rows)?)?);
            return Ok(());
        }
        let is_weights = |line: &&&Line| Heading::of(&label(line)) == Heading::Weight;
        if let ([line], [_, _, ..]) =
            (&self.rows.iter().filter(is_weights).copied().collect::<Vec<_>>()[..], &self.rows[..])
        {
            let row = Row::all(&[line])?.swap_remove(0);
            layout.weights = Some(NumberRow { line: row.line, numbers: numbers(row.numbers) });
            self.rows.retain(|other| !std::ptr::eq(*other, *line));
        }
        if let Some((line, header)) = self.header.take() {
            let meaning = header.meaning(letters)?;
            // Rows may wrap, or have a probability that a comment does not mention.
            let is_loose = line.is_comment || self.rows.iter().any(|row| row.cells.len() < 6);
            if !(is_loose && Header::is_usual(&meaning)) {
                layout.tables.push(by_rows(line, header, &self.rows, letters)?);
                return Ok(());
            }
            self.above = None;
        }
        let rows = Row::all(&self.rows)?;
        let width = rows[0].numbers.len();
        let are_columns_maps = self.above.is_some_and(|line| header::names_maps(line, width));
        let is_even = rows.iter().all(|row| row.numbers.len() == width);
        let above = self.above.filter(|_| !are_columns_maps && (width >= 6 || width >= 4 && is_even));
        let counted = usize::from(unheaded::has_counted_labels(&rows));
        if let Some(header) = above.and_then(|line| {
            Header::unknown(line, width - counted, counted > 0 || rows[0].has_words(), warnings)
        }) {
            return Err(header.complaint());
        }
        layout.tables.push(Table::Unheaded(unheaded::maps(rows, are_columns_maps, letters, warnings)?));
        Ok(())
    }

    /// Sets aside a first row that only numbers the columns, or says how many rows follow.
    fn take_numbering(&mut self) {
        if let [first, second, ..] = self.rows[..] {
            let counts = numbers(&first.cells);
            let is_long = counts.len() >= 4 || counts.len() >= 2 && Heading::of(&label(second)).is_known();
            let numbers_columns = is_long && row::are_consecutive(&counts) && counts[0] <= 1.0;
            let counts_rows =
                counts == [self.rows.len() as f64 - 1.0] && unheaded::is_whole(second.run().len());
            if (numbers_columns || counts_rows) && self.header.is_none() {
                self.above = None;
                self.rows.remove(0);
            }
        }
    }

    /// Whether the labels name coefficients. `t1 t2 t3` or `A B C D` name maps.
    fn has_coefficients_for_labels(&self, letters: Letters) -> bool {
        let labels: Vec<String> = self.rows.iter().map(|line| label(line)).collect();
        let headings: Vec<Heading> = labels.iter().map(|label| Heading::of(label)).collect();
        let digits = |label: &String| {
            heading::words(label).concat().trim_start_matches(char::is_alphabetic).parse().ok()
        };
        let are_numbered = labels
            .iter()
            .map(digits)
            .collect::<Option<Vec<f64>>>()
            .is_some_and(|it| row::are_consecutive(&it));
        let is_alphabet =
            headings.iter().zip('a'..='z').all(|(heading, letter)| *heading == Heading::Letter(letter));
        let is_headed = self
            .header
            .as_ref()
            .is_some_and(|(line, header)| !line.is_comment && header.meaning(letters).is_ok());
        let could_be_maps = self.rows.iter().all(|line| unheaded::is_whole(line.run().len()));
        let mut known: Vec<Heading> = headings.iter().copied().filter(|heading| heading.is_known()).collect();
        known.dedup();
        let are_letters_maps = is_alphabet && could_be_maps && !matches!(labels.len(), 6 | 12);
        !is_headed && !are_numbered && !are_letters_maps && known.len() >= 3 && 2 * known.len() > labels.len()
    }
}

/// Turns labelled rows into columns. A table that is too wide for its page starts its labels again.
fn by_columns(rows: &[Row]) -> Result<Vec<Table>> {
    let table = |rows: &[Row]| {
        unheaded::check_even(rows)?;
        let header = Header { line: rows[0].line, names: rows.iter().map(|row| row.label.clone()).collect() };
        let last_column: Vec<f64> = rows.iter().filter_map(|row| row.numbers.last()?.number()).collect();
        if matches!(rows[0].numbers.len(), 7 | 13)
            && matches!(rows.len(), 6 | 12)
            && row::are_probabilities(&last_column)
        {
            return Err(invalid!(
                "line {}: the labels could name maps or coefficients; head the columns a b c d e f p if each row is \
                 a map, or add a row p if each column is",
                header.line
            ));
        }
        let column =
            |at: usize| Line::of(rows[0].line, rows.iter().map(|row| row.numbers[at].clone()).collect());
        Ok(Table::Headed(header, (0..rows[0].numbers.len()).map(column).collect()))
    };
    rows.chunk_by(|_, next| next.label != rows[0].label).map(table).collect()
}

/// Puts each row's cells under their headings.
fn by_rows(line: &Line, mut header: Header, rows: &[&Line], letters: Letters) -> Result<Table> {
    let are_words =
        |at: usize| rows.iter().all(|row| row.cells.get(at).is_none_or(|cell| cell.value.is_none()));
    let firsts: Vec<f64> = rows.iter().filter_map(|row| row.cells[row::start(row)].number()).collect();
    let available =
        |row: &&Line| row.cells[row::start(row)..].iter().take_while(|cell| cell.value.is_some()).count();
    let most = rows.iter().map(available).max().unwrap_or(0);
    // Barnsley heads the labels `w`, which others use for the weight.
    let corner = header.names.iter().position(|name| !name.is_empty()).unwrap_or(0);
    let has_labels = if are_words(corner) {
        most < header.names.len() - corner
    } else {
        row::are_counting(&firsts) || row::are_rising(&firsts)
    };
    if has_labels && ["w", "wi", "wk", "wn"].contains(&&*heading::words(&header.names[corner]).concat()) {
        header.names[corner] = "map".into();
    }
    let meaning = header.meaning(letters)?;
    let first = meaning.roles.iter().position(|role| role.is_read()).unwrap_or(0);
    let last = meaning.roles.iter().rposition(|role| role.is_read()).unwrap_or(0);
    let is_aligned =
        |row: &&Line| header::has_columns(line) && row.is_delimited || row.cells.len() == header.names.len();
    let is_counted = row::are_counting(&firsts)
        || meaning.has_weights() && row::are_consecutive(&firsts) && rows.len() > 1;
    let has_unheaded_count = is_counted && most > last + 1 && row::start(rows[0]) == 0;
    if rows.iter().all(is_aligned) && !are_words(first) && !has_unheaded_count {
        return Ok(Table::Headed(header, rows.iter().map(|&row| row.clone()).collect()));
    }

    // The numbers before the first that is read: labels, or columns that only have a heading.
    let spare = most.saturating_sub(last + 1 - first);
    let lead = spare.min(if are_words(0) { 0 } else { first }.max(usize::from(is_counted)));
    let names = header.names.split_off(first.saturating_sub(lead));
    header.names = std::iter::repeat_n(String::new(), lead.saturating_sub(first)).chain(names).collect();
    let place = |row: &&Line| {
        let (label, cells) = row.cells.split_at(row::start(row));
        let is_short = available(row) < most.min(lead + last + 1 - first);
        if let Some(cell) =
            row::label_fault(label).or(label.last().filter(|_| is_short && label.len() > row::start(rows[0])))
        {
            return Err(cell.complaint(row.number));
        } else if is_short && !label.is_empty() && cells.len() == available(row) {
            return Err(unheaded::uneven(row.number, cells.len(), most));
        }
        // Past the headings that are read, the first word starts a remark.
        let remark =
            cells.iter().enumerate().position(|(at, cell)| at > lead + last - first && cell.value.is_none());
        Ok(Line::of(row.number, cells[..remark.map_or(cells.len(), |at| at + 1)].to_vec()))
    };
    Ok(Table::Headed(header.clone(), rows.iter().map(place).collect::<Result<_>>()?))
}
