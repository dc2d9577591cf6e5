//! The maps between keys.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use super::align::{AlignedMap, aligned};
use super::{Shares, rules};
use crate::formula::Parameters;
use crate::formula::variations::Variation;
use crate::geometry::{Affine, Affine2};
use crate::render::animation::spin::spun;
use crate::scene::interpolation::AffineBlend;
use crate::scene::motion::{MapMotion, Spin};
use crate::scene::nonlinear::{Nonlinear, Nonlinearity, ZTerms, mirrored};
use crate::scene::{Map, Scene, Shape};

/// An axis whose image has a smaller logarithm in some key grows by equal steps, not by equal ratios.
const LEAST_LOG_LENGTH: f64 = -10.0;

/// Settles a half turn for clockwise, whatever the rounding.
const HALF_TURN_BIAS: f64 = 1e-10;

/// A key's affine map, and how it spins.
type Spinning = (Affine2, Spin);

/// The clockwise angle of an axis's image in each key after a spin of `turns`, wound such that a blend
/// of them takes the right way round.
fn angles(keys: &[Spinning], axis: usize, turns: f64) -> Vec<f64> {
    let angle = |(affine, _): &Spinning| {
        let images = [axis, 1 - axis].map(|axis| mirrored(affine).column(axis));
        let [x, y] = if images[0] == [0.0; 2] { images[1] } else { images[0] };
        y.atan2(x)
    };
    let mut angles: Vec<f64> = keys.iter().map(angle).collect();
    for key in 1..angles.len() {
        angles[key] -= TAU * ((angles[key] - angles[key - 1] - PI - HALF_TURN_BIAS) / TAU).ceil();
    }
    // Where only one of two spins, it catches up with the other within its first turn.
    if let [(_, first), (_, second)] = keys
        && first.turns_axes() != second.turns_axes()
        && turns != 0.0
    {
        let (spinning, still) = if first.turns_axes() { (0, 1) } else { (1, 0) };
        let lead = ((angles[still] - angles[spinning]) * turns.signum()).rem_euclid(TAU);
        angles[still] = angles[spinning] + lead * turns.signum();
    }
    let swept = |(angle, (_, spin)): (f64, &Spinning)| angle + TAU * turns * f64::from(spin.turns_axes());
    angles.into_iter().zip(keys).map(swept).collect()
}

fn affine(keys: &[Spinning], shares: &Shares, is_polar: bool, turns: f64) -> Affine2 {
    let turned: Vec<Affine2> = keys.iter().map(|(affine, spin)| spun(affine, *spin, turns)).collect();
    let mixed: [f64; 6] = from_fn(|place| shares.mix(turned.iter().map(|one| one.coefficients()[place])));
    let straight = Affine::from_coefficients(&mixed);
    if !is_polar || turned.iter().all(|one| one.linear == turned[0].linear) {
        return straight;
    }
    let [[a, c], [b, d]] = [0, 1].map(|axis| {
        let lengths = turned.iter().map(|one| one.linear[0][axis].hypot(one.linear[1][axis]));
        let length = match lengths.clone().any(|length| length.ln() < LEAST_LOG_LENGTH) {
            true => shares.mix(lengths),
            false => shares.mix(lengths.map(f64::ln)).exp(),
        };
        let (sine, cosine) = shares.mix(angles(keys, axis, turns)).sin_cos();
        [length * cosine, length * sine]
    });
    Affine2 { offset: straight.offset, ..mirrored(&Affine2::new([a, b, c, d, 0.0, 0.0])) }
}

fn shape(keys: &[AlignedMap], shares: &Shares, is_polar: bool, turns: f64) -> Shape {
    let (mut terms, mut parameters) = (Vec::<(Variation, f64)>::new(), Parameters::new());
    for (variation, _) in keys.iter().flat_map(AlignedMap::terms) {
        if terms.iter().all(|(known, _)| known != variation) {
            terms.push((variation.clone(), shares.mix(keys.iter().map(|key| key.weight_of(variation)))));
        }
    }
    for (name, default) in terms.iter().flat_map(|(variation, _)| variation.parameters()) {
        let values = keys.iter().map(|key| key.shape.parameters.get(&name).copied());
        if values.clone().any(|value| value.is_some()) {
            let value = shares.mix(values.map(|value| value.unwrap_or(default)));
            parameters.insert(name, value);
        }
    }
    let blended = |part: fn(&AlignedMap) -> (Option<Affine2>, Spin)| {
        let parts = keys.iter().map(part).map(|(given, spin)| (given.unwrap_or(Affine2::identity()), spin));
        affine(&parts.collect::<Vec<_>>(), shares, is_polar, turns)
    };
    let affine = blended(|key| (key.shape.affine, key.spin));
    let has_post = keys.iter().any(|key| key.shape.post.is_some());
    let post = has_post.then(|| blended(|key| (key.shape.post, Spin::None)));
    let z_terms = |part: fn(&Nonlinear) -> Option<ZTerms>| {
        let all = || keys.iter().map(|key| part(&key.shape).unwrap_or(ZTerms::IDLE));
        keys.iter().any(|key| part(&key.shape).is_some()).then(|| ZTerms {
            column: from_fn(|place| shares.mix(all().map(|terms| terms.column[place]))),
            row: from_fn(|place| shares.mix(all().map(|terms| terms.row[place]))),
        })
    };
    let is_plain = |key: &AlignedMap| matches!(key.map.shape, Shape::Affine(_));
    match &terms[..] {
        [(_, 1.0)] if keys.iter().all(is_plain) => Shape::Affine(affine),
        _ => Shape::Nonlinear(Box::new(Nonlinear {
            affine: Some(affine),
            nonlinearity: Nonlinearity::Variations(terms),
            parameters,
            post,
            affine_z: z_terms(|shape| shape.affine_z),
            post_z: z_terms(|shape| shape.post_z),
            preserve_z: keys.iter().find_map(|key| key.shape.preserve_z),
        })),
    }
}

fn map(keys: &[AlignedMap], shares: &Shares, is_polar: bool, turns: f64) -> Map {
    // A spline leaves the range from 0 to `most` no further than the keys do.
    let mix = |value: &dyn Fn(&Map) -> Option<f64>, default: f64, most: f64| {
        let values = keys.iter().map(|key| value(&key.map).unwrap_or(default));
        let range = values.clone().fold((0f64, most), |(low, high), one| (low.min(one), high.max(one)));
        keys.iter().any(|key| value(&key.map).is_some()).then(|| shares.mix(values).clamp(range.0, range.1))
    };
    let followers = keys.iter().map(|key| key.map.transitions.len()).max().unwrap_or(0);
    let transition = |next: usize| mix(&|map| map.transitions.get(next).copied(), 1.0, f64::INFINITY);
    Map {
        shape: shape(keys, shares, is_polar, turns),
        motion: MapMotion { spin: keys[0].map.motion.spin, ..MapMotion::default() },
        weight: mix(&|map| map.weight, 0.0, f64::INFINITY),
        color: mix(&|map| map.color, 0.0, 1.0),
        color_speed: mix(&|map| map.color_speed, 0.0, 1.0),
        opacity: mix(&|map| map.opacity, 1.0, 1.0),
        transitions: (0..followers).filter_map(transition).collect(),
        mask: None,
        direct_color: mix(&|map| map.direct_color, 1.0, 1.0),
        then: None,
    }
}

/// The maps and the final map, after the keys' maps have spun so many `turns`.
pub(super) fn between(keys: &[Scene], shares: &Shares, turns: f64) -> (Vec<Map>, Option<Map>) {
    let is_polar = rules(&keys[0]).affine == AffineBlend::Polar;
    let count = keys.iter().map(|key| key.maps.len()).max().unwrap_or(0);
    let finals = keys.iter().map(|key| key.every_map().count() - key.maps.len()).max().unwrap_or(0);
    let at = |index: usize| map(&aligned(keys, index, count), shares, is_polar, turns);
    ((0..count).map(at).collect(), (count..count + finals).map(at).reduce(Map::followed_by))
}
