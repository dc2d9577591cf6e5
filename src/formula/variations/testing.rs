//! Variations as a program of their own, for tests.

use super::{PointState, Priority, Variation, VariationSum, ZRule};
use crate::formula::{Builder, Numbers, Parameters, Program, Value};

pub(crate) struct Trial {
    pub terms: Vec<(Variation, f64)>,
    pub parameters: Parameters,
    /// By default that of the programs' tables of values.
    pub affine: [f64; 6],
    pub z_rule: ZRule,
    /// With none, z is the third input.
    pub z: Option<f64>,
    pub color: f64,
}

impl Trial {
    pub fn of(terms: &[(&str, f64)], z_rule: ZRule) -> Self {
        let terms = terms.iter().map(|(name, weight)| (Variation::named(name).unwrap(), *weight)).collect();
        Self {
            terms,
            parameters: Parameters::new(),
            affine: [0.8, -0.4, 0.3, 0.9, 0.6, -0.5],
            z_rule,
            z: None,
            color: 0.5,
        }
    }

    /// One variation of weight 1. Its parameters go by their short names.
    pub fn single(name: &str, parameters: &[(&str, f64)], z_rule: ZRule) -> Self {
        let parameters =
            parameters.iter().map(|(short, value)| (format!("{name}_{short}"), *value)).collect();
        Self { parameters, ..Self::of(&[(name, 1.0)], z_rule) }
    }

    /// With a sum that hands the point on, if no term is in the sum.
    pub fn handing_on(mut self) -> Self {
        if self.terms.iter().all(|(variation, _)| variation.priority() != Priority::Sum) {
            self.terms.push((Variation::named("linear3D").unwrap(), 1.0));
        }
        self
    }

    /// From the point to `results` of its state.
    pub fn program(&self, results: impl FnOnce(&mut Builder, PointState) -> Vec<Value>) -> Program {
        let mut builder = Builder::new(Numbers::Buffered);
        let affine = self.affine.map(|number| builder.parameter(number));
        let point = [builder.input(), builder.input()];
        let mut state = builder.planar_state(point);
        state.position[2] = match self.z {
            _ if self.z_rule == ZRule::Planar => state.position[2],
            Some(z) => builder.parameter(z),
            None => builder.input(),
        };
        state.color = builder.parameter(self.color);
        let Self { terms, parameters, z_rule, .. } = self;
        let after = builder.variations(&VariationSum { terms, parameters, affine, z_rule: *z_rule }, state);
        let results = results(&mut builder, after);
        builder.finish(&results)
    }

    /// From x and y to their image.
    pub fn in_plane(&self) -> Program {
        self.program(|_, after| after.position[..2].to_vec())
    }
}
