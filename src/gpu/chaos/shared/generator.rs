//! WGSL for the structure of any system, with all its numbers in buffers.

use std::collections::HashMap;

use crate::base::error::Result;
use crate::formula::{Builder, Numbers, Program};
use crate::gpu::Tuning;
use crate::scene::GeneralSystem;
use crate::scene::lanes::{Lane, Lanes};

/// Up to this many maps, choices and numbers come from chains of selections, which beat indexing.
pub(in crate::gpu::chaos) const FEW: usize = 8;

/// The most vectors of numbers that are copied out of their buffer before the loop.
const CACHED_VECTORS: usize = 48;

/// The most vectors of a uniform buffer on every device.
pub(in crate::gpu::chaos) const UNIFORM_VECTORS: usize = 1024;

/// As in `chaos/general/sort.wgsl`.
const SORT_KEYS: usize = 32;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(in crate::gpu::chaos) struct MapSlot {
    pub form: u32,
    /// In vectors of four numbers.
    pub at: u32,
    pub row: u32,
    pub bound: u32,
}

/// Maps that differ only in their numbers, and so share a function.
struct MapForm {
    program: Program,
    /// Their slots.
    maps: Vec<usize>,
}

/// The functions that the files of `chaos/general/` ask of the host, and what those read.
#[derive(Default)]
pub(in crate::gpu::chaos) struct Generated {
    pub source: String,
    pub numbers: Vec<[f32; 4]>,
    /// Whether `numbers` is a uniform. On a GPU it is not if lanes index it, which some do one at a time.
    pub are_numbers_uniform: bool,
    /// In the order of their forms, or under transitions in that of the scene.
    pub slots: Vec<MapSlot>,
    pub form_count: usize,
    /// What running every form costs beyond running an average one, in plain operations.
    pub divergence_cost: usize,
}

fn number_at(at: impl std::fmt::Display, index: usize) -> String {
    format!("numbers[{at}u + {}u][{}]", index / 4, index % 4)
}

/// Some lanes of `state`, each with a comma after it.
fn arguments(lanes: Lanes) -> String {
    const FIELDS: [&str; 6] = ["x", "y", "color", "z", "hidden", "paint"];
    lanes.iter().map(|lane| format!("state.{}, ", FIELDS[lane as usize])).collect()
}

/// The `PointState` whose `lanes` are the first of `results`.
fn state_of_results(lanes: Lanes, visibility: &str) -> String {
    let field = |lane: Lane| match lanes.iter().position(|given| given == lane) {
        Some(index) => format!("results[{index}]"),
        None => format!("{:.1}", lane.idle()),
    };
    format!("PointState({}, {visibility})", Lane::ALL.map(field).join(", "))
}

impl Generated {
    pub fn of(system: &GeneralSystem, tuning: Tuning) -> Result<Self> {
        let (mut code, mut forms, mut known) = (Self::default(), Vec::<MapForm>::new(), HashMap::new());
        let mut maps = Vec::new();
        for (map, probability) in system.maps.iter().zip(&system.probabilities) {
            let mut builder = Builder::new(Numbers::Buffered);
            let before = system.lanes.carried.inputs(&mut builder);
            let (after, _) = system.stages.step(&mut builder, &map.rule, before)?;
            let mut results = system.lanes.placed().values(after);
            results.push(builder.parameter(map.visibility));
            let program = builder.finish(&results);
            let at = code.store(&program);
            let form = *known.entry(program.wgsl("", |_| String::new())).or_insert_with(|| {
                forms.push(MapForm { program, maps: Vec::new() });
                forms.len() - 1
            });
            maps.push((MapSlot { form: form as u32, at, row: map.row as u32, bound: 0 }, probability));
        }
        if !system.has_transitions {
            maps.sort_by_key(|(slot, _)| slot.form);
        }
        let mut total = 0.0;
        for (index, (slot, probability)) in maps.into_iter().enumerate() {
            total += probability;
            forms[slot.form as usize].maps.push(index);
            code.slots.push(MapSlot { bound: (total * 2f64.powi(32)).round() as u32, ..slot });
        }
        code.form_count = forms.len();
        let cost: usize = forms.iter().map(|form| form.program.gpu_cost()).sum();
        code.divergence_cost = cost - cost / forms.len();
        code.write_switches(system);
        code.write_maps(&forms, system);
        code.write_choice(system);
        code.write_final(system)?;
        code.write_numbers(tuning);
        Ok(code)
    }

    fn are_few(&self) -> bool {
        self.slots.len() <= FEW
    }

    /// Appends a program's numbers, and says where they begin.
    fn store(&mut self, program: &Program) -> u32 {
        let (at, numbers) = (self.numbers.len(), program.gpu_numbers());
        let vector = |part: &[f32]| std::array::from_fn(|k| part.get(k).copied().unwrap_or(0.0));
        self.numbers.extend(numbers.chunks(4).map(vector));
        at as u32
    }

    fn write_numbers(&mut self, tuning: Tuning) {
        let length = self.numbers.len();
        let (array, binding) = (format!("array<vec4f, {length}>"), "@group(0) @binding(6)");
        // Of few maps every index is a constant, so a copy lies in registers.
        if self.are_few() && length <= CACHED_VECTORS {
            self.source = self.source.replace("numbers[", "cached_numbers[");
            self.source += &format!("var<private> cached_numbers: {array};\n");
            self.source += "fn cache_numbers() { cached_numbers = numbers; }\n";
        } else {
            self.source += "fn cache_numbers() {}\n";
        }
        let is_indexed = !self.are_few() && self.form_count < self.slots.len();
        self.are_numbers_uniform = (tuning == Tuning::Software || !is_indexed) && length <= UNIFORM_VECTORS;
        self.source += &match self.are_numbers_uniform {
            true => format!("{binding} var<uniform> numbers: {array};\n"),
            false => format!("{binding} var<storage, read> numbers: array<vec4f>;\n"),
        };
    }

    fn write_switches(&mut self, system: &GeneralSystem) {
        let is_wide = system.lanes.carried != Lanes::PLAIN;
        for (name, value) in [
            ("IS_WIDE", is_wide),
            ("IS_PAINTED", system.lanes.plotted.has(Lane::Paint)),
            ("DITHERS_LEVELS", system.dithers_levels),
        ] {
            self.source += &format!("const {name} = {value};\n");
        }
    }

    fn write_maps(&mut self, forms: &[MapForm], system: &GeneralSystem) {
        let (inputs, placed) = (arguments(system.lanes.carried), system.lanes.placed());
        let after = state_of_results(placed, &format!("results[{}]", placed.count()));
        let (are_few, mut cases) = (self.are_few(), String::new());
        for (index, MapForm { program, maps }) in forms.iter().enumerate() {
            // Of few maps, `at` is the map's index.
            let number = |k: usize| match are_few || maps.len() == 1 {
                true => maps[1..].iter().fold(number_at(self.slots[maps[0]].at, k), |others, map| {
                    format!("select({others}, {}, at == {map}u)", number_at(self.slots[*map].at, k))
                }),
                false => number_at("at + 0", k),
            };
            self.source += &program.wgsl(&format!("form_{index}"), number);
            let label =
                if index + 1 == forms.len() { "default".to_owned() } else { format!("case {index}u") };
            cases +=
                &format!("        {label}: {{ let results = form_{index}({inputs}at); after = {after}; }}\n");
        }
        let form = if forms.len() == self.slots.len() {
            "map".to_owned()
        } else if are_few {
            let digits = self.slots.iter().rev().fold(0, |digits, slot| digits << 4 | slot.form);
            format!("({digits:#x}u >> (4u * map)) & 15u")
        } else {
            "slots[map].form".to_owned()
        };
        let at = if are_few { "map" } else { "slots[map].at" };
        self.source += &format!(
            "fn form_of(map: u32) -> u32 {{ return {form}; }}\n\
             fn apply_map(map: u32, state: PointState) -> PointState {{\n    let at = {at};\n    var after: PointState;\n    \
             switch form_of(map) {{\n{cases}    }}\n    return after;\n}}\n"
        );
    }

    fn write_choice(&mut self, system: &GeneralSystem) {
        let (choice, row) = if system.has_transitions {
            ("choose_by_alias(bits, row)", "slots[map].row")
        } else {
            self.write_map_at();
            ("map_at(bits)", "0u")
        };
        self.source += &format!("fn choose(bits: u32, row: u32) -> u32 {{ return {choice}; }}\n");
        self.source += &format!("fn row_after(map: u32) -> u32 {{ return {row}; }}\n");
    }

    /// Of many maps it is a binary search, unrolled.
    fn write_map_at(&mut self) {
        let last = self.slots.len() - 1;
        let steps: String = if self.are_few() {
            (0..last)
                .map(|k| format!("    map += u32(bits > cached.bounds[{}][{}]);\n", k / 4, k % 4))
                .collect()
        } else {
            let step = |power: u32| {
                let (reach, probe) = (1 << power, format!("min(map + {}u, {last}u)", (1 << power) - 1));
                format!("    map += select(0u, {reach}u, bits > slots[{probe}].bound);\n")
            };
            (0..=last.ilog2()).rev().map(step).collect()
        };
        self.source += &format!(
            "fn map_at(bits: u32) -> u32 {{\n    var map = 0u;\n{steps}    return min(map, {last}u);\n}}\n"
        );
    }

    /// What `chaos/general/sort.wgsl` needs besides.
    pub fn slots_before(&self) -> String {
        let terms: String = (0..self.form_count.min(SORT_KEYS) - 1)
            .map(|key| format!("    sum += select(0u, atomicLoad(&counts[{key}]), key > {key}u);\n"))
            .collect();
        format!("fn slots_before(key: u32) -> u32 {{\n    var sum = 0u;\n{terms}    return sum;\n}}\n")
    }

    fn write_final(&mut self, system: &GeneralSystem) -> Result<()> {
        let mut body = "return state;".to_owned();
        if let Some(finish) =
            system.stages.finish_program(Numbers::Buffered, &system.lanes, system.stages.projection.jitter)?
        {
            let at = self.store(&finish.program);
            self.source += &finish.program.wgsl("finish", |index| number_at(at, index));
            let shown = state_of_results(finish.writes, "state.visibility");
            body = format!("let results = finish({}0u); return {shown};", arguments(finish.reads));
        }
        self.source += &format!("fn apply_final(state: PointState) -> PointState {{ {body} }}\n");
        Ok(())
    }
}
