// Lining up a pool under transitions (xaos): each walker picks its next map by the row of its last, and
// they are sorted by counting. The order within a function's slots varies from run to run, and changes
// nothing. The host adds `fn slots_before(key: u32) -> u32`, the sum of the counts before one.

// Functions from the last key on share it.
const KEYS = 32u;

var<workgroup> counts: array<atomic<u32>, KEYS>;
// A walker's row. While it is being lined up: from the top, its map, its key and its rank in 10 bits.
var<workgroup> tags: array<u32, CAPACITY>;
// For each slot, its map above 10 bits of its walker.
var<workgroup> lined_up: array<u32, CAPACITY>;

var<private> next_slot: u32;

fn line_up(keys: vec4u, lane: u32) {
    workgroupBarrier();
    for (var walker = lane; walker < pool_size; walker += LANES) {
        open_step_stream(keys, 2u, walker);
        let map = choose_by_alias(stream_bits(), tags[walker]);
        let key = min(form_of(map), KEYS - 1u);
        tags[walker] = (map << 15u) | (key << 10u) | atomicAdd(&counts[key], 1u);
    }
    workgroupBarrier();
    for (var walker = lane; walker < pool_size; walker += LANES) {
        let tag = tags[walker];
        lined_up[slots_before((tag >> 10u) % KEYS) + (tag & 1023u)] = ((tag >> 15u) << 10u) | walker;
    }
    workgroupBarrier();
    for (var key = lane; key < KEYS; key += LANES) {
        atomicStore(&counts[key], 0u);
    }
    next_slot = lane;
}

fn next_move() -> Move {
    let entry = lined_up[min(next_slot, CAPACITY - 1u)];
    next_slot += LANES;
    return Move(entry & 1023u, entry >> 10u);
}

fn note_map(walker: u32, map: u32) {
    tags[walker] = slots[map].row;
}

fn row_of(walker: u32) -> u32 {
    return tags[walker];
}

fn set_row(walker: u32, row: u32) {
    tags[walker] = row;
}
