//! A map's mask: the points whose next address symbol it gives.

use crate::base::error::{Result, invalid};
use crate::base::random::Random;
use crate::formula::{Formula, Numbers, Parameters, Program};
use crate::geometry::Point;

const AXES: [&str; 3] = ["x", "y", "z"];

/// A condition on a point. Masks that differ only in their numbers share a kernel.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mask {
    pub program: Program,
}

impl Mask {
    /// Compiles a formula of the coordinates and of named parameters.
    pub fn new(text: &str, dimensions: usize, parameters: &Parameters) -> Result<Self> {
        let axes = &AXES[..dimensions];
        let names: Vec<&str> = parameters.keys().map(String::as_str).chain(axes.iter().copied()).collect();
        let formula = Formula::parse(text, &names)?.into_condition();
        let program = Program::compile(&formula, axes, parameters, Numbers::Buffered);
        if program.is_random() {
            return Err(invalid!("a mask cannot be random; remove the random number"));
        }
        Ok(Self { program })
    }

    /// The part of the cube that lies in one cell of a 2×2 grid that is cut at `lines`.
    pub fn corner<const D: usize>(cell: [usize; D], lines: Point<D>) -> Result<Self> {
        let line = |axis: usize| format!("line_{}", AXES[axis]);
        let side = |axis: usize| format!("{} {} {}", AXES[axis], ["<=", ">"][cell[axis]], line(axis));
        let parameters = (0..D).map(line).zip(lines).collect();
        Self::new(&(0..D).map(side).collect::<Vec<_>>().join(" && "), D, &parameters)
    }

    pub fn holds<const D: usize>(&self, point: Point<D>) -> bool {
        self.program.evaluate::<1>(&point, &mut Random::new(0, 0))[0] > 0.0
    }
}
