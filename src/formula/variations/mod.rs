//! Flame variations: named non-linear functions of the plane, each written once as a formula.
//!
//! The mathematics is that of Draves and Reckase, "The Fractal Flame Algorithm", and of the
//! variations' several authors, as flam3 evaluates it. So y points *down* in these formulas.
//! Besides its parameters, each can use:
//!
//! | Name | Meaning |
//! |---|---|
//! | `x`, `y` | the point after the map's affine part |
//! | `r`, `r2` | its distance from the origin, and the square of that |
//! | `phi`, `theta` | its angle from the x axis, and from the y axis |
//! | `w` | the variation's weight |
//! | `skew`, `stretch`, `shift_x`, `shift_y` | b, d, e and f of the affine part |
//! | `eps` | 1e-10, which keeps divisors from 0 |
//!
//! A parameter that is itself called `x`, `y` or `r` is `own_x`, `own_y` or `own_r`.

mod canonical;
mod classic;
mod complex;
mod later;
mod plugins;

use std::sync::LazyLock;

use super::{Builder, Formula, Parameters, Scope, Value};

const GIVEN: [&str; 7] = ["x", "y", "w", "skew", "stretch", "shift_x", "shift_y"];
const SHARED: &str = "eps = 1e-10; r2 = x^2 + y^2; r = sqrt(r2); phi = atan2(y, x); theta = atan2(x, y)";

#[derive(Debug, PartialEq)]
struct Definition {
    name: &'static str,
    /// Short names and defaults. In a scene a parameter is `variation_name`.
    parameters: &'static [(&'static str, f64)],
    /// Gives two results.
    text: &'static str,
    /// Whether the results hold the weight already. Otherwise they are multiplied by it.
    is_weighted: bool,
    /// Whether, before or after the sum, it is added to the point and does not replace it.
    is_blur: bool,
}

const fn define(
    name: &'static str,
    parameters: &'static [(&'static str, f64)],
    text: &'static str,
) -> Definition {
    Definition { name, parameters, text, is_weighted: false, is_blur: false }
}

impl Definition {
    const fn weighted(self) -> Self {
        Self { is_weighted: true, ..self }
    }

    const fn blur(self) -> Self {
        Self { is_blur: true, ..self }
    }
}

/// In the order of flam3's numbers.
fn of_flam3() -> impl Iterator<Item = &'static Definition> {
    [classic::ALL, later::ALL, complex::ALL, later::LAST].into_iter().flatten()
}

fn definitions() -> impl Iterator<Item = &'static Definition> {
    of_flam3().chain(plugins::ALL)
}

/// When a variation acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Priority {
    /// On the point that the others then see.
    Pre,
    /// As a term of the weighted sum.
    Sum,
    /// On the sum.
    Post,
}

/// A variation that frond knows. Any can be moved before or after the sum by `pre_` or `post_`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variation {
    name: String,
    priority: Priority,
    definition: &'static Definition,
}

impl Variation {
    /// The names that need no prefix: flam3's 99 first.
    pub fn names() -> impl Iterator<Item = &'static str> {
        definitions().map(|definition| definition.name)
    }

    /// Letter case does not matter.
    pub fn named(name: &str) -> Option<Self> {
        let find = |name: &str| definitions().find(|definition| definition.name.eq_ignore_ascii_case(name));
        let name = name.to_ascii_lowercase();
        let (priority, prefix) = match name.split_once('_') {
            Some(("pre", _)) => (Priority::Pre, "pre_"),
            Some(("post", _)) => (Priority::Post, "post_"),
            _ => (Priority::Sum, ""),
        };
        let whole = find(&name).map(|definition| (definition.name.to_owned(), definition));
        let prefixed = || {
            let definition = find(&name[prefix.len()..]).filter(|found| !found.name.starts_with(prefix))?;
            Some((format!("{prefix}{}", definition.name), definition))
        };
        whole.or_else(prefixed).map(|(name, definition)| Self { name, priority, definition })
    }

    /// The variation that has a parameter of this name.
    pub fn owner_of(parameter: &str) -> Option<Self> {
        let owners = parameter.match_indices('_').filter_map(|(at, _)| Self::named(&parameter[..at]));
        owners
            .into_iter()
            .find(|owner| owner.parameters().any(|(name, _)| name.eq_ignore_ascii_case(parameter)))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// In the order of flam3's numbers.
    pub fn names_in_flam3() -> impl Iterator<Item = &'static str> {
        of_flam3().map(|definition| definition.name)
    }

    /// Whether it is a term of the weighted sum, and does not act before or after it.
    pub fn is_summed(&self) -> bool {
        self.priority == Priority::Sum
    }

    /// Each parameter's name in a scene, and its default.
    pub fn parameters(&self) -> impl Iterator<Item = (String, f64)> {
        self.definition.parameters.iter().map(|(short, default)| (format!("{}_{short}", self.name), *default))
    }
}

/// What the variations of one map share.
struct SharedTerms<'a> {
    builder: &'a mut Builder,
    parameters: &'a Parameters,
    coefficients: [Value; 4],
}

impl SharedTerms<'_> {
    /// A variation's weight, and its weighted value at a point.
    fn term(&mut self, variation: &Variation, weight: f64, [x, y]: [Value; 2]) -> (Value, [Value; 2]) {
        static PRELUDE: LazyLock<Formula> = LazyLock::new(|| {
            Formula::parse_results(SHARED, &GIVEN, 0).expect("a test parses every variation")
        });
        let (builder, definition) = (&mut *self.builder, variation.definition);
        let weight = builder.parameter(weight);
        let mut scope: Scope =
            GIVEN.into_iter().zip([x, y, weight].into_iter().chain(self.coefficients)).collect();
        builder.lower_built_in(&PRELUDE, &mut scope);
        for ((short, _), (name, default)) in definition.parameters.iter().zip(variation.parameters()) {
            let short = match *short {
                "x" => "own_x",
                "y" => "own_y",
                "r" => "own_r",
                other => other,
            };
            scope.push((short, builder.parameter(self.parameters.get(&name).copied().unwrap_or(default))));
        }
        let names: Vec<&str> = scope.iter().map(|(name, _)| *name).collect();
        let formula =
            Formula::parse_results(definition.text, &names, 2).expect("a test parses every variation");
        let results = builder.lower_built_in(&formula, &mut scope);
        let weigh =
            |k: usize| if definition.is_weighted { results[k] } else { builder.product(weight, results[k]) };
        (weight, [0, 1].map(weigh))
    }

    /// Applies the variations of one priority. One of weight 0 has no effect, even where it is undefined.
    fn apply_all(
        &mut self,
        priority: Priority,
        variations: &[(Variation, f64)],
        point: [Value; 2],
    ) -> [Value; 2] {
        let mut state = if priority == Priority::Sum { [self.builder.constant(0.0); 2] } else { point };
        for (variation, weight) in variations.iter().filter(|(variation, _)| variation.priority == priority) {
            let (weight, term) =
                self.term(variation, *weight, if priority == Priority::Sum { point } else { state });
            let adds = priority == Priority::Sum || variation.definition.is_blur;
            state = [0, 1].map(|axis| {
                let changed = if adds { self.builder.sum(state[axis], term[axis]) } else { term[axis] };
                self.builder.choice(weight, changed, state[axis])
            });
        }
        state
    }
}

impl Builder {
    /// Weighted variations at `point`, which came through the affine map `[a, b, c, d, e, f]`.
    /// Here y points down.
    pub fn variations(
        &mut self,
        variations: &[(Variation, f64)],
        parameters: &Parameters,
        [_, b, _, d, e, f]: [Value; 6],
        point: [Value; 2],
    ) -> [Value; 2] {
        let mut terms = SharedTerms { builder: self, parameters, coefficients: [b, d, e, f] };
        [Priority::Pre, Priority::Sum, Priority::Post]
            .into_iter()
            .fold(point, |point, priority| terms.apply_all(priority, variations, point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;
    use crate::formula::{Arithmetic, BatchEvaluator, Numbers};

    fn value_at(variations: &[(&str, f64)], point: [f64; 2], numbers: Numbers) -> [f64; 2] {
        let variations: Vec<_> =
            variations.iter().map(|(name, weight)| (Variation::named(name).unwrap(), *weight)).collect();
        let mut builder = Builder::new(numbers);
        let affine = [1.0, 0.2, 0.1, 0.9, 0.3, 0.4].map(|number| builder.parameter(number));
        let inputs = [builder.input(), builder.input()];
        let results = builder.variations(&variations, &Parameters::new(), affine, inputs);
        builder.finish(&results).evaluate(&point, &mut Random::new(0, 0))
    }

    #[test]
    fn every_variation_compiles_and_is_nothing_at_weight_zero() {
        assert_eq!(of_flam3().count(), 99);
        for name in Variation::names() {
            assert_eq!(
                Variation::names().filter(|other| other.eq_ignore_ascii_case(name)).count(),
                1,
                "{name}"
            );
            assert_eq!(
                value_at(&[("linear", 1.0), (name, 0.0)], [0.0; 2], Numbers::Buffered),
                [0.0; 2],
                "{name}"
            );
        }
    }

    #[test]
    fn elliptic_keeps_its_digits_in_f32_near_the_x_axis() {
        let mut builder = Builder::new(Numbers::Inline);
        let (affine, inputs) = ([builder.constant(0.0); 6], [builder.input(), builder.input()]);
        let elliptic = [(Variation::named("elliptic").unwrap(), std::f64::consts::FRAC_PI_2)];
        let results = builder.variations(&elliptic, &Parameters::new(), affine, inputs);
        let (program, mut evaluator) = (builder.finish(&results), BatchEvaluator::imitating(Arithmetic::F32));
        for [x, y] in [[0.5, 1e-4], [-0.25, -2e-3], [3.0, 1e-4], [-1.0, 0.0], [0.0, 0.0], [-7.0, 0.4]] {
            let axis = 0.5 * (f64::hypot(x + 1.0, y) + f64::hypot(x - 1.0, y));
            let exact = [(x / axis).asin(), (axis + (axis - 1.0).sqrt()).ln().copysign(y)];
            let (mut first, mut second) = ([0.0], [0.0]);
            evaluator.run(&program, &[&[x], &[y]], &mut [&mut first, &mut second], &mut Random::new(0, 0));
            for ([value], exact) in [first, second].into_iter().zip(exact) {
                assert!((value - exact).abs() <= 1e-6 * exact.abs(), "{value}, not {exact}, at {x}, {y}");
            }
        }
    }

    #[test]
    fn prefixes_move_a_variation_before_or_after_the_sum() {
        let value = |variations| value_at(variations, [2.0, 0.0], Numbers::Inline)[0];
        assert!((value(&[("linear", 4.0), ("spherical", 1.0)]) - 8.5).abs() < 1e-9);
        assert!((value(&[("linear", 4.0), ("pre_spherical", 1.0)]) - 2.0).abs() < 1e-9);
        assert!((value(&[("post_spherical", 1.0), ("linear", 4.0)]) - 0.125).abs() < 1e-9);
        assert_eq!(Variation::named("pre_pre_blur"), None);
    }
}
