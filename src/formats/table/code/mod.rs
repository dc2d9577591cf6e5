//! Lists in code, as lines of cells. Nothing is run: only numbers and constant expressions are read.

mod item;
mod shapes;
mod tokens;
mod tree;

use self::item::Item;
use self::shapes::Record;
use self::tokens::Scanner;
use super::cells::{Cell, Line};
use super::heading::Heading;
use super::meaning::{Meaning, USUAL_LETTERS};
use super::row;
use super::unheaded::is_whole;
use crate::base::error::{Error, Result, invalid};
use crate::formats::text::excerpt;

/// Names of lists that a program needs for drawing.
const INCIDENTAL: [&str; 9] = ["x", "y", "xy", "point", "points", "pos", "start", "size", "figsize"];

/// Names of a list of headings.
const COLUMN_LISTS: [&str; 6] = ["columns", "cols", "header", "headers", "fields", "keys"];

/// One system's rows, with the comments before them.
pub(super) struct Listing {
    /// Of its variable.
    pub name: String,
    pub lines: Vec<Line>,
}

pub(super) struct Code {
    items: Vec<Item>,
    /// And other text that may be a header.
    comments: Vec<Line>,
    fault: Option<Error>,
}

impl Code {
    /// `None` unless most numbers of the text are in brackets or have a name.
    pub fn parse(text: &str) -> Option<Self> {
        let mut scanner = Scanner::new(text);
        let items = tree::items(&scanner.sequence(0).ok()?, false);
        let loose = items.iter().filter(|item| item.name.is_empty() && item.value().is_some()).count();
        let all: usize = items.iter().map(|item| item.values().len()).sum();
        let (mut comments, fault) = (scanner.comments, scanner.fault);
        comments.extend(lines_of_words(text, &comments));
        comments.sort_by_key(|comment| comment.number);
        // A title's bracket that is never closed holds the whole table, without any list.
        let is_title = fault.is_some()
            && items.last().is_some_and(|last| {
                last.children().iter().any(|it| it.value().is_none() && it.children().is_empty())
            });
        (all >= 6 && all > 2 * loose && !is_title).then_some(Self { items, comments, fault })
    }

    pub fn listings(self, warnings: &mut Vec<String>) -> Result<Vec<Listing>> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let mut values = Vec::new();
        gather(&self.items, &mut values)?;
        let mut systems = match by_coefficient(&values)? {
            Some(records) => vec![System { name: "", lines: record_lines(records), weights: Vec::new() }],
            None => systems(&values, warnings)?,
        };
        let (mut comments, mut headers) = (self.comments.into_iter().peekable(), Vec::new());
        lists_of_strings(&self.items, &mut headers);
        let listing = |system: &mut System| {
            let start = system.lines.first().map_or(0, |line| line.number);
            let mut lines: Vec<Line> =
                std::iter::from_fn(|| comments.next_if(|comment| comment.number <= start)).collect();
            lines.extend(headers.iter().cloned());
            lines.append(&mut system.lines);
            if let Some(first) = system.weights.first() {
                let weights = system.weights.iter().flat_map(|item| item.values()).map(Cell::from);
                lines.push(Line::of(first.line, [Cell::word("p")].into_iter().chain(weights).collect()));
            }
            Listing { name: system.name.into(), lines }
        };
        Ok(systems.iter_mut().map(listing).collect())
    }
}

/// The lines that are neither code nor comments, as a header above a list is.
fn lines_of_words(text: &str, comments: &[Line]) -> Vec<Line> {
    let is_comment = |number: usize| comments.binary_search_by_key(&number, |comment| comment.number).is_ok();
    let is_code =
        |line: &str| line.contains(['[', ']', '{', '}', '=', ';', ':', '"']) || line.contains("import ");
    let lines = (1..).zip(text.lines()).filter(|(number, line)| !is_comment(*number) && !is_code(line));
    let lines = lines.map(|(number, line)| Line { is_comment: false, ..Line::comment(number, line) });
    lines.filter(|line| line.count_numbers() == 0 && line.cells.len() > 2).collect()
}

/// Adds each list that names the columns, which counts wherever it stands.
fn lists_of_strings(items: &[Item], lines: &mut Vec<Line>) {
    for item in items {
        if item.is_strings() && COLUMN_LISTS.contains(&item.name.to_lowercase().as_str()) {
            lines.push(Line::of(item.line, item.children().iter().map(shapes::cell).collect()));
        }
        lists_of_strings(item.children(), lines);
    }
}

struct System<'a> {
    name: &'a str,
    lines: Vec<Line>,
    weights: Vec<&'a Item>,
}

fn not_a_number((line, code): (usize, &str)) -> Error {
    invalid!("line {line}: `{}` is not a number; frond runs no code, so write out its value", excerpt(code))
}

/// Whether it is a list of flat lists, such as rows with their labels, or under a row of strings.
fn is_grid(item: &Item) -> bool {
    let is_flat = |row: &Item| {
        !row.children().is_empty()
            && row.children().iter().all(|it| it.name.is_empty() && it.children().is_empty())
    };
    let is_read = |(at, row): (usize, &Item)| row.unknown().is_none() || at == 0 && row.values().is_empty();
    item.children().len() > 1
        && item.children().iter().all(is_flat)
        && item.children().iter().enumerate().all(is_read)
}

fn records(item: &Item) -> Option<Vec<Record>> {
    item.children().iter().map(Record::of).collect::<Option<Vec<_>>>().filter(|records| !records.is_empty())
}

/// Collects the values that may be data, from whatever objects and functions hold them.
fn gather<'a>(items: &'a [Item], values: &mut Vec<&'a Item>) -> Result<()> {
    let may_be_data = |item: &Item| {
        !item.values().is_empty() || item.children().len() > 2 && Heading::of(&item.name) == Heading::Weight
    };
    for (at, item) in items.iter().enumerate().filter(|(_, item)| may_be_data(item)) {
        let (children, count) = (item.children(), item.values().len());
        let is_array = children.iter().all(|child| child.name.is_empty());
        if children.is_empty() {
            // A number without a name counts only after a list on its line, as a probability may.
            let follows_list =
                items[..at].last().is_some_and(|last| !last.children().is_empty() && last.line == item.line);
            values.extend((!item.name.is_empty() || follows_list).then_some(item));
        } else if Record::of(item).is_some()
            || is_array && (item.shape().is_some() || is_grid(item) || records(item).is_some())
        {
            values.push(item);
        } else {
            let is_flat = children.iter().all(|child| child.children().is_empty());
            let is_data = match is_flat {
                true => {
                    count >= 4 && 2 * count > children.len()
                        || count >= 2 && is_whole(children.len()) && !children.iter().any(Item::is_operator)
                        || Heading::of(&item.name) == Heading::Weight
                }
                false => children.iter().any(|child| child.values().len() >= 4),
            };
            match item.unknown().filter(|_| is_array && is_data) {
                Some(unknown) => return Err(not_a_number(unknown)),
                None => gather(children, values)?,
            }
        }
    }
    Ok(())
}

/// The maps of code that gives each coefficient a name, as `a = [0, 0.85]` or `a=0 b=0` does.
fn by_coefficient(values: &[&Item]) -> Result<Option<Vec<Record>>> {
    let mut columns: Vec<(&Item, Vec<Cell>)> = Vec::new();
    let is_column =
        |item: &&&Item| !item.name.is_empty() && item.shape().is_some_and(|shape| shape.len() < 2);
    for &item in values.iter().filter(is_column) {
        let cells = item.values().into_iter().map(Cell::from);
        match columns.iter().take(64).position(|(first, _)| first.name == item.name) {
            Some(at) => columns[at].1.extend(cells),
            None => columns.push((item, cells.collect())),
        }
    }
    let is_known = |item: &Item| Heading::of(&item.name).is_known();
    let Some(count) = columns.iter().filter(|(item, _)| is_known(item)).map(|(_, cells)| cells.len()).max()
    else {
        return Ok(None);
    };
    let has_offsets = columns.iter().any(|(item, _)| item.name.eq_ignore_ascii_case("e"));
    columns.retain(|(item, cells)| match is_known(item) {
        true => (cells.len() > 1 || count == 1) && !(has_offsets && INCIDENTAL.contains(&item.name.as_str())),
        false => cells.len() == count && count > 1,
    });
    let names: Vec<String> = columns.iter().map(|(item, _)| item.name.clone()).collect();
    let all: usize = values.iter().map(|item| item.values().len()).sum();
    if Meaning::of(&names, USUAL_LETTERS).is_err() || 2 * count * columns.len() <= all {
        return Ok(None);
    } else if let Some((item, cells)) = columns.iter().find(|(_, cells)| cells.len() != count) {
        return Err(invalid!(
            "line {}: `{}` has {} numbers for {count} maps; give it one for each",
            item.line,
            excerpt(&item.name),
            cells.len()
        ));
    }
    let record = |at: usize| Record {
        line: columns[0].0.line,
        names: names.clone(),
        cells: columns.iter().map(|(_, cells)| cells[at].clone()).collect(),
    };
    Ok(Some((0..count).map(record).collect()))
}

/// A row for each record, and a header wherever their names change.
fn record_lines(records: Vec<Record>) -> Vec<Line> {
    let (mut lines, mut headed) = (Vec::new(), Vec::new());
    for Record { line, mut names, cells } in records {
        if names.is_empty() && !headed.is_empty() {
            let coefficients = ('a'..).take(cells.len() & !1);
            names = coefficients.chain(['p']).take(cells.len()).map(String::from).collect();
        }
        if names != headed {
            lines.push(Line::of(line, names.iter().map(|name| Cell::word(name)).collect()));
            headed = names;
        }
        lines.push(Line::of(line, cells));
    }
    lines
}

/// The rows of a list that holds a whole system.
fn table_lines(item: &Item) -> Option<Vec<Line>> {
    let row = |items: &[Item]| Line::of(items[0].line, items.iter().map(shapes::cell).collect());
    match item.shape().as_deref() {
        Some(&[count]) => (count >= 6)
            .then(|| item.children().chunk_by(|one, next| one.line == next.line).map(row).collect()),
        _ if is_grid(item) => {
            (item.values().len() >= 6).then(|| item.children().iter().map(|it| row(it.children())).collect())
        }
        _ => records(item).map(record_lines),
    }
}

fn is_named_weights(item: &Item) -> bool {
    let name = item.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let last_word = name.rsplit('_').next().unwrap_or(name);
    // `w1` is a map, and so is a list `w` that has a map's length and is no distribution.
    let is_map = name.eq_ignore_ascii_case("w")
        && is_whole(item.children().len())
        && !row::are_probabilities(&item.numbers());
    let is_flat = item.shape().is_some_and(|shape| shape.len() < 2);
    is_flat
        && !is_map
        && ([name, last_word].iter().any(|name| Heading::of(name) == Heading::Weight)
            || name == "ps"
            || item.name.is_empty() && item.value().is_some())
}

/// Takes the probabilities from among the values, and finds the maps in the rest.
fn systems<'a>(values: &[&'a Item], warnings: &mut Vec<String>) -> Result<Vec<System<'a>>> {
    let (mut weights, mut lists): (Vec<&Item>, Vec<&Item>) =
        values.iter().partition(|item| is_named_weights(item));
    lists.retain(|item| {
        let is_incidental = INCIDENTAL.contains(&item.name.as_str()) && item.values().len() <= 3;
        !item.children().is_empty() && !is_incidental
    });
    if weights.iter().any(|item| item.value().is_none()) {
        weights.retain(|item| item.value().is_none());
    } else if weights.is_empty() && lists.len() > 1 {
        // Probabilities of any other name come first or last, one for each map.
        let fits = |&at: &usize| {
            let (list, rest) = (lists[at], [&lists[..at], &lists[at + 1..]].concat());
            let count = shapes::paired(&rest).map(|maps| maps.len()).or(match rest[..] {
                [only] => table_lines(only)
                    .map(|lines| lines.iter().filter(|line| line.count_numbers() > 0).count()),
                _ => Some(rest.len()).filter(|_| rest.iter().all(|item| Record::of(item).is_some())),
            });
            count.is_some_and(|count| list.shape() == Some(vec![count]))
                && row::are_probabilities(&list.numbers())
        };
        weights.extend([lists.len() - 1, 0].into_iter().find(fits).map(|at| lists.remove(at)));
    }
    let one = |lines, weights| Ok(vec![System { name: "", lines, weights }]);
    if let Some(records) = shapes::paired(&lists) {
        return one(record_lines(records), weights);
    } else if let [only] = lists[..]
        && let Some(lines) = table_lines(only)
    {
        return one(lines, weights);
    }
    let is_table = |item: &&Item| item.values().len() >= 12 && Record::of(item).is_none();
    let mut tables: Vec<System> = (lists.iter().copied().filter(is_table))
        .filter_map(|item| {
            Some(System {
                name: &item.name,
                lines: table_lines(item).filter(|_| is_wide(item))?,
                weights: Vec::new(),
            })
        })
        .collect();
    if tables.is_empty() {
        return one(record_lines(sequence(&lists, warnings)?), weights);
    }
    lists
        .iter()
        .filter(|item| !(is_table(item) && is_wide(item)))
        .for_each(|item| warnings.push(unread(item)));
    match (&mut tables[..], &weights[..]) {
        ([only], _) => only.weights = weights,
        (tables, _) if weights.is_empty() || weights.len() == tables.len() => {
            tables.iter_mut().zip(weights).for_each(|(table, weights)| table.weights = vec![weights]);
        }
        (_, weights) => {
            return Err(invalid!(
                "line {}: these probabilities could belong to any of the lists of maps; keep one system in a file",
                weights[0].line
            ));
        }
    }
    Ok(tables)
}

/// Whether it is no list of matrices or of translations.
fn is_wide(item: &Item) -> bool {
    !matches!(item.shape().as_deref(), Some([_, 2..=4] | [_, 2, 2])) && table_lines(item).is_some()
}

fn unread(item: &Item) -> String {
    let name = if item.name.is_empty() { String::new() } else { format!(" `{}`", excerpt(&item.name)) };
    format!("line {}: the list{name} is not read; if it holds the probabilities, name it `p`", item.line)
}

/// Maps that each have a list to themselves.
fn sequence(lists: &[&Item], warnings: &mut Vec<String>) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    for item in lists {
        match (Record::of(item), item.values().len()) {
            (Some(record), _) => records.push(record),
            (None, ..4) => warnings.push(unread(item)),
            (None, count) => {
                return Err(invalid!(
                    "line {}: frond cannot make maps of this list of {count} numbers; write each map as \
                     [a, b, c, d, e, f], or give each matrix one translation",
                    item.line
                ));
            }
        }
    }
    Ok(records)
}
