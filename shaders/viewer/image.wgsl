// Draws a picture into the window. egui's own shader would do, but costs a software driver several
// times as much for each pixel. Such a driver also reads varyings faster than a uniform.

struct ImageRect {
    // The picture's top left corner in the window's pixels, and one over its size there.
    corner: vec2f,
    inverse_size: vec2f,
    opacity: f32,
}

@group(0) @binding(0) var<uniform> image_rect: ImageRect;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var picture_sampler: sampler;
// Pixels along a square of the chequerboard.
@group(0) @binding(3) var<uniform> square: f32;

// A corner of one triangle that covers the viewport.
fn full_screen(index: u32) -> vec4f {
    return vec4f(vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

struct ImageVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) rect: vec4f,
    @location(1) @interpolate(flat) opacity: f32,
}

@vertex
fn image_vertex(@builtin(vertex_index) index: u32) -> ImageVertex {
    return ImageVertex(full_screen(index), vec4f(image_rect.corner, image_rect.inverse_size), image_rect.opacity);
}

fn color_at(at: ImageVertex) -> vec3f {
    return textureSample(picture, picture_sampler, (at.position.xy - at.rect.xy) * at.rect.zw).rgb;
}

@fragment
fn encoded(at: ImageVertex) -> @location(0) vec4f {
    return vec4f(color_at(at), at.opacity);
}

// For a surface that encodes sRGB itself, which must undo exactly what is done here.
@fragment
fn decoded(at: ImageVertex) -> @location(0) vec4f {
    return vec4f(srgb_to_linear(color_at(at)), at.opacity);
}

struct ChequerboardVertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) square: f32,
}

@vertex
fn chequerboard_vertex(@builtin(vertex_index) index: u32) -> ChequerboardVertex {
    return ChequerboardVertex(full_screen(index), square);
}

// What shows through a transparent picture.
@fragment
fn chequerboard(at: ChequerboardVertex) -> @location(0) vec4f {
    let cell = vec2u(at.position.xy / at.square);
    return vec4f(vec3f(select(0.16, 0.22, ((cell.x ^ cell.y) & 1u) == 0u)), 1.0);
}
