//! From a table with a header to each map's coefficients.

use std::f64::consts::TAU;

use super::cells::{Cell, Line};
use super::header::Header;
use super::heading;
use super::meaning::{Letters, Meaning, Role};
use super::row;
use super::value::{AngleUnit, Value};
use crate::base::error::{Error, Result, invalid};
use crate::formats::rows::NumberRow;
use crate::formats::text::excerpt;

const MAX_COLUMNS: usize = 256;

/// Headings of columns that change a map even where they hold words.
const TRANSFORMING: [&str; 4] = ["flip", "reflect", "mirror", "shear"];

fn column(rows: &[Line], at: usize) -> impl Iterator<Item = &Cell> {
    rows.iter().filter_map(move |row| row.cells.get(at)).filter(|cell| !cell.text.is_empty())
}

/// `stated` are the units of angles that the text around the table names.
pub(super) fn read(
    header: &Header,
    rows: &[Line],
    letters: Letters,
    stated: &[AngleUnit],
    warnings: &mut Vec<String>,
) -> Result<Vec<NumberRow>> {
    let mut meaning = header.meaning(letters)?;
    account_for_other_columns(header, rows, &mut meaning, warnings)?;
    let unit = angle_unit(header, rows, &meaning, stated, warnings)?;
    let mut maps = rows.iter().map(|row| map(header, row, &meaning, unit)).collect::<Result<Vec<_>>>()?;
    if meaning.roles.contains(&Role::Cumulative) {
        let mut sum = 0.0;
        for weight in maps.iter_mut().filter_map(|map| map.numbers.last_mut()) {
            *weight -= std::mem::replace(&mut sum, *weight);
        }
    }
    Ok(maps)
}

/// No column of numbers is passed over in silence, but for labels.
fn account_for_other_columns(
    header: &Header,
    rows: &[Line],
    meaning: &mut Meaning,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).max(meaning.roles.len());
    if width > MAX_COLUMNS {
        return Err(Error::Limit(format!(
            "line {}: more columns than the limit of {MAX_COLUMNS}; put each map on a line of its own",
            header.line
        )));
    }
    meaning.roles.resize(width, Role::Unknown);
    let first = meaning.roles.iter().position(|role| role.is_read()).unwrap_or(0);
    for at in 0..width {
        let (role, name) = (meaning.roles[at], header.names.get(at).map_or("", String::as_str));
        let numbers: Vec<f64> = column(rows, at).filter_map(Cell::number).collect();
        let are_numbers = !numbers.is_empty() && 2 * numbers.len() >= column(rows, at).count();
        let is_transforming =
            TRANSFORMING.iter().any(|word| name.to_lowercase().contains(word)) && meaning.is_polar();
        let are_labels = at < first
            && (role == Role::Aside
                || row::are_consecutive(&numbers)
                || name.len() < 2 && row::are_rising(&numbers));
        if role.is_read() || are_labels || !are_numbers && !is_transforming {
            continue;
        }
        let (line, is_whole) = (header.line, meaning.has_weights() && !meaning.is_polar());
        let what = match name {
            "" => format!("column {}, which has no heading,", at + 1),
            name => format!("the column `{}`", excerpt(name)),
        };
        if name.is_empty() && at > first && !meaning.has_weights() && row::sum_to_one(&numbers) {
            meaning.roles[at] = Role::Weight;
        } else if role == Role::Aside || is_whole {
            warnings.push(format!("line {line}: {what} is no part of a map, and is not read"));
        } else {
            return Err(invalid!(
                "line {line}: frond does not understand {what} in this header; head it `p` if it holds the \
                 probabilities, or `note` if it is no part of a map"
            ));
        }
    }
    Ok(())
}

/// The unit of angles that neither their cell nor their heading gives one.
fn angle_unit(
    header: &Header,
    rows: &[Line],
    meaning: &Meaning,
    stated: &[AngleUnit],
    warnings: &mut Vec<String>,
) -> Result<AngleUnit> {
    let places = || {
        meaning.roles.iter().enumerate().filter(|(_, role)| matches!(role, Role::Angle(_))).map(|(at, _)| at)
    };
    let angles: Vec<Value> = places().flat_map(|at| column(rows, at)).filter_map(|cell| cell.value).collect();
    let headed = places().flat_map(|at| heading::units(&header.names[at]));
    let is_open = angles.iter().any(|angle| angle.unit.is_none() && angle.number != 0.0);
    // A whole turn may have been rounded up.
    let are_small = angles.iter().all(|angle| angle.number.abs() <= 1.01 * TAU);
    match (headed.chain(angles.iter().filter_map(|angle| angle.unit)).next(), stated) {
        (None, [AngleUnit::Radians]) if !are_small => Err(invalid!(
            "line {}: the text names radians, but some angles are above 2π; write (deg) or (rad) after their headings",
            header.line
        )),
        (Some(unit), _) | (None, &[unit]) => Ok(unit),
        (None, [_, _]) if is_open => Err(invalid!(
            "line {}: the text names both degrees and radians; write (deg) or (rad) after the angles' headings",
            header.line
        )),
        (None, _) => {
            if is_open && are_small {
                warnings.push(format!(
                    "line {}: the angles are small, but are read as degrees; write (deg) or (rad) after their headings",
                    header.line
                ));
            }
            Ok(AngleUnit::Degrees)
        }
    }
}

fn map(header: &Header, row: &Line, meaning: &Meaning, unit: AngleUnit) -> Result<NumberRow> {
    let mut numbers = vec![0.0; meaning.dimensions * (meaning.dimensions + 1)];
    let (mut scales, mut angles, mut weight) = (Vec::new(), Vec::new(), None);
    for (at, &role) in meaning.roles.iter().enumerate().filter(|(_, role)| role.is_read()) {
        let name = header.names.get(at).map_or("", String::as_str);
        let value = match row.cells.get(at) {
            Some(cell) => cell.require_value(row.number)?,
            None if role == Role::Weight && (row.is_delimited || at == row.cells.len()) => continue,
            None => {
                return Err(invalid!(
                    "line {} has no number for `{}`; write 0 if that is what it means",
                    row.number,
                    excerpt(name)
                ));
            }
        };
        match role {
            Role::Angle(rank) => {
                let unit = value.unit.or(heading::units(name).first().copied()).unwrap_or(unit);
                angles.push((rank, unit.sin_cos(value.number)));
            }
            _ if value.unit == Some(AngleUnit::Degrees) => {
                return Err(invalid!(
                    "line {}: an angle stands under `{}`; check the order of the columns",
                    row.number,
                    excerpt(name)
                ));
            }
            Role::Coefficient(place) => numbers[place] = value.number,
            Role::Scale(rank) if name.contains('%') && !row.cells[at].text.contains('%') => {
                scales.push((rank, value.number / 100.0))
            }
            Role::Scale(rank) => scales.push((rank, value.number)),
            _ => weight = Some(value.number),
        }
    }
    if let Some([r, s]) = for_each_axis(scales) {
        let [(sin_x, cos_x), (sin_y, cos_y)] = for_each_axis(angles).unwrap_or([(0.0, 1.0); 2]);
        numbers[..4].copy_from_slice(&[r * cos_x, -s * sin_y, r * sin_x, s * cos_y].map(|entry| entry + 0.0));
    }
    numbers.extend(weight);
    Ok(NumberRow { line: row.number, numbers })
}

/// The values for x and y, by their ranks. One alone serves for both.
fn for_each_axis<T: Copy>(mut ranked: Vec<(usize, T)>) -> Option<[T; 2]> {
    ranked.sort_by_key(|(rank, _)| *rank);
    Some([ranked.first()?.1, ranked.last()?.1])
}
