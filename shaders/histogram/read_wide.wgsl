// Reading the bins of `wide.wgsl`.

@group(0) @binding(18) var<storage, read> bins: array<vec4u>;
@group(0) @binding(19) var<storage, read> carries: array<vec4u>;

// Red, green, blue and weight. They are rounded alike however much of them has been spilled.
fn bin_sums(bin: u32) -> vec4f {
    let words = bins[bin];
    return vec4f(carries[bin] + (words >> vec4u(16u))) * 65536.0 + vec4f(words & vec4u(0xffffu));
}
