//! What a flame, read back, has lost of the scene that it was written from.

use std::collections::BTreeSet;

use toml::Value;

use crate::base::error::Result;
use crate::formats::toml::to_table;
use crate::scene::Scene;

/// Keys that a flame holds in another form, or that have no bearing on its picture.
#[rustfmt::skip]
const RESTATED: &[&str] = &[
    "name", "parameters", "warp", "animation", "keyframe", "color.palette", "color.background", "tone.exposure",
    "render.method", "render.seed", "render.depth", "render.dpi", "render.orbit_length", "map.weight", "map.mask",
    "layer.palette", "layer.map.weight", "layer.map.mask",
    "view", "camera",
];

/// The paths of keys, without the indices of lists.
#[derive(Debug, Default)]
pub(super) struct Losses {
    /// The scene has them, and the flame has another value or none.
    pub lost: BTreeSet<String>,
    /// Only the flame has them.
    pub gained: BTreeSet<String>,
}

/// A view holds its numbers as text.
fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).or_else(|| value.as_str()?.parse().ok())
}

impl Losses {
    pub fn between(scene: &Scene, read_back: &Scene) -> Result<Self> {
        let mut losses = Self::default();
        let [ours, theirs] = [to_table(scene)?, to_table(read_back)?].map(Value::Table);
        losses.compare("", Some(&ours), Some(&theirs));
        Ok(losses)
    }

    pub fn are_within(&self, others: &Self) -> bool {
        self.lost.is_subset(&others.lost) && self.gained.is_subset(&others.gained)
    }

    /// What is lost and matters.
    pub fn serious(&self) -> Vec<&str> {
        let is_restated = |path: &str| {
            RESTATED.iter().any(|key| {
                path.strip_prefix(key).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            })
        };
        self.lost.iter().map(String::as_str).filter(|path| !is_restated(path)).collect()
    }

    fn compare(&mut self, path: &str, ours: Option<&Value>, theirs: Option<&Value>) {
        let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs().max(1e-3);
        match (ours, theirs) {
            (Some(Value::Table(ours)), Some(Value::Table(theirs))) => {
                for key in ours.keys().chain(theirs.keys()) {
                    self.compare(
                        format!("{path}.{key}").trim_start_matches('.'),
                        ours.get(key),
                        theirs.get(key),
                    );
                }
            }
            (Some(Value::Array(ours)), Some(Value::Array(theirs))) if ours.len() == theirs.len() => {
                ours.iter()
                    .zip(theirs)
                    .for_each(|(ours, theirs)| self.compare(path, Some(ours), Some(theirs)));
            }
            (None, _) => drop(self.gained.insert(path.to_owned())),
            (Some(a), Some(b)) if a == b || number(a).zip(number(b)).is_some_and(|(a, b)| is_near(a, b)) => {}
            _ => drop(self.lost.insert(path.to_owned())),
        }
    }
}
