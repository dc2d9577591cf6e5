//! Smoothing the steps of voxels away: Gibson's constrained surface nets, relaxed by surface diffusion.
//!
//! Plain Laplacian smoothing would shrink a thin stem to a thread. So each vertex is pushed back along its normal
//! by as much as its neighbourhood would sink, which evens out the curvature and keeps the volume.

use std::array::from_fn;

use super::normals::area_vector;
use super::{QuadMesh, cross, unit};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::{Point, difference, dot};

const ROUNDS: usize = 12;

/// The share of the way to its neighbours' mean that a vertex goes in a round.
const RATE: f32 = 0.6;

/// How many edges away the neighbourhood reaches whose volume is kept.
const RINGS: usize = 3;

/// How far a vertex may stray along each axis, in voxels. Under a half, so no two vertices meet, and each face
/// still surrounds the line between the centres of its two voxels.
const LEASH: f32 = 0.42;

/// What is known of a vertex in a round.
#[derive(Clone, Copy, Default)]
struct Neighbourhood {
    /// From the vertex to the mean of its neighbours.
    pull: [f32; 3],
    normal: [f32; 3],
}

impl QuadMesh {
    /// The memory that [`Self::smooth`] needs for each vertex.
    pub const SMOOTHING_BYTES: u64 = (size_of::<Neighbourhood>() + size_of::<[f32; 2]>() + 1) as u64;

    /// The mesh must be closed, and its positions whole numbers.
    pub fn smooth(&mut self, progress: Progress) -> Result<()> {
        let count = self.positions.len();
        let mut valences = vec![0u8; count];
        self.quads.as_flattened().iter().for_each(|&vertex| valences[vertex as usize] += 1);
        let mut around = vec![Neighbourhood::default(); count];
        let (mut rises, mut sums) = (vec![0.0f32; count], vec![0.0f32; count]);
        for round in 0..ROUNDS {
            progress.report(round as f64 / ROUNDS as f64)?;
            self.survey(&valences, &mut around);
            for (rise, Neighbourhood { pull, normal }) in rises.iter_mut().zip(&around) {
                *rise = dot(pull.map(f64::from), normal.map(f64::from)) as f32;
            }
            for _ in 0..RINGS {
                sums.copy_from_slice(&rises);
                for &[a, b, c, d] in &self.quads {
                    for (from, to) in [(a, b), (b, c), (c, d), (d, a)] {
                        sums[from as usize] += rises[to as usize];
                    }
                }
                (0..count).for_each(|vertex| rises[vertex] = sums[vertex] / f32::from(valences[vertex] + 1));
            }
            for ((position, near), rise) in self.positions.iter_mut().zip(&around).zip(&rises) {
                *position = from_fn(|axis| {
                    let (home, step) = (position[axis].round(), near.pull[axis] - rise * near.normal[axis]);
                    (position[axis] + RATE * step).clamp(home - LEASH, home + LEASH)
                });
            }
        }
        self.choose_diagonals();
        Ok(())
    }

    /// In a closed mesh, each neighbour of a vertex comes after it in exactly one face.
    fn survey(&self, valences: &[u8], around: &mut [Neighbourhood]) {
        around.fill(Neighbourhood::default());
        for quad in &self.quads {
            let corners = quad.map(|vertex| self.position(vertex));
            let area = quad_area(corners);
            for (corner, &vertex) in quad.iter().enumerate() {
                let add = |sum: [f32; 3], term: Point<3>| from_fn(|axis| sum[axis] + term[axis] as f32);
                let (near, edge) =
                    (&mut around[vertex as usize], difference(corners[(corner + 1) % 4], corners[corner]));
                *near = Neighbourhood { pull: add(near.pull, edge), normal: add(near.normal, area) };
            }
        }
        for (near, &valence) in around.iter_mut().zip(valences) {
            near.pull = near.pull.map(|sum| sum / f32::from(valence));
            near.normal = unit(near.normal.map(f64::from)).unwrap_or_default().map(|value| value as f32);
        }
    }

    /// Seen along its voxels' axis a face is a simple polygon, so one diagonal at least gives two triangles that
    /// face outwards. This takes the one whose smaller triangle is larger.
    fn choose_diagonals(&mut self) {
        for index in 0..self.quads.len() {
            let [a, b, c, d] = self.quads[index].map(|vertex| self.position(vertex));
            let outwards = quad_area([a, b, c, d].map(|corner| corner.map(f64::round)));
            let area = |triangle| dot(area_vector(triangle), outwards);
            if area([b, c, d]).min(area([b, d, a])) > area([a, b, c]).min(area([a, c, d])) {
                self.quads[index].rotate_left(1);
            }
        }
    }
}

/// Square to the quadrilateral, and twice as long as its area.
fn quad_area([a, b, c, d]: [Point<3>; 4]) -> Point<3> {
    cross(difference(c, a), difference(d, b))
}
