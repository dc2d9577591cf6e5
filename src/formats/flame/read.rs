//! From a `<flame>` to a scene.

use std::collections::HashSet;

use super::context::Context;
use super::xml::{self, Element, Flame};
use super::{EXACT_NAME, attribute_name, camera, layers, motion_curves, palette, program, tone};
use crate::base::error::{Result, invalid};
use crate::formats::entry::SceneEntry;
use crate::formats::name;
use crate::formula::variations::Dialect;
use crate::scene::{Origin, Scene};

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

/// How flames are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What to do about a variation that frond does not know.
    pub unknown: UnknownVariations,
    /// Whose rules hold. By default, those of the program that saved each flame.
    pub dialect: Option<Dialect>,
    /// Whether the caller sets the samples, and so need not hear that a flame's `quality` is low.
    pub sets_samples: bool,
}

/// Apophysis and Fractorium save the quality of their preview, which is at most this.
const PREVIEW_QUALITY: f64 = 1.0;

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

pub(crate) fn read(text: &str, options: ReadOptions) -> Result<Vec<SceneEntry>> {
    let mut entries = Vec::new();
    xml::for_each_flame(text, |flame| entries.push(entry(flame, options)))?;
    if entries.is_empty() { Err(invalid!("this XML holds no <flame> element")) } else { Ok(entries) }
}

fn entry(Flame { text, mut head, mut parts }: Flame, options: ReadOptions) -> SceneEntry {
    let name = name::read(head.get("name").unwrap_or_default(), head.get(EXACT_NAME), attribute_name);
    let detected = program::detect(&head);
    let mut context = Context { dialect: options.dialect.unwrap_or(detected), ..Context::default() };
    motion_curves::settle(&mut head, parts.as_deref_mut().unwrap_or_default(), &mut context);
    let scene = parts.and_then(|parts| scene(&head, &parts, options.unknown, &mut context)).map(|scene| {
        let typed = match context.dialect {
            // What is left out must not come back when the flame is written.
            _ if !context.unknown_variations.is_empty() => None,
            dialect if dialect == detected => Some(text.into()),
            dialect => program::recorded(text, dialect).map(Into::into),
        };
        Scene { origin: Origin(typed), ..scene }
    });
    let is_preview =
        matches!(context.dialect, Dialect::Apophysis | Dialect::Fractorium) && !options.sets_samples;
    let quality = scene.as_ref().ok().and_then(|scene| scene.render.samples);
    if let Some(quality) = quality.filter(|quality| is_preview && *quality <= PREVIEW_QUALITY) {
        let warning = format!(
            "its `quality` of {quality} is a preview's, and will look grainy; raise it with ‘samples = 500’"
        );
        context.warnings.push(warning);
    }
    let mut heard = HashSet::new();
    context.warnings.retain(|warning| heard.insert(warning.clone()));
    SceneEntry::named(name, scene, context.warnings)
}

fn scene(
    head: &Element,
    parts: &[Element],
    unknown: UnknownVariations,
    context: &mut Context,
) -> Result<Scene> {
    let layers = layers::shown(parts)?;
    let (mut scene, parts) =
        (layers::read(head, &layers, context)?, layers.first().copied().unwrap_or_default());
    match (listed(context.unknown_variations.clone()), unknown) {
        (None, _) => {}
        (Some(names), UnknownVariations::Skip) => {
            context.warnings.push(format!("drawn without unknown variations: {names}"))
        }
        (Some(names), UnknownVariations::Refuse) => {
            return Err(invalid!(
                "it uses variations that frond does not know: {names}; ‘skip_unknown’ draws it without them"
            ));
        }
    }
    camera::read(head, parts, &mut scene, context)?;
    tone::read(head, &mut scene, context)?;
    palette::read(head, parts, &mut scene, context)?;
    context.ignored.extend(ignored(head));
    let ignored = listed(std::mem::take(&mut context.ignored));
    context
        .warnings
        .extend(ignored.map(|names| format!("these change the picture, and are ignored: {names}")));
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
        head.unread().find(|(key, _)| key == name).is_some_and(|(_, value)| {
            value != *idle && (xml::number(value).is_none() || xml::number(value) != xml::number(idle))
        })
    };
    let bends = |(name, stride): &&(&str, usize)| {
        head.unread().any(|(key, _)| key == *name)
            && head.list(name).unwrap_or_default().chunks_exact(*stride).any(|point| point[0] != point[1])
    };
    let names = IGNORED
        .iter()
        .filter(acts)
        .map(|(name, _)| name)
        .chain(CURVES.iter().filter(bends).map(|(name, _)| name));
    names.map(|name| name.to_string()).collect()
}
