//! What lies behind a flame.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::scene::{Background, ColorSettings, Rgb};

/// JWildfire's gradient, in the order of a scene's.
const PLACES: [&str; 5] =
    ["background_ul", "background_ur", "background_ll", "background_lr", "background_cc"];

fn color(head: &Element, name: &str) -> Result<Rgb> {
    Ok(Rgb(head.numbers(name)?.unwrap_or_default().map(|channel| (255.0 * channel).round() as u8)))
}

/// The colours of the gradient, or the one colour.
fn jwildfire(head: &Element, context: &mut Context) -> Result<Vec<Rgb>> {
    // Whether a saved picture has alpha is chosen with the output, as for the other programs.
    head.get("bg_transparency");
    if head.get("background_image").is_some_and(|file| !file.is_empty()) {
        context.warnings.push("its background_image is another file, which is not drawn".into());
    }
    let gradient = PLACES.iter().map(|name| color(head, name)).collect::<Result<Vec<_>>>()?;
    let single = vec![color(head, "background")?];
    Ok(match head.get("background_type") {
        Some("SINGLE_COLOR") => single,
        Some("GRADIENT_2X2") => gradient[..4].to_vec(),
        None if head.get("background").is_some() => single,
        _ => gradient,
    })
}

pub(super) fn read(head: &Element, settings: &mut ColorSettings, context: &mut Context) -> Result<()> {
    let colors = match context.dialect {
        Dialect::JWildfire => jwildfire(head, context)?,
        _ => vec![color(head, "background")?],
    };
    if colors.iter().any(|color| *color != colors[0]) {
        settings.background_gradient = Some(colors);
    } else if colors[0] != Rgb::default() {
        settings.background = Some(Background::Solid(colors[0]));
    }
    Ok(())
}

pub(super) fn write(tag: &mut XmlAttributes, settings: &ColorSettings, dialect: Dialect) {
    if let Some(Background::Solid(color)) = settings.background {
        tag.numbers("background", color.to_unit());
    }
    if dialect != Dialect::JWildfire {
        return;
    }
    let gradient = settings.gradient().unwrap_or_default();
    let kind = match gradient.len() {
        0 => "SINGLE_COLOR",
        4 => "GRADIENT_2X2",
        _ => "GRADIENT_2X2_C",
    };
    tag.text("background_type", kind);
    PLACES.iter().zip(gradient).for_each(|(name, color)| tag.numbers(name, color.to_unit()));
}
