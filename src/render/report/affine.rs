//! What a report says of an affine system.

use serde_json::{Value, json};

use super::Facts;
use crate::scene::AffineSystem;
use crate::scene::analysis::{Attractor, Contraction, box_dimension, dimension};

pub(super) fn describe<const D: usize>(system: AffineSystem<D>, report: &mut Facts) {
    let map = |index: usize| {
        let map = &system.maps[index];
        json!({
            "map": system.numbers[index],
            "probability": system.probabilities[index],
            "contraction": map.contraction(),
            "determinant": map.determinant(),
            "similarity": map.is_similarity(1e-9),
            "fixed_point": map.fixed_point().map(Vec::from),
        })
    };
    report.insert("maps".into(), (0..system.maps.len()).map(map).collect());
    match Attractor::of(system) {
        Ok(attractor) => report.extend(facts(&attractor).map(|(key, value)| (key.to_owned(), value))),
        Err(error) => {
            drop(report.insert("contraction".into(), json!({"kind": "none", "why": error.to_string()})))
        }
    }
}

fn facts<const D: usize>(attractor: &Attractor<D>) -> [(&'static str, Value); 4] {
    let (kind, factor, why) = match attractor.contraction {
        Contraction::Each(factor, _) => ("each", factor, "every map contracts"),
        Contraction::Eventually(decay) => {
            ("eventual", decay.rate, "some map does not contract, but every long run of maps does")
        }
        Contraction::OnAverage(rate) => {
            ("average", rate, "only random runs of maps contract, so the attractor may be unbounded")
        }
    };
    let (bounds, is_proved) = (&attractor.bounds, attractor.contraction.decay().is_some());
    let counted = box_dimension(&attractor.orbit(1 << 19), bounds);
    let counted = json!({"value": (counted * 100.0).round() / 100.0, "method": "counting boxes along an orbit; good to about 0.1"});
    let derived = is_proved.then(|| dimension(&attractor.system.maps));
    let method = if is_proved { "proved, by branch and bound" } else { "sampled, without stray points" };
    [
        ("contraction", json!({"kind": kind, "factor": factor, "why": why})),
        ("bounds", json!({"min": bounds.min.to_vec(), "max": bounds.max.to_vec(), "method": method})),
        ("dimension", derived.map_or(counted.clone(), |it| json!({"value": it.value, "method": it.method}))),
        ("box_dimension", counted),
    ]
}
