// One step of the chaos game under affine maps of space. It has bindings 3 and 4.

struct SpaceStep {
    map: Rows,
    // colour′ = keep·colour + add.
    keep: f32,
    add: f32,
}

@group(0) @binding(3) var<storage, read> steps: array<SpaceStep>;
@group(0) @binding(4) var<storage, read> columns: array<vec2u>;

// Moves a point and its colour by the map that `bits` pick, by Walker's alias method.
fn step_in_space(state: vec4f, maps: u32, bits: u32) -> vec4f {
    let column = ((bits >> 16u) * maps + (((bits & 0xffffu) * maps) >> 16u)) >> 16u;
    let sides = columns[column];
    let step = steps[select(sides.y, column, bits * maps < sides.x)];
    // A system that contracts only on average can stray far, and must not reach infinity.
    let point = clamp(transform(step.map, vec4f(state.xyz, 1.0)), vec3f(-1e12), vec3f(1e12));
    return vec4f(point, step.keep * state.w + step.add);
}
