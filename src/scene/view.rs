//! What part of the plane a picture shows: the scene's `[view]` table.

use serde::{Deserialize, Serialize};

use super::check_range;
use crate::base::error::{Result, invalid};
use crate::geometry::Decimal;

/// What is `None` is fitted to the attractor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct View {
    #[serde(alias = "centre")]
    pub center: Option<[Decimal; 2]>,
    /// Units across the picture. Pixels are square.
    pub span: Option<Decimal>,
    /// Degrees by which the attractor is turned anticlockwise about the centre.
    pub rotate: Option<f64>,
}

impl View {
    pub fn validate(&self) -> Result<()> {
        match &self.span {
            Some(span) if !span.is_positive() => Err(invalid!("`span` is {span}; it must be above 0")),
            _ => check_range("rotate", self.rotate, -1e6..=1e6),
        }
    }
}
