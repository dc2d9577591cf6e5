//! Values that can be typed in more than one way.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::Value;

use crate::formats::text;
use crate::geometry::{Decimal, small_fraction};
use crate::scene::{Palette, Rgb};

/// A number, or a fraction in quotes such as `"1/3"`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number(pub f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let number = match Value::deserialize(input)? {
            Value::Float(value) => Some(value).filter(|value| value.is_finite()),
            Value::Integer(value) => Some(value as f64),
            Value::String(word) => text::number(&word),
            _ => None,
        };
        number
            .map(Self)
            .ok_or_else(|| Error::custom("expected a finite number, or a fraction such as \"1/3\""))
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match small_fraction(self.0) {
            Some((above, below)) => output.serialize_str(&format!("{above}/{below}")),
            None => output.serialize_f64(self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match Value::deserialize(input)? {
            Value::String(digits) => digits.parse(),
            other => other.to_string().parse(),
        }
        .map_err(Error::custom)
    }
}

/// In quotes when it has more digits than other readers of TOML would keep.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        if self.fits_f64() { output.serialize_f64(self.to_f64()) } else { output.collect_str(self) }
    }
}

impl<'de> Deserialize<'de> for Palette {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let expected = "expected a palette's name, or a list of colours such as [\"#ff8800\", \"white\"]";
        let color = |item: &Value| item.as_str().ok_or(expected)?.parse::<Rgb>();
        match Value::deserialize(input)? {
            Value::String(name) => Palette::named(&name),
            Value::Array(items) => {
                Palette::of(items.iter().map(color).collect::<Result<_, _>>().map_err(Error::custom)?)
            }
            _ => return Err(Error::custom(expected)),
        }
        .map_err(Error::custom)
    }
}

impl Serialize for Palette {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self.name() {
            Some(name) => name.serialize(output),
            None => self.colors().serialize(output),
        }
    }
}
