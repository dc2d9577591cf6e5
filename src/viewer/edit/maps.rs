//! Adding, removing, weighting and rewriting maps.

use super::tidy;
use crate::formula::variations::Variation;
use crate::geometry::{Affine, Affine2, Bounds};
use crate::scene::nonlinear::{Formulas, Nonlinear, Nonlinearity};
use crate::scene::{Form, MAX_MAPS, Map, Scene, Shape};

/// How a map of the plane is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::viewer) enum MapNotation {
    Affine,
    Formulas,
    Variations,
}

impl MapNotation {
    pub fn of(shape: &Shape) -> Option<Self> {
        match shape {
            Shape::Affine(_) => Some(Self::Affine),
            Shape::Nonlinear(map) if matches!(map.nonlinearity, Nonlinearity::Formulas(_)) => {
                Some(Self::Formulas)
            }
            Shape::Nonlinear(_) => Some(Self::Variations),
            _ => None,
        }
    }
}

/// The maps in order, and then the final one.
pub(in crate::viewer) fn all(scene: &Scene) -> impl Iterator<Item = &Map> {
    scene.maps.iter().chain(&scene.final_map)
}

/// One of [`all`].
pub(in crate::viewer) fn get_mut(scene: &mut Scene, index: usize) -> Option<&mut Map> {
    scene.maps.iter_mut().chain(&mut scene.final_map).nth(index)
}

fn push(scene: &mut Scene, map: Map) -> usize {
    if scene.maps.len() < MAX_MAPS {
        scene.maps.push(map);
    }
    scene.maps.len() - 1
}

/// Adds a map that makes a small copy in the middle of `reference`, and returns its index.
pub(in crate::viewer) fn add(scene: &mut Scene, reference: Bounds<2>) -> usize {
    const RATIO: f64 = 0.3;
    let offset = reference.center().map(|middle| tidy((1.0 - RATIO) * middle, reference.diagonal() / 1000.0));
    let shape = match scene.dimensions() {
        2 => Shape::Affine(Affine2 { offset, ..Affine::scale([RATIO; 2]) }),
        _ => Shape::Affine3(Affine::scale([RATIO; 3])),
    };
    let weights: Option<Vec<f64>> = scene.maps.iter().map(|map| map.weight).collect();
    let weight = weights.filter(|weights| !weights.is_empty()).map(|weights| {
        let share = RATIO * RATIO * weights.iter().sum::<f64>();
        tidy(share, share / 100.0)
    });
    push(scene, Map { weight, ..Map::new(shape) })
}

/// Adds a copy of a map, which follows others as that one does, and returns its index.
pub(in crate::viewer) fn duplicate(scene: &mut Scene, index: usize) -> usize {
    let count = scene.maps.len();
    if index >= count || count == MAX_MAPS {
        return index;
    }
    for map in &mut scene.maps {
        if let Some(&factor) = map.transitions.get(index) {
            map.transitions.resize(count, 1.0);
            map.transitions.push(factor);
        }
    }
    push(scene, scene.maps[index].clone())
}

/// Removes one of [`all`], unless it is the only map.
pub(in crate::viewer) fn remove(scene: &mut Scene, index: usize) {
    if index >= scene.maps.len() {
        scene.final_map = None;
    } else if scene.maps.len() > 1 {
        scene.maps.remove(index);
        for map in scene.maps.iter_mut().filter(|map| index < map.transitions.len()) {
            map.transitions.remove(index);
        }
    }
}

/// Gives a map a share of the points, from 0 to under 1. The others keep their proportions.
pub(in crate::viewer) fn set_share(scene: &mut Scene, index: usize, share: f64) {
    let shares = scene.probabilities();
    if scene.maps.iter().any(|map| map.weight.is_none()) {
        for (map, share) in scene.maps.iter_mut().zip(shares) {
            map.weight = Some(tidy(share, share / 1000.0));
        }
    }
    let others = scene.maps.iter().enumerate().filter(|(other, _)| *other != index);
    let others: f64 = others.filter_map(|(_, map)| map.weight).sum();
    if others > 0.0 {
        let weight = others * share / (1.0 - share.min(0.999));
        scene.maps[index].weight = Some(tidy(weight, weight / 1000.0));
    }
}

fn nonlinear(affine: Option<Affine2>, nonlinearity: Nonlinearity) -> Shape {
    Shape::Nonlinear(Box::new(Nonlinear { affine, ..Nonlinear::new(nonlinearity) }))
}

/// An affine map followed by variations of these names and weights.
pub(in crate::viewer) fn with_variations(affine: Affine2, terms: &[(&str, f64)]) -> Shape {
    let terms = terms.iter().filter_map(|(name, weight)| Some((Variation::named(name)?, *weight)));
    nonlinear(Some(affine), Nonlinearity::Variations(terms.collect()))
}

/// A map written another way. One that is affine stays the same map; any other loses its nonlinearity.
pub(in crate::viewer) fn rewritten(scene: &Scene, shape: &Shape, notation: MapNotation) -> Shape {
    let affine = match (shape.simplified(&scene.parameters).as_ref().unwrap_or(shape), shape) {
        (Shape::Affine(map), _) => *map,
        (_, Shape::Nonlinear(map)) => map.affine.unwrap_or(Affine2 {
            offset: shape.anchor().unwrap_or_default().map(|value| value / 2.0),
            ..Affine::scale([0.5; 2])
        }),
        _ => return shape.clone(),
    };
    match notation {
        MapNotation::Affine => Shape::Affine(affine),
        MapNotation::Variations => with_variations(affine, &[("linear", 1.0)]),
        MapNotation::Formulas => match Scene::of(vec![Map::new(Shape::Affine(affine))]).in_form(Form::Anchor)
        {
            Ok(mut anchored) => anchored.maps.remove(0).shape,
            Err(_) => nonlinear(
                Some(affine),
                Nonlinearity::Formulas(Formulas { x: "x".into(), y: "y".into(), ..Formulas::default() }),
            ),
        },
    }
}

/// Removes the parameters of variations that a map no longer has.
pub(in crate::viewer) fn drop_unused_parameters(map: &mut Nonlinear) {
    if let Nonlinearity::Variations(terms) = &map.nonlinearity {
        let used: Vec<String> =
            terms.iter().flat_map(|(term, _)| term.parameters()).map(|(name, _)| name).collect();
        map.parameters.retain(|name, _| used.contains(name));
    }
}
