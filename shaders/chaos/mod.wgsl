// The chaos game. Walkers persist between dispatches, so that each warms up once. They go their own ways
// in `shared/independent.wgsl`, and step together in `general/pool.wgsl`.

// One dispatch. A walker's steps are counted from its start: first `warm_up` that are not plotted,
// then `length` that are, and one more for the first `longer` walkers of the wave.
struct StepRange {
    seed: vec2u,
    // The walkers of the wave that plot. Others of their pools only keep them company.
    share: vec2u,
    // The pools of this dispatch, among those of the wave, and the walkers of each.
    first: u32,
    count: u32,
    pool_size: u32,
    // Its steps.
    begin: u32,
    end: u32,
    warm_up: u32,
    length: u32,
    longer: u32,
    // Where the wave's first walker is kept.
    kept_at: u32,
    // For orbits that are cut into segments: see `general/pool.wgsl`.
    role: u32,
    segments: u32,
    last_visit: u32,
    segment_length: u32,
}

@group(0) @binding(0) var<uniform> step_range: StepRange;

// The counters of the receipt.
const PLOTTED = 0u;
const DRAWN = 1u;
const RESTARTED = 2u;

// What a walker plots. The bin may be OUTSIDE.
struct Hit {
    bin: u32,
    packed_color: vec2u,
}

// A copy of `window`, which the kernels make before their loops.
var<private> cached_window: BinWindowUniform;
