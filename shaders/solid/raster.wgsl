// Draws a visibility buffer, the nearest triangle at each sample, with the device's rasteriser.

@group(0) @binding(0) var<uniform> projection: ProjectionUniform;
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
    let point = transform(projection.to_view, vec4f(positions[at], positions[at + 1u], positions[at + 2u], 1.0));
    let w = 1.0 - point.z * projection.perspective;
    let across =
        2.0 * (projection.shift * w + vec2f(point.x, -point.y) * projection.scale) / vec2f(projection.size) - w;
    // 0 at the near end of what is seen, and w at the far end.
    let depth =
        (projection.depth - point.z) * (1.0 + projection.depth * projection.perspective) / (2.0 * projection.depth);
    return Corner(vec4f(across.x, -across.y, depth, w), past_cut(projection, point), corner / 3u + 1u);
}

@fragment
fn name_triangle(corner: Corner) -> @location(0) u32 {
    if corner.past_cut > 0.0 {
        discard;
    }
    return corner.triangle;
}
