//! What a report says of a system that is not plainly affine.

use serde_json::{Value, json};

use super::Facts;
use crate::base::error::Result;
use crate::geometry::Bounds;
use crate::scene::analysis::{
    Convergence, ConvergenceVerdict, DivergentOrbit, Orbits, box_dimension, fixed_point, likely_bounds,
};
use crate::scene::general::CompiledMap;
use crate::scene::nonlinear::Nonlinearity;
use crate::scene::{CoefficientRule, Scene, Shape};

const SAMPLED: &str = "sampled, without stray points";

fn kind(shape: &Shape) -> String {
    match shape {
        Shape::Nonlinear(map) => match &map.nonlinearity {
            Nonlinearity::Formulas(_) => "formulas".into(),
            Nonlinearity::Variations(all) => {
                all.iter().map(|(variation, _)| variation.name()).collect::<Vec<_>>().join(" + ")
            }
        },
        Shape::Corners(_) | Shape::Corners3(_) => "corners".into(),
        Shape::Affine(_) | Shape::Affine3(_) => "affine".into(),
    }
}

/// Adds the rule of Rao, Rao and Niranjan, for the maps that have its form.
pub(super) fn add_coefficient_rule(scene: &Scene, report: &mut Facts) {
    let rules = (0..scene.maps.len()).filter_map(|index| Some((index, scene.coefficient_rule(index)?)));
    let row = |(index, rules): (usize, [CoefficientRule; 2])| {
        ["x", "y"].into_iter().zip(rules).map(move |(axis, rule)| {
            json!({
                "map": index + 1,
                "axis": axis,
                "coefficients": rule.coefficients,
                "length": rule.length,
                "sum": rule.sum(),
                "holds": rule.sum() < 1.0,
            })
        })
    };
    let rows: Vec<Value> = rules.flat_map(row).collect();
    if !rows.is_empty() {
        let rule = "a + b + c + … < 1, after Rao, Rao and Niranjan; it is not sufficient";
        let holds = rows.iter().all(|row| row["holds"] == true);
        report.insert("coefficient_rule".into(), json!({"rule": rule, "holds": holds, "maps": rows}));
    }
}

fn example(escape: &DivergentOrbit) -> Value {
    let maps: Vec<usize> = escape.maps.iter().map(|index| index + 1).collect();
    let point = |point: &[f64; 2]| {
        if point.iter().any(|value| value.is_nan()) { json!("undefined") } else { json!(point) }
    };
    json!({"point": escape.orbit[0], "maps": maps, "orbit": escape.orbit.iter().map(point).collect::<Vec<_>>()})
}

fn convergence(found: &Convergence, orbits: &Orbits) -> Value {
    let (verdict, why) = match found.verdict {
        ConvergenceVerdict::Proved(_) => {
            ("proved", "the maps keep a region round the attractor, and each contracts everywhere in it")
        }
        ConvergenceVerdict::Likely if found.mean_contraction.is_some_and(|factor| factor >= 1.0) => {
            ("likely", "sampled orbits stay in bounds, but near ones do not come together")
        }
        ConvergenceVerdict::Likely if orbits.system.beyond_plane().is_some() => (
            "likely",
            "sampled orbits contract on average; no proof is tried where maps use z, colour or hiding",
        ),
        ConvergenceVerdict::Likely if found.is_bounded => {
            ("likely", "the maps keep a region, and contract on average, though not each everywhere in it")
        }
        ConvergenceVerdict::Likely => {
            ("likely", "sampled orbits contract on average, but no region was found that the maps keep")
        }
        ConvergenceVerdict::Diverging => {
            ("diverging", "orbits blow up, or reach points where a map is undefined")
        }
    };
    let (escape, diverges) =
        (found.escape.as_ref().map(example), matches!(found.verdict, ConvergenceVerdict::Diverging));
    let factor = orbits.system.active().map(|(index, _)| found.stretches[index]).fold(0.0, f64::max);
    json!({
        "verdict": verdict,
        "why": why,
        "factor": matches!(found.verdict, ConvergenceVerdict::Proved(_)).then_some(factor),
        "mean_factor": found.mean_contraction,
        "share_of_steps_lost": diverges.then_some(orbits.lost),
        "example": escape.clone().filter(|_| diverges),
        "diverges_from_elsewhere": escape.filter(|_| !diverges),
    })
}

pub(super) fn describe(scene: &Scene, report: &mut Facts) -> Result<()> {
    let orbits = Orbits::of(scene)?;
    let found = Convergence::of(&orbits, &scene.anchors().collect::<Vec<_>>());
    let (places, sampled) = (orbits.places(), orbits.bounds());
    let row = |(index, map): (usize, &CompiledMap)| {
        let anchor = scene.maps[index].shape.anchor();
        let guesses =
            anchor.into_iter().chain([sampled.center()]).chain(places.iter().step_by(4099).copied());
        json!({
            "map": index + 1,
            "kind": kind(&scene.maps[index].shape),
            "probability": orbits.system.probabilities[index],
            "contraction": found.stretches[index],
            "fixed_point": orbits.system.beyond_plane().map_or_else(|| fixed_point(&map.step.program, guesses), |_| None),
        })
    };
    report.insert("maps".into(), orbits.system.active().map(row).collect());
    report.insert("final_map".into(), json!(scene.final_map.as_ref().map(|map| kind(&map.shape))));
    if let Some(eye) = &orbits.system.stages.projection.eye {
        let ([yaw, pitch], seen) = (scene.yaw_and_pitch(), orbits.bulk(&orbits.shown));
        let camera = json!({
            "yaw": yaw,
            "pitch": pitch,
            "up": scene.camera.up.unwrap_or_default(),
            "target": eye.target,
            "perspective": eye.perspective,
            "projected_bounds": (seen != Bounds::EMPTY).then(|| json!({"min": seen.min, "max": seen.max})),
        });
        report.insert("camera".into(), camera);
    }
    report.insert("convergence".into(), convergence(&found, &orbits));
    let diverges = matches!(found.verdict, ConvergenceVerdict::Diverging);
    let (bounds, dimension) = if scene.is_spatial() {
        let places = orbits.more_places::<3>(1 << 19);
        let sampled = likely_bounds(&places);
        report.insert("dimensions".into(), json!(3));
        (
            json!({"min": sampled.min, "max": sampled.max, "method": SAMPLED}),
            (!diverges).then(|| box_dimension(&places, &sampled)),
        )
    } else {
        let (bounds, method) = match found.verdict {
            ConvergenceVerdict::Proved(region) => (region, "proved, by interval arithmetic"),
            _ => (sampled, SAMPLED),
        };
        (
            json!({"min": bounds.min, "max": bounds.max, "method": method}),
            (!diverges).then(|| box_dimension(&orbits.more_places(1 << 19), &sampled)),
        )
    };
    report.insert("bounds".into(), bounds);
    if let Some(value) = dimension.map(|value| (value * 100.0).round() / 100.0) {
        report.insert(
            "dimension".into(),
            json!({"value": value, "method": "counting boxes along orbits; good to about 0.1"}),
        );
    }
    Ok(())
}
