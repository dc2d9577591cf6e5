// Writing the histogram. A bin is two words of two 16-bit sums each: red and green, blue and weight.
// A hit so costs two atomic additions. When a sum wraps, as one does every 257 hits or more, the
// invocation that wrapped it sees that from the old value, and counts it in `carries`.

// The rectangle of bins that is being drawn, from the picture's top left.
struct BinWindowUniform {
    origin: vec2i,
    size: vec2u,
}

@group(0) @binding(17) var<uniform> window: BinWindowUniform;
@group(0) @binding(18) var<storage, read_write> bins: array<atomic<u32>>;
// For each word of `bins`, how often its low half wrapped, and how often the whole word did.
@group(0) @binding(19) var<storage, read_write> carries: array<atomic<u32>>;
// The palette, two packed colours an element.
@group(0) @binding(20) var<uniform> packed_palette: array<vec4u, 128>;

// The bin of a point that misses the window.
const OUTSIDE = 0xffffffffu;

// The packed colour for a place in the palette, from 0 to 1.
fn palette_at(color: f32) -> vec2u {
    let entry = u32(clamp(color * 256.0, 0.0, 255.0));
    let pair = packed_palette[entry >> 1u];
    return select(pair.xy, pair.zw, (entry & 1u) != 0u);
}

// A hot loop passes a copy of `window`, since some drivers read a uniform anew each time.
fn bin_in(area: BinWindowUniform, cell: vec2i) -> u32 {
    let place = bitcast<vec2u>(cell - area.origin);
    return select(OUTSIDE, place.y * area.size.x + place.x, all(place < area.size));
}

fn bin_of_cell(cell: vec2i) -> u32 {
    return bin_in(window, cell);
}

// The cell of a finite point. A cell holds its left and its bottom edge, since y points up in a scene.
fn cell_at(position: vec2f) -> vec2i {
    let near = clamp(position, vec2f(-1e9), vec2f(1e9));
    return vec2i(vec2f(floor(near.x), ceil(near.y) - 1.0));
}

// The bin of a finite point. Rounding comes first, so that the window's origin changes no bin.
fn bin_at(position: vec2f) -> u32 {
    return bin_of_cell(cell_at(position));
}

// Which of a bin's four counts in `carries` an addition raises, a bit each.
fn wraps(old: vec2u, packed_color: vec2u) -> u32 {
    let sum = old + packed_color;
    let low = vec2u((sum & vec2u(0xffffu)) < (old & vec2u(0xffffu)));
    let whole = vec2u(sum < old);
    return low.x | (whole.x << 1u) | (low.y << 2u) | (whole.y << 3u);
}

// What it returns must be given to `add_carries`.
fn add_color(bin: u32, packed_color: vec2u) -> u32 {
    let old = vec2u(atomicAdd(&bins[2u * bin], packed_color.x), atomicAdd(&bins[2u * bin + 1u], packed_color.y));
    return wraps(old, packed_color);
}

fn add_carries(bin: u32, wrapped: u32) {
    for (var left = wrapped; left != 0u; left &= left - 1u) {
        atomicAdd(&carries[4u * bin + firstTrailingBit(left)], 1u);
    }
}

// Adds the colours of at most 256 points to a bin.
fn add_to_bin(bin: u32, packed_color: vec2u) {
    add_carries(bin, add_color(bin, packed_color));
}
