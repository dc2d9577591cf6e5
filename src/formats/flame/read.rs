//! From a `<flame>` to a scene.

use std::f64::consts::TAU;

use super::xform::{self, Unsupported};
use super::xml::{self, Element, Flame};
use super::{EXACT_NAME, ORBIT_LENGTH, attribute_name, palette};
use crate::base::error::{Error, Result, invalid};
use crate::formats::entry::SceneEntry;
use crate::formats::name;
use crate::geometry::{Affine2, Decimal};
use crate::scene::{
    Background, FilterShape, MAX_MAPS, Map, PaletteMode, RenderSettings, Rgb, Scene, Shape, Tone, View,
};

/// What to do about a variation that frond does not know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnknownVariations {
    /// Fail, and name it.
    #[default]
    Refuse,
    /// Leave it out, with a warning.
    Skip,
}

/// Attributes of other programs that we do not follow, each with the value at which it does nothing.
#[rustfmt::skip]
const IGNORED: &[(&str, &str)] = &[
    ("cam_pitch", "0"), ("cam_yaw", "0"), ("cam_roll", "0"), ("cam_persp", "0"), ("cam_perspective", "0"),
    ("cam_dof", "0"), ("cam_zoom", "1"), ("cam_pos_x", "0"), ("cam_pos_y", "0"), ("contrast", "1"),
    ("saturation", "1"), ("balancing_red", "1"), ("balancing_green", "1"), ("balancing_blue", "1"),
    ("post_blur_radius", "0"), ("logscale_k2", "0"), ("passes", "1"), ("batches", "1"), ("fg_opacity", "1"),
    ("post_symmetry_type", "NONE"), ("mixer_mode", "OFF"), ("sld_render_enabled", "0"), ("background_image", ""),
];

/// Colour curves, with how many numbers make one of their points.
const CURVES: [(&str, usize); 5] =
    [("curves", 3), ("overall_curve", 2), ("red_curve", 2), ("green_curve", 2), ("blue_curve", 2)];

pub(crate) fn read(text: &str, unknown: UnknownVariations) -> Result<Vec<SceneEntry>> {
    let mut entries = Vec::new();
    xml::for_each_flame(text, |Flame { head, parts }| {
        let name = name::read(head.get("name").unwrap_or_default(), head.get(EXACT_NAME), attribute_name);
        let mut warnings = Vec::new();
        let scene = parts.and_then(|parts| scene(&head, &parts, unknown, &mut warnings));
        warnings.dedup();
        entries.push(SceneEntry::named(name, scene, warnings));
    })?;
    if entries.is_empty() { Err(invalid!("this XML holds no <flame> element")) } else { Ok(entries) }
}

fn scene(
    head: &Element,
    parts: &[Element],
    unknown: UnknownVariations,
    warnings: &mut Vec<String>,
) -> Result<Scene> {
    let mut unsupported = Unsupported { ignored: ignored(head), ..Unsupported::default() };
    let second_layer = parts.iter().enumerate().filter(|(_, part)| part.name == "layer").nth(1);
    unsupported.ignored.extend(second_layer.map(|_| "every layer but the first".to_owned()));
    let parts = &parts[..second_layer.map_or(parts.len(), |(index, _)| index)];
    let mut scene = maps(head, parts, &mut unsupported)?;
    match (listed(unsupported.variations), unknown) {
        (None, _) => {}
        (Some(names), UnknownVariations::Skip) => {
            warnings.push(format!("drawn without unknown variations: {names}"))
        }
        (Some(names), UnknownVariations::Refuse) => {
            return Err(invalid!(
                "it uses variations that frond does not know: {names}; ‘skip_unknown’ draws it without them"
            ));
        }
    }
    warnings.extend(
        listed(unsupported.ignored)
            .map(|names| format!("these change the picture, and are ignored: {names}")),
    );
    scene.render = settings(head, warnings)?;
    scene.view = view(head, scene.render.size()[0], warnings)?;
    scene.tone = tone(head)?;
    scene.color.palette = palette::read(head, parts, warnings)?;
    scene.color.palette_mode = (head.get("palette_mode") == Some("linear")).then_some(PaletteMode::Linear);
    let background =
        head.numbers("background")?.map(|color| Rgb(color.map(|channel| (255.0 * channel).round() as u8)));
    scene.color.background = background.filter(|color| *color != Rgb::default()).map(Background::Solid);
    scene.validate().map_err(|error| error.within(format_args!("line {}", head.line)))?;
    Ok(scene)
}

fn listed(mut names: Vec<String>) -> Option<String> {
    const MOST: usize = 12;
    names.sort();
    names.dedup();
    let more = if names.len() > MOST { ", …" } else { "" };
    names.truncate(MOST);
    (!names.is_empty()).then(|| names.join(", ") + more)
}

fn ignored(head: &Element) -> Vec<String> {
    let acts = |(name, idle): &&(&str, &str)| {
        head.get(name).is_some_and(|value| {
            value != *idle && (xml::number(value).is_none() || xml::number(value) != xml::number(idle))
        })
    };
    let bends = |(name, stride): &&(&str, usize)| {
        head.list(name).unwrap_or_default().chunks_exact(*stride).any(|point| point[0] != point[1])
    };
    let names = IGNORED
        .iter()
        .filter(acts)
        .map(|(name, _)| name)
        .chain(CURVES.iter().filter(bends).map(|(name, _)| name));
    names.map(|name| name.to_string()).collect()
}

/// The maps that `<symmetry kind="n">` stands for.
fn symmetry(part: &Element) -> Result<Vec<Map>> {
    let kind = part.number("kind")?.unwrap_or(0.0).trunc();
    if kind.abs() > MAX_MAPS as f64 {
        return Err(Error::Limit(format!(
            "line {}: this symmetry is past the limit of {MAX_MAPS} maps",
            part.line
        )));
    }
    let turns = (1..kind.abs() as u32).map(|turn| Affine2::rotation(-TAU * f64::from(turn) / kind.abs()));
    let mirror = (kind < 0.0).then(|| Affine2::scale([-1.0, 1.0]));
    let map = |affine| Map {
        weight: Some(1.0),
        color: Some(0.0),
        color_speed: Some(0.0),
        ..Map::new(Shape::Affine(affine))
    };
    Ok(mirror.into_iter().chain(turns).map(map).collect())
}

fn maps(head: &Element, parts: &[Element], unsupported: &mut Unsupported) -> Result<Scene> {
    let mut scene = Scene::default();
    for part in parts {
        match part.name.as_str() {
            "xform" => scene.maps.push(xform::read(part, scene.maps.len(), unsupported)?),
            "symmetry" => scene.maps.extend(symmetry(part)?),
            "finalxform" if part.get("enabled") == Some("0") => {}
            "finalxform" if scene.final_map.is_some() => {
                unsupported.ignored.push("every finalxform but the first".into())
            }
            "finalxform" => scene.final_map = Some(xform::read(part, scene.maps.len(), unsupported)?),
            _ => {}
        }
        if scene.maps.len() > MAX_MAPS {
            return Err(Error::Limit(format!("line {}: more maps than the limit of {MAX_MAPS}", part.line)));
        }
    }
    if scene.maps.is_empty() {
        return Err(invalid!(
            "line {}: this flame has no maps (no <xform>), so there is nothing to draw",
            head.line
        ));
    }
    let (count, solo) = (scene.maps.len(), head.number("soloxform")?.filter(|solo| *solo >= 0.0));
    for (index, map) in scene.maps.iter_mut().enumerate() {
        map.transitions.truncate(count);
        while map.transitions.pop_if(|factor| *factor == 1.0).is_some() {}
        if solo.is_some_and(|solo| solo != index as f64) {
            map.opacity = Some(0.0);
        }
    }
    Ok(scene)
}

fn zoom(head: &Element) -> Result<f64> {
    Ok(head.number("zoom")?.unwrap_or(0.0).exp2())
}

fn settings(head: &Element, warnings: &mut Vec<String>) -> Result<RenderSettings> {
    let oversample =
        head.last_of(&["oversample", "supersample"]).map_or(Ok(None), |(name, _)| head.number(name))?;
    let filter_shape = head.get("filter_shape").and_then(|name| {
        let shape = super::filter::named(name);
        warnings
            .extend(shape.is_none().then(|| "its filter_shape is unknown, so the filter is Gaussian".into()));
        shape
    });
    Ok(RenderSettings {
        size: Some(head.numbers("size")?.unwrap_or([100.0; 2]).map(|side| side.round() as u32)),
        samples: Some(head.number("quality")?.unwrap_or(1.0)),
        samples_factor: Some(zoom(head)?.powi(2)).filter(|factor| *factor != 1.0),
        orbit_length: Some(ORBIT_LENGTH),
        oversample: Some(oversample.unwrap_or(1.0) as u32),
        filter: Some(head.number("filter")?.unwrap_or(0.5)),
        filter_shape: filter_shape.filter(|shape| *shape != FilterShape::default()),
        estimator_radius: Some(head.number("estimator_radius")?.unwrap_or(9.0)),
        estimator_minimum: head.number("estimator_minimum")?,
        estimator_curve: head.number("estimator_curve")?,
        ..RenderSettings::default()
    })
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
