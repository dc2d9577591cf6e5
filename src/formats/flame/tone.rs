//! How a flame's density becomes a picture: its samples and tone.

use std::f64::consts::LN_10;

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::{self, Element};
use super::{background, curves, filter};
use crate::base::error::Result;
use crate::formula::variations::Dialect;
use crate::scene::{FLAM3_GAIN, Scene, Tone};

/// JWildfire's `white_level` at which colours are drawn as they are.
const PLAIN_WHITE: f64 = 200.0;

const BALANCE: [&str; 3] = ["balancing_red", "balancing_green", "balancing_blue"];

/// The scene's brightness for a flame's of 1.
fn unit_brightness(dialect: Dialect) -> f64 {
    match dialect {
        Dialect::Flam3 => 1.0,
        Dialect::Apophysis | Dialect::Fractorium => 1.0 / FLAM3_GAIN,
        Dialect::JWildfire => 2.0 / (LN_10 * FLAM3_GAIN),
    }
}

fn unless(neutral: f64, value: f64) -> Option<f64> {
    (value != neutral).then_some(value)
}

/// The density, in the scene's units, that one hit stands for at the flame's own size and quality.
fn density_per_hit(scene: &Scene) -> Option<f64> {
    let [width, height] = scene.render.size().map(f64::from);
    let area = scene.view.span.as_ref()?.to_f64().powi(2) * height / width;
    Some(oversample(scene).powi(2) / (area * scene.render.samples()))
}

fn oversample(scene: &Scene) -> f64 {
    scene.render.oversample.unwrap_or(1).into()
}

/// How much of the background JWildfire hides, as a factor.
fn coverage(fg_opacity: f64) -> f64 {
    (1.0 - (3.0 * (fg_opacity - 1.0)).atan() / 1.25).max(0.0)
}

pub(super) fn read(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    let dialect = context.dialect;
    let or = |name, default| -> Result<_> { Ok(head.number(name)?.unwrap_or(default)) };
    let is_fractorium = dialect == Dialect::Fractorium;
    scene.render.samples = Some(or("quality", if dialect == Dialect::Flam3 { 1.0 } else { 100.0 })?);
    scene.tone = Tone {
        brightness: Some(or("brightness", 4.0)? * unit_brightness(dialect)),
        gamma: Some(or("gamma", 4.0)?),
        gamma_threshold: Some(or("gamma_threshold", if dialect == Dialect::Apophysis { 0.0 } else { 0.01 })?),
        vibrancy: Some(or("vibrancy", 1.0)?),
        highlight_power: Some(or("highlight_power", if is_fractorium { 1.0 } else { -1.0 })?),
        ..Tone::default()
    };
    filter::read(head, scene, context)?;
    background::read(head, &mut scene.color, context)?;
    match dialect {
        Dialect::Flam3 => Ok(()),
        Dialect::Apophysis | Dialect::Fractorium => read_ember(head, scene),
        Dialect::JWildfire => {
            note_effects(head, context);
            read_jwildfire(head, scene)
        }
    }
}

fn read_ember(head: &Element, scene: &mut Scene) -> Result<()> {
    // It takes the place of the density that a hit stands for.
    let fixed = head.number("logscale_k2")?.filter(|density| *density > 0.0);
    let contrast = fixed.and_then(|fixed| Some(density_per_hit(scene)? / fixed));
    let tone = &mut scene.tone;
    tone.contrast = contrast;
    tone.brightness = tone.brightness.map(|brightness| brightness.max(0.0) / contrast.unwrap_or(1.0));
    tone.gamma = tone.gamma.map(|gamma| gamma.clamp(0.01, 1e6));
    tone.gamma_threshold = tone.gamma_threshold.map(|threshold| threshold.max(0.0));
    curves::read(head, tone)
}

fn read_jwildfire(head: &Element, scene: &mut Scene) -> Result<()> {
    let or = |name, default| -> Result<_> { Ok(head.number(name)?.unwrap_or(default)) };
    let (oversample, tone) = (oversample(scene), &mut scene.tone);
    let (contrast, glow) = (or("contrast", 1.0)?.max(1e-9), or("low_density_brightness", 0.24)?);
    let (moments, fading) = motion_blur(head);
    tone.contrast = unless(1.0, contrast * oversample * moments);
    tone.glow = unless(0.0, if moments > 1.0 { 0.0 } else { glow / contrast });
    tone.white_level = unless(1.0, or("white_level", 220.0)? / PLAIN_WHITE / fading);
    let balance = [or(BALANCE[0], 1.0)?, or(BALANCE[1], 1.0)?, or(BALANCE[2], 1.0)?];
    tone.balance = (balance != [1.0; 3]).then(|| balance.map(|factor| factor.max(0.0)));
    tone.coverage = unless(1.0, coverage(or("fg_opacity", 1.0)?));
    tone.saturation = unless(0.0, or("saturation", 1.0)?.clamp(0.0, 2.0) - 1.0);
    tone.brightness = tone.brightness.map(|brightness| brightness.max(0.0));
    // A gamma of 0 stands for a power of 0.
    tone.gamma = tone.gamma.map(|gamma| if gamma == 0.0 { 1e6 } else { gamma.clamp(0.01, 1e6) });
    tone.gamma_threshold = tone.gamma_threshold.map(|threshold| threshold.max(0.0));
    tone.vibrancy = tone.vibrancy.map(|vibrancy| vibrancy.clamp(0.0, 1.0));
    tone.highlight_power = Some(-1.0);
    Ok(())
}

/// Motion blur changes the tone of a flame that stands still, too. These are the moments that JWildfire shares its
/// samples among, and the mean of the factors on their colours.
fn motion_blur(head: &Element) -> (f64, f64) {
    let number = |name| head.peek(name).and_then(xml::number);
    let length = number("motion_blur_length").unwrap_or(0.0).clamp(0.0, 1e4) as u32;
    let decay = 0.07 * number("motion_blur_decay").unwrap_or(0.03) / f64::from(length.max(1));
    let total: f64 = (0..=length).map(|moment| (1.0 - decay * f64::from(moment * moment)).max(0.01)).sum();
    (f64::from(length + 1), total / f64::from(length + 1))
}

/// Names those of JWildfire's effects that act, since frond has none of them.
fn note_effects(head: &Element, context: &mut Context) {
    let acts = |name, idle: &str| head.get(name).is_some_and(|value| value != idle);
    if acts("sld_render_enabled", "0") {
        context.warnings.push("it is shaded as a solid (sld_render_enabled), and is drawn as a flame".into());
    }
    let effects = [("mixer_mode", "OFF"), ("post_blur_radius", "0"), ("ai_post_denoiser", "NONE")];
    context
        .ignored
        .extend(effects.into_iter().filter(|(name, idle)| acts(name, idle)).map(|(name, _)| name.into()));
}

/// The number near `guess` that `read` turns into `wanted`, with few digits if there is one.
fn typed(wanted: f64, guess: f64, read: impl Fn(f64) -> f64) -> [f64; 1] {
    let short = format!("{guess:.11e}").parse().unwrap_or(guess);
    let (below, above) = (guess.next_down(), guess.next_up());
    let near = [short, guess, below, above, below.next_down(), above.next_up()];
    [near.into_iter().find(|number| read(*number) == wanted).unwrap_or(guess)]
}

pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene, dialect: Dialect) {
    let (render, tone) = (&scene.render, &scene.tone);
    tag.numbers(
        "quality",
        [render.samples.unwrap_or_else(|| render.samples() / render.samples_factor.unwrap_or(1.0))],
    );
    filter::write(tag, render, dialect);
    background::write(tag, &scene.color, dialect);
    let is_ember = matches!(dialect, Dialect::Apophysis | Dialect::Fractorium);
    let contrast = tone.contrast.zip(density_per_hit(scene)).filter(|_| is_ember);
    if let Some(brightness) = tone.brightness {
        let wanted = brightness * tone.exposure.unwrap_or(0.0).exp2();
        let (unit, contrast) = (unit_brightness(dialect), contrast.map_or(1.0, |(contrast, _)| contrast));
        tag.numbers("brightness", typed(wanted, wanted * contrast / unit, |number| number * unit / contrast));
    }
    tag.numbers("gamma", tone.gamma);
    tag.numbers("gamma_threshold", tone.gamma_threshold);
    tag.numbers("vibrancy", tone.vibrancy);
    if dialect == Dialect::JWildfire {
        return write_jwildfire(tag, tone, oversample(scene));
    }
    tag.numbers("highlight_power", tone.highlight_power);
    if let Some((contrast, density)) = contrast {
        tag.numbers("logscale_k2", typed(contrast, density / contrast, |fixed| density / fixed));
    }
    if is_ember {
        curves::write(tag, tone);
    }
}

fn write_jwildfire(tag: &mut XmlAttributes, tone: &Tone, oversample: f64) {
    let wanted = tone.contrast.unwrap_or(1.0);
    let [contrast] = typed(wanted, wanted / oversample, |contrast| contrast * oversample);
    tag.numbers("contrast", [contrast]);
    let glow = tone.glow.unwrap_or(0.0);
    tag.numbers("low_density_brightness", typed(glow, glow * contrast, |number| number / contrast));
    let white = tone.white_level.unwrap_or(1.0);
    tag.numbers("white_level", typed(white, white * PLAIN_WHITE, |level| level / PLAIN_WHITE));
    for (name, factor) in BALANCE.iter().zip(tone.balance.unwrap_or([1.0; 3])) {
        tag.numbers(name, [factor]);
    }
    let hidden = tone.coverage.unwrap_or(1.0);
    tag.numbers("fg_opacity", typed(hidden, 1.0 + (1.25 * (1.0 - hidden)).max(-1.57).tan() / 3.0, coverage));
    let added = tone.saturation.unwrap_or(0.0);
    tag.numbers("saturation", typed(added, added + 1.0, |saturation| saturation - 1.0));
}
