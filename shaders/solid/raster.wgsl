// Finds the nearest triangle at each sample, with the device's rasteriser.

@group(0) @binding(0) var<uniform> shot: Shot;
@group(0) @binding(1) var<storage, read> positions: array<f32>;
@group(0) @binding(2) var<storage, read> triangles: array<u32>;

struct Corner {
    @builtin(position) place: vec4f,
    @location(0) past_cut: f32,
    // From 1.
    @location(1) @interpolate(flat, either) triangle: u32,
}

@vertex
fn place_corner(@builtin(vertex_index) corner: u32) -> Corner {
    let at = 3u * triangles[corner];
    let point = transform(shot.to_view, vec4f(positions[at], positions[at + 1u], positions[at + 2u], 1.0));
    let w = 1.0 - point.z * shot.perspective;
    let across = 2.0 * (shot.shift * w + vec2f(point.x, -point.y) * shot.scale) / vec2f(shot.size) - w;
    // 0 at the near end of what is seen, and w at the far end.
    let depth = (shot.depth - point.z) * (1.0 + shot.depth * shot.perspective) / (2.0 * shot.depth);
    return Corner(vec4f(across.x, -across.y, depth, w), past_cut(shot, point), corner / 3u + 1u);
}

@fragment
fn name_triangle(corner: Corner) -> @location(0) u32 {
    if corner.past_cut > 0.0 {
        discard;
    }
    return corner.triangle;
}
