// Turns a grid of dots (see `copies/mod.wgsl`) that has a cell for each bin into the histogram.

@group(0) @binding(0) var<uniform> is_colored: u32;
@group(0) @binding(1) var<storage, read> source: array<u32>;

@compute @workgroup_size(64)
fn plot(@builtin(global_invocation_id) id: vec3u) {
    let bin = batch.first + id.x;
    if id.x < batch.count && source[bin] != 0u {
        add_to_bin(bin, palette_at(select(0.5, f32((source[bin] >> 16u) & 1023u) / 1023.0, is_colored != 0u)));
        add_to_counter(0u, 1u);
    }
}
