//! JWildfire's layers. The first that is shown is the scene's own maps.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use super::{motion, palette, system, xform};
use crate::base::error::{Result, invalid};
use crate::formula::variations::Dialect;
use crate::scene::Scene;
use crate::scene::layer::MAX_LAYERS;
use crate::scene::orbit::MAX_INTENSITY;

/// The parts of each layer that is drawn. A flame with no `<layer>` is one.
pub(super) fn shown(parts: &[Element]) -> Result<Vec<&[Element]>> {
    let mut shown = Vec::new();
    for layer in parts.chunk_by(|_, next| next.name != "layer") {
        let is_negative =
            |name| -> Result<bool> { Ok(layer[0].number(name)?.is_some_and(|value| value < 0.0)) };
        let is_off = layer[0].name == "layer"
            && (layer[0].get("visible").is_some_and(|visible| visible != "1")
                || is_negative("weight")?
                || is_negative("density")?);
        if !is_off && layer.iter().any(|part| ["xform", "symmetry"].contains(&part.name.as_str())) {
            shown.push(layer);
        }
    }
    Ok(shown)
}

/// The maps and orbits of one layer.
fn layer(head: &Element, parts: &[Element], context: &mut Context) -> Result<Scene> {
    let mut scene = system::read(head, parts, context)?;
    if let Some(layer) = parts.first().filter(|part| part.name == "layer") {
        let weight = layer.number("weight")?.filter(|weight| *weight != 1.0);
        scene.orbit.intensity =
            weight.map(|weight| xform::within("a layer's weight", weight, [0.0, MAX_INTENSITY], context));
        scene.orbit.density =
            layer.number("density")?.filter(|density| *density < 1.0).map(|density| density * density);
    }
    Ok(scene)
}

/// The first layer's palette is left to be read.
pub(super) fn read(head: &Element, layers: &[&[Element]], context: &mut Context) -> Result<Scene> {
    let mut scene = layer(head, layers.first().copied().unwrap_or_default(), context)?;
    let is_past_limit = layers.len() > MAX_LAYERS + 1;
    context.ignored.extend(is_past_limit.then(|| format!("every layer but the first {}", MAX_LAYERS + 1)));
    for parts in layers.iter().skip(1).take(MAX_LAYERS) {
        let mut other = layer(head, parts, context)?;
        palette::read(head, parts, &mut other, context)?;
        scene.animation.unplayed.append(&mut other.animation.unplayed);
        scene = scene.with_layer(other);
    }
    Ok(scene)
}

/// The elements within a flame, and its name, which in JWildfire tells whether it has layers.
pub(super) fn write(
    head: &mut XmlAttributes,
    scene: &Scene,
    dialect: Dialect,
) -> Result<(&'static str, String)> {
    let elements = |head: &mut XmlAttributes, scene: &Scene| -> Result<String> {
        let palette = palette::write(head, scene, dialect);
        Ok(motion::nested(&system::write(head, scene, dialect)?) + &palette)
    };
    let is_plain = scene.layers.is_empty() && scene.orbit.intensity.or(scene.orbit.density).is_none();
    if dialect != Dialect::JWildfire && !scene.layers.is_empty() {
        return Err(invalid!("only JWildfire's flames can have layers; use .toml"));
    } else if dialect != Dialect::JWildfire || is_plain {
        return Ok(("flame", elements(head, scene)?));
    }
    let mut text = String::new();
    for scene in [scene.clone()].into_iter().chain(scene.layers.iter().map(|layer| scene.of_layer(layer))) {
        let (mut tag, mut of_flame) = (XmlAttributes::default(), XmlAttributes::default());
        let within = elements(&mut of_flame, &scene)?;
        tag.numbers("weight", [scene.orbit.intensity.unwrap_or(1.0)]);
        tag.numbers("density", [scene.orbit.density.unwrap_or(1.0).sqrt()]);
        for (name, value) in of_flame.0 {
            match name.as_str() {
                "smooth_gradient" => tag.text(&name, value),
                _ if head.get(&name).is_none() => head.text(&name, value),
                _ => {}
            }
        }
        text += &format!("<layer{tag}>\n{within}</layer>\n");
    }
    Ok(("jwf-flame", text))
}
