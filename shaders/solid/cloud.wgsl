// Points of a 3D attractor, with their colours. One invocation a run of them.

struct CloudUniform {
    // A point and its colour.
    start: vec4f,
    seed: vec2u,
    map_count: u32,
    warm_up: u32,
    // Points of a run.
    run: u32,
}

@group(0) @binding(0) var<uniform> parameters: CloudUniform;
@group(0) @binding(1) var<storage, read_write> points: array<vec4f>;

@compute @workgroup_size(64)
fn scatter(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    var random = start_stream(parameters.seed, batch.first + id.x);
    var state = parameters.start;
    for (var step = 0u; step < opaque(parameters.warm_up + parameters.run, id); step++) {
        state = advance_in_space(state, parameters.map_count, next_bits(&random));
        if step >= opaque(parameters.warm_up, id) {
            points[(batch.first + id.x) * parameters.run + step - parameters.warm_up] = state;
        }
    }
}
