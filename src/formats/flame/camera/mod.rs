//! A flame's size and camera.

mod lens;
mod plotting;
mod space;

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::geometry::Decimal;
use crate::scene::{Scene, View};

/// How many times larger than its `scale` a flame is drawn, and the factor on its samples that goes with that.
fn magnification(head: &Element, dialect: Dialect) -> Result<[f64; 2]> {
    let stops = match dialect {
        Dialect::JWildfire => {
            // JWildfire takes no notice of `zoom`.
            head.get("zoom");
            return Ok([head.number("cam_zoom")?.unwrap_or(1.0), 1.0]);
        }
        Dialect::Fractorium => last_number(head, &["zoom", "cam_zoom"])?.unwrap_or(0.0).max(0.0),
        Dialect::Flam3 | Dialect::Apophysis => head.number("zoom")?.unwrap_or(0.0),
    };
    Ok([stops.exp2(), stops.exp2().powi(2)])
}

fn last_number(head: &Element, names: &[&str]) -> Result<Option<f64>> {
    head.last_of(names).map_or(Ok(None), |(name, _)| head.number(name))
}

fn number_or(head: &Element, name: &str, default: f64) -> Result<f64> {
    Ok(head.number(name)?.unwrap_or(default))
}

/// Programs' sliders leave specks of rounding where they mean 0.
fn nonzero(value: f64) -> Option<f64> {
    (value.abs() > 1e-10).then_some(value)
}

/// To twelve digits, so that a change of units and its inverse give the number again.
fn tidy(value: f64) -> f64 {
    nonzero(value).map_or(0.0, |value| format!("{value:.11e}").parse().unwrap_or(value))
}

fn view(head: &Element, width: u32, times: f64, warnings: &mut Vec<String>) -> Result<View> {
    let rotate = head.number("rotate")?.filter(|angle| *angle != 0.0).map(|angle| -angle);
    // A program that frames a diverging flame saves what it found.
    let is_lost = |name| {
        head.get(name)
            .is_some_and(|value| ["nan", "inf"].iter().any(|word| value.to_lowercase().contains(word)))
    };
    if is_lost("center") || is_lost("scale") {
        warnings.push("its camera is not a number, so the view is fitted".into());
        return Ok(View { rotate, ..View::default() });
    }
    let [x, y] = head.numbers("center")?.unwrap_or_default();
    let span = f64::from(width.max(1)) / (head.number("scale")?.unwrap_or(50.0) * times);
    if !(span.is_finite() && span > 0.0) {
        return Err(
            head.complaint("scale", "a number above 0, with a `zoom` from -19 to 19 or a `cam_zoom` above 0")
        );
    }
    Ok(View {
        center: Some([x, 0.0 - y].map(Decimal::from_f64)),
        span: Some(Decimal::from_f64(span)),
        rotate,
    })
}

pub(super) fn read(
    head: &Element,
    parts: &[Element],
    scene: &mut Scene,
    context: &mut Context,
) -> Result<()> {
    let is_jwildfire = context.dialect == Dialect::JWildfire;
    let size = head.numbers("size")?.unwrap_or(if is_jwildfire { [800.0, 600.0] } else { [100.0; 2] });
    let [times, samples_factor] = magnification(head, context.dialect)?;
    scene.render.size = Some(size.map(|side| side.round() as u32));
    scene.render.samples_factor = Some(samples_factor).filter(|factor| *factor != 1.0);
    scene.view = view(head, scene.render.size()[0], times, &mut context.warnings)?;
    match context.dialect {
        Dialect::Flam3 => Ok(()),
        Dialect::Apophysis | Dialect::Fractorium => space::read_ember(head, scene),
        Dialect::JWildfire => {
            plotting::read(head, parts, scene, context)?;
            space::read_jwildfire(head, scene, context)
        }
    }
}

pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene, dialect: Dialect) -> Result<()> {
    let (mut scene, mut in_space) = (scene.clone(), XmlAttributes::default());
    space::write(&mut in_space, &mut scene, dialect)?;
    let render = &scene.render;
    let samples_factor = render.samples_factor.filter(|factor| match dialect {
        Dialect::JWildfire => false,
        Dialect::Fractorium => *factor >= 1.0,
        Dialect::Flam3 | Dialect::Apophysis => true,
    });
    let (size, zoom) = (render.size().map(f64::from), samples_factor.unwrap_or(1.0).sqrt());
    tag.numbers("size", size);
    tag.numbers("center", scene.view.center.iter().flat_map(|[x, y]| [x.to_f64(), 0.0 - y.to_f64()]));
    tag.numbers("scale", scene.view.span.as_ref().map(|span| size[0] / (span.to_f64() * zoom)));
    tag.numbers("zoom", samples_factor.map(|_| zoom.log2()));
    tag.numbers("cam_zoom", (dialect == Dialect::JWildfire).then_some(1.0));
    tag.numbers("rotate", scene.view.rotate.map(|angle| 0.0 - angle));
    tag.0.extend(in_space.0);
    if dialect == Dialect::JWildfire {
        plotting::write(tag, &scene);
    }
    Ok(())
}
