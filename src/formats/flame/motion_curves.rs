//! JWildfire's motion curves. Each replaces a number of the flame by its value at the flame's `frame`.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::context::Context;
use super::xml::{Element, number};
use crate::formats::text::excerpt;
use crate::geometry::catmull_rom;

/// The straight pieces that stand for each piece of a curve.
const STEPS: u32 = 64;

/// The most curves that are added up for one number.
const MAX_LAYERS: usize = 16;

/// What begins the names of curves that are no functions of time, or that are parts of others.
const NOT_MOTION: [&str; 6] = ["mixer", "grad", "creategrad", "sld_", "material", "parent"];

/// A curve's name without `curve`, its attribute, and the factor from its unit to the attribute's.
#[rustfmt::skip]
const ATTRIBUTES: &[(&str, &str, f64)] = &[
    ("campitch", "cam_pitch", PI / 180.0), ("camyaw", "cam_yaw", PI / 180.0), ("cambank", "cam_roll", PI / 180.0),
    ("camroll", "rotate", 1.0), ("camperspective", "cam_persp", 1.0), ("camzoom", "cam_zoom", 1.0),
    ("camposx", "cam_pos_x", 1.0), ("camposy", "cam_pos_y", 1.0), ("camposz", "cam_pos_z", 1.0),
    ("camz", "cam_zpos", 1.0), ("camdof", "cam_dof", 1.0), ("pixelsperunit", "scale", 1.0),
    ("gammathreshold", "gamma_threshold", 1.0), ("colorsymmetry", "symmetry", 1.0), ("opacity", "opacity", 1.0),
];

/// What begins the names of an affine map's curves, and its attribute.
#[rustfmt::skip]
const AFFINE_MAPS: [(&str, &str); 6] = [
    ("xypost", "post"), ("yzpost", "yzPost"), ("zxpost", "zxPost"), ("xy", "coefs"), ("yz", "yzCoefs"), ("zx", "zxCoefs"),
];

/// An element's attributes, by their names in lower case.
type Attributes = HashMap<String, String>;

/// A line through some points, or near them, as many more points.
fn traced(points: &[[f64; 2]], kind: &str) -> Vec<[f64; 2]> {
    let last = points.len() - 1;
    let blend = |first: usize, shares: [f64; 4]| {
        let point = |step: usize| points[(first + step).saturating_sub(1).min(last)];
        [0, 1].map(|axis| (0..4).map(|step| shares[step] * point(step)[axis]).sum())
    };
    let steps = |pieces: std::ops::Range<usize>| {
        pieces.flat_map(|piece| (0..=STEPS).map(move |step| (piece, f64::from(step) / f64::from(STEPS))))
    };
    // A parabola about each inner point, from the middle of one side to that of the next, or to an end.
    let parabola = |(corner, part): (usize, f64)| {
        let before = (1.0 - part).powi(2) * if corner == 1 { 1.0 } else { 0.5 };
        let after = part * part * if corner + 1 == last { 1.0 } else { 0.5 };
        blend(corner, [before, 1.0 - before - after, after, 0.0])
    };
    match kind {
        "SPLINE" if last > 1 => steps(0..last).map(|(piece, part)| blend(piece, catmull_rom(part))).collect(),
        "BEZIER" if last > 1 => steps(1..last).map(parabola).collect(),
        _ => points.to_vec(),
    }
}

fn own_value(attributes: &Attributes, curve: &str, frame: f64) -> Option<f64> {
    let given = |end: &str| attributes.get(&format!("{curve}_{end}"));
    let point =
        |index: usize| Some([number(given(&format!("x{index}"))?)?, number(given(&format!("y{index}"))?)?]);
    let points: Vec<[f64; 2]> = (0..given("point_count")?.parse().ok()?).map(point).collect::<Option<_>>()?;
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return Some(0.0) };
    if frame <= first[0] || frame >= last[0] {
        return Some(if frame <= first[0] { first[1] } else { last[1] });
    }
    let line = traced(&points, given("interpolation").map_or("SPLINE", String::as_str));
    let [from, to] = line.array_windows().find(|[from, to]| from[0] <= frame && frame < to[0])?;
    Some(from[1] + (to[1] - from[1]) * (frame - from[0]) / (to[0] - from[0]))
}

/// With those of the curves that it is laid on.
fn value(attributes: &Attributes, curve: &str, frame: f64) -> Option<f64> {
    let parent =
        |curve: &String| Some(attributes.get(&format!("{curve}_parent_curve"))?.to_ascii_lowercase());
    let layers = std::iter::successors(Some(curve.to_owned()), parent).take(MAX_LAYERS);
    layers
        .map(|curve| own_value(attributes, &curve, frame))
        .sum::<Option<f64>>()
        .filter(|sum| sum.is_finite())
}

/// Changes the numbers of an attribute, which are `usual` where it is missing.
fn change<const N: usize>(
    element: &mut Element,
    name: &str,
    usual: [f64; N],
    edit: impl Fn(&mut [f64; N]),
) -> Option<()> {
    let given =
        element.peek(name).map(|text| text.split_whitespace().map(number).collect::<Option<Vec<_>>>());
    let mut numbers = given.map_or(Some(usual), |given| given?.try_into().ok())?;
    edit(&mut numbers);
    element.set(name, numbers.map(|number| number.to_string()).join(" "));
    Some(())
}

/// `None` if what the curve moves is not known.
fn apply(element: &mut Element, curve: &str, value: f64) -> Option<()> {
    const IDENTITY: [f64; 6] = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];
    let moved = curve.strip_suffix("_amountcurve").or(curve.strip_suffix("curve")).unwrap_or(curve);
    let of_map = AFFINE_MAPS.iter().find_map(|(start, name)| Some((moved.strip_prefix(start)?, *name)));
    match (moved, of_map) {
        ("centrex" | "centrey", _) => {
            change(element, "center", [0.0; 2], |center| center[usize::from(moved == "centrey")] = value)
        }
        (_, Some(("scale", name))) => change(element, name, IDENTITY, |coefs| {
            coefs[..4].iter_mut().for_each(|coefficient| *coefficient *= value)
        }),
        (_, Some(("rotate", name))) => change(element, name, IDENTITY, |coefs| {
            let (sine, cosine) = value.to_radians().sin_cos();
            for [x, y] in coefs[..4].as_chunks_mut().0 {
                (*x, *y) = (*x * cosine + *y * sine, *y * cosine - *x * sine);
            }
        }),
        (_, Some((rest, name))) if let Some(digits) = rest.strip_prefix("coeff") => {
            let place = ["00", "01", "10", "11", "20", "21"].iter().position(|known| *known == digits)?;
            change(element, name, IDENTITY, |coefs| coefs[place] = value)
        }
        _ => {
            let listed = ATTRIBUTES.iter().find(|(known, ..)| *known == moved);
            let (_, name, factor) = listed.copied().or(element.peek(moved).map(|_| (moved, moved, 1.0)))?;
            change(element, name, [0.0], |only| *only = [factor * value])
        }
    }
}

fn settle_element(element: &mut Element, frame: f64, context: &mut Context) {
    let is_on = |(name, value): &(String, String)| {
        name.strip_suffix("_enabled").filter(|_| value == "true").map(str::to_owned)
    };
    let mut curves: Vec<String> = element.attributes.iter().filter_map(is_on).collect();
    curves.retain(|curve| !NOT_MOTION.iter().any(|start| curve.starts_with(start)));
    if curves.is_empty() {
        return;
    }
    let attributes: Attributes =
        element.attributes.iter().map(|(name, value)| (name.to_ascii_lowercase(), value.clone())).collect();
    // These act on the coefficients that other curves have set.
    curves.sort_by_key(|curve| curve.ends_with("RotateCurve") || curve.ends_with("ScaleCurve"));
    for typed in curves {
        let curve = typed.to_ascii_lowercase();
        if attributes.contains_key(&format!("{curve}_point_count")) {
            let applied = value(&attributes, &curve, frame).and_then(|value| apply(element, &curve, value));
            context.ignored.extend(applied.is_none().then(|| excerpt(&typed)));
            context.unplayed.push("JWildfire's motion curves".into());
        }
    }
}

/// Gives a flame's attributes the values that its curves have in its still picture.
pub(super) fn settle(head: &mut Element, parts: &mut [Element], context: &mut Context) {
    let frame = head.peek("frame").and_then(number).unwrap_or(1.0).max(0.0);
    let is_blurred = head.peek("motion_blur_length").and_then(number).is_some_and(|length| length > 0.0);
    context.ignored.extend(is_blurred.then(|| "motion_blur_length".to_owned()));
    [head].into_iter().chain(parts).for_each(|element| settle_element(element, frame, context));
}
