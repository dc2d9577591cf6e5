// Lining up a pool when no map depends on the last. Nothing is sorted: the slots are given the maps in
// order, each map its share, and are given the walkers by a shuffle k ↦ a·k + b. Modulo a prime that sends
// any two walkers to independent slots, which is all that a histogram's mean and variance depend on.
// The host adds `fn map_at(bits: u32) -> u32`, which grows with its word.

// The word that picks the map of the lane's next slot, that slot's walker, and how much each grows.
var<private> cursor: vec2u;
var<private> cursor_step: vec2u;

// From 0 up to a bound under 1,024.
fn below(bound: u32, bits: u32) -> u32 {
    return ((bits >> 10u) * bound) >> 22u;
}

fn line_up(keys: vec4u, lane: u32) {
    let stride = 1u + below(pool_size - 1u, keys.x);
    let spacing = 0xffffffffu / pool_size;
    // The words wrap round from a random one, so that each is uniform.
    cursor = vec2u(keys.z + spacing * lane, (stride * lane + below(pool_size, keys.y)) % pool_size);
    cursor_step = vec2u(spacing * LANES, stride * LANES % pool_size);
    workgroupBarrier();
}

fn next_move() -> Move {
    let next = Move(cursor.y, map_at(cursor.x));
    cursor += cursor_step;
    cursor.y = min(cursor.y, cursor.y - pool_size);
    return next;
}

fn note_map(walker: u32, map: u32) {}

fn row_of(walker: u32) -> u32 {
    return 0u;
}

fn set_row(walker: u32, row: u32) {}
