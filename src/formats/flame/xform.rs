//! An `<xform>` or `<finalxform>`.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::{Element, number};
use super::{planes, terms};
use crate::base::error::Result;
use crate::formats::text::excerpt;
use crate::formula::variations::Dialect;
use crate::geometry::{Affine2, Affine3};
use crate::scene::nonlinear::{Nonlinear, Nonlinearity, ZTerms, mirrored};
use crate::scene::{MAX_COLOR, Map, Scene, Shape};

/// The attributes of the affine maps before and after the variations, in the order of [`planes`].
const AFFINE: [&str; 3] = ["coefs", "yzCoefs", "zxCoefs"];
const POST: [&str; 3] = ["post", "yzPost", "zxPost"];

/// An affine map, with what it does in space.
type AffinePart = (Affine2, Option<ZTerms>);

/// From a flame's order, in which b and c change places, and with y down.
pub(super) fn from_coefs([a, c, b, d, e, f]: [f64; 6]) -> Affine2 {
    mirrored(&Affine2::new([a, b, c, d, e, f]))
}

pub(super) fn to_coefs(map: &Affine2) -> [f64; 6] {
    let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = mirrored(map);
    [a, c, b, d, e, f]
}

fn mirrored_in_space(map: &Affine3) -> Affine3 {
    let mirror = Affine3::scale([1.0, -1.0, 1.0]);
    mirror.then(map).then(&mirror)
}

fn affine_part(xform: &Element, names: [&str; 3], dialect: Dialect) -> Result<AffinePart> {
    let mut maps = [Affine2::identity(); 3];
    for (map, name) in maps.iter_mut().zip(names).take(if dialect == Dialect::JWildfire { 3 } else { 1 }) {
        *map = xform.numbers(name)?.map_or(*map, from_coefs);
    }
    if maps[1..] == [Affine2::identity(); 2] {
        return Ok((maps[0], None));
    }
    let (planar, terms) = ZTerms::split(&mirrored_in_space(&planes::composed(maps.each_ref().map(mirrored))));
    Ok((planar, Some(terms)))
}

/// `value`, or the nearest that a scene can have.
pub(super) fn within(name: &str, value: f64, [low, high]: [f64; 2], context: &mut Context) -> f64 {
    let is_far = (value - value.clamp(low, high)).abs() > 1e-3;
    context.ignored.extend(is_far.then(|| {
        format!("{name} {}", if value < low { format!("below {low}") } else { format!("above {high}") })
    }));
    value.clamp(low, high)
}

/// The colour and its speed.
fn tint(xform: &Element, index: usize, dialect: Dialect) -> Result<[f64; 2]> {
    let (color, speed) = (xform.list("color")?.first().copied(), xform.number("color_speed")?);
    let by_symmetry = xform.number("symmetry")?.map(|symmetry| (1.0 - symmetry) / 2.0);
    let prefers_symmetry = match dialect {
        Dialect::JWildfire => true,
        Dialect::Fractorium => false,
        _ => xform
            .last_of(&["symmetry", "color_speed"])
            .is_some_and(|(name, _)| name.eq_ignore_ascii_case("symmetry")),
    };
    let speed = if prefers_symmetry { by_symmetry.or(speed) } else { speed.or(by_symmetry) }.unwrap_or(0.5);
    Ok(match dialect {
        Dialect::JWildfire => [color.unwrap_or(0.0).clamp(-1.0, 1.0), speed.clamp(0.0, 1.0)],
        _ => [color.unwrap_or((index % 2) as f64), speed],
    })
}

/// What JWildfire's xforms have besides: ways to colour a point, and fields that bend their numbers.
fn read_jwildfire(xform: &Element, map: &mut Map, context: &mut Context) {
    let is_final = xform.name == "finalxform";
    match xform.get("color_type").filter(|kind| *kind != "UNSET") {
        Some("DIFFUSION") => {}
        None if !is_final => {}
        // The point shows the colour that it had.
        None | Some("NONE") => (map.color_speed, map.direct_color) = (Some(0.0), is_final.then_some(0.0)),
        Some(other) => {
            context.ignored.push(format!("color_type {}", excerpt(other)));
            map.color_speed = map.color_speed.filter(|_| other == "TARGETG").or(Some(0.0));
        }
    }
    let is_set = |name: &str| xform.get(name).and_then(number).is_some_and(|value| value != 0.0);
    for name in ["mod_gamma", "mod_contrast", "mod_saturation", "mod_hue"] {
        let acts = is_set(name) && xform.get(&format!("{name}_speed")).and_then(number) != Some(1.0);
        context.ignored.extend((acts && !is_final).then(|| name.to_owned()));
    }
    let is_strength = |name: &str| name.starts_with("wfield_") && name.ends_with("_intensity");
    let has_field = xform.get("wfield_type").is_some_and(|kind| kind != "NONE")
        && xform.attributes.iter().any(|(name, _)| is_strength(name) && is_set(name));
    context.ignored.extend(has_field.then(|| "weighting fields".to_owned()));
    // A final xform acts on every point.
    map.opacity = map.opacity.filter(|_| !is_final);
}

/// A map of variations, even if it is affine. `index` counts the maps before this one.
pub(super) fn read(xform: &Element, index: usize, context: &mut Context) -> Result<Map> {
    let dialect = context.dialect;
    let ((affine, affine_z), (post, post_z)) =
        (affine_part(xform, AFFINE, dialect)?, affine_part(xform, POST, dialect)?);
    let (variations, parameters) = terms::read(xform, context)?;
    let shape = Nonlinear {
        affine: Some(affine),
        post: Some(post).filter(|post| *post != Affine2::identity() || post_z.is_some()),
        affine_z,
        post_z,
        parameters,
        ..Nonlinear::new(Nonlinearity::Variations(variations))
    };
    let [color, color_speed] = tint(xform, index, dialect)?;
    let is_off = xform.get("plotmode").is_some_and(|mode| mode.eq_ignore_ascii_case("off"));
    let opacity = if is_off { 0.0 } else { xform.number("opacity")?.unwrap_or(1.0) };
    // As a chance, an opacity past 1 is 1.
    let is_chance = dialect == Dialect::JWildfire || xform.name == "finalxform";
    let opacity =
        within("opacity", if is_chance { opacity.clamp(0.0, 1.0) } else { opacity }, [0.0, 1.0], context);
    let mut bounded = |name, value| within(name, value, [-MAX_COLOR, MAX_COLOR], context);
    let direct_color =
        xform.number("var_color")?.filter(|share| *share != 1.0 && dialect != Dialect::JWildfire);
    let mut map = Map {
        color: Some(bounded("color", color)),
        color_speed: Some(bounded("color_speed", color_speed)),
        direct_color: direct_color.map(|share| bounded("var_color", share)),
        opacity: Some(opacity).filter(|opacity| *opacity != 1.0),
        ..Map::new(Shape::Nonlinear(Box::new(shape)))
    };
    if dialect == Dialect::JWildfire {
        read_jwildfire(xform, &mut map, context);
    }
    if xform.name == "xform" {
        // flam3 refuses negative ones.
        let least = if dialect == Dialect::Flam3 { f64::MIN } else { 0.0 };
        let mut factor = |name, value| within(name, value, [least, f64::MAX], context);
        map.weight = Some(factor("weight", xform.number("weight")?.unwrap_or(0.0)));
        map.transitions = xform.list("chaos")?.into_iter().map(|value| factor("chaos", value)).collect();
    }
    map.validate().map_err(|error| error.within(format_args!("line {}", xform.line)))?;
    Ok(map)
}

fn write_affine(
    tag: &mut XmlAttributes,
    names: [&str; 3],
    (planar, terms): AffinePart,
    dialect: Dialect,
) -> Option<()> {
    match terms {
        None => tag.numbers(names[0], to_coefs(&planar)),
        Some(terms) if dialect == Dialect::JWildfire => {
            let maps = planes::factored(&mirrored_in_space(&terms.joined(&planar)))?;
            names.into_iter().zip(maps).for_each(|(name, map)| tag.numbers(name, to_coefs(&mirrored(&map))));
        }
        Some(_) => return None,
    }
    Some(())
}

fn write_shape(tag: &mut XmlAttributes, shape: &Shape, scene: &Scene, dialect: Dialect) -> Option<()> {
    let has_z = scene.has_z();
    let linear = if has_z && dialect == Dialect::JWildfire { "linear3D" } else { "linear" };
    let (affine, post) = match shape {
        Shape::Affine(affine) => {
            tag.numbers(linear, [1.0]);
            ((*affine, None), None)
        }
        Shape::Affine3(affine) if has_z => {
            tag.numbers(linear, [1.0]);
            let (planar, terms) = ZTerms::split(affine);
            ((planar, Some(terms)), None)
        }
        Shape::Nonlinear(map)
            if let Nonlinear { nonlinearity: Nonlinearity::Variations(variations), .. } = &**map =>
        {
            terms::write(tag, variations, &map.parameters, dialect);
            (
                (map.affine.unwrap_or_else(Affine2::identity), map.affine_z),
                map.post.map(|post| (post, map.post_z)),
            )
        }
        _ => return write_shape(tag, &shape.simplified(&scene.parameters)?, scene, dialect),
    };
    write_affine(tag, AFFINE, affine, dialect)?;
    post.map_or(Some(()), |post| write_affine(tag, POST, post, dialect))
}

/// `None` if no xform has the map's shape. Only a final map has no weight.
pub(super) fn write(map: &Map, scene: &Scene, dialect: Dialect) -> Option<XmlAttributes> {
    let mut tag = XmlAttributes::default();
    tag.numbers("weight", map.weight);
    tag.numbers("color", [map.color.unwrap_or(0.0)]);
    // Apophysis reads only the older attribute. For flam3 the later one wins.
    let speed = map.color_speed.unwrap_or(0.0);
    tag.numbers("symmetry", [1.0 - 2.0 * speed]);
    if dialect != Dialect::JWildfire {
        tag.numbers("color_speed", [speed]);
        tag.numbers("var_color", map.direct_color);
    } else if map.weight.is_none() {
        tag.text(
            "color_type",
            if speed == 0.0 && map.direct_color == Some(0.0) { "NONE" } else { "DIFFUSION" },
        );
    }
    write_shape(&mut tag, &map.shape, scene, dialect)?;
    tag.numbers("chaos", map.transitions.iter().copied());
    tag.numbers("opacity", map.opacity);
    Some(tag)
}
