// The escape time algorithm of Valantinas and Žumbakis, "τ steps ahead". Orbits escape the unit ball.

struct PackedShift {
    // The inverse map, with the map's tint.
    inverse: TintedMap,
    fixed_point: vec2f,
    // −ln of the contraction factor.
    log_factor: f32,
    label: f32,
}

struct LookaheadUniform {
    from_bins: TintedMap,
    words: u32,
    words_a_map: u32,
    // An orbit that stays until its steps add up to more is drawn.
    time: f32,
    // Whether a step counts by its local contraction factor.
    is_local: u32,
}

struct OrbitState {
    point: vec2f,
    // colour = x·(the colour of what is left of the address) + y.
    tint: vec2f,
    // Under 0 once the orbit has ended.
    passed: f32,
    // Of the first map. Under 0 before the first step.
    label: f32,
}

@group(0) @binding(0) var<uniform> lookahead: LookaheadUniform;
@group(0) @binding(1) var<storage, read> shifts: array<PackedShift>;
// Each word of τ inverse maps, less the identity.
@group(0) @binding(2) var<storage, read> moves: array<TintedMap>;
@group(0) @binding(3) var<storage, read_write> orbits: array<OrbitState>;

// Criterion (5): the first map of the word that moves the point least.
fn choose(point: vec2f, words: u32) -> u32 {
    var best = 0u;
    var least = 3e38;
    for (var word = 0u; word < words; word++) {
        let moved = clamp(apply(moves[word], point), vec2f(-1e18), vec2f(1e18));
        best = select(best, word, dot(moved, moved) < least);
        least = min(least, dot(moved, moved));
    }
    return best / lookahead.words_a_map;
}

@compute @workgroup_size(64)
fn follow(@builtin(global_invocation_id) id: vec3u) {
    let place = cell_of_item(id.x, sweep.size.x);
    if any(place >= sweep.size) {
        return;
    }
    let cell = sweep.origin + vec2i(place);
    var orbit = OrbitState(apply(lookahead.from_bins, vec2f(cell) + 0.5), vec2f(1.0, 0.0), 0.0, -1.0);
    if opaque(sweep.round, id) != 0u {
        orbit = orbits[id.x];
    }
    if orbit.passed < 0.0 {
        return;
    }
    var has_ended = false;
    let words = opaque(lookahead.words, id);
    for (var turns = 0u; turns < opaque(sweep.budget, id) && !has_ended; turns += words) {
        let shift = shifts[choose(orbit.point, words)];
        let next = clamp(apply(shift.inverse, orbit.point), vec2f(-1e18), vec2f(1e18));
        let before = distance(orbit.point, shift.fixed_point);
        let local = log(max(distance(next, shift.fixed_point), 1e-12) / max(before, 1e-12));
        // At the fixed point itself the local factor is 0/0.
        let is_local = (lookahead.is_local != 0u) & (before > 1e-7);
        orbit.passed += select(shift.log_factor, max(local, shift.log_factor), is_local);
        orbit.tint = vec2f(orbit.tint.x * shift.inverse.row_x.w, orbit.tint.x * shift.inverse.row_y.w + orbit.tint.y);
        orbit.label = select(orbit.label, shift.label, orbit.label < 0.0);
        orbit.point = next;
        has_ended = (length(next) > 1.0) | (orbit.passed > lookahead.time);
    }
    if has_ended {
        if length(orbit.point) <= 1.0 {
            plot_inside(cell, orbit.tint.x * sweep.mean_color + orbit.tint.y, orbit.label);
        } else if opaque(sweep.coloring, id) >= ESCAPE_TIME {
            plot_outside(cell, (orbit.passed - log(length(orbit.point))) / lookahead.time, orbit.label);
        }
        finish();
        orbit.passed = -1.0;
    }
    orbits[id.x] = orbit;
}
