// Stratified sampling: one workgroup a run of points, all in one piece of the cover. An invocation
// takes neighbours in the order of addresses. Those mostly share a bin, and are added in one go.

struct PackedRun {
    // From the attractor's box to bins, counted from `corner` so that f32 is as good in any tile.
    // The last numbers are the tint: colour′ = row_x.w·colour + row_y.w.
    row_x: vec4f,
    row_y: vec4f,
    corner: vec2i,
    // The piece's strata, and the entries of the table for each.
    strata: u32,
    width: f32,
    // The run has `count` strata: the multiples of `step`, from the `first`-th on, wrapped round.
    first: u32,
    step: u32,
    count: u32,
    jitter: u32,
}

@group(0) @binding(0) var<storage, read> runs: array<PackedRun>;
// x, y and colour, packed as `unpack` reads them, since this read is most of a point's cost.
@group(0) @binding(1) var<storage, read> table: array<vec2i>;

// A stratum's jitter is a golden ratio ahead of the one before.
fn entry(run: PackedRun, stratum: u32) -> u32 {
    let jitter = unit_from_bits(stratum * 0x9e3779b9u + run.jitter);
    return u32(min((f32(i32(stratum)) + jitter) * run.width, f32(run.strata) * run.width - 0.5));
}

// x and y are the high 24 bits of a word each, in units of 2⁻²³. The two low bytes are the colour, in 2⁻¹⁴.
fn unpack(words: vec2i) -> vec3f {
    let color = ((words.x << 24u) >> 16u) | (words.y & 0xff);
    return vec3f(vec2f(words >> vec2u(8u)) * (1.0 / 8388608.0), f32(color) * (1.0 / 16384.0));
}

@compute @workgroup_size(64)
fn sample_runs(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let run = runs[group.x];
    let begin = lane * run.count / 64u;
    let end = (lane + 1u) * run.count / 64u;
    let area = window;
    var pending_bin = OUTSIDE;
    var pending_color = vec2u(0u);
    var plotted = 0u;
    var stratum = (run.first + begin) * run.step % run.strata;
    // One turn more than there are points, to write what is pending at the end.
    for (var index = begin; index <= end; index++) {
        let point = unpack(table[entry(run, stratum)]);
        stratum += run.step;
        stratum -= select(0u, run.strata, stratum >= run.strata);
        let offset = vec2f(dot(run.row_x.xy, point.xy) + run.row_x.z, dot(run.row_y.xy, point.xy) + run.row_y.z);
        let bin = select(OUTSIDE, bin_in(area, run.corner + cell_at(offset)), index < end);
        // A bin is watched a turn late, when its point has been added or is about to be.
        let moves = (bin != pending_bin) | is_spill_due(index - begin);
        if moves & (pending_bin != OUTSIDE) {
            add_watched(pending_bin, pending_color);
        }
        watch(index - begin, lane, pending_bin);
        pending_color = select(pending_color, vec2u(0u), moves) + hot_palette_at(run.row_x.w * point.z + run.row_y.w);
        pending_bin = bin;
        plotted += u32(bin != OUTSIDE);
    }
    spill_watched();
    add_to_counter(0u, plotted);
    add_to_counter(1u, end - begin);
}
