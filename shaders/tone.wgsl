// Tone mapping: from a histogram to light, one invocation a bin, and from light to pixels, one
// invocation a pixel. A file of `histogram/` defines `bin_sums`.

struct ToneUniform {
    // sRGB, and 1; or all 0 for a transparent picture.
    background: vec4f,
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
    oversample: u32,
    // Bins of the window on each side of the tile's own.
    margin: u32,
    tap_count: u32,
    format: u32,
    // Rows of the window.
    down: u32,
    // For a tile that wraps, its size in bins: the window's bins from there on repeat its first ones.
    // Otherwise 0.
    period: vec2u,
}

const EIGHT = 0u;
const SIXTEEN = 1u;

@group(0) @binding(0) var<uniform> tone: ToneUniform;
// A bin's mean colour times its light, and its light.
@group(0) @binding(3) var<storage, read_write> light: array<vec4f>;
@group(0) @binding(4) var<storage, read> taps: array<f32>;
@group(0) @binding(5) var<storage, read_write> pixels: array<u32>;

// Red, green, blue and weight.
fn sums_of(place: u32) -> vec4f {
    var bin = place;
    if tone.period.x > 0u {
        bin = place / tone.across % tone.period.y * tone.across + place % tone.across % tone.period.x;
    }
    return bin_sums(bin);
}

// ln(1 + x), which stays accurate for small x.
fn log_one_plus(x: f32) -> f32 {
    return select(log(1.0 + x), x * (1.0 - x * (0.5 - x * (1.0 / 3.0 - 0.25 * x))), x < 0.05);
}

fn light_of(sums: vec4f) -> vec4f {
    let level = min(tone.brightness * log_one_plus(sums.w * tone.density_per_weight), tone.ceiling);
    return sums * (level / max(sums.w, 1.0));
}

@compute @workgroup_size(64)
fn illuminate(@builtin(global_invocation_id) id: vec3u) {
    if id.x < batch.count {
        light[batch.first + id.x] = light_of(sums_of(batch.first + id.x));
    }
}

// The first of count × count bins that are centred on a pixel.
fn corner(pixel: u32, count: u32) -> u32 {
    let inset = tone.margin - (count - tone.oversample) / 2u;
    let cell = vec2u(pixel % tone.width, pixel / tone.width) * tone.oversample + inset;
    return cell.y * tone.across + cell.x;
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

// The sRGB colour of filtered light, not yet clipped, with straight alpha.
fn shade(lit: vec4f) -> vec4f {
    let raised = raise(lit, tone.power);
    var alpha = raised.w;
    if lit.w < tone.gamma_threshold {
        let part = lit.w / tone.gamma_threshold;
        alpha = mix(part * pow(tone.gamma_threshold, tone.power), alpha, part);
    }
    let vibrant = lit.rgb * (tone.vibrancy * alpha / max(lit.w, 1e-30));
    let color = tame_highlights(vibrant) + (1.0 - tone.vibrancy) * raised.rgb;
    alpha = min(alpha, 1.0);
    if tone.background.a > 0.0 {
        return vec4f(color + (1.0 - alpha) * tone.background.rgb, 1.0);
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
    let first = corner(batch.first + id.x, tone.tap_count);
    var sum = vec4f(0.0);
    for (var row = 0u; row < tone.tap_count; row++) {
        var along = vec4f(0.0);
        for (var column = 0u; column < tone.tap_count; column++) {
            along += taps[column] * light[first + row * tone.across + column];
        }
        sum += taps[row] * along;
    }
    encode(batch.first + id.x, shade(max(sum, vec4f(0.0))));
}

// Both steps at once, where each pixel is one bin.
@compute @workgroup_size(64)
fn tonemap_bins(@builtin(global_invocation_id) id: vec3u) {
    if id.x < batch.count {
        encode(batch.first + id.x, shade(light_of(sums_of(batch.first + id.x))));
    }
}

@compute @workgroup_size(64)
fn count_hits(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let first = corner(batch.first + id.x, tone.oversample);
    var weight = 0.0;
    for (var bin = 0u; bin < tone.oversample * tone.oversample; bin++) {
        weight += sums_of(first + bin / tone.oversample * tone.across + bin % tone.oversample).w;
    }
    pixels[batch.first + id.x] = bitcast<u32>(weight / 255.0);
}
