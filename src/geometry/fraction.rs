//! Telling when a double stands for a fraction.

/// The numerator and denominator that `value` was rounded from, if it has no short decimal and is
/// the double nearest to a fraction whose denominator is at most 10,000. So 1/3 is known again.
pub(crate) fn small_fraction(value: f64) -> Option<(i64, i64)> {
    let has_short_decimal = format!("{value:.11e}").parse() == Ok(value);
    if has_short_decimal || value.abs() >= 1e4 {
        return None;
    }
    let fractions = (2..=10_000).map(|below| ((value * below as f64).round() as i64, below));
    fractions.into_iter().find(|&(above, below)| above as f64 / below as f64 == value)
}
