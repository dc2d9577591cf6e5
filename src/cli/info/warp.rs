//! The part of a report that describes a fractal transformation.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Report;
use crate::cli::Console;
use crate::cli::warp::systems::open_system;
use crate::error::Result;
use crate::formats::entry::Choice;
use crate::scene::Scene;
use crate::warp::{Pair, Recipe, Step, System, paper_length};

/// The side of the picture for which the address length is given.
const SIDE: f64 = 1024.0;

#[derive(clap::Args)]
#[group(id = "pair", multiple = false)]
pub(super) struct Args {
    /// Also describe the transformation from this system to the input
    #[arg(long, value_name = "SYSTEM")]
    from: Option<PathBuf>,
    /// Also describe the transformation from the input to this system
    #[arg(long, value_name = "SYSTEM")]
    to: Option<PathBuf>,
}

fn system<const D: usize>(system: &System<D>) -> Value {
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

fn pair<const D: usize>(pair: &Pair<D>) -> Result<Value> {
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

fn pairs<const D: usize>(recipe: &Recipe) -> Result<Vec<Value>> {
    recipe.pairs([1.0; D], [1.0; D])?.iter().map(pair).collect()
}

/// Describes the pair that the flags make with the scene, or else the scene's own if it has a grid or
/// masks. The first is `transformation`, and any that follow are numbered from 2.
pub(super) fn describe(scene: Scene, args: &Args, console: &Console, report: &mut Report) -> Result<()> {
    let open = |name: &Option<PathBuf>| {
        name.as_ref().map(|name| open_system(name, &Choice::First, console)).transpose()
    };
    let has_masks = scene.maps.iter().any(|map| map.mask.is_some());
    let recipe = &Recipe::of(match (open(&args.from)?, open(&args.to)?) {
        (_, Some(to)) => Step { from: Some(scene), to },
        (None, None) if !has_masks && scene.warp == Default::default() => return Ok(()),
        (from, None) => Step { from, to: scene },
    });
    let pairs = if recipe.dimensions() == 2 { pairs::<2>(recipe)? } else { pairs::<3>(recipe)? };
    for (number, pair) in (1..).zip(pairs) {
        report.insert(
            if number == 1 { "transformation".into() } else { format!("transformation_{number}") },
            pair,
        );
    }
    Ok(())
}
