// One workgroup a pool of walkers, which lie in its memory. The lanes of a wave run every branch that any
// of them takes, so for each step the walkers are lined up in slots by the function of their next map,
// and neighbouring lanes take neighbouring slots. `shuffle.wgsl` or `sort.wgsl` defines
//     fn line_up(keys: vec4u, lane: u32)       ends with a barrier
//     fn next_move() -> Move                   for the slots `lane`, `lane + LANES` and so on, in turn
//     fn note_map(walker: u32, map: u32)
//     fn row_of(walker: u32) -> u32
//     fn set_row(walker: u32, row: u32)
// and the host the constants LANES, CAPACITY and WIDE_CAPACITY.
//
// An orbit can be cut into segments, so that many walkers draw it at once: walker k plots segment
// k % segments of orbit k / segments. Each must be as old as its segment when it begins to plot. So at
// `last_visit`, and at every `segment_length` steps before, the pool is visited for one of the segments.

// The roles. Walkers are born at the visit for their segment, or at step 0 if there is none.
const SETTLING = 0u;
// Walkers follow whole orbits, plot nothing, and at each visit leave a copy behind.
const PILOTING = 1u;
// Walkers go on from those copies.
const FOLLOWING = 2u;

struct PooledWalker {
    x: f32,
    y: f32,
    color: f32,
}

struct Move {
    walker: u32,
    map: u32,
}

// The first `start_count` are the points near which walkers start.
@group(0) @binding(1) var<storage, read_write> walkers: array<KeptWalker>;

var<workgroup> pool: array<PooledWalker, CAPACITY>;
// For wide walkers: z, and whether they are hidden.
var<workgroup> wide_pool: array<vec2f, WIDE_CAPACITY>;
var<private> pool_size: u32;

// A counter-based generator, so that a walker's numbers do not depend on the lane that it is given.
var<private> stream: vec2u;

fn stream_bits() -> u32 {
    stream.x += 1024u;
    return scramble(scramble(stream.x) ^ stream.y);
}

fn start_record(index: u32) -> vec3f {
    return walkers[index].state;
}

fn state_of(walker: u32) -> PointState {
    let pooled = pool[walker];
    var wide = vec2f(0.0);
    if IS_WIDE {
        wide = wide_pool[walker];
    }
    return unplaced(vec3f(pooled.x, pooled.y, pooled.color), wide);
}

fn set_state(walker: u32, state: PointState) {
    pool[walker] = PooledWalker(state.x, state.y, state.color);
    if IS_WIDE {
        wide_pool[walker] = vec2f(state.z, state.hidden);
    }
}

// `at` counts the walkers of the buffer.
fn keep(walker: u32, at: u32) {
    let state = state_of(walker);
    walkers[RECORDS * at] = KeptWalker(vec3f(state.x, state.y, state.color), row_of(walker));
    if IS_WIDE {
        walkers[RECORDS * at + 1u] = KeptWalker(vec3f(state.z, state.hidden, 0.0), 0u);
    }
}

fn recall(walker: u32, at: u32) {
    let kept = walkers[RECORDS * at];
    set_state(walker, unplaced(kept.state, walkers[RECORDS * at + RECORDS - 1u].state.xy));
    set_row(walker, kept.row);
}

// 128 random bits for a pool's step.
fn keys_of_step(pool_keys: vec4u, step: u32) -> vec4u {
    let mixed = scramble(step + pool_keys.x);
    return vec4u(scramble(mixed ^ pool_keys.y), scramble(mixed ^ pool_keys.z), scramble(mixed ^ pool_keys.w), scramble(mixed + pool_keys.y));
}

// One of the streams of a walker's step, each for another use.
fn open_step_stream(keys: vec4u, purpose: u32, walker: u32) {
    stream = vec2u(keys.w + walker, keys.x + keys.y + keys.z + purpose * 0x9e3779b9u);
}

fn visit(role: u32, first: u32, step: u32, keys: vec4u, lane: u32) {
    let before_last = step_range.last_visit - step;
    let segment = before_last / step_range.segment_length;
    let is_due = segment * step_range.segment_length == before_last;
    if !is_due & (step != 0u) {
        return;
    }
    workgroupBarrier();
    for (var walker = lane; walker < pool_size; walker += LANES) {
        let index = first + walker;
        let is_young = (role == SETTLING) & (index % step_range.segments == segment);
        if ((role != FOLLOWING) & (step == 0u)) | is_young {
            open_step_stream(keys, 1u, walker);
            set_state(walker, fresh_state());
            set_row(walker, 0u);
        }
        if role == PILOTING {
            keep(walker, cached.start_count + index * step_range.segments + segment);
        }
    }
}

@compute @workgroup_size(LANES)
fn play_pool(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    cache_uniforms();
    cached_window = window;
    pool_size = opaque(step_range.pool_size, group);
    let first = (step_range.first + group.x) * pool_size;
    let pool_keys = start_stream(step_range.seed, step_range.first + group.x);
    for (var walker = lane; walker < pool_size; walker += LANES) {
        recall(walker, step_range.kept_at + first + walker);
    }
    let range = step_range;
    var turn = 0u;
    var plotted = 0u;
    var drawn = 0u;
    var restarted = 0u;
    for (var step = opaque(range.begin, group); step < range.end; step++) {
        let keys = keys_of_step(pool_keys, step);
        if step <= range.last_visit {
            visit(opaque(range.role, group), first, step, keys, lane);
        }
        line_up(keys, lane);
        let is_warm = step >= range.warm_up;
        // Those that plot in this step end here.
        let last = select(min(range.longer, range.share.y), range.share.y, step < range.warm_up + range.length);
        let dither = unit_from_bits(keys.z << 16u);
        for (var slot = lane; slot - lane < pool_size; slot += LANES) {
            let next = next_move();
            var bin = OUTSIDE;
            if slot < pool_size {
                count_form(step, slot, next.map);
                open_step_stream(keys, 0u, next.walker);
                var after = apply_map(next.map, state_of(next.walker));
                let is_lost = is_lost_at(after);
                if is_lost {
                    let color = after.color;
                    after = fresh_state();
                    after.color = color;
                }
                set_state(next.walker, after);
                note_map(next.walker, next.map);
                if is_warm {
                    let is_drawn = (first + next.walker >= range.share.x) & (first + next.walker < last);
                    let hit = hit_of_state(after, dither);
                    bin = select(OUTSIDE, hit.bin, is_drawn);
                    drawn += u32(is_drawn);
                    restarted += u32(is_drawn & is_lost);
                    plotted += u32(bin != OUTSIDE);
                    if bin != OUTSIDE {
                        add_watched(bin, hit.packed_color);
                    }
                }
            }
            watch(turn, lane, bin);
            turn++;
        }
    }
    spill_watched();
    workgroupBarrier();
    for (var walker = lane; walker < pool_size; walker += LANES) {
        keep(walker, step_range.kept_at + first + walker);
    }
    add_to_counter(PLOTTED, plotted);
    add_to_counter(DRAWN, drawn);
    add_to_counter(RESTARTED, restarted);
    report_forms();
}
