// Lays finished pixels out for a copy into a texture: in its format, and in rows with padded ends.

struct TexelRows {
    // Pixels along a row of `pixels`.
    width: u32,
    // Words from one row of `texels` to the next.
    stride: u32,
}

@group(0) @binding(0) var<uniform> rows: TexelRows;
@group(0) @binding(1) var<storage, read> pixels: array<u32>;
@group(0) @binding(2) var<storage, read_write> texels: array<u32>;

// Each entry point takes one invocation for each word of `texels`. This is that word's place among
// texels of `words` words with no padding. The padding repeats a row's last word.
fn unpadded(id: vec3u, words: u32) -> u32 {
    let length = rows.width * words;
    return id.y * length + min(id.x, length - 1u);
}

// The nearest f16 to the bits of an f32 that is not negative. `pack2x16float` is not on every device.
fn half_bits(bits: u32) -> u32 {
    let value = min(bitcast<f32>(bits), 65504.0);
    let rebiased = bitcast<u32>(value) - (112u << 23u);
    return select((rebiased + 0x1000u) >> 13u, u32(round(value * 0x1p24f)), value < 0x1p-14f);
}

@compute @workgroup_size(64)
fn rgba8(@builtin(global_invocation_id) id: vec3u) {
    texels[id.y * rows.stride + id.x] = pixels[unpadded(id, 1u)];
}

@compute @workgroup_size(64)
fn bgra8(@builtin(global_invocation_id) id: vec3u) {
    let word = pixels[unpadded(id, 1u)];
    texels[id.y * rows.stride + id.x] = (word & 0xff00ff00u) | ((word & 0xffu) << 16u) | ((word >> 16u) & 0xffu);
}

@compute @workgroup_size(64)
fn rgba16_float(@builtin(global_invocation_id) id: vec3u) {
    let first = 2u * unpadded(id, 2u);
    texels[id.y * rows.stride + id.x] = half_bits(pixels[first]) | (half_bits(pixels[first + 1u]) << 16u);
}

@compute @workgroup_size(64)
fn rgba32_float(@builtin(global_invocation_id) id: vec3u) {
    texels[id.y * rows.stride + id.x] = pixels[unpadded(id, 4u)];
}
