//! A mesh or a volume that is transformed on the device looks as the CPU's does.

use crate::base::progress::Progress;
use crate::cpu::solid::gather::VoxelFilter;
use crate::gpu::check::fresh_gpu;
use crate::gpu::solid::{LiveWarp, ShadingBuffers};
use crate::gpu::warp::testing::split;
use crate::mesh::{Placement, shapes};
use crate::picture::Pixels;
use crate::plan::solid::{RenderMesh, RenderVolume, ShadingSetup, Subject, forward_walks};
use crate::plan::warp::WarpChain;
use crate::render::engine::Engine;
use crate::render::solid::{warp_mesh, warp_volume};
use crate::scene::Palette;
use crate::scene::camera::Camera;

fn mean_difference(a: &Pixels, b: &Pixels) -> f64 {
    let [a, b] = [a, b].map(|pixels| bytemuck::cast_slice::<_, u8>(&pixels.words));
    a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

#[test]
fn a_live_subject_looks_as_the_cpu_s_result_does_and_needs_no_new_kernel() {
    let (gpu, progress, warp_chain) = (fresh_gpu(), Progress::new(&()), split([0.35, 0.6, 0.45]));
    let mut mesh = shapes::spheres(&[1.0], 48);
    let placement = Placement::new(&mesh, [0.0; 3], None);
    let before = Subject::Mesh(RenderMesh::new(&mesh, &placement, &[], &[]));
    warp_mesh(&Engine::Cpu, &forward_walks(&warp_chain).unwrap(), &mut mesh, &placement, progress).unwrap();
    let planet = crate::volume::planet::planet(64, true, true).unwrap();
    let pairs = warp_chain.pairs([1.0; 3], [1.0; 3]).unwrap();
    let warped =
        warp_volume(&Engine::Cpu, &pairs, &planet, VoxelFilter::Trilinear, &Default::default(), progress)
            .unwrap();
    let [ball, warped] = [planet, warped]
        .map(|volume| Subject::Volume(RenderVolume::new(&volume, None, &Palette::default()).unwrap()));
    for (before, after) in
        [(before, Subject::Mesh(RenderMesh::new(&mesh, &placement, &[], &[]))), (ball, warped)]
    {
        let setup =
            ShadingSetup::new(&Camera::default(), &before.placement(), &before.outline(), [96, 80], 2)
                .unwrap();
        let expected = after.picture(&Engine::Cpu, &setup, progress).unwrap();
        let (mut live, mut shading) = (LiveWarp::new(&gpu, &before).unwrap(), ShadingBuffers::default());
        let mut miss = |warp_chain: &WarpChain| {
            live.warp(&gpu, warp_chain, progress).unwrap();
            let picture = shading.picture(&gpu, &mut live.subject, &setup, progress).unwrap();
            (mean_difference(&picture, &expected), gpu.compiled_kernels())
        };
        let ((wrong, kernels), (right, kernels_after)) = (miss(&split([0.6, 0.4, 0.55])), miss(&warp_chain));
        assert!(right < 1.0 && wrong > 5.0, "{right} {wrong}");
        assert_eq!(kernels, kernels_after);
    }
}
