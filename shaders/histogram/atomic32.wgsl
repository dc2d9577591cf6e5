// The two halves of `add_to_bin`, with atomics of 32 bits, which every device has. A hot loop calls the
// first, and leaves the rare second to an outer loop.

fn accumulate(bin: u32, packed_color: vec2u) -> u32 {
    return add_color(bin, packed_color);
}

fn carry_wraps(bin: u32, wrapped: u32) {
    add_carries(bin, wrapped);
}
