// The rules for any maps of the plane. The host adds, for the scene's structure,
//     fn apply_map(map: u32, state: vec3f) -> vec4f      x, y and colour after it, and its visibility
//     fn apply_final(state: vec3f) -> vec3f              the same three as they are plotted
//     fn form_of(map: u32) -> u32                        which function runs a map
//     fn cache_numbers()                                 copies the numbers of a few maps
// and `pool.wgsl` or `alone.wgsl`, which move the walkers, define `stream_bits` and `start_point`.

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
    // The `bound` of the first few slots.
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
    // The probabilities up to its own, in units of 2⁻³². Words above this pick a later map.
    bound: u32,
}

// A walker between dispatches.
struct KeptWalker {
    // x, y and colour.
    state: vec3f,
    row: u32,
}

@group(0) @binding(2) var<uniform> rules: GeneralUniform;
@group(0) @binding(3) var<storage, read> slots: array<MapSlot>;
// An alias table for each row of the transitions.
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;
// Binding 6 is the generated code's numbers.

var<private> cached: GeneralUniform;

fn cache_uniforms() {
    cached = rules;
    cache_numbers();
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
    return all((bitcast<vec2i>(point) & vec2i(0x7fffffff)) <= vec2i(bitcast<i32>(limit)));
}

fn fresh_state() -> vec3f {
    let point = start_point(((stream_bits() >> 16u) * cached.start_count) >> 16u);
    return point + cached.jitter * (2.0 * vec3f(formula_random(), formula_random(), formula_random()) - 1.0);
}

// `chance` is from 0 to 1.
fn hit_of_state(state: vec3f, visibility: f32, chance: f32) -> Hit {
    let shown = apply_final(state);
    let is_defined = is_within(shown.xy, cached.limit);
    let point = select(vec2f(0.0), shown.xy, is_defined);
    let in_bins = vec2f(dot(cached.to_bins_x.xy, point) + cached.to_bins_x.z, dot(cached.to_bins_y.xy, point) + cached.to_bins_y.z);
    let cell = floor(clamp(in_bins, vec2f(-1e9), vec2f(1e9)));
    let folded = cell - cached.period.xy * floor((cell + 0.5 - vec2f(cached_window.origin)) * cached.period.zw);
    // Fractions of a level are dropped, as flam3 drops them.
    let full = hot_palette_at(shown.z + cached.dither * chance);
    let faded = floor(vec4f(vec4i(vec4u(full & vec2u(0xffffu), full >> vec2u(16u)))) * visibility);
    let levels = vec4u(vec4i(to_integer(faded.x), to_integer(faded.y), to_integer(faded.z), to_integer(faded.w)));
    let bin = select(OUTSIDE, bin_in(cached_window, cell_of_whole(folded)), is_defined & (levels.w != 0u));
    return Hit(bin, levels.xy | (levels.zw << vec2u(16u)));
}
