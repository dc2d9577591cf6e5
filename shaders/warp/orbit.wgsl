// The masked dynamical system, for a target attractor that fills the cube. As `Walk::step_alone`.
// The host writes `fn step_unrolled(p) -> Step`, which tries every map, for pairs that have few.

struct Step {
    index: u32,
    // Where the inverse of that map takes the point; until `step_back` ends, from the cube's middle.
    before: Point,
    // ½ when the map's mask and image hold the point, and otherwise more. It is the bits of that float,
    // which keep its order and are quicker to compare.
    miss: u32,
}

const HOLDS = 0x3f000000u;

fn try_symbol(symbol: Symbol, index: u32, is_allowed: bool, p: Point) -> Step {
    var before: Point;
    if TARGET_IS_AFFINE {
        before = apply_flat(symbol.helper, p);
    } else {
        before = invert_twisted(symbol.aim, p) - 0.5;
    }
    let sizes = bitcast<Index>(abs(before));
    let miss = max(max(sizes.x, sizes.y), max(sizes[D - 1u], HOLDS));
    return Step(index, before, select(bitcast<u32>(bitcast<f32>(miss) + 1.0), miss, is_allowed));
}

// Of equals, the first.
fn better_step(a: Step, b: Step) -> Step {
    let take_b = b.miss < a.miss;
    return Step(select(a.index, b.index, take_b), select(a.before, b.before, take_b), min(a.miss, b.miss));
}

fn step_listed(p: Point) -> Step {
    let side = Index(pair.side);
    let bin = index_at(min(Index(saturate(p) * f32(pair.side)), side - 1u), side);
    var best = Step(0u, p - 0.5, 0xffffffffu);
    let end = pair_bins[bin + 1u];
    for (var at = pair_bins[bin]; at < end && best.miss > HOLDS; at++) {
        let index = pair_bins[at];
        best = better_step(best, try_symbol(symbol_at(index), index, holds(index, p), p));
    }
    return best;
}

fn step_back(p: Point) -> Step {
    var best: Step;
    if IS_LISTED {
        best = step_listed(p);
    } else {
        best = step_unrolled(p);
    }
    // This is `saturate`, likewise by the bits.
    let inside = clamp(bitcast<Signed>(best.before + 0.5), Signed(0), bitcast<Signed>(Point(1.0)));
    return Step(best.index, bitcast<Point>(inside), best.miss);
}
