//! What JWildfire does to a point as it plots it: post symmetry, antialiasing, and where its pixels lie.

use super::super::attributes::XmlAttributes;
use super::super::context::Context;
use super::super::xml::{self, Element};
use super::nonzero;
use crate::base::error::Result;
use crate::scene::Scene;
use crate::scene::projection::{Symmetry, SymmetryKind};

const KINDS: [(&str, SymmetryKind); 3] =
    [("X_AXIS", SymmetryKind::MirrorX), ("Y_AXIS", SymmetryKind::MirrorY), ("POINT", SymmetryKind::Rotation)];

const MAX_ORDER: f64 = 64.0;

/// A point goes to the nearest bin, which moves it on by half of one. The filter is centred on the second bin of
/// each pixel, which moves it back.
fn offset(head: &Element) -> Option<[f64; 2]> {
    let number = |name| head.peek(name).and_then(xml::number);
    let bins = number("oversample").unwrap_or(1.0).max(1.0);
    let is_filtered = 4.0 * bins * number("filter").unwrap_or(0.75) >= 1.0;
    nonzero(if is_filtered { 0.5 - 1.0 / bins } else { 0.5 / bins }).map(|offset| [offset; 2])
}

/// Older files have it on each xform, and then the last one above 0 holds.
fn antialiasing(head: &Element, parts: &[Element], name: &str) -> Result<Option<f64>> {
    parts.iter().try_fold(head.number(name)?, |found, part| {
        Ok(part.number(name)?.filter(|value| *value > 0.0).or(found))
    })
}

fn symmetry(head: &Element, context: &mut Context) -> Result<Option<Symmetry>> {
    let or = |name, default| -> Result<f64> {
        Ok(head.number(&format!("post_symmetry_{name}"))?.unwrap_or(default))
    };
    let (order, gap, angle) = (or("order", 3.0)?.trunc(), or("distance", 1.25)?, or("rotation", 6.0)?);
    let center =
        Some([or("centre_x", 0.0)?, 0.0 - or("centre_y", 0.0)?]).filter(|center| *center != [0.0; 2]);
    let name = head.get("post_symmetry_type").unwrap_or("NONE");
    let Some(&(_, kind)) = KINDS.iter().find(|(known, _)| *known == name) else {
        context.ignored.extend((name != "NONE").then(|| "post_symmetry_type".into()));
        return Ok(None);
    };
    let plain = Symmetry { center, ..Symmetry::of(kind) };
    Ok(match kind {
        SymmetryKind::MirrorX => Some(Symmetry { gap: nonzero(gap), angle: nonzero(angle), ..plain }),
        SymmetryKind::MirrorY => Some(Symmetry { gap: nonzero(-gap), angle: nonzero(angle), ..plain }),
        // JWildfire plots the point itself, and then all its copies, of which it is one.
        SymmetryKind::Rotation => (order > 1.0).then_some(Symmetry {
            order: Some(order.min(MAX_ORDER)),
            original_weight: Some(2.0),
            ..plain
        }),
    })
}

pub(super) fn read(
    head: &Element,
    parts: &[Element],
    scene: &mut Scene,
    context: &mut Context,
) -> Result<()> {
    let share = antialiasing(head, parts, "antialias_amount")?.unwrap_or(0.25).min(1.0);
    let radius = antialiasing(head, parts, "antialias_radius")?.unwrap_or(0.5);
    if share > 0.0 && radius > 0.0 {
        (scene.render.jitter, scene.render.jitter_radius) = (Some(share), Some(radius));
    }
    scene.render.offset = offset(head);
    scene.symmetry = symmetry(head, context)?;
    // Each of JWildfire's samples is plotted in every copy.
    scene.render.samples_factor = scene.symmetry.as_ref().map(Symmetry::mass);
    Ok(())
}

pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene) {
    tag.numbers("antialias_amount", [scene.render.jitter.unwrap_or(0.0)]);
    tag.numbers("antialias_radius", [scene.render.jitter_radius()]);
    let symmetry = scene.symmetry.as_ref();
    let kind = KINDS.iter().find(|(_, kind)| Some(*kind) == symmetry.map(|symmetry| symmetry.kind));
    tag.text("post_symmetry_type", kind.map_or("NONE", |(name, _)| name));
    let Some(symmetry) = symmetry else { return };
    let ([x, y], gap) = (symmetry.center.unwrap_or_default(), symmetry.gap.unwrap_or(0.0));
    tag.numbers("post_symmetry_order", [symmetry.order().round()]);
    tag.numbers("post_symmetry_centre_x", [x]);
    tag.numbers("post_symmetry_centre_y", [0.0 - y]);
    tag.numbers(
        "post_symmetry_distance",
        [if symmetry.kind == SymmetryKind::MirrorY { 0.0 - gap } else { gap }],
    );
    tag.numbers("post_symmetry_rotation", [symmetry.angle.unwrap_or(0.0)]);
}
