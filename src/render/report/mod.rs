//! What can be said of a system without drawing it. A report is built as JSON, and the text for people is
//! that JSON laid out.

mod affine;
mod homeomorphism;
mod layout;
mod nonlinear;
mod orbit;
mod warp;

use std::fmt;

use serde_json::{Value, json};

use super::warp::Warp;
use crate::base::error::Result;
use crate::scene::Scene;

/// Facts under their names, in the order in which they are shown.
type Facts = serde_json::Map<String, Value>;

/// Facts about a system: contraction, fixed points, bounds, dimension and the like. It prints as text for
/// people, and serializes as the object that `frond info` prints.
///
/// ```
/// let report = frond::Report::of(&frond::Scene::preset("sierpinski")?)?;
/// let dimension = report.number("dimension.value").unwrap();
/// assert!((dimension - 3f64.log2()).abs() < 1e-9);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct Report(Facts);

impl Report {
    /// Describes a scene's attractor.
    pub fn of(scene: &Scene) -> Result<Self> {
        scene.validate()?;
        scene.require_maps()?;
        let mut facts = Facts::new();
        facts.insert("dimensions".into(), json!(scene.dimensions()));
        match scene.dimensions() {
            2 => match scene.affine_system::<2>() {
                Ok(system) => affine::describe(system, &mut facts),
                Err(_) => nonlinear::describe(scene, &mut facts)?,
            },
            _ => affine::describe(scene.affine_system::<3>()?, &mut facts),
        }
        nonlinear::add_coefficient_rule(scene, &mut facts);
        Ok(Self(facts))
    }

    /// Gives a point's address in an affine attractor of the plane, and its orbit under
    /// [`Method::Lookahead`](crate::Method::Lookahead).
    pub fn of_point(scene: &Scene, point: [f64; 2]) -> Result<Self> {
        scene.validate()?;
        let mut facts = Facts::new();
        orbit::describe(scene, point, &mut facts).map(|()| Self(facts))
    }

    /// Describes a transformation's systems, and says whether it is a homeomorphism.
    pub fn of_warp(warp: &Warp) -> Result<Self> {
        warp.validate()?;
        let mut facts = Facts::new();
        warp::describe(&warp.warp_chain, &mut facts).map(|()| Self(facts))
    }

    /// The number under a dotted path, such as `contraction.factor` or `bounds.min.0`. Lists count from 0.
    pub fn number(&self, path: &str) -> Option<f64> {
        let (first, rest) = path.split_at(path.find('.').unwrap_or(path.len()));
        self.0.get(first)?.pointer(&rest.replace('.', "/"))?.as_f64()
    }

    /// Adds another report's facts after these.
    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(crate) fn insert(&mut self, name: &str, fact: impl Into<Value>) {
        self.0.insert(name.into(), fact.into());
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&layout::text(&Value::Object(self.0.clone())))
    }
}
