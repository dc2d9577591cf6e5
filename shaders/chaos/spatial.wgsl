// The rules for `chaos/walk.wgsl` in space. Walkers move in view space, and `solid/attractor.rs` says
// how they are shaded.

struct SpaceRules {
    // To the plane of the view, with y down.
    shot: Shot,
    eye: Shot,
    sun: Shot,
    // From that plane to bins.
    to_bins: array<vec4f, 2>,
    // A point and its colour.
    start: vec4f,
    fading: f32,
    ambient: f32,
    maps: u32,
}

const SUN_FADING = 30.0;
const SKY_FADING = 5.0;
const SKY_REACH = 0.1;

@group(0) @binding(2) var<uniform> rules: SpaceRules;
// The eye's veil, and then the sun's.
@group(0) @binding(5) var<storage, read> fronts: array<f32>;

var<private> held: SpaceRules;

fn hold() {
    held = rules;
}

fn start(walker: ptr<function, Walker>) {
    (*walker).point = held.start.xyz;
    (*walker).color = held.start.w;
}

fn advance(walker: ptr<function, Walker>) -> bool {
    var random = (*walker).random;
    let state = step_in_space(vec4f((*walker).point, (*walker).color), held.maps, next_bits(&random));
    (*walker).memory = next_bits(&random);
    (*walker).random = random;
    (*walker).point = state.xyz;
    (*walker).color = state.w;
    return false;
}

// 1 at a veil's front, and towards 0 behind it.
fn passes(veil: Shot, first: u32, fading: f32, point: vec3f, jitter: vec2f) -> f32 {
    let at = vec2u(clamp(project(veil, point) + jitter, vec2f(0.0), vec2f(veil.size - 1u)));
    let behind = max(fronts[first + at.y * veil.size.x + at.x] - point.z, 0.0) * fading;
    let once = 1.0 / (1.0 + behind * behind);
    return once * once;
}

fn mark(walker: ptr<function, Walker>) -> Mark {
    let free = (*walker).point;
    let is_shown = (abs(free.z) < held.shot.depth) & (past_cut(held.shot, free) <= 0.0);
    let point = vec3f(free.xy, clamp(free.z, -held.shot.depth, held.shot.depth));
    let jitter = unpack2x16snorm((*walker).memory);
    let weight = round(255.0 * f32(is_shown) * passes(held.eye, 0u, held.fading, point, jitter));
    let for_sun = transform(held.sun.to_view, vec4f(point, 1.0));
    let sunshine = passes(held.sun, held.eye.size.x * held.eye.size.y, SUN_FADING, for_sun, jitter);
    let sky = passes(held.eye, 0u, SKY_FADING, point, jitter * (SKY_REACH * held.eye.scale));
    let light = clamp(0.88 + 0.24 * point.z, 0.5, 1.0) * mix(held.ambient, 1.0, min(0.55 * (sunshine + sky), 1.0));
    let full = ink_at((*walker).color);
    let color = vec3u(vec3f(vec3u(full.x & 0xffffu, full.x >> 16u, full.y & 0xffffu)) * (weight * light / 255.0) + 0.5);
    let place = vec4f(project(held.shot, point), 1.0, 0.0);
    let position = vec2f(dot(held.to_bins[0], place), dot(held.to_bins[1], place));
    return Mark(position, vec2u(color.r | (color.g << 16u), color.b | (u32(weight) << 16u)));
}
