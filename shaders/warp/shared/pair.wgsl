// A pair of systems, in either dimension. It has bindings 8 to 10, and leaves 11 to the `stack` of `walk`.
//
// The host writes, for the pair's structure and never for its numbers:
//   const COUNT, HEAD, SOURCE_IS_AFFINE, TARGET_IS_AFFINE, HAS_MASKS, IS_LISTED
//   const SPARES_REGISTERS         for a GPU, where they bound how many waves run at once
//   fn load_pair()                 call it first, before any branch; it fills `pair`
//   fn symbol_at(index) -> Symbol
//   fn holds(index, p) -> bool     whether a map's mask holds, or it has none
//   fn has_mask(index) -> bool
//   fn advance_source(index, p) and advance_target(index, p), which apply a map of any kind

// Each coordinate of the position of a point that is off the target attractor.
const NOWHERE = -1e30;
// Stands for the preimage of a point that has none near the unit cube.
const FAR = 1e6;

struct Affine {
    linear: Matrix,
    offset: Point,
}

// The two maps of one address symbol.
struct Symbol {
    source: Map,
    // The target map. `target` is a reserved word.
    aim: Map,
    // Its inverse less ½, if it is affine; for a search, itself in the attractor's box.
    helper: Affine,
    factor: f32,
}

// The fields are those of `Walk` and `SystemPair` on the host.
struct Pair {
    entry: Affine,
    exit: Affine,
    entry_back: Affine,
    exit_back: Affine,
    seed: Affine,
    // `AddressSearch::view` and `unbox`.
    view: Affine,
    unbox: Affine,
    cells: Point,
    region_min: Point,
    region_max: Point,
    threshold: f32,
    blend: f32,
    length: u32,
    // Bins along each axis.
    side: u32,
    // Elements of `stack` for each invocation.
    levels: u32,
    is_identity: bool,
}

// The pair, then the symbols, then the masks' numbers: a vector or a column in each element.
@group(0) @binding(8) var<storage, read> pair_numbers: array<vec4f>;
// `MapBins::table`.
@group(0) @binding(9) var<storage, read> pair_bins: array<u32>;
// The first of `pair_numbers` again, for `load_pair`: uniforms cost less to read.
@group(0) @binding(10) var<uniform> pair_head: array<vec4f, HEAD>;

var<private> pair: Pair;

// Where one level of an invocation's stack is. A private array would become scratch memory. The 64
// invocations of a workgroup have each level side by side, so that they share cache lines.
fn stack_index(invocation: u32, level: u32) -> u32 {
    return (invocation & ~63u) * pair.levels + 64u * level + (invocation & 63u);
}

fn is_nowhere(position: Point) -> bool {
    return position.x < 0.5 * NOWHERE;
}

fn apply_affine(map: Affine, p: Point) -> Point {
    return map.offset + map.linear * p;
}

fn apply_map(map: Map, is_affine: bool, p: Point) -> Point {
    if is_affine {
        return map.offset + map.linear * p;
    }
    return apply_twisted(map, p);
}

fn either_symbol(a: Symbol, b: Symbol, take_b: bool) -> Symbol {
    return Symbol(
        either_map(a.source, b.source, take_b),
        either_map(a.aim, b.aim, take_b),
        Affine(
            either_matrix(a.helper.linear, b.helper.linear, take_b),
            select(a.helper.offset, b.helper.offset, take_b),
        ),
        select(a.factor, b.factor, take_b),
    );
}

// Whether a point of the picture is outside the region, and so stays where it is.
fn is_spared(p: Point) -> bool {
    return any(p < pair.region_min) | any(p > pair.region_max);
}

// A point of the picture, moved its share of the way to a position.
fn blended(p: Point, position: Point) -> Point {
    return select(p + pair.blend * (position - p), position, pair.blend == 1.0);
}

// The position for a point of the picture, from its place in the source system.
fn leave(p: Point, source: Point) -> Point {
    return blended(p, apply_affine(pair.exit, source));
}
