// For the benchmark: hits on bins that are picked at random, with no orbit behind them.

const WRITES = 256u;

@compute @workgroup_size(64)
fn scatter(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    var random = start_stream(vec2u(0u), batch.first + id.x);
    for (var done = 0u; done < WRITES; done++) {
        let bits = next_bits(&random);
        let cell = (vec2u(bits & 0xffffu, bits >> 16u) * window.size) >> vec2u(16u);
        let bin = cell.y * window.size.x + cell.x;
        add_watched(bin, vec2u(0x00800080u, 0x00ff0080u));
        watch(done, id.x, bin);
    }
    spill_watched();
}
