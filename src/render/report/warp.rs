//! The part of a report that describes a fractal transformation.

use serde_json::{Value, json};

use super::Facts;
use crate::base::error::Result;
use crate::plan::warp::{SystemPair, WarpChain, WarpSystem, paper_length};

/// The side of the picture for which the address length is given.
const SIDE: f64 = 1024.0;

fn system<const D: usize>(system: &WarpSystem<D>) -> Value {
    let shape = match system.is_affine() {
        _ if !system.formulas.is_empty() => "formulas",
        true => "affine",
        false => ["bilinear", "trilinear"][D - 2],
    };
    let counts = |counts: [usize; D]| counts.map(|count| count.to_string()).join("x");
    json!({
        "maps": system.maps.len(),
        "shape": shape,
        "grid": system.grid.as_ref().map(|grid| counts(grid.counts)),
        "fills_the_picture": system.fills,
        "overlaps": system.fills.then(|| system.overlaps()),
        "addresses": if system.masks.is_empty() { "tops order" } else { "masks" },
        "contraction": system.formulas.is_empty().then(|| system.slowest()),
    })
}

fn pair<const D: usize>(pair: &SystemPair<D>) -> Result<Value> {
    let (verdict, slowest) = (pair.verdict()?, pair.from.slowest());
    let method = match pair.has_addresses() {
        _ if pair.axes().is_some() => "a table for each axis",
        true => "per-pixel",
        false => "chaos",
    };
    Ok(json!({
        "homeomorphism": verdict.is_homeomorphism.map_or(json!("not known"), Value::from),
        "reason": verdict.reason,
        "witness": verdict.witness.map(Vec::from),
        "auto_method": method,
        "address_length_for_1024_pixels": (pair.has_addresses() && slowest < 1.0).then(|| paper_length(slowest, SIDE.recip())),
        "source": system(&pair.from),
        "target": system(&pair.to),
    }))
}

fn pairs<const D: usize>(warp_chain: &WarpChain) -> Result<Vec<Value>> {
    warp_chain.pairs([1.0; D], [1.0; D])?.iter().map(pair).collect()
}

/// Describes each pair. The first is `transformation`, and any that follow are numbered from 2.
pub(super) fn describe(warp_chain: &WarpChain, report: &mut Facts) -> Result<()> {
    let pairs = if warp_chain.dimensions() == 2 { pairs::<2>(warp_chain)? } else { pairs::<3>(warp_chain)? };
    for (number, pair) in (1..).zip(pairs) {
        let key = if number == 1 { "transformation".into() } else { format!("transformation_{number}") };
        report.insert(key, pair);
    }
    Ok(())
}
