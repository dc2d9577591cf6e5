// Bins for a software driver, where a bin's bytes cost cache and an atomic's result is free. A bin is one
// packed colour. When a sum wraps, as one does every 257 hits or more, the invocation that wrapped it sees
// that from the old value. `carries` counts, for each word, how often its low half wrapped and how often
// the whole word did.

const NEEDS_SPILLS = false;

// Here it is storage that is read one lane at a time.
fn hot_palette_at(color: f32) -> vec2u {
    return palette_at(color);
}

// Which of a bin's four counts in `carries` an addition raises, a bit each.
fn wraps(old: vec2u, packed_color: vec2u) -> u32 {
    let sum = old + packed_color;
    let low = vec2u((sum & vec2u(0xffffu)) < (old & vec2u(0xffffu)));
    let whole = vec2u(sum < old);
    return low.x | (whole.x << 1u) | (low.y << 2u) | (whole.y << 3u);
}

fn add_carries(bin: u32, wrapped: u32) {
    for (var left = wrapped; left != 0u; left &= left - 1u) {
        atomicAdd(&carries[4u * bin + firstTrailingBit(left)], 1u);
    }
}

fn spill(bin: u32) {}
