//! Editing a scene. Nothing here knows of a window.

mod document;
pub(super) mod handles;
pub(super) mod maps;
pub(super) mod nodes;
pub(super) mod random;
#[cfg(test)]
mod tests;

pub(super) use document::SceneDocument;

use crate::geometry::Decimal;

/// The shortest decimal within `precision` of a value, so that saved scenes stay readable.
pub(super) fn tidy(value: f64, precision: f64) -> f64 {
    Decimal::rounded(value, precision.log10().floor().clamp(-300.0, 300.0) as i32).to_f64()
}
