// Draws a picture into the window. egui's own shader would do, but costs a software driver several
// times as much for each pixel.

struct Placement {
    // The picture's top left corner in the window's pixels, and one over its size there.
    corner: vec2f,
    inverse_size: vec2f,
    opacity: f32,
}

@group(0) @binding(0) var<uniform> placement: Placement;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var reader: sampler;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) place: vec4f,
    @location(1) @interpolate(flat) opacity: f32,
}

// One triangle that covers the viewport. A software driver reads its varyings faster than a uniform.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let position = vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0;
    return Corner(vec4f(position, 0.0, 1.0), vec4f(placement.corner, placement.inverse_size), placement.opacity);
}

@fragment
fn encoded(corner: Corner) -> @location(0) vec4f {
    return vec4f(textureSample(picture, reader, (corner.position.xy - corner.place.xy) * corner.place.zw).rgb, corner.opacity);
}

// For a surface that encodes sRGB itself, which must undo exactly what is done here.
@fragment
fn decoded(corner: Corner) -> @location(0) vec4f {
    let color = textureSample(picture, reader, (corner.position.xy - corner.place.xy) * corner.place.zw).rgb;
    return vec4f(select(color / 12.92, pow((color + 0.055) / 1.055, vec3f(2.4)), color > vec3f(0.04045)), corner.opacity);
}
