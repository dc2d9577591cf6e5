//! Copies of all that is plotted: the scene's `[symmetry]` table.

use serde::{Deserialize, Serialize};

use super::{evaluate, named};
use crate::base::error::Result;
use crate::formula::{Builder, Value};
use crate::geometry::Point;
use crate::scene::check_range;

const MIRROR: &str = "
    across = x - center_x + gap_x; up = y - center_y + gap_y
    draw = random(); side = draw < opacity/2 ? -1 : 1
    u = (cosine*across - sine*up)*(flips_x ? side : 1); v = (sine*across + cosine*up)*(flips_x ? 1 : side)
    draw < opacity ? center_x + u : x, draw < opacity ? center_y + v : y";

const ROTATION: &str = "
    across = x - center_x; up = y - center_y
    angle = random() < opacity ? step*max(ceil(random()*total - original), 0) : 0
    center_x + cos(angle)*across - sin(angle)*up, center_y + sin(angle)*across + cos(angle)*up";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SymmetryKind {
    /// Left and right.
    MirrorX,
    /// Top and bottom.
    MirrorY,
    Rotation,
}

/// Each point goes to one of the copies, at random, and counts for all of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Symmetry {
    pub kind: SymmetryKind,
    #[serde(alias = "centre")]
    pub center: Option<Point<2>>,
    /// A rotation's number of copies.
    pub order: Option<f64>,
    /// How many times a rotation's unturned copy counts.
    pub original_weight: Option<f64>,
    /// How far a mirror's two copies are moved apart.
    pub gap: Option<f64>,
    /// Degrees by which the original is then turned anticlockwise, and its mirror image the other way.
    pub angle: Option<f64>,
    /// The chance that it acts.
    pub opacity: Option<f64>,
}

impl Symmetry {
    pub fn of(kind: SymmetryKind) -> Self {
        Self { kind, center: None, order: None, original_weight: None, gap: None, angle: None, opacity: None }
    }

    pub fn order(&self) -> f64 {
        if self.kind == SymmetryKind::Rotation { self.order.unwrap_or(2.0) } else { 2.0 }
    }

    fn original_weight(&self) -> f64 {
        self.original_weight.filter(|_| self.kind == SymmetryKind::Rotation).unwrap_or(1.0)
    }

    fn faded(&self, factor: f64) -> f64 {
        1.0 + (factor - 1.0) * self.opacity.unwrap_or(1.0)
    }

    /// How many copies share the picture's brightness.
    pub fn copies(&self) -> f64 {
        self.faded(self.order())
    }

    /// The mass of all copies together.
    pub fn mass(&self) -> f64 {
        self.faded(self.order() - 1.0 + self.original_weight())
    }

    pub fn validate(&self) -> Result<()> {
        check_range("order", self.order, 1.0..=1000.0)?;
        check_range("original_weight", self.original_weight, 1.0..=1000.0)?;
        check_range("gap", self.gap, -1e30..=1e30)?;
        check_range("angle", self.angle, -1e6..=1e6)?;
        check_range("opacity", self.opacity, 0.0..=1.0)?;
        self.center.into_iter().flatten().try_for_each(|at| check_range("center", Some(at), -1e30..=1e30))
    }

    pub(super) fn lower(&self, builder: &mut Builder, position: [Value; 3]) -> [Value; 3] {
        let [center_x, center_y] = self.center.unwrap_or_default();
        let mut values = named(position).to_vec();
        let mut numbers =
            vec![("center_x", center_x), ("center_y", center_y), ("opacity", self.opacity.unwrap_or(1.0))];
        let text = if self.kind == SymmetryKind::Rotation {
            let (order, original) = (self.order(), self.original_weight());
            let step = std::f64::consts::TAU / order;
            numbers.extend([("step", step), ("original", original), ("total", order - 1.0 + original)]);
            ROTATION
        } else {
            let (flips_x, half) =
                (f64::from(self.kind == SymmetryKind::MirrorX), self.gap.unwrap_or(0.0) / 2.0);
            let (sine, cosine) = self.angle.unwrap_or(0.0).to_radians().sin_cos();
            values.push(("flips_x", builder.constant(flips_x)));
            numbers.extend([("gap_x", half * flips_x), ("gap_y", half * (1.0 - flips_x))]);
            numbers.extend([("sine", sine), ("cosine", cosine)]);
            MIRROR
        };
        let [x, y] = evaluate(builder, text, &values, &numbers);
        [x, y, position[2]]
    }
}
