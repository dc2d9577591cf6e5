//! The faces of a set of voxels as a mesh (a "cuberille").

use super::colors::ColorGrid;
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::progress::Progress;
use crate::mesh::{MAX_ELEMENTS, QuadMesh};
use crate::volume::set::{VoxelSet, in_block};

/// The last voxel of a block. Its three low faces have the block's middle as their lowest corner.
const LAST: usize = 7;

/// The surface of a well-composed set, in voxels. A voxel with no colour gets the entry `usual`.
pub(super) fn boundary(
    set: &VoxelSet,
    colors: Option<(&ColorGrid, u8)>,
    progress: Progress,
) -> Result<QuadMesh> {
    let faces = set.surface_faces();
    if 2 * faces > MAX_ELEMENTS {
        return Err(Error::Limit(format!(
            "the solid has {} million triangles, and the limit is {} million; lower ‘voxels’",
            (2 * faces).div_ceil(1_000_000),
            MAX_ELEMENTS / 1_000_000
        )));
    }
    memory::check(VoxelSet::bytes(set.size()), "the mesh")?;
    let corners = set.surface_corners()?;
    let vertices = corners.count();
    memory::check(VoxelSet::bytes(set.size()) / 2 + QuadMesh::bytes(vertices, faces), "the mesh")?;
    let (vertex_at, depth) = (corners.ranks(), set.size()[2]);
    let mut mesh = QuadMesh {
        positions: Vec::with_capacity(vertices),
        quads: Vec::with_capacity(faces),
        entries: Vec::with_capacity(colors.map_or(0, |_| vertices)),
        palette: Vec::new(),
    };
    for z in 0..depth {
        progress.report(z as f64 / depth as f64)?;
        for corner in corners.slice(z) {
            let block = set.block(corner);
            let is_solid = |number: usize| block >> number & 1 == 1;
            mesh.positions.push(corner.map(|place| place as f32));
            if let Some((colors, usual)) = colors {
                mesh.entries
                    .push(colors.entry(in_block(corner, block.trailing_zeros() as usize)).unwrap_or(usual));
            }
            for [normal, u, v] in [[1, 2, 4], [2, 4, 1], [4, 1, 2]] {
                if is_solid(LAST) != is_solid(LAST - normal) {
                    let turn = if is_solid(LAST) { [0, v, u + v, u] } else { [0, u, u + v, v] };
                    mesh.quads.push(turn.map(|number| vertex_at(in_block(corner, number))));
                }
            }
        }
    }
    Ok(mesh)
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use proptest::prelude::*;

    use super::*;
    use crate::base::random::Random;
    use crate::geometry::{dot, length};
    use crate::mesh::cross;

    /// Whether the triangles about each vertex form one ring, and walk each of its edges once each way.
    fn is_closed_manifold(mesh: &QuadMesh) -> bool {
        let mut links = vec![BTreeMap::new(); mesh.positions.len()];
        let mut corners = mesh.triangles().flat_map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
        let is_one_ring = |link: &BTreeMap<u32, u32>| {
            let first = link.keys().next().copied();
            let walk = std::iter::successors(first, |vertex| link.get(vertex).copied());
            link.len() >= 3
                && walk.skip(1).take(link.len()).position(|it| Some(it) == first) == Some(link.len() - 1)
        };
        corners.all(|[vertex, from, to]| links[vertex as usize].insert(from, to).is_none())
            && links.iter().all(is_one_ring)
    }

    /// The volume inside each connected surface.
    fn volumes(mesh: &QuadMesh) -> Vec<f64> {
        let mut labels: Vec<u32> = (0..mesh.positions.len() as u32).collect();
        while let Some(quad) =
            mesh.quads.iter().map(|quad| quad.map(|it| labels[it as usize])).find(|it| *it != [it[0]; 4])
        {
            labels.iter_mut().filter(|label| quad.contains(label)).for_each(|label| *label = quad[0]);
        }
        let mut volumes = BTreeMap::new();
        for triangle in mesh.triangles() {
            let [a, b, c] = triangle.map(|vertex| mesh.position(vertex));
            *volumes.entry(labels[triangle[0] as usize]).or_insert(0.0) += dot(a, cross(b, c)) / 6.0;
        }
        volumes.into_values().collect()
    }

    #[test]
    fn voxels_that_touch_at_an_edge_or_a_corner_are_no_manifold_until_they_are_joined() {
        let progress = Progress::new(&());
        for (other, joined) in [([2, 2, 1], 3), ([2, 2, 2], 4)] {
            let mut set = VoxelSet::empty([4; 3]).unwrap();
            assert!(set.insert([1; 3]) && set.insert(other));
            assert!(!is_closed_manifold(&boundary(&set, None, progress).unwrap()));
            set.join_contacts(progress).unwrap();
            assert!(set.count() == joined && is_closed_manifold(&boundary(&set, None, progress).unwrap()));
        }
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(200))]
        #[test]
        fn any_voxels_give_closed_manifolds_that_face_outwards(
            size in [1..8usize, 1..8usize, 1..8usize],
            start in prop::sample::select(vec![1, 60]),
            density in 0.02..1.0,
            seed: u64,
        ) {
            let (progress, mut random) = (Progress::new(&()), Random::new(seed, 0));
            let mut set = VoxelSet::empty([start + size[0] + 1, size[1] + 2, size[2] + 2]).unwrap();
            let voxels = (0..size.iter().product())
                .map(|index: usize| [start + index % size[0], 1 + index / size[0] % size[1], 1 + index / size[0] / size[1]]);
            let voxels: Vec<_> = voxels.filter(|_| random.unit() < density).collect();
            voxels.iter().for_each(|&voxel| assert!(set.insert(voxel)));
            set.join_contacts(progress).unwrap();
            let pieces = set.fill_cavities(progress).unwrap().pieces;
            prop_assert!(voxels.iter().all(|&voxel| set.contains(voxel)));

            let mut mesh = boundary(&set, None, progress).unwrap();
            prop_assert_eq!(mesh.quads.len(), set.surface_faces());
            prop_assert!((volumes(&mesh).iter().sum::<f64>() - set.count() as f64).abs() < 1e-9);
            mesh.smooth(progress).unwrap();
            let volumes = volumes(&mesh);
            prop_assert!(is_closed_manifold(&mesh));
            prop_assert!(volumes.len() == pieces && volumes.iter().all(|&volume| volume > 0.5), "{volumes:?}");
            let places: BTreeSet<_> = mesh.positions.iter().map(|position| position.map(f32::to_bits)).collect();
            prop_assert_eq!(places.len(), mesh.positions.len());
            for [a, b, c] in mesh.triangles().map(|triangle| triangle.map(|vertex| mesh.position(vertex))) {
                let edge = |to| crate::geometry::difference(to, a);
                prop_assert!(length(cross(edge(b), edge(c))) > 0.02);
            }
        }
    }
}
