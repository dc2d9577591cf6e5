// What is done to a pixel after gamma: a gradient behind it, saturation and curves. It is joined to `tone.wgsl`.

struct GradingUniform {
    // The background at the top left, top right, bottom left and bottom right.
    corners: array<vec4f, 4>,
    // How far the centre is from their mean.
    bulge: vec3f,
    saturation: f32,
    // The tile's place in the picture, and the share of the picture's sides that a pixel makes.
    first_pixel: vec2u,
    step: vec2f,
    // Those of `curves`, whose buffer may be longer.
    steps: f32,
}

// A colour whose channels differ by less than half a level of 255 is grey.
const GREY = 1.0 / 510.0;

@group(0) @binding(7) var<uniform> grading: GradingUniform;
// What even steps of each channel become, from 0 to 1.
@group(0) @binding(8) var<storage, read> curves: array<vec4f>;

fn backdrop(pixel: u32) -> vec3f {
    let place = vec2f(grading.first_pixel + vec2u(pixel % tone.width, pixel / tone.width)) * grading.step;
    let tent = 1.0 - abs(2.0 * place - 1.0);
    let top = mix(grading.corners[0], grading.corners[1], place.x);
    let bottom = mix(grading.corners[2], grading.corners[3], place.x);
    return mix(top, bottom, place.y).rgb + tent.x * tent.y * grading.bulge;
}

// Adds to HSL's saturation, which is chroma as a share of the most that the lightness has room for.
fn saturated(color: vec3f) -> vec3f {
    let high = max(max(color.r, color.g), color.b);
    let low = min(min(color.r, color.g), color.b);
    let lightness = (high + low) / 2.0;
    let room = 1.0 - abs(high + low - 1.0);
    let chroma = max(min(high - low + grading.saturation * room, room), 0.0);
    let hue = select((color - lightness) / max(high - low, GREY), vec3f(0.5, -0.5, -0.5), high - low < GREY);
    return select(lightness + chroma * hue, color, grading.saturation == 0.0);
}

// Acts on the colour as it is clipped. Floats keep what was over 1, as it was.
fn grade(color: vec3f) -> vec3f {
    let place = saturated(saturate(color)) * grading.steps;
    let below = clamp(floor(place), vec3f(0.0), vec3f(grading.steps - 1.0));
    let row = vec3u(below);
    let low = vec3f(curves[row.r].r, curves[row.g].g, curves[row.b].b);
    let high = vec3f(curves[row.r + 1u].r, curves[row.g + 1u].g, curves[row.b + 1u].b);
    return mix(low, high, place - below) + select(vec3f(0.0), max(color - 1.0, vec3f(0.0)), tone.format > SIXTEEN);
}
