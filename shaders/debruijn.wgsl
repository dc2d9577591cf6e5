// The chaos game driven by a De Bruijn sequence: one invocation a section of it.

struct SectionsUniform {
    to_bins: TintedMap,
    // x, y and colour.
    start: vec3f,
    // The symbols before a section that a walker follows without plotting.
    lead: u32,
    // The points of a section, and of all sections together.
    length: u32,
    points: u32,
}

@group(0) @binding(0) var<uniform> sections: SectionsUniform;
@group(0) @binding(1) var<storage, read> maps: array<TintedMap>;
// Two a word, the first in the low half.
@group(0) @binding(2) var<storage, read> symbols: array<u32>;

@compute @workgroup_size(64)
fn walk(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x * sections.length;
    if first >= sections.points {
        return;
    }
    var point = sections.start.xy;
    var color = sections.start.z;
    var plotted = 0u;
    var index = first;
    for (; index < min(first + sections.length, sections.points) + sections.lead; index++) {
        let map = maps[(symbols[index / 2u] >> (16u * (index & 1u))) & 0xffffu];
        point = apply(map, point);
        color = tint(map, color);
        let bin = bin_at(apply(sections.to_bins, point));
        if (index >= first + sections.lead) & (bin != OUTSIDE) {
            add_watched(bin, hot_palette_at(color));
            plotted++;
        }
        watch(index - first, id.x, bin);
    }
    spill_watched();
    add_to_counter(0u, plotted);
    add_to_counter(1u, index - first - sections.lead);
}
