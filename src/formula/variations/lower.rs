//! From a map's weighted variations to operations of a program.

use std::array::from_fn;
use std::sync::LazyLock;

use super::definition::{Definition, FlatZ};
use super::{Placement, Priority, Variation};
use crate::formula::{Builder, Formula, Numbers, Parameters, Scope, Value, value_of};

#[rustfmt::skip]
const GIVEN: [&str; 21] = [
    "x", "y", "z", "sum_x", "sum_y", "sum_z", "entry_x", "entry_y", "entry_z", "w", "color", "is_hidden",
    "is_pre", "is_summed", "is_post", "skew", "stretch", "shift_x", "shift_y", "affine_a", "affine_c",
];

static SHARED: LazyLock<Formula> = LazyLock::new(|| {
    let text = "eps = 1e-10; r2 = x^2 + y^2; r = sqrt(r2); phi = atan2(y, x); theta = atan2(x, y)
        nonzero(v) = v == 0 ? eps : v
        bell() = random() + random() + random() + random() - 2
        rgb(red, green, blue) = {
            level(v) = v > 0 ? floor(255*min(v, 1) + 0.5) : 0
            65536*level(red) + 256*level(green) + level(blue)
        }";
    Formula::parse_results(text, &GIVEN, 0).expect("a test parses every variation")
});

/// All that a map can change of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PointState {
    pub position: [Value; 3],
    /// Its place in the palette.
    pub color: Value,
    /// 1 if it is not plotted, and otherwise 0.
    pub hidden: Value,
    /// 65536·red + 256·green + blue, in levels of 255, or −1 for the palette's colour.
    pub paint: Value,
}

/// What variations do about z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ZRule {
    /// Each acts on the plane z = 0, and its own z is dropped.
    Planar,
    /// Each has its own rule.
    Own,
    /// A flat one hands on z times its weight if this is true, and otherwise adds nothing to z.
    Preserve(bool),
}

/// A map's variations, with all that they share.
pub(crate) struct VariationSum<'a> {
    pub terms: &'a [(Variation, f64)],
    pub parameters: &'a Parameters,
    /// a b c d e f of the affine map that the point came through.
    pub affine: [Value; 6],
    pub z_rule: ZRule,
}

/// The name that a parameter has in its variation's formula.
fn name_in_formula(short: &str) -> String {
    let is_taken = GIVEN.into_iter().chain(SHARED.defined_names()).any(|name| name == short);
    if is_taken || short.starts_with(|first: char| first.is_ascii_digit()) {
        format!("own_{short}")
    } else {
        short.to_owned()
    }
}

impl Definition {
    fn parameter_names(&self) -> Vec<String> {
        self.parameters.iter().map(|(short, _)| name_in_formula(short)).collect()
    }

    /// The prelude and the text, given the [`Self::parameter_names`].
    fn parse(&self, parameter_names: &[String]) -> [Formula; 2] {
        let names: Vec<&str> = GIVEN.into_iter().chain(parameter_names.iter().map(String::as_str)).collect();
        let parse = |earlier: &Formula, text, counts| {
            let parsed = earlier.parse_next(text, &names, counts);
            parsed.unwrap_or_else(|mistake| {
                panic!("a test parses every variation, and {}: {mistake}", self.name)
            })
        };
        let prelude = SHARED.followed_by(parse(&SHARED, self.prelude, 0..=0));
        let text = parse(&prelude, self.text, 2..=3);
        [prelude, text]
    }
}

impl Variation {
    fn values(&self, parameters: &Parameters) -> impl Iterator<Item = f64> {
        self.parameters().map(|(name, default)| parameters.get(&name).copied().unwrap_or(default))
    }

    /// How frond's variation differs from its author's, if it does with these parameters.
    pub fn caveat(&self, parameters: &Parameters) -> Option<&'static str> {
        let (caveat, names) = (self.definition.caveat?, self.definition.parameter_names());
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let condition = Formula::parse(caveat.condition, &names).expect("a test parses every caveat");
        let mut builder = Builder::new(Numbers::Inline);
        let mut scope =
            names.into_iter().zip(self.values(parameters).map(|value| builder.constant(value))).collect();
        let holds = builder.lower(&condition, &mut scope)[0];
        (builder.number(holds) != Some(0.0)).then_some(caveat.text)
    }

    /// How many times as bright its paints are as a palette's colours of the same levels.
    pub fn paint_gain(&self) -> f64 {
        self.definition.paint_gain
    }

    /// Whether it has a z of its own, and does not only hand on the point's.
    pub fn has_own_z(&self) -> bool {
        self.definition.parse(&self.definition.parameter_names())[1].results.len() == 3
    }
}

impl Builder {
    /// The state after one variation. `state` holds the sum so far, or before and after the sum the point.
    /// `passed` is the point that the terms see.
    fn variation(
        &mut self,
        sum: &VariationSum,
        (variation, weight): &(Variation, f64),
        passed: &mut [Value; 3],
        state: PointState,
    ) -> PointState {
        let (definition, placement) = (variation.definition, variation.placement);
        let priority = if placement == Some(Placement::Amid) { Priority::Post } else { variation.priority() };
        let (zero, weight) = (self.constant(0.0), self.parameter(*weight));
        let [point, earlier, entry] = match priority {
            Priority::Pre => [state.position, [zero; 3], state.position],
            Priority::Sum => [*passed, state.position, *passed],
            Priority::Post if placement == Some(Placement::Amid) => [state.position; 3],
            Priority::Post => [state.position, state.position, *passed],
        };
        let stages =
            [Priority::Pre, Priority::Sum, Priority::Post].map(|at| self.constant((at == priority).into()));
        let [a, b, c, d, e, f] = sum.affine;
        let given = [
            &point[..],
            &earlier,
            &entry,
            &[weight, state.color, state.hidden],
            &stages,
            &[b, d, e, f, a, c],
        ];
        let names = definition.parameter_names();
        let formulas = definition.parse(&names);
        let mut scope: Scope = GIVEN.into_iter().zip(given.concat()).collect();
        for ((name, (short, _)), value) in
            names.iter().zip(definition.parameters).zip(variation.values(sum.parameters))
        {
            let is_in_code = definition.switches.contains(short) && value.fract() == 0.0;
            scope.push((name, if is_in_code { self.constant(value) } else { self.parameter(value) }));
        }
        let outputs_from = scope.len();
        let [_, mut term] = formulas.each_ref().map(|formula| self.lower_built_in(formula, &mut scope));
        if !definition.is_weighted {
            term.iter_mut().for_each(|value| *value = self.product(weight, *value));
        }
        let adds = definition.is_blur
            || matches!(placement, None | Some(Placement::AddedBefore | Placement::AddedAfter));
        if term.len() == 2 {
            term.push(match (sum.z_rule, definition.flat_z) {
                (ZRule::Preserve(true), _) if adds && definition.can_preserve_z => {
                    self.product(weight, point[2])
                }
                (ZRule::Preserve(_), _) | (_, FlatZ::Untouched) => {
                    if adds {
                        zero
                    } else {
                        point[2]
                    }
                }
                (_, FlatZ::Scaled) => self.product(weight, point[2]),
                (_, FlatZ::Plain) => point[2],
            });
        }
        let output = |name, otherwise| value_of(&scope[outputs_from..], name).unwrap_or(otherwise);
        let position: [Value; 3] = from_fn(|axis| match axis {
            2 if sum.z_rule == ZRule::Planar => zero,
            _ if adds => {
                self.sum(output(["kept_x", "kept_y", "kept_z"][axis], state.position[axis]), term[axis])
            }
            _ => term[axis],
        });
        // One of weight 0 has no effect, even where it is undefined.
        if placement.is_none() {
            for (value, name) in passed.iter_mut().zip(["passed_x", "passed_y", "passed_z"]) {
                *value = self.choice(weight, output(name, *value), *value);
            }
        }
        PointState {
            position: from_fn(|axis| self.choice(weight, position[axis], state.position[axis])),
            color: self.choice(weight, output("new_color", state.color), state.color),
            hidden: self.choice(weight, output("hide", state.hidden), state.hidden),
            paint: self.choice(weight, output("paint", state.paint), state.paint),
        }
    }

    /// A point at z = 0 that is shown in the palette's first colour.
    pub fn planar_state(&mut self, [x, y]: [Value; 2]) -> PointState {
        let zero = self.constant(0.0);
        PointState { position: [x, y, zero], color: zero, hidden: zero, paint: self.constant(-1.0) }
    }

    /// What a map's variations make of a point that has come through its affine part. Here y points down.
    pub fn variations(&mut self, sum: &VariationSum, mut state: PointState) -> PointState {
        let (zero, mut entry) = (self.constant(0.0), state.position);
        if sum.z_rule == ZRule::Planar {
            state.position[2] = zero;
        }
        for priority in [Priority::Pre, Priority::Sum, Priority::Post] {
            if priority == Priority::Sum {
                entry = std::mem::replace(&mut state.position, [zero; 3]);
            }
            for term in sum.terms.iter().filter(|(variation, _)| variation.priority() == priority) {
                state = self.variation(sum, term, &mut entry, state);
            }
        }
        state
    }
}
