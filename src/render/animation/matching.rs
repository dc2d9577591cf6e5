//! Restating some scenes' colours and tone with the same keys and with lists of one length, so that they can be
//! blended item by item. What none of them has is left out, and so stays out of a film's identity.

use crate::plan::spline;
use crate::scene::{Background, Rgb, Scene};

/// The `palette_span` of a scene that gives none.
pub(super) const WHOLE_PALETTE: f64 = 256.0;

/// The pieces of a colour curve that is restated.
const CURVE_PIECES: u32 = 32;

fn match_curves(scenes: &mut [Scene]) {
    for channel in 0..4 {
        let count = |scene: &Scene| scene.tone.curves()[channel].map(<[_]>::len);
        if scenes.iter().all(|scene| count(scene) == count(&scenes[0])) {
            continue;
        }
        for points in
            scenes.iter_mut().filter_map(|scene| scene.tone.curves_mut().into_iter().nth(channel)?.as_mut())
        {
            let levels = (0..=CURVE_PIECES).map(|step| f64::from(step) / f64::from(CURVE_PIECES));
            *points = levels.map(|level| [level, spline(points, level).clamp(0.0, 1.0)]).collect();
        }
    }
}

/// Four corners and a centre, unless the background is transparent.
fn as_gradient(scene: &Scene) -> Option<Vec<Rgb>> {
    let mut colors = match (scene.color.gradient(), scene.color.background.unwrap_or_default()) {
        (Some(colors), _) => colors.to_vec(),
        (None, Background::Solid(color)) => vec![color; 4],
        (None, _) => return None,
    };
    let mean = |channel: usize| colors.iter().map(|color| f64::from(color.0[channel]) / 4.0).sum::<f64>();
    let center = Rgb(std::array::from_fn(|channel| mean(channel).round() as u8));
    colors.resize(5, center);
    Some(colors)
}

/// For scenes that have their defaults. Each keeps its picture.
pub(super) fn match_looks(scenes: &mut [Scene]) {
    if scenes.iter().any(|scene| scene.tone.is_adjusted()) {
        scenes.iter_mut().for_each(|scene| scene.tone.fill_neutral());
    }
    if scenes.iter().any(|scene| scene.color.palette_span.is_some()) {
        scenes.iter_mut().for_each(|scene| _ = scene.color.palette_span.get_or_insert(WHOLE_PALETTE));
    }
    match_curves(scenes);
    if scenes.iter().any(|scene| scene.color.palette_alpha.is_some()) {
        for color in scenes.iter_mut().map(|scene| &mut scene.color) {
            color.palette_alpha = Some(color.alpha_table().unwrap_or([1.0; 256]).into());
        }
    }
    if scenes.iter().any(|scene| scene.color.gradient().is_some())
        && let Some(gradients) = scenes.iter().map(as_gradient).collect::<Option<Vec<_>>>()
    {
        for (scene, gradient) in scenes.iter_mut().zip(gradients) {
            (scene.color.background, scene.color.background_gradient) = (None, Some(gradient));
        }
    }
}
