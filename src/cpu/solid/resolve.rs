//! Resolving the visibility buffer: from the nearest triangle at each sample to the G-buffer.

use std::array::from_fn;

use rayon::prelude::*;

use super::raster::Nearest;
use super::{ray_through, surfaces};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::{Point, difference, dot};
use crate::mesh::cross;
use crate::plan::solid::{NO_TEXTURE, Projection, RenderMesh, Surface};

/// The colour of the inside of a closed mesh, where it is cut.
const SECTION: [f64; 3] = [0.78, 0.33, 0.2];

fn unpacked(color: u32, channel: usize) -> f64 {
    f64::from(color.to_le_bytes()[channel]) / 255.0
}

/// Textures repeat.
fn texture_color(texture: &[u32], [u, v]: Point<2>) -> [f64; 3] {
    let size = [texture[0], texture[1]].map(|side| side as usize);
    let along = |at: f64, side: usize| ((at - at.floor()) * side as f64 - 0.5).clamp(0.0, side as f64 - 1.0);
    let place = [along(u, size[0]), along(-v, size[1])];
    let mut sum = [0.0; 3];
    for step in [[0, 0], [1, 0], [0, 1], [1, 1]] {
        let [x, y] = [0, 1].map(|axis| (place[axis] as usize + step[axis]).min(size[axis] - 1));
        let share: f64 = (0..2).map(|axis| (1.0 - step[axis] as f64 - place[axis].fract()).abs()).product();
        sum = from_fn(|channel| sum[channel] + share * unpacked(texture[2 + y * size[0] + x], channel));
    }
    sum
}

fn surface_of(
    mesh: &RenderMesh,
    projection: &Projection,
    triangle: usize,
    [a, b, c]: [Point<3>; 3],
    place: Point<2>,
) -> Surface {
    let (origin, ray) = ray_through(projection, place);
    let (ab, ac) = (difference(b, a), difference(c, a));
    let normal = cross(ab, ac);
    let (slope, across) = (dot(normal, ray), cross(difference(origin, a), ray));
    let along = [-dot(ac, across) / slope, dot(ab, across) / slope];
    let weights = [1.0 - along[0] - along[1], along[0], along[1]];
    let blend = |value: &dyn Fn(usize) -> f64| dot(weights, from_fn(value));

    let paint = mesh.paints.get(triangle).unwrap_or(&mesh.paints[0]);
    let mut color: [f64; 3] = from_fn(|channel| blend(&|corner| unpacked(paint[corner], channel)));
    if paint[3] != NO_TEXTURE {
        let uv = from_fn(|axis| blend(&|corner| mesh.uvs[triangle][corner][axis].into()));
        let texel = texture_color(&mesh.texels[paint[3] as usize..], uv);
        color = from_fn(|channel| color[channel] * texel[channel]);
    }
    // A ray that comes through the cut and then leaves the solid was in it at the cut.
    let nearing = -dot(projection.cut_normal(), ray);
    if f64::from(mesh.facing) * slope > 0.0 && projection.past_cut(origin) > 0.0 && nearing > 0.0 {
        return Surface::new(
            projection.depth - projection.past_cut(origin) / nearing,
            projection.cut_normal(),
            ray,
            SECTION,
        );
    }
    Surface::new(dot(weights, [a[2], b[2], c[2]]), normal, ray, color)
}

pub(super) fn resolve(
    mesh: &RenderMesh,
    projection: &Projection,
    progress: Progress,
) -> Result<Vec<Surface>> {
    let points: Vec<_> =
        mesh.positions.par_iter().map(|position| projection.to_view.apply(position.map(f64::from))).collect();
    let nearest = Nearest::find(projection, &points, &mesh.triangles)?;
    surfaces(projection, progress, |sample, place| {
        nearest.triangle(sample).map_or(Surface::NONE, |triangle| {
            surface_of(
                mesh,
                projection,
                triangle,
                mesh.triangles[triangle].map(|vertex| points[vertex as usize]),
                place,
            )
        })
    })
}
