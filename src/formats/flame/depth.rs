//! Whether a flame's points have a z, and what its program's flat variations do with it.

use super::attributes::XmlAttributes;
use super::program;
use super::xml::{Element, number};
use crate::base::error::Result;
use crate::formula::variations::{Dialect, Variation};
use crate::scene::nonlinear::{Nonlinear, Nonlinearity};
use crate::scene::{Map, Scene, Shape};

/// In Apophysis from before `new_linear`, an xform hands on a z only if it has one of these.
#[rustfmt::skip]
const OLD_SPATIAL: &[&str] = &[
    "blur3D", "bubble", "bwraps", "bwraps2", "bwraps7", "crop", "curl3D_cz", "cylinder", "falloff2", "flatten",
    "hemisphere", "julia3D", "julia3Dz", "linear3D", "post_crop", "post_falloff2", "post_rotate_x", "post_rotate_y",
    "pre_crop", "pre_falloff2", "pre_rotate_x", "pre_rotate_y", "pre_ztranslate", "zblur", "zcone", "ztranslate",
];

/// Gives an xform's map its program's rule for z.
pub(super) fn read_rule(head: &Element, xform: &Element, map: &mut Map, dialect: Dialect) {
    let is_set =
        |element: &Element, name| element.get(name).and_then(number).is_some_and(|value| value != 0.0);
    let Shape::Nonlinear(shape) = &mut map.shape else { return };
    match (dialect, &mut shape.nonlinearity) {
        (Dialect::JWildfire, _) => shape.preserve_z = Some(is_set(head, "preserve_z")),
        (Dialect::Apophysis, Nonlinearity::Variations(terms))
            if !is_set(head, "new_linear") && !OLD_SPATIAL.iter().any(|name| is_set(xform, name)) =>
        {
            terms.extend(Variation::named("flatten").map(|flatten| (flatten, 1.0)))
        }
        _ => {}
    }
}

/// Takes from a shape what has no effect in its scene, and makes coefficients of a plain `linear`.
fn simplify(shape: &mut Shape, has_z: bool) {
    let Shape::Nonlinear(map) = shape else { return };
    let Nonlinear { nonlinearity: Nonlinearity::Variations(terms), preserve_z, .. } = &mut **map else {
        return;
    };
    if !has_z {
        *preserve_z = None;
        terms.retain(|(variation, _)| variation.bare_name() != "flatten");
        if let Some(linear) =
            Variation::named("linear").filter(|linear| terms.iter().all(|(term, _)| term != linear))
            && let Some((term, _)) = terms.iter_mut().find(|(term, _)| term.name() == "linear3D")
        {
            *term = linear;
        }
    }
    let keeps_all = |name| name == "linear3D" || name == "linear" && *preserve_z != Some(false);
    if matches!(&terms[..], [(only, 1.0)] if keeps_all(only.name()))
        && let (Some(affine), None, None) = (map.affine, map.affine_z, map.post)
    {
        *shape = Shape::Affine(affine);
    }
}

/// A quick test, which spares most maps the lowering that tells for sure.
fn may_leave_plane(map: &Map) -> bool {
    let gives_z =
        |variation: &Variation| !matches!(variation.name(), "linear3D" | "flatten") && variation.has_own_z();
    matches!(&map.shape, Shape::Nonlinear(map) if matches!(&map.nonlinearity,
        Nonlinearity::Variations(terms) if terms.iter().any(|(variation, _)| gives_z(variation))))
}

/// Comes after the maps are read. Points get a z if any map can lead them out of the plane.
pub(super) fn settle(head: &Element, scene: &mut Scene, dialect: Dialect) -> Result<()> {
    // flam3 has no z, but the programs that have other variations than its own do.
    let is_foreign = |(name, _): (&str, f64)| {
        !Variation::names_in_flam3().chain(["linear3D", "flatten"]).any(|known| known == name)
    };
    let may_have_z = dialect != Dialect::Flam3
        || !program::is_by_frond(head) && scene.every_map().flat_map(Map::variation_weights).any(is_foreign);
    let mut has_z = scene.has_z();
    for map in scene.every_map().filter(|_| may_have_z) {
        has_z = has_z || may_leave_plane(map) && map.shape.leaves_plane(&scene.parameters)?;
    }
    scene.orbit.z = has_z.then_some(true);
    let shapes = scene.maps.iter_mut().chain(&mut scene.final_map).flat_map(Map::shapes_mut);
    shapes.for_each(|shape| simplify(shape, has_z));
    Ok(())
}

pub(super) fn write(head: &mut XmlAttributes, scene: &Scene, dialect: Dialect) {
    let drops_z = |map: &Map| matches!(&map.shape, Shape::Nonlinear(map) if map.preserve_z == Some(false));
    match dialect {
        Dialect::JWildfire if scene.has_z() => {
            head.text("preserve_z", u8::from(!scene.every_map().any(drops_z)))
        }
        Dialect::Apophysis | Dialect::Fractorium => head.text("new_linear", 1),
        _ => {}
    }
}
