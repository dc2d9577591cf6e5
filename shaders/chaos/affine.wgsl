// The rules for affine maps of the plane. The host adds `fn choose(bits: u32) -> Step`: for a few
// maps a chain of selections, which beats indexing, and for many `choose_by_alias`.

struct AffineRules {
    // From the walkers' coordinates to bins.
    to_bins: Step,
    // x, y and colour.
    start: vec3f,
    maps: u32,
    // The first maps. Map k + 1 is picked by words from bounds[k] up.
    few: array<Step, 8>,
    bounds: array<vec4u, 2>,
}

@group(0) @binding(2) var<uniform> rules: AffineRules;
@group(0) @binding(3) var<storage, read> steps: array<Step>;
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;

var<private> held: AffineRules;

fn hold() {
    held = rules;
}

fn choose_by_alias(bits: u32) -> Step {
    // The high half of bits × maps picks a column, and the low half a side of it.
    let column = ((bits >> 16u) * held.maps + (((bits & 0xffffu) * held.maps) >> 16u)) >> 16u;
    let sides = columns[column];
    return steps[select(sides.y, column, bits * held.maps < sides.x)];
}

fn choose_if(is_chosen: bool, chosen: Step, otherwise: Step) -> Step {
    return Step(select(otherwise.row_x, chosen.row_x, is_chosen), select(otherwise.row_y, chosen.row_y, is_chosen));
}

fn start(walker: ptr<function, Walker>) {
    (*walker).point = vec3f(held.start.xy, 0.0);
    (*walker).color = held.start.z;
}

fn advance(walker: ptr<function, Walker>) -> bool {
    var random = (*walker).random;
    let map = choose(next_bits(&random));
    (*walker).random = random;
    // A system that contracts only on average can stray far, and must not reach infinity.
    (*walker).point = vec3f(clamp(apply(map, (*walker).point.xy), vec2f(-1e12), vec2f(1e12)), 0.0);
    (*walker).color = tint(map, (*walker).color);
    return false;
}

fn mark(walker: ptr<function, Walker>) -> Mark {
    return Mark(apply(held.to_bins, (*walker).point.xy), ink_at((*walker).color));
}
