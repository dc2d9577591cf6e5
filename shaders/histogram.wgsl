// Writing the histogram. A bin is two words of two 16-bit sums each: red and green, blue and weight.
// A hit so costs two atomic additions. When a sum wraps, as one does every 257 hits or more, the
// invocation that wrapped it sees that from the old value, and counts it in `carries`.

// The rectangle of bins that is being drawn, from the picture's top left.
struct Window {
    origin: vec2i,
    size: vec2u,
}

@group(0) @binding(17) var<uniform> window: Window;
@group(0) @binding(18) var<storage, read_write> bins: array<atomic<u32>>;
// For each word of `bins`, how often its low half wrapped, and how often the whole word did.
@group(0) @binding(19) var<storage, read_write> carries: array<atomic<u32>>;
// The palette, two inks an element.
@group(0) @binding(20) var<uniform> inks: array<vec4u, 128>;

// The bin of a point that misses the window.
const OUTSIDE = 0xffffffffu;

// The ink for a place in the palette, from 0 to 1.
fn ink_at(color: f32) -> vec2u {
    let entry = u32(clamp(color * 256.0, 0.0, 255.0));
    let pair = inks[entry >> 1u];
    return select(pair.xy, pair.zw, (entry & 1u) != 0u);
}

fn bin_of_cell(cell: vec2i) -> u32 {
    let place = bitcast<vec2u>(cell - window.origin);
    return select(OUTSIDE, place.y * window.size.x + place.x, all(place < window.size));
}

// A bin holds its left and its bottom edge, since y points up in a scene.
fn cell_at(position: vec2f) -> vec2i {
    return vec2i(vec2f(floor(position.x), ceil(position.y) - 1.0));
}

// The bin of a finite point. Rounding comes first, so that the window's origin changes no bin.
fn bin_at(position: vec2f) -> u32 {
    return bin_of_cell(cell_at(clamp(position, vec2f(-1e9), vec2f(1e9))));
}

// Adds the ink of at most 256 points to a bin.
fn deposit(bin: u32, ink: vec2u) {
    let old = vec2u(atomicAdd(&bins[2u * bin], ink.x), atomicAdd(&bins[2u * bin + 1u], ink.y));
    let sum = old + ink;
    let low = vec2u((sum & vec2u(0xffffu)) < (old & vec2u(0xffffu)));
    let whole = vec2u(sum < old);
    var wrapped = low.x | (whole.x << 1u) | (low.y << 2u) | (whole.y << 3u);
    while wrapped != 0u {
        atomicAdd(&carries[4u * bin + firstTrailingBit(wrapped)], 1u);
        wrapped &= wrapped - 1u;
    }
}
