// Adding to the bins of `packed.wgsl` with atomics of 32 bits, which every device has.

@group(0) @binding(18) var<storage, read_write> bins: array<atomic<u32>>;

fn accumulate(bin: u32, packed_color: vec2u) -> u32 {
    let old = vec2u(atomicAdd(&bins[2u * bin], packed_color.x), atomicAdd(&bins[2u * bin + 1u], packed_color.y));
    return wraps(old, packed_color);
}

fn carry_wraps(bin: u32, wrapped: u32) {
    add_carries(bin, wrapped);
}

fn has_one_hit(bin: u32) -> bool {
    return atomicLoad(&bins[2u * bin + 1u]) != 0u;
}
