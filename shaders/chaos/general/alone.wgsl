// The rules of `shared/independent.wgsl`, for maps that are so few and cheap that a software driver
// loses less by running them all than by lining walkers up. A walker keeps its row in `memory`, and its
// last map's visibility in `point.z`. The host adds `fn choose(bits: u32, row: u32) -> u32` and
// `fn row_after(map: u32) -> u32`.

@group(0) @binding(5) var<storage, read> starts: array<KeptWalker>;

// The walker's generator, while formulas draw from it.
var<private> stream: vec4u;

fn stream_bits() -> u32 {
    var state = stream;
    let bits = next_bits(&state);
    stream = state;
    return bits;
}

fn start_point(index: u32) -> vec3f {
    return starts[index].state;
}

fn start(walker: ptr<function, Walker>) {
    stream = (*walker).random;
    let state = fresh_state();
    (*walker).point = vec3f(state.xy, 0.0);
    (*walker).color = state.z;
    (*walker).random = stream;
}

fn advance(walker: ptr<function, Walker>) -> bool {
    stream = (*walker).random;
    let map = choose(stream_bits(), (*walker).memory);
    let state = apply_map(map, vec3f((*walker).point.xy, (*walker).color));
    let is_lost = !is_within(state.xy, cached.limit);
    (*walker).point = select(state.xyw, vec3f(0.0), is_lost);
    (*walker).color = state.z;
    (*walker).memory = row_after(map);
    (*walker).random = stream;
    return is_lost;
}

fn hit_of(walker: ptr<function, Walker>) -> Hit {
    stream = (*walker).random;
    let hit = hit_of_state(vec3f((*walker).point.xy, (*walker).color), (*walker).point.z, unit_from_bits(stream.x));
    (*walker).random = stream;
    return hit;
}
