// The map of `copies/mod.wgsl`, where it is affine.

fn apply_map(x: f32, y: f32, at: u32) -> vec2f {
    return vec2f(numbers[0] * x + numbers[1] * y + numbers[2], numbers[4] * x + numbers[5] * y + numbers[6]);
}
