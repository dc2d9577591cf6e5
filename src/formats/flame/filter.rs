//! A flame's filter and density estimation.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::scene::FilterShape::{self, *};
use crate::scene::{RenderSettings, Scene};

/// Each name, with the curves that flam3, Ember and JWildfire draw for it. Not all are the curve of that name.
const NAMES: [(&str, [Option<FilterShape>; 3]); 18] = [
    ("gaussian", [Some(Gaussian); 3]),
    ("hermite", [Some(Hermite); 3]),
    ("box", [Some(Box); 3]),
    ("triangle", [Some(Triangle); 3]),
    ("bell", [Some(Bell); 3]),
    ("bspline", [Some(Bspline); 3]),
    ("quadratic", [Some(Quadratic); 3]),
    ("mitchell", [Some(Catrom), Some(Mitchell), Some(Mitchell)]),
    ("blackman", [Some(Hanning), Some(BlackmanWindow), Some(Blackman)]),
    ("catrom", [Some(Hamming), Some(HalfCatrom), Some(Catrom)]),
    ("hanning", [Some(Lanczos2), Some(HanningWindow), Some(Hanning)]),
    ("hamming", [Some(Lanczos3), Some(HammingWindow), Some(Hamming)]),
    ("lanczos3", [Some(Mitchell), Some(Lanczos3), Some(Lanczos3)]),
    ("lanczos2", [Some(Blackman), Some(Lanczos2), Some(Lanczos2)]),
    ("mitchell_smooth", [None, None, Some(MitchellSmooth)]),
    ("sinepow5", [None, None, Some(Sinepow5)]),
    ("sinepow10", [None, None, Some(Sinepow10)]),
    ("sinepow15", [None, None, Some(Sinepow15)]),
];

fn shapes(dialect: Dialect) -> impl Iterator<Item = (&'static str, FilterShape)> {
    let column = match dialect {
        Dialect::Flam3 => 0,
        Dialect::Apophysis | Dialect::Fractorium => 1,
        Dialect::JWildfire => 2,
    };
    NAMES.into_iter().filter_map(move |(name, shapes)| Some((name, shapes[column]?)))
}

fn named(name: &str, dialect: Dialect) -> Option<FilterShape> {
    shapes(dialect).find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, shape)| shape)
}

fn name_of(shape: FilterShape, dialect: Dialect) -> Option<&'static str> {
    shapes(dialect).find(|(_, known)| *known == shape).map(|(name, _)| name)
}

pub(super) fn read(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    let oversample =
        head.last_of(&["oversample", "supersample"]).map_or(Ok(None), |(name, _)| head.number(name))?;
    scene.render.oversample = Some(oversample.unwrap_or(1.0) as u32);
    let estimator = [
        head.number("estimator_radius")?,
        head.number("estimator_minimum")?,
        head.number("estimator_curve")?,
    ];
    let is_enabled = context.dialect == Dialect::Apophysis && head.get("enable_de") == Some("1");
    read_estimator(
        estimator,
        &mut scene.render,
        if is_enabled { Dialect::Fractorium } else { context.dialect },
    );
    match context.dialect {
        Dialect::JWildfire => read_radial(head, scene, context),
        _ => read_separable(head, &mut scene.render, context),
    }
}

fn read_estimator([radius, minimum, curve]: [Option<f64>; 3], render: &mut RenderSettings, dialect: Dialect) {
    let radius = radius.unwrap_or(9.0);
    (render.estimator_radius, render.estimator_minimum, render.estimator_curve) = match dialect {
        Dialect::Flam3 => (Some(radius), minimum, curve),
        Dialect::Fractorium => (
            Some(
                minimum
                    .filter(|minimum| radius > 0.0 && radius < *minimum)
                    .map_or(radius.max(0.0), |least| least + 1.0),
            ),
            minimum,
            curve.map(|curve| if curve > 0.0 { curve } else { 0.5 }),
        ),
        // Their files have the attributes, and their pictures have no density estimation.
        Dialect::Apophysis | Dialect::JWildfire => (Some(0.0), None, None),
    };
}

fn read_separable(head: &Element, render: &mut RenderSettings, context: &mut Context) -> Result<()> {
    let shape = head.get("filter_shape").map_or(Some(Gaussian), |name| named(name, context.dialect));
    if shape.is_none() {
        context.warnings.push("its filter_shape is unknown, so the filter is Gaussian".into());
    }
    render.filter = Some(head.number("filter")?.unwrap_or(0.5));
    // With no filter, Ember takes one of a pixel's bins, and not their mean.
    let takes_one =
        context.dialect != Dialect::Flam3 && render.filter == Some(0.0) && render.oversample > Some(1);
    render.filter_shape = if takes_one { Some(Corner) } else { shape.filter(|shape| *shape != Gaussian) };
    Ok(())
}

fn read_radial(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    let shape = head.get("filter_kernel").map_or(Some(MitchellSmooth), |name| named(name, context.dialect));
    // The one other kernel changes from pixel to pixel, and is this one at edges.
    context.ignored.extend(shape.is_none().then(|| "filter_kernel".to_owned()));
    let (shape, render) = (shape.unwrap_or(MitchellSmooth), &mut scene.render);
    let oversample = render.oversample.unwrap_or(1).clamp(1, 6);
    // A filter's diameter is rounded down to whole bins.
    let bins_per_radius = |shape: FilterShape| 2.0 * shape.support() * f64::from(oversample);
    let diameter = |shape, radius: f64| (bins_per_radius(shape) * radius + 1e-9).floor().max(0.0);
    let rounded = |shape, radius| diameter(shape, radius) / bins_per_radius(shape);
    let radius = head.number("filter")?.unwrap_or(0.75);
    let is_filtered = diameter(shape, radius) > 0.0;
    let sharpens = matches!(
        shape,
        Mitchell | MitchellSmooth | Catrom | Blackman | Hanning | Hamming | Lanczos2 | Lanczos3
    );
    render.oversample = Some(oversample);
    render.filter = Some(rounded(shape, radius));
    render.filter_shape = Some(shape).filter(|shape| *shape != Gaussian);
    render.filter_radial = is_filtered.then_some(true);
    render.density_filter = (is_filtered && sharpens).then(|| rounded(Gaussian, 0.75));
    // JWildfire draws samples for the filter's border too, and does not allow for them in its brightness.
    let side = 2.0 * (diameter(shape, radius) / 2.0).ceil() + 1.0;
    scene.tone.overscan = Some(((side - f64::from(oversample)) / 2.0).floor()).filter(|border| *border > 0.0);
    Ok(())
}

pub(super) fn write(tag: &mut XmlAttributes, render: &RenderSettings, dialect: Dialect) {
    let shape = render.filter_shape.unwrap_or_default();
    tag.numbers("oversample", [f64::from(render.oversample.unwrap_or(1))]);
    tag.numbers("filter", [render.filter.unwrap_or(0.0)]);
    if dialect == Dialect::JWildfire {
        return tag.text("filter_kernel", name_of(shape, dialect).unwrap_or("gaussian").to_ascii_uppercase());
    }
    if let Some(name) = render.filter_shape.and_then(|shape| name_of(shape, dialect)) {
        tag.text("filter_shape", name);
    }
    if dialect == Dialect::Apophysis {
        tag.text("enable_de", u8::from(render.estimator_radius.is_some_and(|radius| radius > 0.0)));
    }
    tag.numbers("estimator_radius", [render.estimator_radius.unwrap_or(0.0)]);
    tag.numbers("estimator_minimum", render.estimator_minimum);
    tag.numbers("estimator_curve", render.estimator_curve);
}
