// The per-pixel algorithm, one invocation a position.

@group(0) @binding(0) var<storage, read_write> positions: array<Point>;

// From the centre of each cell of the raster.
@compute @workgroup_size(64)
fn walk_centers(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    let index = batch.first + id.x;
    let position = walk(center_of(index), id.x);
    if id.x < batch.count {
        positions[index] = position;
    }
}

// From the points that are in `positions` already.
@compute @workgroup_size(64)
fn walk_points(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    if id.x < batch.count {
        positions[batch.first + id.x] = walk(positions[batch.first + id.x], id.x);
    }
}
