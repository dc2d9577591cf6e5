//! Flame variations: named non-linear functions of a point, each written once as a formula.
//!
//! The mathematics is that of Draves and Reckase, "The Fractal Flame Algorithm", and of the variations'
//! several authors, as flam3, Fractorium and JWildfire evaluate it. `definition.rs` says how one is written.

mod canonical;
mod catalogue;
mod definition;
mod dialect;
mod lower;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::LazyLock;

use definition::Definition;
pub use dialect::Dialect;
pub(crate) use dialect::parameter_key;
pub(crate) use lower::{PointState, VariationSum, ZRule};

/// In the order of flam3's numbers.
fn of_flam3() -> impl Iterator<Item = &'static Definition> {
    catalogue::OF_FLAM3.into_iter().flatten()
}

fn definitions() -> impl Iterator<Item = &'static Definition> {
    of_flam3().chain(catalogue::OTHERS.iter().copied().flatten())
}

/// `name` is in lower case.
fn definition_of(name: &str) -> Option<&'static Definition> {
    static BY_NAME: LazyLock<HashMap<String, &Definition>> = LazyLock::new(|| {
        definitions().map(|definition| (definition.name.to_ascii_lowercase(), definition)).collect()
    });
    BY_NAME.get(name).copied()
}

/// When a variation acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    /// On the point that the others then see.
    Pre,
    /// As a term of the weighted sum.
    Sum,
    /// On the sum.
    Post,
}

/// Where a prefix to its name puts a variation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// Before the sum, where it replaces the point, unless it is a blur.
    Before,
    After,
    /// Before the sum, where it is added to the point.
    AddedBefore,
    AddedAfter,
    /// Among the terms, on their sum so far, as it would act after the sum.
    Amid,
}

impl Placement {
    const ALL: [Self; 5] = [Self::Before, Self::After, Self::AddedBefore, Self::AddedAfter, Self::Amid];

    fn prefix(self) -> &'static str {
        match self {
            Self::Before => "pre_",
            Self::After => "post_",
            Self::AddedBefore => "pre_add_",
            Self::AddedAfter => "post_add_",
            Self::Amid => "amid_",
        }
    }

    fn priority(self) -> Priority {
        match self {
            Self::Before | Self::AddedBefore => Priority::Pre,
            Self::After | Self::AddedAfter => Priority::Post,
            Self::Amid => Priority::Sum,
        }
    }
}

impl Definition {
    /// Where its own name puts it.
    fn placement(&self) -> Option<Placement> {
        Placement::ALL.into_iter().find(|placement| self.name.starts_with(placement.prefix()))
    }
}

/// A variation that frond knows. A prefix moves any before or after the sum, and `__2`, `__3`, … after its
/// name let a map have it again with other parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variation {
    name: String,
    /// `None` for a term of the sum.
    placement: Option<Placement>,
    definition: &'static Definition,
}

impl Variation {
    /// The names that need no prefix: flam3's 99 first.
    pub fn names() -> impl Iterator<Item = &'static str> {
        definitions().map(|definition| definition.name)
    }

    /// In the order of flam3's numbers.
    pub fn names_in_flam3() -> impl Iterator<Item = &'static str> {
        of_flam3().map(|definition| definition.name)
    }

    /// Letter case does not matter.
    pub fn named(name: &str) -> Option<Self> {
        if let Some((first, number)) = name.split_once("__") {
            return Some(Self::named(first)?.repeated(number.parse().ok().filter(|number| *number > 1)?));
        }
        let name = name.to_ascii_lowercase();
        let plain = |definition: &'static Definition| Self {
            name: definition.name.to_owned(),
            placement: definition.placement(),
            definition,
        };
        let placed = |placement: Placement| {
            let definition = definition_of(name.strip_prefix(placement.prefix())?)?;
            (definition.placement() != Some(placement)).then(|| plain(definition).placed(placement))
        };
        definition_of(&name).map(plain).or_else(|| Placement::ALL.into_iter().find_map(placed))
    }

    /// The same definition in another place.
    pub fn placed(self, placement: Placement) -> Self {
        Self {
            name: format!("{}{}", placement.prefix(), self.definition.name),
            placement: Some(placement),
            ..self
        }
    }

    /// Its use of this number in one map, from 2.
    pub fn repeated(self, number: usize) -> Self {
        Self { name: format!("{}__{number}", self.name), ..self }
    }

    /// The variation that has a parameter of this name.
    pub fn owner_of(parameter: &str) -> Option<Self> {
        let owners = parameter.match_indices('_').filter_map(|(at, _)| Self::named(&parameter[..at]));
        owners
            .into_iter()
            .find(|owner| owner.parameters().any(|(name, _)| name.eq_ignore_ascii_case(parameter)))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn priority(&self) -> Priority {
        self.placement.map_or(Priority::Sum, Placement::priority)
    }

    /// Whether it is a term of the weighted sum, and does not act before or after it.
    pub fn is_summed(&self) -> bool {
        self.placement.is_none()
    }

    /// Whether a prefix has moved it from where its definition acts.
    fn has_prefix(&self) -> bool {
        self.name.split("__").next() != Some(self.definition.name)
    }

    /// Each parameter's name in a scene, and its default.
    pub fn parameters(&self) -> impl Iterator<Item = (String, f64)> {
        self.definition.parameters.iter().map(|(short, default)| (format!("{}_{short}", self.name), *default))
    }
}
