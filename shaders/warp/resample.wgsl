// Resamples a picture at the positions of a field, as cpu/warp/resample.rs does.
// The host writes `const WORDS`, the words of a pixel, `const FILTER` and `const DENSITY`.

const NEAREST = 0u;
const AREA = 2u;

// `Sampler` on the host, with the tile.
struct SamplerUniform {
    background: vec4f,
    source: vec2u,
    origin: vec2u,
    size: vec2u,
    nominal: vec2f,
    widest: f32,
    taps: u32,
    has_still_parts: u32,
}

@group(0) @binding(0) var<uniform> parameters: SamplerUniform;
@group(0) @binding(1) var<storage, read> texels: array<u32>;
// Positions in the unit square; or footprints (centre, width) for the columns, and then for the rows.
@group(0) @binding(2) var<storage, read> places: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> pixels: array<u32>;

// `parameters` and `raster`, read once before any branch.
var<private> sampling: SamplerUniform;
var<private> field: Raster;

fn is_nowhere(position: vec2f) -> bool {
    return position.x < -0.5e30;
}

fn load_words(at: vec2u) -> vec4u {
    let first = WORDS * (at.y * sampling.source.x + at.x);
    var words = vec4u(texels[first], 0u, 0u, 0u);
    if WORDS > 1u {
        words.y = texels[first + 1u];
    }
    if WORDS > 2u {
        words.z = texels[first + 2u];
        words.w = texels[first + 3u];
    }
    return words;
}

fn store_words(pixel: u32, words: vec4u) {
    pixels[WORDS * pixel] = words.x;
    if WORDS > 1u {
        pixels[WORDS * pixel + 1u] = words.y;
    }
    if WORDS > 2u {
        pixels[WORDS * pixel + 2u] = words.z;
        pixels[WORDS * pixel + 3u] = words.w;
    }
}

// To linear light with premultiplied alpha.
fn decode(words: vec4u) -> vec4f {
    if WORDS == 4u {
        return bitcast<vec4f>(words);
    }
    var stored = unpack4x8unorm(words.x);
    if WORDS == 2u {
        stored = vec4f(unpack2x16unorm(words.x), unpack2x16unorm(words.y));
    }
    return vec4f(srgb_to_linear_fast(stored.rgb), 1.0) * stored.a;
}

fn encode(color: vec4f) -> vec4u {
    if WORDS == 4u {
        return bitcast<vec4u>(color);
    }
    let stored = vec4f(linear_to_srgb(color.rgb / max(color.a, 1e-20)), color.a);
    if WORDS == 2u {
        return vec4u(pack2x16unorm(stored.rg), pack2x16unorm(stored.ba), 0u, 0u);
    }
    return vec4u(pack4x8unorm(stored), 0u, 0u, 0u);
}

fn nearest_words(place: vec2f) -> vec4u {
    return load_words(min(vec2u(max(place, vec2f(0.0))), sampling.source - 1u));
}

// The mean over a box, with each pixel a square of one colour. A long side is read at a few pixels.
fn mean(place: vec2f, width: vec2f) -> vec4f {
    let size = vec2f(sampling.source);
    let center = clamp(place, vec2f(0.0), size);
    let low = max(center - 0.5 * width, vec2f(0.0));
    let high = min(center + 0.5 * width, size);
    let first = min(floor(low), size - 1.0);
    let end = max(ceil(high), first + 1.0);
    let stride = ceil((end - first - 0.5) / f32(sampling.taps));
    var sum = vec4f(0.0);
    var start = first;
    while start.y < end.y {
        let stop = min(end, start + stride);
        let weight = min(high, stop) - max(low, start);
        sum += weight.x * weight.y * decode(load_words(vec2u(vec2i(0.5 * (start + stop - 1.0)))));
        start = select(vec2f(stop.x, start.y), vec2f(first.x, stop.y), stop.x == end.x);
    }
    return sum / ((high.x - low.x) * (high.y - low.y));
}

// How far apart samples lie in the source, from a sample's neighbours on one axis of the raster.
fn gap(index: u32, step: u32, exists: vec2<bool>, here: vec2f, alone: vec2f) -> vec2f {
    let before = places[select(index, index - step, exists.x)];
    let after = places[select(index, index + step, exists.y)];
    let has_before = exists.x & !is_nowhere(before);
    let has_after = exists.y & !is_nowhere(after);
    let a = abs(here - select(after, before, has_before));
    let b = abs(select(before, after, has_after) - here);
    return select(alone, min(0.5 * (a + b), 2.0 * min(a, b)), has_before | has_after);
}

// The width and height in the source, in pixels, of the box that a sample stands for.
fn footprint(cell: vec2u, index: u32, here: vec2f) -> vec2f {
    let has_before = cell > vec2u(0u);
    let has_after = cell + 1u < field.size.xy;
    let across = gap(index, 1u, vec2(has_before.x, has_after.x), here, vec2f(sampling.nominal.x, 0.0));
    let down = gap(index, field.size.x, vec2(has_before.y, has_after.y), here, vec2f(0.0, sampling.nominal.y));
    let center = (vec2f(field.first.xy + cell) + 0.5) / vec2f(field.whole.xy);
    let is_still = (sampling.has_still_parts == 1u) & all(abs(here - vec2f(center.x, 1.0 - center.y)) < vec2f(3e-7));
    let length = select(sqrt(across * across + down * down), sampling.nominal, is_still);
    let extent = min(length * vec2f(sampling.source), vec2f(sampling.widest));
    return max(extent, 1.0 - f32(DENSITY - 1u) * extent);
}

fn place_of(position: vec2f) -> vec2f {
    return vec2f(position.x, 1.0 - position.y) * vec2f(sampling.source);
}

@compute @workgroup_size(64)
fn resample_axes(@builtin(global_invocation_id) id: vec3u) {
    sampling = parameters;
    let index = batch.first + id.x;
    if id.x >= batch.count {
        return;
    }
    let pixel = cell_at(index, sampling.size);
    let column = places[pixel.x];
    let row = places[sampling.size.x + pixel.y];
    if FILTER == NEAREST {
        store_words(index, nearest_words(vec2f(column.x, row.x)));
    } else {
        store_words(index, encode(mean(vec2f(column.x, row.x), vec2f(column.y, row.y))));
    }
}

@compute @workgroup_size(64)
fn resample_samples(@builtin(global_invocation_id) id: vec3u) {
    sampling = parameters;
    field = raster;
    let index = batch.first + id.x;
    if id.x >= batch.count {
        return;
    }
    let corner = (sampling.origin + cell_at(index, sampling.size)) * DENSITY - field.first.xy;
    if FILTER == NEAREST {
        let position = places[index_at(corner, field.size.xy)];
        let words = nearest_words(place_of(saturate(position)));
        store_words(index, select(words, encode(sampling.background), is_nowhere(position)));
        return;
    }
    var sum = vec4f(0.0);
    for (var sample = 0u; sample < DENSITY * DENSITY; sample++) {
        let cell = corner + vec2u(sample % DENSITY, sample / DENSITY);
        let at = index_at(cell, field.size.xy);
        let position = places[at];
        if is_nowhere(position) {
            sum += sampling.background;
        } else {
            var width = vec2f(1.0);
            if FILTER == AREA {
                width = footprint(cell, at, position);
            }
            sum += mean(place_of(position), width);
        }
    }
    store_words(index, encode(sum / f32(DENSITY * DENSITY)));
}
