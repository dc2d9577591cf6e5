// What the methods with one invocation a bin share. The bins of a block are swept again and again,
// each time with a budget of work, until all have finished. So no loop is ever cut short, however
// long a bin takes.

struct SweepUniform {
    // The block, in bins from the picture's top left.
    origin: vec2i,
    size: vec2u,
    // 0 in the first sweep of a block, when there is no state to go on from.
    round: u32,
    budget: u32,
    coloring: u32,
    mean_color: f32,
}

@group(0) @binding(21) var<uniform> sweep: SweepUniform;

// The counters: bins that have finished, and those of them that are in the set.
const FINISHED_BINS = 0u;
const INSIDE_BINS = 1u;

// The colourings.
const SET = 0u;
const ADDRESS = 1u;
const ESCAPE_TIME = 2u;
const DOMAINS = 3u;

fn finish() {
    add_to_counter(FINISHED_BINS, 1u);
}

// For a bin of the set, with the colour of its address and the label of its first map.
fn plot_inside(cell: vec2i, color: f32, label: f32) {
    let place = select(select(0.5, color, sweep.coloring == ADDRESS), label, sweep.coloring == DOMAINS);
    add_to_bin(bin_of_cell(cell), select(palette_at(place), vec2u(0x00ff00ffu), sweep.coloring == ESCAPE_TIME));
    add_to_counter(INSIDE_BINS, 1u);
}

// For any other bin. `nearness` is 1 beside the set and 0 far from it.
fn plot_outside(cell: vec2i, nearness: f32, label: f32) {
    let closeness = saturate(nearness);
    let is_domain = sweep.coloring == DOMAINS;
    let packed_color = palette_at(select(closeness, label, is_domain));
    let level = select(min(1.5 * closeness, 0.9), 0.35, is_domain);
    let full = vec3u(packed_color.x & 0xffffu, packed_color.x >> 16u, packed_color.y & 0xffffu);
    let color = vec3u(vec3f(full) * level + 0.5);
    add_to_bin(bin_of_cell(cell), vec2u(color.r | (color.g << 16u), color.b | 0x00ff0000u));
}
