// Adding to the bins of `wide.wgsl` with atomics of 64 bits, two sums at once.

@group(0) @binding(18) var<storage, read_write> bins: array<atomic<u64>>;

fn accumulate(bin: u32, packed_color: vec2u) -> u32 {
    atomicAdd(&bins[2u * bin], u64(packed_color.x & 0xffffu) | (u64(packed_color.x >> 16u) << 32u));
    atomicAdd(&bins[2u * bin + 1u], u64(packed_color.y & 0xffffu) | (u64(packed_color.y >> 16u) << 32u));
    return 0u;
}

fn spill(bin: u32) {
    if u32(atomicOr(&bins[2u * bin + 1u], 0lu) >> 32u) >= FILLING {
        for (var pair = 0u; pair < 2u; pair++) {
            let old = atomicAnd(&bins[2u * bin + pair], 0xffff0000fffflu);
            atomicAdd(&carries[4u * bin + 2u * pair], u32(old) >> 16u);
            atomicAdd(&carries[4u * bin + 2u * pair + 1u], u32(old >> 48u));
        }
    }
}

fn has_one_hit(bin: u32) -> bool {
    return atomicLoad(&bins[2u * bin + 1u]) != 0lu;
}
