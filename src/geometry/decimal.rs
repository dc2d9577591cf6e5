//! Decimal numbers that keep every digit typed.

use std::fmt;
use std::str::FromStr;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use crate::base::canonical::{Canonical, Digest};

/// The most digits of a number, and the largest power of ten either way.
pub(crate) const MAX_DIGITS: usize = 10_000;

/// Exactly `digits` × 10^`exponent`, with no trailing zero in `digits`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    digits: IBig,
    exponent: i32,
}

impl Decimal {
    /// The shortest decimal that reads back as `value`; zero if that is not finite.
    pub fn from_f64(value: f64) -> Self {
        format!("{value:e}").parse().unwrap_or_default()
    }

    /// `value` to the nearest multiple of 10^`exponent`.
    pub fn rounded(value: f64, exponent: i32) -> Self {
        format!("{:.0}e{exponent}", value / 10f64.powi(exponent)).parse().unwrap_or_default()
    }

    /// The nearest double: zero or infinite when out of range.
    pub fn to_f64(&self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// Whether a double holds all of this number.
    pub fn fits_f64(&self) -> bool {
        Self::from_f64(self.to_f64()) == *self
    }

    /// The exact sum.
    pub fn plus(&self, other: &Self) -> Self {
        let exponent = self.exponent.min(other.exponent);
        let aligned =
            |number: &Self| &number.digits * IBig::from(10).pow((number.exponent - exponent) as usize);
        Self::trimmed(aligned(self) + aligned(other), exponent)
    }

    /// The exact difference.
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.times(-1.0))
    }

    /// The exact product with the shortest decimal for `factor`.
    pub fn times(&self, factor: f64) -> Self {
        let factor = Self::from_f64(factor);
        Self::trimmed(&self.digits * factor.digits, self.exponent + factor.exponent)
    }

    /// The quotient as a double, which is right however large or small the two are.
    pub fn over(&self, other: &Self) -> f64 {
        let shifted =
            |number: &Self| Self { exponent: number.exponent - other.magnitude(), ..number.clone() }.to_f64();
        shifted(self) / shifted(other)
    }

    /// The power of ten of the first digit.
    pub fn magnitude(&self) -> i32 {
        (&self.digits).unsigned_abs().to_string().len() as i32 - 1 + self.exponent
    }

    /// The nearest multiple of 10^`exponent`.
    pub fn rounded_to(&self, exponent: i32) -> Self {
        let Ok(dropped @ 1..) = usize::try_from(exponent - self.exponent) else { return self.clone() };
        let unit = IBig::from(10).pow(dropped);
        Self::trimmed((&self.digits + self.digits.signum() * (&unit / 2)) / unit, exponent)
    }

    fn trimmed(mut digits: IBig, mut exponent: i32) -> Self {
        if digits.is_zero() {
            return Self::default();
        }
        while (&digits % IBig::from(10)).is_zero() {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent }
    }

    pub fn is_positive(&self) -> bool {
        self.digits > IBig::ZERO
    }

    /// The numerator and the positive denominator.
    pub fn to_ratio(&self) -> (IBig, IBig) {
        let power = IBig::from(10).pow(self.exponent.unsigned_abs() as usize);
        if self.exponent < 0 { (self.digits.clone(), power) } else { (&self.digits * power, IBig::ONE) }
    }
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || "expected a decimal number such as -0.25 or 1e-100".to_owned();
        let too_long = || format!("numbers are limited to {MAX_DIGITS} digits, and to 1e±{MAX_DIGITS}");
        let text = text.trim().replace('\u{2212}', "-");
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let negative = mantissa.starts_with('-');
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let power = i64::from(power.parse::<i32>().map_err(|_| malformed())?);
        let significant = all.trim_matches('0');
        if significant.is_empty() {
            return Ok(Self::default());
        }
        let exponent = power - fraction.len() as i64 + (all.len() - all.trim_end_matches('0').len()) as i64;
        let leading = exponent + significant.len() as i64 - 1;
        if significant.len() > MAX_DIGITS || leading.unsigned_abs() > MAX_DIGITS as u64 {
            return Err(too_long());
        }
        let magnitude: IBig = significant.parse().map_err(|_| malformed())?;
        Ok(Self { digits: if negative { -magnitude } else { magnitude }, exponent: exponent as i32 })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.digits < IBig::ZERO { "-" } else { "" };
        let digits = (&self.digits).unsigned_abs().to_string();
        // How many of the digits stand before the point.
        let whole = digits.len() as i32 + self.exponent;
        match whole {
            -5..=0 => write!(f, "{sign}0.{}{digits}", "0".repeat(-whole as usize)),
            1..=16 if self.exponent >= 0 => write!(f, "{sign}{digits}{}", "0".repeat(self.exponent as usize)),
            1..=16 => write!(f, "{sign}{}.{}", &digits[..whole as usize], &digits[whole as usize..]),
            _ if digits.len() == 1 => write!(f, "{sign}{digits}e{}", whole - 1),
            _ => write!(f, "{sign}{}.{}e{}", &digits[..1], &digits[1..], whole - 1),
        }
    }
}

impl Canonical for Decimal {
    /// Format 1 of shards keeps the first and the last 19 digits of a number that is past 128 bits.
    fn write(&self, digest: &mut Digest) {
        const KEPT: usize = 19;
        let magnitude = (&self.digits).unsigned_abs();
        let mut digits = magnitude.to_string();
        if u128::try_from(magnitude).is_err() {
            digits.replace_range(KEPT..digits.len() - KEPT, "..");
        }
        let sign = if self.digits < IBig::ZERO { "-" } else { "" };
        digest.text(&format!("Decimal {{ digits: {sign}{digits}, exponent: {} }}", self.exponent));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(512))]
        #[test]
        fn printing_keeps_every_digit(text in "-?[0-9]{1,40}(\\.[0-9]{0,130})?(e-?[0-9]{1,2})?") {
            let number: Decimal = text.parse().unwrap();
            prop_assert_eq!(number.to_string().parse::<Decimal>().unwrap(), number.clone());
            prop_assert_eq!(number.to_f64(), text.parse::<f64>().unwrap());
        }
    }

    #[test]
    fn what_is_no_decimal_is_refused() {
        for text in ["", "-", ".", "nan", "inf", "1e", "--1", "1,5", "1e99999", "1e-2147483648"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
