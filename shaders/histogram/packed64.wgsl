// Adding to the bins of `packed.wgsl` with one atomic of 64 bits a hit. It leaves exactly the sums that
// `packed32.wgsl` leaves.

@group(0) @binding(18) var<storage, read_write> bins: array<atomic<u64>>;

fn accumulate(bin: u32, packed_color: vec2u) -> u32 {
    let both = atomicAdd(&bins[bin], u64(packed_color.x) | (u64(packed_color.y) << 32u));
    let old = vec2u(u32(both), u32(both >> 32u));
    return wraps(old, packed_color + vec2u(0u, u32(old.x + packed_color.x < old.x)));
}

fn carry_wraps(bin: u32, wrapped: u32) {
    add_carries(bin, wrapped);
    // A wrap of the first word ran on into the second. It is taken back, with what that unwraps.
    if (wrapped & 2u) != 0u {
        let old = u32(atomicSub(&bins[bin], 1lu << 32u) >> 32u);
        for (var field = 2u; field < 4u && (old & select(0xffffu, 0xffffffffu, field == 3u)) == 0u; field++) {
            atomicSub(&carries[4u * bin + field], 1u);
        }
    }
}

fn has_one_hit(bin: u32) -> bool {
    return atomicLoad(&bins[bin]) != 0lu;
}
