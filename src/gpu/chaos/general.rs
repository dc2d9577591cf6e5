//! The rules for any maps of the plane, with xaos: WGSL generated for a scene's structure, with all its
//! numbers in buffers.

use std::collections::HashMap;

use super::WalkerRules;
use crate::base::error::Result;
use crate::formula::{Builder, Numbers, Program, WGSL_LIBRARY};
use crate::gpu::{Gpu, shader};
use crate::plan::GeneralWalk;
use crate::scene::GeneralSystem;
use crate::scene::general::{final_program, lower_step};

/// Up to this many maps, choices and numbers come from chains of selections, which beat indexing.
const FEW: usize = 8;

/// The most vectors of numbers that are copied out of their buffer before the loop.
const CACHED_VECTORS: usize = 48;

/// The most vectors of a uniform buffer on every device.
const UNIFORM_VECTORS: usize = 1024;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct GeneralUniform {
    to_bins_x: [f32; 4],
    to_bins_y: [f32; 4],
    jitter: [f32; 3],
    limit: f32,
    period: [f32; 4],
    bounds: [u32; FEW],
    dither: f32,
    map_count: u32,
    start_count: u32,
    padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct MapSlot {
    form: u32,
    /// In vectors of four numbers.
    at: u32,
    row: u32,
}

/// Maps that differ only in their numbers, and so share a function.
struct MapForm {
    program: Program,
    maps: Vec<usize>,
}

#[derive(Default)]
struct Generated {
    source: String,
    numbers: Vec<[f32; 4]>,
    slots: Vec<MapSlot>,
}

fn number_at(at: impl std::fmt::Display, index: usize) -> String {
    format!("numbers[{at}u + {}u][{}]", index / 4, index % 4)
}

impl Generated {
    fn of(system: &GeneralSystem) -> Result<Self> {
        let (mut code, mut forms, mut known) = (Self::default(), Vec::<MapForm>::new(), HashMap::new());
        for (index, map) in system.maps.iter().enumerate() {
            let mut builder = Builder::new(Numbers::Buffered);
            let [_, [x, y, color]] = lower_step(&mut builder, &map.shape, map.tint, &system.parameters)?;
            let visibility = builder.parameter(map.visibility);
            let program = builder.finish(&[x, y, color, visibility]);
            let at = code.store(&program);
            let form = *known.entry(program.wgsl("", |_| String::new())).or_insert_with(|| {
                forms.push(MapForm { program, maps: Vec::new() });
                forms.len() - 1
            });
            forms[form].maps.push(index);
            code.slots.push(MapSlot { form: form as u32, at, row: map.row as u32 });
        }
        code.write_maps(&forms);
        code.write_choice(system);
        code.write_final(system)?;
        code.write_numbers();
        code.source.insert_str(0, &[shader!("chaos/general"), WGSL_LIBRARY].concat());
        Ok(code)
    }

    /// Appends a program's numbers, and says where they begin.
    fn store(&mut self, program: &Program) -> u32 {
        let (at, numbers) = (self.numbers.len(), program.gpu_numbers());
        let vector = |part: &[f32]| std::array::from_fn(|k| part.get(k).copied().unwrap_or(0.0));
        self.numbers.extend(numbers.chunks(4).map(vector));
        at as u32
    }

    fn write_numbers(&mut self) {
        let length = self.numbers.len();
        let (array, binding) = (format!("array<vec4f, {length}>"), "@group(0) @binding(6)");
        // Of few maps every index is a constant, so a copy lies in registers.
        if self.slots.len() <= FEW && length <= CACHED_VECTORS {
            self.source = self.source.replace("numbers[", "cached_numbers[");
            self.source += &format!("var<private> cached_numbers: {array};\n");
            self.source += "fn cache_numbers() { cached_numbers = numbers; }\n";
        } else {
            self.source += "fn cache_numbers() {}\n";
        }
        self.source += &match length {
            ..=UNIFORM_VECTORS => format!("{binding} var<uniform> numbers: {array};\n"),
            _ => format!("{binding} var<storage, read> numbers: array<vec4f>;\n"),
        };
    }

    fn write_maps(&mut self, forms: &[MapForm]) {
        let (are_few, mut cases) = (self.slots.len() <= FEW, String::new());
        for (index, MapForm { program, maps }) in forms.iter().enumerate() {
            // Of few maps, `at` is the map's index.
            let number = |k: usize| match are_few || maps.len() == 1 {
                true => maps[1..].iter().fold(number_at(self.slots[maps[0]].at, k), |others, map| {
                    format!("select({others}, {}, at == {map}u)", number_at(self.slots[*map].at, k))
                }),
                false => number_at("at + 0", k),
            };
            self.source += &program.wgsl(&format!("form_{index}"), number);
            let label = match are_few {
                _ if index + 1 == forms.len() => "default".to_owned(),
                true => format!(
                    "case {}",
                    maps.iter().map(|map| format!("{map}u")).collect::<Vec<_>>().join(", ")
                ),
                false => format!("case {index}u"),
            };
            cases +=
                &format!("        {label}: {{ after = form_{index}(state.x, state.y, state.z, at); }}\n");
        }
        let (selector, at) = if are_few { ("map", "map") } else { ("slots[map].form", "slots[map].at") };
        self.source += &format!(
            "fn apply_map(map: u32, state: vec3f) -> vec4f {{\n    let at = {at};\n    var after: vec4f;\n    \
             switch {selector} {{\n{cases}    }}\n    return after;\n}}\n"
        );
    }

    fn write_choice(&mut self, system: &GeneralSystem) {
        let (count, has_rows) = (system.maps.len(), system.has_transitions);
        let passed: String = (1..count)
            .map(|k| format!(" + u32(bits > cached.bounds[{}][{}])", (k - 1) / 4, (k - 1) % 4))
            .collect();
        let choice = if count <= FEW && !has_rows {
            format!("0u{passed}")
        } else {
            "choose_by_alias(bits, row)".into()
        };
        let row = if has_rows { "slots[map].row" } else { "0u" };
        self.source += &format!("fn choose(bits: u32, row: u32) -> u32 {{ return {choice}; }}\n");
        self.source += &format!("fn row_after(map: u32) -> u32 {{ return {row}; }}\n");
    }

    fn write_final(&mut self, system: &GeneralSystem) -> Result<()> {
        let mut shown = "state";
        if let Some(map) = &system.final_map {
            let program = final_program(map, &system.parameters, Numbers::Buffered)?;
            let at = self.store(&program);
            self.source += &program.wgsl("finish", |index| number_at(at, index));
            shown = "finish(state.x, state.y, state.z, 0u)";
        }
        self.source += &format!("fn apply_final(state: vec3f) -> vec3f {{ return {shown}; }}\n");
        Ok(())
    }
}

pub(super) fn rules(gpu: &Gpu, walk: &GeneralWalk) -> Result<WalkerRules> {
    let (system, starts) = (&walk.orbits.system, &walk.orbits.starts);
    let Generated { source, numbers, slots } = Generated::of(system)?;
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
        bounds: std::array::from_fn(|k| {
            (system.probabilities.iter().take(k + 1).sum::<f64>() * 2f64.powi(32)).round() as u32
        }),
        dither: walk.dither as f32,
        map_count: slots.len() as u32,
        start_count: starts.points.len() as u32,
        padding: 0,
    };
    let points: Vec<[f32; 4]> =
        starts.points.iter().map(|&[x, y, color]| [x, y, color, 0.0].map(|value| value as f32)).collect();
    let columns: Vec<[u32; 2]> =
        system.alias_tables.iter().flat_map(|alias_table| alias_table.columns.clone()).collect();
    let numbers = match numbers.len() {
        ..=UNIFORM_VECTORS => gpu.uniform::<[[f32; 4]; UNIFORM_VECTORS]>(&std::array::from_fn(|k| {
            numbers.get(k).copied().unwrap_or_default()
        }))?,
        _ => gpu.storage(&numbers)?,
    };
    let buffers = vec![
        ("rules", gpu.uniform(&rules)?),
        ("starts", gpu.storage(&points)?),
        ("columns", gpu.storage(&columns)?),
        ("slots", gpu.storage(&slots)?),
        ("numbers", numbers),
    ];
    Ok(WalkerRules { source, buffers, warm_up: walk.orbits.warm_up })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::variations::Variation;
    use crate::gpu::chaos::SOURCE;
    use crate::gpu::check::assert_layout;
    use crate::scene::Scene;

    fn source(text: &str) -> String {
        [SOURCE, &Generated::of(&Scene::parse(text).unwrap().general_system().unwrap()).unwrap().source]
            .concat()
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

    #[test]
    fn no_number_of_a_scene_changes_its_kernel() {
        for k in [0.0, 1.0] {
            assert_eq!(source(&rich(k)), source(&rich(0.37)));
        }
    }

    #[test]
    fn the_rules_are_portable_for_every_variation() {
        let every: String =
            Variation::names().map(|name| format!("[[map]]\nvariations = {{ {name} = 1 }}\n")).collect();
        for source in [source(&rich(0.5)), source(&every.repeat(3))] {
            let source = crate::gpu::histogram::portable_writer(&source);
            assert_layout!(&source, MapSlot { form, at, row });
            assert_layout!(
                &source,
                GeneralUniform {
                    to_bins_x,
                    to_bins_y,
                    jitter,
                    limit,
                    period,
                    bounds,
                    dither,
                    map_count,
                    start_count
                }
            );
        }
    }
}
