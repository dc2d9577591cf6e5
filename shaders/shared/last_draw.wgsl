// The last draw of a render pass: a triangle over everything, cut to one pixel, which signs the receipt.

@vertex
fn cover_all(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(8.0 * vec2f(vec2u(corner & 1u, corner >> 1u)) - 2.0, 0.5, 1.0);
}

// One for each type of attachment. What they return is masked out.
@fragment
fn sign_whole() -> @location(0) vec4u {
    sign_receipt(0u);
    return vec4u();
}

@fragment
fn sign_real() -> @location(0) vec4f {
    sign_receipt(0u);
    return vec4f();
}
