// Density estimation, joined to `tone.wgsl`. Each bin's light is spread over a disc that is wider
// the fewer hits lie around it. Bins gather, so there are no atomics; and they look only into the
// blocks of 8 × 8 whose discs reach them.

struct EstimatorUniform {
    exponent: f32,
    scale: f32,
    neighbours: i32,
    splat_count: u32,
    // How many blocks away the widest disc reaches.
    block_reach: i32,
}

// A bin at distance d, if d² < radius_squared, gets gain·exp(−4.5·d² / radius_squared) of the light.
struct Splat {
    radius_squared: f32,
    gain: f32,
}

struct SplatBlock {
    // A bit for each bin whose disc reaches past itself.
    spreading: vec2u,
    widest_squared: f32,
}

// Each count of hits up to this has a splat of its own.
const SINGLY = 100.0;

@group(0) @binding(6) var<uniform> estimator: EstimatorUniform;
@group(0) @binding(7) var<storage, read> splats: array<Splat>;
// A bin's light times its splat's gain, and its splat's radius squared.
@group(0) @binding(8) var<storage, read_write> sources: array<vec4f>;
@group(0) @binding(9) var<storage, read_write> radii: array<f32>;
@group(0) @binding(10) var<storage, read_write> blocks: array<SplatBlock>;

fn is_in_window(cell: vec2i) -> bool {
    return all(bitcast<vec2u>(cell) < vec2u(tone.across, tone.down));
}

fn bin_of(cell: vec2i) -> u32 {
    return u32(cell.y) * tone.across + u32(cell.x);
}

fn block_count() -> vec2i {
    return vec2i((vec2u(tone.across, tone.down) + 7u) / 8u);
}

// One invocation a bin.
@compute @workgroup_size(64)
fn choose_splats(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let bin = batch.first + id.x;
    let cell = vec2i(vec2u(bin % tone.across, bin / tone.across));
    let own = sums_of(bin);
    if own.w == 0.0 {
        return;
    }
    var weight = 0.0;
    for (var y = -estimator.neighbours; y <= estimator.neighbours; y++) {
        for (var x = -estimator.neighbours; x <= estimator.neighbours; x++) {
            if is_in_window(cell + vec2i(x, y)) {
                weight += sums_of(bin_of(cell + vec2i(x, y))).w;
            }
        }
    }
    // A GPU's division may be a little off, and whole numbers of hits must stay whole.
    let hits = (weight - 0.01) / 255.0 * estimator.scale;
    let index = select(SINGLY + pow(max(hits - SINGLY, 1e-9), estimator.exponent), floor(hits), hits <= SINGLY);
    let splat = splats[u32(min(index, f32(estimator.splat_count - 1u)))];
    sources[bin] = light_of(own) * splat.gain;
    radii[bin] = splat.radius_squared;
}

// One invocation a block.
@compute @workgroup_size(64)
fn measure_blocks(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    var block = SplatBlock(vec2u(0u), 0.0);
    for (var k = 0u; k < 64u; k++) {
        let cell = vec2i(cell_of_item(64u * (batch.first + id.x) + k, tone.across));
        if is_in_window(cell) {
            let radius_squared = radii[bin_of(cell)];
            block.spreading |= vec2u(u32(k < 32u), u32(k >= 32u)) * (u32(radius_squared > 1.0) << (k % 32u));
            block.widest_squared = max(block.widest_squared, radius_squared);
        }
    }
    blocks[batch.first + id.x] = block;
}

fn gather_from_block(place: vec2i, own: vec2i, cell: vec2i) -> vec4f {
    let block = blocks[place.y * block_count().x + place.x];
    let gap = vec2f(max(8 * abs(place - own) - 7, vec2i(0)));
    var left = select(vec2u(0u), block.spreading, dot(gap, gap) < block.widest_squared);
    var sum = vec4f(0.0);
    while any(left != vec2u(0u)) {
        let is_upper = left.x != 0u;
        let k = select(32u + firstTrailingBit(left.y), firstTrailingBit(left.x), is_upper);
        left &= left - vec2u(u32(is_upper), u32(!is_upper));
        let source = 8 * place + vec2i(vec2u(k % 8u, k / 8u));
        let offset = vec2f(source - cell);
        let radius_squared = radii[bin_of(source)];
        let distance_squared = dot(offset, offset);
        if distance_squared < radius_squared {
            sum += sources[bin_of(source)] * exp(-4.5 * distance_squared / radius_squared);
        }
    }
    return sum;
}

// One workgroup a block, and one invocation a bin.
@compute @workgroup_size(64)
fn estimate(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) k: u32) {
    // From the workgroup alone, so that drivers see that all its invocations read the same sources.
    let own = vec2i(cell_of_item(batch.first + 64u * group.x, tone.across) / 8u);
    let cell = 8 * own + vec2i(vec2u(k % 8u, k / 8u));
    let first = max(own - estimator.block_reach, vec2i(0));
    let last = min(own + estimator.block_reach, block_count() - 1);
    var sum = vec4f(0.0);
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            sum += gather_from_block(vec2i(x, y), own, cell);
        }
    }
    if is_in_window(cell) {
        let bin = bin_of(cell);
        light[bin] = sum + select(vec4f(0.0), sources[bin], radii[bin] <= 1.0);
    }
}
