//! From a scene to a `<flame>`.

use super::attributes::XmlAttributes;
use super::xform::to_coefs;
use super::{EXACT_NAME, attribute_name, camera, palette, tone};
use crate::base::error::{Result, invalid};
use crate::formats::name;
use crate::formula::variations::Dialect;
use crate::geometry::Affine2;
use crate::scene::nonlinear::{Nonlinear, Nonlinearity};
use crate::scene::{Map, Scene, Shape};

fn shape(tag: &mut XmlAttributes, shape: &Shape, scene: &Scene) -> Option<()> {
    let (affine, post) = match shape {
        Shape::Affine(affine) => {
            tag.numbers("linear", [1.0]);
            (*affine, None)
        }
        Shape::Nonlinear(map)
            if let Nonlinear { nonlinearity: Nonlinearity::Variations(variations), .. } = &**map =>
        {
            for (variation, weight) in variations {
                tag.numbers(variation.name(), [*weight]);
                // Programs differ in their defaults, so all are written, but for one that flam3 lacks.
                for (name, default) in variation.parameters() {
                    let value = map.parameters.get(&name).copied();
                    tag.numbers(&name, value.or((name != "log_base").then_some(default)));
                }
            }
            (map.affine.unwrap_or_else(Affine2::identity), map.post)
        }
        _ => return self::shape(tag, &shape.simplified(&scene.parameters)?, scene),
    };
    tag.numbers("coefs", to_coefs(&affine));
    tag.numbers("post", post.iter().flat_map(to_coefs));
    Some(())
}

fn xform(element: &str, map: &Map, scene: &Scene) -> Option<String> {
    let mut tag = XmlAttributes::default();
    tag.numbers("weight", map.weight);
    tag.numbers("color", [map.color.unwrap_or(0.0)]);
    // Apophysis reads only the older attribute. For flam3 the later one wins.
    let speed = map.color_speed.unwrap_or(0.0);
    tag.numbers("symmetry", [1.0 - 2.0 * speed]);
    tag.numbers("color_speed", [speed]);
    shape(&mut tag, &map.shape, scene)?;
    tag.numbers("chaos", map.transitions.iter().copied());
    tag.numbers("opacity", map.opacity);
    Some(format!("  <{element}{tag}/>\n"))
}

fn head(scene: &Scene, dialect: Dialect) -> XmlAttributes {
    let mut tag = XmlAttributes::default();
    let (shown, exact) = name::write(scene.name(), attribute_name);
    tag.text("name", shown);
    if let Some(exact) = exact {
        tag.text(EXACT_NAME, exact);
    }
    tag.text("version", concat!("frond ", env!("CARGO_PKG_VERSION")));
    camera::write(&mut tag, scene, dialect);
    tone::write(&mut tag, scene, dialect);
    tag
}

/// One flame. A view or a tone that the scene leaves open is left to flam3's defaults, so settle them first.
pub(crate) fn write(scene: &Scene) -> Result<String> {
    scene.require_maps()?;
    let refusal = |what: &str| {
        invalid!("{what} is neither affine in 2D nor made of variations, as a flame's must be; use .toml")
    };
    if scene.render.wrap == Some(true) {
        return Err(invalid!("a flame cannot wrap; remove `wrap`, or use .toml"));
    }
    let dialect = Dialect::Flam3;
    let mut head = head(scene, dialect);
    let palette = palette::write(&mut head, scene, dialect);
    let mut text = format!("<flame{head}>\n");
    let are_given = scene.maps.iter().all(|map| map.weight.is_some());
    for (index, (probability, tint)) in scene.probabilities().into_iter().zip(scene.tints()).enumerate() {
        let map = &scene.maps[index];
        let settled = Map {
            weight: map.weight.filter(|_| are_given).or(Some(probability)),
            color: map.color.or(Some(tint.add / (1.0 - tint.keep).max(f64::MIN_POSITIVE))),
            color_speed: map.color_speed.or(Some(1.0 - tint.keep)),
            ..map.clone()
        };
        text += &xform("xform", &settled, scene).ok_or_else(|| refusal(&format!("map {}", index + 1)))?;
    }
    if let Some(map) = &scene.final_map {
        text += &xform("finalxform", map, scene).ok_or_else(|| refusal("the final map"))?;
    }
    Ok(text + &palette + "</flame>\n")
}

/// One file of several flames.
pub(crate) fn collection(flames: &[String]) -> String {
    format!("<flames>\n{}</flames>\n", flames.concat())
}
