//! Carrying a mesh's vertices through a transformation.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::cpu::warp::AddressWalker;
use crate::geometry::{Point, is_nowhere};
use crate::gpu::Gpu;
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::mesh::{Mesh, Placement};
use crate::plan::warp::Walk;
use crate::render::engine::Engine;

/// Vertices of one batch.
const BATCH: usize = 1 << 17;

/// A vertex, and the corners of a tetrahedron round it that holds all that f32's rounding can do.
const PROBES: [[f32; 3]; 5] =
    [[0.0; 3], [1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
const PROBE_REACH: f32 = 4.0 * f32::EPSILON;

/// The most by which a vertex's probes may land apart for f32 to be believed.
const AGREEMENT: f32 = 4e-5;

fn walk_on_cpu(walks: &[Walk<3>], points: &mut [Point<3>]) {
    points
        .par_chunks_mut(1024)
        .for_each_init(AddressWalker::default, |walker, points| walker.walk_all(walks, points));
}

/// A fractal transformation is infinitely steep at a dense set of points, and near them it
/// magnifies f32's rounding past any tolerance. Vertices whose probes show that are redone in f64.
/// Returns how many were.
fn walk_on_gpu(gpu: &Gpu, walks: &[Walk<3>], points: &mut [Point<3>]) -> Result<usize> {
    let probe = |point: &Point<3>, way: [f32; 3]| -> [f32; 4] {
        let along = |axis: usize| (point[axis] as f32 + PROBE_REACH * way[axis]).clamp(0.0, 1.0);
        [along(0), along(1), along(2), 0.0]
    };
    let probes: Vec<_> = points.iter().flat_map(|point| PROBES.map(|way| probe(point, way))).collect();
    let positions = Positions::<3> { buffer: gpu.storage(&probes)?, count: probes.len() };
    let pairs = walks.iter().map(|walk| PairOnGpu::new(gpu, walk)).collect::<Result<Vec<_>>>()?;
    positions.walk(gpu, &pairs, Progress::new(&()))?;
    let mut doubtful = Vec::new();
    for (point, landed) in points.iter_mut().zip(positions.read(gpu)?.chunks_exact(PROBES.len())) {
        let agrees = |probe: &[f32; 3]| (0..3).all(|axis| (probe[axis] - landed[0][axis]).abs() <= AGREEMENT);
        if landed.iter().all(agrees) && point.iter().all(|value| (0.0..=1.0).contains(value)) {
            *point = landed[0].map(f64::from);
        } else {
            doubtful.push(point);
        }
    }
    let mut redone: Vec<_> = doubtful.iter().map(|point| **point).collect();
    walk_on_cpu(walks, &mut redone);
    doubtful.into_iter().zip(&redone).for_each(|(point, exact)| *point = *exact);
    Ok(redone.len())
}

/// Moves every vertex that lies in the placement's cube, along `forward_walks`. Returns how many
/// the GPU left to f64.
pub(crate) fn warp_mesh(
    engine: &Engine,
    walks: &[Walk<3>],
    mesh: &mut Mesh,
    placement: &Placement,
    progress: Progress,
) -> Result<usize> {
    if walks.iter().all(Walk::is_identity) {
        return Ok(0);
    }
    let (batches, mut redone) = (mesh.positions.len().div_ceil(BATCH), 0);
    for (batch, positions) in mesh.positions.chunks_mut(BATCH).enumerate() {
        let mut points: Vec<Point<3>> = positions.iter().map(|&position| placement.enter(position)).collect();
        match engine {
            Engine::Gpu(gpu) => redone += walk_on_gpu(gpu, walks, &mut points)?,
            Engine::Cpu => walk_on_cpu(walks, &mut points),
        }
        for (position, point) in positions.iter_mut().zip(points).filter(|(_, point)| !is_nowhere(*point)) {
            *position = placement.leave(point);
        }
        progress.report((batch + 1) as f64 / batches as f64)?;
    }
    Ok(redone)
}
