// Deferred shading of the G-buffer, one invocation a pixel: a sun with a shadow map, a sky with
// screen-space ambient occlusion, and a weak fill light. Pixels are supersampled.

struct ShadingUniform {
    eye: ProjectionUniform,
    sun: ProjectionUniform,
    // From the eye's view space to the sun's. Its last row points to the sun.
    to_sun: Affine3Rows,
    // Linear light, premultiplied.
    background: vec4f,
    // Pixels a row.
    width: u32,
    // Samples along each side of a pixel.
    oversample: u32,
    // 0 for sRGB in 8 bits, 1 for 16 bits, and 2 for premultiplied linear f32.
    format: u32,
}

const SUN_TAPS = 4u;
const SKY_TAPS = 10u;
// How far off a surface can hide the sky, in view space.
const SKY_REACH = 0.22;

@group(0) @binding(0) var<uniform> setup: ShadingUniform;
@group(0) @binding(1) var<storage, read> g_buffer: array<Surface>;
@group(0) @binding(2) var<storage, read> shadow_map: array<Surface>;
@group(0) @binding(3) var<storage, read_write> pixels: array<u32>;

// A direction turned by the golden angle.
fn turned(direction: vec2f) -> vec2f {
    return mat2x2f(-0.7373689, 0.6754903, -0.6754903, -0.7373689) * direction;
}

// The share of the sun that a point sees. `phase`, from 0 to 1, and `spoke` vary the taps.
fn sun_visibility(point: vec3f, normal: vec3f, phase: f32, spoke: vec2f) -> f32 {
    let texel = 1.0 / setup.sun.scale;
    let lifted = transform(setup.to_sun, vec4f(point + normal * (3.0 * texel), 1.0));
    let place = project(setup.sun, lifted);
    var direction = spoke;
    var lit = 0.0;
    for (var tap = 0u; tap < SUN_TAPS; tap++) {
        let near = place + direction * (2.5 * sqrt((f32(tap) + phase) / f32(SUN_TAPS)));
        let at = vec2u(clamp(near, vec2f(0.0), vec2f(setup.sun.size - 1u)));
        lit += f32(lifted.z + texel >= shadow_map[at.y * setup.sun.size.x + at.x].z);
        direction = turned(direction);
    }
    return lit / f32(SUN_TAPS);
}

// The share of the sky that a point sees, judged from the surfaces round it in the picture.
fn sky_visibility(place: vec2f, point: vec3f, normal: vec3f, phase: f32, spoke: vec2f) -> f32 {
    var direction = spoke;
    var hidden = 0.0;
    for (var tap = 0u; tap < SKY_TAPS; tap++) {
        let part = (f32(tap) + phase) / f32(SKY_TAPS);
        let near = place + direction * (1.5 + SKY_REACH * setup.eye.scale * part * part);
        let at = vec2u(clamp(near, vec2f(0.0), vec2f(setup.eye.size - 1u)));
        let offset = unproject(setup.eye, vec2f(at) + 0.5, g_buffer[at.y * setup.eye.size.x + at.x].z) - point;
        let gap = length(offset) + 1e-5;
        hidden += max(dot(normal, offset) / gap - 0.1, 0.0) * max(1.0 - gap / (2.0 * SKY_REACH), 0.0);
        direction = turned(direction);
    }
    return max(1.0 - 2.6 * hidden / f32(SKY_TAPS), 0.08);
}

fn light_at(at: vec2u, phase: f32) -> vec4f {
    let found = g_buffer[at.y * setup.eye.size.x + at.x];
    if found.z == NO_SURFACE {
        return setup.background;
    }
    let place = vec2f(at) + 0.5;
    let point = unproject(setup.eye, place, found.z);
    let across = unpack2x16snorm(found.normal);
    let normal = vec3f(across, sqrt(max(1.0 - dot(across, across), 0.0)));
    let albedo = srgb_to_linear(unpack4x8unorm(found.color).rgb);
    let angle = 6.2831853 * (fract(7.0 * phase) - 0.5);
    let spoke = vec2f(cos(angle), sin(angle));

    let to_sun = setup.to_sun[2].xyz;
    let sun = max(dot(normal, to_sun), 0.0) * sun_visibility(point, normal, phase, spoke);
    let open = sky_visibility(place, point, normal, phase, spoke);
    let sky = mix(vec3f(0.10, 0.09, 0.09), vec3f(0.26, 0.31, 0.40), 0.5 + 0.5 * normal.y);
    let fill = vec3f(0.12, 0.15, 0.21) * max(dot(normal, vec3f(0.9, -0.1, 0.42)), 0.0);
    let gloss = 0.14 * pow(max(dot(normal, normalize(to_sun + vec3f(0.0, 0.0, 1.0))), 1e-6), 32.0);
    return vec4f(albedo * (sky + fill) * open + (albedo + gloss) * vec3f(0.92, 0.85, 0.75) * sun * (0.6 + 0.4 * open), 1.0);
}

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let pixel = batch.first + id.x;
    let at = vec2u(pixel % setup.width, pixel / setup.width);
    // The samples of a pixel share out the phases, from a start that differs evenly between neighbours.
    let start = f32((at.x * 49471u + at.y * 37345u) & 0xffffu) / 65536.0;
    let count = setup.oversample * setup.oversample;
    var sum = vec4f(0.0);
    for (var index = 0u; index < count; index++) {
        let within = vec2u(index % setup.oversample, index / setup.oversample);
        sum += light_at(at * setup.oversample + within, (f32(index) + start) / f32(count)) / f32(count);
    }
    let coded = vec4f(linear_to_srgb(sum.rgb / max(sum.a, 1e-6)), sum.a);
    if setup.format == 0u {
        pixels[pixel] = pack4x8unorm(coded);
    } else if setup.format == 1u {
        pixels[2u * pixel] = pack2x16unorm(coded.rg);
        pixels[2u * pixel + 1u] = pack2x16unorm(coded.ba);
    } else {
        for (var channel = 0u; channel < 4u; channel++) {
            pixels[4u * pixel + channel] = bitcast<u32>(sum[channel]);
        }
    }
}
