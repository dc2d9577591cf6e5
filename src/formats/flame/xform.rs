//! An `<xform>` or `<finalxform>`: which attributes are variations, and which are something else.

use std::collections::HashSet;

use super::xml::{Element, number};
use crate::base::error::Result;
use crate::formats::text::excerpt;
use crate::formula::Parameters;
use crate::formula::variations::Variation;
use crate::geometry::Affine2;
use crate::scene::nonlinear::{Nonlinear, Nonlinearity, mirrored};
use crate::scene::{Map, Shape};

/// Attributes that are read by name, or that have no bearing on a still, flat picture.
#[rustfmt::skip]
const PLAIN: &[&str] = &[
    "weight", "color", "color_speed", "symmetry", "opacity", "plotmode", "coefs", "post", "chaos", "var", "var1",
    "name", "animate", "enabled", "var_color", "motion_frequency", "motion_offset", "color_type",
    "flatten", "zscale", "ztranslate", "zcone", "zblur", "pre_zscale", "pre_ztranslate", "post_zscale",
    "post_ztranslate", "post_depth", "post_depth_power", "waves2_freqz", "waves2_scalez",
];
const PLAIN_STARTS: &[&str] = &["material", "antialias_", "mirror_", "animate_", "wfield_", "yz", "zx"];

/// What the reader met and could not use.
#[derive(Default)]
pub(super) struct Unsupported {
    pub variations: Vec<String>,
    /// Attributes that change the picture in the program that wrote them.
    pub ignored: Vec<String>,
}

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

fn variations(xform: &Element, unsupported: &mut Unsupported) -> Result<(Vec<(Variation, f64)>, Parameters)> {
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
            unsupported.ignored.extend(is_moved.then(|| excerpt(typed)));
        } else if name.starts_with("mod_") || name.ends_with("falloff2_mul_c") {
            unsupported.ignored.extend((!is_zero && !name.ends_with("_speed")).then(|| excerpt(typed)));
        } else if !is_zero && !name.match_indices('_').any(|(at, _)| strange.contains(&name[..at])) {
            unsupported.variations.push(excerpt(typed));
        }
    }
    let wanted = variations.iter().flat_map(|(variation, _)| variation.parameters());
    let parameters =
        wanted.filter_map(|(name, _)| Some((given.get(&name.to_ascii_lowercase()).copied()?, name)));
    let parameters = parameters.map(|(value, name)| (name, value)).collect();
    Ok((variations, parameters))
}

/// From a flame's order, in which b and c change places, and with y down.
pub(super) fn from_coefs([a, c, b, d, e, f]: [f64; 6]) -> Affine2 {
    mirrored(&Affine2::new([a, b, c, d, e, f]))
}

pub(super) fn to_coefs(map: &Affine2) -> [f64; 6] {
    let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = mirrored(map);
    [a, c, b, d, e, f]
}

/// `index` counts the maps before this one.
pub(super) fn read(xform: &Element, index: usize, unsupported: &mut Unsupported) -> Result<Map> {
    let affine = xform.numbers("coefs")?.map_or(Affine2::identity(), from_coefs);
    let post = xform.numbers("post")?.map(from_coefs).filter(|post| *post != Affine2::identity());
    let (variations, parameters) = variations(xform, unsupported)?;
    let shape = match &variations[..] {
        [(only, 1.0)] if only.name() == "linear" && post.is_none() => Shape::Affine(affine),
        _ => Shape::Nonlinear(Box::new(Nonlinear {
            affine: Some(affine),
            nonlinearity: Nonlinearity::Variations(variations),
            parameters,
            post,
        })),
    };
    let mut within_unit = |name: &str, value: f64| {
        let is_far = (value - value.clamp(0.0, 1.0)).abs() > 1e-3;
        unsupported.ignored.extend(is_far.then(|| format!("{name} outside 0 to 1")));
        value.clamp(0.0, 1.0)
    };
    let color_speed = match xform.last_of(&["symmetry", "color_speed"]) {
        Some((name, _)) if name.eq_ignore_ascii_case("symmetry") => {
            xform.number(name)?.map(|value| (1.0 - value) / 2.0)
        }
        _ => xform.number("color_speed")?,
    };
    let is_off = xform.get("plotmode").is_some_and(|mode| mode.eq_ignore_ascii_case("off"));
    let opacity = if is_off { 0.0 } else { xform.number("opacity")?.unwrap_or(1.0) };
    let mut map = Map {
        color: Some(within_unit(
            "color",
            xform.list("color")?.first().copied().unwrap_or((index % 2) as f64),
        )),
        color_speed: Some(within_unit("color_speed", color_speed.unwrap_or(0.5))),
        opacity: Some(within_unit("opacity", opacity)).filter(|opacity| *opacity != 1.0),
        ..Map::new(shape)
    };
    if xform.name == "xform" {
        map.weight = Some(xform.number("weight")?.unwrap_or(0.0));
        map.transitions = xform.list("chaos")?;
    }
    map.validate().map_err(|error| error.within(format_args!("line {}", xform.line)))?;
    Ok(map)
}
