// Applying one map to a whole set of points: one invocation a cell of the grid that holds them.
// The host adds the map as `fn apply_map(x: f32, y: f32, at: u32) -> vec2f`.
//
// A cell's dot is, from the top: a set bit, 5 random bits, 10 of colour, and 8 each of x and y
// within the cell. The highest dot wins a cell, in whatever order they come, and 0 is none.

struct CopyUniform {
    // With the map's tint.
    from_cells: TintedMap,
    to_cells: TintedMap,
    // The cells that are written.
    origin: vec2i,
    size: vec2u,
    source_across: u32,
    salt: u32,
}

@group(0) @binding(0) var<uniform> copy: CopyUniform;
@group(0) @binding(1) var<storage, read> source: array<u32>;
@group(0) @binding(2) var<storage, read_write> dots: array<atomic<u32>>;
@group(0) @binding(3) var<storage, read> numbers: array<f32>;

var<private> chance: u32;

fn formula_random() -> f32 {
    chance = scramble(chance + 0x9e3779b9u);
    return unit_from_bits(chance);
}

@compute @workgroup_size(64)
fn copy_once(@builtin(global_invocation_id) id: vec3u) {
    let index = batch.first + id.x;
    if id.x >= batch.count || source[index] == 0u {
        return;
    }
    let old = source[index];
    let within = (vec2f(vec2u(old >> 8u, old) & vec2u(255u)) + 0.5) / 256.0;
    let point = apply(copy.from_cells, vec2f(vec2u(index % copy.source_across, index / copy.source_across)) + within);
    let rank = scramble(index ^ copy.salt);
    chance = rank;
    let image = apply_map(point.x, point.y, 0u);
    let position = clamp(apply(copy.to_cells, clamp(image, vec2f(-1e12), vec2f(1e12))), vec2f(-1e9), vec2f(1e9));
    let cell = bitcast<vec2u>(vec2i(floor(position)) - copy.origin);
    if all(cell < copy.size) & all(abs(image) < vec2f(1e12)) {
        let part = min(vec2u(fract(position) * 256.0), vec2u(255u));
        let color = u32(saturate(tint(copy.from_cells, f32((old >> 16u) & 1023u) / 1023.0)) * 1023.0 + 0.5);
        let dot = 0x80000000u | ((rank >> 27u) << 26u) | (color << 16u) | (part.x << 8u) | part.y;
        atomicMax(&dots[cell.y * copy.size.x + cell.x], dot);
    }
}
