//! From a point that is to be plotted to its place in the picture plane: symmetry, a 3D camera with depth of field
//! and fog, and jitter. Each is a formula whose numbers are parameters, so turning the camera compiles nothing.

mod blur;
mod eye;
mod fog;
mod jitter;
mod subject;
mod symmetry;
#[cfg(test)]
mod tests;
mod turning;

pub(crate) use blur::{Defocus, DepthBlur};
pub(crate) use eye::Eye;
pub(crate) use fog::Fog;
pub(crate) use jitter::Jitter;
pub(crate) use symmetry::{Symmetry, SymmetryKind};

use super::Scene;
use crate::base::error::{Result, invalid};
use crate::formula::variations::PointState;
use crate::formula::{Builder, Formula, Scope, Value};
use crate::geometry::Point;

/// The results of a formula of ours, given a point and numbers of the scene.
fn evaluate<const N: usize>(
    builder: &mut Builder,
    text: &str,
    values: &[(&str, Value)],
    numbers: &[(&str, f64)],
) -> [Value; N] {
    let numbers: Scope = numbers.iter().map(|(name, number)| (*name, builder.parameter(*number))).collect();
    let names: Vec<&str> = values.iter().chain(&numbers).map(|(name, _)| *name).collect();
    let formula = Formula::parse_results(text, &names, N).expect("a test lowers every part of a projection");
    let results = builder.lower_built_in(&formula, &mut [values, &numbers].concat());
    std::array::from_fn(|index| results[index])
}

fn named([x, y, z]: [Value; 3]) -> [(&'static str, Value); 3] {
    [("x", x), ("y", y), ("z", z)]
}

/// All that happens to a point after the final maps.
#[derive(Clone, Debug)]
pub(crate) struct PointProjection {
    symmetry: Option<Symmetry>,
    pub eye: Option<Eye>,
    /// It comes last, and each backend has its own way to it.
    pub jitter: Option<Jitter>,
}

impl PointProjection {
    /// What a fitted view must show for these plotted points. `zoom` magnifies past the fit.
    pub fn outline(&self, mut points: Vec<Point<2>>) -> Vec<Point<2>> {
        let Some(eye) = self.eye.as_ref().filter(|eye| eye.zoom != 1.0 || eye.centers_target) else {
            return points;
        };
        let scaled =
            |point: &Point<2>, times: f64| [0, 1].map(|k| eye.target[k] + times * (point[k] - eye.target[k]));
        points.iter_mut().for_each(|point| *point = scaled(point, 1.0 / eye.zoom));
        if eye.centers_target {
            points.extend(points.iter().map(|point| scaled(point, -1.0)).collect::<Vec<_>>());
        }
        points
    }

    /// All but the jitter.
    pub fn lower(&self, builder: &mut Builder, mut state: PointState) -> PointState {
        if let Some(symmetry) = &self.symmetry {
            state.position = symmetry.lower(builder, state.position);
        }
        if let Some(eye) = &self.eye {
            state = eye.lower(builder, state);
        }
        state
    }
}

impl Scene {
    pub(super) fn validate_projection(&self) -> Result<()> {
        if self.dimensions() == 3 && (self.camera.has_lens() || self.symmetry.is_some()) {
            return Err(invalid!(
                "a shaded 3D attractor has no `perspective`, `distance`, `shift`, `sees_behind`, `blur`, `fog` or \
                 `[symmetry]`; remove that, or set `z = true` in [orbit] to draw it as a flame"
            ));
        }
        self.symmetry.iter().try_for_each(Symmetry::validate).map_err(|error| error.within("`[symmetry]`"))
    }

    /// A view that is still to be fitted has no bins, and so no jitter.
    pub(crate) fn projection(&self) -> Result<PointProjection> {
        let render = &self.render;
        let bins = f64::from(render.size()[0]) * f64::from(render.oversample.unwrap_or(1));
        let jitter = render.jitter.zip(self.view.span.as_ref()).map(|(share, span)| Jitter {
            share,
            radius: render.jitter_radius(),
            bin: span.to_f64() / bins,
        });
        Ok(PointProjection { symmetry: self.symmetry.clone(), eye: self.eye()?, jitter })
    }
}
