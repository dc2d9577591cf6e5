//! Bare tables: a map a row, typed with spaces or saved from a spreadsheet.

use super::entry::SceneEntry;
use super::rows::{self, NumberRow};
use super::text;
use crate::base::error::{Result, invalid};
use crate::scene::Scene;

const COLUMNS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "p"];

/// `#` starts a comment, unless it starts a spreadsheet's error such as `#DIV/0!` or `#N/A`.
fn without_comment(line: &str) -> &str {
    let is_error = |text: &str| {
        let rest = text.trim_start_matches(|c: char| c.is_uppercase() || "/0".contains(c));
        text.starts_with("N/A") || rest.len() < text.len() && rest.starts_with(['!', '?'])
    };
    line.match_indices('#').find(|(at, _)| !is_error(&line[at + 1..])).map_or(line, |(at, _)| &line[..at])
}

/// The cells of a line, up to the last that is not empty.
fn cells(line: &str, delimiter: Option<char>) -> Vec<String> {
    let line = without_comment(line);
    let Some(delimiter) = delimiter else {
        return rows::words(&line.split(';').next().unwrap_or_default().replace('"', ""));
    };
    let mut is_quoted = false;
    let divides = |character: char| {
        is_quoted ^= character == '"';
        character == delimiter && !is_quoted
    };
    let clean = |cell: &str| cell.trim().trim_matches(['"', '\'']).trim().replace(',', ".");
    let mut cells: Vec<String> = line.split(divides).map(clean).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn count_numbers(cells: &[String]) -> usize {
    cells.iter().filter(|cell| text::number(cell).is_some()).count()
}

/// Which of [`COLUMNS`] a heading names.
fn column(heading: &str) -> Option<usize> {
    let heading = heading.to_lowercase();
    let is_weight = ["prob", "weight"].iter().any(|start| heading.starts_with(start));
    COLUMNS.iter().position(|name| *name == heading).or(is_weight.then_some(6))
}

/// For each of [`COLUMNS`] that a header has, where it stands. `None` for any other line.
fn header(cells: &[String]) -> Option<Vec<usize>> {
    let place = |wanted: usize| cells.iter().position(|cell| column(cell) == Some(wanted));
    Some((0..COLUMNS.len()).map_while(place).collect()).filter(|places: &Vec<usize>| places.len() >= 6)
}

fn read_rows(text: &str) -> Result<Vec<NumberRow>> {
    let divides_rows =
        |delimiter: &char| text.lines().any(|line| count_numbers(&cells(line, Some(*delimiter))) >= 6);
    let delimiter = [';', '|', ','].into_iter().find(divides_rows);
    // Columns that are empty in every row are a margin. Any other empty cell is a missing number.
    let filled = text.lines().map(|line| cells(line, delimiter)).filter(|cells| count_numbers(cells) > 1);
    let margin = filled.filter_map(|cells| cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0);
    let (mut rows, mut places) = (Vec::new(), None::<Vec<usize>>);
    for (line, content) in (1..).zip(text.lines()) {
        let cells = cells(content, delimiter);
        let numbers = count_numbers(&cells);
        // Before the table, a line that is not mostly numbers is a title. A label alone is a note.
        if numbers == 0
            || rows.is_empty() && 2 * numbers <= cells.iter().filter(|cell| !cell.is_empty()).count()
        {
            places = header(&cells).or(places);
            continue;
        }
        let words: Vec<&str> = match &places {
            Some(places) => places.iter().filter_map(|&place| cells.get(place)).map(String::as_str).collect(),
            None => cells
                .iter()
                .enumerate()
                .filter(|(at, cell)| *at >= margin || !cell.is_empty())
                .map(|(_, cell)| cell.as_str())
                .collect(),
        };
        if words.contains(&"") {
            return Err(invalid!("line {line} has an empty cell; write 0 if that is what it means"));
        }
        rows.push(NumberRow::parse(line, words)?);
    }
    Ok(rows)
}

pub(crate) fn read(text: &str) -> Result<SceneEntry> {
    text::check_length("the table", text.len(), rows::MAX_MEBIBYTES)?;
    let rows = read_rows(&text::plain(text))?;
    if rows.is_empty() {
        return Err(invalid!(
            "found no maps; expected a TOML scene, a Fractint .ifs file, or rows of numbers a b c d e f [p]"
        ));
    }
    let is_3d = rows.iter().all(|row| matches!(row.numbers.len(), 12 | 13));
    Ok(rows::entry("", Ok(rows), if is_3d { 12 } else { 6 }))
}

pub(crate) fn write_text(scene: &Scene) -> Result<String> {
    Ok(rows::aligned(&rows::of_scene(scene)?, ""))
}

pub(crate) fn write_csv(scene: &Scene) -> Result<String> {
    let header = (scene.dimensions() == 2).then(|| COLUMNS.map(str::to_owned).to_vec());
    Ok(header.into_iter().chain(rows::of_scene(scene)?).map(|row| row.join(",") + "\n").collect())
}
