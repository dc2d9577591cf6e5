// Tone mapping: from a histogram to light, through a filter, and to pixels. A separable filter goes first
// down and then across. A file of `histogram/` defines `bin_sums`, and `grading.wgsl` or the host defines
//     fn backdrop(pixel: u32) -> vec3f    the background at a pixel of the tile
//     fn grade(color: vec3f) -> vec3f     what becomes of a pixel's colour

struct ToneUniform {
    // sRGB, and 1; or all 0 for a transparent picture.
    background: vec4f,
    balance: vec3f,
    coverage: f32,
    density_per_weight: f32,
    brightness: f32,
    ceiling: f32,
    // 1 / gamma.
    power: f32,
    gamma_threshold: f32,
    vibrancy: f32,
    highlight_power: f32,
    // Pixels along a row of the tile, and bins along a row of its window.
    width: u32,
    across: u32,
    // Cells along a pixel's side, and the filter's taps along an axis. A cell is a bin, unless density
    // estimation has done the filtering too. Then it is a pixel.
    oversample: u32,
    tap_count: u32,
    // The bin, along either axis, at which the first pixel's filter begins.
    inset: u32,
    format: u32,
    glow: f32,
    // The window's bins from there on repeat its first ones, as those of a tile that wraps do.
    period: vec2u,
}

const EIGHT = 0u;
const SIXTEEN = 1u;

@group(0) @binding(0) var<uniform> tone: ToneUniform;
// Mean colour times light, and light: a row of cells for each row of pixels.
@group(0) @binding(3) var<storage, read_write> light: array<vec4f>;
@group(0) @binding(4) var<storage, read> taps: array<f32>;
@group(0) @binding(5) var<storage, read_write> pixels: array<u32>;
// The light of each cell after density estimation.
@group(0) @binding(6) var<storage, read_write> estimated: array<vec4f>;
// The square of a radial filter, row by row.
@group(0) @binding(13) var<storage, read> radial_weights: array<vec4f>;

// Red, green, blue and weight.
fn sums_of(bin: vec2u) -> vec4f {
    return bin_sums(bin.y * tone.across + bin.x);
}

// The next row or column of bins.
fn following(place: u32, period: u32) -> u32 {
    return select(place + 1u, 0u, place + 1u == period);
}

// ln(1 + x), which stays accurate for small x.
fn log_one_plus(x: f32) -> f32 {
    return select(log(1.0 + x), x * (1.0 - x * (0.5 - x * (1.0 / 3.0 - 0.25 * x))), x < 0.05);
}

fn light_of(sums: vec4f) -> vec4f {
    let glow = tone.glow / (1.0 + sums.w / 255.0);
    let level = min(tone.brightness * log_one_plus(sums.w * tone.density_per_weight) + glow, tone.ceiling);
    return sums * (level / max(sums.w, 1.0));
}

// Cells along a row of `light` or of `estimated`.
fn light_across() -> u32 {
    return (tone.width - 1u) * tone.oversample + tone.tap_count;
}

// The highest of the cells that make an element of `light`.
fn top_cell(item: u32) -> vec2u {
    return vec2u(item % light_across(), item / light_across() * tone.oversample);
}

// One invocation for each element of `light`.
@compute @workgroup_size(64)
fn filter_bins_down(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    var bin = (top_cell(batch.first + id.x) + tone.inset) % tone.period;
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < opaque(tone.tap_count, id); tap++) {
        sum += taps[tap] * light_of(sums_of(bin));
        bin.y = following(bin.y, tone.period.y);
    }
    light[batch.first + id.x] = sum;
}

// The same after density estimation.
@compute @workgroup_size(64)
fn filter_estimated_down(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let top = top_cell(batch.first + id.x);
    let across = light_across();
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < opaque(tone.tap_count, id); tap++) {
        sum += taps[tap] * estimated[(top.y + tap) * across + top.x];
    }
    light[batch.first + id.x] = sum;
}

// x^power for x of 0 or more.
fn raise(x: vec4f, power: f32) -> vec4f {
    return select(vec4f(0.0), pow(max(x, vec4f(1e-30)), vec4f(power)), x > vec4f(0.0));
}

fn tame_highlights(color: vec3f) -> vec3f {
    let largest = max(max(color.r, color.g), max(color.b, 1.0));
    if tone.highlight_power >= 0.0 {
        return 1.0 - (1.0 - color / largest) * pow(largest, -tone.highlight_power);
    }
    return color * mix(1.0 / largest, 1.0, min(-tone.highlight_power, 1.0));
}

// The sRGB colour of a pixel's filtered light, not yet clipped, with straight alpha. Less than no light is none.
fn shade(pixel: u32, filtered: vec4f) -> vec4f {
    let lit = select(vec4f(0.0), max(filtered, vec4f(0.0)) * vec4f(tone.balance, 1.0), filtered.w > 0.0);
    let raised = raise(lit, tone.power);
    var alpha = raised.w;
    if lit.w < tone.gamma_threshold {
        let part = lit.w / tone.gamma_threshold;
        alpha = mix(part * pow(tone.gamma_threshold, tone.power), alpha, part);
    }
    let vibrant = lit.rgb * (tone.vibrancy * alpha / max(lit.w, 1e-30));
    alpha = min(alpha * tone.coverage, 1.0);
    let color = grade(tame_highlights(vibrant) + (1.0 - tone.vibrancy) * raised.rgb + (1.0 - alpha) * backdrop(pixel));
    if tone.background.a > 0.0 {
        return vec4f(color, 1.0);
    }
    // A channel above its alpha would be clipped, and the picture would be darker over black.
    alpha = min(max(max(color.r, color.g), max(color.b, alpha)), 1.0);
    return select(vec4f(0.0), vec4f(color / max(alpha, 1e-30), alpha), alpha > 0.0);
}

fn encode(pixel: u32, color: vec4f) {
    if tone.format == EIGHT {
        pixels[pixel] = pack4x8unorm(color);
    } else if tone.format == SIXTEEN {
        pixels[2u * pixel] = pack2x16unorm(color.rg);
        pixels[2u * pixel + 1u] = pack2x16unorm(color.ba);
    } else {
        let linear = srgb_to_linear(max(color.rgb, vec3f(0.0)));
        let words = bitcast<vec4u>(vec4f(linear * color.a, color.a));
        for (var channel = 0u; channel < 4u; channel++) {
            pixels[4u * pixel + channel] = words[channel];
        }
    }
}

@compute @workgroup_size(64)
fn tonemap(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let pixel = batch.first + id.x;
    let first = pixel / tone.width * light_across() + pixel % tone.width * tone.oversample;
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < opaque(tone.tap_count, id); tap++) {
        sum += taps[tap] * light[first + tap];
    }
    encode(pixel, shade(pixel, sum));
}

// The cell that a weight of a radial filter meets.
fn cell_under(pixel: u32, weight: u32) -> vec2u {
    let first = vec2u(pixel % tone.width, pixel / tone.width) * tone.oversample;
    return first + vec2u(weight % tone.tap_count, weight / tone.tap_count);
}

// All steps at once, for a radial filter.
@compute @workgroup_size(64)
fn tonemap_around_bins(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let pixel = batch.first + id.x;
    var sum = vec4f(0.0);
    for (var k = 0u; k < opaque(tone.tap_count * tone.tap_count, id); k++) {
        sum += radial_weights[k] * light_of(sums_of((cell_under(pixel, k) + tone.inset) % tone.period));
    }
    encode(pixel, shade(pixel, sum));
}

// The same after density estimation.
@compute @workgroup_size(64)
fn tonemap_around_estimated(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let pixel = batch.first + id.x;
    var sum = vec4f(0.0);
    for (var k = 0u; k < opaque(tone.tap_count * tone.tap_count, id); k++) {
        let cell = cell_under(pixel, k);
        sum += radial_weights[k] * estimated[cell.y * light_across() + cell.x];
    }
    encode(pixel, shade(pixel, sum));
}

// All steps at once, where each pixel is one bin.
@compute @workgroup_size(64)
fn tonemap_bins(@builtin(global_invocation_id) id: vec3u) {
    if id.x < batch.count {
        let pixel = batch.first + id.x;
        encode(pixel, shade(pixel, light_of(bin_sums(pixel))));
    }
}

@compute @workgroup_size(64)
fn count_hits(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let pixel = batch.first + id.x;
    let side = tone.oversample;
    let first = vec2u(pixel % tone.width, pixel / tone.width) * side + tone.inset + (tone.tap_count - side) / 2u;
    var weight = 0.0;
    for (var k = 0u; k < opaque(side * side, id); k++) {
        let bin = (first + vec2u(k % side, k / side)) % tone.period;
        weight += sums_of(bin).w;
    }
    pixels[pixel] = bitcast<u32>(weight / 255.0);
}
