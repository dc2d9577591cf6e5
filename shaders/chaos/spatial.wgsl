// The rules for affine maps of space. Walkers move in view space, and `plan/solid/attractor.rs` says how
// they are shaded from two depth maps.

struct SpatialUniform {
    // To the plane of the view, with y down.
    projection: ProjectionUniform,
    eye: ProjectionUniform,
    sun: ProjectionUniform,
    // From that plane to bins.
    to_bins: array<vec4f, 2>,
    // A point and its colour.
    start: vec4f,
    fading: f32,
    ambient: f32,
    map_count: u32,
}

const SUN_FADING = 30.0;
const SKY_FADING = 5.0;
const SKY_REACH = 0.1;

@group(0) @binding(2) var<uniform> rules: SpatialUniform;
// The eye's depth map, and then the sun's.
@group(0) @binding(5) var<storage, read> depths: array<f32>;

var<private> cached: SpatialUniform;
// Drawn anew at each step.
var<private> jitter_bits: u32;

fn cache_uniforms() {
    cached = rules;
}

fn start(walker: ptr<function, Walker>) {
    (*walker).point = cached.start.xyz;
    (*walker).color = cached.start.w;
}

fn advance(walker: ptr<function, Walker>) -> bool {
    var random = (*walker).random;
    let state = advance_in_space(vec4f((*walker).point, (*walker).color), cached.map_count, next_bits(&random));
    jitter_bits = next_bits(&random);
    (*walker).random = random;
    (*walker).point = state.xyz;
    (*walker).color = state.w;
    return false;
}

// 1 at a depth map's front, and towards 0 behind it.
fn visibility(depth_map: ProjectionUniform, first: u32, fading: f32, point: vec3f, jitter: vec2f) -> f32 {
    let at = vec2u(clamp(project(depth_map, point) + jitter, vec2f(0.0), vec2f(depth_map.size - 1u)));
    let behind = max(depths[first + at.y * depth_map.size.x + at.x] - point.z, 0.0) * fading;
    let once = 1.0 / (1.0 + behind * behind);
    return once * once;
}

fn hit_of(walker: ptr<function, Walker>) -> Hit {
    let free = (*walker).point;
    let is_shown = (abs(free.z) < cached.projection.depth) & (past_cut(cached.projection, free) <= 0.0);
    let point = vec3f(free.xy, clamp(free.z, -cached.projection.depth, cached.projection.depth));
    let jitter = unpack2x16snorm(jitter_bits);
    let weight = round(255.0 * f32(is_shown) * visibility(cached.eye, 0u, cached.fading, point, jitter));
    let for_sun = transform(cached.sun.to_view, vec4f(point, 1.0));
    let sun = visibility(cached.sun, cached.eye.size.x * cached.eye.size.y, SUN_FADING, for_sun, jitter);
    let sky = visibility(cached.eye, 0u, SKY_FADING, point, jitter * (SKY_REACH * cached.eye.scale));
    let light = clamp(0.88 + 0.24 * point.z, 0.5, 1.0) * mix(cached.ambient, 1.0, min(0.55 * (sun + sky), 1.0));
    let full = hot_palette_at((*walker).color);
    let color = vec3u(vec3f(vec3u(full.x & 0xffffu, full.x >> 16u, full.y & 0xffffu)) * (weight * light / 255.0) + 0.5);
    let place = vec4f(project(cached.projection, point), 1.0, 0.0);
    let position = vec2f(dot(cached.to_bins[0], place), dot(cached.to_bins[1], place));
    let bin = bin_in(cached_window, cell_at(position));
    return Hit(bin, vec2u(color.r | (color.g << 16u), color.b | (u32(weight) << 16u)));
}
