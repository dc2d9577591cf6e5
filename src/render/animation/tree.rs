//! A scene as the tree of its file, in which a path such as `map.2.weight` names any value.

use toml::{Table, Value};

use crate::base::error::{Error, Result, invalid};
use crate::formats;
use crate::plan::ToneCurve;
use crate::scene::Scene;

pub(super) fn of(scene: &Scene) -> Result<Value> {
    formats::toml::to_table(scene).map(Value::Table)
}

pub(super) fn scene(tree: &Value) -> Result<Scene> {
    let text = toml::to_string(tree).map_err(|cause| invalid!("{cause}"))?;
    let open_palette =
        |name: &str| Err(invalid!("a key cannot name the file `{name}`; list the palette's colours"));
    // The lines of this text would mean nothing to the user.
    formats::toml::read(&text, &open_palette).map_err(|error| match error {
        Error::Invalid(cause) if cause.starts_with("line ") => {
            let rest =
                cause.split_once("): ").or(cause.split_once(": ")).map_or(&cause[..], |(_, rest)| rest);
            invalid!("{rest}")
        }
        other => other,
    })
}

/// The scene with the values that its colours, tone and camera have by default.
pub(super) fn with_defaults(scene: &Scene) -> Scene {
    let (mut full, curve) = (scene.clone(), ToneCurve::for_set(scene));
    full.color.palette.get_or_insert_default();
    if scene.color.gradient().is_none() {
        full.color.background.get_or_insert_default();
    }
    full.view.rotate.get_or_insert(0.0);
    full.tone.exposure.get_or_insert(0.0);
    full.tone.gamma = Some(curve.gamma);
    full.tone.gamma_threshold = Some(curve.gamma_threshold);
    full.tone.vibrancy = Some(curve.vibrancy);
    full.tone.highlight_power = Some(curve.highlight_power);
    if scene.is_projected() {
        [full.camera.yaw, full.camera.pitch] = scene.yaw_and_pitch().map(Some);
        full.camera.zoom.get_or_insert(1.0);
    }
    if !scene.maps.is_empty() {
        for ((map, chance), tint) in full.maps.iter_mut().zip(scene.probabilities()).zip(scene.tints()) {
            map.weight.get_or_insert(chance);
            let speed = *map.color_speed.get_or_insert(1.0 - tint.keep);
            map.color.get_or_insert(if speed > 0.0 { (tint.add / speed).clamp(0.0, 1.0) } else { 0.0 });
        }
    }
    full
}

/// The index in a list of a path's step, which counts from 1.
fn index(step: &str) -> Option<usize> {
    step.parse::<usize>().ok()?.checked_sub(1)
}

pub(super) fn get<'a>(tree: &'a Value, path: &[String]) -> Option<&'a Value> {
    path.iter().try_fold(tree, |node, step| match node {
        Value::Array(items) => items.get(index(step)?),
        _ => node.get(step),
    })
}

/// Tables that are missing on the way are made. Lists must be there.
pub(super) fn set(tree: &mut Value, path: &[String], value: Value) -> Result<()> {
    let mut node = tree;
    for (depth, step) in path.iter().enumerate() {
        let above = path[..depth].join(".");
        node = match node {
            Value::Array(items) => {
                let count = items.len();
                let item = index(step).and_then(|index| items.get_mut(index));
                item.ok_or_else(|| {
                    invalid!("`{above}` is a list of {count}; follow it by a number from 1 to {count}")
                })?
            }
            Value::Table(_) if step.parse::<usize>().is_ok() => {
                return Err(invalid!("the scene has no list `{above}`; give all of it"));
            }
            Value::Table(table) => table.entry(step).or_insert(Table::new().into()),
            _ => return Err(invalid!("`{above}` is one value, with nothing in it")),
        };
    }
    *node = value;
    Ok(())
}
