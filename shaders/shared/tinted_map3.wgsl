// One step of the chaos game under affine maps of space. It has bindings 3 and 4.

struct TintedMap3 {
    map: Affine3Rows,
    // colour′ = keep·colour + add.
    keep: f32,
    add: f32,
}

@group(0) @binding(3) var<storage, read> maps: array<TintedMap3>;
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;

// Moves a point and its colour by the map that `bits` pick, by Walker's alias method.
fn advance_in_space(state: vec4f, map_count: u32, bits: u32) -> vec4f {
    let column = ((bits >> 16u) * map_count + (((bits & 0xffffu) * map_count) >> 16u)) >> 16u;
    let sides = columns[column];
    let chosen = maps[select(sides.y, column, bits * map_count < sides.x)];
    // A system that contracts only on average can stray far, and must not reach infinity.
    let point = clamp(transform(chosen.map, vec4f(state.xyz, 1.0)), vec3f(-1e12), vec3f(1e12));
    return vec4f(point, chosen.keep * state.w + chosen.add);
}
