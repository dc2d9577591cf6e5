// The two halves of `add_to_bin`, with one atomic addition of 64 bits a hit. They leave exactly the
// sums that `atomic32.wgsl` leaves.

// `bins` again.
@group(0) @binding(23) var<storage, read_write> wide_bins: array<atomic<u64>>;

fn accumulate(bin: u32, packed_color: vec2u) -> u32 {
    let both = atomicAdd(&wide_bins[bin], u64(packed_color.x) | (u64(packed_color.y) << 32u));
    let old = vec2u(u32(both), u32(both >> 32u));
    return wraps(old, packed_color + vec2u(0u, u32(old.x + packed_color.x < old.x)));
}

fn carry_wraps(bin: u32, wrapped: u32) {
    add_carries(bin, wrapped);
    // A wrap of the first word ran on into the second. It is taken back, with what that unwraps.
    if (wrapped & 2u) != 0u {
        let old = u32(atomicSub(&wide_bins[bin], 1lu << 32u) >> 32u);
        for (var field = 2u; field < 4u && (old & select(0xffffu, 0xffffffffu, field == 3u)) == 0u; field++) {
            atomicSub(&carries[4u * bin + field], 1u);
        }
    }
}
