// Fills a slab of a volume that stays on the device, from each voxel's position in the source.

@group(0) @binding(0) var<uniform> first_voxel: u32;
@group(0) @binding(1) var<storage, read> positions: array<vec3f>;
@group(0) @binding(2) var<storage, read_write> gathered: array<u32>;

@compute @workgroup_size(64)
fn gather(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let position = positions[batch.first + id.x];
    let point = saturate(position) * vec3f(voxel_grid.size);
    var cell = cell_at(vec3i(point));
    if voxel_grid.is_blocky == 0u {
        cell = blend_at(point);
    }
    // Far below 0 is off the attractor.
    gathered[first_voxel + batch.first + id.x] = select(pack4x8unorm(cell), 0u, position.x < -1e20);
}
