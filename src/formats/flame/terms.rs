//! Which attributes of an `<xform>` are variations and their parameters, and what its program means by them.

use std::collections::{HashMap, HashSet};

use super::attributes::XmlAttributes;
use super::context::Context;
use super::spellings::{has_parameter_prefix, parameter_prefixes, split_stage, usual_name};
use super::xml::{Element, number};
use crate::base::error::Result;
use crate::formats::text::excerpt;
use crate::formula::Parameters;
use crate::formula::variations::{Dialect, Placement, Priority, Variation, parameter_key};

/// Attributes of the xform itself, which are no variations.
#[rustfmt::skip]
const OWN: &[&str] = &[
    "weight", "color", "color_speed", "symmetry", "opacity", "plotmode", "mode", "coefs", "post", "chaos", "var", "var1",
    "var_order", "name", "animate", "enabled", "var_color", "color_type", "targetcolor", "visible", "yzcoefs", "yzpost",
    "zxcoefs", "zxpost", "mirror_pre_post_translations",
];
const OWN_STARTS: &[&str] = &["material", "antialias_", "animate_", "motion_", "wfield_", "mod_", "frond_"];

/// What ends the attributes of one of JWildfire's motion curves, but for the numbers of its points.
#[rustfmt::skip]
const CURVE_ENDS: &[&str] = &[
    "_enabled", "_view_xmin", "_view_xmax", "_view_ymin", "_view_ymax", "_interpolation", "_selected_idx", "_locked",
    "_point_count", "_x", "_y",
];

/// Stands for the weight 0 of a variation that JWildfire runs all the same.
const LEAST_WEIGHT: f64 = 1e-20;

/// Weighted variations in the order in which they act, with their parameters.
pub(super) type Terms = (Vec<(Variation, f64)>, Parameters);

/// The attributes that may be variations or parameters, by their names in lower case.
struct Attributes<'a> {
    xform: &'a Element,
    dialect: Dialect,
    names: Vec<(usize, String)>,
    by_key: HashMap<String, usize>,
    /// The indices of those that are accounted for.
    taken: HashSet<usize>,
}

/// JWildfire numbers the later uses of a variation, as in `log#1#` and `log#1#_base`.
fn unnumbered(name: &str) -> String {
    name.split('#').step_by(2).collect()
}

/// The names before each underscore.
fn stems(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices('_').map(|(at, _)| &name[..at])
}

impl<'a> Attributes<'a> {
    fn of(xform: &'a Element, dialect: Dialect) -> Self {
        let all: Vec<String> = xform.attributes.iter().map(|(name, _)| name.to_ascii_lowercase()).collect();
        let curves: HashSet<&str> = all.iter().filter_map(|name| name.strip_suffix("_point_count")).collect();
        let is_of_curve = |name: &str| {
            let name = name.trim_end_matches(|last: char| last.is_ascii_digit());
            CURVE_ENDS.iter().any(|end| name.strip_suffix(end).is_some_and(|curve| curves.contains(curve)))
        };
        let is_own =
            |name: &str| OWN.contains(&name) || OWN_STARTS.iter().any(|start| name.starts_with(start));
        let names: Vec<(usize, String)> =
            all.iter().cloned().enumerate().filter(|(_, name)| !is_own(name) && !is_of_curve(name)).collect();
        let by_key = names.iter().map(|(index, name)| (parameter_key(name), *index)).collect();
        Self { xform, dialect, names, by_key, taken: HashSet::new() }
    }

    fn value(&self, index: usize) -> Result<f64> {
        let (typed, text) = &self.xform.attributes[index];
        number(text).ok_or_else(|| self.xform.complaint(typed, "a finite number"))
    }

    fn take(&mut self, name: &str) -> Option<usize> {
        let index = *self.by_key.get(&parameter_key(name))?;
        self.taken.insert(index);
        Some(index)
    }

    fn variation(&self, name: &str) -> Option<Variation> {
        let usual = match usual_name(&unnumbered(name), self.dialect) {
            // Two plug-ins have this name.
            usual if usual == "mobius" && self.by_key.contains_key("mobiusradius") => {
                "mobius_strip".to_owned()
            }
            usual => usual,
        };
        Variation::in_dialect(&usual, self.dialect)
    }

    /// The parameters of the variation that is typed as `name`.
    fn parameters(&mut self, name: &str, variation: &Variation) -> Result<Parameters> {
        let usual = usual_name(&unnumbered(name), self.dialect).to_ascii_lowercase();
        let (own, dialect) = (variation.bare_name().to_ascii_lowercase(), self.dialect);
        let mut prefixes = vec![name, &usual];
        prefixes.extend(parameter_prefixes(&own).filter(|_| dialect != Dialect::Fractorium));
        if dialect == Dialect::Apophysis {
            // Some plug-ins write the short names alone.
            prefixes.extend([split_stage(name).1, ""]);
        }
        let mut outcome = Ok(());
        let parameters = variation.resolve_parameters(dialect, |short| {
            let found: Vec<usize> =
                prefixes.iter().filter_map(|prefix| self.take(&format!("{prefix}{short}"))).collect();
            self.value(*found.first()?).map_err(|error| outcome = Err(error)).ok()
        });
        outcome.map(|()| parameters)
    }

    /// The variation where JWildfire's priority puts it, or `None` if it has no effect there.
    fn prioritized(&mut self, name: &str, variation: Variation) -> Result<Option<Variation>> {
        let given = self.take(&format!("{name}_fx_priority")).map(|index| self.value(index)).transpose()?;
        Ok(match (variation.priority(), given.and_then(|given| given.partial_cmp(&0.0))) {
            (_, None) => Some(variation),
            (Priority::Sum, Some(sign)) if sign.is_lt() => Some(variation.placed(Placement::AddedBefore)),
            (Priority::Sum, Some(sign)) if sign.is_gt() => Some(variation.placed(Placement::AddedAfter)),
            // It then changes a copy of the point.
            (Priority::Pre, Some(sign)) if sign.is_ge() => None,
            (Priority::Post, Some(sign)) if sign.is_lt() => Some(variation.placed(Placement::Before)),
            (Priority::Post, Some(sign)) if sign.is_eq() => Some(variation.placed(Placement::Amid)),
            _ => Some(variation),
        })
    }

    /// Why frond cannot know a variation, if its attributes show that.
    fn obstacle(&self, name: &str) -> Option<&'static str> {
        let texts = self.names.iter().filter(|(index, _)| !self.xform.attributes[*index].1.is_empty());
        let mut shorts = texts.filter_map(|(_, other)| other.strip_prefix(name)?.strip_prefix('_'));
        shorts.find_map(|short| match short {
            _ if short.starts_with("code") => Some("embedded Java, which frond never runs"),
            _ if short.ends_with("filename") || ["inlined_image", "svg"].contains(&short) => {
                Some("it reads an outside file")
            }
            _ => None,
        })
    }

    /// Names each attribute that is left and is not 0, unless it belongs to a variation that does not act.
    fn report_rest(&self, acting: &HashSet<String>, context: &mut Context) {
        let present: HashSet<&str> = self.names.iter().map(|(_, name)| name.as_str()).collect();
        let parents: HashSet<&str> =
            self.names.iter().filter_map(|(_, name)| name.strip_suffix("_fx_priority")).collect();
        for (index, name) in self.names.iter().filter(|(index, _)| !self.taken.contains(index)) {
            let (typed, text) = &self.xform.attributes[*index];
            let owner =
                stems(name).filter(|stem| present.contains(stem) && !parents.contains(name.as_str())).last();
            let is_file = name.ends_with("filename") && !text.is_empty();
            let is_known_parameter = || {
                let has = |stem: &str| {
                    let short = parameter_key(&name[stem.len()..]);
                    let shorts = |owner: Variation| {
                        owner.file_parameters(self.dialect).any(|known| parameter_key(known.short) == short)
                    };
                    self.variation(stem).is_some_and(shorts)
                };
                stems(name).any(has)
                    || has_parameter_prefix(name)
                        && self.dialect != Dialect::JWildfire
                        && stems(name).all(|stem| self.variation(stem).is_none())
            };
            match owner {
                _ if number(text).is_none_or(|value| value == 0.0) && !is_file || is_known_parameter() => {}
                Some(owner) if acting.contains(owner) => context.ignored.push(excerpt(typed)),
                Some(_) => {}
                None => context.unknown_variations.push(match self.obstacle(name) {
                    Some(obstacle) => format!("{} ({obstacle})", excerpt(typed)),
                    None => excerpt(typed),
                }),
            }
        }
    }
}

/// The weights in the oldest files: a list in flam3's order, or the number of the only variation.
fn numbered_variations(xform: &Element) -> Result<Vec<(String, f64)>> {
    let only = xform.number("var1")?;
    let weights = xform.list("var")?;
    let weight = |index: usize| {
        if only == Some(index as f64) { 1.0 } else { weights.get(index).copied().unwrap_or(0.0) }
    };
    let weighted =
        Variation::names_in_flam3().enumerate().map(|(index, name)| (name.to_owned(), weight(index)));
    Ok(weighted.filter(|(_, weight)| *weight != 0.0).collect())
}

/// What Apophysis and Fractorium do beyond the attributes.
fn complete(terms: &mut Vec<(Variation, f64)>) {
    let has = |priority| terms.iter().any(|(variation, _)| variation.priority() == priority);
    if has(Priority::Pre) && !has(Priority::Sum) {
        terms.extend(Variation::named("linear3D").map(|linear| (linear, 1.0)));
    }
    terms.sort_by_key(|(variation, _)| variation.bare_name() == "flatten");
}

pub(super) fn read(xform: &Element, context: &mut Context) -> Result<Terms> {
    let (dialect, mut attributes) = (context.dialect, Attributes::of(xform, context.dialect));
    let mut weights = numbered_variations(xform)?;
    for (index, name) in attributes.names.clone() {
        if attributes.variation(&name).is_some() {
            attributes.taken.insert(index);
            weights.push((name, attributes.value(index)?));
        }
    }
    if let Some(order) = xform.get("var_order") {
        let place = |name: &str| order.split(' ').position(|listed| listed.eq_ignore_ascii_case(name));
        weights.sort_by_cached_key(|(name, _)| place(name).unwrap_or(usize::MAX));
    }
    let (mut terms, mut parameters, mut acting) =
        (Vec::<(Variation, f64)>::new(), Parameters::new(), HashSet::new());
    let mut uses: HashMap<String, usize> = HashMap::new();
    for (name, weight) in weights {
        let variation = attributes.variation(&name).expect("only variations have weights");
        let always_acts =
            dialect == Dialect::JWildfire && (!variation.is_summed() || variation.bare_name() == "flatten");
        let weight = if weight == 0.0 && always_acts { LEAST_WEIGHT } else { weight };
        let Some(variation) = attributes.prioritized(&name, variation)?.filter(|_| weight != 0.0) else {
            continue;
        };
        let count = uses.entry(variation.name().to_owned()).and_modify(|count| *count += 1).or_insert(1);
        let variation = if *count > 1 { variation.repeated(*count) } else { variation };
        let own = attributes.parameters(&name, &variation)?;
        context
            .warnings
            .extend(variation.caveat(&own).map(|caveat| format!("{}: {caveat}", variation.file_name())));
        parameters.extend(own);
        terms.push((variation, weight));
        acting.insert(name);
    }
    attributes.report_rest(&acting, context);
    if matches!(dialect, Dialect::Apophysis | Dialect::Fractorium) {
        complete(&mut terms);
    }
    Ok((terms, parameters))
}

/// Programs differ in their defaults, so every parameter is written, but for those that flam3 lacks.
pub(super) fn write(
    tag: &mut XmlAttributes,
    terms: &[(Variation, f64)],
    parameters: &Parameters,
    dialect: Dialect,
) {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for (variation, weight) in terms {
        let earlier = uses.entry(variation.file_name()).and_modify(|earlier| *earlier += 1).or_insert(0);
        let name = match earlier {
            0 => variation.file_name(),
            _ => format!("{}#{earlier}#", variation.file_name()),
        };
        tag.numbers(&name, [*weight]);
        tag.numbers(&format!("{name}_fx_priority"), variation.fx_priority());
        for parameter in variation.file_parameters(dialect) {
            let default =
                Some(parameter.default).filter(|_| dialect != Dialect::Flam3 || parameter.is_in_flam3);
            tag.numbers(
                &format!("{name}_{}", parameter.short),
                parameters.get(&parameter.in_scene).copied().or(default),
            );
        }
    }
}
