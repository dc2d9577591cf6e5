//! Depth of field and fog.

use super::super::attributes::XmlAttributes;
use super::super::context::Context;
use super::super::xml::Element;
use super::{nonzero, number_or, tidy};
use crate::base::error::Result;
use crate::formula::variations::{Dialect, Variation, parameter_key};
use crate::scene::projection::{Defocus, DepthBlur, Fog};
use crate::scene::{Rgb, Scene};

/// `cam_dof` over the radius of blur at a defocus of 1.
const DOF_UNIT: f64 = 10.0;

/// One of JWildfire's shapes of bokeh that is a variation.
struct Bokeh {
    name: &'static str,
    variation: &'static str,
    /// Those that `cam_dof_param1` and the next ones set.
    parameters: &'static [&'static str],
    size: f64,
}

const fn bokeh(name: &'static str, variation: &'static str, parameters: &'static [&'static str]) -> Bokeh {
    Bokeh { name, variation, parameters, size: 1.0 }
}

const BOKEHS: [Bokeh; 8] = [
    bokeh("CANNABISCURVE", "cannabiscurve_wf", &[]),
    bokeh("CLOVERLEAF", "cloverleaf_wf", &[]),
    Bokeh { size: 2.0, ..bokeh("FLOWER", "flower", &["holes", "petals"]) },
    bokeh("HEART", "xheart", &["angle", "ratio"]),
    bokeh("NBLUR", "nBlur", &["numEdges", "numStripes", "ratioStripes", "ratioHole", "circumCircle"]),
    bokeh("RECT", "square", &[]),
    bokeh("SINEBLUR", "sineblur", &["power"]),
    bokeh("STARBLUR", "starblur", &["power", "range"]),
];

impl Bokeh {
    fn variation(&self) -> Option<Variation> {
        Variation::in_dialect(self.variation, Dialect::JWildfire)
    }

    /// The name and the default that one of the variation's parameters has in a scene.
    fn parameter(&self, short: &str) -> Option<(String, f64)> {
        self.variation()?.parameters().find(|(name, _)| parameter_key(name).ends_with(&parameter_key(short)))
    }
}

fn numbered(index: usize) -> String {
    format!("cam_dof_param{}", index + 1)
}

/// Ember's `blur_curve` is this over the factor on the blur at the middle of the picture's sides.
fn edge_curves(scene: &Scene) -> Option<[f64; 2]> {
    let (size, span) = (scene.render.size().map(f64::from), scene.view.span.as_ref()?.to_f64());
    Some(size.map(|side| 25.0 / (span / 2.0 * side / size[0]).powi(2)))
}

pub(super) fn read_ember_blur(head: &Element, scene: &Scene) -> Result<Option<DepthBlur>> {
    let curve = nonzero(number_or(head, "blur_curve", 0.0)?);
    let edges = curve.zip(edge_curves(scene)).map(|(curve, edges)| edges.map(|edge| edge / curve));
    let amount = nonzero(number_or(head, "cam_dof", 0.0)?.abs());
    Ok(amount.map(|amount| DepthBlur { amount: tidy(amount / DOF_UNIT), edges, ..DepthBlur::default() }))
}

/// Whether that is all that the blur has.
pub(super) fn suits_ember(blur: &DepthBlur) -> bool {
    *blur == DepthBlur { amount: blur.amount, edges: blur.edges, ..DepthBlur::default() }
}

pub(super) fn write_ember_blur(tag: &mut XmlAttributes, blur: Option<&DepthBlur>, scene: &Scene) {
    tag.numbers("cam_dof", [blur.map_or(0.0, |blur| tidy(DOF_UNIT * blur.amount))]);
    let edges = blur.and_then(|blur| nonzero(blur.edges?[0])).zip(edge_curves(scene));
    tag.numbers("blur_curve", edges.map(|(edge, [curve, _])| tidy(curve / edge)));
}

pub(super) fn read_jwildfire_blur(head: &Element, context: &mut Context) -> Result<Option<DepthBlur>> {
    let or = |name, default| number_or(head, name, default);
    let (strength, scale) = (or("cam_dof", 0.0)?, or("cam_dof_scale", 1.0)?);
    let behind = DepthBlur {
        by: Some(Defocus::Behind),
        focus: nonzero(or("cam_zpos", 0.0)?).map(|z| [0.0, 0.0, z]),
        ..DepthBlur::default()
    };
    let around = DepthBlur {
        by: Some(Defocus::Distance),
        focus: Some([or("cam_xfocus", 0.0)?, 0.0 - or("cam_yfocus", 0.0)?, or("cam_zfocus", 0.0)?]),
        power: Some(tidy(2.0 / nonzero(or("cam_dof_exponent", 2.0)?).unwrap_or(1e-3))),
        sharp: Some(or("cam_dof_area", 0.5)?),
        ..DepthBlur::default()
    };
    let mut blur = if head.get("new_dof") == Some("1") { around } else { behind };
    blur.fade = Some(or("cam_dof_fade", 1.0)?.clamp(0.0, 1.0)).filter(|fade| *fade < 1.0);
    let values = (0..6).map(|index| number_or(head, &numbered(index), 0.0)).collect::<Result<Vec<_>>>()?;
    let (shape, angle, mut size) =
        (head.get("cam_dof_shape").unwrap_or("BUBBLE"), or("cam_dof_rotate", 0.0)?, 1.0);
    if nonzero(strength).is_none() {
        return Ok(None);
    }
    let known = BOKEHS.iter().find(|bokeh| bokeh.name == shape);
    if let Some((bokeh, variation)) = known.and_then(|bokeh| Some((bokeh, bokeh.variation()?))) {
        let given = bokeh.parameters.iter().copied().zip(values.iter().copied()).chain([("filled", 1.0)]);
        blur.parameters =
            given.filter_map(|(short, value)| Some((bokeh.parameter(short)?.0, value))).collect();
        blur.shape = Some(variation.name().to_owned());
        (blur.stretch, blur.angle, size) =
            ((shape == "RECT").then_some(values[0]), nonzero(-angle), bokeh.size);
    } else if shape != "BUBBLE" {
        context.ignored.push(format!("cam_dof_shape {shape}"));
    }
    Ok(Some(DepthBlur { amount: tidy((strength * scale * size / DOF_UNIT).abs()), ..blur }))
}

/// `None` for a blur that JWildfire lacks.
pub(super) fn write_jwildfire_blur(tag: &mut XmlAttributes, blur: Option<&DepthBlur>) -> Option<()> {
    let Some(blur) = blur else {
        tag.numbers("cam_dof", [0.0]);
        return Some(());
    };
    let bokeh = match &blur.shape {
        Some(shape) => {
            Some(BOKEHS.iter().find(|bokeh| bokeh.variation().is_some_and(|own| own.name() == shape))?)
        }
        None => None,
    };
    let (shape, [x, y, z]) = (bokeh.map_or("BUBBLE", |bokeh| bokeh.name), blur.focus.unwrap_or_default());
    match blur.by.unwrap_or_default() {
        _ if blur.edges.is_some() || blur.stretch.is_some() && shape != "RECT" => return None,
        Defocus::Depth => return None,
        Defocus::Behind => tag.numbers("cam_zpos", [z]),
        Defocus::Distance => {
            for (name, value) in [
                ("new_dof", 1.0),
                ("cam_xfocus", x),
                ("cam_yfocus", 0.0 - y),
                ("cam_zfocus", z),
                ("cam_dof_exponent", 2.0 / nonzero(blur.power.unwrap_or(1.0))?),
                ("cam_dof_area", blur.sharp.unwrap_or(0.0)),
            ] {
                tag.numbers(name, [value]);
            }
        }
    }
    tag.numbers("cam_dof", [tidy(DOF_UNIT * blur.amount / bokeh.map_or(1.0, |bokeh| bokeh.size))]);
    tag.numbers("cam_dof_scale", [1.0]);
    tag.numbers("cam_dof_fade", [blur.fade.unwrap_or(1.0)]);
    tag.numbers("cam_dof_rotate", [0.0 - blur.angle.unwrap_or(0.0)]);
    tag.text("cam_dof_shape", shape);
    tag.numbers(&numbered(0), (shape == "RECT").then(|| blur.stretch.unwrap_or(1.0)));
    for (index, short) in bokeh.iter().flat_map(|bokeh| bokeh.parameters).enumerate() {
        let (name, default) = bokeh?.parameter(short)?;
        tag.numbers(&numbered(index), [blur.parameters.get(&name).copied().unwrap_or(default)]);
    }
    Some(())
}

pub(super) fn read_fog(head: &Element) -> Result<Option<Fog>> {
    let (density, start) =
        (number_or(head, "cam_zdimish", 0.0)?, nonzero(number_or(head, "cam_zdimdist", 0.0)?));
    let color =
        head.numbers("cam_zdimcolor")?.map(|color| Rgb(color.map(|level| (255.0 * level).round() as u8)));
    let color = color.filter(|color| *color != Rgb::default());
    Ok(nonzero(density.max(0.0)).map(|density| Fog { density, start, color }))
}

pub(super) fn write_fog(tag: &mut XmlAttributes, fog: &Fog) {
    tag.numbers("cam_zdimish", [fog.density]);
    tag.numbers("cam_zdimcolor", fog.color.unwrap_or_default().to_unit());
    tag.numbers("cam_zdimdist", [fog.start.unwrap_or(0.0)]);
}
