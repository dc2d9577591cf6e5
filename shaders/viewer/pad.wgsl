// Makes finished pixels ready to be copied into a texture: rows padded as a copy needs them, and
// whatever is transparent laid over a chequerboard.

struct Rows {
    size: vec2u,
    // Words from one row of `padded` to the next: a multiple of 64.
    stride: u32,
    // Pixels along a square of the chequerboard.
    square: u32,
}

@group(0) @binding(0) var<uniform> rows: Rows;
// sRGB with straight alpha, in 8 bits each.
@group(0) @binding(1) var<storage, read> pixels: array<u32>;
@group(0) @binding(2) var<storage, read_write> padded: array<u32>;

@compute @workgroup_size(64)
fn pad(@builtin(global_invocation_id) id: vec3u) {
    let color = unpack4x8unorm(pixels[id.y * rows.size.x + min(id.x, rows.size.x - 1u)]);
    let square = vec2u(vec2f(id.xy) / f32(rows.square));
    let board = select(0.16, 0.22, ((square.x ^ square.y) & 1u) == 0u);
    padded[id.y * rows.stride + id.x] = pack4x8unorm(vec4f(mix(vec3f(board), color.rgb, color.a), 1.0));
}
