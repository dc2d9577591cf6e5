// What a dispatch hands back to the host: 14 counters for its own use, and proof that it ran. Every
// kernel is given this file when it is compiled; one that calls `add_to_counter` includes it itself.

// 16 rows of a cache line each, so that few workgroups contend for one. The host adds up the columns.
@group(0) @binding(63) var<storage, read_write> receipt: array<atomic<u32>, 256>;
var<private> receipt_row: u32;

// What one dispatch adds to a counter must stay under 2³². Call it once an invocation, not in a hot loop.
fn add_to_counter(counter: u32, amount: u32) {
    atomicAdd(&receipt[receipt_row + counter], amount);
}

// A software driver gives each core a run of workgroups, so neighbours share a row.
fn open_receipt(group: vec3u) {
    receipt_row = 16u * ((group.x / 64u + group.y) % 16u);
}

// One invocation signs for each 32, which GPUs run, and end, together.
fn sign_receipt(lane: u32) {
    if lane % 32u == 0u {
        add_to_counter(14u, 1u);
    }
}
