//! A flame's size and camera.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::geometry::Decimal;
use crate::scene::{Scene, View};

fn zoom(head: &Element) -> Result<f64> {
    Ok(head.number("zoom")?.unwrap_or(0.0).exp2())
}

fn view(head: &Element, width: u32, warnings: &mut Vec<String>) -> Result<View> {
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
    let span = f64::from(width.max(1)) / (head.number("scale")?.unwrap_or(50.0) * zoom(head)?);
    if !(span.is_finite() && span > 0.0) {
        return Err(head.complaint("scale", "a number above 0, with a `zoom` from -19 to 19"));
    }
    Ok(View {
        center: Some([x, 0.0 - y].map(Decimal::from_f64)),
        span: Some(Decimal::from_f64(span)),
        rotate,
    })
}

pub(super) fn read(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    scene.render.size = Some(head.numbers("size")?.unwrap_or([100.0; 2]).map(|side| side.round() as u32));
    scene.render.samples_factor = Some(zoom(head)?.powi(2)).filter(|factor| *factor != 1.0);
    scene.view = view(head, scene.render.size()[0], &mut context.warnings)?;
    Ok(())
}

pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene, _dialect: Dialect) {
    let render = &scene.render;
    let (size, zoom) = (render.size().map(f64::from), render.samples_factor.unwrap_or(1.0).sqrt());
    tag.numbers("size", size);
    tag.numbers("center", scene.view.center.iter().flat_map(|[x, y]| [x.to_f64(), 0.0 - y.to_f64()]));
    tag.numbers("scale", scene.view.span.as_ref().map(|span| size[0] / (span.to_f64() * zoom)));
    tag.numbers("zoom", render.samples_factor.map(|_| zoom.log2()));
    tag.numbers("rotate", scene.view.rotate.map(|angle| 0.0 - angle));
}
