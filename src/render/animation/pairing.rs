//! Which map of one system becomes which of another, and the map on the way.

use std::array::from_fn;

use super::lerp;
use super::turn::{turn2, turn3};
use crate::formula::Parameters;
use crate::formula::variations::Variation;
use crate::geometry::Affine2;
use crate::scene::motion::MapMotion;
use crate::scene::nonlinear::{Formulas, Nonlinear, Nonlinearity, ZTerms};
use crate::scene::{Map, Scene, Shape};

/// The parameter that blends two formulas.
const MORPH: &str = "morph_";

/// The two ends of a map's way. Their shapes are of one kind, with the same parts.
pub(super) type MapPair = [Map; 2];

fn as_nonlinear(shape: &Shape, like: &Shape) -> Option<Nonlinear> {
    let wants_formulas =
        matches!(like, Shape::Nonlinear(like) if matches!(like.nonlinearity, Nonlinearity::Formulas(_)));
    match shape {
        Shape::Nonlinear(map) => Some((**map).clone()),
        Shape::Affine(map) if wants_formulas => {
            let [x, y] = [0, 1].map(|row| {
                format!(
                    "({:e})*x + ({:e})*y + ({:e})",
                    map.linear[row][0], map.linear[row][1], map.offset[row]
                )
            });
            Some(Nonlinear::new(Nonlinearity::Formulas(Formulas { x, y, ..Formulas::default() })))
        }
        Shape::Affine(map) => {
            let linear = Nonlinearity::Variations(vec![(Variation::named("linear")?, 1.0)]);
            Some(Nonlinear { affine: Some(*map), ..Nonlinear::new(linear) })
        }
        _ => None,
    }
}

/// An affine map of the plane, or one of variations, as the latter.
pub(super) fn as_variations(shape: &Shape) -> Option<Nonlinear> {
    as_nonlinear(shape, shape).filter(|map| matches!(map.nonlinearity, Nonlinearity::Variations(_)))
}

/// Gives `to` the variations and parameters that only `from` has, with no weight.
fn fill_in(to: &mut Nonlinear, from: &Nonlinear) {
    if let (Nonlinearity::Variations(own), Nonlinearity::Variations(theirs)) =
        (&mut to.nonlinearity, &from.nonlinearity)
    {
        for (name, default) in own.iter().flat_map(|(variation, _)| variation.parameters()) {
            to.parameters.entry(name).or_insert(default);
        }
        let missing: Vec<_> =
            theirs.iter().filter(|(theirs, _)| own.iter().all(|(own, _)| own != theirs)).collect();
        own.extend(missing.into_iter().map(|(variation, _)| (variation.clone(), 0.0)));
    }
    for (name, value) in &from.parameters {
        to.parameters.entry(name.clone()).or_insert(*value);
    }
    to.affine = to.affine.or(from.affine.map(|_| Affine2::identity()));
    to.post = to.post.or(from.post.map(|_| Affine2::identity()));
    to.affine_z = to.affine_z.or(from.affine_z.map(|_| ZTerms::IDLE));
    to.post_z = to.post_z.or(from.post_z.map(|_| ZTerms::IDLE));
}

/// Two shapes with the same parts, unless no shape lies between them.
fn alike(ends: [&Shape; 2], shared: &Parameters) -> Option<[Shape; 2]> {
    if std::mem::discriminant(ends[0]) == std::mem::discriminant(ends[1])
        && !matches!(ends[0], Shape::Nonlinear(_))
    {
        return Some(ends.map(Shape::clone));
    }
    let (mut from, mut to) = (as_nonlinear(ends[0], ends[1])?, as_nonlinear(ends[1], ends[0])?);
    fill_in(&mut from, &to);
    fill_in(&mut to, &from);
    match (&mut from.nonlinearity, &mut to.nonlinearity) {
        (Nonlinearity::Variations(_), Nonlinearity::Variations(_)) => fill_in(&mut from, &to),
        (Nonlinearity::Formulas(one), Nonlinearity::Formulas(other)) => {
            (one.anchor, other.anchor) = (one.anchor.or(other.anchor), other.anchor.or(one.anchor));
            (one.anchor_z, other.anchor_z) =
                (one.anchor_z.or(other.anchor_z), other.anchor_z.or(one.anchor_z));
            if *one != (Formulas { anchor: one.anchor, anchor_z: one.anchor_z, ..other.clone() }) {
                if !one.define.is_empty() && !other.define.is_empty() && one.define != other.define
                    || one.hide != other.hide
                {
                    return None;
                }
                let mix = |one: &str, other: &str| format!("(1 - {MORPH})*({one}) + {MORPH}*({other})");
                (one.x, one.y) = (mix(&one.x, &other.x), mix(&one.y, &other.y));
                for (own, theirs, idle) in
                    [(&mut one.z, &other.z, "z"), (&mut one.new_color, &other.new_color, "color")]
                {
                    let [from, to] = [&*own, theirs].map(|text| text.as_deref().unwrap_or(idle));
                    *own = own.as_ref().or(theirs.as_ref()).map(|_| mix(from, to));
                }
                one.define = one.define.clone().max(other.define.clone());
                *other = Formulas { anchor: other.anchor, anchor_z: other.anchor_z, ..one.clone() };
                from.parameters.insert(MORPH.into(), 0.0);
                to.parameters.insert(MORPH.into(), 1.0);
            }
        }
        _ => return None,
    }
    from.diagnostic(shared).is_none().then(|| [from, to].map(|map| Shape::Nonlinear(Box::new(map))))
}

fn map_pair(ends: [&Map; 2], shared: &Parameters) -> Option<MapPair> {
    let [from, to] = alike(ends.map(|map| &map.shape), shared)?;
    Some([Map { shape: from, ..ends[0].clone() }, Map { shape: to, ..ends[1].clone() }])
}

/// The final maps' way. A scene with none has one that changes nothing.
pub(super) fn final_pair(ends: [&Scene; 2], shared: &Parameters) -> Option<MapPair> {
    chain_pair(ends.map(|scene| scene.final_map.as_ref()), shared)
}

fn chain_pair(ends: [Option<&Map>; 2], shared: &Parameters) -> Option<MapPair> {
    let given = ends[0].or(ends[1])?;
    let idle =
        Map { color: given.color, color_speed: Some(0.0), ..Map::new(Shape::Affine(Affine2::identity())) };
    let ends = ends.map(|map| map.unwrap_or(&idle));
    let [mut from, mut to] = map_pair(ends, shared).unwrap_or_else(|| ends.map(Map::clone));
    if let Some(later) = chain_pair(ends.map(|map| map.then.as_deref()), shared) {
        [from.then, to.then] = later.map(|map| Some(Box::new(map)));
    }
    Some([from, to])
}

/// How unlike two affine maps are. A flip counts for much.
fn unlikeness(ends: [&Shape; 2]) -> Option<f64> {
    let (from, to, sign) = match ends {
        [Shape::Affine(from), Shape::Affine(to)] => {
            (from.coefficients(), to.coefficients(), from.determinant() * to.determinant())
        }
        [Shape::Affine3(from), Shape::Affine3(to)] => {
            (from.coefficients(), to.coefficients(), from.determinant() * to.determinant())
        }
        _ => return None,
    };
    Some(
        from.iter().zip(to).map(|(from, to)| (from - to).powi(2)).sum::<f64>()
            + if sign < 0.0 { 1.0 } else { 0.0 },
    )
}

/// For each of many affine maps, the one of a few that it comes from. Each of the few has some.
fn nearest(many: &[Map], few: &[Map]) -> Option<Vec<usize>> {
    let pairs = (0..many.len()).flat_map(|one| (0..few.len()).map(move |other| (one, other)));
    let cost =
        |(one, other): (usize, usize)| Some((unlikeness([&many[one].shape, &few[other].shape])?, one, other));
    let mut costs: Vec<(f64, usize, usize)> = pairs.map(cost).collect::<Option<_>>()?;
    costs.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut partners, mut is_taken) = (vec![None; many.len()], vec![false; few.len()]);
    for may_share in [false, true] {
        for &(_, one, other) in &costs {
            if partners[one].is_none() && (may_share || !is_taken[other]) {
                (partners[one], is_taken[other]) = (Some(other), true);
            }
        }
    }
    partners.into_iter().collect()
}

/// The way of every map, for scenes whose maps have weights that sum to 1.
///
/// As many maps go in their order. Otherwise affine maps divide like cells, which changes neither
/// the attractor nor its measure, and other maps with no partner fade in or out.
pub(super) fn map_pairs(ends: [&Scene; 2], shared: &Parameters) -> Vec<MapPair> {
    let maps = ends.map(|scene| &scene.maps[..]);
    let (many, few) = if maps[0].len() >= maps[1].len() { (0, 1) } else { (1, 0) };
    let divided = (maps[0].len() != maps[1].len()).then(|| nearest(maps[many], maps[few])).flatten();
    let mut ways: Vec<([Option<usize>; 2], MapPair)> = Vec::new();
    for (index, map) in maps[many].iter().enumerate() {
        let partner = divided
            .as_ref()
            .map_or((index < maps[few].len()).then_some(index), |partners| Some(partners[index]));
        let mut origins = [partner; 2];
        origins[many] = Some(index);
        let joined = origins[0]
            .zip(origins[1])
            .and_then(|(from, to)| map_pair([&maps[0][from], &maps[1][to]], shared));
        if let Some(mut joined) = joined {
            if let Some(partners) = &divided {
                let weight = |map: &Map| map.weight.unwrap_or(0.0) + 1e-9;
                let kin = maps[many].iter().zip(partners).filter(|(_, other)| Some(**other) == partner);
                let share = weight(map) / kin.map(|(map, _)| weight(map)).sum::<f64>();
                joined[few].weight = joined[few].weight.map(|whole| whole * share);
            }
            ways.push((origins, joined));
            continue;
        }
        for (end, origin) in origins.into_iter().enumerate().filter_map(|(end, origin)| Some((end, origin?)))
        {
            let map = &maps[end][origin];
            let faded = Map { weight: Some(0.0), transitions: Vec::new(), ..map.clone() };
            ways.push((
                from_fn(|at| (at == end).then_some(origin)),
                from_fn(|at| if at == end { map.clone() } else { faded.clone() }),
            ));
        }
    }
    let origins: Vec<[Option<usize>; 2]> = ways.iter().map(|(origins, _)| *origins).collect();
    let renumbered = |(_, mut map_pair): (_, MapPair)| {
        if map_pair.iter().any(|map| !map.transitions.is_empty()) {
            for (end, map) in map_pair.iter_mut().enumerate() {
                let factor = |origin: &[Option<usize>; 2]| {
                    origin[end].and_then(|next| map.transitions.get(next).copied())
                };
                map.transitions = origins.iter().map(|origin| factor(origin).unwrap_or(1.0)).collect();
            }
        }
        map_pair
    };
    ways.into_iter().map(renumbered).collect()
}

fn points<const D: usize, const N: usize>(
    from: &[[f64; D]; N],
    to: &[[f64; D]; N],
    part: f64,
) -> [[f64; D]; N] {
    from_fn(|index| from_fn(|axis| lerp(from[index][axis], to[index][axis], part)))
}

fn nonlinear(from: &Nonlinear, to: &Nonlinear, part: f64) -> Option<Nonlinear> {
    let turned = |ends: [(Option<Affine2>, Option<ZTerms>); 2]| match ends {
        [(Some(from), Some(from_z)), (Some(to), Some(to_z))] => {
            let (planar, terms) = ZTerms::split(&turn3(&from_z.joined(&from), &to_z.joined(&to), part));
            (Some(planar), Some(terms))
        }
        [(from, _), (to, _)] => (from.zip(to).map(|(from, to)| turn2(&from, &to, part)), None),
    };
    let nonlinearity = match (&from.nonlinearity, &to.nonlinearity) {
        (Nonlinearity::Variations(from), Nonlinearity::Variations(to)) => {
            let weight = |wanted: &Variation| {
                to.iter().find(|(other, _)| other == wanted).map_or(0.0, |(_, weight)| *weight)
            };
            Nonlinearity::Variations(
                from.iter()
                    .map(|(variation, own)| (variation.clone(), lerp(*own, weight(variation), part)))
                    .collect(),
            )
        }
        (Nonlinearity::Formulas(from), Nonlinearity::Formulas(to)) if from.x == to.x && from.y == to.y => {
            let anchor = from.anchor.zip(to.anchor).map(|(from, to)| points(&[from], &[to], part)[0]);
            let anchor_z = from.anchor_z.zip(to.anchor_z).map(|(from, to)| lerp(from, to, part));
            Nonlinearity::Formulas(Formulas { anchor, anchor_z, ..from.clone() })
        }
        _ => return None,
    };
    let parameter = |(name, own): (&String, &f64)| {
        (name.clone(), lerp(*own, *to.parameters.get(name).unwrap_or(own), part))
    };
    let parameters = from.parameters.iter().map(parameter).collect();
    let (affine, affine_z) = turned([(from.affine, from.affine_z), (to.affine, to.affine_z)]);
    let (post, post_z) = turned([(from.post, from.post_z), (to.post, to.post_z)]);
    let preserve_z = if part < 0.5 { from } else { to }.preserve_z;
    Some(Nonlinear { affine, nonlinearity, parameters, post, affine_z, post_z, preserve_z })
}

/// The map that is `part` of the way. Shapes with nothing between them change in the middle.
pub(super) fn between([from, to]: &MapPair, part: f64) -> Map {
    let shape = match (&from.shape, &to.shape) {
        (Shape::Affine(from), Shape::Affine(to)) => Shape::Affine(turn2(from, to, part)),
        (Shape::Affine3(from), Shape::Affine3(to)) => Shape::Affine3(turn3(from, to, part)),
        (Shape::Corners(from), Shape::Corners(to)) => Shape::Corners(points(from, to, part)),
        (Shape::Corners3(from), Shape::Corners3(to)) => Shape::Corners3(points(from, to, part)),
        (Shape::Nonlinear(from), Shape::Nonlinear(to)) if let Some(map) = nonlinear(from, to, part) => {
            Shape::Nonlinear(Box::new(map))
        }
        (from, to) => if part < 0.5 { from } else { to }.clone(),
    };
    let mix = |from: Option<f64>, to: Option<f64>| {
        let (from, to) = (from.or(to)?, to.or(from)?);
        Some(lerp(from, to, part).clamp(from.min(to), from.max(to)))
    };
    let mix_shares =
        |from: Option<f64>, to: Option<f64>| from.or(to).and(mix(from.or(Some(1.0)), to.or(Some(1.0))));
    let then = match (&from.then, &to.then) {
        (Some(from), Some(to)) => Some(Box::new(between(&[(**from).clone(), (**to).clone()], part))),
        _ => None,
    };
    Map {
        shape,
        motion: MapMotion { spin: from.motion.spin.or(to.motion.spin), ..MapMotion::default() },
        weight: mix(from.weight, to.weight),
        color: mix(from.color, to.color),
        color_speed: mix(from.color_speed, to.color_speed),
        opacity: mix_shares(from.opacity, to.opacity),
        direct_color: mix_shares(from.direct_color, to.direct_color),
        then,
        transitions: from
            .transitions
            .iter()
            .zip(&to.transitions)
            .map(|(from, to)| lerp(*from, *to, part))
            .collect(),
        mask: None,
    }
}
