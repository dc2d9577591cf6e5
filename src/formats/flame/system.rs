//! A flame's maps, and how orbits run through them.

use std::f64::consts::TAU;

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use super::{ORBIT_LENGTH, depth, motion, xform};
use crate::base::error::{Error, Result, invalid};
use crate::formula::variations::Dialect;
use crate::geometry::Affine2;
use crate::scene::motion::{MapMotion, Spin};
use crate::scene::orbit::{MAX_SKIP, OpacityRule};
use crate::scene::{MAX_LATER_FINALS, MAX_MAPS, Map, Scene, Shape};

/// The points of an orbit that JWildfire skips, the entries of its table of maps, and how often it looks
/// for undefined walkers.
const JWILDFIRE_SKIP: u32 = 43;
const JWILDFIRE_CHOICES: u32 = 1024;
const JWILDFIRE_RECOVERY: u32 = 1000;

/// The maps that `<symmetry kind="n">` stands for.
fn symmetry(part: &Element) -> Result<Vec<Map>> {
    let kind = part.number("kind")?.unwrap_or(0.0).trunc();
    if kind.abs() > MAX_MAPS as f64 {
        return Err(Error::Limit(format!(
            "line {}: this symmetry is past the limit of {MAX_MAPS} maps",
            part.line
        )));
    }
    // Their colours and their order show only on the way to another flame's maps. flam3 sorts them by their
    // determinants, as it has rounded them.
    let color = |turn: f64| (turn - 1.0) / (kind.abs() - 2.0).max(1.0);
    let mut turns: Vec<_> = (1..kind.abs() as u32)
        .map(f64::from)
        .map(|turn| (Affine2::rotation(-TAU * turn / kind.abs()), color(turn)))
        .collect();
    turns.sort_by_key(|(turn, _)| {
        turn.linear[0]
            .map(|value| (1e6 * value).round() as i64)
            .map(|value| value * value)
            .iter()
            .sum::<i64>()
    });
    let mirror = (kind < 0.0).then(|| (Affine2::scale([-1.0, 1.0]), 1.0));
    let map = |(affine, color)| Map {
        weight: Some(1.0),
        color: Some(color),
        color_speed: Some(0.0),
        motion: MapMotion { spin: Some(Spin::None), ..MapMotion::default() },
        ..Map::new(Shape::Affine(affine))
    };
    Ok(mirror.into_iter().chain(turns).map(map).collect())
}

/// How long orbits are, and how they begin.
fn read_orbits(head: &Element, scene: &mut Scene, context: &mut Context) -> Result<()> {
    scene.render.orbit_length = Some(ORBIT_LENGTH);
    match context.dialect {
        Dialect::Flam3 => return Ok(()),
        Dialect::JWildfire => {
            (scene.orbit.skip, scene.orbit.choices) = (Some(JWILDFIRE_SKIP), Some(JWILDFIRE_CHOICES));
            scene.orbit.after_first_map = (!scene.maps[0].transitions.is_empty()).then_some(true);
            (scene.orbit.keep_hidden, scene.orbit.recovery) = (Some(true), Some(JWILDFIRE_RECOVERY));
        }
        Dialect::Apophysis | Dialect::Fractorium => {
            let mut number = |name, range| -> Result<_> {
                Ok(head.number(name)?.map(|value| xform::within(name, value, range, context)))
            };
            let length = number("sub_batch_size", [100.0, 1e7])?;
            scene.render.orbit_length = Some(length.map_or(ORBIT_LENGTH, |length| length as u32));
            // The last point of the fuse is plotted.
            scene.orbit.skip = number("fuse", [0.0, MAX_SKIP.into()])?.map(|fuse| (fuse - 1.0) as u32);
            scene.orbit.start_range =
                number("rand_range", [-1e9, 1e9])?.map(f64::abs).filter(|range| *range != 1.0);
        }
    }
    let is_faint = |map: &Map| map.opacity.is_some_and(|opacity| opacity > 0.0);
    scene.orbit.opacity = scene.maps.iter().any(is_faint).then_some(OpacityRule::Linear);
    Ok(())
}

fn write_orbits(head: &mut XmlAttributes, scene: &Scene, dialect: Dialect) {
    if matches!(dialect, Dialect::Apophysis | Dialect::Fractorium) {
        head.numbers(
            "sub_batch_size",
            scene.render.orbit_length.filter(|length| *length != ORBIT_LENGTH).map(f64::from),
        );
        head.numbers("fuse", scene.orbit.skip.map(|skip| f64::from(skip + 1)));
        head.numbers("rand_range", scene.orbit.start_range);
    }
}

/// Gives each map's transitions one factor a map at most, and a way on where its program has one.
fn settle_transitions(maps: &mut [Map], context: &mut Context) {
    let are_on: Vec<bool> = maps.iter().map(|map| map.weight != Some(0.0)).collect();
    for (map, is_on) in maps.iter_mut().zip(&are_on) {
        map.transitions.truncate(are_on.len());
        let is_dead_end =
            (0..are_on.len()).all(|next| !are_on[next] || map.transitions.get(next) == Some(&0.0));
        match context.dialect {
            _ if !is_dead_end || !is_on => {}
            Dialect::Flam3 => {}
            Dialect::Apophysis | Dialect::Fractorium if are_on[0] => map.transitions[0] = 1.0,
            _ => {
                map.transitions.clear();
                context.ignored.push("a `chaos` that lets no xform follow".into());
            }
        }
        while map.transitions.pop_if(|factor| *factor == 1.0).is_some() {}
    }
}

/// One final map of all of a flame's.
fn final_map(mut finals: Vec<Map>, context: &mut Context) -> Option<Map> {
    let (most, excess) = match context.dialect {
        Dialect::Apophysis | Dialect::Fractorium => return finals.pop(),
        Dialect::JWildfire => (MAX_LATER_FINALS + 1, format!("the first {}", MAX_LATER_FINALS + 1)),
        Dialect::Flam3 => (1, "the first".to_owned()),
    };
    context.ignored.extend((finals.len() > most).then(|| format!("every finalxform but {excess}")));
    finals.into_iter().take(most).reduce(Map::followed_by)
}

pub(super) fn read(head: &Element, parts: &[Element], context: &mut Context) -> Result<Scene> {
    let (mut scene, mut finals) = (Scene::default(), Vec::new());
    for (at, part) in parts.iter().enumerate() {
        let mut read_map = |index: usize| -> Result<Map> {
            let mut map = xform::read(part, index, context)?;
            depth::read_rule(head, part, &mut map, context.dialect);
            Ok(Map { motion: motion::read_map(part, &parts[at + 1..], context)?, ..map })
        };
        match part.name.as_str() {
            "xform" => scene.maps.push(read_map(scene.maps.len())?),
            "symmetry" => scene.maps.extend(symmetry(part)?),
            "finalxform" if part.get("enabled") == Some("0") => {}
            "finalxform" => finals.push(read_map(scene.maps.len())?),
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
    scene.final_map = final_map(finals, context);
    if let Some(solo) =
        head.number("soloxform")?.filter(|solo| *solo >= 0.0 && context.dialect != Dialect::JWildfire)
    {
        for (index, map) in scene.maps.iter_mut().enumerate() {
            let own = map.opacity.filter(|_| context.dialect == Dialect::Flam3);
            map.opacity = if solo == index as f64 { own } else { Some(0.0) };
        }
    }
    settle_transitions(&mut scene.maps, context);
    read_orbits(head, &mut scene, context)?;
    depth::settle(head, &mut scene, context.dialect)?;
    motion::read(head, parts, &mut scene, context);
    Ok(scene)
}

/// The elements of the maps, each with its name.
pub(super) fn write(
    head: &mut XmlAttributes,
    scene: &Scene,
    dialect: Dialect,
) -> Result<Vec<(&'static str, XmlAttributes)>> {
    let refusal = |what: &str| {
        invalid!("{what} is neither affine in 2D nor made of variations, as a flame's must be; use .toml")
    };
    let rule = if dialect == Dialect::Flam3 { OpacityRule::Gamma } else { OpacityRule::Linear };
    let exponent = scene.orbit.opacity.unwrap_or_default().exponent() / rule.exponent();
    let (are_given, mut elements) = (scene.maps.iter().all(|map| map.weight.is_some()), Vec::new());
    for (index, (probability, tint)) in scene.probabilities().into_iter().zip(scene.tints()).enumerate() {
        let map = &scene.maps[index];
        let settled = Map {
            weight: map.weight.filter(|_| are_given).or(Some(probability)),
            color: map.color.or(Some(tint.add / (1.0 - tint.keep).max(f64::MIN_POSITIVE))),
            color_speed: map.color_speed.or(Some(1.0 - tint.keep)),
            opacity: map.opacity.map(|opacity| opacity.powf(exponent)),
            ..map.clone()
        };
        let tag =
            xform::write(&settled, scene, dialect).ok_or_else(|| refusal(&format!("map {}", index + 1)))?;
        elements.push(("xform", tag));
        motion::write_map(&mut elements, &settled, scene, dialect);
    }
    let most_finals = if dialect == Dialect::JWildfire { usize::MAX } else { 1 };
    for map in scene.final_map.iter().flat_map(Map::chain).take(most_finals) {
        elements
            .push(("finalxform", xform::write(map, scene, dialect).ok_or_else(|| refusal("the final map"))?));
        motion::write_map(&mut elements, map, scene, dialect);
    }
    write_orbits(head, scene, dialect);
    depth::write(head, scene, dialect);
    motion::write(head, scene);
    Ok(elements)
}
