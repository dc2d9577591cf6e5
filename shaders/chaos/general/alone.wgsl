// The rules of `shared/independent.wgsl`, for maps that are so few and cheap that a software driver
// loses less by running them all than by lining walkers up. A walker keeps its row in `memory`, under a
// bit for whether it is hidden. The host adds `fn choose(bits: u32, row: u32) -> u32` and
// `fn row_after(map: u32) -> u32`.

@group(0) @binding(5) var<storage, read> starts: array<KeptWalker>;

// The walker's generator, while formulas draw from it.
var<private> stream: vec4u;

// The walker as its last map left it.
var<private> placed: PointState;

const HIDDEN_BIT = 0x80000000u;

fn stream_bits() -> u32 {
    var state = stream;
    let bits = next_bits(&state);
    stream = state;
    return bits;
}

fn start_record(index: u32) -> vec3f {
    return starts[index].state;
}

fn start(walker: ptr<function, Walker>) {
    stream = (*walker).random;
    let state = fresh_state();
    (*walker).point = vec3f(state.x, state.y, state.z);
    (*walker).color = state.color;
    (*walker).random = stream;
}

fn advance(walker: ptr<function, Walker>) -> bool {
    stream = (*walker).random;
    let hidden = (*walker).memory & select(0u, HIDDEN_BIT, IS_WIDE);
    let map = choose(stream_bits(), (*walker).memory - hidden);
    let point = (*walker).point;
    placed = apply_map(map, unplaced(vec3f(point.xy, (*walker).color), vec2f(point.z, f32(hidden != 0u))));
    let is_lost = is_lost_at(placed);
    let kept = select(vec4f(placed.x, placed.y, placed.z, placed.visibility), vec4f(0.0), is_lost);
    placed = PointState(kept.x, kept.y, placed.color, kept.z, placed.hidden, placed.paint, kept.w);
    (*walker).point = kept.xyz;
    (*walker).color = placed.color;
    (*walker).memory = row_after(map) | select(0u, HIDDEN_BIT, IS_WIDE & (placed.hidden != 0.0) & !is_lost);
    (*walker).random = stream;
    return is_lost;
}

fn hit_of(walker: ptr<function, Walker>) -> Hit {
    stream = (*walker).random;
    let hit = hit_of_state(placed, unit_from_bits(stream.x));
    (*walker).random = stream;
    return hit;
}
