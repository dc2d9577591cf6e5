// Writing the histogram. A bin has four sums: red, green, blue and weight. `packed.wgsl` or `wide.wgsl`
// says how they are kept, and with a file for the width of the device's atomics it defines
//     fn hot_palette_at(color: f32) -> vec2u                 `palette_at` for a hot loop
//     fn accumulate(bin: u32, packed_color: vec2u) -> u32    what it returns must go to `carry_wraps`
//     fn carry_wraps(bin: u32, wrapped: u32)                 has work to do only if `wrapped` is not 0
//     fn spill(bin: u32)                                     makes room in a bin that is filling up
//     fn has_one_hit(bin: u32) -> bool                       for a bin that has at most one
//     const NEEDS_SPILLS: bool
// A packed colour is two words of two 16-bit halves each: red and green, blue and weight.

// The rectangle of bins that is being drawn, from the picture's top left.
struct BinWindowUniform {
    origin: vec2i,
    size: vec2u,
}

@group(0) @binding(17) var<uniform> window: BinWindowUniform;
@group(0) @binding(19) var<storage, read_write> carries: array<atomic<u32>>;
// An entry is a packed colour in one word, with the second word's levels in the first's high bytes.
@group(0) @binding(20) var<uniform> packed_palette: array<vec4u, 64>;

// The bin of a point that misses the window.
const OUTSIDE = 0xffffffffu;

// A whole number that is less than 2²² in size, as an integer. Adding 1.5·2²³ leaves it in the low bits.
// A conversion would saturate, which Mesa's software driver does one lane at a time.
fn to_integer(whole: f32) -> i32 {
    return bitcast<i32>(whole + 12582912.0) - 0x4b400000;
}

fn entry_at(color: f32) -> i32 {
    return to_integer(floor(clamp(color * 256.0, 0.0, 255.0)));
}

fn color_of_entry(word: u32) -> vec2u {
    return vec2u(word, word >> 8u) & vec2u(0x00ff00ffu);
}

// The packed colour for a place in the palette, from 0 to 1.
fn palette_at(color: f32) -> vec2u {
    let entry = entry_at(color);
    return color_of_entry(packed_palette[entry >> 2u][entry & 3]);
}

// A hot loop passes a copy of `window`, since some drivers read a uniform anew each time.
fn bin_in(area: BinWindowUniform, cell: vec2i) -> u32 {
    let place = bitcast<vec2u>(cell - area.origin);
    return select(OUTSIDE, place.y * area.size.x + place.x, all(place < area.size));
}

fn bin_of_cell(cell: vec2i) -> u32 {
    return bin_in(window, cell);
}

// The cell at finite whole coordinates. Those far past any picture come nearer.
fn cell_of_whole(place: vec2f) -> vec2i {
    let near = clamp(place, vec2f(-4194303.0), vec2f(4194303.0));
    return vec2i(to_integer(near.x), to_integer(near.y));
}

// The cell of a finite point. A cell holds its left and its bottom edge, since y points up in a scene.
fn cell_at(position: vec2f) -> vec2i {
    return cell_of_whole(vec2f(floor(position.x), ceil(position.y) - 1.0));
}

// The bin of a finite point. Rounding comes first, so that the window's origin changes no bin.
fn bin_at(position: vec2f) -> u32 {
    return bin_of_cell(cell_at(position));
}

// Adds the colours of at most 256 points to a bin, outside any hot loop.
fn add_to_bin(bin: u32, packed_color: vec2u) {
    add_watched(bin, packed_color);
    spill(bin);
}

// The same in a hot loop, which calls `watch` once for each point and `spill_watched` at its end.
fn add_watched(bin: u32, packed_color: vec2u) {
    carry_wraps(bin, accumulate(bin, packed_color));
}

const WATCH_INTERVAL = 16u;

var<private> watched: u32 = OUTSIDE;

// Whether all of an invocation's points up to this turn must have been added before `watch`.
fn is_spill_due(turn: u32) -> bool {
    return NEEDS_SPILLS && turn % WATCH_INTERVAL == WATCH_INTERVAL - 1u;
}

// Has the bin of one point in 16 spilled. Lanes pick different turns, so that no cycle of an orbit can
// hide a bin, but they all spill in the same turn, so that a wave waits for memory only in that one.
fn watch(turn: u32, lane: u32, bin: u32) {
    watched = select(watched, bin, (turn + lane) % WATCH_INTERVAL == 0u);
    if is_spill_due(turn) {
        spill_watched();
    }
}

fn spill_watched() {
    if NEEDS_SPILLS && watched != OUTSIDE {
        spill(watched);
        watched = OUTSIDE;
    }
}
