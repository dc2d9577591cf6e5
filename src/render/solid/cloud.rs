//! A 3D attractor as points, or as a volume.

use crate::base::error::{Result, zeroed};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::geometry::Point;
use crate::mesh::{Mesh, VertexColor};
use crate::plan::palette_entry;
use crate::plan::solid::cloud::PointCloud;
use crate::render::engine::Engine;
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout};
use crate::{cpu, gpu};

/// Points of one batch.
const BATCH: usize = 1 << 20;

impl PointCloud {
    /// Gives `take` each of `count` points of the chaos game, and its entry in the palette.
    pub(super) fn scatter(
        &self,
        engine: &Engine,
        count: usize,
        progress: Progress,
        mut take: impl FnMut(Point<3>, u8),
    ) -> Result<()> {
        for first in (0..count).step_by(BATCH) {
            let (seed, length) = (Random::new(self.seed, first as u64).bits(), BATCH.min(count - first));
            let points = match engine {
                Engine::Gpu(gpu) => gpu::solid::scatter(gpu, self, seed, length)?,
                Engine::Cpu => cpu::solid::scatter(self, seed, length),
            };
            points
                .into_iter()
                .for_each(|[x, y, z, color]| take([x, y, z].map(f64::from), palette_entry(color.into())));
            progress.report((first + length) as f64 / count as f64)?;
        }
        Ok(())
    }

    /// Coloured points, in the scene's units.
    pub fn points(&self, engine: &Engine, count: usize, progress: Progress) -> Result<Mesh> {
        memory::check(
            count as u64 * size_of::<(Point<3>, VertexColor)>() as u64,
            "a cloud of so many points",
        )?;
        let mut mesh = Mesh {
            positions: zeroed(count, "the points")?,
            vertex_colors: zeroed(count, "the points")?,
            ..Mesh::default()
        };
        let mut slots = mesh.positions.iter_mut().zip(&mut mesh.vertex_colors);
        self.scatter(engine, count, progress, |point, entry| {
            if let Some((position, color)) = slots.next() {
                *position = self.from_unit.apply(point);
                *color = self.colors[usize::from(entry)].map(|byte| f32::from(byte) / 255.0);
            }
        })?;
        Ok(mesh)
    }

    /// Cubic voxels round the attractor, `side` of them along its longest side. Each holds its share
    /// of the points, or with `as_labels` the colour of one of them.
    pub fn volume(
        &self,
        engine: &Engine,
        side: usize,
        count: usize,
        as_labels: bool,
        progress: Progress,
    ) -> Result<Volume> {
        let size = self.reach.map(|half| ((half * side as f64 - 1e-6).ceil() as usize).clamp(1, side));
        let layout = VoxelLayout::new(size, 1, if as_labels { Scalar::U8 } else { Scalar::F32 })?;
        let step = 2.0 / side as f64;
        let [x, y, z] = self.from_unit.apply(size.map(|voxels| (1.0 - voxels as f64) * step / 2.0));
        let spacing = step * self.from_unit.linear[0][0];
        let nrrd_fields = vec![
            "space dimension: 3".to_owned(),
            format!("space directions: ({spacing},0,0) (0,{spacing},0) (0,0,{spacing})"),
            format!("space origin: ({x},{y},{z})"),
        ];
        let palette = as_labels.then(|| {
            Box::new(std::array::from_fn(|label| if label == 0 { [0; 4] } else { self.colors[label] }))
        });
        let mut volume =
            Volume::zeroed(layout, VolumeMetadata { palette, nrrd_fields, ..VolumeMetadata::default() })?;
        let (data, mut landed) = (&mut volume.data, 0u64);
        self.scatter(engine, count, progress, |point, entry| {
            let place: Point<3> = std::array::from_fn(|axis| point[axis] / step + size[axis] as f64 / 2.0);
            if (0..3).all(|axis| (-0.01..size[axis] as f64 + 0.01).contains(&place[axis])) {
                let voxel = (0..3)
                    .rev()
                    .fold(0, |index, axis| index * size[axis] + (place[axis] as usize).min(size[axis] - 1));
                match as_labels {
                    true => data[voxel] = entry.max(1),
                    false => {
                        let hits = &mut data.as_chunks_mut().0[voxel];
                        *hits = u32::from_ne_bytes(*hits).saturating_add(1).to_ne_bytes();
                    }
                }
                landed += 1;
            }
        })?;
        if !as_labels {
            let share = |hits: u32| (f64::from(hits) / landed.max(1) as f64) as f32;
            data.as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|hits| *hits = share(u32::from_ne_bytes(*hits)).to_ne_bytes());
        }
        Ok(volume)
    }
}
