// For the benchmark: counts the different map functions that each run of 32 slots is given.

const FUNCTIONS_RUN = 3u;
const RUNS_OF_SLOTS = 4u;

// A bit a function, for each run. Even and odd steps have a table each, and clear the other's.
var<workgroup> forms_seen: array<array<atomic<u32>, 32>, 2>;
var<private> census: vec2u;

fn count_form(step: u32, slot: u32, map: u32) {
    let bit = 1u << (form_of(map) % 32u);
    let is_new = (atomicOr(&forms_seen[step % 2u][slot / 32u], bit) & bit) == 0u;
    census += vec2u(u32(is_new), u32(slot % 32u == 0u));
    atomicStore(&forms_seen[1u - step % 2u][slot / 32u], 0u);
}

fn report_forms() {
    add_to_counter(FUNCTIONS_RUN, census.x);
    add_to_counter(RUNS_OF_SLOTS, census.y);
}
