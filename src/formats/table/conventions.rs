//! What the text around a table says about its numbers.

use super::cells::Line;
use super::heading;
use super::meaning::{Letters, USUAL_LETTERS};
use super::value::AngleUnit;

/// The order of the letters in a formula such as `x′ = ax + by + c, y′ = dx + ey + f`, or else the usual one.
pub(super) fn letters(lines: &[Line]) -> Letters {
    let mut terms = Vec::new();
    for line in lines.iter().filter(|line| line.cells.iter().any(|cell| cell.text.contains('+'))) {
        let parts: Vec<String> = line.text().split('+').map(|part| heading::words(part).join(" ")).collect();
        // Without the `n` of `x_n`.
        let compact = |part: &str| part.replace(' ', "").replace("xn", "x").replace("yn", "y");
        let factor = |part: &str, of: char| compact(part).strip_suffix(of)?.chars().next_back();
        let term = |parts: &[String]| {
            Some([factor(&parts[0], 'x')?, factor(&parts[1], 'y')?, parts[2].chars().next()?])
        };
        terms.extend(parts.windows(3).filter_map(term));
    }
    let stated = terms.first_chunk().map(|&[[a, b, e], [c, d, f]]| [a, b, c, d, e, f]);
    stated
        .filter(|stated| USUAL_LETTERS.iter().all(|letter| stated.contains(letter)))
        .unwrap_or(USUAL_LETTERS)
}

/// Each unit of angles that the lines name.
pub(super) fn angle_units(lines: &[&Line]) -> Vec<AngleUnit> {
    let named: Vec<AngleUnit> = lines.iter().flat_map(|line| heading::units(&line.text())).collect();
    [AngleUnit::Degrees, AngleUnit::Radians].into_iter().filter(|unit| named.contains(unit)).collect()
}
