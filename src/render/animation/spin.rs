//! What moves within each map: its spin and its oscillations.

use std::f64::consts::TAU;

use super::pairing::as_variations;
use super::tree;
use crate::base::error::{Result, invalid};
use crate::formula::Parameters;
use crate::formula::variations::Variation;
use crate::geometry::{Affine, Affine2};
use crate::scene::motion::{Oscillation, Spin};
use crate::scene::nonlinear::{Nonlinear, Nonlinearity};
use crate::scene::{MAX_COLOR, Map, Scene, Shape};

/// A smaller weight is a wave's 0, but for rounding.
const LEAST_WEIGHT: f64 = 1e-12;

pub(super) fn oscillations(scene: &Scene) -> impl Iterator<Item = &Oscillation> {
    scene.every_map().flat_map(|map| &map.motion.oscillations)
}

pub(super) fn spun(affine: &Affine2, spin: Spin, turns: f64) -> Affine2 {
    let turned = affine.then(&Affine2::rotation(-TAU * turns.fract()));
    Affine2 {
        linear: if spin.turns_axes() { turned.linear } else { affine.linear },
        offset: if spin.turns_origin() { turned.offset } else { affine.offset },
    }
}

/// `is_flame` says that the scene's orbits run as a flame's do.
fn spin_map(map: &mut Map, spin: Option<Spin>, turns: f64, is_flame: bool) {
    let turn = Affine2::rotation(TAU * turns);
    match (&mut map.shape, spin) {
        (_, Some(Spin::None)) => {}
        (Shape::Affine(affine), Some(spin)) => *affine = spun(affine, spin, turns),
        (Shape::Nonlinear(shape), Some(spin)) => {
            shape.affine = Some(spun(&shape.affine.unwrap_or(Affine2::identity()), spin, turns))
        }
        // Such a map is a symmetry.
        _ if is_flame && map.color_speed == Some(0.0) => {}
        (Shape::Affine(affine), None) => {
            let pivot = affine.fixed_point().filter(|_| !is_flame).unwrap_or([0.0; 2]);
            let about = Affine2::translation(pivot.map(|value| -value))
                .then(&turn)
                .then(&Affine2::translation(pivot));
            *affine = about.then(affine);
        }
        (Shape::Nonlinear(shape), None) => {
            shape.affine = Some(turn.then(&shape.affine.unwrap_or(Affine2::identity())))
        }
        _ => {}
    }
}

/// The weights and colours that go by a map's area stay as they are, since the area does.
pub(super) fn spin(scene: &mut Scene, turns: f64) {
    let (usual, is_flame) = (scene.animation.spin, scene.render.orbit_length.is_some());
    for map in &mut scene.maps {
        spin_map(map, map.motion.spin.or(usual), turns, is_flame);
    }
    let mut next = scene.final_map.as_mut();
    while let Some(map) = next {
        spin_map(map, map.motion.spin.or(Some(Spin::None)), turns, is_flame);
        next = map.then.as_deref_mut();
    }
}

fn shifted(affine: Option<Affine2>, amplitudes: Option<[f64; 6]>, height: f64) -> Option<Affine2> {
    let Some(amplitudes) = amplitudes else { return affine };
    let mut coefficients = affine.unwrap_or(Affine2::identity()).coefficients();
    coefficients.iter_mut().zip(amplitudes).for_each(|(value, amplitude)| *value += height * amplitude);
    Some(Affine::from_coefficients(&coefficients))
}

/// Adds a wave to a shape. `resting` has the values of parameters that the shape does not give.
fn shift(shape: &mut Nonlinear, wave: &Oscillation, height: f64, resting: &Parameters) -> Result<()> {
    shape.affine = shifted(shape.affine, wave.affine, height);
    shape.post = shifted(shape.post, wave.post, height);
    for (name, amplitude) in &wave.variations {
        let (Nonlinearity::Variations(terms), Some(variation)) =
            (&mut shape.nonlinearity, Variation::named(name))
        else {
            return Err(invalid!("formulas have no variation `{name}` to oscillate; use a parameter"));
        };
        match terms.iter_mut().find(|(known, _)| *known == variation) {
            Some((_, weight)) => *weight += height * amplitude,
            None => {
                let given = |(name, _)| resting.get(&name).map(|value| (name, *value));
                for (name, value) in variation.parameters().filter_map(given) {
                    shape.parameters.entry(name).or_insert(value);
                }
                terms.push((variation, height * amplitude));
            }
        }
    }
    for (name, amplitude) in &wave.parameters {
        let default = || Some(Variation::owner_of(name)?.parameters().find(|(known, _)| known == name)?.1);
        let value = (shape.parameters.get(name).or(resting.get(name)).copied().or_else(default)).ok_or_else(
            || invalid!("it has no parameter `{name}` to oscillate; add it, or remove the wave"),
        )?;
        shape.parameters.insert(name.clone(), value + height * amplitude);
    }
    Ok(())
}

/// Removes the variations that waves have left with no weight, since some act even so.
fn drop_idle(shape: &mut Nonlinear, waves: &[Oscillation]) {
    let Nonlinearity::Variations(terms) = &mut shape.nonlinearity else { return };
    let is_waved = |name: &str| waves.iter().any(|wave| wave.variations.contains_key(name));
    for (idle, _) in terms.extract_if(.., |(one, weight)| weight.abs() < LEAST_WEIGHT && is_waved(one.name()))
    {
        idle.parameters().for_each(|(name, _)| _ = shape.parameters.remove(&name));
    }
}

fn oscillate_map(map: &mut Map, turns: f64, shared: &Parameters) -> Result<()> {
    let waves = std::mem::take(&mut map.motion.oscillations);
    let mut resting = shared.clone();
    resting.append(&mut map.motion.resting_parameters);
    let add = |value: Option<f64>, amplitude: fn(&Oscillation) -> Option<f64>, default: f64| {
        let changes = waves.iter().filter_map(|wave| Some(amplitude(wave)? * wave.height(turns)));
        changes.fold(value, |sum, change| Some(sum.unwrap_or(default) + change))
    };
    map.weight = map.weight.and(add(map.weight, |wave| wave.weight, 0.0)).map(|weight| weight.max(0.0));
    if !waves.is_empty() {
        map.color = add(map.color, |wave| wave.color, 0.0).map(|color| color.clamp(0.0, 1.0));
    }
    map.color_speed =
        add(map.color_speed, |wave| wave.color_speed, 0.0).map(|speed| speed.clamp(-MAX_COLOR, MAX_COLOR));
    map.opacity = add(map.opacity, |wave| wave.opacity, 1.0).map(|opacity| opacity.clamp(0.0, 1.0));
    for wave in &waves {
        let is_affine = wave.post.is_none() && wave.variations.is_empty() && wave.parameters.is_empty();
        match &mut map.shape {
            _ if is_affine && wave.affine.is_none() => {}
            Shape::Affine(affine) if is_affine => {
                *affine = shifted(Some(*affine), wave.affine, wave.height(turns)).unwrap_or(*affine)
            }
            Shape::Nonlinear(shape) => shift(shape, wave, wave.height(turns), &resting)?,
            other => {
                let refusal = || invalid!("only the weight and colour of this kind of map can oscillate");
                let mut shape = as_variations(other).ok_or_else(refusal)?;
                shift(&mut shape, wave, wave.height(turns), &resting)?;
                *other = Shape::Nonlinear(Box::new(shape));
            }
        }
    }
    if let Shape::Nonlinear(shape) = &mut map.shape {
        drop_idle(shape, &waves);
    }
    Ok(())
}

/// Puts in place of each map's oscillations what they add after so many turns.
pub(super) fn oscillate(scene: &mut Scene, turns: f64) -> Result<()> {
    if oscillations(scene).next().is_none() {
        return Ok(());
    }
    scene.maps = tree::with_defaults(scene).maps;
    for (number, map) in (1..).zip(&mut scene.maps) {
        oscillate_map(map, turns, &scene.parameters)
            .map_err(|error| error.within(format_args!("map {number}")))?;
    }
    let mut next = scene.final_map.as_mut();
    while let Some(map) = next {
        oscillate_map(map, turns, &scene.parameters).map_err(|error| error.within("the final map"))?;
        next = map.then.as_deref_mut();
    }
    Ok(())
}
