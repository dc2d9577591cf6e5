//! Giving keys the same maps. A key that lacks one gets a stand-in that leaves points where they are, and
//! that is as like its neighbours' map as can be, so that the way between them has no holes.

use super::rules;
use crate::formula::variations::Variation;
use crate::geometry::Affine2;
use crate::render::animation::pairing::as_variations;
use crate::scene::interpolation::AffineBlend;
use crate::scene::motion::Spin;
use crate::scene::nonlinear::{Nonlinear, Nonlinearity};
use crate::scene::{Map, Scene, Shape};

/// Variations that turn the plane inside out. Their stand-in is the identity as two half turns.
const INVERTING: [&str; 7] =
    ["spherical", "ngon", "julian", "juliascope", "polar", "wedge_sph", "wedge_julia"];

/// Variations with the parameters that make them mildest.
const MILDEST: [(&str, &[(&str, f64)]); 7] = [
    ("rectangles", &[("x", 0.0), ("y", 0.0)]),
    ("rings2", &[("val", 0.0)]),
    ("fan2", &[("x", 0.0), ("y", 0.0)]),
    ("blob", &[("low", 1.0), ("high", 1.0), ("waves", 1.0)]),
    ("perspective", &[("angle", 0.0)]),
    ("curl", &[("c1", 0.0), ("c2", 0.0)]),
    ("super_shape", &[("n1", 2.0), ("n2", 2.0), ("n3", 2.0), ("rnd", 0.0), ("holes", 0.0)]),
];

/// Variations that take their parameters from the map's offset, and exchange x and y where it is 0.
const TRANSPOSING: [&str; 2] = ["fan", "rings"];

/// One key's map, or its stand-in.
pub(super) struct AlignedMap {
    /// All but the shape.
    pub map: Map,
    /// Made of variations.
    pub shape: Nonlinear,
    pub spin: Spin,
    is_stand_in: bool,
}

impl AlignedMap {
    pub fn terms(&self) -> &[(Variation, f64)] {
        match &self.shape.nonlinearity {
            Nonlinearity::Variations(terms) => terms,
            Nonlinearity::Formulas(_) => &[],
        }
    }

    pub fn weight_of(&self, variation: &Variation) -> f64 {
        self.terms().iter().find(|(own, _)| own == variation).map_or(0.0, |(_, weight)| *weight)
    }

    /// Takes the parameters of the variations that only `other` has, so that these only fade.
    fn adopt_parameters(&mut self, other: &Self) {
        for (variation, _) in other.terms().iter().filter(|(_, weight)| *weight != 0.0) {
            if self.weight_of(variation) == 0.0 {
                let of_other = |(name, _)| other.shape.parameters.get(&name).map(|value| (name, *value));
                self.shape.parameters.extend(variation.parameters().filter_map(of_other));
            }
        }
    }

    /// Makes a stand-in like the variations that its neighbours have.
    fn resemble(&mut self, neighbours: &[Variation], is_polar: bool) {
        let among = |names: &[&str]| -> Vec<Variation> {
            neighbours.iter().filter(|one| names.contains(&&one.file_name()[..])).cloned().collect()
        };
        let (mild, transposing) = (among(&MILDEST.map(|(name, _)| name)), among(&TRANSPOSING));
        let (variations, total) = if is_polar && !among(&INVERTING).is_empty() {
            self.shape.affine = Some(Affine2::scale([-1.0; 2]));
            (Variation::named("linear").into_iter().collect(), -1.0)
        } else if !mild.is_empty() {
            for variation in &mild {
                let own = MILDEST.iter().filter(|(name, _)| *name == variation.file_name());
                for (short, value) in own.flat_map(|(_, parameters)| *parameters) {
                    self.shape.parameters.insert(format!("{}_{short}", variation.name()), *value);
                }
            }
            (mild, 1.0)
        } else if !transposing.is_empty() {
            self.shape.affine = Some(Affine2::new([0.0, -1.0, -1.0, 0.0, 0.0, 0.0]));
            (transposing, 1.0)
        } else {
            return;
        };
        let weight = total / variations.len() as f64;
        self.shape.nonlinearity =
            Nonlinearity::Variations(variations.into_iter().map(|variation| (variation, weight)).collect());
    }
}

/// Each key's map at `index`. From `count` on, those are the final maps.
pub(super) fn aligned(keys: &[Scene], index: usize, count: usize) -> Vec<AlignedMap> {
    let is_final = index >= count;
    let is_polar = |key: usize| rules(&keys[key]).affine == AffineBlend::Polar;
    let idle = Map {
        weight: (!is_final).then_some(0.0),
        color: Some((index % 2) as f64),
        color_speed: Some(if is_final { 0.0 } else { 0.5 }),
        ..Map::new(Shape::Affine(Affine2::identity()))
    };
    let of_key = |key: &Scene| {
        let own =
            if is_final { key.every_map().nth(key.maps.len() + index - count) } else { key.maps.get(index) };
        let usual = key.animation.spin.filter(|_| !is_final && (own.is_some() || is_polar(0)));
        let map = own.unwrap_or(&idle).clone();
        let mut shape = as_variations(&map.shape)?;
        shape.parameters =
            map.motion.resting_parameters.clone().into_iter().chain(shape.parameters).collect();
        Some(AlignedMap {
            shape,
            spin: map.motion.spin.or(usual).unwrap_or(Spin::None),
            is_stand_in: own.is_none(),
            map,
        })
    };
    let mut maps: Vec<AlignedMap> = keys.iter().filter_map(of_key).collect();
    // Where flat variations drop z, an affine map must say that it keeps it.
    if maps.iter().any(|map| map.shape.preserve_z == Some(false)) {
        for map in maps.iter_mut().filter(|map| matches!(map.map.shape, Shape::Affine(_))) {
            let linear = Variation::named("linear3D").map(|linear| (linear, 1.0));
            map.shape.nonlinearity = Nonlinearity::Variations(linear.into_iter().collect());
        }
    }
    if rules(&keys[keys.len() / 2 - 1]).affine == AffineBlend::Literal {
        return maps;
    }
    for key in 0..maps.len() {
        let model = if key == 0 { 1 } else { key - 1 };
        if let Ok([own, other]) = maps.get_disjoint_mut([key, model]) {
            own.adopt_parameters(other);
        }
        if maps[key].is_stand_in {
            let beside = [key.wrapping_sub(1), key + 1].into_iter().filter_map(|at| maps.get(at));
            let terms = beside.filter(|map| !map.is_stand_in).flat_map(AlignedMap::terms);
            let mut neighbours: Vec<Variation> =
                terms.filter(|(_, weight)| *weight > 0.0).map(|(variation, _)| variation.clone()).collect();
            neighbours.sort_by(|one, other| one.name().cmp(other.name()));
            neighbours.dedup();
            maps[key].resemble(&neighbours, is_polar(key.saturating_sub(1)));
        }
    }
    maps
}
