//! A pair of systems for shaders: code for its structure, and buffers for its numbers.

use std::collections::BTreeMap;
use std::fmt::Write;

use wgpu::Buffer;

use super::stack::StackShape;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::formula::{Program, WGSL_LIBRARY};
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Affine, Bounds, Point};
use crate::gpu::warp::{orbit, search};
use crate::gpu::{Batches, Bindings, Gpu, Tuning, shader};
use crate::plan::warp::{Addressing, Mask, SystemPair, Walk, WarpSystem};

/// The elements of `pair_numbers` that are also in a uniform buffer.
const HEAD: usize = 256;

/// A kernel made of `source` and an entry point calls `load_pair()` before any branch, and then
/// `walk(point, id.x) -> Point`, which gives `NOWHERE` off the attractor. `Point` is `vec2f` or `vec3f`.
/// Pairs that differ only in their numbers have the same source, and so the same kernels.
pub(crate) struct PairOnGpu {
    /// Uses bindings 8 to 11. It has `shared/batch.wgsl` too.
    pub source: String,
    numbers: Buffer,
    head: Buffer,
    bins: Buffer,
    stack: StackShape,
}

/// Lays numbers out for `pair_numbers`, and gives the WGSL that reads each thing back.
#[derive(Default)]
struct NumberTable<const D: usize> {
    numbers: Vec<[f32; 4]>,
    /// The element that `at` stands for, while the code is to read a symbol by its index.
    base: Option<usize>,
}

impl<const D: usize> NumberTable<D> {
    fn vector(&mut self, values: &[f64]) -> String {
        self.numbers.push(std::array::from_fn(|k| values.get(k).map_or(0.0, |&value| value as f32)));
        match (self.numbers.len() - 1, self.base) {
            (index, Some(base)) => format!("pair_numbers[at + {}u]", index - base),
            (index @ ..HEAD, None) => format!("pair_head[{index}]"),
            (index, None) => format!("pair_numbers[{index}]"),
        }
    }

    fn number(&mut self, value: f64) -> String {
        self.vector(&[value]) + ".x"
    }

    fn point(&mut self, point: Point<D>) -> String {
        format!("point_of({})", self.vector(&point))
    }

    fn matrix(&mut self, column: impl Fn(usize) -> Point<D>) -> String {
        format!("Matrix({})", (0..D).map(|axis| self.point(column(axis))).collect::<Vec<_>>().join(", "))
    }

    fn affine_parts(&mut self, map: &Affine<D>) -> String {
        format!("{}, {}", self.matrix(|axis| map.column(axis)), self.point(map.offset))
    }

    fn affine_map(&mut self, map: &Affine<D>) -> String {
        format!("Affine({})", self.affine_parts(map))
    }

    fn map(&mut self, map: &Multilinear<D>) -> String {
        let affine = self.affine_parts(&map.affine);
        match D {
            2 => format!("Map({affine}, {})", self.point(map.twists[0])),
            _ => format!("Map({affine}, {}, {})", self.matrix(|k| map.twists[k]), self.point(map.twists[3])),
        }
    }

    fn pair(&mut self, walk: &Walk<D>) -> String {
        let none = Affine::identity();
        let (view, unbox, cells, side) = match &walk.addressing {
            Addressing::Orbit(bins) => (none, none, [1.0; D], bins.side),
            Addressing::Search(search) => (search.view, search.unbox, search.cells, 1),
            Addressing::Blind => (none, none, [1.0; D], 1),
        };
        let region = walk.pair.region.unwrap_or(Bounds { min: [-1e29; D], max: [1e29; D] });
        let mut fields = Vec::from(
            [walk.entry, walk.exit, walk.entry_back, walk.exit_back, walk.seed, view, unbox]
                .map(|map| self.affine_map(&map)),
        );
        fields.extend([cells, region.min, region.max].map(|point| self.point(point)));
        fields.extend([walk.threshold, walk.pair.blend].map(|value| self.number(value)));
        let counts = [walk.length, side, StackShape::of(walk).levels];
        fields.extend(counts.map(|count| format!("u32({})", self.number(count as f64))));
        fields.push(self.number(walk.is_identity().into()) + " > 0.0");
        format!("Pair({})", fields.join(", "))
    }

    fn symbol(&mut self, walk: &Walk<D>, index: usize) -> String {
        let helper = match &walk.addressing {
            Addressing::Search(search) => search.maps[index],
            _ => walk.cells[index]
                .inverse
                .unwrap_or_else(Affine::identity)
                .then(&Affine::translation([-0.5; D])),
        };
        let (from, to) = (&walk.pair.from, &walk.pair.to);
        let [source, aim] = [&from.maps[index], &to.maps[index]].map(|map| self.map(map));
        format!("Symbol({source}, {aim}, {}, {})", self.affine_map(&helper), self.number(from.factors[index]))
    }
}

/// Writes the code for a pair's structure, and lays out its numbers as it goes.
struct PairWriter<'a, const D: usize> {
    walk: &'a Walk<D>,
    tuning: Tuning,
    table: NumberTable<D>,
    code: String,
    /// The body of `load_pair`.
    loads: String,
}

impl<const D: usize> PairWriter<'_, D> {
    fn line(&mut self, text: &str) {
        _ = writeln!(self.code, "{text}");
    }

    /// A private variable that `load_pair` fills.
    fn keep(&mut self, name: &str, kind: &str, value: &str) {
        self.line(&format!("var<private> {name}: {kind};"));
        _ = writeln!(self.loads, "    {name} = {value};");
    }

    /// Whether `load_pair` reads all symbols, which spares a load at every step. That pays most on a
    /// software driver. On a GPU more than a few small ones would leave room for too few waves.
    fn is_in_registers(&self) -> bool {
        self.walk.pair.to.maps.len() <= self.tuning.pick(if D == 2 { 4 } else { 0 }, orbit::FEW)
    }

    fn symbols(&mut self) {
        let (count, first) = (self.walk.pair.to.maps.len(), self.table.numbers.len());
        let (mut chosen, is_indexed) = (String::new(), !self.is_in_registers());
        for index in 0..count {
            self.table.base = is_indexed.then_some(self.table.numbers.len());
            let (symbol, name) = (self.table.symbol(self.walk, index), format!("symbol_{index}"));
            if is_indexed {
                chosen = symbol;
            } else {
                self.keep(&name, "Symbol", &symbol);
                chosen = if index == 0 {
                    name
                } else {
                    format!("either_symbol({chosen}, {name}, index == {index}u)")
                };
            }
        }
        self.table.base = None;
        let at = format!("let at = {first}u + {}u * index;", (self.table.numbers.len() - first) / count);
        self.line(&format!("fn symbol_at(index: u32) -> Symbol {{ {at} return {chosen}; }}"));
    }

    /// Writes a program as a function, and gives its call on `p`.
    fn function(&mut self, name: &str, program: &Program) -> String {
        let mut numbers = Vec::new();
        for (place, number) in program.gpu_numbers().into_iter().enumerate() {
            let (value, variable) = (self.table.number(number.into()), format!("{name}_{place}"));
            // A GPU reads a number where it is used, at no cost, and would hold a variable in a register.
            if self.tuning == Tuning::Software {
                self.keep(&variable, "f32", &value);
            }
            numbers.push(self.tuning.pick(value, variable));
        }
        self.line(&program.wgsl(name, |place| numbers[place].clone()));
        format!("{name}({}, 0u)", ["p.x", "p.y", "p.z"][..D].join(", "))
    }

    /// Writes a function of `index` that returns one of `cases`, or else `rest`.
    fn switch(&mut self, signature: &str, cases: impl Iterator<Item = (usize, String)>, rest: &str) {
        let cases: String =
            cases.map(|(index, value)| format!("case {index}u: {{ return {value}; }} ")).collect();
        match cases.is_empty() {
            true => self.line(&format!("fn {signature} {{ return {rest}; }}")),
            false => self.line(&format!(
                "fn {signature} {{ switch index {{ {cases}default: {{ return {rest}; }} }} }}"
            )),
        }
    }

    /// Gives the test of `p` for each map that has a mask.
    fn masks(&mut self) -> BTreeMap<usize, String> {
        let masks = self
            .walk
            .pair
            .to
            .masks
            .iter()
            .enumerate()
            .filter_map(|(index, mask)| Some((index, mask.as_ref()?)));
        let test = |(index, mask): (usize, &Mask)| {
            (index, self.function(&format!("mask_{index}"), &mask.program) + " == 1.0")
        };
        let tests: BTreeMap<usize, String> = masks.map(test).collect();
        self.switch("holds(index: u32, p: Point) -> bool", tests.clone().into_iter(), "true");
        self.switch(
            "has_mask(index: u32) -> bool",
            tests.keys().map(|&index| (index, "true".into())),
            "false",
        );
        self.line(&format!("const HAS_MASKS = {};", !tests.is_empty()));
        tests
    }

    /// `role` is "source" or "target", and `field` is where a `Symbol` has that map.
    fn maps(&mut self, system: &WarpSystem<D>, role: &str, field: &str) {
        let is_affine = format!("{}_IS_AFFINE", role.to_uppercase());
        self.line(&format!("const {is_affine} = {};", system.is_affine()));
        let call = |(index, formula)| (index, self.function(&format!("{role}_{index}"), formula));
        let calls: Vec<_> = system.formulas.iter().enumerate().map(call).collect();
        let plain = format!("apply_map(symbol_at(index).{field}, {is_affine}, p)");
        self.switch(&format!("advance_{role}(index: u32, p: Point) -> Point"), calls.into_iter(), &plain);
    }
}

/// The source, and what goes into `pair_numbers`.
pub(crate) fn describe<const D: usize>(walk: &Walk<D>, tuning: Tuning) -> (String, Vec<[f32; 4]>) {
    let SystemPair { from, to, .. } = &walk.pair;
    let mut table = NumberTable::default();
    let loads = format!("    pair = {};\n", table.pair(walk));
    let space = if D == 2 { shader!("warp/shared/plane") } else { shader!("warp/shared/space") };
    let mut writer = PairWriter {
        walk,
        tuning,
        table,
        code: [space, shader!("shared/batch", "warp/shared/pair")].concat(),
        loads,
    };
    writer.line(&format!("const HEAD = {HEAD};\nconst COUNT = {}u;", to.maps.len()));
    writer.line(&format!("const SPARES_REGISTERS = {};", tuning == Tuning::Hardware));
    writer.symbols();
    writer.maps(from, "source", "source");
    writer.maps(to, "target", "aim");
    let tests = writer.masks();
    match &walk.addressing {
        Addressing::Orbit(_) => writer.line(&orbit::source(walk, &tests, writer.is_in_registers())),
        Addressing::Search(_) => writer.line(&search::source::<D>()),
        Addressing::Blind => {}
    }
    if !tests.is_empty() || !from.formulas.is_empty() || !to.formulas.is_empty() {
        writer.line(WGSL_LIBRARY);
    }
    (format!("{}fn load_pair() {{\n{}}}\n", writer.code, writer.loads), writer.table.numbers)
}

impl PairOnGpu {
    pub fn new<const D: usize>(gpu: &Gpu, walk: &Walk<D>) -> Result<Self> {
        let (source, numbers) = describe(walk, gpu.tuning);
        let bins = match &walk.addressing {
            Addressing::Orbit(bins) => &bins.table[..],
            _ => &[],
        };
        let head: [[f32; 4]; HEAD] =
            std::array::from_fn(|index| numbers.get(index).copied().unwrap_or_default());
        Ok(Self {
            source,
            head: gpu.uniform(&head)?,
            numbers: gpu.storage(&numbers)?,
            bins: gpu.storage(bins)?,
            stack: StackShape::of(walk),
        })
    }

    pub fn bindings(&self) -> [(&'static str, &Buffer); 3] {
        [("pair_numbers", &self.numbers), ("pair_head", &self.head), ("pair_bins", &self.bins)]
    }

    /// Runs an entry point of `code`, which follows the pair's own source, on `count` items.
    pub fn for_each(
        &self,
        gpu: &Gpu,
        code: &str,
        entry: &str,
        more: &Bindings,
        count: usize,
        progress: Progress,
    ) -> Result<()> {
        let kernel = gpu.kernel(&(self.source.clone() + code), entry)?;
        gpu.for_each(&kernel, &[&self.bindings(), more].concat(), count, progress)
    }

    /// Likewise for an entry point that calls `walk`.
    pub fn walk_each(
        &self,
        gpu: &Gpu,
        code: &str,
        entry: &str,
        more: &Bindings,
        count: usize,
        progress: Progress,
    ) -> Result<()> {
        let stacks = self.stack.allocate(gpu, count)?;
        let mut batches = Batches::new(gpu, &gpu.kernel(&(self.source.clone() + code), entry)?, count)?;
        batches.most_workgroups = batches.most_workgroups.min(stacks.workgroups);
        batches.submit_all(gpu, &[&self.bindings(), more, &[("stack", &stacks.buffer)]].concat(), progress)
    }
}
