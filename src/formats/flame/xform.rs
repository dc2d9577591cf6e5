//! An `<xform>` or `<finalxform>`.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::terms;
use super::xml::Element;
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::geometry::Affine2;
use crate::scene::nonlinear::{Nonlinear, Nonlinearity, mirrored};
use crate::scene::{Map, Scene, Shape};

/// From a flame's order, in which b and c change places, and with y down.
pub(super) fn from_coefs([a, c, b, d, e, f]: [f64; 6]) -> Affine2 {
    mirrored(&Affine2::new([a, b, c, d, e, f]))
}

pub(super) fn to_coefs(map: &Affine2) -> [f64; 6] {
    let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = mirrored(map);
    [a, c, b, d, e, f]
}

/// `index` counts the maps before this one.
pub(super) fn read(xform: &Element, index: usize, context: &mut Context) -> Result<Map> {
    let affine = xform.numbers("coefs")?.map_or(Affine2::identity(), from_coefs);
    let post = xform.numbers("post")?.map(from_coefs).filter(|post| *post != Affine2::identity());
    let (variations, parameters) = terms::read(xform, context)?;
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
        context.ignored.extend(is_far.then(|| format!("{name} outside 0 to 1")));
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

fn write_shape(tag: &mut XmlAttributes, shape: &Shape, scene: &Scene, dialect: Dialect) -> Option<()> {
    let (affine, post) = match shape {
        Shape::Affine(affine) => {
            tag.numbers("linear", [1.0]);
            (*affine, None)
        }
        Shape::Nonlinear(map)
            if let Nonlinear { nonlinearity: Nonlinearity::Variations(variations), .. } = &**map =>
        {
            terms::write(tag, variations, &map.parameters, dialect);
            (map.affine.unwrap_or_else(Affine2::identity), map.post)
        }
        _ => return write_shape(tag, &shape.simplified(&scene.parameters)?, scene, dialect),
    };
    tag.numbers("coefs", to_coefs(&affine));
    tag.numbers("post", post.iter().flat_map(to_coefs));
    Some(())
}

/// `None` if no xform has the map's shape.
pub(super) fn write(map: &Map, scene: &Scene, dialect: Dialect) -> Option<XmlAttributes> {
    let mut tag = XmlAttributes::default();
    tag.numbers("weight", map.weight);
    tag.numbers("color", [map.color.unwrap_or(0.0)]);
    // Apophysis reads only the older attribute. For flam3 the later one wins.
    let speed = map.color_speed.unwrap_or(0.0);
    tag.numbers("symmetry", [1.0 - 2.0 * speed]);
    tag.numbers("color_speed", [speed]);
    write_shape(&mut tag, &map.shape, scene, dialect)?;
    tag.numbers("chaos", map.transitions.iter().copied());
    tag.numbers("opacity", map.opacity);
    Some(tag)
}
