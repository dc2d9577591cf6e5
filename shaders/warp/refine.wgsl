// The approximation algorithm, as cpu/warp/refine.rs: one pass corrects one more symbol.

@group(0) @binding(0) var<storage, read_write> positions: array<Point>;
@group(0) @binding(1) var<storage, read> earlier: array<Point>;
// Set when a position moves by more than `tolerance`.
@group(0) @binding(2) var<storage, read_write> moved: atomic<u32>;
@group(0) @binding(3) var<uniform> tolerance: f32;

@compute @workgroup_size(64)
fn refine(@builtin(global_invocation_id) id: vec3u) {
    load_pair();
    let index = batch.first + min(id.x, batch.count - 1u);
    let center = center_of(index);
    let step = step_back(saturate(apply_affine(pair.entry, center)));
    let place = apply_affine(pair.entry_back, step.before);
    // The point moves as the nearest centre does.
    let near = nearest(raster, place);
    let way = earlier[near.index] - (place - near.offset / Point(index_of(raster.whole)));
    let found = apply_affine(pair.exit_back, place + way / max(pair.blend, 1e-3));
    let source = apply_map(symbol_at(step.index).source, SOURCE_IS_AFFINE, found);
    let position = select(leave(center, source), center, is_spared(center));
    if id.x < batch.count {
        positions[index] = position;
        if largest(abs(position - earlier[index])) > tolerance && atomicLoad(&moved) == 0u {
            atomicStore(&moved, 1u);
        }
    }
}
