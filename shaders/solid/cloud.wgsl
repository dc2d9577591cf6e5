// Points of a 3D attractor, with their colours. One invocation a run of them.

struct Scatter {
    // A point and its colour.
    start: vec4f,
    seed: vec2u,
    maps: u32,
    warm_up: u32,
    // Points of a run.
    run: u32,
}

@group(0) @binding(0) var<uniform> job: Scatter;
@group(0) @binding(1) var<storage, read_write> points: array<vec4f>;

@compute @workgroup_size(64)
fn scatter(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    var random = start_stream(job.seed, batch.first + id.x);
    var state = job.start;
    for (var step = 0u; step < opaque(job.warm_up + job.run, id); step++) {
        state = step_in_space(state, job.maps, next_bits(&random));
        if step >= opaque(job.warm_up, id) {
            points[(batch.first + id.x) * job.run + step - job.warm_up] = state;
        }
    }
}
