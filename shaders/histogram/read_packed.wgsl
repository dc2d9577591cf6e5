// Reading the bins of `packed.wgsl`.

@group(0) @binding(18) var<storage, read> bins: array<vec2u>;
@group(0) @binding(19) var<storage, read> carries: array<vec4u>;

// Red, green, blue and weight.
fn bin_sums(bin: u32) -> vec4f {
    let words = bins[bin];
    let wrapped = carries[bin];
    let low = vec2f(wrapped.xz) * 65536.0 + vec2f(words & vec2u(0xffffu));
    // Each wrap of a low half has also added 1 to its high half. Units of 2^16 go first, to be exact.
    let upper = wrapped.yw - (wrapped.xz >> vec2u(16u));
    let lower = bitcast<vec2i>((words >> vec2u(16u)) - (wrapped.xz & vec2u(0xffffu)));
    let high = vec2f(upper) * 65536.0 + vec2f(lower);
    return vec4f(low.x, high.x, low.y, high.y);
}
