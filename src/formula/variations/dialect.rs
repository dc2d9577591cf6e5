//! What each program means by a variation's name, and by a parameter that a file leaves out.

use strum::VariantArray;

use super::{Placement, Variation};
use crate::formula::Parameters;

/// A program whose rules a `.flame` is read by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// flam3 and Electric Sheep.
    #[default]
    Flam3,
    /// Apophysis, in all its versions.
    Apophysis,
    /// Fractorium and its renderer, Ember.
    Fractorium,
    /// JWildfire.
    JWildfire,
}

impl Dialect {
    /// What ends the name of a variation that this program defines in its own way.
    fn suffix(self) -> Option<&'static str> {
        match self {
            Self::Flam3 | Self::Apophysis => None,
            Self::Fractorium => Some("_fractorium"),
            Self::JWildfire => Some("_jwildfire"),
        }
    }
}

/// A parameter as a program's files have it.
pub(crate) struct FileParameter {
    pub in_scene: String,
    /// What follows the variation's name and an underscore.
    pub short: &'static str,
    /// The program's value where the file has none.
    pub omitted: f64,
    /// frond's value where a scene has none.
    pub default: f64,
    /// Otherwise flam3 would remark on it.
    pub is_in_flam3: bool,
}

/// Files differ in the case of a parameter's name, and in its underscores and spaces.
pub(crate) fn parameter_key(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_ascii_alphanumeric() || *letter == '#')
        .map(|letter| letter.to_ascii_lowercase())
        .collect()
}

/// These act after the sum in JWildfire, though their names do not say so.
const AFTER_IN_JWILDFIRE: &[&str] = &["flatten", "farblur"];

impl Variation {
    /// The variation that a program means by a name.
    pub fn in_dialect(name: &str, dialect: Dialect) -> Option<Self> {
        if dialect == Dialect::JWildfire
            && AFTER_IN_JWILDFIRE.iter().any(|late| late.eq_ignore_ascii_case(name))
        {
            return Self::in_dialect(&format!("post_add_{name}"), dialect);
        }
        // It runs this one among the terms.
        if dialect == Dialect::JWildfire && name.eq_ignore_ascii_case("post_zscale_wf") {
            return Some(Self::named(name)?.placed(Placement::Amid));
        }
        let common = Self::named(name);
        let own = dialect.suffix().and_then(|suffix| Self::named(&format!("{name}{suffix}")));
        // `post_curl` is defined as a whole, so it is not `post_` before a program's own `curl`.
        match (own, common) {
            (Some(own), Some(common)) if own.has_prefix() && !common.has_prefix() => Some(common),
            (own, common) => own.or(common),
        }
    }

    /// Its definition's name, without `pre_`, `post_` or a program's suffix.
    pub fn bare_name(&self) -> &'static str {
        let name = &self.definition.name[self.definition.placement().map_or(0, |own| own.prefix().len())..];
        Dialect::VARIANTS.iter().find_map(|dialect| name.strip_suffix(dialect.suffix()?)).unwrap_or(name)
    }

    /// Where the name in a file puts it.
    fn placement_in_file(&self) -> Option<Placement> {
        self.definition.placement().or(match self.placement {
            Some(Placement::AddedBefore | Placement::AddedAfter) => None,
            Some(Placement::Amid) => Some(Placement::After),
            placement => placement,
        })
    }

    pub fn file_name(&self) -> String {
        format!("{}{}", self.placement_in_file().map_or("", Placement::prefix), self.bare_name())
    }

    /// JWildfire's priority, if the name in a file does not put it in its place.
    pub fn fx_priority(&self) -> Option<f64> {
        (self.placement != self.placement_in_file()).then(|| f64::from(self.priority() as i8 - 1))
    }

    pub fn file_parameters(&self, dialect: Dialect) -> impl Iterator<Item = FileParameter> {
        let definition = self.definition;
        let (defaults, names) = match dialect {
            Dialect::Flam3 => (&[][..], &[][..]),
            Dialect::Apophysis | Dialect::Fractorium => (definition.fractorium_defaults, &[][..]),
            Dialect::JWildfire => (definition.jwildfire_defaults, definition.jwildfire_names),
        };
        definition.parameters.iter().zip(self.parameters()).map(move |(&(short, _), (in_scene, default))| {
            FileParameter {
                in_scene,
                short: names.iter().find(|(_, ours)| *ours == short).map_or(short, |(theirs, _)| theirs),
                omitted: defaults
                    .iter()
                    .find(|(name, _)| *name == short)
                    .map_or(default, |(_, value)| *value),
                default,
                is_in_flam3: !definition.switches.contains(&short)
                    && (definition.name, short) != ("log", "base"),
            }
        })
    }

    /// A scene's parameters for this variation. `given` has a file's value for a short name.
    pub fn resolve_parameters(
        &self,
        dialect: Dialect,
        mut given: impl FnMut(&str) -> Option<f64>,
    ) -> Parameters {
        let resolve = |parameter: FileParameter| {
            let omitted = Some(parameter.omitted).filter(|omitted| *omitted != parameter.default);
            Some((parameter.in_scene, given(parameter.short).or(omitted)?))
        };
        self.file_parameters(dialect).filter_map(resolve).collect()
    }
}
