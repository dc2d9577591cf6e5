//! Any system that walkers follow, compiled, with every default filled in.

use std::collections::HashMap;

use super::analysis::AliasTable;
use super::lanes::{Flow, Lane, LaneProgram, LaneValues, Lanes, closure};
use super::orbit::OpacityRule;
use super::projection::{Jitter, PointProjection};
use super::{Map, Scene, Shape, Tint, normalized};
use crate::base::error::{Error, Result, invalid};
use crate::base::random::Random;
use crate::formula::variations::PointState;
use crate::formula::{Builder, Formula, Numbers, Parameters, Value};

/// The most entries of the table of transitions: different rows times maps.
const MAX_TRANSITIONS: usize = 1 << 22;

/// The largest z, and the largest colour that a map can make. Their squares are finite in f32.
const LARGEST: f64 = 1e15;

/// A map, as it acts on one point.
#[derive(Clone, Debug)]
pub(crate) struct MapRule {
    pub shape: Shape,
    pub tint: Tint,
    /// How much counts of what the shape does to the colour after the tint.
    direct_color: f64,
}

impl MapRule {
    fn new(map: &Map, tint: Tint) -> Self {
        Self { shape: map.shape.clone(), tint, direct_color: map.direct_color.unwrap_or(1.0) }
    }
}

/// What happens to a point in a step, and on its way to the picture.
#[derive(Clone, Debug)]
pub(crate) struct Stages {
    parameters: Parameters,
    has_z: bool,
    keeps_hidden: bool,
    /// Whether a walker goes on when its z has blown up, as in a flame, whose z is often of no account.
    pub tolerates_z: bool,
    /// Each with the chance that it acts, unless it always does.
    finals: Vec<(MapRule, Option<f64>)>,
    pub projection: PointProjection,
    /// The chance that a point is plotted, unless every one is.
    density: Option<f64>,
    /// The factor on paints. A palette has it already.
    intensity: f64,
}

/// A paint with each of its levels times a factor of at most 1.
fn dimmed(builder: &mut Builder, paint: Value, factor: f64) -> Value {
    let text = "level(unit) = unit*round(factor*(floor(paint/unit) % 256))
        paint < 0 ? paint : level(65536) + level(256) + level(1)";
    let formula = Formula::parse(text, &["paint", "factor"]).expect("a test dims a paint");
    let mut scope = vec![("paint", paint), ("factor", builder.parameter(factor))];
    builder.lower(&formula, &mut scope)[0]
}

impl Stages {
    fn of(scene: &Scene, projection: PointProjection) -> Self {
        // By default a final map leaves colours as they are.
        let tint = |map: &Map| Tint::towards(map.color.unwrap_or(0.0), map.color_speed.unwrap_or(0.0));
        let finals = scene.final_map.iter().flat_map(Map::chain);
        Self {
            parameters: scene.parameters.clone(),
            has_z: scene.has_z(),
            density: scene.orbit.density,
            intensity: scene.plotted_paint_intensity(),
            keeps_hidden: scene.orbit.keep_hidden == Some(true),
            tolerates_z: scene.render.orbit_length.is_some(),
            finals: finals.map(|map| (MapRule::new(map, tint(map)), map.opacity)).collect(),
            projection,
        }
    }

    /// A point after a map, and whether its colour is that of the tint alone.
    fn lower(&self, builder: &mut Builder, rule: &MapRule, before: PointState) -> Result<(PointState, bool)> {
        let [keep, add] = [rule.tint.keep, rule.tint.add].map(|number| builder.parameter(number));
        let kept = builder.product(keep, before.color);
        let tinted = builder.sum(kept, add);
        let state = PointState { color: tinted, ..before };
        let mut after = rule.shape.lower_state(builder, &self.parameters, self.has_z, state)?;
        if after.color != tinted {
            let (share, change) =
                (builder.parameter(rule.direct_color), builder.difference(after.color, tinted));
            let change = builder.product(share, change);
            let blend = builder.sum(change, tinted);
            after.color = builder.choice(share, blend, tinted);
        }
        if after.color != tinted || rule.tint.keep.abs() > 1.0 {
            after.color = builder.bounded(after.color, LARGEST);
        }
        Ok((after, after.color == tinted))
    }

    /// One step of a walker, and whether the tint alone changes its colour.
    pub fn step(
        &self,
        builder: &mut Builder,
        rule: &MapRule,
        before: PointState,
    ) -> Result<(PointState, bool)> {
        let hidden = if self.keeps_hidden { before.hidden } else { builder.constant(0.0) };
        let paint = builder.constant(Lane::Paint.idle());
        let (mut after, is_tinted) = self.lower(builder, rule, PointState { hidden, paint, ..before })?;
        let [x, y, z] = after.position;
        if z != before.position[2] && self.tolerates_z {
            after.position = [x, y, builder.bounded(z, LARGEST)];
        } else if z != before.position[2] {
            let (is_sound, undefined) = (builder.is_within(z, LARGEST), builder.constant(f64::NAN));
            after.position = [builder.choice(is_sound, x, undefined), y, z];
        }
        Ok((after, is_tinted))
    }

    /// A walker after the final maps.
    pub fn through_finals(&self, builder: &mut Builder, mut state: PointState) -> Result<PointState> {
        for (rule, chance) in &self.finals {
            // One that tints a point gives it the palette's colour again.
            let (speed, unpainted) =
                (builder.parameter(1.0 - rule.tint.keep), builder.constant(Lane::Paint.idle()));
            let paint = builder.choice(speed, unpainted, state.paint);
            let (after, _) = self.lower(builder, rule, PointState { paint, ..state })?;
            let acts =
                if let Some(chance) = chance { builder.chance(*chance) } else { builder.constant(1.0) };
            let mut pick = |after, before| builder.choice(acts, after, before);
            state = PointState {
                position: [0, 1, 2].map(|axis| pick(after.position[axis], state.position[axis])),
                color: pick(after.color, state.color),
                hidden: pick(after.hidden, state.hidden),
                paint: pick(after.paint, state.paint),
            };
        }
        Ok(state)
    }

    /// The last stage: from a walker to the x, y, colour and paint that it plots. If it is hidden, x is undefined.
    fn finish(&self, builder: &mut Builder, walker: PointState) -> Result<PointState> {
        let in_space = self.through_finals(builder, walker)?;
        let mut shown = self.projection.lower(builder, in_space);
        let undefined = builder.constant(f64::NAN);
        if let Some(density) = self.density {
            let is_kept = builder.chance(density);
            shown.position[0] = builder.choice(is_kept, shown.position[0], undefined);
        }
        if self.intensity != 1.0 && builder.number(shown.paint) != Some(Lane::Paint.idle()) {
            shown.paint = dimmed(builder, shown.paint, self.intensity);
        }
        shown.position[0] = builder.choice(shown.hidden, undefined, shown.position[0]);
        Ok(shown)
    }

    /// `None` if walkers plot what they have. `jitter` is the projection's, for a backend that wants it as code.
    pub fn finish_program(
        &self,
        numbers: Numbers,
        lanes: &LiveLanes,
        jitter: Option<Jitter>,
    ) -> Result<Option<LaneProgram>> {
        let (writes, mut is_idle) = (lanes.plotted, false);
        let program = LaneProgram::new(numbers, lanes.finished, writes, |builder, walker| {
            let shown = self.finish(builder, walker)?;
            let shown = jitter.map_or(shown, |jitter| jitter.lower(builder, shown));
            is_idle = writes.values(shown) == writes.values(walker);
            Ok(shown)
        })?;
        Ok((!is_idle).then_some(program))
    }
}

/// The lanes that can bear on the picture. The others are never worked out or kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LiveLanes {
    /// From one step to the next.
    pub carried: Lanes,
    /// From a step to the last stage.
    pub finished: Lanes,
    /// From that to the histogram.
    pub plotted: Lanes,
    /// Whether points leave the plane z = 0, even if that does not show.
    pub has_depth: bool,
}

impl LiveLanes {
    /// What a step works out.
    pub fn placed(&self) -> Lanes {
        self.carried.union(self.finished)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct CompiledMap {
    pub rule: MapRule,
    /// For the CPU. It leaves the colour to the tint where it can.
    pub step: LaneProgram,
    /// What a point that this map placed counts for, from 0 to 1.
    pub visibility: f64,
    /// The row of [`GeneralSystem::alias_tables`] that picks the next map.
    pub row: usize,
}

impl CompiledMap {
    /// One point after a step.
    pub fn apply(&self, point: LaneValues, random: &mut Random) -> LaneValues {
        let (mut after, color) = (self.step.apply(point, random), Lane::Color as usize);
        if !self.step.writes.has(Lane::Color) {
            after[color] = self.rule.tint.apply(point[color]);
        }
        after
    }
}

/// Maps of weight 0 stay, so that the system's structure does not depend on its numbers.
#[derive(Clone, Debug)]
pub(crate) struct GeneralSystem {
    pub maps: Vec<CompiledMap>,
    pub probabilities: Vec<f64>,
    /// Those of an orbit's first step.
    pub opening: Vec<f64>,
    /// The first is the opening. Others exist where the scene has transitions.
    pub alias_tables: Vec<AliasTable>,
    /// Whether any map has transitions, even ones that change nothing.
    pub has_transitions: bool,
    /// Whether faded colours are rounded up or down at random. Otherwise fractions of a level are dropped,
    /// as flam3 drops them.
    pub dithers_levels: bool,
    pub stages: Stages,
    pub lanes: LiveLanes,
    /// The last stage, for the CPU.
    pub finish: Option<LaneProgram>,
}

/// Which map follows which.
struct Choices {
    opening: Vec<f64>,
    alias_tables: Vec<AliasTable>,
    /// Each map's.
    rows: Vec<usize>,
}

impl Scene {
    fn choices(&self, probabilities: &[f64]) -> Result<Choices> {
        let factors =
            |map: &Map| -> Vec<u64> { map.transitions.iter().map(|factor| factor.to_bits()).collect() };
        let chances_after = |factors: &[u64]| {
            let factor = |next: usize| factors.get(next).map_or(1.0, |bits| f64::from_bits(*bits));
            let weights: Vec<f64> =
                (0..self.maps.len()).map(|next| probabilities[next] * factor(next)).collect();
            let is_open = !factors.is_empty() && weights.iter().any(|weight| *weight > 0.0);
            self.orbit.tabulated(if is_open { normalized(weights) } else { probabilities.to_vec() })
        };
        let first =
            if self.orbit.after_first_map == Some(true) { factors(&self.maps[0]) } else { Vec::new() };
        let opening = chances_after(&first);
        let (mut alias_tables, mut known) = (vec![AliasTable::new(&opening)], HashMap::from([(first, 0)]));
        let mut rows = Vec::new();
        for map in &self.maps {
            rows.push(*known.entry(factors(map)).or_insert_with_key(|factors| {
                alias_tables.push(AliasTable::new(&chances_after(factors)));
                alias_tables.len() - 1
            }));
            if alias_tables.len() * self.maps.len() > MAX_TRANSITIONS {
                return Err(Error::Limit(format!(
                    "the transitions are past the limit of {MAX_TRANSITIONS} entries"
                )));
            }
        }
        Ok(Choices { opening, alias_tables, rows })
    }

    pub(crate) fn general_system(&self) -> Result<GeneralSystem> {
        self.require_maps()?;
        self.general_system_through(self.projection()?)
    }

    /// The same for a layer, which is seen as its scene is.
    pub(super) fn general_system_through(&self, projection: PointProjection) -> Result<GeneralSystem> {
        let (stages, probabilities) = (Stages::of(self, projection), self.probabilities());
        let Choices { opening, alias_tables, rows } = self.choices(&probabilities)?;
        let rules = self.maps.iter().zip(self.tints()).map(|(map, tint)| MapRule::new(map, tint)).collect();
        let (lanes, steps) = stages.compile(rules)?;
        let opacity_rule = self.orbit.opacity.unwrap_or_default();
        let compiled = |((map, (rule, step)), row): ((&Map, _), _)| {
            let visibility = map.opacity.unwrap_or(1.0).powf(opacity_rule.exponent());
            CompiledMap { rule, step, visibility, row }
        };
        let has_transitions = self.maps.iter().any(|map| !map.transitions.is_empty());
        Ok(GeneralSystem {
            maps: self.maps.iter().zip(steps).zip(rows).map(compiled).collect(),
            probabilities: if has_transitions { probabilities } else { opening.clone() },
            opening,
            alias_tables,
            has_transitions,
            dithers_levels: opacity_rule == OpacityRule::Linear || lanes.plotted.has(Lane::Paint),
            finish: stages.finish_program(Numbers::Inline, &lanes, None)?,
            stages,
            lanes,
        })
    }
}

impl Stages {
    /// Finds the live lanes, and gives each map a program over those that it has to do with.
    fn compile(&self, rules: Vec<MapRule>) -> Result<(LiveLanes, Vec<(MapRule, LaneProgram)>)> {
        let (mut flows, mut are_tinted) = (Vec::new(), Vec::new());
        for rule in &rules {
            flows.push(Flow::of(|builder, before| {
                let (after, is_tinted) = self.step(builder, rule, before)?;
                are_tinted.push(is_tinted);
                Ok(after)
            })?);
        }
        let last = Flow::of(|builder, walker| self.finish(builder, walker))?;
        let varying = closure(Lanes::PLAIN, &flows, Flow::stirred);
        let plotted = last.stirred(varying).without(Lane::Z).without(Lane::Hidden);
        let finished = last.sources(varying, plotted).union(Lanes::PLAIN);
        let carried =
            closure(Lanes::PLAIN, &flows, |flow, lanes| flow.sources(varying, lanes.union(finished)));
        let lanes = LiveLanes { carried, finished, plotted, has_depth: last.stirred(varying).has(Lane::Z) };
        let compile = |((mut rule, flow), is_tinted): ((MapRule, Flow), bool)| {
            if !lanes.placed().has(Lane::Z) {
                rule.shape = rule.shape.simplified(&self.parameters).unwrap_or(rule.shape);
            }
            let writes = if is_tinted { lanes.placed().without(Lane::Color) } else { lanes.placed() };
            let step = LaneProgram::new(
                Numbers::Inline,
                flow.sources(varying, writes),
                writes,
                |builder, before| Ok(self.step(builder, &rule, before)?.0),
            )?;
            Ok((rule, step))
        };
        Ok((lanes, rules.into_iter().zip(flows).zip(are_tinted).map(compile).collect::<Result<_>>()?))
    }
}

impl GeneralSystem {
    /// The maps that can be picked, with their indices.
    pub fn active(&self) -> impl Iterator<Item = (usize, &CompiledMap)> + Clone {
        self.maps.iter().enumerate().filter(|(index, _)| self.probabilities[*index] > 0.0)
    }

    /// Plots only this share of the points that it did.
    pub fn thin(&mut self, share: f64) -> Result<()> {
        self.stages.density = Some(self.stages.density.unwrap_or(1.0) * share);
        self.finish = self.stages.finish_program(Numbers::Inline, &self.lanes, None)?;
        Ok(())
    }

    /// Whether any point counts for something.
    pub fn is_visible(&self) -> bool {
        let least = if self.dithers_levels { f64::MIN_POSITIVE } else { 1.0 };
        self.active().any(|(_, map)| map.visibility * 255.0 >= least)
    }

    /// What keeps its maps from being functions of the plane, whose images are all shown.
    pub fn beyond_plane(&self) -> Option<&'static str> {
        let reads_color = |map: &CompiledMap| map.step.reads.has(Lane::Color);
        [
            (self.lanes.placed().has(Lane::Z), "points with a z"),
            (self.lanes.placed().has(Lane::Hidden), "a map that hides points"),
            (self.maps.iter().any(reads_color), "a map that works with a point's colour"),
        ]
        .into_iter()
        .find_map(|(has, feature)| has.then_some(feature))
    }

    /// The same, or else what colours its points besides the maps' tints.
    pub fn beyond_tints(&self) -> Option<&'static str> {
        let recolors =
            self.maps.iter().any(|map| map.step.writes.has(Lane::Color) || map.step.writes.has(Lane::Paint));
        self.beyond_plane().or(recolors.then_some("a map that colours points directly"))
    }
}

impl Scene {
    /// Fails for a scene whose maps are more than `job` can follow.
    pub(crate) fn require_plane(&self, job: &str) -> Result<()> {
        let is_plain = !self.has_z() && self.maps.iter().all(|map| !matches!(map.shape, Shape::Nonlinear(_)));
        let feature = if is_plain { None } else { self.general_system()?.beyond_plane() };
        let feature = feature.or((!self.layers.is_empty()).then_some("layers"));
        feature.map_or(Ok(()), |feature| {
            Err(invalid!("{job} needs plain maps of the plane, and the scene has {feature}; only the chaos game can draw it"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lane_is_live_only_if_it_can_bear_on_the_picture() {
        let (plain, deep) = (Lanes::PLAIN, Lanes::PLAIN.with(Lane::Z));
        let shear = "[final]\naffine = [1, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 0]";
        let (hiding, hidden) = ("x = 'x/2'\ny = 'y/2'\nhide = 'x > 0'", plain.with(Lane::Hidden));
        for (orbit, map, rest, carried, finished) in [
            ("z = true", "variations = { hemisphere = 1 }", "", plain, plain),
            ("z = true", "variations = { spherical3D = 1 }", shear, plain, plain),
            ("z = true", "variations = { hemisphere = 1, spherical3D = 1 }", "", deep, plain),
            ("z = false", "variations = { hemisphere = 1, spherical3D = 1 }", "", plain, plain),
            ("z = true", "variations = { hemisphere = 1 }", shear, plain, deep),
            ("z = true", "variations = { hemisphere = 1, linear = 0.5 }", shear, deep, deep),
            (
                "z = true",
                "variations = { hemisphere = 1, linear = 0.5 }\npreserve_z = false",
                shear,
                plain,
                deep,
            ),
            ("keep_hidden = false", hiding, "[[map]]\nvariations = { swirl = 1 }", plain, hidden),
            ("keep_hidden = true", hiding, "[[map]]\nvariations = { swirl = 1 }", hidden, hidden),
        ] {
            let text =
                format!("render = {{ orbit_length = 1000 }}\n[orbit]\n{orbit}\n[[map]]\n{map}\n{rest}");
            let lanes = Scene::parse(&text).unwrap().general_system().unwrap().lanes;
            assert_eq!((lanes.carried, lanes.finished), (carried, finished), "{text}");
        }
    }
}
