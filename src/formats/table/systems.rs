//! From the maps of a file's tables to its systems.

use super::cells::Line;
use super::header::Header;
use super::meaning::USUAL_LETTERS;
use super::row;
use crate::base::error::{Result, invalid};
use crate::formats::entry::SceneEntry;
use crate::formats::rows::{self, NumberRow};

fn coefficients(map: &NumberRow) -> usize {
    if map.numbers.len() < 12 { 6 } else { 12 }
}

fn weights(maps: &[NumberRow]) -> Option<Vec<f64>> {
    maps.iter().map(|map| map.numbers.get(coefficients(map)).copied()).collect()
}

/// Gives the maps the probabilities of a list.
pub(super) fn add_weights(maps: &mut [NumberRow], list: &NumberRow) -> Result<()> {
    let (line, count) = (list.line, list.numbers.len());
    if count != maps.len() {
        return Err(invalid!(
            "line {line}: there are {count} probabilities for {} maps; give one for each",
            maps.len()
        ));
    } else if weights(maps).is_some_and(|own| own != list.numbers) {
        return Err(invalid!(
            "line {line}: the maps have other probabilities of their own; remove one of the two"
        ));
    }
    for (map, weight) in maps.iter_mut().zip(&list.numbers) {
        map.numbers.truncate(coefficients(map));
        map.numbers.push(*weight);
    }
    Ok(())
}

/// Tables with text between them are systems of their own if the probabilities of each sum to 1, and otherwise one.
pub(super) fn entries(maps: &[NumberRow], texts: &[&Line], warnings: &[String]) -> Vec<SceneEntry> {
    let between = |after: usize, before: usize| {
        let start = texts.partition_point(|text| text.number <= after);
        texts[start..].iter().take_while(move |text| text.number < before)
    };
    let title = |after, before| {
        between(after, before).filter(|text| Header::find(text, USUAL_LETTERS).is_none()).last()
    };
    let parts: Vec<&[NumberRow]> =
        maps.chunk_by(|one, next| between(one.line, next.line).next().is_none()).collect();
    let is_system = |part: &&[NumberRow]| {
        weights(part).is_some_and(|weights| weights.len() > 1 && row::sum_to_one(&weights))
    };
    if parts.len() > 1 && parts.iter().all(is_system) {
        let ends = [0].into_iter().chain(parts.iter().map(|part| part[part.len() - 1].line));
        let named = |(part, after): (&&[NumberRow], usize)| {
            entry(title(after, part[0].line).map(|it| it.text()), part, warnings)
        };
        return parts.iter().zip(ends).map(named).collect();
    }
    let mut warnings = warnings.to_vec();
    if let [first, second, ..] = parts[..]
        && first.len().min(second.len()) > 1
        && !is_system(&maps)
        && let Some(title) =
            title(first[first.len() - 1].line, second[0].line).filter(|title| !title.is_comment)
    {
        warnings.push(format!(
            "line {}: the maps before and after this line are read as one system",
            title.number
        ));
    }
    (!maps.is_empty()).then(|| entry(None, maps, &warnings)).into_iter().collect()
}

fn entry(name: Option<String>, maps: &[NumberRow], warnings: &[String]) -> SceneEntry {
    let rows = match maps.iter().find(|map| coefficients(map) != coefficients(&maps[0])) {
        Some(odd) => Err(invalid!(
            "line {}: flat maps and maps in space are mixed; keep one system in a file",
            odd.line
        )),
        None => Ok(maps.to_vec()),
    };
    let mut entry = rows::entry(name, rows, coefficients(&maps[0]));
    let is_cumulative = |weights: Vec<f64>| {
        weights.len() > 2 && weights.is_sorted_by(|a, b| a < b) && weights.ends_with(&[1.0])
    };
    if weights(maps).is_some_and(is_cumulative) {
        entry.warnings.push(
            "the probabilities rise to 1, but are read as weights; head them `cumulative` if they are sums"
                .into(),
        );
    }
    entry.warnings.splice(..0, warnings.iter().cloned());
    entry
}
