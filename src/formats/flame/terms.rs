//! Which attributes of an `<xform>` are variations and their parameters.

use std::collections::HashSet;

use super::context::Context;
use super::xml::{Element, number};
use crate::base::error::Result;
use crate::formats::text::excerpt;
use crate::formula::Parameters;
use crate::formula::variations::Variation;

/// Attributes that are read by name, or that have no bearing on a still, flat picture.
#[rustfmt::skip]
const PLAIN: &[&str] = &[
    "weight", "color", "color_speed", "symmetry", "opacity", "plotmode", "coefs", "post", "chaos", "var", "var1",
    "name", "animate", "enabled", "var_color", "motion_frequency", "motion_offset", "color_type",
    "flatten", "zscale", "ztranslate", "zcone", "zblur", "pre_zscale", "pre_ztranslate", "post_zscale",
    "post_ztranslate", "post_depth", "post_depth_power", "waves2_freqz", "waves2_scalez",
];
const PLAIN_STARTS: &[&str] = &["material", "antialias_", "mirror_", "animate_", "wfield_", "yz", "zx"];

/// The name that frond has for an attribute, in lower case.
fn usual_name(name: &str) -> String {
    // JWildfire numbers the second use of a variation: `log#1#`.
    let name: String = name.split('#').step_by(2).collect::<String>().to_ascii_lowercase();
    match name.as_str() {
        "linear3d" | "spherical3d" => name.replace("3d", ""),
        _ if name.len() == 4 && (name.starts_with("re_") || name.starts_with("im_")) => {
            format!("mobius_{name}")
        }
        _ if let Some(rest) = name.strip_prefix("oscope") => format!("oscilloscope{rest}"),
        _ => name.replace("bwraps7", "bwraps").replace("bwraps2", "bwraps"),
    }
}

fn is_plain(name: &str) -> bool {
    PLAIN.contains(&name)
        || PLAIN_STARTS.iter().any(|start| name.starts_with(start))
        || name.contains("curve_") && !name.starts_with("curve_") && Variation::owner_of(name).is_none()
}

/// The weights in the oldest files: a list in flam3's order, or the number of the only variation.
fn numbered_variations(xform: &Element) -> Result<Vec<(Variation, f64)>> {
    let only = xform.number("var1")?;
    let weights = xform.list("var")?;
    let weight = |index: usize| {
        if only == Some(index as f64) { 1.0 } else { weights.get(index).copied().unwrap_or(0.0) }
    };
    let weighted = Variation::names_in_flam3().enumerate().filter(|(index, _)| weight(*index) != 0.0);
    Ok(weighted.filter_map(|(index, name)| Some((Variation::named(name)?, weight(index)))).collect())
}

pub(super) fn read(xform: &Element, context: &mut Context) -> Result<(Vec<(Variation, f64)>, Parameters)> {
    let names: Vec<String> = xform.attributes.iter().map(|(name, _)| usual_name(name)).collect();
    let strange: HashSet<&str> =
        names.iter().map(String::as_str).filter(|name| Variation::named(name).is_none()).collect();
    let (mut variations, mut given) = (numbered_variations(xform)?, Parameters::new());
    for (name, (typed, text)) in names.iter().zip(&xform.attributes).filter(|(name, _)| !is_plain(name)) {
        let value = || number(text).ok_or_else(|| xform.complaint(typed, "a finite number"));
        let is_zero = number(text).is_none_or(|value| value == 0.0);
        if let Some(variation) = Variation::named(name) {
            match (variations.iter_mut().find(|(known, _)| *known == variation), value()?) {
                (_, 0.0) => {}
                (Some((_, weight)), more) => *weight += more,
                (None, weight) => variations.push((variation, weight)),
            }
        } else if Variation::owner_of(name).is_some() {
            given.insert(name.clone(), value()?);
        } else if let Some(owner) = name.strip_suffix("_fx_priority") {
            let is_moved = !is_zero && Variation::named(owner).is_some_and(|variation| variation.is_summed());
            context.ignored.extend(is_moved.then(|| excerpt(typed)));
        } else if name.starts_with("mod_") || name.ends_with("falloff2_mul_c") {
            context.ignored.extend((!is_zero && !name.ends_with("_speed")).then(|| excerpt(typed)));
        } else if !is_zero && !name.match_indices('_').any(|(at, _)| strange.contains(&name[..at])) {
            context.unknown_variations.push(excerpt(typed));
        }
    }
    let wanted = variations.iter().flat_map(|(variation, _)| variation.parameters());
    let parameters =
        wanted.filter_map(|(name, _)| Some((given.get(&name.to_ascii_lowercase()).copied()?, name)));
    let parameters = parameters.map(|(value, name)| (name, value)).collect();
    Ok((variations, parameters))
}
