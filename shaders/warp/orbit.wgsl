// Addresses by the masked dynamical system, for a target attractor that fills the cube. `step_back` is
// `Walk::step_alone`. The host writes `fn step_trying_all(p) -> OrbitStep`, for pairs that have few maps;
// `const SYMBOL_BITS` and `COMPOSES`; and `const SOURCE_IS_REGULAR`, for source maps that differ
// only in their offsets.

// The full words of an address that `follow_storing` has found so far.
@group(0) @binding(11) var<storage, read_write> stack: array<u32>;

struct OrbitStep {
    index: u32,
    // Where the inverse of that map takes the point; until `step_back` ends, from the cube's middle.
    before: Point,
    // ½ when the map's mask and image hold the point, and otherwise more. It is the bits of that float,
    // which keep its order and are quicker to compare.
    miss: u32,
}

const HOLDS = 0x3f000000u;

fn try_symbol(symbol: Symbol, index: u32, is_allowed: bool, p: Point) -> OrbitStep {
    var before: Point;
    if TARGET_IS_AFFINE {
        before = apply_affine(symbol.helper, p);
    } else {
        before = invert_aim(symbol.aim, index, p) - 0.5;
    }
    let sizes = bitcast<Index>(abs(before));
    let miss = max(max(sizes.x, sizes.y), max(sizes[D - 1u], HOLDS));
    return OrbitStep(index, before, select(bitcast<u32>(bitcast<f32>(miss) + 1.0), miss, is_allowed));
}

// Of equals, the first.
fn better_step(a: OrbitStep, b: OrbitStep) -> OrbitStep {
    let take_b = b.miss < a.miss;
    return OrbitStep(select(a.index, b.index, take_b), select(a.before, b.before, take_b), min(a.miss, b.miss));
}

// Every lane reads the same symbol at each turn, which a GPU does with one scalar load.
fn step_looped(p: Point) -> OrbitStep {
    var best = OrbitStep(0u, p - 0.5, 0xffffffffu);
    for (var index = 0u; index < COUNT; index++) {
        best = better_step(best, try_symbol(symbol_at(index), index, holds(index, p), p));
    }
    return best;
}

fn step_listed(p: Point) -> OrbitStep {
    let side = Index(pair.side);
    let bin = index_at(min(Index(saturate(p) * f32(pair.side)), side - 1u), side);
    var best = OrbitStep(0u, p - 0.5, 0xffffffffu);
    let end = pair_bins[bin + 1u];
    for (var at = pair_bins[bin]; at < end && best.miss > HOLDS; at++) {
        let index = pair_bins[at];
        best = better_step(best, try_symbol(symbol_at(index), index, holds(index, p), p));
    }
    return best;
}

fn step_back(p: Point) -> OrbitStep {
    var best: OrbitStep;
    if IS_LISTED {
        best = step_listed(p);
    } else {
        best = step_trying_all(p);
    }
    // This is `saturate`, likewise by the bits.
    let inside = clamp(bitcast<Signed>(best.before + 0.5), Signed(0), bitcast<Signed>(Point(1.0)));
    return OrbitStep(best.index, bitcast<Point>(inside), best.miss);
}

const UNROLLED = select(2u, 1u, IS_LISTED);

// The start of an address: where the orbit has got to, and its source maps composed.
struct Prefix {
    point: Point,
    map: Affine,
    scale: f32,
}

fn first_symbol(p: Point) -> Prefix {
    let step = step_back(p);
    let alike = symbol_at(select(step.index, 0u, SOURCE_IS_REGULAR));
    return Prefix(step.before, Affine(alike.source.linear, symbol_at(step.index).source.offset), alike.factor);
}

fn extended(word: Prefix) -> Prefix {
    let next = first_symbol(word.point);
    let map = Affine(word.map.linear * next.map.linear, apply_affine(word.map, next.map.offset));
    return Prefix(next.point, map, word.scale * next.scale);
}

// Affine source maps are composed as the symbols come, so the address is never stored. A turn of
// the loop takes UNROLLED symbols, since one too many does no harm and the loop has its own cost.
fn follow_composing(start: Point) -> Point {
    var word = first_symbol(start);
    for (var length = 1u; (length < pair.length) & (word.scale > pair.threshold); length += UNROLLED) {
        word = extended(word);
        if UNROLLED == 2u {
            word = extended(word);
        }
    }
    return apply_affine(word.map, apply_affine(pair.seed, word.point));
}

// Otherwise the source maps are applied afterwards, last symbol first.
fn follow_storing(start: Point, invocation: u32) -> Point {
    const SYMBOLS_A_WORD = 32u / SYMBOL_BITS;
    // The newest symbols are in `word`, and most addresses need no more.
    var word = 0u;
    var length = 0u;
    var p = start;
    var scale = 1.0;
    loop {
        let step = step_back(p);
        p = step.before;
        word = (word << SYMBOL_BITS) | step.index;
        scale *= symbol_at(step.index).factor;
        length++;
        if (length >= pair.length) | (scale <= pair.threshold) {
            break;
        }
        if length % SYMBOLS_A_WORD == 0u {
            stack[stack_index(invocation, length / SYMBOLS_A_WORD - 1u)] = word;
        }
    }
    p = apply_affine(pair.seed, p);
    loop {
        p = apply_map(symbol_at(word & ((1u << SYMBOL_BITS) - 1u)).source, SOURCE_IS_AFFINE, p);
        word >>= SYMBOL_BITS;
        length--;
        if length == 0u {
            break;
        }
        if length % SYMBOLS_A_WORD == 0u {
            word = stack[stack_index(invocation, length / SYMBOLS_A_WORD - 1u)];
        }
    }
    return p;
}

// The position in the source of a point of the target, or NOWHERE.
fn walk(p: Point, invocation: u32) -> Point {
    let start = apply_affine(pair.entry, max(p, Point(-FAR)));
    var source: Point;
    if COMPOSES {
        source = follow_composing(saturate(start));
    } else {
        source = follow_storing(saturate(start), invocation);
    }
    let position = select(leave(p, source), Point(NOWHERE), largest(abs(start - 0.5)) > 0.500001);
    return select(position, p, is_nowhere(p) | is_spared(p));
}
