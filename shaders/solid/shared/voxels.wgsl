// Reading a volume of four bytes a voxel: sRGB, and a density that passes one half at the surface.
// Points are in voxels from the grid's corner.

struct VoxelGridUniform {
    size: vec3u,
    // 1 if each voxel is a cube, and 0 if values blend between the voxels' centres.
    is_blocky: u32,
}

@group(0) @binding(14) var<uniform> voxel_grid: VoxelGridUniform;
@group(0) @binding(15) var<storage, read> cells: array<u32>;

fn cell_at(voxel: vec3i) -> vec4f {
    let at = vec3u(clamp(voxel, vec3i(0), vec3i(voxel_grid.size) - 1));
    return unpack4x8unorm(cells[at.x + voxel_grid.size.x * (at.y + voxel_grid.size.y * at.z)]);
}

fn blend_at(point: vec3f) -> vec4f {
    let low = vec3i(floor(point - 0.5));
    let part = fract(point - 0.5);
    let near = mix(
        mix(cell_at(low), cell_at(low + vec3i(1, 0, 0)), part.x),
        mix(cell_at(low + vec3i(0, 1, 0)), cell_at(low + vec3i(1, 1, 0)), part.x),
        part.y,
    );
    let far = mix(
        mix(cell_at(low + vec3i(0, 0, 1)), cell_at(low + vec3i(1, 0, 1)), part.x),
        mix(cell_at(low + vec3i(0, 1, 1)), cell_at(low + vec3i(1, 1, 1)), part.x),
        part.y,
    );
    return mix(near, far, part.z);
}
