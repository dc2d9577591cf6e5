//! Transforming a subject where it lies on the device, for pictures that follow a changing pair.
//! Nothing is read back, so vertices have f32's accuracy alone.

use wgpu::Buffer;

use super::ResidentSubject;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::gpu::{Gpu, shader};
use crate::plan::solid::{Subject, forward_walks};
use crate::plan::warp::{Accuracy, Walk, WarpChain, slabs};

const GATHER: &str = shader!("batch", "solid/cells", "solid/gather");

/// Voxels of a slab.
const SLAB: usize = 1 << 21;

/// A subject that can be transformed again and again, each time from how it was at first.
pub(crate) struct LiveWarp {
    pub subject: ResidentSubject,
    /// Its first positions or cells.
    original: Buffer,
    /// Room for one slab of a volume.
    positions: Positions<3>,
}

fn on_gpu(gpu: &Gpu, walks: &[Walk<3>]) -> Result<Vec<PairOnGpu>> {
    walks.iter().map(|walk| PairOnGpu::new(gpu, walk)).collect()
}

impl LiveWarp {
    pub fn new(gpu: &Gpu, subject: &Subject) -> Result<Self> {
        let (original, room) = match subject {
            Subject::Mesh(skin) => (gpu.storage(&skin.positions)?, 0),
            Subject::Volume(voxels) => (gpu.storage(&voxels.volume.data)?, voxels.cells().len().min(SLAB)),
        };
        Ok(Self {
            subject: ResidentSubject::new(gpu, subject)?,
            original,
            positions: Positions::zeroed(gpu, room)?,
        })
    }

    /// Recipes that differ only in their numbers use the same kernels.
    pub fn warp(&mut self, gpu: &Gpu, warp_chain: &WarpChain, progress: Progress) -> Result<()> {
        match &self.subject {
            ResidentSubject::Mesh(mesh) => {
                let pairs = on_gpu(gpu, &forward_walks(warp_chain)?)?;
                gpu.submit(|encoder| {
                    encoder.copy_buffer_to_buffer(&self.original, 0, &mesh.positions, 0, None)
                })?;
                pairs.iter().enumerate().try_for_each(|(index, pair)| {
                    let kernel =
                        gpu.kernel(&(pair.source.clone() + shader!("solid/move_vertices")), "move_vertices")?;
                    let bindings = [&pair.bindings()[..], &[("positions", &mesh.positions)]].concat();
                    gpu.for_each(&kernel, &bindings, mesh.vertices, progress.part(index, pairs.len()))
                })
            }
            ResidentSubject::Volume(volume) => {
                let size = volume.size.map(|side| side as u32);
                let walks =
                    Walk::chain(&warp_chain.pairs([1.0; 3], [1.0; 3])?, Accuracy::for_sizes(size, size))?;
                let (pairs, slabs, mut first) = (on_gpu(gpu, &walks)?, slabs(size, SLAB), 0);
                for (index, slab) in slabs.iter().enumerate() {
                    self.positions.walk_raster(gpu, &pairs, slab, progress.part(index, slabs.len()))?;
                    let bindings = [
                        ("first_voxel", &gpu.uniform(&(first as u32))?),
                        ("positions", &self.positions.buffer),
                        ("voxel_grid", &volume.grid),
                        ("cells", &self.original),
                        ("gathered", &volume.cells),
                    ];
                    gpu.for_each(
                        &gpu.kernel(GATHER, "gather")?,
                        &bindings,
                        slab.count(),
                        Progress::new(&()),
                    )?;
                    first += slab.count();
                }
                volume.survey(gpu)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::solid::gather::VoxelFilter;
    use crate::gpu::check::{assert_portable, fresh_gpu};
    use crate::gpu::solid::ShadingBuffers;
    use crate::mesh::{Placement, shapes};
    use crate::picture::Pixels;
    use crate::plan::solid::{RenderMesh, RenderVolume, ShadingSetup};
    use crate::render::engine::Engine;
    use crate::render::solid::{warp_mesh, warp_volume};
    use crate::scene::Palette;
    use crate::scene::camera::Camera;
    use crate::scene::warp::WarpSettings;

    fn split(at: [f64; 3]) -> WarpChain {
        WarpChain::of(WarpSettings { split: Some(at.into()), ..WarpSettings::default() }.into())
    }

    fn mean_difference(a: &Pixels, b: &Pixels) -> f64 {
        let [a, b] = [a, b].map(|pixels| bytemuck::cast_slice::<_, u8>(&pixels.words));
        a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
    }

    #[test]
    fn a_live_subject_looks_as_the_cpu_s_result_does_and_needs_no_new_kernel() {
        let (gpu, progress, warp_chain) = (fresh_gpu(), Progress::new(&()), split([0.35, 0.6, 0.45]));
        let mut mesh = shapes::spheres(&[1.0], 48);
        let placement = Placement::new(&mesh, [0.0; 3], None);
        let before = Subject::Mesh(RenderMesh::new(&mesh, &placement, &[]));
        warp_mesh(&Engine::Cpu, &forward_walks(&warp_chain).unwrap(), &mut mesh, &placement, progress)
            .unwrap();
        let planet = crate::volume::planet::planet(64, true, true).unwrap();
        let pairs = warp_chain.pairs([1.0; 3], [1.0; 3]).unwrap();
        let warped =
            warp_volume(&Engine::Cpu, &pairs, &planet, VoxelFilter::Trilinear, &Default::default(), progress)
                .unwrap();
        let [ball, warped] = [planet, warped]
            .map(|volume| Subject::Volume(RenderVolume::new(&volume, None, &Palette::default()).unwrap()));
        for (before, after) in
            [(before, Subject::Mesh(RenderMesh::new(&mesh, &placement, &[]))), (ball, warped)]
        {
            let stage =
                ShadingSetup::new(&Camera::default(), &before.placement(), &before.outline(), [96, 80], 2)
                    .unwrap();
            let expected = after.picture(&Engine::Cpu, &stage, progress).unwrap();
            let (mut live, mut shading) = (LiveWarp::new(&gpu, &before).unwrap(), ShadingBuffers::default());
            let mut miss = |warp_chain: &WarpChain| {
                live.warp(&gpu, warp_chain, progress).unwrap();
                let picture = shading.picture(&gpu, &mut live.subject, &stage, progress).unwrap();
                (mean_difference(&picture, &expected), gpu.kernels.lock().unwrap().len())
            };
            let ((wrong, kernels), (right, kernels_after)) =
                (miss(&split([0.6, 0.4, 0.55])), miss(&warp_chain));
            assert!(right < 1.0 && wrong > 5.0, "{right} {wrong}");
            assert_eq!(kernels, kernels_after);
        }
        assert_portable(GATHER);
        let pair = PairOnGpu::new(&gpu, &forward_walks(&warp_chain).unwrap()[0]).unwrap();
        assert_portable(&(pair.source + shader!("solid/move_vertices")));
    }
}
