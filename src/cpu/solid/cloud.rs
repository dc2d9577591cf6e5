//! A point cloud of a 3D attractor, with its colours.

use rayon::prelude::*;

use crate::base::random::Random;
use crate::plan::solid::cloud::{PointCloud, RUN};
use crate::scene::analysis::AliasTable;

/// x, y, z and the place in the palette of each of `count` points.
pub(crate) fn scatter(cloud: &PointCloud, seed: u64, count: usize) -> Vec<[f32; 4]> {
    let (alias_table, mut points) = (AliasTable::new(&cloud.system.probabilities), vec![[0.0; 4]; count]);
    points.par_chunks_mut(RUN.max(8 * cloud.warm_up as usize)).enumerate().for_each(|(run, points)| {
        let (mut random, mut point, mut color) =
            (Random::new(seed, run as u64), cloud.start, cloud.system.mean_color());
        let orbit = std::iter::repeat_with(|| {
            let map = alias_table.pick(random.bits() as u32);
            (point, color) = (cloud.system.maps[map].apply(point), cloud.system.tints[map].apply(color));
            [point[0], point[1], point[2], color].map(|value| value as f32)
        });
        points.iter_mut().zip(orbit.skip(cloud.warm_up as usize)).for_each(|(slot, point)| *slot = point);
    });
    points
}
