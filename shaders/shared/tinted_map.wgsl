// An affine map of the plane, with a tint.

// x′ = row_x·(x, y, 1), y′ likewise, and colour′ = row_x.w·colour + row_y.w.
struct TintedMap {
    row_x: vec4f,
    row_y: vec4f,
}

fn apply(map: TintedMap, point: vec2f) -> vec2f {
    return vec2f(dot(map.row_x.xy, point) + map.row_x.z, dot(map.row_y.xy, point) + map.row_y.z);
}

fn tint(map: TintedMap, color: f32) -> f32 {
    return map.row_x.w * color + map.row_y.w;
}
