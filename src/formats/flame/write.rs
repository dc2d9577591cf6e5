//! From a scene to a `<flame>`.

use std::fmt::Display;

use super::xform::to_coefs;
use super::{EXACT_NAME, attribute_name};
use crate::base::error::{Result, invalid};
use crate::formats::name;
use crate::geometry::{Affine2, Decimal};
use crate::scene::nonlinear::{Nonlinear, Nonlinearity};
use crate::scene::{Background, Map, PaletteMode, Scene, Shape};

/// An element's attributes.
#[derive(Default)]
struct XmlAttributes(String);

impl XmlAttributes {
    fn text(&mut self, name: &str, value: impl Display) {
        self.0 += &format!(" {name}=\"{}\"", quick_xml::escape::escape(value.to_string()));
    }

    /// Nothing is written for no numbers.
    fn numbers(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        let words: Vec<String> =
            numbers.into_iter().map(|number| Decimal::from_f64(number).to_string()).collect();
        if !words.is_empty() {
            self.text(name, words.join(" "));
        }
    }
}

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
    Some(format!("  <{element}{}/>\n", tag.0))
}

fn head(scene: &Scene) -> XmlAttributes {
    let (mut tag, render, tone) = (XmlAttributes::default(), &scene.render, &scene.tone);
    let (size, zoom) = (render.size().map(f64::from), render.samples_factor.unwrap_or(1.0).sqrt());
    let (shown, exact) = name::write(scene.name(), attribute_name);
    tag.text("name", shown);
    if let Some(exact) = exact {
        tag.text(EXACT_NAME, exact);
    }
    tag.text("version", concat!("frond ", env!("CARGO_PKG_VERSION")));
    tag.numbers("size", size);
    tag.numbers("center", scene.view.center.iter().flat_map(|[x, y]| [x.to_f64(), 0.0 - y.to_f64()]));
    tag.numbers("scale", scene.view.span.as_ref().map(|span| size[0] / (span.to_f64() * zoom)));
    tag.numbers("zoom", render.samples_factor.map(|_| zoom.log2()));
    tag.numbers("rotate", scene.view.rotate.map(|angle| 0.0 - angle));
    tag.numbers("quality", [render.samples.unwrap_or_else(|| render.samples() / zoom.powi(2))]);
    tag.numbers("oversample", [f64::from(render.oversample.unwrap_or(1))]);
    tag.numbers("filter", [render.filter.unwrap_or(0.0)]);
    if let Some(name) = render.filter_shape.and_then(super::filter::name_of) {
        tag.text("filter_shape", name);
    }
    tag.numbers("estimator_radius", [render.estimator_radius.unwrap_or(0.0)]);
    tag.numbers("estimator_minimum", render.estimator_minimum);
    tag.numbers("estimator_curve", render.estimator_curve);
    if let Some(Background::Solid(color)) = scene.color.background {
        tag.numbers("background", color.to_unit());
    }
    if scene.color.palette_mode == Some(PaletteMode::Linear) {
        tag.text("palette_mode", "linear");
    }
    tag.numbers(
        "brightness",
        tone.brightness.map(|brightness| brightness * tone.exposure.unwrap_or(0.0).exp2()),
    );
    tag.numbers("gamma", tone.gamma);
    tag.numbers("gamma_threshold", tone.gamma_threshold);
    tag.numbers("vibrancy", tone.vibrancy);
    tag.numbers("highlight_power", tone.highlight_power);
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
    let mut text = format!("<flame{}>\n", head(scene).0);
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
    text += "  <palette count=\"256\" format=\"RGB\">\n";
    for row in scene.color.palette.clone().unwrap_or_default().table().chunks(8) {
        let digits: String =
            row.iter().flat_map(|color| color.0).map(|channel| format!("{channel:02X}")).collect();
        text += &format!("    {digits}\n");
    }
    Ok(text + "  </palette>\n</flame>\n")
}

/// One file of several flames.
pub(crate) fn collection(flames: &[String]) -> String {
    format!("<flames>\n{}</flames>\n", flames.concat())
}
