//! A pair of systems for shaders: code for its structure, and buffers for its numbers.

use std::fmt::Write;

use wgpu::Buffer;

use crate::error::Result;
use crate::formula::WGSL_LIBRARY;
use crate::geometry::multilinear::Multilinear;
use crate::geometry::{Affine, Bounds, Point};
use crate::gpu::{Gpu, shader};
use crate::warp::{Addressing, Search, Walk};

/// Up to this many maps are kept in registers and all tried, which spares a load at every step.
const FEW: usize = 9;

/// A kernel made of `source` and an entry point calls `load_pair()` before any branch, and then
/// `walk(point) -> Point`, which gives `NOWHERE` off the attractor. `Point` is `vec2f` or `vec3f`.
/// Pairs that differ only in their numbers have the same source, and so the same kernels.
pub(crate) struct PairOnGpu {
    /// Uses bindings 8 and 9. It has `batch.wgsl` too.
    pub source: String,
    numbers: Buffer,
    bins: Buffer,
}

/// Lays numbers out for `pair_numbers`, and gives the WGSL that reads each thing back.
#[derive(Default)]
struct Table<const D: usize> {
    numbers: Vec<[f32; 4]>,
    /// The element that `at` stands for.
    base: usize,
}

impl<const D: usize> Table<D> {
    fn vector(&mut self, values: &[f64]) -> String {
        self.numbers.push(std::array::from_fn(|k| values.get(k).map_or(0.0, |&value| value as f32)));
        format!("pair_numbers[at + {}u]", self.numbers.len() - 1 - self.base)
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

    fn flat(&mut self, map: &Affine<D>) -> String {
        format!("Flat({})", self.affine_parts(map))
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
        };
        let region = walk.pair.region.unwrap_or(Bounds { min: [-1e29; D], max: [1e29; D] });
        let mut fields =
            Vec::from([walk.entry, walk.exit, walk.seed, view, unbox].map(|map| self.flat(&map)));
        fields.extend([cells, region.min, region.max].map(|point| self.point(point)));
        fields.extend([walk.threshold, walk.pair.blend].map(|value| self.number(value)));
        fields.extend([walk.length, side].map(|count| format!("u32({})", self.number(count as f64))));
        fields.push(self.number(walk.is_identity().into()) + " > 0.0");
        format!("Pair({})", fields.join(", "))
    }

    fn symbol(&mut self, walk: &Walk<D>, index: usize) -> String {
        let helper = match &walk.addressing {
            Addressing::Orbit(_) => walk.inverses[index].unwrap_or_else(Affine::identity),
            Addressing::Search(search) => search.maps[index],
        };
        let (from, to) = (&walk.pair.from, &walk.pair.to);
        let [source, aim] = [&from.maps[index], &to.maps[index]].map(|map| self.map(map));
        format!("Symbol({source}, {aim}, {}, {})", self.flat(&helper), self.number(from.factors[index]))
    }
}

/// The source, and what goes into `pair_numbers`.
pub(super) fn describe<const D: usize>(walk: &Walk<D>) -> (String, Vec<[f32; 4]>) {
    let (from, to) = (&walk.pair.from, &walk.pair.to);
    let count = to.maps.len();
    let mut table = Table::<D>::default();
    let mut code = String::from(if D == 2 { shader!("warp/plane") } else { shader!("warp/space") });
    code += shader!("batch", "warp/pair");
    let mut loads = format!("    let at = 0u;\n    pair = {};\n", table.pair(walk));
    let mut line = |text: String| code += &(text + "\n");

    let first = table.numbers.len();
    let mut symbol = String::new();
    for index in 0..count {
        table.base = table.numbers.len();
        symbol = table.symbol(walk, index);
    }
    let stride = (table.numbers.len() - first) / count;
    table.base = 0;
    line(format!(
        "fn read_symbol(index: u32) -> Symbol {{ let at = {first}u + {stride}u * index; return {symbol}; }}"
    ));
    let mut chosen = if count <= FEW { "symbol_0" } else { "read_symbol(index)" }.to_owned();
    for index in (0..count).filter(|_| count <= FEW) {
        line(format!("var<private> symbol_{index}: Symbol;"));
        _ = writeln!(loads, "    symbol_{index} = read_symbol({index}u);");
        if index > 0 {
            chosen = format!("either_symbol({chosen}, symbol_{index}, index == {index}u)");
        }
    }
    line(format!("fn symbol_at(index: u32) -> Symbol {{ return {chosen}; }}"));

    let mut tests = vec!["true".to_owned(); count];
    let mut cases = String::new();
    for (index, mask) in to.masks.iter().enumerate().filter_map(|(index, mask)| Some((index, mask.as_ref()?)))
    {
        for (place, number) in mask.program.gpu_numbers().into_iter().enumerate() {
            line(format!("var<private> mask_{index}_{place}: f32;"));
            _ = writeln!(loads, "    mask_{index}_{place} = {};", table.number(number.into()));
        }
        line(mask.program.wgsl(&format!("mask_{index}"), |place| format!("mask_{index}_{place}")));
        tests[index] = format!("mask_{index}({}, 0u) == 1.0", ["p.x", "p.y", "p.z"][..D].join(", "));
        _ = write!(cases, "case {index}u: {{ return {}; }} ", tests[index]);
    }
    line(format!(
        "fn holds(index: u32, p: Point) -> bool {{ switch index {{ {cases}default: {{ return true; }} }} }}"
    ));
    line(format!("fn load_pair() {{\n{loads}}}"));

    // Newton's method for every one of eight trilinear maps would cost more than a list.
    let is_listed = count > FEW || (D == 3 && !to.is_affine());
    line(format!("const COUNT = {count}u;\nconst IS_LISTED = {is_listed};"));
    line(format!(
        "const SOURCE_IS_AFFINE = {};\nconst TARGET_IS_AFFINE = {};",
        from.is_affine(),
        to.is_affine()
    ));
    line(format!("const HAS_MASKS = {};", !to.masks.is_empty()));
    match &walk.addressing {
        Addressing::Orbit(_) => {
            let attempt = |index: usize| format!("try_symbol(symbol_{index}, {index}u, {}, p)", tests[index]);
            let attempts = (0..count).filter(|_| !is_listed).map(attempt);
            let best = attempts.reduce(|best, next| format!("better_step({best}, {next})"));
            line(format!(
                "fn step_unrolled(p: Point) -> Step {{ return {}; }}",
                best.as_deref().unwrap_or("Step()")
            ));
            let bits = (count - 1).ilog2() as usize + 1;
            // A few sizes only, so that dragging a node does not ask for a new kernel.
            let longest = if from.is_affine() { 1 } else { walk.length.next_power_of_two().max(512) };
            line(format!(
                "const SYMBOL_BITS = {bits}u;\nconst ADDRESS_WORDS = {}u;",
                longest.div_ceil(32 / bits)
            ));
            line(shader!("warp/orbit", "warp/walk").to_owned());
        }
        Addressing::Search(search) => {
            let [cell, center] =
                [Search::<D>::CELL, Search::<D>::CENTER].map(|[a, b]| format!("vec2f({a}, {b})"));
            line(format!("const CELL = {cell};\nconst CENTER = {center};"));
            line(format!("const DEPTH = {}u;\nconst BUDGET = {}u;", search.depth, Search::<D>::BUDGET));
            line(shader!("warp/search").to_owned());
        }
    }
    if !to.masks.is_empty() {
        code += WGSL_LIBRARY;
    }
    (code, table.numbers)
}

impl PairOnGpu {
    pub fn new<const D: usize>(gpu: &Gpu, walk: &Walk<D>) -> Result<Self> {
        let (source, numbers) = describe(walk);
        let bins = match &walk.addressing {
            Addressing::Orbit(bins) => &bins.table[..],
            Addressing::Search(_) => &[],
        };
        Ok(Self { source, numbers: gpu.storage(&numbers)?, bins: gpu.storage(bins)? })
    }

    pub fn bindings(&self) -> [(&'static str, &Buffer); 2] {
        [("pair_numbers", &self.numbers), ("pair_bins", &self.bins)]
    }
}
