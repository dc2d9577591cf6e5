use super::*;
use crate::gpu::check::assert_layout;

#[test]
fn the_shader_is_portable_and_laid_out_as_the_host_is() {
    let source = &histogram::portable_writer(&[SOURCE, INDEPENDENT, &affine::source(4)].concat());
    assert_layout!(source, Walker { random, point, color, memory });
    assert_layout!(
        source,
        StepRange {
            seed,
            share,
            first,
            count,
            pool_size,
            begin,
            end,
            warm_up,
            length,
            longer,
            kept_at,
            role,
            segments,
            last_visit,
            segment_length
        }
    );
}
