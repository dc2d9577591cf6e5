// Density estimation, joined to `tone.wgsl`. Each bin that has hits is a source, whose light is spread over
// a disc that is wider the fewer hits lie around it. `plan/footprint.rs` tabulates what the cells of a grid
// get from each disc. Blocks of cells gather, so there are no atomics, and each cell adds its sources in an
// order that no tile changes, since tiles begin at whole blocks. The host defines:
//     STEP        bins along a cell's side
//     NEIGHBOURS  hits are counted this many bins to each side
//     ROWS        cells down that one invocation makes; even
//     LANES_DOWN  invocations down a workgroup, which is 8 across

// A rectangle of cells, and the bins that can reach it.
struct PatchUniform {
    first_cell: vec2u,
    cells: vec2u,
    // In the window.
    first_bin: vec2u,
    bins: vec2u,
    // A cell c is made of the `span` bins from the patch's bin c·STEP + reach on.
    span: u32,
    reach: u32,
    // A dispatch adds one column of sources in `rounds`, so that no invocation runs long.
    round: u32,
    rounds: u32,
    // Rows of blocks are taken this far apart, which makes all batches and threads about equally busy.
    row_stride: u32,
    last_splat: u32,
    exponent: f32,
    scale: f32,
}

// A rectangle of `weights`, row by row, with a row of zeros before and after it.
struct Footprint {
    // The index of its first weight in 24 bits, and its width.
    start_and_width: u32,
    // Its first cell in twice 12 bits, each plus BIAS, and its height.
    corner_and_height: u32,
    radius_squared: f32,
}

// RUN bins of one column.
struct Run {
    // A bit for each bin that has hits.
    sources: u32,
    widest_squared: f32,
}

const RUN = 32u;
const BIAS = 256u;
const BLOCK = vec2u(8u, LANES_DOWN * ROWS);
// Each count of hits up to this has a splat of its own.
const SINGLY = 100.0;

@group(0) @binding(7) var<uniform> area: PatchUniform;
// By splat, and then by a source's row and column within its cell, from which corners are counted.
@group(0) @binding(8) var<storage, read> footprints: array<Footprint>;
@group(0) @binding(9) var<storage, read> weights: array<f32>;
@group(0) @binding(10) var<storage, read_write> runs: array<Run>;
// These two are laid out run by run. A footprint's corner is now counted from the patch's.
@group(0) @binding(11) var<storage, read_write> source_light: array<vec4f>;
@group(0) @binding(12) var<storage, read_write> source_footprints: array<vec2u>;

fn splat_for(weight: f32) -> u32 {
    // A GPU's division may be a little off, and whole numbers of hits must stay whole.
    let hits = (weight - 0.01) / 255.0 * area.scale;
    let index = select(SINGLY + pow(max(hits - SINGLY, 1e-9), area.exponent), floor(hits), hits <= SINGLY);
    return u32(i32(min(index, f32(area.last_splat))));
}

// The weight in a row of the bins around a source.
fn weight_along(first: vec2u, period: u32) -> f32 {
    var weight = 0.0;
    var x = first.x;
    for (var k = 0u; k <= 2u * NEIGHBOURS; k++) {
        weight += sums_of(vec2u(x, first.y)).w;
        x = following(x, period);
    }
    return weight;
}

// One invocation a run. It slides the square of neighbours down its column.
@compute @workgroup_size(64)
fn choose_splats(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let run = batch.first + id.x;
    let top = vec2u(run % area.bins.x, run / area.bins.x * RUN);
    let period = tone.period;
    var own = (area.first_bin + top) % period;
    var lowest = (area.first_bin + top - NEIGHBOURS) % period;
    var rows: array<f32, 2u * NEIGHBOURS + 1u>;
    var found = Run(0u, 0.0);
    let length = i32(min(RUN, area.bins.y - top.y));
    for (var k = -2 * i32(NEIGHBOURS); k < length; k++) {
        var weight = weight_along(lowest, period.x);
        lowest.y = following(lowest.y, period.y);
        rows[2u * NEIGHBOURS] = weight;
        for (var row = 0u; row < 2u * NEIGHBOURS; row++) {
            weight += rows[row];
            rows[row] = rows[row + 1u];
        }
        var sums = vec4f(0.0);
        if (k >= 0) & (weight > 0.0) {
            sums = sums_of(own);
        }
        own.y = select(own.y, following(own.y, period.y), k >= 0);
        if sums.w > 0.0 {
            let bin = top + vec2u(0u, u32(k));
            let footprint = footprints[(splat_for(weight) * STEP + bin.y % STEP) * STEP + bin.x % STEP];
            let placed = footprint.corner_and_height + bin.x / STEP + ((bin.y / STEP) << 12u);
            source_light[run * RUN + u32(k)] = light_of(sums);
            source_footprints[run * RUN + u32(k)] = vec2u(footprint.start_and_width, placed);
            found = Run(found.sources | (1u << u32(k)), max(found.widest_squared, footprint.radius_squared));
        }
    }
    runs[run] = found;
}

fn bits_below(count: i32) -> u32 {
    return select((1u << u32(clamp(count, 0, 31))) - 1u, 0xffffffffu, count >= 32);
}

// Those sources of the run from `top` down that may reach the bins from `low` to `high`.
fn sources_near(run: Run, top: vec2u, low: vec2u, high: vec2u) -> u32 {
    let before = bitcast<vec2i>(low - top);
    let after = bitcast<vec2i>(high - top);
    let gap = max(max(before.x, -after.x), 0);
    let room = run.widest_squared - f32(gap * gap);
    let reach = i32(sqrt(max(room, 0.0)) + 0.01);
    return select(0u, run.sources, room > 0.0) & bits_below(after.y + 1 + reach) & ~bits_below(before.y - reach);
}

// The light of an invocation's cells.
var<private> gathered: array<vec4f, ROWS>;

// Adds the first of a run's sources that are `left`, if there is one, for a lane of the block at `corner`.
fn add_first_source(run: u32, left: u32, corner: vec2u, lane: vec2u) {
    let source = run * RUN + firstTrailingBit(left) % RUN;
    let footprint = source_footprints[source];
    let size = footprint >> vec2u(24u);
    // These wrap round for cells before the footprint's first.
    let offset = corner + BIAS - (vec2u(footprint.y, footprint.y >> 12u) & vec2u(0xfffu));
    let cell = offset + lane;
    let is_met = (left != 0u) & (offset.x + BLOCK.x - 1u < size.x + BLOCK.x - 1u);
    let lit = select(vec4f(0.0), source_light[source], cell.x < size.x);
    let first = (footprint.x & 0xffffffu) + cell.y * size.x + min(cell.x, size.x - 1u);
    for (var row = 0u; row < ROWS; row += 2u) {
        if is_met & (cell.y + row + 1u <= size.y) {
            gathered[row] += lit * weights[first + row * size.x];
            gathered[row + 1u] += lit * weights[first + (row + 1u) * size.x];
        }
    }
}

// The loop takes its cells from the front, since an index that varies would move them out of registers.
fn store_gathered(cell: vec2u) {
    let across = light_across();
    let first = (area.first_cell.y + cell.y) * across + area.first_cell.x + cell.x;
    let rows = select(0u, min(ROWS, area.cells.y - cell.y), all(cell < area.cells));
    for (var row = 0u; row < rows; row++) {
        let place = first + row * across;
        estimated[place] = gathered[0] + select(vec4f(0.0), estimated[place], area.round > 0u);
        for (var k = 1u; k < ROWS; k++) {
            gathered[k - 1u] = gathered[k];
        }
    }
}

// One workgroup a block, which counts as 64 items. The loops depend on the workgroup alone, so that drivers
// see that all its invocations read the same sources.
@compute @workgroup_size(8, LANES_DOWN)
fn estimate(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) id: vec3u) {
    let blocks = (area.cells + BLOCK - 1u) / BLOCK;
    let block = batch.first / 64u + group.x;
    let corner = BLOCK * vec2u(block % blocks.x, block / blocks.x * area.row_stride % blocks.y);
    let lane = vec2u(id.x, select(0u, id.y * ROWS, LANES_DOWN > 1u));
    let low = corner * STEP + area.reach;
    let high = low + (BLOCK - 1u) * STEP + area.span - 1u;
    let end = min(high + area.reach + 1u, area.bins);
    let first = vec2u(corner.x * STEP + area.round, corner.y * STEP / RUN * RUN);
    let across = area.bins.x;
    let rounds = area.rounds;
    for (var top = first; top.x < end.x; ) {
        let run = top.y / RUN * across + top.x;
        var left = sources_near(runs[run], top, low, high);
        // A turn costs a software driver as much as a source does, even one that ends at once. So the test
        // comes last, and a turn takes two sources.
        if left != 0u {
            loop {
                add_first_source(run, left, corner, lane);
                left &= left - 1u;
                add_first_source(run, left, corner, lane);
                left &= left - 1u;
                continuing {
                    break if left == 0u;
                }
            }
        }
        top = select(vec2u(top.x + rounds, first.y), vec2u(top.x, top.y + RUN), top.y + RUN < end.y);
    }
    store_gathered(corner + lane);
}
