//! Transforming a mesh's vertices where they lie on the device. They have f32's accuracy alone.

use wgpu::Buffer;

use super::resolve::ResidentMesh;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::warp::PairOnGpu;
use crate::gpu::{Gpu, shader};

/// What follows a pair's own source.
const SOURCE: &str = shader!("solid/vertices");

/// Takes the `original` positions through each of `pairs`, and leaves them in the mesh.
pub(super) fn move_vertices(
    gpu: &Gpu,
    pairs: &[PairOnGpu],
    original: &Buffer,
    mesh: &ResidentMesh,
    progress: Progress,
) -> Result<()> {
    gpu.submit(|encoder| encoder.copy_buffer_to_buffer(original, 0, &mesh.positions, 0, None))?;
    let bindings = [("positions", &mesh.positions)];
    pairs.iter().enumerate().try_for_each(|(index, pair)| {
        pair.walk_each(
            gpu,
            SOURCE,
            "move_vertices",
            &bindings,
            mesh.vertices,
            progress.part(index, pairs.len()),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::{assert_portable, gpu};
    use crate::gpu::warp::testing::split;
    use crate::plan::solid::forward_walks;

    #[test]
    fn the_shader_is_portable() {
        let walks = forward_walks(&split([0.35, 0.6, 0.45])).unwrap();
        assert_portable(&(PairOnGpu::new(&gpu(), &walks[0]).unwrap().source + SOURCE));
    }
}
