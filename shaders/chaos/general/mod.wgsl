// The rules for any maps. The host adds, for the scene's structure,
//     fn apply_map(map: u32, state: PointState) -> PointState
//     fn apply_final(state: PointState) -> PointState    what is plotted: x, y, colour and paint
//     const IS_WIDE                                      whether z and hiding go from step to step
//     const IS_PAINTED                                   whether a point can have a paint
//     const DITHERS_LEVELS                               whether faded levels are rounded at random
//     fn form_of(map: u32) -> u32                        which function runs a map
//     fn cache_numbers()                                 copies the numbers of a few maps
// and `pool.wgsl` or `alone.wgsl`, which move the walkers, define `stream_bits` and `start_record`.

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
    // The place in the palette is this, dotted with a colour, a random number from 0 to 1, and 1.
    to_palette: vec3f,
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

// What a scene has no use for is a constant, and costs nothing.
struct PointState {
    x: f32,
    y: f32,
    color: f32,
    z: f32,
    hidden: f32,
    // 65536·red + 256·green + blue, or −1 for the palette's colour.
    paint: f32,
    // What it counts for, by the map that placed it.
    visibility: f32,
}

// A walker between dispatches. If it is wide, a second one follows with its z and whether it is hidden.
struct KeptWalker {
    // x, y and colour.
    state: vec3f,
    row: u32,
}

const RECORDS = 1u + u32(IS_WIDE);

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

// From x, y and colour, and z and whether it is hidden.
fn unplaced(plain: vec3f, wide: vec2f) -> PointState {
    return PointState(plain.x, plain.y, plain.z, wide.x, wide.y, -1.0, 0.0);
}

fn is_lost_at(state: PointState) -> bool {
    return !is_within(vec2f(state.x, state.y), cached.limit);
}

fn fresh_state() -> PointState {
    let at = RECORDS * (((stream_bits() >> 16u) * cached.start_count) >> 16u);
    let jitter = cached.jitter * (2.0 * vec3f(formula_random(), formula_random(), formula_random()) - 1.0);
    var wide = vec2f(0.0);
    if IS_WIDE {
        wide = start_record(at + 1u).xy;
    }
    return unplaced(start_record(at) + jitter, wide);
}

fn packed_paint(paint: f32) -> vec2u {
    let word = u32(clamp(paint, 0.0, 16777215.0));
    return vec2u((word >> 16u) | ((word & 0xff00u) << 8u), (word & 0xffu) | 0xff0000u);
}

// `chance` is from 0 to 1.
fn hit_of_state(state: PointState, chance: f32) -> Hit {
    let shown = apply_final(state);
    let is_defined = !is_lost_at(shown);
    let point = select(vec2f(0.0), vec2f(shown.x, shown.y), is_defined);
    let in_bins = vec2f(dot(cached.to_bins_x.xy, point) + cached.to_bins_x.z, dot(cached.to_bins_y.xy, point) + cached.to_bins_y.z);
    let cell = floor(clamp(in_bins, vec2f(-1e9), vec2f(1e9)));
    let folded = cell - cached.period.xy * floor((cell + 0.5 - vec2f(cached_window.origin)) * cached.period.zw);
    var full = hot_palette_at(dot(cached.to_palette, vec3f(shown.color, chance, 1.0)));
    if IS_PAINTED {
        full = select(full, packed_paint(shown.paint), (shown.paint >= 0.0) & (shown.paint < 16777216.0));
    }
    var exact = vec4f(vec4i(vec4u(full & vec2u(0xffffu), full >> vec2u(16u)))) * state.visibility;
    if DITHERS_LEVELS {
        // A little under 1, so that no sum is rounded up to the next level.
        exact += 0.9999 * chance;
    }
    let faded = floor(exact);
    let levels = vec4u(vec4i(to_integer(faded.x), to_integer(faded.y), to_integer(faded.z), to_integer(faded.w)));
    let bin = select(OUTSIDE, bin_in(cached_window, cell_of_whole(folded)), is_defined & (levels.w != 0u));
    return Hit(bin, levels.xy | (levels.zw << vec2u(16u)));
}
