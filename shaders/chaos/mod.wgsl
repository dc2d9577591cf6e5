// The chaos game: one invocation a walker. Walkers persist between dispatches, so that each warms up
// once. The file of rules that is joined to this one defines
//     fn cache_uniforms()                                 copies its uniforms, to be read once
//     fn start(walker: ptr<function, Walker>)             puts a walker somewhere
//     fn advance(walker: ptr<function, Walker>) -> bool   moves it once, and says if it blew up
//     fn hit_of(walker: ptr<function, Walker>) -> Hit     says what it plots
// and may use the bindings from 2 to 15.

struct Walker {
    random: vec4u,
    point: vec3f,
    // The place in the palette, from 0 to 1.
    color: f32,
    // For the rules' own use. It starts at 0.
    memory: u32,
    plotted: u32,
    outside: u32,
    restarted: u32,
}

struct Hit {
    // In bins from the picture's top left. It must be finite.
    position: vec2f,
    packed_color: vec2u,
}

// One dispatch. A walker's steps are counted from its start: first `warm_up` that are not plotted,
// then `length` that are, and one more for the first `longer` walkers.
struct StepRange {
    seed: vec2u,
    // The walkers of this dispatch.
    first: u32,
    count: u32,
    // Its steps.
    begin: u32,
    end: u32,
    warm_up: u32,
    length: u32,
    longer: u32,
}

@group(0) @binding(0) var<uniform> step_range: StepRange;
@group(0) @binding(1) var<storage, read_write> walkers: array<Walker>;

@compute @workgroup_size(64)
fn play(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= step_range.count {
        return;
    }
    cache_uniforms();
    let index = step_range.first + id.x;
    var walker = walkers[id.x];
    if opaque(step_range.begin, id) == 0u {
        walker = Walker(start_stream(step_range.seed, index), vec3f(0.0), 0.0, 0u, 0u, 0u, 0u);
        start(&walker);
    }
    let end = min(step_range.end, step_range.warm_up + step_range.length + u32(index < step_range.longer));
    let area = window;
    let warm_up = step_range.warm_up;
    var step = step_range.begin;
    while step < end {
        // Sums seldom wrap and walkers seldom blow up, so the loop that plots leaves both to this one.
        let pause = min(end, step + 12u);
        var bin = OUTSIDE;
        var wrapped = 0u;
        var is_lost = false;
        loop {
            is_lost = advance(&walker);
            let hit = hit_of(&walker);
            bin = bin_in(area, cell_at(hit.position));
            let is_warm = step >= warm_up;
            let lands = is_warm & (bin != OUTSIDE);
            walker.plotted += u32(lands);
            walker.outside += u32(is_warm & !lands);
            if lands {
                wrapped = accumulate(bin, hit.packed_color);
            }
            watch(step, id.x, bin);
            continuing {
                step++;
                break if (step >= pause) | (wrapped != 0u) | is_lost;
            }
        }
        carry_wraps(bin, wrapped);
        if is_lost {
            let color = walker.color;
            start(&walker);
            walker.color = color;
            walker.restarted += 1u;
        }
    }
    spill_watched();
    walkers[id.x] = walker;
}
