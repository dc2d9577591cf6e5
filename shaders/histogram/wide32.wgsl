// Adding to the bins of `wide.wgsl` with atomics of 32 bits, which every device has.

@group(0) @binding(18) var<storage, read_write> bins: array<atomic<u32>>;

fn accumulate(bin: u32, packed_color: vec2u) -> u32 {
    atomicAdd(&bins[4u * bin], packed_color.x & 0xffffu);
    atomicAdd(&bins[4u * bin + 1u], packed_color.x >> 16u);
    atomicAdd(&bins[4u * bin + 2u], packed_color.y & 0xffffu);
    atomicAdd(&bins[4u * bin + 3u], packed_color.y >> 16u);
    return 0u;
}

fn spill(bin: u32) {
    // Not `atomicLoad`, which in HLSL is a plain load that a stale cache may serve.
    if atomicOr(&bins[4u * bin + 3u], 0u) >= FILLING {
        for (var sum = 0u; sum < 4u; sum++) {
            atomicAdd(&carries[4u * bin + sum], atomicAnd(&bins[4u * bin + sum], 0xffffu) >> 16u);
        }
    }
}

fn has_one_hit(bin: u32) -> bool {
    return atomicLoad(&bins[4u * bin + 3u]) != 0u;
}
