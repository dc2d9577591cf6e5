// The per-pixel algorithm, one invocation a position.

@group(0) @binding(0) var<storage, read_write> positions: array<Point>;
// Indices of positions, for `walk_listed`.
@group(0) @binding(1) var<storage, read> empties: array<u32>;

// From the centre of each cell of the raster.
@compute @workgroup_size(64)
fn walk_centers(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    let index = batch.first + id.x;
    let position = walk(center_of(index));
    if id.x < batch.count {
        positions[index] = position;
    }
}

// From the points that are in `positions` already.
@compute @workgroup_size(64)
fn walk_points(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    if id.x < batch.count {
        positions[batch.first + id.x] = walk(positions[batch.first + id.x]);
    }
}

// From the centres of the listed cells.
@compute @workgroup_size(64)
fn walk_listed(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    if id.x < batch.count {
        let index = empties[batch.first + id.x];
        positions[index] = walk(center_of(index));
    }
}
