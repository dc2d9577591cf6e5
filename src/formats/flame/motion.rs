//! What moves a flame in a film: `animate`, `<motion>`, and the attributes that lead to the next flame.

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::{Element, number};
use super::{terms, xform};
use crate::base::error::Result;
use crate::formats::text::excerpt;
use crate::formula::Parameters;
use crate::formula::variations::{Dialect, Variation};
use crate::geometry::Affine;
use crate::scene::interpolation::{AffineBlend, Interpolation, KeyCurve, PaletteBlend};
use crate::scene::motion::{MapMotion, Oscillation, Spin, Wave};
use crate::scene::{Map, Scene};

/// The words of an attribute with their meanings. Of two for one meaning, the first is written.
type Words<T> = &'static [(&'static str, T)];

const CURVES: Words<KeyCurve> = &[("linear", KeyCurve::Linear), ("smooth", KeyCurve::Spline)];
const AFFINE_BLENDS: Words<AffineBlend> = &[
    ("log", AffineBlend::Polar),
    ("linear", AffineBlend::Linear),
    ("old", AffineBlend::Literal),
    ("older", AffineBlend::Literal),
];
const PALETTE_BLENDS: Words<PaletteBlend> = &[
    ("hsv_circular", PaletteBlend::HsvCircular),
    ("hsv", PaletteBlend::Hsv),
    ("rgb", PaletteBlend::Rgb),
    ("sweep", PaletteBlend::Sweep),
];
const WAVES: Words<Wave> =
    &[("sin", Wave::Sine), ("triangle", Wave::Triangle), ("hill", Wave::Hill), ("saw", Wave::Saw)];

/// A mistake in what only a film uses does not spoil the still picture, so it is left to the film to report.
fn or_unplayed<T>(value: Result<Option<T>>, context: &mut Context) -> Option<T> {
    value.unwrap_or_else(|error| {
        context.unplayed.push(error.to_string());
        None
    })
}

fn meaning<T: Copy>(element: &Element, names: &[&str], words: Words<T>) -> Result<Option<T>> {
    let Some((name, typed)) = element.last_of(names) else { return Ok(None) };
    match words.iter().find(|(word, _)| word.eq_ignore_ascii_case(typed)) {
        Some((_, meaning)) => Ok(Some(*meaning)),
        None => {
            let known: Vec<&str> = words.iter().map(|(word, _)| *word).collect();
            Err(element.complaint(name, &format!("one of {}", known.join(", "))))
        }
    }
}

fn word<T: PartialEq>(meaning: T, words: Words<T>) -> &'static str {
    words.iter().find(|(_, known)| *known == meaning).map_or("", |(word, _)| word)
}

/// Comes after the maps are read.
pub(super) fn read(head: &Element, parts: &[Element], scene: &mut Scene, context: &mut Context) {
    let affine = meaning(head, &["interpolation_type", "interpolation_space"], AFFINE_BLENDS);
    scene.animation.spin = Some(Spin::Axes);
    scene.animation.interpolation = Some(Interpolation {
        time: or_unplayed(head.number("time"), context).map(|time| time.clamp(-1e30, 1e30)),
        curve: or_unplayed(meaning(head, &["interpolation"], CURVES), context).unwrap_or_default(),
        affine: or_unplayed(affine, context).unwrap_or_default(),
        palette: or_unplayed(meaning(head, &["palette_interpolation"], PALETTE_BLENDS), context)
            .unwrap_or_default(),
        rgb_share: or_unplayed(head.number("hsv_rgb_palette_blend"), context)
            .filter(|share| *share > 0.0)
            .map(|share| share.min(1.0)),
    });
    let has_camera_motion = parts.iter().any(|part| part.name == "flame_motion");
    context.unplayed.extend(has_camera_motion.then(|| "<flame_motion>".to_owned()));
    context.unplayed.sort();
    context.unplayed.dedup();
    scene.animation.unplayed = std::mem::take(&mut context.unplayed);
}

/// Whether `animate`, or the older `symmetry`, asks for a spin. The later one wins.
fn animates(element: &Element, context: &mut Context) -> Option<bool> {
    let (name, _) = element.last_of(&["symmetry", "animate"])?;
    let value = or_unplayed(element.number(name), context)?;
    Some(if name.eq_ignore_ascii_case("symmetry") { value <= 0.0 } else { value != 0.0 })
}

/// The variations' weights and their parameters, by their names in a scene, that an xform would have with
/// some attributes changed.
fn terms_with(
    xform: &Element,
    changes: impl IntoIterator<Item = (String, f64)>,
    context: &mut Context,
) -> Result<[Parameters; 2]> {
    let mut changed = Element::default();
    (changed.line, changed.attributes) = (xform.line, xform.attributes.clone());
    for (name, value) in changes {
        changed.attributes.retain(|(other, _)| !other.eq_ignore_ascii_case(&name));
        changed.attributes.push((name, value.to_string()));
    }
    let mut apart = Context { dialect: context.dialect, ..Context::default() };
    let (variations, parameters) = terms::read(&changed, &mut apart)?;
    let unknown = apart.unknown_variations.into_iter().filter(|name| xform.peek(name).is_none());
    context.unplayed.extend(unknown.map(|name| format!("<motion> of {name}")));
    let weights = variations.into_iter().map(|(variation, weight)| (variation.name().to_owned(), weight));
    Ok([weights.collect(), parameters])
}

/// The attributes that nothing has read and that are numbers other than 0.
fn amplitudes(motion: &Element) -> impl Iterator<Item = (String, f64)> {
    let numbers = motion.unread().filter_map(|(name, value)| Some((name.to_owned(), number(value)?)));
    numbers.filter(|(_, value)| *value != 0.0)
}

/// The weights that give an xform every variation that its `<motion>` elements name.
fn brought_in(motions: &[Element], dialect: Dialect) -> Vec<(String, f64)> {
    let mut weights: Vec<_> = motions.iter().flat_map(amplitudes).map(|(name, _)| (name, 1.0)).collect();
    weights.retain(|(name, _)| Variation::in_dialect(name, dialect).is_some());
    weights.sort_by(|one, other| one.0.cmp(&other.0));
    weights.dedup();
    weights
}

fn oscillation(
    xform: &Element,
    brought_in: &[(String, f64)],
    motion: &Element,
    context: &mut Context,
) -> Result<Oscillation> {
    let usual_wave = if context.dialect == Dialect::Fractorium { Wave::Sine } else { Wave::Hill };
    let coefficients = |name| -> Result<_> {
        Ok(motion.numbers(name)?.and_then(|coefs| xform::from_coefs(coefs).coefficients().try_into().ok()))
    };
    let mut oscillation = Oscillation {
        wave: meaning(motion, &["motion_function"], WAVES)?.unwrap_or(usual_wave),
        frequency: Some(motion.number("motion_frequency")?.unwrap_or(0.0)),
        offset: motion.number("motion_offset")?.filter(|offset| *offset != 0.0),
        affine: coefficients("coefs")?,
        post: coefficients("post")?,
        weight: motion.number("weight")?,
        color: motion.list("color")?.first().copied(),
        color_speed: motion
            .number("color_speed")?
            .or(motion.number("symmetry")?.map(|old| (1.0 - old) / 2.0)),
        opacity: motion.number("opacity")?,
        ..Oscillation::default()
    };
    // What an attribute stands for is what grows with it, whatever defaults and spellings the dialect has.
    let mut scaled = |factor: f64| {
        let own = amplitudes(motion).map(|(name, value)| (name, factor * value));
        terms_with(xform, brought_in.iter().cloned().chain(own), context)
    };
    let (once, twice) = (scaled(1.0)?, scaled(2.0)?);
    [oscillation.variations, oscillation.parameters] = [0, 1].map(|kind| {
        let grows = |(name, value): &(&String, &f64)| twice[kind].get(*name) != Some(*value);
        once[kind].iter().filter(grows).map(|(name, value)| (name.clone(), *value)).collect()
    });
    let others = ["var_color", "chaos", "plotmode", "var", "var1"].into_iter();
    let is_set = |name: &&str| motion.peek(name).is_some_and(|value| number(value) != Some(0.0));
    context.unplayed.extend(others.filter(is_set).map(|name| format!("<motion> of {}", excerpt(name))));
    Ok(oscillation)
}

/// `after` are the elements that follow the xform, which begin with those within it.
pub(super) fn read_map(xform: &Element, after: &[Element], context: &mut Context) -> Result<MapMotion> {
    let motions = &after[..after.iter().take_while(|part| part.name == "motion").count()];
    // flam3 never spins a final xform. A wave on `animate` is seldom exactly 0.
    let is_final = xform.name == "finalxform";
    let turns_axes = !is_final
        && (animates(xform, context).unwrap_or(true)
            | motions.iter().any(|motion| animates(motion, context) == Some(true)));
    let turns_origin = [xform].into_iter().chain(motions).any(|element| {
        or_unplayed(element.number("animate_origin"), context).is_some_and(|value| value != 0.0)
    });
    let usual = Spin::of(!is_final, false);
    let spin = Some(Spin::of(turns_axes, turns_origin)).filter(|spin| *spin != usual);
    let (mut own, brought_in) =
        (MapMotion { spin, ..MapMotion::default() }, brought_in(motions, context.dialect));
    for motion in motions {
        let read = oscillation(xform, &brought_in, motion, context);
        own.oscillations.extend(or_unplayed(read.map(Some), context));
        (0..motion.attributes.len()).for_each(|index| motion.mark_read(index));
    }
    if !brought_in.is_empty() {
        let ([_, of_map], all) = (terms_with(xform, [], context)?, terms_with(xform, brought_in, context));
        let [_, all] = or_unplayed(all.map(Some), context).unwrap_or_default();
        own.resting_parameters = all.into_iter().filter(|(name, _)| !of_map.contains_key(name)).collect();
    }
    Ok(own)
}

pub(super) fn write(head: &mut XmlAttributes, scene: &Scene) {
    let Some(interpolation) = scene.animation.interpolation else { return };
    head.numbers("time", interpolation.time);
    if interpolation.curve != KeyCurve::default() {
        head.text("interpolation", word(interpolation.curve, CURVES));
    }
    if interpolation.affine != AffineBlend::default() {
        head.text("interpolation_type", word(interpolation.affine, AFFINE_BLENDS));
    }
    if interpolation.palette != PaletteBlend::default() {
        head.text("palette_interpolation", word(interpolation.palette, PALETTE_BLENDS));
    }
    head.numbers("hsv_rgb_palette_blend", interpolation.rgb_share);
}

fn write_parameters(tag: &mut XmlAttributes, parameters: &Parameters, dialect: Dialect) {
    for (name, value) in parameters {
        let Some(owner) = Variation::owner_of(name) else { continue };
        if let Some(parameter) = owner.file_parameters(dialect).find(|known| known.in_scene == *name) {
            tag.numbers(&format!("{}_{}", owner.file_name(), parameter.short), [*value]);
        }
    }
}

fn write_oscillation(oscillation: &Oscillation, dialect: Dialect) -> XmlAttributes {
    let mut tag = XmlAttributes::default();
    tag.numbers("motion_frequency", [oscillation.frequency()]);
    tag.text("motion_function", word(oscillation.wave, WAVES));
    tag.numbers("motion_offset", oscillation.offset);
    tag.numbers("weight", oscillation.weight);
    tag.numbers("color", oscillation.color);
    tag.numbers("color_speed", oscillation.color_speed);
    for (name, weight) in &oscillation.variations {
        Variation::named(name).inspect(|variation| tag.numbers(&variation.file_name(), [*weight]));
    }
    write_parameters(&mut tag, &oscillation.parameters, dialect);
    for (name, amplitudes) in [("coefs", oscillation.affine), ("post", oscillation.post)] {
        tag.numbers(name, amplitudes.iter().flat_map(|all| xform::to_coefs(&Affine::from_coefficients(all))));
    }
    tag.numbers("opacity", oscillation.opacity);
    tag
}

/// Completes the last of `elements`, which is the map's xform, and adds its `<motion>` elements.
pub(super) fn write_map(
    elements: &mut Vec<(&str, XmlAttributes)>,
    map: &Map,
    scene: &Scene,
    dialect: Dialect,
) {
    let Some((name, tag)) = elements.last_mut() else { return };
    let is_final = *name == "finalxform";
    let usual = if is_final { Some(Spin::None) } else { scene.animation.spin };
    let spin = map.motion.spin.or(usual).unwrap_or(Spin::of(map.color_speed != Some(0.0), false));
    if !is_final {
        tag.numbers("animate", [f64::from(spin.turns_axes())]);
    }
    tag.numbers("animate_origin", spin.turns_origin().then_some(1.0));
    write_parameters(tag, &map.motion.resting_parameters, dialect);
    let motions = map.motion.oscillations.iter().map(|each| ("motion", write_oscillation(each, dialect)));
    elements.extend(motions);
}

/// The text of some elements, with each `<motion>` within the xform before it.
pub(super) fn nested(elements: &[(&str, XmlAttributes)]) -> String {
    let mut text = String::new();
    for group in elements.chunk_by(|_, (name, _)| *name == "motion") {
        let (name, tag) = &group[0];
        let within: String = group[1..].iter().map(|(name, tag)| format!("    <{name}{tag}/>\n")).collect();
        text += &match within.is_empty() {
            true => format!("  <{name}{tag}/>\n"),
            false => format!("  <{name}{tag}>\n{within}  </{name}>\n"),
        };
    }
    text
}
