//! The rules for any maps, with xaos. Walkers step in pools, lined up by map, unless a
//! software driver is quicker without.

use super::shared::generator::{FEW, Generated, UNIFORM_VECTORS};
use super::shared::pool::PoolShape;
use super::shared::schedule::OrbitSchedule;
use super::{WalkerRules, Walkers};
use crate::base::error::Result;
use crate::formula::WGSL_LIBRARY;
use crate::gpu::{Gpu, Tuning, shader};
use crate::plan::{GeneralWalk, mixing_time};
use crate::scene::GeneralSystem;
use crate::scene::lanes::Lanes;

/// Walkers that are this near each other, in bins, have met.
const MEETING: f64 = 0.05;

/// What it costs a software driver to line a walker up, in plain operations.
const SHUFFLING_COST: usize = 600;
const SORTING_COST: usize = 1000;

/// What stands for `chaos/general/census.wgsl`, outside the benchmark.
pub(super) const NO_CENSUS: &str = "fn count_form(step: u32, slot: u32, map: u32) {}\nfn report_forms() {}\n";

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct GeneralUniform {
    to_bins_x: [f32; 4],
    to_bins_y: [f32; 4],
    jitter: [f32; 3],
    limit: f32,
    period: [f32; 4],
    bounds: [u32; FEW],
    to_palette: [f32; 3],
    map_count: u32,
    start_count: u32,
    padding: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct KeptWalker {
    state: [f32; 3],
    row: u32,
}

/// Whether walkers carry more than x, y and colour, and so are kept in two [`KeptWalker`]s each.
fn is_wide(system: &GeneralSystem) -> bool {
    system.lanes.carried != Lanes::PLAIN
}

/// How walkers are pooled, or `None` if they go alone.
fn pool_shape(system: &GeneralSystem, generated: &Generated, tuning: Tuning) -> Option<PoolShape> {
    let lining_up = if system.has_transitions { SORTING_COST } else { SHUFFLING_COST };
    // Alone, numbers in storage would be one buffer too many.
    let is_alone =
        tuning == Tuning::Software && generated.are_numbers_uniform && generated.divergence_cost < lining_up;
    (!is_alone).then(|| PoolShape::new(tuning, generated.form_count, system.has_transitions, is_wide(system)))
}

/// The source, but for the census of a pool.
fn source(system: &GeneralSystem, generated: &Generated, shape: Option<PoolShape>) -> String {
    let walkers = match shape {
        None => shader!("chaos/general/alone").to_owned(),
        Some(shape) if system.has_transitions => {
            shape.wgsl() + shader!("chaos/general/pool", "chaos/general/sort") + &generated.slots_before()
        }
        Some(shape) => shape.wgsl() + shader!("chaos/general/pool", "chaos/general/shuffle"),
    };
    [shader!("chaos/general/mod"), &walkers, WGSL_LIBRARY, &generated.source].concat()
}

pub(super) fn rules(gpu: &Gpu, walk: &GeneralWalk, samples: u64, census: &str) -> Result<WalkerRules> {
    let (orbits, system, starts) = (walk.orbits, &walk.orbits.system, &walk.orbits.starts);
    let generated = Generated::of(system, gpu.tuning)?;
    let shape = pool_shape(system, &generated, gpu.tuning);
    let source = source(system, &generated, shape);
    let Generated { numbers, are_numbers_uniform, slots, .. } = generated;
    // Past this, a product with a coordinate could be infinite.
    let single = |value: f64| value.clamp(-3e37 / starts.limit, 3e37 / starts.limit) as f32;
    let row = |axis: usize| {
        [walk.to_bins.linear[axis][0], walk.to_bins.linear[axis][1], walk.to_bins.offset[axis], 0.0]
            .map(single)
    };
    let rules = GeneralUniform {
        to_bins_x: row(0),
        to_bins_y: row(1),
        jitter: starts.jitter.map(|value| value as f32),
        limit: starts.limit as f32,
        period: walk.wrap.map_or([0.0; 4], |wrap| {
            let [across, down] = wrap.period.map(|side| side as f32);
            [across, down, 1.0 / across, 1.0 / down]
        }),
        bounds: std::array::from_fn(|k| slots.get(k).map_or(u32::MAX, |slot| slot.bound)),
        to_palette: [walk.palette_lookup.scale, walk.palette_lookup.dither, walk.palette_lookup.offset]
            .map(|number| number as f32),
        map_count: slots.len() as u32,
        start_count: starts.points.len() as u32,
        padding: [0; 3],
    };
    let records = 1 + usize::from(is_wide(system));
    let kept = |point: &[f64; 4]| {
        let [x, y, color, z] = point.map(|value| value as f32);
        [[x, y, color], [z, 0.0, 0.0]].into_iter().take(records).map(|state| KeptWalker { state, row: 0 })
    };
    let starts: Vec<_> = starts.points.iter().flat_map(kept).collect();
    let columns: Vec<[u32; 2]> =
        system.alias_tables.iter().flat_map(|alias_table| alias_table.columns.clone()).collect();
    let numbers = match are_numbers_uniform {
        true => gpu.uniform::<[[f32; 4]; UNIFORM_VECTORS]>(&std::array::from_fn(|k| {
            numbers.get(k).copied().unwrap_or_default()
        }))?,
        false => gpu.storage(&numbers)?,
    };
    let mut buffers = vec![
        ("rules", gpu.uniform(&rules)?),
        ("columns", gpu.storage(&columns)?),
        ("slots", gpu.storage(&slots)?),
        ("numbers", numbers),
    ];
    let Some(shape) = shape else {
        buffers.push(("starts", gpu.storage(&starts)?));
        return Ok(WalkerRules::independent(
            gpu,
            &source,
            buffers,
            samples,
            orbits.warm_up,
            orbits.orbit_length,
        ));
    };
    let schedule = OrbitSchedule::pooled(
        samples,
        orbits.warm_up,
        orbits.orbit_length,
        shape.capacity.into(),
        gpu.tuning,
        |length| mixing_time(orbits, length, MEETING / walk.to_bins.contraction()),
    );
    Ok(WalkerRules {
        source: source + census,
        buffers,
        warm_up: orbits.warm_up,
        schedule,
        walkers: Walkers::Pooled { starts, records },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::variations::Variation;
    use crate::gpu::chaos::shared::generator::MapSlot;
    use crate::gpu::chaos::{INDEPENDENT, SOURCE};
    use crate::gpu::check::assert_layout;
    use crate::scene::Scene;

    /// With walkers pooled, and alone.
    fn sources(text: &str) -> [String; 2] {
        let system = Scene::parse(text).unwrap().general_system().unwrap();
        let generated = Generated::of(&system, Tuning::Hardware).unwrap();
        let shape = pool_shape(&system, &generated, Tuning::Hardware);
        [(shape, NO_CENSUS), (None, INDEPENDENT)]
            .map(|(shape, rest)| [SOURCE, &source(&system, &generated, shape), rest].concat())
    }

    /// A scene with each kind of number in it, all made from `k`.
    fn rich(k: f64) -> String {
        format!(
            "parameters = {{ k = {k} }}
            [[map]]\nanchor = [{k}, 1]\nx = 'x + {k}*p^2'\ny = 'sin(k*y)^k'\nweight = {k}\ntransitions = [{k}, 1]
            [[map]]\naffine = [{k}, 0, 0, 1, {k}, 0]\nvariations = {{ julian = {k}, linear = 1 }}
            parameters = {{ julian_power = {k} }}\npost = [1, 0, 0, 1, {k}, 0]\nweight = 1\nopacity = {k}\ncolor = {k}
            [final]\nvariations = {{ spherical = {k} }}\nopacity = {k}\ncolor_speed = {k}"
        )
    }

    /// A scene whose walkers have every lane.
    fn wide(k: f64) -> String {
        format!(
            "orbit = {{ keep_hidden = true, density = {k}, intensity = {k} }}\ncamera = {{ fog = {{ density = {k} }} }}
            [[map]]\nx = 'z*{k}'\ny = 'color'\nz = 'x/2 + {k}'\nnew_color = 'y*{k}'\nhide = 'y > {k}'\ndirect_color = {k}
            [[map]]\naffine = [{k}, 0, 0, 0, {k}, 0, 0, {k}, 0, 1, 0, 0]\ntransitions = [1, {k}]"
        )
    }

    #[test]
    fn no_number_of_a_scene_changes_its_kernel() {
        for k in [0.0, 1.0] {
            assert_eq!(sources(&rich(k)), sources(&rich(0.37)));
        }
        assert_eq!(sources(&wide(0.6)), sources(&wide(0.37)));
    }

    #[test]
    fn the_rules_are_portable_for_every_variation_of_flam3() {
        let every: String = Variation::names_in_flam3()
            .map(|name| format!("[[map]]\nvariations = {{ {name} = 1 }}\n"))
            .collect();
        for source in [sources(&rich(0.5)), sources(&wide(0.5)), sources(&every.repeat(3))].concat() {
            let source = crate::gpu::histogram::portable_writer(&source);
            assert_layout!(&source, MapSlot { form, at, row, bound });
            assert_layout!(&source, KeptWalker { state, row });
            assert_layout!(
                &source,
                GeneralUniform {
                    to_bins_x,
                    to_bins_y,
                    jitter,
                    limit,
                    period,
                    bounds,
                    to_palette,
                    map_count,
                    start_count
                }
            );
        }
    }
}
