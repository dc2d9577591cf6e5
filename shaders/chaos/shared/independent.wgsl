// One invocation a walker, which goes its own way. The file of rules that is joined to this one defines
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
}

@group(0) @binding(1) var<storage, read_write> walkers: array<Walker>;

@compute @workgroup_size(64)
fn play(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= step_range.count {
        return;
    }
    cache_uniforms();
    let index = step_range.first + id.x;
    var walker = walkers[index];
    var step = opaque(step_range.begin, id);
    var is_lost = step == 0u;
    if is_lost {
        walker = Walker(start_stream(step_range.seed, index), vec3f(0.0), 0.0, 0u);
    }
    let end = min(step_range.end, step_range.warm_up + step_range.length + u32(index < step_range.longer));
    cached_window = window;
    let warm_up = step_range.warm_up;
    var plotted = 0u;
    var restarted = 0u;
    loop {
        if is_lost {
            let color = walker.color;
            start(&walker);
            walker.color = select(color, walker.color, step == 0u);
            restarted += u32(step > warm_up);
        }
        if step >= end {
            break;
        }
        // Sums seldom wrap and walkers seldom blow up, so the loop that plots leaves both to this one.
        let pause = min(end, step + select(12u, 0x10000u, NEEDS_SPILLS));
        var bin = OUTSIDE;
        var wrapped = 0u;
        loop {
            is_lost = advance(&walker);
            let hit = hit_of(&walker);
            let is_warm = step >= warm_up;
            bin = select(OUTSIDE, hit.bin, is_warm);
            plotted += u32(bin != OUTSIDE);
            if bin != OUTSIDE {
                wrapped = accumulate(bin, hit.packed_color);
            }
            watch(step, id.x, bin);
            continuing {
                step++;
                break if (step >= pause) | (wrapped != 0u) | is_lost;
            }
        }
        carry_wraps(bin, wrapped);
    }
    spill_watched();
    walkers[index] = walker;
    add_to_counter(PLOTTED, plotted);
    add_to_counter(DRAWN, max(step, warm_up) - max(step_range.begin, warm_up));
    add_to_counter(RESTARTED, restarted);
}
