// The coupled chaos game, as cpu/warp/chaos.rs. plan/warp/chaos.rs describes the claims.
// The host writes `const IS_RULED` and `fn keeps_to_masks(index, p) -> bool`, and with the pair
// `fn advance_source` and `fn advance_target`, which apply a map.

struct CoupledGameUniform {
    source_start: vec4f,
    target_start: vec4f,
    seed: vec2u,
    first_walker: u32,
    // Bits a claim's coordinate.
    bits: u32,
    warm_up: u32,
    steps: u32,
    ranks_by_address: u32,
    pixels: u32,
}

// One column of the alias table, and one symbol's share of the addresses.
struct Choice {
    limit: u32,
    other: u32,
    start: f32,
    width: f32,
}

@group(0) @binding(0) var<uniform> parameters: CoupledGameUniform;
@group(0) @binding(1) var<storage, read> choices: array<Choice>;
// D words for each pixel.
@group(0) @binding(2) var<storage, read_write> claims: array<atomic<u32>>;
// The same, once no walker writes them.
@group(0) @binding(3) var<storage, read> settled_claims: array<u32>;
@group(0) @binding(4) var<storage, read_write> positions: array<Point>;

var<private> random_state: vec4u;

// For formulas that are random.
fn formula_random() -> f32 {
    return unit_from_bits(random_bits());
}

fn random_bits() -> u32 {
    var state = random_state;
    let bits = next_bits(&state);
    random_state = state;
    return bits;
}

fn pick() -> u32 {
    // The high word of a 32-bit number times COUNT picks the column, and the low word its side.
    let bits = random_bits();
    let column = ((bits >> 16u) * COUNT + (((bits & 0xffffu) * COUNT) >> 16u)) >> 16u;
    return select(choices[column].other, column, bits * COUNT < choices[column].limit);
}

// Whether a map's mask holds, and no earlier one.
fn is_first_mask(index: u32, p: Point) -> bool {
    for (var earlier = 0u; earlier < index; earlier++) {
        if has_mask(earlier) && holds(earlier, p) {
            return false;
        }
    }
    return holds(index, p);
}

@compute @workgroup_size(64)
fn play(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    let given = parameters;
    let grid = raster;
    if id.x >= batch.count {
        return;
    }
    random_state = start_stream(given.seed, given.first_walker + batch.first + id.x);
    let coordinates = f32(1u << given.bits);
    let ranks = f32((0xffffffffu >> given.bits) - 1u);
    var source = point_of(given.source_start);
    var aim = point_of(given.target_start);
    var order = 0.0;
    // Bounds how far the source point is from where the masks would put it.
    var doubt = select(0.0, 1.0, IS_RULED);
    var age = 0u;
    var turn = 0u;
    let turns = opaque(given.warm_up + given.steps, id);
    for (; turn < turns; turn++) {
        let index = pick();
        source = advance_source(index, source);
        aim = advance_target(index, aim);
        age++;
        if opaque(given.ranks_by_address, id) == 1u {
            order = choices[index].start + choices[index].width * order;
        }
        if IS_RULED {
            doubt = select(1.0, doubt * symbol_at(index).factor, keeps_to_masks(index, aim));
        }
        let is_lost = largest(max(abs(source), abs(aim))) >= 1e20;
        source = select(source, point_of(given.source_start), is_lost);
        aim = select(aim, point_of(given.target_start), is_lost);
        age = select(age, 0u, is_lost);
        let place = apply_affine(pair.entry_back, aim);
        let near = nearest(grid, place);
        if (age > given.warm_up) & (doubt <= pair.threshold) & all(place == saturate(place)) & (near.index != OUTSIDE) {
            let rank = select(dot(near.offset, near.offset) * (4.0 / f32(D)), order, given.ranks_by_address == 1u);
            let coordinate = clamp(apply_affine(pair.exit, source) * coordinates, Point(0.0), Point(coordinates - 1.0));
            let words = ~(Index(u32(saturate(rank) * ranks) << given.bits) | Index(coordinate));
            atomicMax(&claims[D * near.index], words.x);
            atomicMax(&claims[D * near.index + 1u], words.y);
            if D == 3u {
                atomicMax(&claims[D * near.index + 2u], words[D - 1u]);
            }
        }
    }
    // Walkers that ran to their end.
    add_to_counter(0u, u32(turn == turns));
}

// Counts the pixels that have a claim, so that no walker has to wait for an atomic's result. A workgroup
// takes 64 × 64 of them.
@compute @workgroup_size(64)
fn count_claims(@builtin(global_invocation_id) id: vec3u) {
    let first = ((batch.first + id.x) & ~63u) * 64u + id.x % 64u;
    let end = min(first + 64u * 64u, parameters.pixels);
    var claimed = 0u;
    for (var pixel = first; pixel < end; pixel += 64u) {
        claimed += u32(settled_claims[D * pixel] != 0u);
    }
    add_to_counter(0u, claimed);
}

@compute @workgroup_size(64)
fn read_claims(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    let index = batch.first + min(id.x, batch.count - 1u);
    var words: Index;
    for (var axis = 0u; axis < D; axis++) {
        words[axis] = atomicLoad(&claims[D * index + axis]);
    }
    let center = center_of(index);
    let found = (Point(~words & Index((1u << parameters.bits) - 1u)) + 0.5) / f32(1u << parameters.bits);
    let position = select(blended(center, found), Point(NOWHERE), words.x == 0u);
    if id.x < batch.count {
        positions[index] = select(position, center, is_spared(center));
    }
}
