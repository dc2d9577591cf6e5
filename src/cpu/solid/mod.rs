//! Meshes and volumes on the CPU.

mod cloud;
pub(crate) mod gather;
mod march;
mod raster;
mod resolve;
mod shading;

pub(crate) use cloud::scatter;
use rayon::prelude::*;

use crate::base::error::{Result, zeroed};
use crate::base::progress::Progress;
use crate::geometry::{Point, difference, dot, length};
use crate::picture::Pixels;
use crate::plan::solid::{Projection, ShadingSetup, Subject, Surface};

impl Surface {
    const NONE: Self = Self { z: -4.0, normal: [0; 2], color: [0; 4] };

    /// `normal` need not have length 1, and may face either way along `ray`.
    fn new(z: f64, normal: Point<3>, ray: Point<3>, [r, g, b]: [f64; 3]) -> Self {
        let scale = 32767.0 / length(normal).max(1e-300) * if dot(normal, ray) > 0.0 { -1.0 } else { 1.0 };
        let color = [r, g, b, 1.0].map(|channel| (255.0 * channel + 0.5) as u8);
        Self { z: z as f32, normal: [0, 1].map(|axis| (normal[axis] * scale) as i16), color }
    }
}

/// Where the ray through a place starts in view space, and how far it goes for each unit of z.
fn ray_through(projection: &Projection, place: Point<2>) -> (Point<3>, Point<3>) {
    let start = projection.unproject(place, projection.depth);
    (start, difference(projection.unproject(place, projection.depth - 1.0), start))
}

/// Runs `fill` on each row of `width` items, on all threads.
fn for_each_row<T: Send>(
    items: &mut [T],
    width: usize,
    progress: Progress,
    fill: impl Fn(usize, &mut [T]) + Sync,
) -> Result<()> {
    const ROWS: usize = 128;
    let bands = items.len().div_ceil(ROWS * width);
    items.chunks_mut(ROWS * width).enumerate().try_for_each(|(band, items)| {
        items.par_chunks_mut(width).enumerate().for_each(|(row, items)| fill(band * ROWS + row, items));
        progress.report((band + 1) as f64 / bands as f64)
    })
}

/// The surface at every sample, given its index and its place.
fn surfaces(
    projection: &Projection,
    progress: Progress,
    find: impl Fn(usize, Point<2>) -> Surface + Sync,
) -> Result<Vec<Surface>> {
    let (mut surfaces, width) = (zeroed(projection.samples(), "the picture")?, projection.size[0] as usize);
    for_each_row(&mut surfaces, width, progress, |y, row| {
        row.iter_mut()
            .enumerate()
            .for_each(|(x, surface)| *surface = find(y * width + x, [x as f64 + 0.5, y as f64 + 0.5]));
    })?;
    Ok(surfaces)
}

/// A shaded picture.
pub(crate) fn picture(subject: &Subject, setup: &ShadingSetup, progress: Progress) -> Result<Pixels> {
    let projections = [(&setup.sun, progress.between(0.0, 0.15)), (&setup.eye, progress.between(0.15, 0.6))];
    let [shadow_map, g_buffer] = match subject {
        Subject::Mesh(mesh) => {
            projections.map(|(projection, progress)| resolve::resolve(mesh, projection, progress))
        }
        Subject::Volume(voxels) => {
            let grid = march::BrickGrid::find_bricks(voxels);
            projections.map(|(projection, progress)| {
                surfaces(projection, progress, |_, place| grid.surface_at(projection, place))
            })
        }
    };
    shading::shade(setup, &g_buffer?, &shadow_map?, progress.between(0.6, 1.0))
}
