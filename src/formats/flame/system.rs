//! A flame's maps, and how orbits run through them.

use std::f64::consts::TAU;

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use super::{ORBIT_LENGTH, motion, xform};
use crate::base::error::{Error, Result, invalid};
use crate::formula::variations::Dialect;
use crate::geometry::Affine2;
use crate::scene::motion::{MapMotion, Spin};
use crate::scene::{MAX_MAPS, Map, Scene, Shape};

/// The maps that `<symmetry kind="n">` stands for.
fn symmetry(part: &Element) -> Result<Vec<Map>> {
    let kind = part.number("kind")?.unwrap_or(0.0).trunc();
    if kind.abs() > MAX_MAPS as f64 {
        return Err(Error::Limit(format!(
            "line {}: this symmetry is past the limit of {MAX_MAPS} maps",
            part.line
        )));
    }
    let turns = (1..kind.abs() as u32).map(|turn| Affine2::rotation(-TAU * f64::from(turn) / kind.abs()));
    let mirror = (kind < 0.0).then(|| Affine2::scale([-1.0, 1.0]));
    let map = |affine| Map {
        weight: Some(1.0),
        color: Some(0.0),
        color_speed: Some(0.0),
        motion: MapMotion { spin: Some(Spin::None), ..MapMotion::default() },
        ..Map::new(Shape::Affine(affine))
    };
    Ok(mirror.into_iter().chain(turns).map(map).collect())
}

pub(super) fn read(head: &Element, parts: &[Element], context: &mut Context) -> Result<Scene> {
    let mut scene = Scene::default();
    scene.render.orbit_length = Some(ORBIT_LENGTH);
    for (at, part) in parts.iter().enumerate() {
        let moving = |map: Map, context: &mut Context| {
            motion::read_map(part, &parts[at + 1..], context).map(|motion| Map { motion, ..map })
        };
        match part.name.as_str() {
            "xform" => scene.maps.push(moving(xform::read(part, scene.maps.len(), context)?, context)?),
            "symmetry" => scene.maps.extend(symmetry(part)?),
            "finalxform" if part.get("enabled") == Some("0") => {}
            "finalxform" if scene.final_map.is_some() => {
                context.ignored.push("every finalxform but the first".into())
            }
            "finalxform" => {
                scene.final_map = Some(moving(xform::read(part, scene.maps.len(), context)?, context)?)
            }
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
    let (count, solo) = (scene.maps.len(), head.number("soloxform")?.filter(|solo| *solo >= 0.0));
    for (index, map) in scene.maps.iter_mut().enumerate() {
        map.transitions.truncate(count);
        while map.transitions.pop_if(|factor| *factor == 1.0).is_some() {}
        if solo.is_some_and(|solo| solo != index as f64) {
            map.opacity = Some(0.0);
        }
    }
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
    let (are_given, mut elements) = (scene.maps.iter().all(|map| map.weight.is_some()), Vec::new());
    for (index, (probability, tint)) in scene.probabilities().into_iter().zip(scene.tints()).enumerate() {
        let map = &scene.maps[index];
        let settled = Map {
            weight: map.weight.filter(|_| are_given).or(Some(probability)),
            color: map.color.or(Some(tint.add / (1.0 - tint.keep).max(f64::MIN_POSITIVE))),
            color_speed: map.color_speed.or(Some(1.0 - tint.keep)),
            ..map.clone()
        };
        let tag =
            xform::write(&settled, scene, dialect).ok_or_else(|| refusal(&format!("map {}", index + 1)))?;
        elements.push(("xform", tag));
        motion::write_map(&mut elements, &settled, scene, dialect);
    }
    if let Some(map) = &scene.final_map {
        elements
            .push(("finalxform", xform::write(map, scene, dialect).ok_or_else(|| refusal("the final map"))?));
        motion::write_map(&mut elements, map, scene, dialect);
    }
    motion::write(head, scene);
    Ok(elements)
}
