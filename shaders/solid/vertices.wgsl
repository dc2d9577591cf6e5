// Carries a mesh that stays on the device through a transformation. One invocation a vertex.

@group(0) @binding(0) var<storage, read_write> positions: array<f32>;

@compute @workgroup_size(64)
fn move_vertices(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    if id.x >= batch.count {
        return;
    }
    let at = 3u * (batch.first + id.x);
    let moved = walk(vec3f(positions[at], positions[at + 1u], positions[at + 2u]), id.x);
    if !is_nowhere(moved) {
        positions[at] = moved.x;
        positions[at + 1u] = moved.y;
        positions[at + 2u] = moved.z;
    }
}
