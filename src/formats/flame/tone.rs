//! How a flame's density becomes a picture: its samples, filters, tone and background.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::scene::{Background, FilterShape, RenderSettings, Rgb, Scene, Tone};

fn settings(head: &Element, others: RenderSettings, warnings: &mut Vec<String>) -> Result<RenderSettings> {
    let oversample =
        head.last_of(&["oversample", "supersample"]).map_or(Ok(None), |(name, _)| head.number(name))?;
    let filter_shape = head.get("filter_shape").and_then(|name| {
        let shape = super::filter::named(name);
        warnings
            .extend(shape.is_none().then(|| "its filter_shape is unknown, so the filter is Gaussian".into()));
        shape
    });
    Ok(RenderSettings {
        samples: Some(head.number("quality")?.unwrap_or(1.0)),
        oversample: Some(oversample.unwrap_or(1.0) as u32),
        filter: Some(head.number("filter")?.unwrap_or(0.5)),
        filter_shape: filter_shape.filter(|shape| *shape != FilterShape::default()),
        estimator_radius: Some(head.number("estimator_radius")?.unwrap_or(9.0)),
        estimator_minimum: head.number("estimator_minimum")?,
        estimator_curve: head.number("estimator_curve")?,
        ..others
    })
}

fn tone(head: &Element) -> Result<Tone> {
    let or = |name, default| -> Result<_> { Ok(Some(head.number(name)?.unwrap_or(default))) };
    Ok(Tone {
        brightness: or("brightness", 4.0)?,
        gamma: or("gamma", 4.0)?,
        gamma_threshold: or("gamma_threshold", 0.01)?,
        vibrancy: or("vibrancy", 1.0)?,
        highlight_power: or("highlight_power", -1.0)?,
        ..Tone::default()
    })
}

pub(super) fn read(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    scene.render = settings(head, std::mem::take(&mut scene.render), &mut context.warnings)?;
    scene.tone = tone(head)?;
    let background =
        head.numbers("background")?.map(|color| Rgb(color.map(|channel| (255.0 * channel).round() as u8)));
    scene.color.background = background.filter(|color| *color != Rgb::default()).map(Background::Solid);
    Ok(())
}

pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene, _dialect: Dialect) {
    let (render, tone) = (&scene.render, &scene.tone);
    tag.numbers(
        "quality",
        [render.samples.unwrap_or_else(|| render.samples() / render.samples_factor.unwrap_or(1.0))],
    );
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
    tag.numbers(
        "brightness",
        tone.brightness.map(|brightness| brightness * tone.exposure.unwrap_or(0.0).exp2()),
    );
    tag.numbers("gamma", tone.gamma);
    tag.numbers("gamma_threshold", tone.gamma_threshold);
    tag.numbers("vibrancy", tone.vibrancy);
    tag.numbers("highlight_power", tone.highlight_power);
}
