//! Any system of the plane, compiled, with every default filled in.

use std::collections::HashMap;
use std::f64::consts::LOG2_10;

use super::analysis::AliasTable;
use super::{Map, Scene, Shape, Tint, normalized};
use crate::base::error::{Error, Result};
use crate::formula::{Builder, Numbers, Parameters, Program, Value};

/// The most entries of the table of transitions: different rows times maps.
const MAX_TRANSITIONS: usize = 1 << 22;

#[derive(Clone, Debug)]
pub(crate) struct CompiledMap {
    pub shape: Shape,
    /// From x and y to their image.
    pub program: Program,
    pub tint: Tint,
    /// What a point that this map placed counts for, from 0 to 1.
    pub visibility: f64,
    /// The row of [`GeneralSystem::alias_tables`] that picks the next map.
    pub row: usize,
}

/// Maps of weight 0 stay, so that the system's structure does not depend on its numbers.
#[derive(Clone, Debug)]
pub(crate) struct GeneralSystem {
    pub maps: Vec<CompiledMap>,
    pub probabilities: Vec<f64>,
    /// The first goes by the weights alone. Others exist where the scene has transitions.
    pub alias_tables: Vec<AliasTable>,
    /// Whether any map has transitions, even ones that change nothing.
    pub has_transitions: bool,
    pub final_map: Option<Map>,
    /// The final map, from x, y and colour to the same three.
    pub finish: Option<Program>,
    pub parameters: Parameters,
}

/// Three inputs, and their image under a shape and a tint.
pub(crate) fn lower_step(
    builder: &mut Builder,
    shape: &Shape,
    tint: Tint,
    parameters: &Parameters,
) -> Result<[[Value; 3]; 2]> {
    let before = [(); 3].map(|()| builder.input());
    let [x, y] = shape.lower(builder, parameters, [before[0], before[1]])?;
    let [keep, add] = [tint.keep, tint.add].map(|number| builder.parameter(number));
    let kept = builder.product(keep, before[2]);
    Ok([before, [x, y, builder.sum(kept, add)]])
}

/// A final map, from x, y and colour to the same three. By default it leaves colours as they are.
pub(crate) fn final_program(map: &Map, parameters: &Parameters, numbers: Numbers) -> Result<Program> {
    let mut builder = Builder::new(numbers);
    let tint = Tint::towards(map.color.unwrap_or(0.0), map.color_speed.unwrap_or(0.0));
    let [before, mut after] = lower_step(&mut builder, &map.shape, tint, parameters)?;
    if let Some(chance) = map.opacity {
        let acts = builder.chance(chance);
        after = [0, 1, 2].map(|k| builder.choice(acts, after[k], before[k]));
    }
    Ok(builder.finish(&after))
}

impl Scene {
    pub(crate) fn general_system(&self) -> Result<GeneralSystem> {
        self.require_maps()?;
        let probabilities = self.probabilities();
        let (mut maps, mut alias_tables, mut rows) =
            (Vec::new(), vec![AliasTable::new(&probabilities)], HashMap::new());
        for (index, (map, tint)) in self.maps.iter().zip(self.tints()).enumerate() {
            let weights = (0..self.maps.len())
                .map(|next| probabilities[next] * map.transitions.get(next).unwrap_or(&1.0));
            let mut row = 0;
            if !map.transitions.is_empty() && weights.clone().any(|weight| weight > 0.0) {
                let key: Vec<u64> = map.transitions.iter().map(|factor| factor.to_bits()).collect();
                row = *rows.entry(key).or_insert_with(|| {
                    alias_tables.push(AliasTable::new(&normalized(weights.collect())));
                    alias_tables.len() - 1
                });
            }
            if alias_tables.len() * self.maps.len() > MAX_TRANSITIONS {
                return Err(Error::Limit(format!(
                    "the transitions are past the limit of {MAX_TRANSITIONS} entries"
                )));
            }
            let shape = self.plain_shape(index).into_owned();
            // As in flam3, half the opacity is a tenth of the weight, which gamma brings back up.
            let visibility = map.opacity.unwrap_or(1.0).powf(LOG2_10);
            maps.push(CompiledMap {
                program: shape.program(&self.parameters)?,
                shape,
                tint,
                visibility,
                row,
            });
        }
        let finish = self.final_map.as_ref().map(|map| final_program(map, &self.parameters, Numbers::Inline));
        Ok(GeneralSystem {
            maps,
            probabilities,
            alias_tables,
            has_transitions: self.maps.iter().any(|map| !map.transitions.is_empty()),
            final_map: self.final_map.clone(),
            finish: finish.transpose()?,
            parameters: self.parameters.clone(),
        })
    }
}

impl GeneralSystem {
    /// The maps that can be picked, with their indices.
    pub fn active(&self) -> impl Iterator<Item = (usize, &CompiledMap)> + Clone {
        self.maps.iter().enumerate().filter(|(index, _)| self.probabilities[*index] > 0.0)
    }
}
