//! Rows of coefficients, as Fractint entries and bare tables both hold them.

use super::entry::SceneEntry;
use super::text::{self, excerpt};
use crate::base::error::{Result, invalid};
use crate::geometry::Affine;
use crate::scene::{Map, Scene, Shape};

/// The most text of one system's rows: a kibibyte for each of the most maps.
pub(super) const MAX_MEBIBYTES: usize = 4;

/// The numbers on one line.
#[derive(Clone, Debug)]
pub(super) struct NumberRow {
    /// From 1.
    pub line: usize,
    pub numbers: Vec<f64>,
}

impl NumberRow {
    pub fn parse<'a>(line: usize, words: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let number = |word: &str| {
            text::number(word).ok_or_else(|| invalid!("line {line}: `{}` is not a number", excerpt(word)))
        };
        Ok(Self { line, numbers: words.into_iter().map(number).collect::<Result<_>>()? })
    }
}

/// The words of a line that spaces or commas divide. Where spaces divide it and each comma stands
/// between two digits, the commas are decimal ones.
pub(super) fn words(line: &str) -> Vec<String> {
    let spaced: Vec<&str> = line.split_whitespace().collect();
    let has_decimal_comma = |word: &&str| {
        word.split_once(',').is_none_or(|(whole, rest)| {
            !whole.contains('.')
                && rest.starts_with(|c: char| c.is_ascii_digit())
                && !rest.contains([',', '.'])
        })
    };
    if spaced.len() > 1 && spaced.iter().all(has_decimal_comma) {
        return spaced.iter().map(|word| word.replace(',', ".")).collect();
    }
    line.split(|c: char| c == ',' || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Makes an entry of rows that have `coefficients` numbers a map (6 or 12), and perhaps a probability.
pub(super) fn entry(name: Option<String>, rows: Result<Vec<NumberRow>>, coefficients: usize) -> SceneEntry {
    let mut warnings = Vec::new();
    let scene = rows.and_then(|rows| scene(&regroup(rows, coefficients)?, coefficients, &mut warnings));
    SceneEntry::named(name, scene, warnings)
}

/// One row a map, from lines that may wrap a map or hold several.
pub(super) fn regroup(mut rows: Vec<NumberRow>, coefficients: usize) -> Result<Vec<NumberRow>> {
    rows.retain(|row| !row.numbers.is_empty());
    let widths = [coefficients + 1, coefficients];
    let is_whole = |row: &NumberRow| widths.contains(&row.numbers.len());
    let Some(odd) = rows.iter().find(|row| !is_whole(row)) else { return Ok(rows) };

    let numbers: Vec<(usize, f64)> =
        rows.iter().flat_map(|row| row.numbers.iter().map(|&n| (row.line, n))).collect();
    // A width fits if no line ends one map and begins the next without finishing it. That tells a
    // wrapped row from one that lost or gained a number.
    let fits = |width: &usize| {
        let within = rows.iter().try_fold(0, |filled, row| match filled + row.numbers.len() {
            end if end <= *width => Some(end % width),
            end => (filled == 0 && end % width == 0).then_some(0),
        });
        within == Some(0)
    };
    let sums_to_one = |width: &usize| {
        let total: f64 = numbers.iter().skip(coefficients).step_by(*width).map(|(_, weight)| weight).sum();
        *width > coefficients && numbers.len().is_multiple_of(*width) && (total - 1.0).abs() < 0.02
    };
    let fitting: Vec<usize> = widths.into_iter().filter(fits).collect();
    let width = match (widths.into_iter().find(sums_to_one), &fitting[..]) {
        (Some(width), _) | (None, &[width]) => width,
        (None, [_, _]) => {
            return Err(invalid!(
                "line {}: the numbers could be maps of {} or of {}; put each map on a line of its own",
                odd.line,
                widths[1],
                widths[0]
            ));
        }
        _ => {
            return Err(invalid!(
                "line {} has {} numbers; a map takes {coefficients}, and then its probability if it has one",
                odd.line,
                odd.numbers.len()
            ));
        }
    };
    let row = |chunk: &[(usize, f64)]| NumberRow {
        line: chunk[0].0,
        numbers: chunk.iter().map(|(_, n)| *n).collect(),
    };
    Ok(numbers.chunks(width).map(row).collect())
}

fn scene(rows: &[NumberRow], coefficients: usize, warnings: &mut Vec<String>) -> Result<Scene> {
    if rows.is_empty() {
        return Err(invalid!("there are no maps; each is a row of numbers, a b c d e f and a probability"));
    }
    let weight = |row: &NumberRow| row.numbers.get(coefficients).copied();
    let has_weights = rows.iter().any(|row| weight(row).is_some_and(|weight| weight > 0.0));
    if !has_weights && rows.iter().any(|row| weight(row).is_some()) {
        warnings.push("no probability is above 0, so the maps are weighted by area".into());
    }
    let mut maps = Vec::new();
    for row in rows {
        let mut map = Map::new(match coefficients {
            6 => Shape::Affine(Affine::from_coefficients(&row.numbers)),
            _ => Shape::Affine3(Affine::from_coefficients(&row.numbers)),
        });
        map.weight = weight(row).filter(|_| has_weights).map(|weight| weight.max(0.0));
        match weight(row) {
            Some(weight) if has_weights && weight < 0.0 => warnings.push(format!(
                "line {}: the probability {weight} is negative, so this map is never picked",
                row.line
            )),
            None if has_weights => {
                warnings.push(format!(
                    "line {}: this map alone has no probability, so it is weighted by area",
                    row.line
                ));
            }
            _ => {}
        }
        map.validate().map_err(|error| error.within(format_args!("line {}", row.line)))?;
        maps.push(map);
    }
    let scene = Scene::of(maps);
    scene.validate()?;
    Ok(scene)
}

/// Each map of an affine scene as its coefficients and its probability.
pub(super) fn of_scene(scene: &Scene) -> Result<Vec<Vec<String>>> {
    scene.require_maps()?;
    let are_given = scene.maps.iter().all(|map| map.weight.is_some());
    let total: f64 = scene.maps.iter().filter_map(|map| map.weight).sum();
    let row = |(index, (map, probability)): (usize, (&Map, f64))| {
        let shape = scene.plain_shape(index);
        let coefficients = (shape.affine::<2>().map(|map| map.coefficients()))
            .or_else(|| shape.affine::<3>().map(|map| map.coefficients()))
            .ok_or_else(|| {
                invalid!("map {} is not affine, and this format holds only affine maps; use .toml", index + 1)
            })?;
        // Fractint needs probabilities that sum to 1. Those that do already keep their digits.
        let probability =
            map.weight.filter(|_| are_given && (total - 1.0).abs() < 1e-9).unwrap_or(probability);
        Ok(coefficients.into_iter().chain([probability]).map(|number| (number + 0.0).to_string()).collect())
    };
    scene.maps.iter().zip(scene.probabilities()).enumerate().map(row).collect()
}

/// Rows as lines of right-aligned columns.
pub(super) fn aligned(rows: &[Vec<String>], indent: &str) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect();
        format!("{indent}{}\n", cells.join(" "))
    };
    rows.iter().map(line).collect()
}
