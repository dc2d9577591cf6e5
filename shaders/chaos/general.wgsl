// The rules for any maps of the plane, with xaos. The host adds, for the scene's structure,
//     fn choose(bits: u32, row: u32) -> u32              the next map, by a row of the transitions
//     fn row_after(map: u32) -> u32                      the row that follows a map
//     fn apply_map(map: u32, state: vec3f) -> vec4f      x, y and colour after it, and its visibility
//     fn apply_final(state: vec3f) -> vec3f              the same three as they are plotted
//     fn cache_numbers()                                 copies the numbers of a few maps
// A walker keeps the visibility in `point.z`, and in `memory` its row.

struct GeneralUniform {
    // From the scene's units to bins: a row is dotted with (x, y, 1).
    to_bins_x: vec4f,
    to_bins_y: vec4f,
    // How far from a start a walker may be put: x, y and colour.
    jitter: vec3f,
    // A walker has blown up when a coordinate is undefined or larger than this.
    limit: f32,
    // For a tile, its size in bins and the reciprocals; otherwise 0.
    period: vec4f,
    // Of few maps, map k + 1 is picked by words above bounds[k].
    bounds: array<vec4u, 2>,
    // The most that is added to a colour at random, to blend the palette's entries.
    dither: f32,
    map_count: u32,
    start_count: u32,
}

// Where the host has put a map.
struct MapSlot {
    // Which function runs it, and where its numbers begin.
    form: u32,
    at: u32,
    // The row of the transitions that picks the next map.
    row: u32,
}

@group(0) @binding(2) var<uniform> rules: GeneralUniform;
@group(0) @binding(3) var<storage, read> starts: array<vec4f>;
// An alias table for each row of the transitions.
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;
@group(0) @binding(5) var<storage, read> slots: array<MapSlot>;
// Binding 6 is the generated code's numbers.

var<private> cached: GeneralUniform;
var<private> cached_origin: vec2f;

fn cache_uniforms() {
    cached = rules;
    cached_origin = vec2f(window.origin);
    cache_numbers();
}

// The walker's generator, while formulas draw from it.
var<private> stream: vec4u;

fn stream_bits() -> u32 {
    var state = stream;
    let bits = next_bits(&state);
    stream = state;
    return bits;
}

fn formula_random() -> f32 {
    return unit_from_bits(stream_bits());
}

fn choose_by_alias(bits: u32, row: u32) -> u32 {
    // The high half of bits × maps picks a column, and the low half a side of it.
    let column = ((bits >> 16u) * cached.map_count + (((bits & 0xffffu) * cached.map_count) >> 16u)) >> 16u;
    let sides = columns[row * cached.map_count + column];
    return select(sides.y, column, bits * cached.map_count < sides.x);
}

// By its bits, so that it holds for an overflow even where the compiler assumes that there is none.
fn is_within(point: vec2f, limit: f32) -> bool {
    return all((bitcast<vec2u>(point) & vec2u(0x7fffffffu)) <= vec2u(bitcast<u32>(limit)));
}

fn start(walker: ptr<function, Walker>) {
    stream = (*walker).random;
    let point = starts[stream_bits() % cached.start_count].xyz;
    let state = point + cached.jitter * (2.0 * vec3f(formula_random(), formula_random(), formula_random()) - 1.0);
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
    let shown = apply_final(vec3f((*walker).point.xy, (*walker).color));
    (*walker).random = stream;
    let is_defined = is_within(shown.xy, cached.limit);
    let point = vec3f(select(vec2f(0.0), shown.xy, is_defined), 1.0);
    let in_bins = vec2f(dot(cached.to_bins_x.xyz, point), dot(cached.to_bins_y.xyz, point));
    let middle = floor(clamp(in_bins, vec2f(-1e9), vec2f(1e9))) + 0.5;
    let position = middle - cached.period.xy * floor((middle - cached_origin) * cached.period.zw);
    // Fractions of a level are dropped, as flam3 drops them.
    let full = hot_palette_at(shown.z + cached.dither * unit_from_bits(stream.x));
    let levels = vec4u(vec4f(vec4u(full & vec2u(0xffffu), full >> vec2u(16u))) * (*walker).point.z);
    return Hit(select(vec2f(-1e9), position, is_defined & (levels.w > 0u)), levels.xy | (levels.zw << vec2u(16u)));
}
